"""The rules between one round of a panel and the next. Verifying a single log needs none of this."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fwi.core.arrays import Ints
from fwi.core.errors import InvalidPlan, require, some_of
from fwi.panels.instance import Column, PanelInstance


def check_follows(later: PanelInstance, earlier: PanelInstance, result: Sequence[str]) -> list[str]:
    """Raise InvalidPlan unless `later` can follow `earlier`, which chose `result`. Returns the rules that changed."""
    _require_none(set(later.ids) ^ set(earlier.ids), "its pool is not the same: only one of the two has {}")
    kept, excluded = _named(later, later.kept), _named(later, later.excluded)
    _require_none(kept - set(result), "it keeps a seat for {}, whom that round did not choose")
    _require_none(set(result) - kept - excluded, "it neither keeps nor excludes {}, whom that round chose")
    _require_none(_named(earlier, earlier.excluded) - excluded, "it lets {} back in, whom that round excluded")
    differs = {"quotas": set(later.quotas) != set(earlier.quotas), "size": later.size != earlier.size}
    position = {id_: at for at, id_ in enumerate(earlier.ids)}
    order = np.array([position[id_] for id_ in later.ids])
    require(
        np.array_equal(_first_at_home(later.household_of), _first_at_home(earlier.household_of[order])),
        "its pool is not the same: the households differ",
    )
    added = {column.name: column for column in later.columns}
    for before in earlier.columns:
        column = added.pop(before.name, None)
        if column is None or column.feature != before.feature:
            raise InvalidPlan(f"its pool is not the same: the columns differ, at {before.name}")
        altered = np.flatnonzero(_answers(column) != _answers(before)[order])
        _require_none(_named(later, altered), "its pool is not the same: the answers of {} differ")
    for column in added.values():  # New quotas may need a column of their own.
        require(
            differs["quotas"] and not column.feature, f"its pool is not the same: the columns differ, at {column.name}"
        )
    weights = earlier.weights[order] if earlier.weights.size else earlier.weights
    require(differs["quotas"] or np.array_equal(later.weights, weights), "its pool is not the same: the weights differ")
    return [rule for rule, changed in differs.items() if changed]


def depth(instance: PanelInstance) -> tuple[int, int]:
    """It grows from each round to the next, which orders rounds that do not name the one before."""
    return len(instance.excluded), instance.size


def _answers(column: Column) -> NDArray[np.str_]:
    return np.array(column.levels)[column.values] if column.levels else column.values.astype(str)


def _first_at_home(households: Ints) -> Ints:
    """For each person, the first who lives with them: the same however the households are numbered."""
    _, first, home = np.unique(households, return_index=True, return_inverse=True)
    return np.where(households > 0, first[home], np.arange(len(households)))


def _named(instance: PanelInstance, people: Ints) -> set[str]:
    return {instance.ids[person] for person in people.tolist()}


def _require_none(ids: set[str], message: str) -> None:
    require(not ids, message.format(some_of(sorted(ids), 5)))
