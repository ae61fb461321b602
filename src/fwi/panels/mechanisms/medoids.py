"""The most representative single panel that can be found."""

from attrs import frozen

from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance


@frozen
class Medoids(Mechanism[PanelInstance]):
    """A fixed A: k-means++, improved by swaps that keep every rule."""

    name = "medoids"
    instance_type = PanelInstance

    def solve(self, instance: PanelInstance, stream: Stream) -> Proposal:
        from fwi.panels.solvers.swapping import best_panel

        return Proposal(best_panel(instance, stream))
