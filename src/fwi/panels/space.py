"""People as points, and exact squared distances between them.

Coordinates are integers held in float64. Every distance is below 2⁵³, so the arithmetic is exact
on any machine, and it vectorises where 64-bit integer products do not.
"""

from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from fwi.core.arrays import Floats, Ints, ints, kernel

UNIT = 100_000
# Two one-hot vectors that differ are this far apart.
MISMATCH = 2.0 * UNIT**2
_BLOCK = 512
_FUSED = 3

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
        new_point = np.logical_or.reduce(changes)
        new_group = np.logical_or.reduce(changes[: 1 + len(categorical)])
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
            # Bytes let one instruction compare four times as many.
            codes = self.categorical.astype(np.uint8) if self.categorical.max(initial=0) < 256 else self.categorical
            return _totals_by_category(codes, self.weights, members)
        missing = _FUSED - len(self.numeric)
        padded = np.pad(self.numeric, ((0, missing), (0, 0))) if missing > 0 else self.numeric
        return _totals_by_group(padded, self.categorical, self.profiles, self.group_starts, self.weights, members)

    def scoring_steps(self, seats: int) -> int:
        groups = len(self.group_starts) - 1
        by_category = seats * groups * (1 + len(self.profiles)) // 16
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
def _count_mismatches(categorical: NDArray[Any], point: int, profiles: NDArray[Any], counts: NDArray[Any]) -> None:
    """In how many categories `point` differs from each profile."""
    counts[:] = 0
    for feature in range(len(categorical)):
        code = categorical[feature, point]
        codes = profiles[feature]
        for other in range(len(counts)):
            counts[other] += codes[other] != code


@kernel
def _totals_by_category(categorical: NDArray[np.uint8] | Codes, weights: Ints, panels: Ints) -> Ints:
    totals = np.zeros(len(panels), np.int64)
    counts, fewest = np.empty(len(weights), np.uint8), np.empty(len(weights), np.uint8)
    for row in range(len(panels)):
        fewest[:] = len(categorical)
        for member in panels[row]:
            _count_mismatches(categorical, member, categorical, counts)
            for point in range(len(weights)):
                fewest[point] = min(fewest[point], counts[point])
        for point in range(len(weights)):
            totals[row] += np.int64(fewest[point]) * weights[point] * int(MISMATCH)
    return totals


@kernel
def _approach(points: Floats, size: int, numeric: Floats, members: Ints, base: float, nearest: Floats) -> None:
    """Lower `nearest`, for the first `size` points, to what `members` offer. Three features go at once."""
    last = len(numeric) - _FUSED
    # The spare last row of `points` holds the sum over the earlier features.
    partial, x, y, z = points[-1], points[last], points[last + 1], points[last + 2]
    partial[:size] = base
    # With no earlier features, members can go in pairs, which halves the loads and stores.
    paired = 0 if last else len(members) - len(members) % 2
    for first in range(0, paired, 2):
        a, b, c = numeric[0, members[first]], numeric[1, members[first]], numeric[2, members[first]]
        d, e, f = numeric[0, members[first + 1]], numeric[1, members[first + 1]], numeric[2, members[first + 1]]
        for at in range(size):
            one = (x[at] - a) ** 2 + (y[at] - b) ** 2 + (z[at] - c) ** 2
            other = (x[at] - d) ** 2 + (y[at] - e) ** 2 + (z[at] - f) ** 2
            distance = base + (one if one < other else other)
            nearest[at] = distance if distance < nearest[at] else nearest[at]
    for member in members[paired:]:
        for feature in range(last):
            own = numeric[feature, member]
            for at in range(size):
                partial[at] = (partial[at] if feature else base) + (points[feature, at] - own) ** 2
        a, b, c = numeric[last, member], numeric[last + 1, member], numeric[last + 2, member]
        for at in range(size):
            distance = partial[at] + (x[at] - a) ** 2 + (y[at] - b) ** 2 + (z[at] - c) ** 2
            nearest[at] = distance if distance < nearest[at] else nearest[at]


@kernel
def _totals_by_group(
    numeric: Floats, categorical: Codes, profiles: Codes, group_starts: Ints, weights: Ints, panels: Ints
) -> Ints:
    """Try members in order of how many categories they miss, until no further one can be nearer."""
    seats = panels.shape[1]
    totals = np.zeros(len(panels), np.int64)
    member_codes = np.empty((len(categorical), seats), np.int32)
    mismatches, tier = np.empty(seats, np.int32), np.empty(seats + 1, np.int64)
    points, nearest, counts = (
        np.empty((len(numeric) + 1, _BLOCK)),
        np.empty(_BLOCK),
        np.empty(_BLOCK, np.int64),
    )
    for row in range(len(panels)):
        members, total = panels[row], 0
        for feature in range(len(categorical)):
            for seat in range(seats):
                member_codes[feature, seat] = categorical[feature, members[seat]]
        for group in range(len(group_starts) - 1):
            _count_mismatches(profiles, group, member_codes, mismatches)
            fewest = np.int32(len(categorical))
            for seat in range(seats):
                fewest = min(fewest, mismatches[seat])
            for start in range(group_starts[group], group_starts[group + 1], _BLOCK):
                size, level = min(_BLOCK, group_starts[group + 1] - start), int(fewest)
                for feature in range(len(numeric)):
                    for at in range(size):
                        points[feature, at] = numeric[feature, start + at]
                for at in range(size):
                    nearest[at], counts[at] = np.inf, weights[start + at]
                while size:
                    found = 0
                    for seat in range(seats):
                        if mismatches[seat] == level:
                            tier[found] = members[seat]
                            found += 1
                    _approach(points, size, numeric, tier[:found], level * MISMATCH, nearest)
                    level += 1
                    # Settle the points that the next tier cannot help, and pack the others together.
                    reach, still_open = level * MISMATCH if level <= len(categorical) else np.inf, 0
                    for at in range(size):
                        if nearest[at] <= reach:
                            total += int(nearest[at]) * counts[at]
                        else:
                            nearest[still_open], counts[still_open] = nearest[at], counts[at]
                            for feature in range(len(numeric)):
                                points[feature, still_open] = points[feature, at]
                            still_open += 1
                    size = still_open
        totals[row] = total
    return totals
