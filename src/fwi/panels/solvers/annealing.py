"""Lower the total cost of some panels by exchanging people between them.

A row of weight 0 is a bench: it has no cost and no rules. An exchange with it replaces a member,
which moves weight from one group of people to another, as far as each group's room allows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwi.core.arrays import Ints, RandomWords
from fwi.core.kernels import below, kernel, next_word

Distances = NDArray[Any]  # 8 or 16 bits, so that one instruction compares many.

_CANNOT_LOSE, _CANNOT_GAIN, _CAN_LOSE_ONE, _CAN_GAIN_ONE = range(4)


class People(NamedTuple):
    """Those who can take an open seat. The last quota is a boundless one for those under none."""

    point: Ints  # their row of `table`
    group: Ints
    home: Ints  # everyone has one here, if only their own
    quotas: Ints  # people × columns
    marks: Ints  # a bit for each of the first 63 quotas that they fall under
    lowest: Ints
    highest: Ints
    table: Distances  # points × targets
    importance: NDArray[np.int16]  # of each target


@kernel
def _locate(table: Distances, point: Ints, panel: Ints, near: Distances) -> None:
    """Fill `near` with each target's three least distances to the panel."""
    first, second, third = near[0], near[1], near[2]
    # The table's last row is the distance when no open seat is filled.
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
def _move(near: Distances, leaving: Distances, coming: Distances) -> None:
    """Update `near` for one replacement. The third distance may be left too low, so `_locate` must follow in time."""
    first, second, third = near[0], near[1], near[2]
    for target in range(len(first)):
        one, two, three, old, new = first[target], second[target], third[target], leaving[target], coming[target]
        one, two = two if old <= one else one, three if old <= two else two
        first[target], second[target] = min(one, new), min(two, max(one, new))
        third[target] = min(three, max(two, new))


@kernel
def _survey(quotas: Ints, lowest: Ints, highest: Ints, panel: Ints, counts: Ints, limits: Ints) -> bool:
    """Whether a panel keeps its quotas. If so, `limits` marks those that are at a bound, or one seat from it."""
    for quota in range(len(counts)):
        counts[quota] = 0
    for member in panel:
        for column in range(quotas.shape[1]):
            counts[quotas[member, column]] += 1
    no_loss = no_gain = one_loss = one_gain = 0
    for quota in range(len(counts)):
        spare, room = counts[quota] - lowest[quota], highest[quota] - counts[quota]
        if spare < 0 or room < 0:
            return False
        bit = 1 << quota if quota < 63 else 0
        no_loss, no_gain = no_loss | bit * (spare == 0), no_gain | bit * (room == 0)
        one_loss, one_gain = one_loss | bit * (spare == 1), one_gain | bit * (room == 1)
    limits[_CANNOT_LOSE], limits[_CANNOT_GAIN] = no_loss, no_gain
    limits[_CAN_LOSE_ONE], limits[_CAN_GAIN_ONE] = one_loss, one_gain
    return True


