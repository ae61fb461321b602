"""The people on a list of panels, numbered so that neither the order of the rows nor the ids matter."""

from functools import cached_property

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from fwi.core.arrays import Floats, Ints, ints
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.mechanisms.balanced import alike_groups
from fwi.panels.solvers.annealing import Distances, People
from fwi.panels.space import MISMATCH

# The plan's own stream depends on the order of the rows, so these searches have a fixed one.
STREAM = Stream("order-free", "plan/polishing")

_TABLE_ENTRIES = 2**26
_TARGETS_A_SEAT, _USUAL_TARGETS = 24, 2048


@frozen(eq=False)
class Roll:
    """The candidates who sit on some panel, group by group. A group is people who are alike."""

    pool: PanelInstance
    people: Ints  # their positions in the pool
    group: Ints

    @classmethod
    def of(cls, pool: PanelInstance, panels: Ints) -> "Roll":
        """Within a group, people are ordered by a hash of the panels that they sit on."""
        tags = (STREAM.at("tags").words(len(panels)) >> np.uint64(34)) + np.uint64(1)
        hashes = np.bincount(panels.ravel(), np.repeat(tags, pool.size), len(pool.ids))
        people, groups = np.flatnonzero(pool.candidates & (hashes > 0)), alike_groups(pool)
        people = people[np.lexsort([hashes[people], groups[people]])]
        return cls(pool, people, ints(np.unique(groups[people], return_inverse=True)[1]))

    @property
    def seats(self) -> int:
        """How many are open."""
        return self.pool.size - len(self.pool.kept)

    @cached_property
    def starts(self) -> Ints:
        """Where each group begins, then the number of people."""
        return np.append(0, np.cumsum(np.bincount(self.group)))

    @cached_property
    def home(self) -> Ints:
        """A number that only housemates share."""
        homes = self.pool.household_of[self.people]
        return np.where(homes > 0, len(homes) + homes, np.arange(len(homes)))

    def numbered(self, panels: Ints) -> Ints:
        """Whole panels as their open seats, in this roll's numbers."""
        number = np.full(len(self.pool.ids), -1)
        number[self.people] = np.arange(len(self.people))
        return ints(np.sort(number[panels], axis=1)[:, len(self.pool.kept) :])

    def whole(self, seated: Ints) -> Ints:
        """The inverse of `numbered`."""
        kept = np.broadcast_to(self.pool.kept, (len(seated), len(self.pool.kept)))
        return np.sort(np.hstack([self.people[seated], kept]), axis=1)

    def weight_of(self, seated: Ints, weights: Ints) -> Ints:
        """The weight of the panels that hold each person."""
        return ints(np.bincount(seated.ravel(), np.repeat(weights, self.seats), len(self.people)))

    def by_group(self, amounts: Ints) -> Ints:
        """Each group's sum."""
        return np.add.reduceat(amounts, self.starts[:-1])

    @cached_property
    def for_annealing(self) -> People:
        """Their rules and distances."""
        pool = self.pool
        index, taken = pool.quota_index[self.people], pool.quota_counts(pool.kept[None, :])[0]
        marks = np.where((index >= 0) & (index < 63), 1 << np.clip(index, 0, 62), 0).sum(axis=1)
        _, first, point = np.unique(pool.space.point_of[self.people], return_index=True, return_inverse=True)
        return People(
            ints(point),
            self.group,
            self.home,
            ints(index % (len(taken) + 1)),
            ints(marks),
            np.append(ints([quota.min for quota in pool.quotas]) - taken, -(2**40)),
            np.append(ints([quota.max for quota in pool.quotas]) - taken, 2**40),
            *_coarse_distances(pool, self.people[first]),
        )


def _coarse_distances(pool: PanelInstance, members: Ints) -> tuple[Distances, NDArray[np.int16]]:
    """From each of `members` to each target, and then from the kept seats alone; and the targets' importance.

    They guide the search and nothing else. Both are scaled so that a panel's cost fits 32 bits.
    """
    space = pool.space
    wanted = min(max(_USUAL_TARGETS, _TARGETS_A_SEAT * pool.size), _TABLE_ENTRIES // len(members))
    targets, importance = _targets(space.weights, wanted)
    numeric, categorical = space.numeric[:, targets], space.categorical[:, targets]

    def distances(points: Ints) -> Floats:
        mismatches = np.zeros((len(points), len(targets)), np.uint8)
        for own, codes in zip(space.categorical[:, points], categorical, strict=True):
            mismatches += own[:, None] != codes
        found = np.multiply(mismatches, MISMATCH, dtype=np.float64)
        for own, values in zip(space.numeric[:, points], numeric, strict=True):
            found += (own[:, None] - values) ** 2
        return np.asarray(found)

    points, farthest = space.point_of[members], MISMATCH * (len(numeric) / 2 + len(categorical))
    unit, most = MISMATCH, len(categorical)
    if len(numeric):
        # Distances far beyond the usual one to a nearest member are cut short, to leave more steps for the rest.
        sample = points[np.argsort(STREAM.at("typical").words(len(points)))[: min(pool.size, 1000)]]
        typical = float(np.floor(distances(sample).min(axis=0)).astype(np.int64).sum()) / len(targets)
        most = 2**12 - 1
        unit = max(1.0, min(farthest, 128 * typical or farthest) / most)
    ceiling = np.full(len(targets), float(most))
    for kept in np.array_split(space.point_of[pool.kept], 1 + len(pool.kept) // 256):
        ceiling = np.minimum(ceiling, np.round(distances(kept).min(axis=0, initial=np.inf) / unit))
    # Padding to a whole number of vectors spares each loop a slow end.
    table = np.zeros((len(points) + 1, -(-len(targets) // 64) * 64), np.int16 if len(numeric) else np.uint8)
    table[-1, : len(targets)] = ceiling
    for start in range(0, len(points), 64):
        block = points[start : start + 64]
        table[start : start + len(block), : len(targets)] = np.minimum(np.round(distances(block) / unit), ceiling)
    scale = min(2**14 / importance.max(), 2**18 / importance.sum())
    scaled = np.maximum(1, np.round(importance * scale)).astype(np.int16)
    return table, np.pad(scaled, (0, table.shape[1] - len(targets)))


def _targets(weights: Ints, wanted: int) -> tuple[Ints, Ints]:
    """The points whose distances count, and how much: all of them, or an even sample by weight."""
    if len(weights) <= wanted:
        return np.arange(len(weights)), weights
    ends = np.cumsum(weights)
    return np.unique(np.searchsorted(ends, (np.arange(wanted) + 0.5) * (ends[-1] / wanted)), return_counts=True)
