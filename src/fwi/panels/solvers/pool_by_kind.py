"""The rules of a panel as linear constraints on how many people of each kind it seats."""

from collections import defaultdict
from functools import cached_property
from hashlib import sha256

import numpy as np
from attrs import frozen

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.matrix import Matrix


@frozen(eq=False)
class PoolByKind:
    """The candidates, grouped with those whom no rule tells apart, in an order that ignores rows and ids.

    The constraint rows are the open seats, then each quota less its kept seats, then each household.
    """

    instance: PanelInstance
    people: Ints  # kind by kind
    sizes: Ints
    quota_index: Ints  # kinds × columns
    households: Ints  # from 1; 0 for none
    make_ups: Ints  # for each household from 0, a number shared by those whose members fall under the same quotas
    home_seats: Ints  # for each household from 1, the seats that it may have

    @classmethod
    def of(cls, instance: PanelInstance, set_apart: Bools | None = None) -> "PoolByKind":
        """People who are `set_apart` share no kind with those who are not."""
        people = np.flatnonzero(instance.candidates)
        quota_index = instance.quota_index[people][:, np.argsort(instance.quota_index.max(axis=0), kind="stable")]
        profiles, answers = _ranks(quota_index), _ranks(_answers(instance)[people])
        homes, make_ups = _numbered_homes(instance.household_of[people], profiles, answers)
        marks = np.zeros(len(people), bool) if set_apart is None else set_apart[people]
        kind_of = _ranks(np.column_stack([profiles, homes, marks]))
        order, sizes = np.lexsort([answers, kind_of]), np.bincount(kind_of)
        first = order[np.cumsum(sizes) - sizes]
        one_each = np.ones(len(make_ups) - 1, np.int64)
        return cls(instance, people[order], sizes, quota_index[first], homes[first], make_ups, one_each)

    def merged(self) -> "PoolByKind":
        """With the m households of each make-up as one household that may have m seats, which is the same rule."""
        make_up = self.make_ups[self.households]
        kind_of = _ranks(np.column_stack([self.quota_index, make_up]))
        first = np.flatnonzero(np.diff(kind_of, prepend=-1))
        sizes, home_seats = ints(np.bincount(kind_of, self.sizes)), np.bincount(self.make_ups)[1:]
        distinct = np.arange(len(home_seats) + 1)
        return PoolByKind(
            self.instance, self.people, sizes, self.quota_index[first], make_up[first], distinct, home_seats
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def seats(self) -> int:
        """How many are open."""
        return self.instance.size - len(self.instance.kept)

    @cached_property
    def stream(self) -> Stream:
        """Randomness for planning that depends on the kinds and the rules alone."""
        parts = (self.sizes, self.quota_index, self.households, self.lower, self.upper)
        return Stream(sha256(repr([part.tolist() for part in parts]).encode()).hexdigest(), "plan/kinds")

    def generator(self, use: str) -> "np.random.Generator":
        """NumPy's generator, seeded from `stream`."""
        return np.random.default_rng(self.stream.at(use).word())

    @cached_property
    def starts(self) -> Ints:
        """Where each kind begins in `people`, then their number."""
        return np.append(0, np.cumsum(self.sizes))

    @property
    def firsts(self) -> Ints:
        """One person of each kind."""
        return self.people[self.starts[:-1]]

    @cached_property
    def kind_of(self) -> Ints:
        """For everyone in the pool; −1 for those who are not candidates."""
        kinds = np.full(len(self.instance.ids), -1)
        kinds[self.people] = np.repeat(np.arange(len(self)), self.sizes)
        return kinds

    @property
    def quota_rows(self) -> slice:
        """Where the quotas are among the rows."""
        return slice(1, 1 + len(self.instance.quotas))

    @cached_property
    def rows(self) -> Matrix:
        """Rows × kinds: 1 where a seat for that kind counts toward that rule."""
        first_home = 1 + len(self.instance.quotas)
        row_of = np.column_stack(
            [
                np.zeros(len(self), np.int64),
                np.where(self.quota_index >= 0, self.quota_index + 1, -1),
                np.where(self.households > 0, self.households + first_home - 1, -1),
            ]
        )
        kinds, columns = np.nonzero(row_of >= 0)
        shape = (first_home + len(self.home_seats), len(self))
        return Matrix(row_of[kinds, columns], kinds, np.ones(len(kinds)), shape)

    @cached_property
    def lower(self) -> Floats:
        """Each row's least."""
        return self._bounds([quota.min for quota in self.instance.quotas], 0 * self.home_seats)

    @cached_property
    def upper(self) -> Floats:
        """Each row's most. A huge one is cut to just out of reach, since a price on a cut maximum proves nothing."""
        beyond = self.instance.size + 1
        return self._bounds([min(quota.max, max(quota.min, beyond)) for quota in self.instance.quotas], self.home_seats)

    def _bounds(self, quotas: list[int], homes: Ints) -> Floats:
        taken = self.instance.quota_counts(self.instance.kept[None, :])[0]
        return np.concatenate([[self.seats], ints(quotas) - taken, homes]).astype(np.float64)

    def with_kept(self, panels: Ints) -> Ints:
        """Rows of candidates as whole solutions."""
        kept = np.broadcast_to(self.instance.kept, (len(panels), len(self.instance.kept)))
        return np.sort(np.hstack([panels, kept]), axis=1)


def _ranks(table: Ints) -> Ints:
    """Each row's place among the distinct rows, in dictionary order."""
    order = np.lexsort([np.zeros(len(table)), *table.T[::-1]])
    ranks = np.zeros(len(table), np.int64)
    ranks[order[1:]] = np.cumsum((table[order[1:]] != table[order[:-1]]).any(axis=1))
    return ranks


def _answers(instance: PanelInstance) -> Ints:
    """People × columns, with columns and levels in the order of their names."""
    columns = sorted(instance.columns, key=lambda column: column.name)
    values = [np.argsort(np.argsort(each.levels))[each.values] if each.levels else each.values for each in columns]
    return ints(values).reshape(len(columns), len(instance.ids)).T


def _numbered_homes(homes: Ints, profiles: Ints, answers: Ints) -> tuple[Ints, Ints]:
    """Everyone's household, numbered by who lives in it, with 0 for a lone candidate; and each one's make-up."""
    members = defaultdict(list)
    for person in np.flatnonzero((homes > 0) & (np.bincount(homes)[homes] > 1)).tolist():
        members[int(homes[person])].append(person)
    described = sorted(
        (sorted(profiles[people].tolist()), sorted(answers[people].tolist()), people) for people in members.values()
    )
    numbers, make_ups = np.zeros(len(homes), np.int64), [0]
    for at, (make_up, _, people) in enumerate(described):
        numbers[people] = at + 1
        make_ups.append(make_ups[-1] + (not at or make_up != described[at - 1][0]))
    return numbers, ints(make_ups)
