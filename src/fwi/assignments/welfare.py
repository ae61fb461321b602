"""Nash and egalitarian welfare as integers, so that every implementation ranks assignments alike."""

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints, ints

_BITS = 30
NASH_ZERO = -(2**52)
# `log2_fixed` is never above the true logarithm, and less than this below it.
LOG_ERROR = 8


def log2_fixed(numbers: Ints) -> Ints:
    """2³⁰ · log₂ of positive integers under 2⁵³, a bit at a time by squaring."""
    whole = ints(np.frexp(numbers)[1] - 1)
    mantissa = numbers << np.maximum(0, _BITS - whole) >> np.maximum(0, whole - _BITS)
    logarithm = whole
    for _ in range(_BITS):
        mantissa = mantissa * mantissa >> _BITS
        bit = mantissa >> (_BITS + 1)
        mantissa, logarithm = mantissa >> bit, 2 * logarithm + bit
    return logarithm


def equity_score(instance: AssignmentInstance, utilities: Ints) -> int:
    """The Nash or egalitarian score of the agents' utilities."""
    counted = utilities[instance.counted] if instance.counted.any() else ints([0])
    if instance.welfare == "egalitarian":
        return int(counted.min())
    if not counted.all():
        return NASH_ZERO
    logarithms = log2_fixed(np.append(counted, instance.unit))
    return int(logarithms[:-1].sum()) // len(counted) - int(logarithms[-1])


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
    bound = min(equity_score(instance, own_best), equity_score(instance, np.full(len(instance.ids), equal_split)))
    return bound + LOG_ERROR if instance.welfare == "nash" and bound > NASH_ZERO else bound
