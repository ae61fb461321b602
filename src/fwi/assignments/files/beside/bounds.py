"""`instance.loads` and `instance.capacities`: the most, and perhaps the fewest, for each name."""

from attrs import Factory, frozen

from fwi.assignments.files.beside.rosters import absent_rows, drop
from fwi.assignments.files.beside.sides import Side, numbered_columns
from fwi.assignments.files.headers import (
    LOWER_LIMITS,
    UPPER_LIMITS,
    about_someone_else,
    columns_named,
    is_label,
    looks_like_conflict,
    looks_like_limit,
    plain_words,
)
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import fold, natural_order
from fwi.tables.numeric import counts, is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Sheet, Table

# What is counted may be the header too, where no other column is a limit.
_COUNTED = {"reviews", "reviewers", "students", "papers"}
_AMOUNTS = {"number", "count", "n", "num", "quantity", "copies", "supply", "stock", "available", "anzahl", "nombre"}


@frozen
class Bounds:
    """By name. `lower` has only those that the file gives. `used` are the columns of `table` that were read."""

    lower: dict[str, int] = Factory(dict)
    upper: dict[str, int] = Factory(dict)
    table: Table | None = None
    used: tuple[int, ...] = ()


def read_bounds(sheet: Sheet, side: Side, key: str, context: Context) -> Bounds:
    """A file that lists every known name may add new ones: those with no bids."""
    table, lower, upper = _columns(sheet, side)
    among = [at for at in range(len(table.header)) if at not in (lower, upper)]
    table = side.with_parts_joined(table, among)
    column = side.column_in(table, among)
    limit_of = {"the most": upper, "the fewest": lower}
    said = " and ".join(f"{quoted(table.header[at])} {what}" for what, at in limit_of.items() if at is not None)
    context.notes.append(f"In {table.name}, {quoted(table.header[column])} is the {side.noun}, and {said} for it.")
    names, absent = [side.find(text) or text for text in table.distinct(column)], absent_rows(table)
    # A blank load leaves the usual one. A blank capacity may as well mean none as any number.
    highs = counts(table, upper, -1 if side.role == "agent" else None) if upper is not None else [-1] * len(table)
    lows = counts(table, lower, blank=0) if lower is not None else []
    unknown = {name: row for row, name in enumerate(names) if name and name not in side.names and row not in absent}
    lacking = sorted(side.names - side.dropped - set(names), key=natural_order)
    if side.role == "item" and not side.roster and lacking and (hint := did_you_mean(lacking[0], list(unknown))):
        # The slip may as well be in the bids, where people typed.
        raise InputError(
            f"{table.name} lacks {side.noun}s that the bids have: {some_of([quoted(name) for name in lacking])}.{hint} "
            f"Write them alike in both files, or list every {side.noun} in this one."
        )
    if side.roster or (lacking and unknown):
        side.complain_of(table, column, unknown, f"list every {side.noun} in this file, which lacks {some_of(lacking)}")
    elif unknown:
        side.add(unknown)
        context.notes.append(f"{table.name} adds {side.noun}s that have no bids: {some_of(list(unknown))}.")
    if lacking and side.role == "item":
        text = f"{table.name} has no row for {some_of(lacking)}, so instance.per_item or its default holds for each."
        context.warnings.append(Doubt(text, "per_item", key))
    drop([names[row] for row in sorted(absent) if names[row] not in side.dropped], side, table, context)
    seen = set[str]()
    for row, name in enumerate(names):
        if name in seen and not context.problems:
            table.complain(row, column, f"{side.noun} {quoted(name)} is repeated under another name. Remove one.")
        if lows and 0 <= highs[row] < lows[row]:
            table.complain(row, None, f"the minimum, {lows[row]}, is above the maximum, {highs[row]}. Correct one.")
        seen.add(name)
    uppers = {name: high for name, high in zip(names, highs, strict=True) if high >= 0}
    used = tuple(at for at in (column, lower, upper) if at is not None)
    return Bounds(dict(zip(names, lows, strict=False)), uppers, table, used)


