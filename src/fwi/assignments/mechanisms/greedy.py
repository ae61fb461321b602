"""The paper's mechanism for reviewers: take pairs from the highest bid down."""

from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream


@frozen
class Greedy(Mechanism[AssignmentInstance]):
    """Ties go by agent, then item. What bids leave open is filled in rounds, and repaired if need be."""

    name = "greedy"
    instance_type = AssignmentInstance

    @classmethod
    def objection(cls, instance: AssignmentInstance) -> str | None:
        return "cannot keep groups, minimum sizes or unlisted=never" if instance.has_rules else None

    def solve(self, instance: AssignmentInstance, stream: Stream) -> Proposal:
        from fwi.assignments.solvers.greedy import greedy_assignment

        return Proposal(greedy_assignment(instance))
