"""Make a list of panels more representative, while each group of people keeps its weight or stays in a band."""

from typing import NamedTuple

import numpy as np

from fwi.core import limits
from fwi.core.arrays import Floats, Ints, RandomWords, ints
from fwi.core.parallel import in_order
from fwi.core.progress import stage
from fwi.core.weighted_list import all_scores
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.annealing import People, anneal
from fwi.panels.solvers.roll import STREAM, Roll
from fwi.panels.solvers.taking_turns import take_turns

# Effort is counted in steps of about a nanosecond, so that every machine finds the same list.
# A search with room to move chances has more to find, so it gets this much more of everything.
_STEPS, _ROUNDS, _WITH_ROOM = 5 * 10**9, 4, 2.5
_LONG_LIST = 1_400_000  # seats
USUAL_PANELS = 10_000
_BATCH = 128
_CHEAP_SCORING = 2 * 10**7
# The most that a first move may add to a panel's cost, as a part of one seat's share of it.
_HEAT = 0.3
_MENDING_PASSES, _ROUNDS_TO_MAKE_ROOM = 8, 3


class _Batch(NamedTuple):
    round: int
    rows: Ints
    room: Ints
    state: RandomWords


def representative_list(pool: PanelInstance, panels: Ints, weights: Ints) -> tuple[Ints, Ints]:
    """A list of lower mean cost, on which everyone has exactly the weight that they had."""
    roll = Roll.of(pool, panels)
    if not len(roll.people):
        return panels, weights
    seated, weights, unit = in_units(roll.numbered(panels), weights)
    # Only between panels of one weight does an exchange leave chances as they are.
    even = weights == unit
    polished = polish(roll, seated[even], weights[even], np.zeros((2, len(roll.starts) - 1), np.int64))
    due = roll.weight_of(polished, weights[even])
    shared = share_out(roll, polished[best_first(roll, polished)], weights[even], due.astype(float))
    seated[even] = shared if np.array_equal(roll.weight_of(shared, weights[even]), due) else polished
    return merged(roll, seated, weights)


