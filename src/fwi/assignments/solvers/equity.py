"""Nash and egalitarian welfare, whose optima are NP-hard: a search, and a bound on how far it falls short."""

from bisect import bisect_left

import numpy as np
from attrs import evolve

from fwi.assignments.instance import HIGHEST_SCORE, AssignmentInstance
from fwi.assignments.rules import group_totals
from fwi.assignments.solvers.flow import best_assignment
from fwi.assignments.solvers.network import Network
from fwi.assignments.welfare import log2_fixed
from fwi.core.arrays import Bools, Ints, RandomWords, ints
from fwi.core.kernels import below, kernel
from fwi.core.search_words import next_word
from fwi.core.stream import Stream

_MOST_MOVES = 20_000_000


def equitable(instance: AssignmentInstance, start: Ints, stream: Stream) -> Ints:
    """At least as good as `start`. With loads of one, a flow on reshaped bids gives the optimum."""
    if instance.max_loads.max() > 1:
        found = _search(instance, start, stream)
    else:
        found = _nash_matching(instance) if instance.welfare == "nash" else _egalitarian_matching(instance)
    both = ints([start, found])
    best: Ints = both[instance.scores(both).argmax()]
    return best


def _solve_with(instance: AssignmentInstance, reshaped: Ints) -> Ints:
    """The best assignment when the bids, and after them the default bid, are replaced."""
    bids, default = reshaped[:-1], int(reshaped[-1])
    listed = (bids != default) | instance.only_listed
    return best_assignment(evolve(instance, pairs=instance.pairs[listed], bids=bids[listed], default_bid=default))


def _nash_matching(instance: AssignmentInstance) -> Ints:
    bids = np.append(instance.bids, instance.default_bid)
    # Any positive bid outweighs the logarithms, so that as few as possible are left with nothing.
    room = HIGHEST_SCORE // (len(instance.ids) + 2)
    logarithms = log2_fixed(np.maximum(bids, 1))
    logarithms = ints(np.floor(logarithms / max(1, logarithms.max()) * room))
    return _solve_with(instance, np.where(bids > 0, HIGHEST_SCORE - room + logarithms, 0))


def _egalitarian_matching(instance: AssignmentInstance) -> Ints:
    bids = np.append(instance.bids, instance.default_bid)
    levels = np.unique(bids).tolist()

    def out_of_reach(level: int) -> bool:
        return bool(instance.scores(_solve_with(instance, ints(bids >= level))[None, :])[0] < level)

    level = levels[max(0, bisect_left(levels, True, key=out_of_reach) - 1)]
    # Among those that reach the level, prefer a high total.
    room = HIGHEST_SCORE // (len(instance.ids) + 2)
    return _solve_with(instance, (HIGHEST_SCORE - room) * (bids >= level) + bids * (room // 2) // max(1, levels[-1]))


def _search(instance: AssignmentInstance, start: Ints, stream: Stream) -> Ints:
    solution, movable = start.copy(), ~np.isin(start, instance.forced)
    network, takers = Network.of(instance), instance.takers(start[movable])
    _trade(
        solution,
        np.flatnonzero(movable),
        np.append(instance.pairs, instance.member_count),
        np.append(instance.bids, instance.default_bid),
        np.append(instance.conflicts, instance.member_count),
        ints([instance.utilities(start), instance.loads(start), instance.min_loads, instance.max_loads]),
        instance.counted,
        ints([network.capacities - takers, takers - network.min_sizes, network.groups]),
        np.append(network.group_limits - group_totals(instance, takers), instance.total),
        instance.only_listed,
        instance.welfare == "nash",
        min(_MOST_MOVES, 20_000 + 10 * instance.total * max(instance.total, len(instance.items))),
        stream.words(1).copy(),
    )
    return np.sort(solution)


@kernel
def _better(nash: bool, first: float, second: float, new_first: float, new_second: float) -> bool:
    """Whether two utilities are no worse after a trade. Level trades keep the search moving."""
    if nash and new_first * new_second != first * second:
        return new_first * new_second > first * second
    return (min(new_first, new_second), max(new_first, new_second)) >= (
        min(first, second),
        max(first, second),
    )


@kernel
def _trade(
    solution: Ints,
    movable: Ints,
    pairs: Ints,
    bids: Ints,
    conflicts: Ints,
    by_agent: Ints,
    counted: Bools,
    by_item: Ints,
    group_room: Ints,
    only_listed: bool,
    nash: bool,
    moves: int,
    state: RandomWords,
) -> None:
    """Random swaps, gifts and changes to open items. `pairs` and `conflicts` end in a sentinel.

    Invariant: `solution` keeps every rule, and the utilities, loads and room are its own.
    """
    room, surplus, groups = by_item[0], by_item[1], by_item[2]
    utilities, loads, min_loads, max_loads = by_agent[0], by_agent[1], by_agent[2], by_agent[3]
    items, held = len(room), {pair: True for pair in solution}  # noqa: C420 (numba has no fromkeys)

    def bid(pair: int) -> int:
        at = np.searchsorted(pairs, pair)
        return int(bids[at] if pairs[at] == pair else bids[-1])

    def free(pair: int) -> bool:
        if only_listed and pairs[np.searchsorted(pairs, pair)] != pair:
            return False
        return pair not in held and conflicts[np.searchsorted(conflicts, pair)] != pair

    def move(slot: int, pair: int) -> None:
        for changed, sign in ((solution[slot], -1), (pair, 1)):
            utilities[changed // items] += sign * bid(changed)
            loads[changed // items] += sign
            room[changed % items] -= sign
            surplus[changed % items] += sign
            group_room[groups[changed % items]] -= sign
        del held[solution[slot]]
        held[pair] = True
        solution[slot] = pair

    for step in range(moves if len(movable) else 0):
        slot, other_slot = (
            movable[below(next_word(state), len(movable))],
            movable[below(next_word(state), len(movable))],
        )
        (agent, item), (other, other_item) = (
            divmod(solution[slot], items),
            divmod(solution[other_slot], items),
        )
        if step % 8 == 0:
            wanted = agent * items + below(next_word(state), items)
            group = groups[wanted % items]
            fits = room[wanted % items] > 0 and surplus[item] > 0 and (group == groups[item] or group_room[group] > 0)
            if fits and bid(wanted) >= bid(solution[slot]) and free(wanted):
                move(slot, wanted)
            continue
        gift = step % 8 == 1
        other = below(next_word(state), len(loads)) if gift else other
        if gift and (loads[agent] <= min_loads[agent] or loads[other] >= max_loads[other]):
            continue
        given, returned = other * items + item, agent * items + other_item
        mine = utilities[agent] - bid(solution[slot]) + (0 if gift else bid(returned))
        theirs = utilities[other] + bid(given) - (0 if gift else bid(solution[other_slot]))
        # Someone who is not counted always has 0. A constant in its place leaves the other to decide.
        own, far = 0.0 if counted[agent] else 2.0**60, 0.0 if counted[other] else 2.0**60
        improves = _better(nash, utilities[agent] + own, utilities[other] + far, mine + own, theirs + far)
        if improves and free(given) and (gift or free(returned)):
            move(slot, given)
            if not gift:
                move(other_slot, returned)
