"""Excel's xlsx, through openpyxl, which tells each cell's format."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple

from fwi.tables.books.shown import BookSheet, Merge, shown

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})["']""")


def xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> list[BookSheet]:
    """A formula counts as its last saved value."""
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [
        BookSheet(sheet.title, sheet.sheet_state == "visible", partial(_rows, sheet), _merges(archive, sheet))
        for sheet in book.worksheets
    ]


def _rows(sheet: Any) -> Iterator[list[str]]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    for cells in sheet.iter_rows():
        yield [
            shown(cell.value, cell.number_format or "") if isinstance(cell.value, int | float) else shown(cell.value)
            for cell in cells
        ]


def _merges(archive: zipfile.ZipFile, sheet: Any) -> list[Merge]:
    """openpyxl reports merged cells only where it holds the whole sheet in memory."""
    corners, tail = set(), b""
    with archive.open(sheet._worksheet_path) as part:
        while piece := part.read(2**20):
            corners.update(_MERGE.findall(tail + piece))
            tail = piece[-100:]
    return [Merge(*(at - 1 for cell in pair for at in coordinate_to_tuple(cell.decode()))) for pair in sorted(corners)]
