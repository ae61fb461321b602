"""A bound on Nash and egalitarian welfare, from one on the total."""

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.welfare import LOG_ERROR, NASH_ZERO
from fwi.core.arrays import ints


def equity_bound(instance: AssignmentInstance, total: int) -> int:
    """Neither welfare beats an equal split of the highest total, or everyone having their own best bundle."""
    counted = max(1, int(instance.counted.sum()))
    agents, above = instance.pairs // len(instance.items), np.maximum(instance.bids - instance.default_bid, 0)
    order = np.lexsort([-above, agents])
    top = np.arange(len(order)) - np.searchsorted(agents, agents) < instance.max_loads[agents]
    own_best = (
        ints(np.bincount(agents, above[order] * top, len(instance.ids))) + instance.default_bid * instance.max_loads
    )
    equal_split = min(max(0, -(-total // counted) if instance.welfare == "nash" else total // counted), 2**53 - 1)
    bound = min(instance.score_of(own_best), instance.score_of(np.full(len(instance.ids), equal_split)))
    return bound + LOG_ERROR if instance.welfare == "nash" and bound > NASH_ZERO else bound
