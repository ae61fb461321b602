"""CSV that a spreadsheet opens as text, and that fwi's reader reads back as the same values."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TextIO

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)


def guarded(cell: object) -> object:
    """An apostrophe goes before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]], line_end: str) -> None:
    csv.writer(file, lineterminator=line_end).writerows(
        [guarded(cell) for cell in row] for row in chain([header], rows)
    )


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Excel needs a byte-order mark to read accents, and not to take a file starting with ID for SYLK."""
    write_csv(buffer := io.StringIO(), header, rows, "\r\n")
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() and not text.startswith("ID") else "utf-8-sig")
