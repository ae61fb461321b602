"""Deal everyone's whole number of seats into panels, then mend the quotas by swaps between panels.

A swap moves two people between two panels, so nobody's chance changes. The work is done on arrays, thousands of
swaps at a time, since loading a compiled kernel takes longer than dealing an ordinary pool.
"""

import numpy as np
from numpy.typing import NDArray

from fwi.core.arrays import Bools, Ints, ints
from fwi.core.progress import stage
from fwi.panels.solvers.pool_by_kind import PoolByKind

# Small whole numbers held as floats: their products are fast, and exact on every machine.
_Tally = NDArray[np.float32]

_PAIRS_A_PASS = 20_000
_PATIENCE = 3
# So many seats of the giving and of the taking panel are tried against each other.
_LEAVERS, _COMERS = 8, 32
# With fewer broken panels than this, each tries several partners.
_FEW = 128
_CHUNK_CELLS = 400_000
# More than a swap can add in faults.
_FORCED = 999


def deal(kinds: PoolByKind, seats: Ints, count: int) -> Ints:
    """Those of `count` panels that end up valid, where `kinds.people[i]` was dealt `seats[i]` times."""
    table = _Table(kinds, seats, count)
    fewest, stalled = int(table.faults.sum()), 0
    with stage("Dealing seats into panels", fewest) as advance:
        # All but a few passes in a row must remove a twentieth of the faults, or 500, which bounds their number.
        while table.faults.any() and stalled < _PATIENCE:
            tried = 0
            while tried < _PAIRS_A_PASS and table.faults.any():
                tried += table.mend()
            gain = max(0, fewest - int(table.faults.sum()))
            advance(gain)
            stalled, fewest = 0 if gain > min(500, fewest // 20) else stalled + 1, fewest - gain
    valid: Ints = kinds.people[table.panels[table.faults == 0]]
    return valid


class _Table:
    """Panels of positions in `PoolByKind.people`, none of which ever holds two from one home.

    `counts` is each panel's seats under each quota, and `faults` by how many seats it misses them in all.
    """

    def __init__(self, kinds: PoolByKind, seats: Ints, count: int) -> None:
        self.random = kinds.generator("dealing")
        self.kind_of = kinds.kind_of[kinds.people]
        homes = kinds.households[self.kind_of]
        order = np.argsort(homes, kind="stable")
        # Everyone has a home here, if only their own.
        self.homes = np.where(homes > 0, order[np.searchsorted(homes[order], homes)], np.arange(len(homes)))
        self.sharing = homes.any()
        self.step = 1 + min(_CHUNK_CELLS // (_COMERS * (1 + len(kinds.instance.quotas))), 10**7 // len(homes))
        # Working space for `_present`, all False between its calls.
        self.marks = np.zeros(self.step * len(homes), bool)
        self.panels = self._dealt_in_rounds(np.repeat(order, seats[order]), count)
        self.lowest, self.highest = (each[kinds.quota_rows].astype(np.float32) for each in (kinds.lower, kinds.upper))
        under = np.zeros((len(kinds), len(self.lowest) + 1), np.float32)
        np.put_along_axis(under, kinds.quota_index, 1, axis=1)
        self.under = np.ascontiguousarray(under[:, :-1])
        self.counts = kinds.instance.quota_counts(kinds.people[self.panels]).astype(np.float32)
        self.faults = self._faults(self.counts)

    def _dealt_in_rounds(self, tickets: Ints, count: int) -> Ints:
        """Each round gives every panel one ticket, in a fresh order. A home's tickets must be adjacent."""
        rounds = tickets.reshape(-1, count)
        panels = np.empty_like(rounds)
        for seat, hand in enumerate(rounds):
            deck, home = self.random.permutation(count), self.homes[hand[0]]
            if seat:
                # The home that straddles two rounds goes to panels that it has not reached.
                free = np.flatnonzero(self.homes[panels[seat - 1, deck]] != home)[: (self.homes[hand] == home).sum()]
                deck = np.append(deck[free], self.random.permutation(np.delete(deck, free)))
            panels[seat, deck] = hand
        return ints(self.random.permuted(panels.T, axis=1))

    def _excess(self, counts: _Tally) -> _Tally:
        return counts - np.minimum(np.maximum(counts, self.lowest), self.highest)

    def _faults(self, counts: _Tally) -> _Tally:
        return np.abs(self._excess(counts)) @ np.ones(len(self.lowest), np.float32)

    def mend(self) -> int:
        """Try swaps for each broken quota in turn. Gives the work done, in pairs of panels."""
        tried, broken = 0, np.flatnonzero(self.faults)
        for quota in self.random.permutation(np.flatnonzero(self._excess(self.counts[broken]).any(axis=0))).tolist():
            givers, takers = self._pairs(quota)
            # The last faults may have no swap that spares the other quotas, so now and then allow one that does not.
            tolerated = 2 * (len(broken) <= _FEW and self.random.random() < 1 / 8)
            if len(givers):
                self._swap(givers, takers, quota, tolerated)
            tried += len(givers) + 100
        return tried

    def _pairs(self, quota: int) -> tuple[Ints, Ints]:
        """Panels that should pass someone under `quota` to a partner, and those partners. No panel is on both sides."""
        have, low, high = self.counts[:, quota].copy(), self.lowest[quota], self.highest[quota]
        over, under = have > high, have < low
        too_many = self.random.random() * np.count_nonzero(over | under) < np.count_nonzero(over)
        faulty, opposite, room = (over, under, have < high) if too_many else (under, over, have > low)
        mine = self.random.permutation(np.flatnonzero(faulty))
        if not room.any():
            # With a partner that has no room the fault only moves house, but it may be easier to mend there.
            room = ~faulty
        mine, broken = np.tile(mine, max(1, min(64, _FEW // max(1, len(mine))))), self.faults > 0
        direction = self.random.integers(-99, 100, len(self.lowest)).astype(np.float32)
        theirs, done = np.empty_like(mine), 0
        for preferred in (opposite, room & broken & ~opposite, room & ~broken):
            if done < len(mine) and len(among := np.flatnonzero(preferred)):
                chosen = self.random.choice(among, min(len(mine) - done, len(among)), replace=False)
                part, done = slice(done, done + len(chosen)), done + len(chosen)
                # Opposite ends of a random direction tend to have what the other lacks.
                mine[part], theirs[part] = self._along(mine[part], direction), self._along(chosen, -direction)
        return (mine[:done], theirs[:done]) if too_many else (theirs[:done], mine[:done])

    def _along(self, panels: Ints, direction: _Tally) -> Ints:
        return panels[np.argsort(self.counts.take(panels, axis=0) @ direction, kind="stable")]

    def _swap(self, givers: Ints, takers: Ints, quota: int, tolerated: int) -> None:
        """Make each pair's best swap if it adds at most `tolerated` faults. A panel in several pairs makes one."""
        step = self.step
        parts = [
            self._best_swaps(givers[at : at + step], takers[at : at + step], quota)
            for at in range(0, len(givers), step)
        ]
        seats, other_seats, changes = map(np.concatenate, zip(*parts, strict=True))
        leavers, comers = self.panels[givers, seats], self.panels[takers, other_seats]
        made = np.flatnonzero(changes <= tolerated)
        made = made[np.argsort(changes[made], kind="stable")]
        for panels in (givers, takers):
            made = made[np.sort(np.unique(panels[made], return_index=True)[1])]
        self.panels[givers[made], seats[made]], self.panels[takers[made], other_seats[made]] = (
            comers[made],
            leavers[made],
        )
        moved = self.under.take(self.kind_of[comers[made]], axis=0) - self.under.take(
            self.kind_of[leavers[made]], axis=0
        )
        for panels, gained in ((givers[made], moved), (takers[made], -moved)):
            self.counts[panels] = counts = self.counts.take(panels, axis=0) + gained
            self.faults[panels] = self._faults(counts)

    def _present(self, homes: Ints, panels: Ints) -> Bools:
        """For each row, whether each of `homes` already has someone on that row's panel."""
        offsets = np.arange(len(panels))[:, None] * len(self.homes)
        seated = self.homes.take(panels) + offsets
        self.marks[seated] = True
        present: Bools = self.marks.take(homes + offsets)
        self.marks[seated] = False
        return present

    def _best_swaps(self, givers: Ints, takers: Ints, quota: int) -> tuple[Ints, Ints, _Tally]:
        """For each pair, two seats whose swap passes one person under `quota`, and what it does to the faults."""
        pairs, order = np.arange(len(givers)), self.random.permutation(self.panels.shape[1])
        first, second = (self.panels.take(each, axis=0)[:, order] for each in (givers, takers))
        places = np.argsort((self.under[:, quota] == 0).take(self.kind_of.take(first)), axis=1, kind="stable")
        going, coming = first[pairs[:, None], places[:, :_LEAVERS]], second[:, :_COMERS]
        leavers, comers = (self.under.take(self.kind_of.take(each), axis=0) for each in (going, coming))
        mine, theirs = self.counts.take(givers, axis=0), self.counts.take(takers, axis=0)
        giving, taking = self._passing(mine, theirs), self._passing(theirs, mine)
        giving[:, quota] -= _FORCED
        # The change is giving · leaver + taking · comer, less both for the quotas that the two share.
        given = leavers @ giving[:, :, None]
        leavers *= -(giving + taking)[:, None, :]
        leavers += taking[:, None, :]
        changes = leavers @ comers.transpose(0, 2, 1) + given
        going, coming = self.homes.take(going), self.homes.take(coming)
        clash = self._present(going, second)[:, :, None] | self._present(coming, first)[:, None, :]
        if self.sharing:
            clash &= going[:, :, None] != coming[:, None, :]
        changes = (changes + clash * np.float32(_FORCED)).reshape(len(pairs), -1)
        best = changes.argmin(axis=1)
        leaver, comer = np.divmod(best, comers.shape[1])
        return order[places[pairs, leaver]], order[comer], changes[pairs, best] + _FORCED

    def _passing(self, source: _Tally, target: _Tally) -> _Tally:
        """What passing one person under each quota from one panel to the other does to their faults."""
        worse = (source <= self.lowest).view(np.int8) + (target >= self.highest).view(np.int8)
        better = (source > self.highest).view(np.int8) + (target < self.lowest).view(np.int8)
        return (worse - better).astype(np.float32)
