"""Unequal weights for a list of panels, and people for its seats.

Panels are given here as the kind of person in each seat.
"""

from typing import Any

import numpy as np
from scipy import sparse

from fwi.core.arrays import Floats, Ints, RandomWords, ints
from fwi.core.kernels import kernel
from fwi.core.search_words import next_word
from fwi.panels.solvers.pool_by_kind import PoolByKind

# The weight of one whole panel; smaller weights take up the remainders.
_PIECE = 10_000
_RIDGE = 1e-5
_NEWTON_STEPS = 40
_INNER_STEPS = 300


def fit_weights(panels: Ints, wanted: Floats) -> Floats:
    """Weights of 0 or more, as near 1 as can be, under which each kind gets its `wanted` seats if it can.

    They are max(0, 1 + seats · prices), with prices from Newton's method on the dual. A linear program
    takes ten times as long, and leaves a few hundred panels of the thousands.
    """
    rows = np.repeat(np.arange(len(panels)), panels.shape[1])
    seats = sparse.csr_array((np.ones(panels.size), (rows, panels.ravel())), shape=(len(panels), len(wanted)))
    by_kind, prices = sparse.csr_array(seats.T), np.zeros(len(wanted))

    def weights_and_dual(prices: Floats) -> tuple[Floats, float]:
        weights = np.maximum(0, 1 + seats @ prices)
        return weights, (_dot(weights, weights) + _RIDGE * _dot(prices, prices)) / 2 - _dot(wanted, prices)

    weights, dual = weights_and_dual(prices)
    for _ in range(_NEWTON_STEPS):
        shortfall = wanted - by_kind @ weights - _RIDGE * prices
        if np.abs(shortfall).max() < 1e-3:
            break
        step = _newton_step(seats, by_kind, np.sign(weights), shortfall)
        while (trial := weights_and_dual(prices + step))[1] > dual and np.abs(step).max() > 1e-12:
            step /= 2
        prices, (weights, dual) = prices + step, trial
    return weights


def _newton_step(seats: Any, by_kind: Any, in_use: Floats, shortfall: Floats) -> Floats:
    """Conjugate gradients, written out because SciPy's go through BLAS, whose sums differ between machines."""
    diagonal = by_kind.power(2) @ in_use + _RIDGE
    step, residual = np.zeros(len(shortfall)), shortfall
    direction = residual / diagonal
    size = first_size = _dot(residual, direction)
    for _ in range(_INNER_STEPS):
        image = by_kind @ (in_use * (seats @ direction)) + _RIDGE * direction
        length = size / _dot(direction, image)
        step, residual = step + length * direction, residual - length * image
        size, last_size = _dot(residual, residual / diagonal), size
        if size < 1e-5 * first_size:
            break
        direction = residual / diagonal + size / last_size * direction
    return step


def _dot(left: Floats, right: Floats) -> float:
    return float((left * right).sum())


def share_among_households(kinds: PoolByKind, merged: PoolByKind, panels: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """Panels of `merged` kinds as panels of `kinds`, with households of one make-up served equally.

    A panel's seats for a make-up of m households go to consecutive ones. Its weight is cut into m equal stretches,
    and each stretch moves them on by one.
    """
    first_kind, choices = kinds.kind_of[merged.firsts], np.append(1, merged.home_seats)[merged.households]
    shared, parts = [], []
    for panel, weight in zip(panels, weights.tolist(), strict=True):
        homes, counts = merged.households[panel], choices[panel]
        places = np.tril(homes[:, None] == homes, -1).sum(axis=1)
        cuts = np.unique(np.concatenate([np.arange(count + 1) / count for count in set(counts.tolist())]))
        turns = ints(np.floor((cuts[1:] + cuts[:-1])[:, None] / 2 * counts))
        shared.append(first_kind[panel] + (places + turns) % counts)
        parts.append(weight * np.diff(cuts))
    return np.vstack(shared), np.concatenate(parts)


def seat_people(kinds: PoolByKind, panels: Ints, weights: Floats) -> tuple[Ints, Ints]:
    """Panels of people, and their integer weights.

    No entry weighs more than one whole panel, so people of one kind end within that of each other.
    """
    whole, remainders = np.divmod(ints(np.round(np.maximum(weights, 0) * _PIECE)), _PIECE)
    partial = np.argsort(-remainders, kind="stable")[: np.count_nonzero(remainders)]
    entries = np.concatenate([np.repeat(np.arange(len(whole)), whole), partial])
    pieces = np.concatenate([np.full(whole.sum(), _PIECE), remainders[partial]])
    state = kinds.stream.at("turns").words(1).copy()
    return kinds.people[_take_turns(panels[entries], pieces, kinds.starts, state)], pieces


@kernel
def _take_turns(panels: Ints, weights: Ints, starts: Ints, state: RandomWords) -> Ints:
    """Give each seat to the person of its kind who has had least, ties at random.

    So `served` differs within a kind by no more than the heaviest weight. `last_entry` stops a second seat.
    """
    served, last_entry = np.zeros(starts[-1], np.int64), np.full(starts[-1], -1)
    for entry in range(len(panels)):
        for seat in range(panels.shape[1]):
            kind, lowest = panels[entry, seat], 2**62
            for person in range(starts[kind], starts[kind + 1]):
                key = served[person] << 20 | np.int64(next_word(state) >> np.uint64(44))
                if key < lowest and last_entry[person] != entry:
                    lowest, panels[entry, seat] = key, person
            served[panels[entry, seat]] += weights[entry]
            last_entry[panels[entry, seat]] = entry
    return panels
