"""The priors that keep quotas and households. Each is an explicit list of panels."""

from fractions import Fraction
from typing import Any

from attrs import field, frozen

from fwi.core.errors import Infeasible, InputError
from fwi.core.model import FORMAT_2, Findings, Lottery, Prior
from fwi.core.numbers import Number, plain, proportion
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import CertifiedPanels, examine


def _cap(number: Number) -> Fraction:
    return proportion(number, "prior.max_chance")


@frozen
class _FairestPrior(Prior[PanelInstance, CertifiedPanels]):
    instance_type = PanelInstance
    prepared_type = CertifiedPanels

    max_chance: Fraction = field(default=Fraction(1), converter=_cap)
    representative: bool = field(default=False, metadata=FORMAT_2)

    def simplified(self, instance: PanelInstance) -> Prior[PanelInstance, Any]:
        if instance.constrained:
            return self
        equal = Fraction(instance.size, len(instance.ids))
        if self.max_chance < equal:
            raise Infeasible(
                f"prior.max_chance={plain(self.max_chance)} is too low: {len(instance.ids):,} people share "
                f"{instance.size:,} seats. Use prior.max_chance={plain(equal)} or higher."
            )
        from fwi.panels.priors.uniform import Uniform

        return Uniform()

    def prepare(self, instance: PanelInstance, stream: Stream) -> CertifiedPanels:
        # Imported here so that verifying loads no solver.
        from fwi.panels.solvers import fair_shares
        from fwi.panels.solvers.list_planner import list_panels

        if len(instance.kept) >= instance.size:
            raise InputError("Every seat is already taken, so there is nothing to draw. Raise instance.size.")
        objective = fair_shares.leximin if isinstance(self, Leximin) else fair_shares.nash
        return list_panels(instance, objective, self.max_chance, stream)

    def lottery(self, instance: PanelInstance, prepared: CertifiedPanels) -> Lottery:
        return ListedLottery(instance, prepared.panels, prepared.weights)

    def findings(self, instance: PanelInstance, prepared: CertifiedPanels) -> Findings:
        return examine(instance, prepared, self.max_chance, maximin=isinstance(self, Leximin))


@frozen
class Leximin(_FairestPrior):
    """The lowest chance is as high as the rules allow, then the next lowest, and so on."""

    name = "leximin"


@frozen
class Nash(_FairestPrior):
    """The product of everyone's chances is as high as the rules allow."""

    name = "nash"
