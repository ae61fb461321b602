"""Picking under groups, minimum sizes or `only_listed`: each takes the best item that leaves a way to keep the rules.

One complete, valid assignment is held throughout, with the picks so far locked into it. A pair can be
picked exactly if it is in that assignment, or closes a cycle of changes that touches no locked pair.
"""

from typing import NamedTuple, Self

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance, among
from fwi.assignments.prices import OpenBounds
from fwi.assignments.priors.preferences import Preferences
from fwi.assignments.rules import group_totals
from fwi.core.arrays import Ints, RandomWords, ints
from fwi.core.kernels import below, kernel
from fwi.core.model import Instance, Lottery

# The columns of `Start.nodes`. The nodes are the agents, the items, the groups, and a root for either side.
# A cycle may pass from a node to its parent _UP more times, and back _DOWN more times.
_PARENT, _UP, _DOWN, _CHILD, _SIBLING, _FIRST, _SEEN, _FROM = range(8)
# The columns of `Start.slots`. An agent's _FIRST leads to all its slots, and an item's to those not locked.
_AGENT, _ITEM, _NEXT_OF_AGENT, _NEXT_OF_ITEM, _LOCKED = range(5)


class Start(NamedTuple):
    """The witness's free pairs, and the room that it leaves under each bound."""

    nodes: Ints
    slots: Ints
    forced_loads: Ints
    liked: Ints  # how many of each agent's bids come before its unlisted items
    unlisted: int  # the number of items, or 0 if only listed pairs can be chosen


