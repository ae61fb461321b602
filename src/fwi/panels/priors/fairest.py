"""The priors that keep quotas and households. Each is an explicit list of panels."""

from fractions import Fraction
from typing import Any

from attrs import field, frozen

from fwi.core.arrays import Ints
from fwi.core.errors import InputError
from fwi.core.model import FORMAT_2, Findings, Lottery, Prior
from fwi.core.numbers import Number, fraction, proportion
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import CertifiedPanels
from fwi.panels.priors.list_claims import ListClaims


def _cap(number: Number) -> Fraction:
    return proportion(number, "prior.max_chance")


def _effort(number: Number) -> int:
    if (value := fraction(number, "prior.effort")).denominator > 1 or not 1 <= value <= 10_000:
        raise InputError(f"prior.effort is {number}, but must be a whole number from 1 to 10000.")
    return int(value)


@frozen
class FairestPrior(Prior[PanelInstance, CertifiedPanels]):
    """A list of panels with no chance above `max_chance`. `effort` multiplies the steps allowed for hard quotas."""

    instance_type = PanelInstance
    prepared_type = CertifiedPanels

    max_chance: Fraction = field(default=Fraction(1), converter=_cap)
    representative: bool = field(default=False, metadata=FORMAT_2)
    effort: int = field(default=1, converter=_effort, metadata=FORMAT_2)

    def simplified(self, instance: PanelInstance) -> Prior[PanelInstance, Any]:
        # Imported here so that verifying loads no solver.
        from fwi.panels.solvers.fairest_plan import simplest

        return simplest(self, instance)

    def prepare(self, instance: PanelInstance, stream: Stream) -> CertifiedPanels:
        from fwi.panels.solvers.fairest_plan import plan

        # The stream goes unused: it depends on ids and row order, which the organiser could vary to steer.
        return plan(self, instance)

    def lottery(self, instance: PanelInstance, prepared: CertifiedPanels) -> Lottery:
        return ListedLottery(instance, prepared.panels, prepared.weights)

    def findings(self, instance: PanelInstance, prepared: CertifiedPanels) -> Findings:
        return ListClaims(instance, prepared, self.max_chance, isinstance(self, Leximin)).findings()

    def check_against(self, instance: PanelInstance, prepared: CertifiedPanels, solutions: Ints, weights: Ints) -> None:
        ListClaims(instance, prepared, self.max_chance, isinstance(self, Leximin)).test_with(solutions, weights)


@frozen
class Leximin(FairestPrior):
    """The lowest chance is as high as the rules allow, then the next lowest, and so on."""

    name = "leximin"


@frozen
class Nash(FairestPrior):
    """The product of everyone's chances is as high as the rules allow."""

    name = "nash"
