"""`instance.already_selected` and `instance.declined` on a people file. `fwi replace` needs neither file again."""

import csv
import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from attrs import evolve, frozen

from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.panels.files.call_sheet import CallSheet
from fwi.panels.files.directory import Directory, Naming
from fwi.tables.cells import clean, fold
from fwi.tables.decoding import decode, read_bytes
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
    row_of = {each: row for row, each in enumerate(pool.ids)}
    seated = {row_of[each] for each in selected if each in row_of}
    gone = _declined(declined, pool, seated, context) if declined is not None and not context.problems else set()
    if isinstance(already_selected, str | PathLike):
        gone |= _excluded_before(Path(already_selected).expanduser(), pool, gone | set(selected), context)
    return pool, set(selected) - gone, gone


def _declined(declined: Source | Sequence[str], pool: Pool, seated: set[int], context: Context) -> set[str]:
    ids = [Naming({"id", fold(pool.id_header)}, pool.ids)]
    directory = Directory.of(pool.table.name, pool.table.header, pool.table.rows, ids, seated)
    sheet = CallSheet(directory, context, has_keys=False)
    if pool.id_column is None and isinstance(declined, str | PathLike | Frame) and _is_a_table(declined):
        table = directory.table_of(open_sheet(declined, context))
        _require_same_people(table, directory.people_in(table)[0], pool)
        return {pool.ids[person] for person in sheet.in_table(table)}
    return {pool.ids[person] for person in sheet.declined(declined)}


def _is_a_table(source: Source) -> bool:
    return not isinstance(source, str) or Path(source.partition("#")[0]).expanduser().exists()


def _excluded_before(selected: Path, pool: Pool, named: set[str], context: Context) -> set[str]:
    """Whoever an earlier run's private files have as neither selected nor remaining had declined before it."""
    paths = [selected.with_name(name) for name in ("people.csv", "selected.csv", "remaining.csv")]
    if selected.parent.name != "private" or not all(path.is_file() for path in paths):
        return set()
    listed = []
    for path in paths:
        header, *rows = list(csv.reader(io.StringIO(decode(read_bytes(path), str(path), context.encoding, [])))) or [[]]
        columns = [at for at, name in enumerate(header) if fold(name) == fold(pool.id_header)]
        if not columns:
            return set()
        listed.append({clean(row[columns[0]]) for row in rows if len(row) > columns[0]})
    gone = (listed[0] - listed[1] - listed[2] - named) & set(pool.ids)
    if gone:
        context.notes.append(f"Those who were left out of the earlier round stay out: {some_of(sorted(gone))}.")
    return gone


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
    for row, each in enumerate(ids):
        if each and each not in row_of:
            hint = did_you_mean(each, pool.ids[:5000]) if row < 100 else ""
            table.complain(row, column, f"{quoted(each)} is not in {pool.table.name}.{hint} Correct it, or add them.")
    if pool.id_column is None:
        _require_same_people(table, [row_of.get(each) for each in ids], pool)


def _require_same_people(table: Table, people: Sequence[int | None], pool: Pool) -> None:
    """A row number names someone else once the file is sorted or edited."""
    shared = [(at, found) for at, name in enumerate(table.header) if (found := pool.table.find(name)) is not None]
    for row, person in enumerate(people):
        if person is None:
            continue
        if any(fold(table.rows[row][at]) != fold(pool.table.rows[person][found]) for at, found in shared):
            table.complain(
                row,
                None,
                f"this is not the person in {pool.table.place(person)}. "
                "Rows are matched by number, so use the people file of the earlier draw, unchanged.",
            )
