"""The names on one side of the bids, in an order that does not depend on the rows'."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from fwi.assignments.files.bids import positions
from fwi.core import limits
from fwi.core.arrays import Ints
from fwi.tables.cells import clean, fold, natural_order
from fwi.tables.problems import quoted
from fwi.tables.table import Table


def index_names(table: Table, texts: Sequence[str], place: Callable[[int], tuple[int, int]]) -> tuple[list[str], Ints]:
    """The different names in natural order, and each text's position. `place` gives a text's row and column."""
    names, spellings, same = sorted(set(texts), key=natural_order), dict[str, str](), dict[str, str]()
    limits.enforce(len(names), limits.AGENTS, f"different names on one side of {table.name}", "Split the draw.")
    for name in reversed(names):
        other = spellings.setdefault(fold(name).rstrip(".,;"), name)
        if other != name:
            same[name] = other
    # An e-mail address is the same in any case. Other names may be two things.
    for name in [name for name in same if "@" not in name][:50]:
        message = (
            f"{quoted(name)} and {quoted(same[name])} differ only in spelling. Write them alike, or further apart."
        )
        table.complain(*place(texts.index(name)), message)
    for name in [name for name in names if fold(name) in ("n/a", "-", "--") or name == "NaN"]:
        table.complain(*place(texts.index(name)), f"{quoted(name)} names nothing. Correct it, or remove the row.")
    names = [name for name in names if name not in same]
    return names, positions([same.get(text, text) for text in texts] if same else texts, names)


def index_column(table: Table, column: int) -> tuple[list[str], Ints]:
    """For a column that must be filled in."""
    return index_names(table, table.filled(column), lambda row: (row, column))


def whole(text: str) -> str:
    """An id that a spreadsheet has rewritten as 12.0 or 1.2E+01, as the number that it was."""
    if re.fullmatch(r"[0-9]{1,9}(\.0+|(\.[0-9]{1,9})?E\+0[0-5])", text) and (number := Fraction(text)).denominator == 1:
        return str(number)
    return text


def with_whole_ids(table: Table, columns: Sequence[int | None]) -> Table:
    """For a system that numbers its papers or its people."""
    for at in columns:
        if at is not None and (texts := table.texts(at, lambda cell: whole(clean(cell)))) != table.texts(at):
            table = table.with_column(at, texts)
    return table
