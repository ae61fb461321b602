"""Lists of pairs that take more than two columns: `paper,reviewer 1,reviewer 2`, or a matrix of marks."""

from fwi.assignments.files.beside.sides import Side
from fwi.assignments.files.headers import plain_words, role_of
from fwi.assignments.files.ordinals import numbered
from fwi.core.errors import InputError, some_of
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Sheet, Table


def is_outcome(header: str) -> bool:
    """As `Allocated` is, beside what someone asked for."""
    return not {"assigned", "allocated", "allocation", "assignment"}.isdisjoint(plain_words(header))


def refuse_matrix(sheet: Sheet, agents: Side, items: Side) -> None:
    """One side's names across the top, after a corner that is no name, and the other's down the side."""
    corner, *across = sheet.first_row
    if len(across) < 2 or agents.find(corner) or items.find(corner) or (corner and not role_of(corner)):
        return
    if any(all(map(side.find, across)) for side in (agents, items)):
        raise InputError(
            f"{sheet.name} is a matrix, with {some_of(across, 3)} across the top. Give a row for each pair, under "
            f"the header {agents.noun},{items.noun}."
        )


def columns_like(table: Table, column: int, other: int, side: Side, key: str, context: Context) -> list[int]:
    """`column`, and those that carry on its list. Any more that name `side` are doubted, apart from `other`."""
    rest = [at for at in range(len(table.header)) if at not in (column, other)]
    series = numbered(table.header[column])
    headerless = table.header[column] == f"column {column + 1}"
    alike = [at for at in rest if series and (each := numbered(table.header[at])) and each[0] == series[0]]
    if alike and not headerless:
        return [column, *alike]
    naming = [at for at in rest if _names_others(table, at, column, side)]
    if headerless or not naming:
        return [column, *naming]
    listed = some_of([quoted(table.header[at]) for at in naming])
    if is_outcome(table.header[column]) and key == "keep":
        return [column]
    if role_of(table.header[column]) != side.role:
        raise InputError(
            f"{table.name}: {quoted(table.header[column])} names {side.noun}s, and so does {listed}. Call the one that "
            f"counts {side.noun}, or several {side.noun} 1, {side.noun} 2."
        )
    text = (
        f"{table.name}: {listed} names other {side.noun}s than {quoted(table.header[column])}, and is not used. To use "
        f"them all, call the columns {side.noun} 1, {side.noun} 2."
    )
    context.warnings.append(Doubt(text, None, key))
    return [column]


def _names_others(table: Table, at: int, column: int, side: Side) -> bool:
    """A number may as well be a score, and an address beside a name is the same person."""
    rows = [(text, own) for text, own in zip(table.texts(at), table.texts(column), strict=True) if text]
    others = sum(not is_number(text) and side.find(text) not in (None, side.find(own)) for text, own in rows[:500])
    return 4 * others > len(rows[:500])
