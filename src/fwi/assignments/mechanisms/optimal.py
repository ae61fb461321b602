"""The default assignment mechanism: an exact min-cost flow, with its proof."""

import math

from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.prices import total_bound
from fwi.core.errors import require
from fwi.core.model import Mechanism, Proposal
from fwi.core.stream import Stream


@frozen
class Optimal(Mechanism[AssignmentInstance]):
    """Exact for utilitarian welfare. For the others it searches from that optimum, and λ is only bounded."""

    name = "optimal"
    instance_type = AssignmentInstance

    def solve(self, instance: AssignmentInstance, stream: Stream) -> Proposal:
        from fwi.assignments.solvers.optimum import optimum

        return optimum(instance, stream)

    def score_bound(self, instance: AssignmentInstance, proposal: Proposal) -> int:
        bound = math.floor(total_bound(instance, proposal.certificate))
        total = int(instance.bid_of(proposal.solution).sum())
        if instance.welfare != "utilitarian":
            from fwi.assignments.welfare import equity_bound

            return equity_bound(instance, bound)
        require(total == bound, f"the prices do not prove A optimal: got a total of {total}, want {bound}")
        return bound
