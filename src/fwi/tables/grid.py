"""The rows of a delimited text file, before anything is known of a header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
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


class SeveralSheets(InputError):
    """A workbook has several tables, whose sheets are `titles`, and none was named."""

    def __init__(self, message: str, titles: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.titles = titles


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
    """The one that gives the most rows of one width."""

    def agreeing_rows(delimiter: str) -> int:
        widths = Counter[int]()
        with suppress(csv.Error):
            widths.update(len(row) for row in islice(_reader(text, delimiter, strict=False), 500) if len(row) > 1)
        return max(widths.values(), default=0)

    best = max(_DELIMITERS, key=agreeing_rows)
    return best if agreeing_rows(best) else ","
