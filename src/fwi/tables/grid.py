"""The rows of a delimited text file, before anything is known of a header."""

import csv
import gc
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from attrs import frozen

from fwi.core import limits
from fwi.core.errors import InputError

# In the order that wins a tie: a file with semicolons may well have a comma in every row too.
_DELIMITERS = "\t;,|"


@frozen
class Grid:
    """The rows that are not empty, with their numbers as a spreadsheet shows them. A workbook has no delimiter."""

    rows: list[list[str]]
    numbers: list[int]
    delimiter: str | None
    # A workbook's formulas that have no saved value, and so are blank in `rows`, named as "C2".
    unsaved: Sequence[str] = ()


class SeveralSheets(InputError):
    """A workbook has several tables, whose sheets are `titles`, and none was named."""

    def __init__(self, message: str, titles: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.titles = titles


@contextmanager
def _without_collector() -> Iterator[None]:
    """Rows hold no cycles, and searching millions of them for some takes as long as reading them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collector()
def collect(rows: Iterator[list[str]], name: str, most_rows: int, delimiter: str | None) -> Grid:
    """Number the rows, drop the empty ones, and stop at the limits."""
    grid, cells = Grid([], [], delimiter), 0
    for number, row in enumerate(rows, 1):
        cells += len(row) or 1
        if cells > limits.TABLE_CELLS or len(row) > limits.TABLE_COLUMNS or len(grid.rows) > most_rows + 50:
            raise InputError(
                f"{name}, row {number:,}: the table is past the limit of {most_rows:,} rows, "
                f"{limits.TABLE_COLUMNS:,} columns or {limits.TABLE_CELLS:,} cells. Remove what the draw does not use."
            )
        if "".join(row).strip().strip("\u200b\ufeff"):
            grid.rows.append(row)
            grid.numbers.append(number)
    return grid


def split_text(text: str, name: str, most_rows: int) -> Grid:
    """Split at the delimiter that the file declares, or else at the likeliest."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text, re.I)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] not in '"\r ' else _likeliest_delimiter(text[:1_000_000])
    limits.enforce(text.count(delimiter), limits.TABLE_CELLS, f"cells in {name}", "Remove what the draw does not use.")
    done = 0

    def rows() -> Iterator[list[str]]:
        nonlocal done
        for row in _reader(text, delimiter, strict=True):
            done += 1
            yield row

    try:
        return collect(rows(), name, most_rows, delimiter)
    except csv.Error as error:
        cause = "a cell is too long, or a quote is never closed" if "limit" in str(error) else "a quote is out of place"
        raise InputError(
            f"{name}, row {done + 1:,}: {cause}. Put the whole cell in double quotes, and double any inside it."
        ) from None


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    if '" ' in text:  # Spaces between a closing quote and the delimiter mean nothing.
        edge = re.escape(delimiter)
        cell = rf'((?:^|(?<=[{edge}\r\n])) *+"(?:[^"]|"")*+") *'
        text = re.sub(cell, r"\1", text)
    # Through bytes, since StringIO would hold four bytes a character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _likeliest_delimiter(text: str) -> str:
    """One that makes a whole table with no quote out of place, or else that gives the most rows of one width."""

    def widths(delimiter: str, strict: bool) -> Counter[int]:
        found = Counter[int]()
        try:
            found.update(len(row) for row in islice(_reader(text, delimiter, strict), 500) if row)
        except csv.Error:
            found[0] += 1
        return found

    def fitness(delimiter: str) -> tuple[bool, int]:
        agreeing = max((count for width, count in widths(delimiter, False).items() if width > 1), default=0)
        return agreeing > 1 and len(widths(delimiter, True)) == 1, agreeing

    fitness_of = {delimiter: fitness(delimiter) for delimiter in _DELIMITERS}
    best = max(_DELIMITERS, key=fitness_of.__getitem__)
    return best if fitness_of[best][1] else ","
