"""The paper's mechanism for panels."""

import numpy as np
from attrs import frozen

from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.unconstrained import unless_constrained


@frozen
class KMeansPlusPlus(Mechanism[PanelInstance]):
    """The paper's mechanism. With `greedy`, each seat goes to the best of 2 + ln k candidates."""

    name = "kmeans_pp"
    instance_type = PanelInstance
    objection = staticmethod(unless_constrained)

    greedy: bool = False

    def solve(self, instance: PanelInstance, stream: Stream) -> Proposal:
        from fwi.panels.solvers.seeding import seed_panel

        return Proposal(np.sort(seed_panel(instance, stream, self.greedy)))
