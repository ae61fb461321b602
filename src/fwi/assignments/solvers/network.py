"""An assignment as a flow network, with its forced pairs already taken.

All agent–item pairs are arcs, but most have no bid, so solvers start with few and add those that matter.
"""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import among
from fwi.assignments.open_bounds import OpenBounds
from fwi.core.arrays import Ints, ints
from fwi.core.kernels import kernel

# Up to this many pairs, listing them all is quicker than being clever.
SMALL = 10_000


@frozen(eq=False)
class Network(OpenBounds):
    """The bounds, with the ways in which solvers choose arcs."""

    def allowed(self, pairs: Ints) -> Ints:
        """Sorted, without repeats, conflicts or forced pairs."""
        pairs = np.sort(pairs)
        return pairs[(np.diff(pairs, prepend=-1) > 0) & ~among(pairs, self.instance.fixed)]

    def spread(self, outflows: Ints, inflows: Ints) -> Ints:
        """A few times more pairs than it takes to carry these amounts from agents to items."""
        if self.agents * self.items <= SMALL:
            return self.allowed(np.arange(self.agents * self.items))
        slots = np.repeat(np.arange(self.items), np.minimum(-(-inflows // self.most), self.agents))
        if not slots.size:
            return ints()
        wanted = np.where(outflows > 0, np.minimum(3 * -(-outflows // self.most) + 3, 2 * self.items), 0)
        agents = np.repeat(np.arange(self.agents), wanted)
        # A multiplicative hash scatters each agent's arcs over the items, with no random state.
        scattered = (np.arange(len(agents), dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
        return self.allowed(agents * self.items + slots[ints(scattered) * len(slots) >> 32])

    def missing(self, pairs: Ints, thresholds: Ints, item_prices: Ints) -> Ints:
        """For each agent, some allowed pairs outside `pairs` whose item is priced under its threshold."""
        known = np.sort(np.concatenate([pairs, self.instance.fixed]))
        quota = 2 * -(-self.max_loads // self.most) + 4
        cheapest = np.argsort(item_prices, kind="stable")
        eligible = ints(np.searchsorted(item_prices[cheapest], thresholds))
        return _unknown_pairs(known, ints(cheapest), eligible, np.minimum(quota, eligible))


@kernel
def _unknown_pairs(known: Ints, cheapest: Ints, eligible: Ints, quota: Ints) -> Ints:
    found, count = np.empty(quota.sum(), np.int64), 0
    marked, at = np.full(len(cheapest), -1), 0
    for agent in range(len(eligible)):
        while at < len(known) and known[at] // len(cheapest) == agent:
            marked[known[at] % len(cheapest)] = agent
            at += 1
        # Each agent starts elsewhere, or all would crowd on the same few items.
        start, end = count * 7919, count + quota[agent]
        for step in range(eligible[agent]):
            item = cheapest[(start + step) % eligible[agent]]
            if marked[item] != agent:
                found[count] = agent * len(cheapest) + item
                count += 1
                if count == end:
                    break
    return found[:count]
