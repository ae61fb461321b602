"""Swaps for a small pool, priced from a table of all distances. Nothing here needs the compiler."""

import numpy as np

from fwi.core.arrays import Bools, Ints, ints
from fwi.panels.instance import PanelInstance


def descend(pool: PanelInstance, panel: Ints) -> Ints:
    """Make the best swap that keeps every rule, until none lowers the cost."""
    space, panel = pool.space, panel.copy()
    table, newcomers = space.table[0], np.flatnonzero(pool.candidates)
    farthest = np.full((1, len(table)), table.max())
    while newcomers.size:
        to_members = np.vstack([table[space.point_of[panel]], farthest])
        nearest, (first, second) = to_members.argmin(axis=0), np.partition(to_members, 1, axis=0)[:2]
        # A point whose nearest member stays ends at `staying`; one whose nearest leaves is `extra` further away.
        staying = np.minimum(table, first)
        order, served = np.argsort(nearest, kind="stable"), np.bincount(nearest, minlength=len(panel))
        extra = (np.minimum(table, second) - staying)[:, order] * space.weights[order]
        costs = np.zeros((len(table), len(panel)), np.int64)
        costs[:, served > 0] = np.add.reduceat(extra, (np.cumsum(served) - served)[served > 0], axis=1)
        costs += (staying @ space.weights - first @ space.weights)[:, None]
        changes = costs[space.point_of[newcomers]] * _allowed(pool, panel, newcomers)
        if changes.min() >= 0:
            break
        newcomer, seat = divmod(int(changes.argmin()), len(panel))
        panel[seat] = newcomers[newcomer]
    return np.sort(panel)


def _allowed(pool: PanelInstance, panel: Ints, newcomers: Ints) -> Bools:
    """Newcomers × seats: whether the one may take the other."""
    counts = pool.quota_counts(panel[None, :])[0]
    # The last entry serves those who fall under no quota.
    can_lose = np.append(counts > ints([quota.min for quota in pool.quotas]), True)
    can_gain = np.append(counts < ints([quota.max for quota in pool.quotas]), True)
    homes = pool.household_of[newcomers, None]
    clashes = (newcomers[:, None] == panel) | ((homes == pool.household_of[panel]) & (homes > 0))
    allowed: Bools = pool.candidates[panel] & (clashes | ~clashes.any(axis=1, keepdims=True))
    for index in pool.quota_index.T:
        lost, gained = index[panel], index[newcomers, None]
        allowed &= (lost == gained) | (can_lose[lost] & can_gain[gained])
    return allowed
