"""Deal everyone's whole number of seats into panels, then mend the quotas by swaps between panels.

A swap moves two people between two panels, so nobody's chance changes.
"""

from typing import NamedTuple

import numpy as np

from fwi.core.arrays import Bools, Ints, RandomWords, ints
from fwi.core.kernels import below, kernel, next_word
from fwi.core.progress import stage
from fwi.core.stream import Stream
from fwi.panels.solvers.pool_by_kind import PoolByKind

_STEPS = 20_000
_PATIENCE = 4
_PAIRS_TRIED = 128
_FEW = 100


class _Table(NamedTuple):
    """People are positions in `PoolByKind.people`. The last quota is a boundless one for those under none."""

    panels: Ints
    counts: Ints  # panels × quotas
    quotas: Ints  # people × columns
    homes: Ints  # everyone has one here, if only their own
    lowest: Ints
    highest: Ints


def deal(kinds: PoolByKind, seats: Ints, count: int, stream: Stream) -> Ints:
    """Those of `count` panels that end up valid, where `kinds.people[i]` was dealt `seats[i]` times."""
    kind_of, state = kinds.kind_of[kinds.people], stream.words(1).copy()
    homes = kinds.households[kind_of]
    order = np.argsort(homes, kind="stable")
    homes = np.where(homes > 0, len(homes) + homes, np.arange(len(homes)))
    panels = _deal_in_rounds(np.repeat(order, seats[order]), homes, count, state)
    counts = kinds.instance.quota_counts(kinds.people[panels])
    table = _Table(
        panels,
        ints(np.pad(counts, ((0, 0), (0, 1)))),
        ints(kinds.quota_index[kind_of] % (counts.shape[1] + 1)),
        homes,
        ints([*kinds.lower[kinds.quota_rows], -(2**40)]),
        ints([*kinds.upper[kinds.quota_rows], 2**40]),
    )
    faults, stalled = _faults(table), 0
    fewest = int(faults.sum())
    with stage("Dealing seats into panels", fewest) as advance:
        while faults.any() and stalled < _PATIENCE:
            _mend(table, faults, state)
            gain = max(0, fewest - int(faults.sum()))
            advance(gain)
            stalled, fewest = 0 if gain > min(500, fewest // 20) else stalled + 1, fewest - gain
    valid: Ints = kinds.people[panels[faults == 0]]
    return valid


def _faults(table: _Table) -> Ints:
    """By how many seats each panel misses its quotas."""
    return ints(np.abs(table.counts - np.clip(table.counts, table.lowest, table.highest)).sum(axis=1))


@kernel
def _deal_in_rounds(tickets: Ints, homes: Ints, count: int, state: RandomWords) -> Ints:
    """Each round gives every panel one ticket, in a fresh order. A home's tickets must be adjacent."""
    panels = np.empty((count, len(tickets) // count), np.int64)
    deck, last_home = np.arange(count), np.full(count, -1)
    for ticket in range(len(tickets)):
        seat, turn = divmod(ticket, count)
        other = turn + below(next_word(state), count - turn)
        while last_home[deck[other]] == homes[tickets[ticket]]:
            other = turn + below(next_word(state), count - turn)
        deck[turn], deck[other] = deck[other], deck[turn]
        panels[deck[turn], seat], last_home[deck[turn]] = tickets[ticket], homes[tickets[ticket]]
    return panels


@kernel
def _miss(count: int, lowest: int, highest: int) -> int:
    return max(0, lowest - count, count - highest)


@kernel
def _mend(table: _Table, faults: Ints, state: RandomWords) -> None:
    """Try swaps that fix a broken quota and add no more faults than they remove."""
    panels, counts, quotas = table.panels, table.counts, table.quotas
    lowest, highest = table.lowest, table.highest
    broken = [panel for panel in range(len(faults)) if faults[panel]]
    listed: Bools = faults > 0
    giving, taking = np.empty(len(lowest), np.int64), np.empty(len(lowest), np.int64)
    for _ in range(_STEPS):
        at = below(next_word(state), len(broken))
        first = broken[at]
        if not faults[first]:
            listed[first], broken[at] = False, broken[-1]
            broken.pop()
            if not broken:
                return
            continue
        quota = below(next_word(state), len(lowest))
        while not _miss(counts[first, quota], lowest[quota], highest[quota]):
            quota = (quota + 1) % len(lowest)
        too_many = counts[first, quota] > highest[quota]
        # Prefer a partner with room, and a broken one. Failing that, the fault only moves house.
        second, among_broken, tolerated = first, below(next_word(state), 4) > 0, 0
        # The last few faults may have only a handful of partners, so those get a longer search.
        for attempt in range(16 if among_broken or len(broken) > _FEW else 2000):
            word = next_word(state)
            second = broken[below(word, len(broken))] if attempt < 8 and among_broken else below(word, len(panels))
            if counts[second, quota] < highest[quota] if too_many else counts[second, quota] > lowest[quota]:
                # Even with such a partner every swap may break another quota, so now and then allow it.
                tolerated = 3 * (len(broken) <= _FEW and below(next_word(state), 8) == 0)
                break
        if second == first:
            continue
        giver, taker = (first, second) if too_many else (second, first)
        for each in range(len(lowest)):
            low, high, mine, theirs = lowest[each], highest[each], counts[giver, each], counts[taker, each]
            now = _miss(mine, low, high) + _miss(theirs, low, high)
            giving[each] = _miss(mine - 1, low, high) + _miss(theirs + 1, low, high) - now
            taking[each] = _miss(mine + 1, low, high) + _miss(theirs - 1, low, high) - now
        seat, other_seat = _best_swap(table, giver, taker, quota, giving, taking, tolerated, state)
        if seat < 0:
            continue
        leaver, comer = panels[giver, seat], panels[taker, other_seat]
        panels[giver, seat], panels[taker, other_seat] = comer, leaver
        for panel, gone, new in ((giver, leaver, comer), (taker, comer, leaver)):
            for column in range(quotas.shape[1]):
                counts[panel, quotas[gone, column]] -= 1
                counts[panel, quotas[new, column]] += 1
            faults[panel] = 0
            for each in range(len(lowest)):
                faults[panel] += _miss(counts[panel, each], lowest[each], highest[each])
        if faults[second] and not listed[second]:
            listed[second] = True
            broken.append(second)


@kernel
def _best_swap(
    table: _Table,
    giver: int,
    taker: int,
    quota: int,
    giving: Ints,
    taking: Ints,
    tolerated: int,
    state: RandomWords,
) -> tuple[int, int]:
    """Two seats that move one person under `quota` from giver to taker and add at most `tolerated` faults."""
    panels, quotas, homes = table.panels, table.quotas, table.homes
    seats, columns = panels.shape[1], quotas.shape[1]
    start, other_start = below(next_word(state), seats), below(next_word(state), seats)
    best, best_change, tried = (-1, -1), 1 + tolerated, 0
    for step in range(seats):
        seat = (start + step) % seats
        leaver, column = panels[giver, seat], 0
        while column < columns and quotas[leaver, column] != quota:
            column += 1
        if column == columns:
            continue
        for other_step in range(seats):
            other_seat = other_start + other_step - (seats if other_start + other_step >= seats else 0)
            comer, change = panels[taker, other_seat], 0
            if quotas[comer, column] == quota:
                continue
            for each in range(columns):
                lost, gained = quotas[leaver, each], quotas[comer, each]
                change += (giving[lost] + taking[gained]) * (lost != gained)
            if change < best_change:
                clash = False
                for at in range(seats):
                    clash |= at != seat and homes[panels[giver, at]] == homes[comer]
                    clash |= at != other_seat and homes[panels[taker, at]] == homes[leaver]
                if not clash:
                    best, best_change = (seat, other_seat), change
        tried += seats
        if best_change < 0 or tried >= _PAIRS_TRIED:
            break
    return best
