"""Dual prices, and the bound on total score that they prove with no solver."""

from fractions import Fraction

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.open_bounds import OpenBounds
from fwi.core.arrays import Ints, within
from fwi.core.errors import require

_LARGEST_PRICE = 2**53


def total_bound(instance: AssignmentInstance, prices: Ints, cap: Fraction = Fraction(1)) -> Fraction:
    """No lottery in which each free pair's chance is within `cap` has a higher expected total score.

    `prices` holds one for a pair, one for each agent, and one for each item. A pair's bid is split
    into its three prices, whose totals the bounds limit, and a surplus. Any prices give a true bound.
    """
    agents, items, network = len(instance.ids), len(instance.items), OpenBounds.of(instance)
    require(
        within(prices, -_LARGEST_PRICE, _LARGEST_PRICE) and len(prices) == 1 + agents + items,
        "the prices do not match the agents and items",
    )
    per_pair, by_agent, by_item = int(prices[0]), prices[1 : 1 + agents], prices[1 + agents :]
    priced = (
        per_pair * network.total
        + _dot(by_agent, np.where(by_agent > 0, network.max_loads, network.min_loads))
        + _dot(np.maximum(by_item, 0), network.capacities)
    )

    def surplus(pairs: Ints, bids: Ints | int) -> int:
        gains = bids - per_pair - by_agent[pairs // items] - by_item[pairs % items]
        return sum(gains[gains > 0].tolist())

    # First as if every pair had the default bid, by sorting the items' prices. Then the exceptions.
    thresholds, ascending = instance.default_bid - per_pair - by_agent, np.sort(by_item)
    cheaper = np.searchsorted(ascending, thresholds)
    everywhere = _dot(thresholds, cheaper) - int(np.cumsum(np.append(0, ascending).astype(object))[cheaper].sum())
    pairs, bids = instance.free_bids
    exceptions = (
        surplus(pairs, bids) - surplus(pairs, instance.default_bid) - surplus(instance.fixed, instance.default_bid)
    )
    return int(instance.bid_of(instance.forced).sum()) + priced + cap * (everywhere + exceptions)


def _dot(left: Ints, right: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    return int((left.astype(object) * right.astype(object)).sum())
