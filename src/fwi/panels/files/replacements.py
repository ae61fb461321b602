"""A second draw on one pool: who keeps a seat, and who declined one."""

from collections.abc import Sequence
from os import PathLike

from attrs import evolve, frozen

from fwi.core.errors import InputError, did_you_mean
from fwi.tables.cells import clean, fold
from fwi.tables.frames import Frame, Source
from fwi.tables.problems import quoted
from fwi.tables.table import Context, Table, open_sheet


@frozen
class Pool:
    """The people table, with an id for each row. `id_column` is None where rows are numbered."""

    table: Table
    ids: list[str]
    id_column: int | None

    @property
    def id_header(self) -> str:
        return "id" if self.id_column is None else self.table.header[self.id_column]


def read_replacements(
    pool: Pool, already_selected: Source | None, declined: Source | Sequence[str] | None, context: Context
) -> tuple[Pool, set[str], set[str]]:
    """The pool, with any of the selected who were not in it; the ids kept; the ids excluded."""
    selected: list[str] = []
    if already_selected is not None:
        table, column, selected = _read_ids(already_selected, pool, context)
        if set(selected).isdisjoint(pool.ids) and pool.id_column is not None and len(table.header) > 1:
            pool = _with_rows_of(table, selected, pool, context)
        _require_known(table, column, selected, pool)
    gone: list[str] = []
    if isinstance(declined, str | PathLike | Frame):
        table, column, gone = _read_ids(declined, pool, context)
        _require_known(table, column, gone, pool)
    elif declined:
        gone = [clean(each) for each in declined]
        for unknown in sorted(set(gone) - set(pool.ids)):
            hint = did_you_mean(unknown, pool.ids[:5000])
            context.problems.add(f"instance.declined: {quoted(unknown)} is not an id in {pool.table.name}.{hint}")
    return pool, set(selected) - set(gone), set(gone)


def _read_ids(location: Source, pool: Pool, context: Context) -> tuple[Table, int, list[str]]:
    sheet = open_sheet(location, context)
    bare_list = len(sheet.first_row) == 1 and sheet.first_row[0] in pool.ids
    table = sheet.table([pool.id_header] if bare_list else None)
    column = 0 if len(table.header) == 1 and fold(table.header[0]) == "id" else table.find(pool.id_header)
    if column is None:
        raise InputError(
            f"{table.name} has no column {quoted(pool.id_header)} to match people by. "
            "Use the earlier run's private/selected.csv, or a list of ids."
        )
    return table, column, table.distinct(column)


def _with_rows_of(other: Table, ids: list[str], pool: Pool, context: Context) -> Pool:
    """For a pool that is an earlier run's remaining.csv."""
    table = pool.table
    columns = [other.column(name, table.name) for name in table.header]
    context.problems.check()
    context.notes.append(
        f"The {len(ids):,} people in {other.name} are not in {table.name}, and were added to the pool."
    )
    joined = evolve(
        table,
        rows=[*table.rows, *([row[at or 0] for at in columns] for row in other.rows)],
        numbers=[*table.numbers, *other.numbers],
        borrowed=dict.fromkeys(range(len(table), len(table) + len(other)), other.name),
    )
    return Pool(joined, pool.ids + ids, pool.id_column)


def _require_known(table: Table, column: int, ids: list[str], pool: Pool) -> None:
    row_of = {each: row for row, each in enumerate(pool.ids)}
    shared = [(at, found) for at, name in enumerate(table.header) if (found := pool.table.find(name)) is not None]
    for row, each in enumerate(ids):
        if each and each not in row_of:
            hint = did_you_mean(each, pool.ids[:5000]) if row < 100 else ""
            table.complain(row, column, f"{quoted(each)} is not in {pool.table.name}.{hint} Correct it, or add them.")
        # A row number names someone else once the file is sorted or edited.
        elif each and pool.id_column is None:
            theirs = pool.table.rows[row_of[each]]
            if any(fold(table.rows[row][at]) != fold(theirs[found]) for at, found in shared):
                table.complain(
                    row,
                    None,
                    f"this is not the person in {pool.table.place(row_of[each])}. "
                    "Rows are matched by number, so use the people file of the earlier draw, unchanged.",
                )
