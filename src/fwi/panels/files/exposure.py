"""How many volunteers could be recognised from what the log publishes."""

from collections.abc import Sequence

import numpy as np

from fwi.core.errors import some_of
from fwi.panels.instance import Column, PanelInstance


def exposure(instance: PanelInstance) -> str | None:
    """How many people are unique on the published columns, and which columns cause it. None if nobody is."""
    unique = _unique(instance.columns)
    if not unique:
        return None
    # A column that is made from others, as a crossed quota's is, adds nothing to them.
    needed = list(instance.columns)
    for column in sorted(needed, key=lambda column: column.feature):
        rest = [other for other in needed if other is not column]
        if not column.feature and _kinds(rest) == _kinds(needed):
            needed = rest
    left, worst = min((_unique([other for other in needed if other is not each]), each.name) for each in needed)
    without = f" Without {worst}, it would be {left:,}." if len(needed) > 1 and left < unique else ""
    return (
        f"{unique:,} of {len(instance.ids):,} volunteers {'is' if unique == 1 else 'are'} unique on the published "
        f"columns ({some_of([column.name for column in needed], 12)}): someone who knows those answers can find "
        f"them in the log.{without} Tell the volunteers what is published, or use fewer columns or broader groups."
    )


def _sizes(columns: Sequence[Column]) -> list[int]:
    """How many people give each combination of answers."""
    if not columns:
        return []
    kind = np.zeros(len(columns[0].values), np.int64)
    for column in columns:
        kind = np.unique(kind * (int(column.values.max()) + 1) + column.values, return_inverse=True)[1]
    return list(np.bincount(kind).tolist())


def _unique(columns: Sequence[Column]) -> int:
    return _sizes(columns).count(1)


def _kinds(columns: Sequence[Column]) -> int:
    return len(_sizes(columns))
