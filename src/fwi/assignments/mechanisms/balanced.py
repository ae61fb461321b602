"""Heads as a lottery that stays near the prior, person by person."""

from fractions import Fraction

from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.errors import InputError
from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream


@frozen
class Balanced(Mechanism[AssignmentInstance]):
    """The list of highest mean value within `tolerance` of the prior."""

    name, _since_format = "balanced", 2
    instance_type = AssignmentInstance

    tolerance: Fraction = Fraction(0)

    def solve(self, instance: AssignmentInstance, stream: Stream) -> Proposal:
        raise InputError("mechanism=balanced needs a prior. Use it in a run.")
