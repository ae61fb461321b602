"""Heads as a lottery that stays near the prior, person by person."""

from fractions import Fraction

from attrs import frozen

from fwi.core.errors import InputError
from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance


@frozen
class Balanced(Mechanism[PanelInstance]):
    """The list of highest mean value within `tolerance` of the prior."""

    name, _since_format = "balanced", 2
    instance_type = PanelInstance

    tolerance: Fraction = Fraction(1)

    def solve(self, instance: PanelInstance, stream: Stream) -> Proposal:
        raise InputError("mechanism=balanced needs a prior. Use it in a run.")
