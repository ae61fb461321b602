"""Finishing an assignment that picking left at a dead end, by shortest chains of handovers."""

import numpy as np

from fwi.assignments.priors.preferences import Preferences
from fwi.core.arrays import Bools, Ints, RandomWords
from fwi.core.errors import InvalidPlan
from fwi.core.kernels import below, kernel

_UNSEEN, _START = -2, -1


@kernel
def repaired(prefs: Preferences, pairs: Ints, words: RandomWords, turns: int, rounds: int) -> Ints:
    """Fill the slots that `play` left at −1. Agents under their minimum go first, in the order that the turns left."""
    count, width, place_of = len(prefs.min_loads), len(prefs.item_at), prefs.place_of
    agents, items = np.empty(prefs.total, np.int64), np.empty(prefs.total, np.int64)
    for row in range(len(pairs)):
        order, loads, room, placed = np.arange(count), np.zeros(count, np.int64), prefs.capacities.copy(), 0
        for step in range(rounds * turns):
            other = step % turns + below(words[row, step % words.shape[1]], count - step % turns)
            order[other], order[step % turns] = order[step % turns], order[other]
        while placed < prefs.total and pairs[row, placed] >= 0:
            agents[placed], items[placed] = pairs[row, placed] // width, place_of[pairs[row, placed] % width]
            loads[agents[placed]] += 1
            room[items[placed]] -= 1
            placed += 1
        for at in range(count + 1):
            needy = at < count
            while loads[order[at]] < prefs.min_loads[order[at]] if needy else placed < prefs.total:
                placed = _extend(
                    prefs, order[at : at + 1] if needy else order, agents, items, placed, loads, room, needy
                )
                if placed < 0:
                    raise InvalidPlan("no assignment keeps the loads, capacities and conflicts")
        for slot in range(prefs.total):
            pairs[row, slot] = agents[slot] * width + prefs.item_at[items[slot]]
    return pairs


@kernel
def _ranking(prefs: Preferences, agent: int, ranking: Ints) -> int:
    """Write all that an agent may take, best first; return how many."""
    bid, end, count = prefs.starts[agent], prefs.starts[agent + 1], 0
    while bid < end and prefs.bids[bid] > prefs.default_bid:
        ranking[count] = prefs.wanted[bid]
        bid, count = bid + 1, count + 1
    listed = prefs.listed_starts[agent]
    for item in range(len(ranking)):
        if prefs.listed[listed] == item:
            listed += 1
        else:
            ranking[count] = item
            count += 1
    for rest in range(bid, end):
        ranking[count] = prefs.wanted[rest]
        count += 1
    return count


@kernel
def _chains(keys: Ints, size: int, first: int, placed: int) -> tuple[Ints, Ints]:
    """Linked lists, by key, of the slots from `first` to `placed`, each ascending."""
    heads, following = np.full(size, -1), np.empty(placed, np.int64)
    for slot in range(placed - 1, first - 1, -1):
        following[slot], heads[keys[slot]] = heads[keys[slot]], slot
    return heads, following


@kernel
def _extend(
    prefs: Preferences, starts: Ints, agents: Ints, items: Ints, placed: int, loads: Ints, room: Ints, needy: bool
) -> int:
    """Give one of `starts` one more item, by breadth-first search. Returns the pairs now placed, or −1.

    Invariant: whoever hands an item on gets another, unless they are above their minimum.
    """
    forced = len(prefs.forced_agents)
    of_item, next_of_item = _chains(items, len(room), forced, placed)
    of_agent, next_of_agent = _chains(agents, len(loads), forced, placed)
    # For each agent reached: the slot it would give up, and who would take that slot.
    gives_up, taker = np.full(len(loads), _UNSEEN), np.empty(len(loads), np.int64)
    queue, size = np.empty(len(loads), np.int64), 0
    for agent in starts:
        if loads[agent] < prefs.max_loads[agent]:
            queue[size], gives_up[agent] = agent, _START
            size += 1
    seen: Bools = np.zeros(len(room), np.bool_)
    holder, ranking = np.full(len(room), -1), np.empty(len(room), np.int64)
    head, last, found = 0, -1, -1
    while head < size and found < 0:
        last, head = queue[head], head + 1
        slot = of_agent[last]
        while slot >= 0:
            holder[items[slot]], slot = last, next_of_agent[slot]
        for item in ranking[: _ranking(prefs, last, ranking)]:
            if seen[item] or holder[item] == last:
                continue
            if room[item] > 0 and placed < prefs.total:
                found = item
                break
            seen[item], slot = True, of_item[item]
            while slot >= 0:
                if gives_up[agents[slot]] == _UNSEEN:
                    gives_up[agents[slot]], taker[agents[slot]], queue[size] = slot, last, agents[slot]
                    size += 1
                slot = next_of_item[slot]
    if found >= 0:
        agents[placed], items[placed] = last, found
        loads[last] += 1
        room[found] -= 1
        placed += 1
    else:
        head = 0
        while head < size and loads[queue[head]] <= prefs.min_loads[queue[head]]:
            head += 1
        if not needy or head == size:
            return -1
        last = queue[head]
    while gives_up[last] != _START:
        agents[gives_up[last]] = taker[last]
        loads[last] -= 1
        last = taker[last]
        loads[last] += 1
    return placed
