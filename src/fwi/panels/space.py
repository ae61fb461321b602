"""People as points, and exact squared distances between them.

Coordinates are integers held in float64. Every distance is below 2⁵³, so the arithmetic is exact
on any machine, and it vectorises where 64-bit integer products do not.
"""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from fwi.core.arrays import Floats, Ints, ints

UNIT = 100_000
# Two one-hot vectors that differ are this far apart.
MISMATCH = 2.0 * UNIT**2
# Up to these numbers of points, a table of all distances is quicker than compiled loops, and needs no compiler.
TABLED_BY_CATEGORY, TABLED = 3_000, 500

Codes = NDArray[np.int32]


@frozen(eq=False)
class Space:
    """The distinct points of a pool, sorted so that those with the same categories form a group."""

    numeric: Floats  # features × points
    categorical: Codes  # features × points
    weights: Ints  # the weight of the people at each point
    point_of: Ints  # each person's point
    group_starts: Ints  # where each group begins, then the number of points
    profiles: Codes  # features × groups

    @classmethod
    def of(cls, numeric: Ints, categorical: Ints, weights: Ints) -> "Space":
        """From features × people arrays, and each person's weight."""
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
            weights=ints(np.bincount(point_of, weights)),
            point_of=point_of,
            group_starts=np.append(np.flatnonzero(new_group[new_point]), new_point.sum()),
            profiles=np.ascontiguousarray(categorical[:, order[new_group]], np.int32),
        )

    def distances_from(self, person: int) -> Floats:
        """From one person to every point."""
        point = self.point_of[person]
        distances: Floats = ((self.numeric - self.numeric[:, point, None]) ** 2).sum(axis=0)
        distances += MISMATCH * (self.categorical != self.categorical[:, point, None]).sum(axis=0)
        return distances

    def total_distances(self, panels: Ints) -> Ints:
        """For each panel, the weighted sum over people of the distance to its nearest member."""
        members = ints(self.point_of[panels])
        if len(self.weights) > (TABLED if len(self.numeric) else TABLED_BY_CATEGORY):
            from fwi.panels.nearest import total_distances

            return total_distances(self, members)
        table, unit = self.table
        pieces = np.array_split(members, min(len(members), 1 + members.size * table[0].nbytes // 2**19))
        return ints(unit * np.concatenate([table[piece].min(axis=1) @ self.weights for piece in pieces]))

    @cached_property
    def table(self) -> tuple[NDArray[Any], int]:
        """The distance between every two points, and its unit. With categories alone it fits bytes."""
        mismatches = np.zeros((len(self.weights),) * 2, np.uint8)
        for codes in self.categorical:
            mismatches += codes[:, None] != codes
        if not len(self.numeric):
            return mismatches, int(MISMATCH)
        return ints(MISMATCH * mismatches + sum((row[:, None] - row) ** 2 for row in self.numeric)), 1

    def scoring_steps(self, seats: int) -> int:
        """Roughly the nanoseconds that one panel takes."""
        groups = len(self.group_starts) - 1
        by_category = seats * groups * (1 + len(self.profiles)) // 16
        if not len(self.numeric):
            return by_category + groups
        share = np.diff(self.group_starts) / len(self.weights)
        alike = int(seats * len(self.weights) * (share**2).sum())
        return by_category + seats * groups + (alike + 10 * len(self.weights)) * len(self.numeric) // 3