@frozen(eq=False)
class LookaheadLottery(Lottery):
    """Every round gives all agents a turn; round r uses block r mod `blocks` of the words."""

    instance: AssignmentInstance
    prefs: Preferences
    start: Start
    blocks: int
    serial: bool

    @classmethod
    def of(cls, instance: AssignmentInstance, prefs: Preferences, witness: Ints, blocks: int, serial: bool) -> Self:
        """Raises InvalidPlan unless the witness is a valid assignment."""
        instance.check_solutions(witness[None, :])
        bounds, free, item_at = OpenBounds.of(instance), witness[~among(witness, instance.forced)], prefs.item_at
        agents, items, groups = bounds.agents, bounds.items, len(instance.group_limits)
        loads, takers = instance.loads(free), instance.takers(free)
        filled, source, sink = group_totals(instance, takers), agents + items + groups, agents + items + groups + 1
        above = np.append(np.arange(agents + items, source), sink)[instance.groups[item_at] if groups else [-1] * items]
        nodes = np.full((sink + 1, _FROM + 1), -1)
        nodes[:source, _PARENT] = np.concatenate([np.full(agents, source), above, np.full(groups, sink)])
        room = (bounds.capacities - takers)[item_at]
        nodes[:source, _UP] = np.concatenate([loads - bounds.min_loads, room, bounds.group_limits - filled])
        surplus = (takers - bounds.min_sizes)[item_at]
        nodes[:source, _DOWN] = np.concatenate([bounds.max_loads - loads, surplus, filled])
        for node, parent in enumerate(nodes[:source, _PARENT].tolist()):
            nodes[node, _SIBLING], nodes[parent, _CHILD] = nodes[parent, _CHILD], node
        slots = np.zeros((len(free), _LOCKED + 1), np.int64)
        for slot, (agent, item) in enumerate(zip(free // items, prefs.place_of[free % items], strict=True)):
            _add(nodes, slots, slot, agent, agents + item)
        pairs, bids = instance.free_bids
        liked, unlisted = instance.loads(pairs[bids > instance.default_bid]), 0 if instance.only_listed else items
        start = Start(nodes, slots, ints(instance.loads(instance.forced)), ints(liked), unlisted)
        return cls(instance, prefs, start, blocks, serial)

    @property
    def words(self) -> int:
        return len(self.instance.ids) * self.blocks

    def steps(self, instance: Instance) -> int:
        search = len(self.prefs.bids) // 3 if self.instance.only_listed else 0
        return self.prefs.total * (300 + len(self.instance.items) + min(search, 20_000))

    def sample(self, words: RandomWords) -> Ints:
        picks = _pick(self.prefs, self.start, words, self.serial)
        return np.sort(np.hstack([picks, np.tile(self.instance.forced, (len(words), 1))]), axis=1)


@kernel
def _add(nodes: Ints, slots: Ints, slot: int, agent: int, item: int) -> None:
    """Put a pair into a slot that is in no list."""
    slots[slot, _AGENT], slots[slot, _ITEM] = agent, item
    slots[slot, _NEXT_OF_AGENT], nodes[agent, _FIRST] = nodes[agent, _FIRST], slot
    slots[slot, _NEXT_OF_ITEM], nodes[item, _FIRST] = nodes[item, _FIRST], slot


@kernel
def _unlink(nodes: Ints, slots: Ints, slot: int, side: int | np.int64) -> None:
    """Take a slot out of the list of its _AGENT or its _ITEM."""
    owner, link = slots[slot, side], _NEXT_OF_AGENT + side
    before = nodes[owner, _FIRST]
    if before == slot:
        nodes[owner, _FIRST] = slots[slot, link]
        return
    while slots[before, link] != slot:
        before = slots[before, link]
    slots[before, link] = slots[slot, link]


@kernel
def _slot_of(nodes: Ints, slots: Ints, agent: int, item: int) -> int:
    """The slot that holds a pair, or −1."""
    slot = nodes[agent, _FIRST]
    while slot >= 0 and slots[slot, _ITEM] != item:
        slot = slots[slot, _NEXT_OF_AGENT]
    return int(slot)


@kernel
def _is_listed(listed: Ints, low: int, high: int, item: int) -> bool:
    """Whether an item is in an ascending stretch of `listed`, which ends in a sentinel."""
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if listed[middle] < item else (low, middle)
    return bool(listed[low] == item)


@kernel
def _search(
    prefs: Preferences, nodes: Ints, slots: Ints, queue: Ints, first: int, goal: int, turn: int, unlisted: int
) -> bool:
    """Breadth first from the item `first` to the agent `goal`, leaving the cycle in _FROM.

    Invariant: no node that an earlier search of this `turn` has seen leads to the goal.
    """
    agents, items = len(prefs.min_loads), len(prefs.capacities)

    def reach(node: int, other: int, size: int) -> int:
        if nodes[other, _SEEN] == turn:
            return size
        nodes[other, _SEEN], nodes[other, _FROM], queue[size] = turn, node, other
        return size + 1

    head, size = 0, reach(goal, first, 0)
    while head < size:
        node, head = queue[head], head + 1
        if nodes[node, _UP] > 0:
            size = reach(node, nodes[node, _PARENT], size)
        child = nodes[node, _CHILD]
        while child >= 0:
            if nodes[child, _DOWN] > 0:
                size = reach(node, child, size)
            child = nodes[child, _SIBLING]
        slot = nodes[node, _FIRST] if node >= agents else -1
        while slot >= 0:
            size, slot = reach(node, slots[slot, _AGENT], size), slots[slot, _NEXT_OF_ITEM]
        if node < agents:
            for at in range(prefs.starts[node], prefs.starts[node + 1]):
                item = agents + prefs.wanted[at]
                if nodes[item, _SEEN] != turn and _slot_of(nodes, slots, node, item) < 0:
                    size = reach(node, item, size)
        # An item that the goal can give up ends the search, and so does a plain swap for one.
        slot = nodes[goal, _FIRST]
        while slot >= 0 and nodes[goal, _SEEN] != turn:
            item = slots[slot, _ITEM]
            if not slots[slot, _LOCKED]:
                if unlisted and node < agents and _slot_of(nodes, slots, node, item) < 0:
                    low, high = prefs.listed_starts[node], prefs.listed_starts[node + 1] - 1
                    if not _is_listed(prefs.listed, low, high, item - agents):
                        size = reach(node, item, size)
                if nodes[item, _SEEN] == turn:
                    size = reach(item, goal, size)
            slot = slots[slot, _NEXT_OF_AGENT]
        if nodes[goal, _SEEN] == turn:
            return True
        if unlisted and node < agents:
            at = prefs.listed_starts[node]
            for item in range(agents, agents + items):
                if prefs.listed[at] == item - agents:
                    at += 1
                elif nodes[item, _SEEN] != turn and _slot_of(nodes, slots, node, item) < 0:
                    size = reach(node, item, size)
    return False


@kernel
def _rotate(nodes: Ints, slots: Ints, freed: Ints, agent: int, agents: int) -> None:
    """Make the changes on the cycle that `_search` found. It frees as many slots as it fills."""
    count = 0
    for filling in (False, True):
        head, tail = agent, -1
        while tail != agent:
            tail = nodes[head, _FROM]
            if nodes[tail, _PARENT] == head or nodes[head, _PARENT] == tail:
                child, change = (tail, 1) if nodes[tail, _PARENT] == head else (head, -1)
                nodes[child, _UP] -= change * filling
                nodes[child, _DOWN] += change * filling
            elif head < agents and not filling:
                freed[count] = _slot_of(nodes, slots, head, tail)
                for side in (_AGENT, _ITEM):
                    _unlink(nodes, slots, freed[count], side)
                count += 1
            elif tail < agents and filling:
                count -= 1
                _add(nodes, slots, freed[count], tail, head)
            head = tail


@kernel
def _pick(prefs: Preferences, start: Start, words: RandomWords, serial: bool) -> Ints:
    """Each sample's pairs, but for the forced ones.

    Invariant: the slots are a valid assignment, and no item before an agent's `cursor` can still be picked by it.
    """
    agents, unlisted = len(prefs.min_loads), start.unlisted
    found, queue = np.empty((len(words), len(start.slots)), np.int64), np.empty(len(start.nodes), np.int64)
    for row in range(len(words)):
        nodes, slots, loads = start.nodes.copy(), start.slots.copy(), start.forced_loads.copy()
        order, cursor, locked, stamp = np.arange(agents), np.zeros(agents, np.int64), 0, 0
        for round_ in range(1 if serial else prefs.max_loads.max()):
            for turn in range(agents if locked < len(slots) else 0):
                other = turn + below(words[row, round_ * agents % words.shape[1] + turn], agents - turn)
                agent = order[other]
                order[other], order[turn], stamp = order[turn], agent, stamp + 1
                limit = prefs.max_loads[agent] if serial else min(prefs.max_loads[agent], round_ + 1)
                first, liked = prefs.starts[agent], start.liked[agent]
                low, high = prefs.listed_starts[agent], prefs.listed_starts[agent + 1] - 1
                end = prefs.starts[agent + 1] - first + unlisted
                while loads[agent] < limit and cursor[agent] < end and locked < len(slots):
                    at, cursor[agent] = cursor[agent], cursor[agent] + 1
                    has_bid = not liked <= at < liked + unlisted
                    item = agents + (prefs.wanted[first + at - unlisted * (at >= liked)] if has_bid else at - liked)
                    if nodes[item, _FIRST] < 0 and not nodes[item, _UP]:
                        continue
                    if not has_bid and _is_listed(prefs.listed, low, high, item - agents):
                        continue
                    if _slot_of(nodes, slots, agent, item) < 0:
                        if not _search(prefs, nodes, slots, queue, item, agent, stamp, unlisted):
                            continue
                        _rotate(nodes, slots, queue, agent, agents)
                    slot = _slot_of(nodes, slots, agent, item)
                    _unlink(nodes, slots, slot, np.int64(_ITEM))
                    found[row, locked] = agent * len(prefs.item_at) + prefs.item_at[item - agents]
                    slots[slot, _LOCKED], loads[agent], locked, stamp = 1, loads[agent] + 1, locked + 1, stamp + 1
    return found
