"""The rules of a panel as linear constraints on how many people of each kind it seats."""

from functools import cached_property

import numpy as np
from attrs import frozen
from scipy import sparse

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.panels.instance import PanelInstance


@frozen(eq=False)
class PoolByKind:
    """The candidates, grouped with those whom no rule tells apart.

    The constraint rows are the open seats, then each quota less its kept seats, then each household.
    """

    instance: PanelInstance
    people: Ints  # kind by kind
    sizes: Ints
    quota_index: Ints  # kinds × columns
    households: Ints  # from 1; 0 for none

    @classmethod
    def of(cls, instance: PanelInstance, set_apart: Bools | None = None) -> "PoolByKind":
        people = np.flatnonzero(instance.candidates)
        homes = instance.household_of[people]
        homes = np.where(np.bincount(homes)[homes] > 1, homes, 0)
        homes = np.unique(np.append(homes, 0), return_inverse=True)[1][:-1]
        marks = np.zeros(len(people)) if set_apart is None else set_apart[people]
        keys, kind_of, sizes = np.unique(
            ints(np.column_stack([instance.quota_index[people], homes, marks])),
            axis=0,
            return_inverse=True,
            return_counts=True,
        )
        return cls(instance, people[np.argsort(kind_of, kind="stable")], sizes, keys[:, :-2], keys[:, -2])

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def seats(self) -> int:
        return self.instance.size - len(self.instance.kept)

    @cached_property
    def starts(self) -> Ints:
        """Where each kind begins in `people`, then their number."""
        return np.append(0, np.cumsum(self.sizes))

    @cached_property
    def kind_of(self) -> Ints:
        """For everyone in the pool; −1 for those who are not candidates."""
        kinds = np.full(len(self.instance.ids), -1)
        kinds[self.people] = np.repeat(np.arange(len(self)), self.sizes)
        return kinds

    @property
    def quota_rows(self) -> slice:
        return slice(1, 1 + len(self.instance.quotas))

    @cached_property
    def rows(self) -> sparse.csr_array:
        first_home = 1 + len(self.instance.quotas)
        row_of = np.column_stack(
            [
                np.zeros(len(self), np.int64),
                np.where(self.quota_index >= 0, self.quota_index + 1, -1),
                np.where(self.households > 0, self.households + first_home - 1, -1),
            ]
        )
        kinds, columns = np.nonzero(row_of >= 0)
        shape = (first_home + self.households.max(initial=0), len(self))
        return sparse.csr_array((np.ones(len(kinds)), (row_of[kinds, columns], kinds)), shape=shape)

    @cached_property
    def lower(self) -> Floats:
        return self._bounds([quota.min for quota in self.instance.quotas], 0)

    @cached_property
    def upper(self) -> Floats:
        return self._bounds([quota.max for quota in self.instance.quotas], 1)

    def _bounds(self, quotas: list[int], household: int) -> Floats:
        taken = self.instance.quota_counts(self.instance.kept[None, :])[0]
        homes = np.full(self.households.max(initial=0), float(household))
        return np.concatenate([[self.seats], ints(quotas) - taken, homes])

    def with_kept(self, panels: Ints) -> Ints:
        """Rows of candidates as whole solutions."""
        kept = np.broadcast_to(self.instance.kept, (len(panels), len(self.instance.kept)))
        return np.sort(np.hstack([panels, kept]), axis=1)
