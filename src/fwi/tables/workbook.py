"""The rows of one sheet of an xlsx workbook, as the text that Excel shows."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from fwi.core import limits
from fwi.core.errors import InputError, did_you_mean
from fwi.tables.cells import fold
from fwi.tables.grid import Grid, collect

_SHEET_ROWS = 2**20


def split_workbook(data: bytes, name: str, sheet: str | None, most_rows: int, notes: list[str]) -> Grid:
    if not data.startswith(b"PK"):
        raise InputError(f"{name} is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.enforce(unpacked, limits.WORKBOOK_UNPACKED_BYTES, f"unpacked bytes in {name}", "Save the sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            grid = collect(_rows(_choose(book, name, sheet, notes)), name, most_rows, None)
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail in any of openpyxl's parsers.
        raise InputError(
            f"{name} cannot be read as an xlsx workbook ({type(error).__name__}). Save it again as xlsx or CSV."
        ) from None
    width = max(map(len, grid.rows), default=0)
    limits.enforce(width * len(grid.rows), limits.TABLE_CELLS, f"cells in {name}", "Remove stray cells.")
    for row in grid.rows:
        row += [""] * (width - len(row))
    return grid


def _choose(book: Any, name: str, wanted: str | None, notes: list[str]) -> Any:
    titles = {fold(sheet.title): sheet for sheet in book.worksheets}
    listed = ", ".join(sheet.title for sheet in book.worksheets)
    if wanted is not None:
        if fold(wanted) in titles:
            return titles[fold(wanted)]
        hint = did_you_mean(wanted, book.sheetnames)
        raise InputError(f"{name} has no sheet '{wanted}'.{hint} Its sheets are: {listed}.")
    filled = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" and any(map(any, _rows(sheet)))]
    tables = [sheet for sheet in filled if _is_table(sheet)]
    if len(filled) > len(tables) == 1:
        notes.append(f"{name}: the sheet '{tables[0].title}' was read, as the only one that holds a table.")
        return tables[0]
    if len(filled) > 1:
        raise InputError(
            f"{name} has several sheets: {listed}. Choose one by adding its name to the path, as in "
            f"'{name}#{filled[0].title}', or for the main file with instance.sheet=."
        )
    return filled[0] if filled else book.worksheets[0]


def _is_table(sheet: Any) -> bool:
    """More than a few lines of notes: several rows of several cells, or a long single column."""
    widths = [sum(map(bool, row)) for row in islice(filter(any, _rows(sheet)), 30)]
    return sum(width > 1 for width in widths) > 1 or len(widths) > 20


def _rows(sheet: Any) -> Iterator[list[str]]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    for cells in islice(sheet.iter_rows(), _SHEET_ROWS):
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if value != int(value):
            return f"{value:.15g}"
        # A postcode or id that is stored as a number may show its leading zeros by its format.
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return re.sub("_x000[Dd]_", "", str(value))
