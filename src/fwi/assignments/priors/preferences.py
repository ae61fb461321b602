"""What the picking priors share: every agent's order of preference, and how turns become a lottery."""

from typing import Literal, NamedTuple

import numpy as np
from attrs import field, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints, ints
from fwi.core.errors import InputError, require
from fwi.core.model import FORMAT_2, Lottery, NothingPrepared, Prior
from fwi.core.stream import Stream

Ties = Literal["least_wanted", "index"]


@frozen(eq=False)
class Witness(NothingPrepared):
    """Where the instance `has_rules`, any one valid assignment. No sample depends on which."""

    witness: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)


@frozen
class TakingTurns(Prior[AssignmentInstance, Witness]):
    """Agents take their best open item in a random order. `ties` orders the items that they like equally."""

    instance_type = AssignmentInstance
    prepared_type = Witness

    ties: Ties = "least_wanted"

    def __attrs_post_init__(self) -> None:
        if self.ties not in ("least_wanted", "index"):
            raise InputError(f"prior.ties is '{self.ties}', but must be least_wanted or index.")

    def prepare(self, instance: AssignmentInstance, stream: Stream) -> Witness:
        if not instance.has_rules:
            return Witness()
        from fwi.assignments.solvers.flow import best_assignment

        return Witness(best_assignment(instance))

    def _lottery(
        self, instance: AssignmentInstance, prepared: Witness, turns: int, blocks: int, serial: bool
    ) -> Lottery:
        if instance.has_rules:
            from fwi.assignments.priors.lookahead import LookaheadLottery

            return LookaheadLottery.of(instance, preferences_of(instance, self.ties), prepared.witness, blocks, serial)
        from fwi.assignments.priors.picking import PickingLottery

        require(not len(getattr(prepared, "witness", ())), "a witness is only for an instance with rules")
        return PickingLottery(instance, preferences_of(instance, self.ties), turns, blocks, serial)


class Preferences(NamedTuple):
    """Items are renumbered by their place in the order that breaks ties. Pairs with no bid are never listed.

    An agent wants its bids above the default, then the items it has not listed, then its bids below.
    """

    item_at: Ints  # the real item at each place
    place_of: Ints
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
    """`least_wanted` puts first the items with the lowest sum of bids."""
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
        place_of=ints(place_of),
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
