"""The cost of panels in a pool with too many distinct points for a table of distances."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwi.core.arrays import Floats, Ints
from fwi.core.kernels import kernel
from fwi.panels.space import MISMATCH, Codes, Space

_BLOCK = 512
_FUSED = 3


def total_distances(space: Space, members: Ints) -> Ints:
    """For each row of points, the weighted sum over all points of the distance to the nearest in the row."""
    if not len(space.numeric):
        # Bytes let one instruction compare four times as many.
        codes = space.categorical.astype(np.uint8) if space.categorical.max(initial=0) < 256 else space.categorical
        return _totals_by_category(codes, space.weights, members)
    missing = _FUSED - len(space.numeric)
    padded = np.pad(space.numeric, ((0, missing), (0, 0))) if missing > 0 else space.numeric
    return _totals_by_group(padded, space.categorical, space.profiles, space.group_starts, space.weights, members)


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
    """`fewest` is each point's least number of mismatches with the members so far."""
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
