"""The paper's mechanism for reviewers: take pairs from the highest bid down."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import ints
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
        from fwi.assignments.priors.picking import pick
        from fwi.assignments.priors.preferences import preferences_of

        pairs, bids = instance.free_bids
        order = np.argsort(-bids, kind="stable")[: np.count_nonzero(bids > instance.default_bid)]
        offers = ints(np.column_stack([*np.divmod(pairs[order], len(instance.items)), bids[order]]))
        # Words of 0 leave the agents in their own order.
        in_order = np.zeros((1, len(instance.ids)), np.uint64)
        return Proposal(pick(preferences_of(instance, "index"), in_order, len(instance.ids), False, offers)[0])
