"""The most representative single panel that can be found."""

from attrs import frozen

from fwi.core.model import Baseline, Mechanism, Proposal
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance


@frozen
class Medoids(Mechanism[PanelInstance]):
    """A fixed A: k-means++ or the prior's best listed panels, improved by swaps that keep every rule."""

    name = "medoids"
    instance_type = PanelInstance

    def solve(self, instance: PanelInstance, stream: Stream) -> Proposal:
        from fwi.panels.solvers.best_panel import best_panel

        return Proposal(best_panel(instance, stream))

    def propose_for(self, baseline: Baseline, stream: Stream) -> Proposal:
        from fwi.panels.solvers.best_panel import best_panel

        listed = baseline.lottery if isinstance(baseline.lottery, ListedLottery) else None
        return Proposal(best_panel(baseline.instance, stream, listed))
