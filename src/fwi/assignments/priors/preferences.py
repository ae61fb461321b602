"""Every agent's order of preference, in a form that never lists the pairs with no bid."""

from typing import Literal, NamedTuple

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints, ints

Ties = Literal["least_wanted", "index"]


class Preferences(NamedTuple):
    """Items are renumbered by their place in the order that breaks ties.

    An agent wants its bids above the default, then the items it has not listed, then its bids below.
    """

    item_at: Ints  # the real item at each place
    capacities: Ints
    min_loads: Ints
    max_loads: Ints
    starts: Ints  # where each agent's bids begin in the next two
    wanted: Ints  # best first
    bids: Ints
    listed_starts: Ints
    listed: Ints  # each agent's bids, conflicts and forced items, ascending, then a sentinel
    forced_agents: Ints
    forced_items: Ints
    default_bid: int
    forced_score: int
    total: int


def preferences_of(instance: AssignmentInstance, ties: Ties) -> Preferences:
    agents, items = np.arange(len(instance.ids) + 1), len(instance.items)
    pairs, bids = instance.free_bids
    item_at = np.arange(items)
    if ties == "least_wanted":
        demand = np.bincount(instance.pairs % items, instance.bids - instance.default_bid, items)
        item_at = np.argsort(demand, kind="stable")
    place_of = np.argsort(item_at)

    def renumbered(codes: Ints) -> Ints:
        return codes // items * (items + 1) + place_of[codes % items]

    by_place = np.argsort(renumbered(pairs))
    pairs, bids = pairs[by_place], bids[by_place]
    order = np.argsort(pairs // items << 33 | 2**32 - bids, kind="stable")
    sentinels = agents[:-1] * (items + 1) + items
    listed = np.sort(np.concatenate([renumbered(pairs), renumbered(instance.fixed), sentinels]))
    return Preferences(
        item_at=ints(item_at),
        capacities=instance.capacities[item_at],
        min_loads=instance.min_loads,
        max_loads=instance.max_loads,
        starts=ints(np.searchsorted(pairs // items, agents)),
        wanted=ints(place_of[pairs[order] % items]),
        bids=bids[order],
        listed_starts=ints(np.searchsorted(listed, agents * (items + 1))),
        listed=listed % (items + 1),
        forced_agents=instance.forced // items,
        forced_items=ints(place_of[instance.forced % items]),
        default_bid=instance.default_bid,
        forced_score=int(instance.bid_of(instance.forced).sum()),
        total=instance.total,
    )
