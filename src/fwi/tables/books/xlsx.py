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
# A program that writes a formula may leave its value out. A formula that gave empty text has the type str.
_UNSAVED = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"(?: s="\d+"| t="n")*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
# Excel's longest formula, with its markup.
_OVERLAP = 2**14


def xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> list[BookSheet]:
    """A formula counts as its last saved value."""
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [
        BookSheet(sheet.title, sheet.sheet_state == "visible", partial(_rows, sheet), *_scan(archive, sheet))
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


def _scan(archive: zipfile.ZipFile, sheet: Any) -> tuple[list[Merge], list[str]]:
    """The merged cells and the formulas with no value, which openpyxl does not report as it streams values."""
    corners, unsaved, tail = set(), dict[bytes, None](), b""
    with archive.open(sheet._worksheet_path) as part:
        while piece := part.read(2**20):
            window = tail + piece
            corners.update(_MERGE.findall(window))
            if b"<f" in window and len(unsaved) < 10_000:
                unsaved.update(dict.fromkeys(_UNSAVED.findall(window)))
            tail = piece[-_OVERLAP:]
    merges = [
        Merge(*(at - 1 for cell in pair for at in coordinate_to_tuple(cell.decode()))) for pair in sorted(corners)
    ]
    return merges, [cell.decode() for cell in unsaved]
