"""`instance.agents` and `instance.items`: everyone who takes part, the silent ones included."""

from fwi.assignments.files.beside.sides import Side, numbered_columns, starts_with_data
from fwi.assignments.files.headers import is_label, looks_like_conflict, looks_like_limit, plain_words, role_of
from fwi.assignments.files.layouts.long import is_flagged
from fwi.assignments.files.people import column_kinds, full_names
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import fold, natural_order
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Sheet, Table

GONE = {"withdrawn", "deleted", "desk reject", "desk rejected", "desk-reject", "desk-rejected"}
GONE |= {"declined", "dropped", "dropped out", "cancelled", "canceled", "inactive"}


def absent_rows(table: Table) -> set[int]:
    """Those marked as deleted, withdrawn, declined, rejected without review, or not active or available."""
    absent = set()
    for at, name in enumerate(table.header):
        parts, texts = plain_words(name), table.texts(at, fold)
        if parts in (("deleted",), ("withdrawn",)):
            absent |= {row for row, text in enumerate(texts) if is_flagged(text)}
        elif parts == ("active",):
            absent |= {row for row, text in enumerate(texts) if text and not is_flagged(text)}
        elif parts in (("available",), ("offered",)):
            # Under these, a number counts places.
            absent |= {row for row, text in enumerate(texts) if text in ("no", "n", "false")}
        elif parts in (("decision",), ("status",)):
            absent |= {row for row, text in enumerate(texts) if text in GONE}
    return absent


def drop(names: list[str], side: Side, table: Table, context: Context) -> None:
    """Take out those whose rows are `absent_rows`."""
    if names:
        side.add(names)
        side.dropped.update(names)
        context.notes.append(f"{table.name} marks these {side.noun}s as gone, so they take no part: {some_of(names)}.")


def read_roster(sheet: Sheet, side: Side, exact_ids: bool, also_limits: bool, context: Context) -> Table:
    """Add the silent ones to `side`.

    With `exact_ids`, a program wrote the bids' names, so one that the roster lacks is no slip of the pen, and is left
    out. `also_limits` says that the same file gives the loads or capacities.
    """
    table = _table(sheet, side, context)
    among = [at for at, name in enumerate(table.header) if not looks_like_limit(name)] or [0]
    table = side.with_parts_joined(table, among)
    column = side.column_in(table, among)
    if not side.matches(table, column):
        raise InputError(
            f"{table.name} names none of the bids' {side.noun}s, such as {some_of(side.taking_part(), 3)}. Check that "
            f"it is the file for instance.{side.key}."
        )
    names = [side.find(text) or text for text in table.distinct(column, fold)]
    absent, lacking = absent_rows(table), sorted(side.names - set(names), key=natural_order)
    new = [name for row, name in enumerate(names) if name not in side.names and row not in absent]
    if lacking and not exact_ids:
        raise InputError(
            f"{table.name} lacks {side.noun}s that the bids have: {some_of([quoted(name) for name in lacking])}."
            f"{did_you_mean(lacking[0], new[:5000])} Correct the spelling, add them, or take them out of the bids."
        )
    if lacking:
        text = f"{table.name} lacks {side.noun}s that the bids have, so they take no part: {some_of(lacking)}."
        context.warnings.append(Doubt(text, side.key, side.key))
        side.dropped.update(lacking)
    _take_details(table, column, names, side)
    side.add(new)
    drop([names[row] for row in sorted(absent)], side, table, context)
    side.roster = table.name
    added = f"adds {side.noun}s that have no bids: {some_of(new)}" if new else f"has the same {side.noun}s as the bids"
    context.notes.append(f"{table.name}, by {quoted(table.header[column])}, {added}.")
    _warn_of_unused(table, side, also_limits, context)
    return table


def _table(sheet: Sheet, side: Side, context: Context) -> Table:
    first = sheet.first_row
    if starts_with_data(sheet, side):
        return numbered_columns(sheet)
    if len(first) == 1 and not is_label(first[0]) and not (role_of(first[0]) and first[0].endswith("s")):
        text = f"{sheet.name}: {quoted(first[0])} was taken for a {side.noun}. If it is a header, write {side.noun}."
        context.warnings.append(Doubt(text, None, side.key, sheet.grid.numbers[:1]))
        return numbered_columns(sheet)
    return sheet.table()


def _take_details(table: Table, column: int, names: list[str], side: Side) -> None:
    kinds = column_kinds(table, range(len(table.header)))
    if side.role == "item":
        titles = [at for at, name in enumerate(table.header) if "title" in plain_words(name) and at != column]
        labels = table.texts(titles[0]) if titles else []
    else:
        # EasyChair's reviewer.csv has no header: id, name, e-mail, role.
        labels = (
            table.texts(1)
            if table.header[1:2] == ["column 2"] and kinds.get(2) == "email"
            else full_names(table, kinds)
        )
        for at in [at for at, kind in kinds.items() if kind == "email"][:1]:
            side.emails |= {name: text for name, text in zip(names, table.texts(at), strict=True) if text}
    side.labels |= {name: text for name, text in zip(names, labels, strict=False) if text}


def _warn_of_unused(table: Table, side: Side, also_limits: bool, context: Context) -> None:
    limits = "loads" if side.role == "agent" else "capacities"
    for at, name in enumerate(table.header):
        filled = sorted(set(table.texts(at)) - {""})
        start = f"{table.name}: the column {quoted(name)}"
        if filled and looks_like_conflict(name):
            text = f"{start} looks like a conflict, and is not used. List the pairs in instance.conflicts."
            context.warnings.append(Doubt(text, "conflicts", side.key))
        elif filled and looks_like_limit(name) and not also_limits:
            text = f"{start} looks like a limit, and is not used. Give this file as instance.{limits} too."
            context.warnings.append(Doubt(text, limits, side.key))
        elif len(filled) > 1 and plain_words(name) == ("role",):
            context.notes.append(
                f"{start} has {some_of(filled)}. All take part alike: remove the rows of any who should not."
            )
