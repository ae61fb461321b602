"""Dual prices, and the bound on total score that they prove with no solver."""

from fractions import Fraction
from typing import Self

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints, within
from fwi.core.errors import require

_LARGEST_PRICE = 2**53


@frozen(eq=False)
class OpenBounds:
    """What the forced pairs leave of the bounds, in 1/`whole` of a pair. Each free pair carries at most `most`."""

    instance: AssignmentInstance
    agents: int
    items: int
    most: int
    whole: int
    total: int
    min_loads: Ints
    max_loads: Ints
    min_sizes: Ints
    capacities: Ints
    group_limits: Ints

    @classmethod
    def of(cls, instance: AssignmentInstance, cap: Fraction = Fraction(1)) -> Self:
        """For lotteries in which no free pair's chance is above `cap`."""
        whole, forced, items = cap.denominator, instance.forced, len(instance.items)
        loads, takers = instance.loads(forced), instance.takers(forced)
        in_groups = instance.groups[forced % items] if instance.groups.size else forced[:0]
        left = (
            np.maximum(instance.min_loads - loads, 0),
            instance.max_loads - loads,
            np.maximum((instance.min_sizes if instance.min_sizes.size else 0) - takers, 0),
            instance.capacities - takers,
            instance.group_limits - np.bincount(in_groups[in_groups >= 0], minlength=len(instance.group_limits)),
        )
        total = whole * (instance.total - len(forced))
        return cls(instance, len(instance.ids), items, cap.numerator, whole, total, *(whole * each for each in left))


def total_bound(instance: AssignmentInstance, prices: Ints, cap: Fraction = Fraction(1)) -> Fraction:
    """No lottery in which each free pair's chance is within `cap` has a higher expected total score.

    `prices` holds one for a pair, and one for each agent, item and group. A pair's bid is split
    into its prices, whose totals the bounds limit, and a surplus. Any prices give a true bound.
    """
    agents, items, network = len(instance.ids), len(instance.items), OpenBounds.of(instance)
    require(
        within(prices, -_LARGEST_PRICE, _LARGEST_PRICE)
        and len(prices) == 1 + agents + items + len(instance.group_limits),
        "the prices do not match the agents and items",
    )
    per_pair, by_agent, by_item, by_group = int(prices[0]), *np.split(prices[1:], [agents, agents + items])
    priced = (
        per_pair * network.total
        + _dot(by_agent, np.where(by_agent > 0, network.max_loads, network.min_loads))
        + _dot(by_item, np.where(by_item > 0, network.capacities, network.min_sizes))
        + _dot(np.maximum(by_group, 0), network.group_limits)
    )
    if by_group.size:
        by_item = by_item + np.append(by_group, 0)[instance.groups]

    def surplus(pairs: Ints, bids: Ints | int) -> int:
        gains = bids - per_pair - by_agent[pairs // items] - by_item[pairs % items]
        return sum(gains[gains > 0].tolist())

    pairs, bids = instance.free_bids
    gained = surplus(pairs, bids)
    if not instance.only_listed:
        # As if every pair had the default bid, by sorting the items' prices; less those that have not.
        thresholds, ascending = instance.default_bid - per_pair - by_agent, np.sort(by_item)
        cheaper = np.searchsorted(ascending, thresholds)
        gained += _dot(thresholds, cheaper) - int(np.cumsum(np.append(0, ascending).astype(object))[cheaper].sum())
        gained -= surplus(pairs, instance.default_bid) + surplus(instance.fixed, instance.default_bid)
    return int(instance.bid_of(instance.forced).sum()) + priced + cap * gained


def _dot(left: Ints, right: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    return int((left.astype(object) * right.astype(object)).sum())
