"""CSV and xlsx that a spreadsheet opens as text, and that fwi's reader reads back as the same values."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TextIO

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def guarded(cell: object) -> object:
    """An apostrophe goes before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]], line_end: str) -> None:
    """Write the header and the rows, with every cell guarded."""
    csv.writer(file, lineterminator=line_end).writerows(
        [guarded(cell) for cell in row] for row in chain([header], rows)
    )


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Excel needs a byte-order mark to read accents, and not to take a file starting with ID for SYLK."""
    write_csv(buffer := io.StringIO(), header, rows, "\r\n")
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() and not text.startswith("ID") else "utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]]) -> bytes:
    """A workbook from each sheet's title, header and rows. A `str` is always text, and an `int` or `float` a number."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, (header, rows) in sheets.items():
        sheet, table = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", title)[:31]), [header, *rows]
        sheet.freeze_panes = "A2"
        for at in range(len(header)):
            longest = max(len(str(row[at])) for row in table[:200] if at < len(row))
            sheet.column_dimensions[get_column_letter(at + 1)].width = min(60, longest + 3)
        for number, row in enumerate(table):
            cells = []
            for value in row:
                is_text = not (value is None or isinstance(value, int | float))
                cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)) or None if is_text else value)
                if is_text and cell.value:
                    # The format keeps it text when someone edits the cell, too.
                    cell.data_type, cell.number_format = "s", "@"
                if not number:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    book.save(saved := io.BytesIO())
    return saved.getvalue()
