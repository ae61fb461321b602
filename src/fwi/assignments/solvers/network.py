"""An assignment as a flow network, with its forced pairs already taken.

All agent–item pairs are arcs, but most have no bid, so solvers start with few and add those that matter.
"""

from functools import cached_property

import numpy as np
from attrs import frozen

from fwi.assignments.instance import among
from fwi.assignments.prices import OpenBounds
from fwi.assignments.solvers.arcs import Arcs, arcs_of, joined
from fwi.core.arrays import Floats, Ints, ints
from fwi.core.kernels import kernel

# Up to this many pairs, listing them all is quicker than being clever.
SMALL = 10_000


@frozen(eq=False)
class Network(OpenBounds):
    """The nodes are the agents, the items, the groups, the sink and the source."""

    @property
    def sink(self) -> int:
        """It follows the groups, so that it can stand for the group of the items that have none."""
        return self.agents + self.items + len(self.group_limits)

    @property
    def source(self) -> int:
        """The last node."""
        return self.sink + 1

    @cached_property
    def groups(self) -> Ints:
        """Each item's group, or one past the last."""
        given, count = self.instance.groups, len(self.group_limits)
        return np.where(given < 0, count, given) if count else np.zeros(self.items, np.int64)

    @cached_property
    def frame(self) -> Arcs:
        """The arcs that are no pairs: one for each agent, item and group, and one for the total."""
        first_group = self.agents + self.items
        return joined(
            arcs_of(self.source, np.arange(self.agents), self.min_loads, self.max_loads),
            arcs_of(np.arange(self.agents, first_group), first_group + self.groups, self.min_sizes, self.capacities),
            arcs_of(np.arange(first_group, self.sink), self.sink, 0, self.group_limits),
            arcs_of(self.sink, self.source, self.total, self.total),
        )

    def pair_arcs(self, pairs: Ints, costs: Ints | int = 0) -> Arcs:
        """An arc for each pair."""
        return arcs_of(pairs // self.items, self.agents + pairs % self.items, 0, self.most, costs)

    def frame_flows(self, pairs: Ints, amounts: Ints | Floats) -> Floats:
        """What the frame's arcs carry when the pairs carry these amounts."""
        takers = np.bincount(pairs % self.items, amounts, self.items)
        filled = np.bincount(self.groups, takers, len(self.group_limits) + 1)[:-1]
        return np.concatenate([np.bincount(pairs // self.items, amounts, self.agents), takers, filled, [amounts.sum()]])

    def pool(self, known: Ints) -> "Pool":
        """Every pair with no bid that can be chosen, less those in `known`, which ascend and hold the fixed pairs."""
        return Pool(self, known, np.zeros(self.agents, np.int64), np.full(self.items, int(self.instance.only_listed)))


@frozen(eq=False)
class Pool:
    """Pairs too many to list: each agent with each item of the same kind, apart from those `known`."""

    network: Network
    known: Ints
    agent_kinds: Ints
    item_kinds: Ints

    def within(self, pairs: Ints) -> Ints:
        """Those of `pairs` that are in the pool, ascending and without repeats."""
        pairs, items = np.sort(pairs), self.network.items
        alike = self.agent_kinds[pairs // items] == self.item_kinds[pairs % items]
        return ints(pairs[alike & (np.diff(pairs, prepend=-1) > 0) & ~among(pairs, self.known)])

    def spread(self, outflows: Ints, inflows: Ints) -> Ints:
        """A few times more pairs than it takes to carry these amounts from agents to items."""
        agents, items, most = self.network.agents, self.network.items, self.network.most
        if agents * items <= SMALL:
            return self.within(np.arange(agents * items))
        by_kind = np.argsort(self.item_kinds, kind="stable")
        # No item needs more slots than a few times its share of the flow.
        share = np.minimum(-(-inflows // most), min(agents, 1 + 10**7 // items))
        slots = np.repeat(by_kind, share[by_kind])
        first, end = (np.searchsorted(self.item_kinds[slots], self.agent_kinds, side) for side in ("left", "right"))
        wanted = np.minimum(3 * -(-outflows // most) + 3, min(2 * items, 6 + 10**7 // agents))
        agent = np.repeat(np.arange(agents), np.where((outflows > 0) & (first < end), wanted, 0))
        # A multiplicative hash scatters each agent's arcs over the items, with no random state.
        scattered = (np.arange(len(agent), dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
        return self.within(agent * items + slots[first[agent] + (ints(scattered) * (end - first)[agent] >> 32)])

    def missing(self, pairs: Ints, thresholds: Ints | Floats, item_prices: Ints | Floats) -> Ints:
        """For each agent, some pairs of the pool outside `pairs` whose item is priced under its threshold."""
        if self.network.instance.member_count <= SMALL:
            others = self.within(np.setdiff1d(np.arange(self.network.instance.member_count), pairs))
            return ints(others[item_prices[others % len(item_prices)] < thresholds[others // len(item_prices)]])
        prices = np.unique(item_prices)
        keys = self.item_kinds * (len(prices) + 1) + np.searchsorted(prices, item_prices)
        cheapest, lowest = np.argsort(keys, kind="stable"), self.agent_kinds * (len(prices) + 1)
        first = np.searchsorted(keys[cheapest], lowest)
        eligible = np.searchsorted(keys[cheapest], lowest + np.searchsorted(prices, thresholds)) - first
        if not eligible.any():
            return ints()
        quota = np.minimum(2 * -(-self.network.max_loads // self.network.most) + 4, eligible)
        known = np.sort(np.concatenate([pairs, self.known]), kind="stable")
        return _unknown_pairs(
            known, ints(cheapest), ints(first), ints(eligible), np.minimum(quota, 4 + 10**7 // len(quota))
        )


@kernel
def _unknown_pairs(known: Ints, cheapest: Ints, first: Ints, eligible: Ints, quota: Ints) -> Ints:
    """Invariant: while an agent is served, `marked` is that agent at exactly the items of its known pairs."""
    found, count = np.empty(quota.sum(), np.int64), 0
    marked, at = np.full(len(cheapest), -1), 0
    for agent in range(len(eligible)):
        while at < len(known) and known[at] // len(cheapest) == agent:
            marked[known[at] % len(cheapest)] = agent
            at += 1
        # Each agent starts elsewhere, or all would crowd on the same few items.
        start, end = count * 7919, count + quota[agent]
        for step in range(eligible[agent]):
            item = cheapest[first[agent] + (start + step) % eligible[agent]]
            if marked[item] != agent:
                found[count] = agent * len(cheapest) + item
                count += 1
                if count == end:
                    break
    return found[:count]
