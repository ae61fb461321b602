"""Swaps that lower one panel's cost and keep every rule, in a pool of any size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.kernels import kernel
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.distances import fill_distances
from fwi.panels.space import MISMATCH, Codes

_BATCH = 1024


class _Rules(NamedTuple):
    quota_index: Ints
    lowest: Ints
    highest: Ints
    households: Ints
    movable: Bools


class _Nearest(NamedTuple):
    """For every point, its two nearest seats and how far they are."""

    seat: Ints
    distance: Floats
    next_seat: Ints
    next_distance: Floats


def improve(instance: PanelInstance, panel: Ints, order: Ints, budget: int) -> Iterator[int]:
    """Offer a seat to each of `order` in turn, round and round, until a whole round changes nothing.

    `panel` changes in place. Yields how many were tried, batch by batch, until that reaches `budget`.
    """
    space = instance.space
    rules = _Rules(
        instance.quota_index,
        ints([quota.min for quota in instance.quotas]),
        ints([quota.max for quota in instance.quotas]),
        instance.household_of,
        instance.candidates,
    )
    points = len(space.weights)
    nearest = _Nearest(np.zeros(points, np.int64), np.zeros(points), np.zeros(points, np.int64), np.zeros(points))
    _locate(space.numeric, space.categorical, space.point_of[panel], np.arange(points), nearest)
    tried = unchanged = 0
    while tried < budget and unchanged < len(order):
        batch = order.take(np.arange(tried, tried + min(_BATCH, len(order))), mode="wrap")
        counts = ints(instance.quota_counts(panel[None, :])[0])
        swaps = _offer_seats(
            space.numeric,
            space.categorical,
            space.weights,
            space.point_of,
            rules,
            counts,
            nearest,
            panel,
            batch,
        )
        tried, unchanged = tried + len(batch), 0 if swaps else unchanged + len(batch)
        yield len(batch)


@kernel
def _copy_point(
    numeric: Floats, categorical: Codes, point: int, to_numeric: Floats, to_categorical: Codes, slot: int
) -> None:
    """Put a point's coordinates in a slot of another space."""
    for feature in range(len(numeric)):
        to_numeric[feature, slot] = numeric[feature, point]
    for feature in range(len(categorical)):
        to_categorical[feature, slot] = categorical[feature, point]


@kernel
def _locate(numeric: Floats, categorical: Codes, members: Ints, points: Ints, nearest: _Nearest) -> None:
    """Find the two nearest seats of each of `points` afresh."""
    # The members, then a slot for the point, make a small space of their own.
    near_numeric = np.empty((len(numeric), len(members) + 1))
    near_categorical = np.empty((len(categorical), len(members) + 1), np.int32)
    for seat in range(len(members)):
        _copy_point(numeric, categorical, members[seat], near_numeric, near_categorical, seat)
    distances = np.empty(len(members))
    farthest = MISMATCH * (len(numeric) + len(categorical) + 1)
    for point in points:
        _copy_point(numeric, categorical, point, near_numeric, near_categorical, len(members))
        fill_distances(near_numeric, near_categorical, len(members), distances)
        first, second, first_distance, second_distance = 0, 0, farthest, farthest
        for seat in range(len(members)):
            if distances[seat] < first_distance:
                second, second_distance = first, first_distance
                first, first_distance = seat, distances[seat]
            elif distances[seat] < second_distance:
                second, second_distance = seat, distances[seat]
        nearest.seat[point], nearest.distance[point] = first, first_distance
        nearest.next_seat[point], nearest.next_distance[point] = second, second_distance


@kernel
def _may_replace(rules: _Rules, counts: Ints, member: int, newcomer: int) -> bool:
    """Whether the quotas, which `counts` keep, still hold afterwards."""
    for column in range(rules.quota_index.shape[1]):
        lost, gained = rules.quota_index[member, column], rules.quota_index[newcomer, column]
        if lost != gained:
            if lost >= 0 and counts[lost] <= rules.lowest[lost]:
                return False
            if gained >= 0 and counts[gained] >= rules.highest[gained]:
                return False
    return bool(rules.movable[member])


@kernel
def _best_seat(rules: _Rules, counts: Ints, panel: Ints, newcomer: int, changes: Ints, gain: int) -> int:
    """The seat whose handing over lowers the cost most within the rules, or −1."""
    best, lowest, home = -1, gain, rules.households[newcomer]
    for seat in range(len(panel)):
        allowed = changes[seat] < gain and _may_replace(rules, counts, panel[seat], newcomer)
        if panel[seat] == newcomer or (home and rules.households[panel[seat]] == home):
            return seat if allowed and panel[seat] != newcomer else -1
        if allowed and changes[seat] < lowest:
            best, lowest = seat, changes[seat]
    return best


@kernel
def _removal_losses(weights: Ints, nearest: _Nearest, seats: int) -> Ints:
    """What emptying each seat would add to the cost."""
    losses = np.zeros(seats, np.int64)
    for point in range(len(weights)):
        losses[nearest.seat[point]] += int(nearest.next_distance[point] - nearest.distance[point]) * weights[point]
    return losses


@kernel
def _offer_seats(
    numeric: Floats,
    categorical: Codes,
    weights: Ints,
    point_of: Ints,
    rules: _Rules,
    counts: Ints,
    nearest: _Nearest,
    panel: Ints,
    newcomers: Ints,
) -> int:
    """One pass over the points prices a newcomer in every seat at once, as in FasterPAM.

    `counts` and `nearest` always describe `panel` as it stands.
    """
    distances, swaps = np.empty(len(weights)), 0
    losses = _removal_losses(weights, nearest, len(panel))
    first, second = nearest.distance, nearest.next_distance
    for newcomer in newcomers:
        fill_distances(numeric, categorical, point_of[newcomer], distances)
        changes, gain = losses.copy(), 0
        for point in range(len(weights)):
            if distances[point] < second[point]:
                gain += int(max(0.0, first[point] - distances[point])) * weights[point]
                saved = second[point] - max(first[point], distances[point])
                changes[nearest.seat[point]] -= int(saved) * weights[point]
        seat = _best_seat(rules, counts, panel, newcomer, changes, gain)
        if seat < 0:
            continue
        for person, step in ((panel[seat], -1), (newcomer, 1)):
            for quota in rules.quota_index[person]:
                if quota >= 0:
                    counts[quota] += step
        panel[seat] = newcomer
        moved = np.flatnonzero((nearest.seat == seat) | (nearest.next_seat == seat) | (distances < second))
        _locate(numeric, categorical, point_of[panel], moved, nearest)
        losses = _removal_losses(weights, nearest, len(panel))
        swaps += 1
    return swaps