def in_units(seated: Ints, weights: Ints) -> tuple[Ints, Ints, int]:
    """The same lottery with as much as can be in entries of one weight, the unit; and that unit."""
    total, most = int(weights.sum()), max(len(weights), min(10 * USUAL_PANELS, limits.LISTED_SEATS // seated.shape[1]))
    values, counts = np.unique(weights, return_counts=True)
    natural = [1, int(np.gcd.reduce(weights)), int(values[(values * counts * (counts > 1)).argmax()])]
    fitting = [unit for unit in natural if total // unit <= most and (unit == 1 or total // unit >= USUAL_PANELS // 2)]
    unit = fitting[0] if fitting else -(-total // min(most, USUAL_PANELS))
    whole, rest = np.divmod(weights, unit)
    rows = np.concatenate([np.repeat(np.arange(len(weights)), whole), np.flatnonzero(rest)])
    return seated[rows], np.concatenate([np.full(whole.sum(), unit), rest[rest > 0]]), unit


def polish(roll: Roll, seated: Ints, weights: Ints, room: Ints) -> Ints:
    """The panels after annealing. `room` is how far each group's weight may fall, and how far it may rise.

    Room under 0 is made good first. If that fails, the panels come back as they then are.
    """
    if len(roll.pool.space.weights) == 1 or len(roll.starts) == 2:
        return seated
    start = seated if room.min() >= 0 else None
    people, seated, room = roll.for_annealing, seated.copy(), room.copy()
    effort, warmth = (_WITH_ROOM, _HEAT) if room.any() else (1, _HEAT / 3)
    attempts = int(effort * _attempts(roll, people, len(seated)))
    # Each round looks at every seat afresh, so few attempts get few rounds.
    rounds = max(2, min(int(_ROUNDS * effort), attempts // (2 * seated.size)))
    heat, each = warmth * _typical_cost(people, seated) / roll.pool.size, 1 + attempts // (rounds * len(seated))

    def work(batch: _Batch) -> Ints:
        bench = _bench(roll, batch) if batch.room.any() else seated[:0]
        rows, own = np.vstack([seated[batch.rows], bench]), np.pad(weights[batch.rows], (0, len(bench)))
        heats = ints([int(heat * (rounds - done) / rounds) for done in (batch.round, batch.round + 1)])
        anneal(people, rows, own, batch.room, each * len(batch.rows), heats, batch.state)
        return rows[: len(batch.rows)]

    with stage("Making the panels more representative", rounds * len(seated)) as advance:
        for done in range(rounds):
            if room.min() < 0 and done == _ROUNDS_TO_MAKE_ROOM:
                break
            batches = _batches(len(seated), room, done)
            for batch, rows in zip(batches, in_order(work, batches), strict=True):
                seated[batch.rows] = rows
                advance(len(rows))
            room = np.sum([batch.room for batch in batches], axis=0)
    return start if start is not None and _is_better(roll, start, seated, weights) else seated


def _is_better(roll: Roll, start: Ints, annealed: Ints, weights: Ints) -> bool:
    """In a small pool there may be no cost to save, and then the same mean cost can have a lower mean value."""
    if len(start) * roll.pool.scoring_steps > _CHEAP_SCORING:
        return False
    before, after = (roll.pool.scale.values(all_scores(roll.pool, roll.whole(each))) for each in (start, annealed))
    return bool((before * weights).sum() > (1 + 1e-9) * (after * weights).sum())


def _attempts(roll: Roll, people: People, panels: int) -> int:
    """More for a varied pool than for one of a few groups, up to a limit that grows with a long list."""
    useful = roll.seats * max(3 * panels, 1200 * min(max(len(roll.starts), 64), 128))
    steps = 200 + 4 * roll.seats + people.table[0].nbytes // 3
    return min(useful, int(_STEPS * max(1, panels * roll.seats / _LONG_LIST)) // steps)


def _typical_cost(people: People, seated: Ints) -> float:
    sample = seated[:: 1 + len(seated) // 16]
    return float(np.mean([ints(people.table[people.point[panel]].min(axis=0)) @ people.importance for panel in sample]))


def _batches(count: int, room: Ints, done: int) -> list[_Batch]:
    """An even number of random batches that fit a core's cache. Each has its own part of the room, so none waits.

    While some room is under 0 they are one batch, since any of them may hold the seat that must go.
    """
    stream, parts = STREAM.at(f"round/{done}"), 1 if room.min() < 0 else min(count, 2 * -(-count // (2 * _BATCH)))
    rows = np.array_split(np.argsort(stream.at("rows").words(count)), parts)
    luck, states = ints(stream.at("room").words(room.size) % np.uint64(parts)).reshape(room.shape), stream.words(parts)
    return [
        _Batch(done, own, (room + (luck + part) % parts) // parts, states[part : part + 1].copy())
        for part, own in enumerate(rows)
    ]


def _bench(roll: Roll, batch: _Batch) -> Ints:
    """Rows of people who may be called in: a few from each group, at random."""
    groups = len(roll.starts) - 1
    count = roll.seats * -(-3 * groups // roll.seats)
    words = STREAM.at(f"bench/{batch.state[0]}").words(2 * count).reshape(2, count)
    group = np.argsort(words[0]) % groups
    return ints(roll.starts[group] + ints(words[1] >> np.uint64(1)) % np.diff(roll.starts)[group]).reshape(
        -1, roll.seats
    )


def best_first(roll: Roll, seated: Ints) -> Ints:
    """The panels' order by cost. Shared out in this order, a list favours nobody under the mixers that rank it."""
    return np.argsort(-all_scores(roll.pool, roll.whole(seated)), kind="stable")


def share_out(roll: Roll, seated: Ints, weights: Ints, due: Floats) -> Ints:
    """The panels with each group's seats shared so that everyone has about their `due`."""
    seated, served, state = seated.copy(), np.zeros(len(due), np.int64), STREAM.at("turns").words(1).copy()
    for _ in range(1 + _MENDING_PASSES):
        before = served.copy()
        take_turns(seated, weights, roll.group, roll.starts, roll.home, due, served, state)
        if np.array_equal(before, served):
            break
    return seated


def merged(roll: Roll, seated: Ints, weights: Ints) -> tuple[Ints, Ints]:
    """The list as whole panels, each once."""
    seated, found = np.sort(seated, axis=1), dict[bytes, int]()
    entries = ints([found.setdefault(panel.tobytes(), len(found)) for panel in seated])
    return roll.whole(seated[np.unique(entries, return_index=True)[1]]), ints(np.bincount(entries, weights))
