"""The panel instance: a pool of people as points, and the rules that a panel must keep."""

from collections.abc import Sequence
from functools import cached_property
from hashlib import sha256
from typing import ClassVar

import numpy as np
from attrs import field, frozen

from fwi.core import limits
from fwi.core.arrays import Bools, Ints, increasing, ints, within
from fwi.core.errors import require
from fwi.core.model import FORMAT_2, Instance, Scale
from fwi.panels.space import MISMATCH, UNIT, Space


@frozen(eq=False)
class Column:
    """One thing known of everyone.

    With `levels` it is categorical, and `values` index them. Without, it is numeric, and `values`
    run from 0 at the lowest number in the pool to UNIT at the highest, rounded half up.
    Only a `feature` counts toward a panel's cost; the others serve quotas alone.
    """

    name: str
    values: Ints = field(converter=ints)
    levels: tuple[str, ...] = ()
    feature: bool = True


@frozen
class Quota:
    """From `min` to `max` seats go to people whose categorical `column` is `value`."""

    column: str
    value: str
    min: int
    max: int


@frozen(eq=False)
class PanelInstance(Instance):
    """A solution lists the seated people's positions in `ids`, those who keep their seats included.

    `households` is empty, or has a number for everyone: 0 for living with nobody else in the pool.
    `kept` people are on every panel; `excluded` people are on none.
    `weights` is empty, or says how much each person counts in a panel's cost.
    """

    name: ClassVar[str] = "panel"

    size: int
    columns: tuple[Column, ...]
    quotas: tuple[Quota, ...] = ()
    households: Ints = field(factory=ints, converter=ints)
    kept: Ints = field(factory=ints, converter=ints)
    excluded: Ints = field(factory=ints, converter=ints)
    weights: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)

    def __attrs_post_init__(self) -> None:
        self.check_ids()
        people = len(self.ids)
        require(people <= limits.PEOPLE, f"the pool has more than {limits.PEOPLE:,} people")
        require(1 <= self.size <= min(people, limits.SEATS), f"{self.size} seats do not suit {people} people")
        self._check_columns()
        self._check_quotas()
        require(
            within(self.households, 0, people) and len(self.households) in (0, people),
            "the households do not match the pool",
        )
        for named in (self.kept, self.excluded):
            require(within(named, 0, people - 1) and increasing(named), "a kept or excluded person is unknown")
        require(set(self.kept.tolist()).isdisjoint(self.excluded.tolist()), "a person is both kept and excluded")
        # A weighted sum of distances must fit 64 bits.
        heaviest = 2**63 // (int(MISMATCH) * (len(self.columns) + 1))
        fits = within(self.weights, 1, heaviest) and self.weights.sum() <= heaviest
        require(fits and len(self.weights) in (0, people), "the weights do not match the pool")

    def _check_columns(self) -> None:
        require(len(self.columns) <= limits.FEATURES, f"there are more than {limits.FEATURES} columns")
        require(len({column.name for column in self.columns}) == len(self.columns), "a column is repeated")
        for column in self.columns:
            highest = len(column.levels) - 1 if column.levels else UNIT
            require(
                within(column.values, 0, highest)
                and len(column.values) == len(self.ids)
                and len(set(column.levels)) == len(column.levels),
                f"column '{column.name}' does not match the pool",
            )

    def _check_quotas(self) -> None:
        require(len(self.quotas) <= limits.QUOTAS, f"there are more than {limits.QUOTAS:,} quotas")
        require(len({(q.column, q.value) for q in self.quotas}) == len(self.quotas), "a quota is repeated")
        levels = {column.name: set(column.levels) for column in self.columns}
        for quota in self.quotas:
            require(
                quota.value in levels.get(quota.column, ()) and 0 <= quota.min <= quota.max <= limits.JSON_INTEGER,
                f"the quota for {quota.column} = {quota.value} is not valid",
            )

    @property
    def width(self) -> int:
        return self.size

    @property
    def scale(self) -> Scale:
        return Scale("exp", UNIT**2)

    @property
    def scoring_steps(self) -> int:
        return self.space.scoring_steps(self.size)

    @property
    def constrained(self) -> bool:
        """Whether some set of `size` people is not a valid panel."""
        return bool(self.quotas or self.households.any() or self.kept.size or self.excluded.size)

    @cached_property
    def space(self) -> Space:
        """The people as points, by their features."""
        features = [column for column in self.columns if column.feature]
        shape = (-1, len(self.ids))
        return Space.of(
            numeric=ints([column.values for column in features if not column.levels]).reshape(shape),
            categorical=ints([column.values for column in features if column.levels]).reshape(shape),
            weights=self.weights if self.weights.size else np.ones(len(self.ids), np.int64),
        )

    @cached_property
    def quota_index(self) -> Ints:
        """People × columns with quotas: the position in `quotas` of the one each falls under, or −1."""
        positions = {(quota.column, quota.value): at for at, quota in enumerate(self.quotas)}
        limited = {quota.column for quota in self.quotas}
        by_column = [
            ints([positions.get((column.name, level), -1) for level in column.levels])[column.values]
            for column in self.columns
            if column.name in limited
        ]
        return ints(ints(by_column).reshape(-1, len(self.ids)).T)

    @cached_property
    def household_of(self) -> Ints:
        """`households`, with an entry for everyone even when there are none."""
        return self.households if self.households.size else np.zeros(len(self.ids), np.int64)

    @cached_property
    def candidates(self) -> Bools:
        """Who is in the lottery: not kept, not excluded, and not living with someone kept."""
        taken = self.household_of[self.kept]
        free = ~np.isin(self.household_of, taken[taken > 0])
        free[self.kept] = free[self.excluded] = False
        return free

    def quota_counts(self, groups: Ints) -> Ints:
        """Rows × quotas: how many in each row of people fall under each quota."""
        slots = len(self.quotas) + 1
        offsets = slots * np.arange(len(groups))[:, None] + 1
        counts = np.zeros(slots * len(groups), np.int64)
        for index in self.quota_index.T:
            counts += np.bincount((index[groups] + offsets).ravel(), minlength=len(counts))
        return counts.reshape(-1, slots)[:, 1:]

    def scores(self, solutions: Ints) -> Ints:
        """Minus the cost, in units of 1/UNIT², with the mean rounded down."""
        return -(self.space.total_distances(solutions) // int(self.space.weights.sum()))

    def check_solutions(self, solutions: Ints) -> None:
        super().check_solutions(solutions)
        for start in range(0, len(solutions), 2048):
            self._check_rules(solutions[start : start + 2048])

    def _check_rules(self, panels: Ints) -> None:
        for quota, seats in zip(self.quotas, self.quota_counts(panels).T, strict=True):
            got = seats.min() if seats.min() < quota.min else seats.max()
            require(
                quota.min <= got <= quota.max,
                f"a panel breaks the quota for {quota.column} = {quota.value}: "
                f"got {got}, want {quota.min} to {quota.max}",
            )
        homes = np.sort(self.household_of[panels], axis=1)
        shared = (homes[:, 1:] == homes[:, :-1]) & (homes[:, 1:] > 0)
        require(not shared.any(), "a panel seats two people from one household")
        require(not np.isin(panels, self.excluded).any(), "a panel seats someone who is excluded")
        require(
            np.isin(panels, self.kept).sum() == len(panels) * len(self.kept),
            "a panel leaves out someone who keeps their seat",
        )

    @property
    def kept_ids(self) -> tuple[str, ...]:
        return tuple(self.ids[at] for at in self.kept.tolist())

    def check_round(self, earlier_result: Sequence[str]) -> None:
        """Everyone who was seated before is kept or excluded, and nobody else is kept."""
        seated, kept, excluded = set(earlier_result), set(self.kept_ids), {self.ids[at] for at in self.excluded}
        require(kept <= seated, "someone keeps a seat that the earlier round did not give them")
        require(seated <= kept | excluded, "someone whom the earlier round seated is neither kept nor excluded")

    def traits(self) -> list[str]:
        """Each column, which survives a change of features; and all the rows, which survive a shuffle."""
        rows = sorted(zip(*(column.values.tolist() for column in self.columns), strict=True))
        return [str(rows), *(str(column.values.tolist()) for column in self.columns if np.ptp(column.values))]

    def pool_marks(self) -> list[str]:
        """Everyone's answers with no order or id: in all the columns, and in those with quotas."""
        limited = {quota.column for quota in self.quotas}
        subsets = (self.columns, [column for column in self.columns if column.name in limited])
        tables = (ints([column.values for column in columns]) for columns in subsets if columns)
        return [sha256(table[:, np.lexsort(table)].astype("<i8").tobytes()).hexdigest() for table in tables]
