"""Weights that make the pool count as the population does, found by raking."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from fwi.core.arrays import Ints, ints
from fwi.panels.files.labels import TICK_LEVELS
from fwi.panels.instance import Column, PanelInstance
from fwi.panels.space import MISMATCH

# The mean weight, and so the precision of all of them.
_MEAN = 1000
# Nobody counts for more than this many average volunteers, or a few people would decide a panel's cost.
_CAP = 5
_FLOOR = 1 / 20
_ROUNDS = 200

Shares = Mapping[tuple[str, str], Fraction | None]


def population_weights(instance: PanelInstance, shares: Shares, notes: list[str]) -> Ints:
    """A whole weight for everyone; empty where all are equal.

    A quota aims at its entry in `shares`, or else at the middle of its range. An entry of None is a
    range that is open on one side, which aims at the pool's own share as nearly as it allows.
    """
    limited = {quota.column for quota in instance.quotas}
    columns = [column for column in instance.columns if column.name in limited]
    if not columns:
        notes.append("With no quotas, nothing describes the population, so everyone in the pool counts the same.")
        return ints()
    # Sorted kinds of people, and sums taken one term at a time: neither row order nor BLAS can change a bit.
    kinds, kind_of, people = np.unique(
        np.column_stack([column.values for column in columns]), axis=0, return_inverse=True, return_counts=True
    )
    aims = [np.array(_aims(instance, column, shares)) * len(instance.ids) for column in columns]
    weights = np.ones(len(kinds))
    for _ in range(_ROUNDS):
        for levels, aim in zip(kinds.T, aims, strict=True):
            weights *= (aim / np.bincount(levels, weights * people, len(aim)).clip(1e-9))[levels]
            weights = weights.clip(_FLOOR, _CAP)
    # The weighted sum of distances must fit 64 bits, with room for columns that a later round adds.
    mean = max(1, min(_MEAN, 2**62 // (int(MISMATCH) * (len(instance.columns) + 10) * len(instance.ids))))
    whole = np.rint(weights * mean).astype(np.int64).clip(1)
    if not np.ptp(whole):
        notes.append("The pool already has the population's shares, so everyone in it counts the same.")
        return ints()
    capped = int(people[whole == _CAP * mean].sum())
    notes.append(
        f"Groups that volunteered less than their share count for more in judging how representative a panel is: "
        f"people count {whole.min() / mean:.2g} to {whole.max() / mean:.2g} times"
        f"{f', and {capped:,} are at the cap' if capped else ''}. This changes nobody's chance in the fair lottery."
    )
    return ints(whole[kind_of.ravel()])


def _aims(instance: PanelInstance, column: Column, shares: Shares) -> list[float]:
    """Each level's share of the population. Levels that nobody has get none, and the rest add up to 1."""
    present = [
        Fraction(int(count), len(instance.ids)) for count in np.bincount(column.values, minlength=len(column.levels))
    ]
    level_of = {level: at for at, level in enumerate(column.levels)}
    stated: dict[int, Fraction] = {}
    for quota in instance.quotas:
        if quota.column == column.name:
            at = level_of[quota.value]
            low, high = (Fraction(min(seats, instance.size), instance.size) for seats in (quota.min, quota.max))
            at_least = column.levels == TICK_LEVELS and high == 1
            share = shares.get((quota.column, quota.value), None if at_least else (low + high) / 2)
            if share is not None:
                stated[at] = share
            elif not low <= present[at] <= high:
                stated[at] = min(max(present[at], low), high)
    free = sum(share for at, share in enumerate(present) if at not in stated)
    left = max(0, 1 - sum(stated.values()))
    return _as_shares(
        [float(share and stated.get(at, share * left / (free or 1))) for at, share in enumerate(present)], present
    )


def _as_shares(aims: Sequence[float], otherwise: Sequence[Fraction]) -> list[float]:
    total = math.fsum(aims)
    return [aim / total for aim in aims] if total else [float(share) for share in otherwise]