def _columns(sheet: Sheet, side: Side) -> tuple[Table, int | None, int | None]:
    """The table, and its columns for the fewest and the most."""
    first = sheet.first_row
    if len(first) < 2:
        raise InputError(f"{sheet.name} has one column. It needs two: the {side.noun}, and the most for it.")
    if any(map(is_number, first)) or (side.find(first[0]) and not is_label(first[0])):
        table = numbered_columns(sheet)
        numeric = [at for at in range(1, len(first)) if any(map(is_number, set(table.texts(at))))] or [len(first) - 1]
        if len(numeric) > 2:
            raise InputError(f"{sheet.name} has no header. Add one, such as {side.noun},min,max.")
        return table, numeric[0] if len(numeric) == 2 else None, numeric[-1]
    table = sheet.table()
    words_of = {at: set(plain_words(name)) for at, name in enumerate(table.header)}
    # "Supervisor's limit" is no limit of the item's.
    own = [at for at in words_of if len(first) == 2 or not about_someone_else(first[at]) or side.role == "agent"]
    own = [at for at in own if len(first) == 2 or any(map(is_number, set(table.texts(at)))) or not any(table.texts(at))]
    lowers = [at for at in own if words_of[at] & (LOWER_LIMITS | {"lower", "least"})]
    others = [at for at in words_of if at not in lowers]
    uppers = [at for at in others if at in own and words_of[at] & (UPPER_LIMITS | {"upper", "most"})]
    uppers = uppers or [at for at in others if at in own and at and words_of[at] & _COUNTED]
    if len(others) == 2 and len(uppers) != 1 and (others[1] in own or not lowers):
        unnamed, uppers = not uppers and not words_of[others[1]] & _AMOUNTS, others[1:]
        if unnamed:
            text = (
                f"{table.name}: {quoted(table.header[uppers[0]])} was taken for each {side.noun}'s limit, as there "
                "is no other column. If it is that, call it max."
            )
            sheet.context.warnings.append(Doubt(text, None, "loads" if side.role == "agent" else "capacities"))
    if len(uppers) > 1 or len(lowers) > 1 or not (uppers or lowers) or len(others) <= len(uppers):
        raise InputError(
            f"{table.name}: its columns are {some_of(table.header)}. Name them {side.noun},max or {side.noun},min,max."
        )
    return table, lowers[0] if lowers else None, uppers[0] if uppers else None


def warn_of_unused(bounds: Bounds, key: str, group_column: int | None, context: Context) -> None:
    """Name each other column that looks like a rule."""
    table, grouping = bounds.table, list[str]()
    for at, name in enumerate(table.header if table else ()):
        if not table or at in bounds.used or at == group_column or not any(table.texts(at)):
            continue
        start = f"{table.name}: the column {quoted(name)} is not used"
        if fold(name) == "groups" and table.find("maxsize") is not None:
            doubt = "To keep students to what Moodle let them rate, add instance.unlisted=never.", "unlisted"
        elif key == "capacities" and (
            about_someone_else(name) or {"group", "lecturer", "staff"} & set(plain_words(name))
        ):
            if group_column is None or looks_like_limit(name):
                grouping.append(name)
                continue
            pairs = list(zip(table.texts(at), table.texts(group_column), strict=True))
            if not {text for text, own in pairs if text and text != own} & {own for _, own in pairs}:
                continue
            doubt = f"An item counts toward one group only: that under {quoted(table.header[group_column])}.", "groups"
        elif looks_like_conflict(name):
            doubt = "If it holds conflicts, list the pairs in instance.conflicts.", "conflicts"
        elif looks_like_limit(name):
            doubt = "It looks like a limit: remove it, or the one that should not count.", key
        else:
            continue
        context.warnings.append(Doubt(f"{start}. {doubt[0]}", doubt[1], key))
    if table and grouping:
        has_limits = len(grouping) > 1 and any(map(looks_like_limit, grouping))
        text = (
            f"{table.name}: {columns_named(grouping)} {'are' if grouping[1:] else 'is'} not used. To limit each one's "
            f"total, give {'this file' if has_limits else 'a file of group,capacity'} as instance.groups."
        )
        context.warnings.append(Doubt(text, "groups", key))
