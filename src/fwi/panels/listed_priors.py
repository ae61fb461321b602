"""The priors that keep quotas and households. Each is an explicit list of panels."""

from fractions import Fraction
from typing import Any

from attrs import field, frozen

from fwi.core.errors import Infeasible, InputError
from fwi.core.listed import ListedLottery
from fwi.core.model import Findings, Lottery, Prior
from fwi.core.numbers import Number, percent, plain, proportion
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.panel_list import PanelList, examine
from fwi.panels.uniform import Uniform


def _cap(number: Number) -> Fraction:
    return proportion(number, "prior.max_chance")


@frozen
class _ListedPrior(Prior[PanelInstance, PanelList]):
    instance_type = PanelInstance
    prepared_type = PanelList

    max_chance: Fraction = field(default=Fraction(1), converter=_cap)

    def simplified(self, instance: PanelInstance) -> Prior[PanelInstance, Any]:
        if instance.constrained:
            return self
        equal = Fraction(instance.size, len(instance.ids))
        if self.max_chance < equal:
            raise Infeasible(
                f"prior.max_chance={plain(self.max_chance)} is too low: {len(instance.ids):,} people share "
                f"{instance.size:,} seats. Use prior.max_chance={plain(equal)} or higher."
            )
        return Uniform()

    def prepare(self, instance: PanelInstance, stream: Stream) -> PanelList:
        # Imported here so that verifying loads no solver.
        from fwi.panels import fair_shares
        from fwi.panels.listing import list_panels

        if len(instance.kept) >= instance.size:
            raise InputError("Every seat is already taken, so there is nothing to draw. Raise instance.size.")
        objective = fair_shares.leximin if isinstance(self, Leximin) else fair_shares.nash
        return list_panels(instance, objective, self.max_chance, stream)

    def lottery(self, instance: PanelInstance, prepared: PanelList) -> Lottery:
        return ListedLottery(instance, prepared.panels, prepared.weights)

    def findings(self, instance: PanelInstance, prepared: PanelList) -> Findings:
        return examine(instance, prepared, self.max_chance, maximin=isinstance(self, Leximin))

    def cautions(self, instance: PanelInstance, alpha: float, mixer: str) -> list[str]:
        if self.max_chance == 1 or alpha == 0:
            return []
        return [
            f"The cap of {percent(float(self.max_chance))} binds the prior alone: mixing can take a chance above it."
        ]


@frozen
class Leximin(_ListedPrior):
    name = "leximin"
    summary = "The lowest chance is as high as the rules allow, then the next lowest, and so on."


@frozen
class Nash(_ListedPrior):
    name = "nash"
    summary = "The product of everyone's chances is as high as the rules allow."
