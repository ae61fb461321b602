"""What a quota file's special forms are called in an instance, and the way back."""

from fwi.panels.instance import PanelInstance, Quota

# In a quota file.
WILDCARD = "*"
# In an instance.
BLANK, OTHER, CROSS = "(blank)", "(other)", " × "
TICKED = "ticked"
TICK_LEVELS = ("not ticked", TICKED)


def level_of(value: str) -> str:
    """The level for a quota file's folded value."""
    return {"": BLANK, WILDCARD: OTHER}.get(value, value)


def value_of(level: str) -> str:
    """What a quota file calls a level."""
    return CROSS.join(WILDCARD if part == OTHER else part for part in level.split(CROSS))


def tick_column(category: str, level: str) -> str:
    """The name of the column that says who ticked one box."""
    return f"{category}: {level}"


def ticked_box(instance: PanelInstance, name: str) -> tuple[str, str] | None:
    """The category and the level behind a tick box's column; None for any other column."""
    columns = {column.name: column for column in instance.columns}
    if columns[name].levels != TICK_LEVELS:
        return None
    # The category has a column of its own, and either part may hold a colon.
    category = max((other for other in columns if name.startswith(f"{other}: ")), key=len, default=None)
    return (category, name[len(category) + 2 :]) if category else None


def as_written(instance: PanelInstance, quota: Quota) -> tuple[str, str]:
    """The category and the value that a quota file gives this quota."""
    category, level = ticked_box(instance, quota.column) or (quota.column, quota.value)
    return category, value_of(level)
