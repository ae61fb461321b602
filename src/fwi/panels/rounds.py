"""The rules between one round of a panel and the next. Verifying a single log needs none of this."""

from collections.abc import Sequence

import numpy as np

from fwi.core.arrays import Ints
from fwi.core.errors import require, some_of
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
    before = {column.name: column for column in earlier.columns}
    for column in later.columns:
        if column.name in before:
            altered = _altered(column, before[column.name], order, regrouped=differs["quotas"])
            _require_none(_named(later, altered), "its pool is not the same: the answers of {} differ")
    # New quotas can bring a column in, leave one out, or stand for another population.
    if not differs["quotas"]:
        require(_features(later) == _features(earlier), "its pool is not the same: the columns differ")
    return [rule for rule, changed in differs.items() if changed]


def depth(instance: PanelInstance) -> tuple[int, int]:
    """It grows from each round to the next, which orders rounds that do not name the one before."""
    return len(instance.excluded), instance.size


def _altered(column: Column, before: Column, order: Ints, regrouped: bool) -> Ints:
    """Whose answer differs. New quotas may band answers anew, and then only the groups that both rounds have count."""
    if not column.levels or not before.levels:
        comparable = not regrouped or column.levels == before.levels
        return np.flatnonzero(comparable & (column.values != before.values[order]))
    now, then = np.array(column.levels)[column.values], np.array(before.levels)[before.values[order]]
    in_both = np.isin(now, before.levels) & np.isin(then, column.levels)
    return np.flatnonzero((now != then) & (in_both | (not regrouped)))


def _first_at_home(households: Ints) -> Ints:
    """For each person, the first who lives with them: the same however the households are numbered."""
    _, first, home = np.unique(households, return_index=True, return_inverse=True)
    return np.where(households > 0, first[home], np.arange(len(households)))


def _features(instance: PanelInstance) -> set[tuple[str, bool]]:
    return {(column.name, column.feature) for column in instance.columns}


def _named(instance: PanelInstance, people: Ints) -> set[str]:
    return {instance.ids[person] for person in people.tolist()}


def _require_none(ids: set[str], message: str) -> None:
    require(not ids, message.format(some_of(sorted(ids), 5)))
