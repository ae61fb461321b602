"""The paper's mechanism for goods: a maximum-weight matching."""

from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.mechanisms.optimal import Optimal


@frozen
class MaxMatching(Optimal):
    """A matching is a flow with loads of one, so the same solver finds it and the same prices prove it."""

    name = "max_matching"

    @classmethod
    def objection(cls, instance: AssignmentInstance) -> str | None:
        return None if instance.max_loads.max() <= 1 else "gives each agent one item at most, but loads go higher"