@kernel
def anneal(
    people: People, panels: Ints, weights: Ints, room: Ints, attempts: int, heat: Ints, state: RandomWords
) -> None:
    """Every row of weight above 0 stays a valid panel, and `room` (to fall and to rise, by group) stays at 0 or more.

    An exchange is of one person each way or, where that breaks a quota, of two. It is made if it adds less
    to the cost than a random part of the heat, which falls evenly from `heat[0]` to `heat[1]`. Benches come last.
    """
    point, group, home, quotas, marks, lowest, highest, table, importance = people
    rows, seats = panels.shape
    real = np.count_nonzero(weights)
    near, trial = np.empty((real, 3, table.shape[1]), table.dtype), np.empty((3, table.shape[1]), table.dtype)
    limits, stale = np.zeros((rows, 4), np.int64), np.zeros(rows, np.int64)
    counts, picked = np.zeros(len(lowest), np.int64), np.zeros((2, 2), np.int64)
    for row in range(real):
        _locate(table, point, panels[row], near[row])
        _survey(quotas, lowest, highest, panels[row], counts, limits[row])
    for attempt in range(attempts):
        word = next_word(state)
        a, benched = below(word, real), rows > real and word & np.uint64(1)
        b = real + below(next_word(state), rows - real) if benched else below(next_word(state), real)
        if a == b:
            continue
        # What the first panel gains the second loses, so the two panels' limits make one set.
        no_loss = limits[a, _CANNOT_LOSE] | limits[b, _CANNOT_GAIN]
        no_gain = limits[a, _CANNOT_GAIN] | limits[b, _CANNOT_LOSE]
        one_loss = limits[a, _CAN_LOSE_ONE] | limits[b, _CAN_GAIN_ONE]
        one_gain = limits[a, _CAN_GAIN_ONE] | limits[b, _CAN_LOSE_ONE]
        moved, double = weights[a] - weights[b], word & np.uint64(6) == 0
        must_lose = must_gain = legs = 0
        mine, theirs = below(next_word(state), seats), below(next_word(state), seats)
        while legs < 2:
            found = False
            for _ in range(seats if legs else 1):
                mine = mine + 1 if mine + 1 < seats else 0
                leaver = panels[a, mine]
                own = marks[leaver]
                if own & (must_lose | must_gain) != must_lose or (legs and mine == picked[0, 0]):
                    continue
                needed = own & no_loss | must_gain
                watched = needed | ~own & no_gain | must_lose
                for _ in range(seats):
                    theirs = theirs + 1 if theirs + 1 < seats else 0
                    comer = panels[b, theirs]
                    broken = marks[comer] & watched ^ needed
                    if double and not legs:
                        broken &= broken - 1
                        broken &= broken - 1
                    if broken or group[comer] == group[leaver] or (legs and theirs == picked[0, 1]):
                        continue
                    spare = min(room[0, group[leaver]], room[1, group[comer]])
                    if moved <= spare and -moved <= min(room[1, group[leaver]], room[0, group[comer]]):
                        found = True
                        break
                if found:
                    break
            if not found:
                legs = 0
                break
            picked[legs, 0], picked[legs, 1] = mine, theirs
            legs += 1
            lost, gained = own & ~marks[comer], marks[comer] & ~own
            must_gain, must_lose = lost & no_loss, gained & no_gain
            if not must_gain | must_lose:
                break
            no_loss, no_gain = no_loss & ~gained | one_loss & lost, no_gain & ~lost | one_gain & gained
        if not legs:
            continue
        added = 0
        for side in range(1 if benched else 2):
            row, other = (b, a) if side else (a, b)
            before = near[row]
            for leg in range(legs):
                leaving = table[point[panels[row, picked[leg, side]]]]
                coming = table[point[panels[other, picked[leg, 1 - side]]]]
                added += _change(before, leaving, coming, importance)
                if leg + 1 < legs:
                    for level in range(3):
                        for target in range(trial.shape[1]):
                            trial[level, target] = near[row, level, target]
                    _move(trial, leaving, coming)
                    before = trial
        if added > (heat[0] + (heat[1] - heat[0]) * attempt // attempts) * below(next_word(state), 1024) >> 10:
            continue
        # Make the exchange, check it in full, and make it again (which undoes it) if it breaks a rule.
        valid = True
        for _ in range(2):
            for leg in range(legs):
                leaver, comer = panels[a, picked[leg, 0]], panels[b, picked[leg, 1]]
                panels[a, picked[leg, 0]], panels[b, picked[leg, 1]] = comer, leaver
                for person, step in ((leaver, -moved), (comer, moved)):
                    room[0, group[person]] += step
                    room[1, group[person]] -= step
            for side in range(1 if benched else 2):
                row = b if side else a
                valid &= _survey(quotas, lowest, highest, panels[row], counts, limits[row])
                for leg in range(legs):
                    housemates, own = 0, home[panels[row, picked[leg, side]]]
                    for seat in range(seats):
                        housemates += home[panels[row, seat]] == own
                    changed = group[panels[a, picked[leg, 0]]], group[panels[b, picked[leg, 1]]]
                    valid &= housemates == 1 and min(room[0, changed[side]], room[1, changed[side]]) >= 0
                    valid &= min(room[0, changed[1 - side]], room[1, changed[1 - side]]) >= 0
            if valid:
                break
        for side in range((1 if benched else 2) if valid else 0):
            row, other = (b, a) if side else (a, b)
            stale[row] += legs
            if stale[row] > 1 + seats // 8:
                _locate(table, point, panels[row], near[row])
                stale[row] = 0
                continue
            for leg in range(legs):
                leaving = table[point[panels[other, picked[leg, 1 - side]]]]
                _move(near[row], leaving, table[point[panels[row, picked[leg, side]]]])
