"""People as points, and exact squared distances between them.

Coordinates are integers held in float64. Every distance is below 2⁵³, so the arithmetic is exact
on any machine, and it vectorises where 64-bit integer products do not.
"""

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from fwi.core.arrays import Floats, Ints, ints, kernel

UNIT = 100_000
# Two one-hot vectors that differ are this far apart.
MISMATCH = 2.0 * UNIT**2
_BLOCK = 512

Codes = NDArray[np.int32]


@frozen(eq=False)
class Space:
    """The distinct points of a pool, sorted so that those with the same categories form a group."""

    numeric: Floats  # features × points
    categorical: Codes  # features × points
    weights: Ints  # how many people stand at each point
    point_of: Ints  # each person's point
    group_starts: Ints  # where each group begins, then the number of points
    profiles: Codes  # features × groups

    @classmethod
    def of(cls, numeric: Ints, categorical: Ints) -> "Space":
        """From features × people arrays."""
        people = numeric.shape[1]
        # The row of zeros keeps this working with no features at all.
        keys = np.vstack([np.zeros((1, people), np.int64), categorical, numeric])
        order = np.lexsort(keys[::-1])
        changes = np.ones(keys.shape, bool)
        changes[:, 1:] = keys[:, order[1:]] != keys[:, order[:-1]]
        new_point = changes.any(axis=0)
        new_group = changes[: 1 + len(categorical)].any(axis=0)
        point_of = np.empty(people, np.int64)
        point_of[order] = np.cumsum(new_point) - 1
        return cls(
            numeric=np.ascontiguousarray(numeric[:, order[new_point]], np.float64),
            categorical=np.ascontiguousarray(categorical[:, order[new_point]], np.int32),
            weights=np.bincount(point_of),
            point_of=point_of,
            group_starts=np.append(np.flatnonzero(new_group[new_point]), new_point.sum()),
            profiles=np.ascontiguousarray(categorical[:, order[new_group]], np.int32),
        )

    def distances_from(self, person: int) -> Floats:
        """From one person to every point."""
        distances = np.empty(len(self.weights))
        fill_distances(self.numeric, self.categorical, int(self.point_of[person]), distances)
        return distances

    def total_distances(self, panels: Ints) -> Ints:
        """For each panel, the sum over people of the distance to its nearest member."""
        members = ints(self.point_of[panels])
        if not len(self.numeric):
            return _totals_by_category(self.categorical, self.weights, members)
        return _totals_by_group(
            self.numeric, self.categorical, self.profiles, self.group_starts, self.weights, members
        )

    def scoring_steps(self, seats: int) -> int:
        groups = self.profiles.shape[1]
        by_category = seats * groups * (1 + len(self.profiles)) // 8
        if not len(self.numeric):
            return by_category + groups
        share = np.diff(self.group_starts) / len(self.weights)
        alike = int(seats * len(self.weights) * (share**2).sum())
        return by_category + seats * groups + (alike + 10 * len(self.weights)) * len(self.numeric) // 3


@kernel
def fill_distances(numeric: Floats, categorical: Codes, point: int, distances: Floats) -> None:
    distances[:] = 0.0
    for feature in range(len(numeric)):
        row = numeric[feature]
        own = row[point]
        for other in range(len(distances)):
            distances[other] += (row[other] - own) ** 2
    for feature in range(len(categorical)):
        codes = categorical[feature]
        code = codes[point]
        for other in range(len(distances)):
            distances[other] += MISMATCH if codes[other] != code else 0.0


@kernel
def _count_mismatches(categorical: Codes, point: int, profiles: Codes, start: int, counts: Codes) -> None:
    """In how many categories `point` differs from each profile from `start` on."""
    counts[:] = 0
    for feature in range(len(categorical)):
        code = categorical[feature, point]
        codes = profiles[feature, start : start + len(counts)]
        for other in range(len(counts)):
            counts[other] += codes[other] != code


@kernel
def _totals_by_category(categorical: Codes, weights: Ints, panels: Ints) -> Ints:
    totals = np.zeros(len(panels), np.int64)
    counts = np.empty(len(weights), np.int32)
    fewest = np.empty(len(weights), np.int32)
    for row in range(len(panels)):
        fewest[:] = len(categorical)
        for member in panels[row]:
            _count_mismatches(categorical, member, categorical, 0, counts)
            for point in range(len(weights)):
                fewest[point] = min(fewest[point], counts[point])
        for point in range(len(weights)):
            totals[row] += fewest[point] * weights[point] * int(MISMATCH)
    return totals


@kernel
def _approach(
    numeric: Floats, member: int, start: int, base: float, nearest: Floats, partial: Floats
) -> None:
    """Lower `nearest`, the distances of the points from `start` on, to what `member` offers."""
    size, last = len(nearest), len(numeric) - 1
    partial[:size] = base
    for feature in range(last):
        row, own = numeric[feature, start : start + size], numeric[feature, member]
        for at in range(size):
            partial[at] += (row[at] - own) ** 2
    row, own = numeric[last, start : start + size], numeric[last, member]
    for at in range(size):
        distance = partial[at] + (row[at] - own) ** 2
        nearest[at] = distance if distance < nearest[at] else nearest[at]


@kernel
def _totals_by_group(
    numeric: Floats, categorical: Codes, profiles: Codes, group_starts: Ints, weights: Ints, panels: Ints
) -> Ints:
    """Try members in order of how many categories they miss, until no further one can be nearer."""
    seats = panels.shape[1]
    totals = np.zeros(len(panels), np.int64)
    member_codes = np.empty((len(categorical), seats), np.int32)
    mismatches = np.empty(seats, np.int32)
    nearest_buffer, partial = np.empty(_BLOCK), np.empty(_BLOCK)
    for row in range(len(panels)):
        members = panels[row]
        for feature in range(len(categorical)):
            for seat in range(seats):
                member_codes[feature, seat] = categorical[feature, members[seat]]
        for group in range(len(group_starts) - 1):
            _count_mismatches(profiles, group, member_codes, 0, mismatches)
            fewest = len(categorical)
            for seat in range(seats):
                fewest = min(fewest, mismatches[seat])
            for start in range(group_starts[group], group_starts[group + 1], _BLOCK):
                nearest = nearest_buffer[: min(_BLOCK, group_starts[group + 1] - start)]
                nearest[:] = np.inf
                for level in range(fewest, len(categorical) + 1):
                    for seat in range(seats):
                        if mismatches[seat] == level:
                            _approach(numeric, members[seat], start, level * MISMATCH, nearest, partial)
                    if nearest.max() <= (level + 1) * MISMATCH:
                        break
                for at in range(len(nearest)):
                    totals[row] += int(nearest[at]) * weights[start + at]
    return totals
