"""Lower the total cost of a batch of panels by exchanging people between them.

Rows of weight 0 are benches, which have no cost and no rules and never change. Calling someone in from one
moves weight from one group of people to another, as far as each group's room allows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwi.core.arrays import Ints, RandomWords
from fwi.core.kernels import below, kernel
from fwi.core.search_words import next_word

Distances = NDArray[Any]  # 8 or 16 bits, so that one instruction compares many.

# The columns of `limits`: a bit for each quota that can lose no seat, gain none, lose just one, or gain just one.
_NO_LOSS, _NO_GAIN, _ONE_LOSS, _ONE_GAIN = range(4)
# A row of `picks` is one leg of an exchange: the person from each of the two rows, and then their seats.
_SEAT = 2
_ANY_COST = 2**40


class People(NamedTuple):
    """Those who can take an open seat. The last quota is a boundless one for those under none."""

    point: Ints  # their row of `table`
    group: Ints
    home: Ints  # everyone has one here, if only their own
    quotas: Ints  # people × columns
    marks: Ints  # a bit for each of the first 63 quotas that they fall under
    lowest: Ints
    highest: Ints
    table: Distances  # points × targets; the last row is the distance with no open seat filled
    importance: NDArray[np.int16]  # of each target


class _Memory(NamedTuple):
    """What is kept of each row, so that a move is cheap."""

    near: Distances  # panels × 3 × targets: the three least distances to a member; then two rows for trials
    stale: Ints  # how many moves `near` has taken since it was last made afresh
    counts: Ints  # panels × quotas
    limits: Ints
    seat_marks: Ints
    picks: Ints


def anneal(
    people: People, rows: Ints, weights: Ints, room: Ints, attempts: int, heat: Ints, state: RandomWords
) -> None:
    """Change `rows` and `room` in place. Benches come last. `room` is how far each group may fall, and may rise.

    A move is made if it adds less to the cost than a random part of the heat, which falls from one value to the next.
    One that helps a group whose room is under 0 is made at any cost.
    """
    panels, quotas = rows[: np.count_nonzero(weights)], len(people.lowest)
    slots = people.quotas[panels] + quotas * np.arange(len(panels))[:, None, None]
    counts = np.bincount(slots.ravel(), minlength=quotas * len(panels)).reshape(-1, quotas)
    near = np.empty((len(panels) + 2, 3, people.table.shape[1]), people.table.dtype)
    stale, limits, picks = (np.zeros(shape, np.int64) for shape in (len(panels), (len(rows), 4), (2, 4)))
    memory = _Memory(near, stale, counts, limits, people.marks[rows], picks)
    _anneal(people, memory, rows, weights, room, attempts, heat, state)


@kernel
def _anneal(
    people: People,
    memory: _Memory,
    rows: Ints,
    weights: Ints,
    room: Ints,
    attempts: int,
    heat: Ints,
    state: RandomWords,
) -> None:
    """An exchange has one leg or two. The first must pay its way, but may break quotas that the second mends."""
    point, group, table, importance = people.point, people.group, people.table, people.importance
    near, limits, seat_marks, picks = memory.near, memory.limits, memory.seat_marks, memory.picks
    panels, seats = len(memory.counts), rows.shape[1]
    for row in range(panels):
        _locate(table, point, rows[row], near[row])
        _survey(people.lowest, people.highest, memory.counts[row], limits[row])
    for attempt in range(attempts):
        word = next_word(state)
        # The word's high half picks a panel, and its low bits make the small choices.
        a, luck = below(word, panels), np.int64(word)
        sides = 1 if len(rows) > panels and luck & 3 else 2
        b = below(next_word(state), panels if sides == 2 else len(rows) - panels) + (0 if sides == 2 else panels)
        daring, moved = int(luck >> 2 & (7 if sides == 2 else 1) != 0), weights[a] - weights[b]
        allowed = (heat[0] + (heat[1] - heat[0]) * attempt // attempts) * (luck >> 5 & 1023) >> 10
        word = next_word(state)
        mine, shuffle, must_lose, must_gain, legs = below(word, seats), int(np.int64(word)) & 0xFFFFFF, 0, 0, 0
        # What the first panel gains the second loses, so the two panels' limits make one set.
        no_loss, no_gain = limits[a, _NO_LOSS] | limits[b, _NO_GAIN], limits[a, _NO_GAIN] | limits[b, _NO_LOSS]
        for _ in range(seats if a != b else 0):
            mine = mine + 1 if mine + 1 < seats else 0
            leaver, own = rows[a, mine], seat_marks[a, mine]
            if own & (must_lose | must_gain) != must_lose or (
                moved and room[int(moved < 0), group[leaver]] < abs(moved)
            ):
                continue
            needed = own & no_loss | must_gain
            theirs = _fitting(seat_marks[b], needed, needed | ~own & no_gain | must_lose, daring, shuffle)
            if theirs < 0 or (legs and theirs == picks[0, _SEAT + 1]):
                continue
            comer = rows[b, theirs]
            if group[leaver] == group[comer] or (moved and room[int(moved > 0), group[comer]] < abs(moved)):
                continue
            picks[legs, 0], picks[legs, 1], picks[legs, _SEAT], picks[legs, _SEAT + 1] = leaver, comer, mine, theirs
            leaving, coming = table[point[leaver]], table[point[comer]]
            added = _change(near[panels if legs else a], leaving, coming, importance)
            added += _change(near[panels + 1 if legs else b], coming, leaving, importance) if sides == 2 else 0
            if moved > 0 and min(room[1, group[leaver]], room[0, group[comer]]) < 0:
                allowed = _ANY_COST
            if added > allowed:
                if legs:
                    continue
                break
            lost, gained = own & ~seat_marks[b, theirs], seat_marks[b, theirs] & ~own
            must_gain, must_lose, legs = lost & no_loss, gained & no_gain, legs + 1
            if legs == 2 or not must_gain | must_lose:
                _exchange(people, memory, rows, room, a, b, moved, legs)
                break
            no_loss = no_loss & ~gained | (limits[a, _ONE_LOSS] | limits[b, _ONE_GAIN]) & lost
            no_gain = no_gain & ~lost | (limits[a, _ONE_GAIN] | limits[b, _ONE_LOSS]) & gained
            allowed, daring = allowed - added, 0
            _move(near[a], leaving, coming, near[panels])
            if sides == 2:
                _move(near[b], coming, leaving, near[panels + 1])


@kernel
def _exchange(people: People, memory: _Memory, rows: Ints, room: Ints, a: int, b: int, moved: int, legs: int) -> None:
    """Make the exchange in `picks`, check it in full, and put everyone back if it breaks a rule.

    So each panel is always valid, no room falls under 0, and `memory` describes the rows as they are.
    """
    point, group, home, quotas, marks, lowest, highest, table, _ = people
    near, stale, counts, limits, seat_marks, picks = memory
    sides, valid = 2 if b < len(counts) else 1, True
    for back in range(2):
        for leg in range(legs):
            for side in range(2):
                row, seat = b if side else a, picks[leg, _SEAT + side]
                gone, new, step = picks[leg, side ^ back], picks[leg, side ^ back ^ 1], moved if side else -moved
                room[0, group[gone]] += step
                room[1, group[gone]] -= step
                if side < sides:
                    rows[row, seat], seat_marks[row, seat] = new, marks[new]
                    for column in range(quotas.shape[1]):
                        counts[row, quotas[gone, column]] -= 1
                        counts[row, quotas[new, column]] += 1
        for side in range(2):
            row = b if side else a
            for leg in range(legs):
                new, at_home = picks[leg, 1 - side], 0
                for seat in range(rows.shape[1] if side < sides else 0):
                    at_home += home[rows[row, seat]] == home[new]
                valid &= at_home <= 1 and (not moved or room[side ^ (moved > 0), group[new]] >= 0)
            if side < sides:
                valid &= _survey(lowest, highest, counts[row], limits[row])
        if valid:
            break
    for side in range(sides if valid else 0):
        row = b if side else a
        stale[row] += legs
        if stale[row] > 1 + rows.shape[1] // 4:
            _locate(table, point, rows[row], near[row])
            stale[row] = 0
            continue
        for leg in range(legs):
            _move(near[row], table[point[picks[leg, side]]], table[point[picks[leg, 1 - side]]], near[-1])
            for level in range(3):
                for target in range(table.shape[1]):
                    near[row, level, target] = near[-1, level, target]


@kernel
def _fitting(seat_marks: Ints, needed: int, watched: int, daring: int, shuffle: int) -> int:
    """A random seat whose holder falls under just the `needed` ones of the `watched` quotas, or −1.

    If `daring` is 1, two quotas may be wrong. There is no branch, so that many seats are tried at once.
    """
    best = 0
    for seat in range(len(seat_marks)):
        wrong = seat_marks[seat] & watched ^ needed
        wrong &= wrong - daring
        wrong &= wrong - daring
        best = max(best, (seat ^ shuffle) + 1 & ~((wrong | -wrong) >> 63))
    return best - 1 ^ shuffle if best else -1


@kernel
def _survey(lowest: Ints, highest: Ints, counts: Ints, limits: Ints) -> bool:
    """Whether a panel keeps its quotas. If it does, its `limits` are brought up to date."""
    no_loss = no_gain = one_loss = one_gain = 0
    for quota in range(len(counts)):
        spare, room, bit = counts[quota] - lowest[quota], highest[quota] - counts[quota], int(quota < 63) << quota % 63
        if spare < 0 or room < 0:
            return False
        no_loss, no_gain = no_loss | bit * (spare == 0), no_gain | bit * (room == 0)
        one_loss, one_gain = one_loss | bit * (spare == 1), one_gain | bit * (room == 1)
    limits[_NO_LOSS], limits[_NO_GAIN], limits[_ONE_LOSS], limits[_ONE_GAIN] = no_loss, no_gain, one_loss, one_gain
    return True


@kernel
def _locate(table: Distances, point: Ints, panel: Ints, near: Distances) -> None:
    """Fill `near` with each target's three least distances to the panel."""
    first, second, third = near[0], near[1], near[2]
    for target in range(len(first)):
        first[target] = second[target] = third[target] = table[-1, target]
    for member in panel:
        row = table[point[member]]
        for target in range(len(first)):
            one, two, new = first[target], second[target], row[target]
            first[target], second[target] = min(one, new), min(two, max(one, new))
            third[target] = min(third[target], max(two, new))


@kernel
def _change(near: Distances, leaving: Distances, coming: Distances, importance: NDArray[np.int16]) -> int:
    """What one replacement adds to a panel's cost. The casts keep the loop in narrow integers."""
    first, second, total = near[0], near[1], np.int32(0)
    for target in range(len(first)):
        one, two = first[target], second[target]
        after = min(two if leaving[target] <= one else one, coming[target])
        total = np.int32(total + np.int32(np.int16(np.int16(after) - np.int16(one))) * np.int32(importance[target]))
    return int(total)


@kernel
def _move(near: Distances, leaving: Distances, coming: Distances, after: Distances) -> None:
    """`near` after one replacement. The third distance may be left too low, so `_locate` must follow in time."""
    for target in range(len(leaving)):
        one, two, three, old, new = near[0, target], near[1, target], near[2, target], leaving[target], coming[target]
        one, two = two if old <= one else one, three if old <= two else two
        after[0, target], after[1, target] = min(one, new), min(two, max(one, new))
        after[2, target] = min(three, max(two, new))
