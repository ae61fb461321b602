"""A people file as a table of people: its header, where the people end, and their ids."""

import re
from collections.abc import Sequence
from pathlib import Path

from fwi.core import limits
from fwi.core.errors import InputError
from fwi.panels.files.rows import rows_named
from fwi.tables.cells import clean, fold, is_missing, words
from fwi.tables.frames import Source
from fwi.tables.numeric import is_number
from fwi.tables.privacy import personal_header
from fwi.tables.table import Context, NoRows, Table, open_sheet

_OF_A_PERSON = {"person", "participant", "volunteer", "respondent", "response", "nationbuilder", "user", "unique"}
# What a formula gives for an empty row.
_NOTHING = {"0", "false", "-", "1899-12-30", "1899-12-31", "1900-01-00", "00/01/1900", "30/12/1899"}


def open_people(
    source: Source, sheet: str | None, columns: Sequence[str] | None, context: Context
) -> tuple[Table, Path | None]:
    """The table, and the file that it came from."""
    opened = open_sheet(source, context, sheet, limits.PEOPLE)
    table = _without_form_rows(opened.table(columns), context)
    if not table.rows:
        context.problems.check()
    if columns is None:
        _require_header(table)
    return table, opened.path


def _without_form_rows(table: Table, context: Context) -> Table:
    """Qualtrics and SurveyMonkey put further rows under the header, which would pass for volunteers."""
    marks = [any(cell.startswith('{"ImportId"') for cell in row) for row in table.rows[:2]]
    count = marks.index(True) + 1 if any(marks) else 0
    if not count and table.rows and not table.rows[0][0].strip():
        count = int(not {"Response", "Open-Ended Response"}.isdisjoint(table.rows[0]))
    if count:
        context.notes.append(f"{table.name}: the form's own headings were skipped ({rows_named(table, range(count))}).")
    if count and count == len(table):
        raise NoRows(f"{table.name} has a header but no rows. Check that it is the right file.")
    return table.only(range(count, len(table))) if count else table


def _require_header(table: Table) -> None:
    """Taking the first person for the header would silently drop them from the draw."""
    top = table.only(range(min(len(table), 500)))

    def like_data(at: int, name: str) -> bool:
        cells = top.texts(at, fold)
        numbered = bool(re.match(r"\d+\w?,? \w", name)) and 2 * sum(cell[:1].isdigit() for cell in cells) > len(cells)
        street = numbered and not any(map(is_number, cells)) and 2 * len(set(cells)) > len(cells) and "?" not in name
        return fold(name) in cells or "@" in name or street or (is_number(name) and all(map(is_number, cells)))

    doubtful = sum(like_data(at, name) for at, name in enumerate(table.header))
    if 3 * doubtful >= len(table.header) and not table.problems and table.find("id") is None:
        raise InputError(
            f"{table.name}: its first row looks like a person, not a header. "
            "Add a row of column names, or give them with instance.columns=[…]."
        )


def find_id_column(table: Table, id_column: str | None, address: Sequence[int], context: Context) -> int | None:
    """The one given, or else one that is named like an id. With none, rows are numbered."""
    if id_column is not None:
        return table.column(id_column, "instance.id_column")
    candidates = [at for at, name in enumerate(table.header) if at not in address and _names_an_id(name, at)]
    column = table.find("id") if table.find("id") is not None else next(iter(candidates), None)
    used = "Rows are numbered from 1" if column is None else f"The ids are in the column '{table.header[column]}'"
    context.notes.append(f"{used}. Choose {'a' if column is None else 'another'} column with instance.id_column=.")
    return column


def _names_an_id(header: str, position: int) -> bool:
    parts = words(header)
    if parts in (["identifier"], ["ticket"], ["uid"], ["uuid"]):
        return True
    return parts[-1:] == ["id"] and "household" not in parts and (position == 0 or not _OF_A_PERSON.isdisjoint(parts))


def without_filled_down(table: Table, id_column: int | None, answers_needed: bool, context: Context) -> Table:
    """Without the rows past the last person that hold only what was filled down.

    Numbers that count on, as ids do, are nobody only where the draw needs answers and two or more rows give none.
    """
    people = table
    # Columns need not have been filled down equally far.
    for _ in table.header:
        before, people = people, _without_last_run(people, id_column, answers_needed)
        if people is before:
            break
    if people is not table:
        first, last = table.numbers[len(people)], table.numbers[-1]
        rows = f"row {first} holds" if first == last else f"rows {first} to {last} hold"
        context.notes.append(f"{table.name}: {rows} only what was filled down past the last person. Skipped.")
    return people


def _without_last_run(table: Table, id_column: int | None, answers_needed: bool) -> Table:
    top = table.rows[: min(5, (len(table) + 1) // 2)]
    usual = {at for at in range(len(table.header)) if 2 * sum(bool(row[at].strip()) for row in top) > len(top)}

    def held(row: int) -> dict[int, str]:
        cells = enumerate(map(clean, table.rows[row]))
        return {at: text for at, text in cells if not is_missing(text) and text.casefold() not in _NOTHING}

    end = len(table)
    last = held(end - 1)
    blank = {at for at in usual if is_missing(clean(table.rows[-1][at]))}
    if id_column not in blank and len(blank) < max(len(last), 2):
        return table
    counters = {at for at in last if end > 1 and _follows(held(end - 2).get(at, ""), last[at])}
    constant = {at: text for at, text in last.items() if at not in counters}

    def filled_down(row: int) -> bool:
        cells = held(row)
        fixed = all(constant.get(at) == text for at, text in cells.items() if at not in counters)
        return fixed and sum(is_missing(clean(table.rows[row][at])) for at in blank) >= min(2, len(blank))

    while end > 1 and filled_down(end - 1):
        end -= 1
    # One row alone may be someone who gave few answers.
    names_someone = len(last) > 1 or any(at == id_column or personal_header(table.header[at]) for at in last)
    if end == len(table) or (counters and not answers_needed) or (names_someone and end == len(table) - 1):
        return table
    return table.only(range(end))


def _follows(earlier: str, later: str) -> bool:
    """As P050 follows P049."""
    one, other = (re.fullmatch(r"([^\d\s]*)([0-9]{1,15})", text) for text in (earlier, later))
    return bool(one and other and one[1] == other[1] and int(one[2]) + 1 == int(other[2]))
