"""The rows of one sheet of a workbook, as the text that a spreadsheet shows."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from attrs import evolve

from fwi.core import limits
from fwi.core.errors import InputError, did_you_mean
from fwi.tables.books.archive import require_modest
from fwi.tables.books.shown import CELL_CHARACTERS, SHEET_ROWS, BookSheet, Merge, huge_cell
from fwi.tables.cells import fold
from fwi.tables.grid import Grid, SeveralSheets, collect

# Microsoft Forms keeps the link to its form in a sheet with such a name.
_BOOKKEEPING = re.compile("_[0-9A-F]{16,}")


def split_workbook(data: bytes, name: str, sheet: str | None, most_rows: int, notes: list[str]) -> Grid:
    """The sheet named, or the only one that holds a table. The kind of workbook is told by its content."""
    try:
        with warnings.catch_warnings(action="ignore"):
            chosen = _choose(_sheets(data, name), name, sheet, notes)
            grid = collect(_rows(chosen, name), name, most_rows, None)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file can fail in any parser, and calamine's panics are no Exception.
        kind = "an xlsx or ods" if data.startswith(b"PK") else "an old xls"
        raise InputError(
            f"{name} cannot be read as {kind} workbook ({type(error).__name__}): it is damaged, or has a password. "
            "Save it again as xlsx or CSV."
        ) from None
    width = max(map(len, grid.rows), default=0)
    limits.enforce(width * len(grid.rows), limits.TABLE_CELLS, f"cells in {name}", "Remove stray cells.")
    for row in grid.rows:
        row += [""] * (width - len(row))
    return evolve(grid, unsaved=chosen.unsaved)


def _sheets(data: bytes, name: str) -> list[BookSheet]:
    from fwi.tables.books.markup import excel_xml_sheets, ods_sheets

    if data.startswith(b"\xd0\xcf"):
        from fwi.tables.books.xls import xls_sheets

        return xls_sheets(data)
    if not data.startswith(b"PK"):
        return excel_xml_sheets(io.BytesIO(data.lstrip()))
    archive = zipfile.ZipFile(io.BytesIO(data))
    require_modest(archive, name)
    parts = archive.namelist()
    if "content.xml" in parts:
        return ods_sheets(archive.open("content.xml"))
    if "[Content_Types].xml" not in parts:
        raise InputError(f"{name} is a zip archive, not a workbook. Unpack it, and name the table that is inside.")
    from fwi.tables.books.xlsx import xlsx_sheets

    return xlsx_sheets(data, archive)


def _choose(sheets: list[BookSheet], name: str, wanted: str | None, notes: list[str]) -> BookSheet:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if fold(sheet.title) == fold(wanted):
                return sheet
        hint = did_you_mean(wanted, titles)
        raise InputError(f"{name} has no sheet '{wanted}'.{hint} Its sheets are: {', '.join(titles)}.")
    shown = [sheet for sheet in sheets if sheet.visible and not _BOOKKEEPING.fullmatch(sheet.title)]
    filled = [sheet for sheet in shown if any(_rows(sheet, name))]
    tables = [sheet for sheet in filled if _is_table(sheet, name)] if len(filled) > 1 else filled
    if len(filled) > len(tables) == 1:
        notes.append(f"{name}: the sheet '{tables[0].title}' was read, as the only one that holds a table.")
        return tables[0]
    if len(filled) > 1:
        raise SeveralSheets(
            f"{name} has several sheets: {', '.join(titles)}. Choose one by adding its name to the path, as in "
            f"'{name}#{filled[0].title}', or for the main file with instance.sheet=.",
            [sheet.title for sheet in tables or filled],
        )
    return (filled or sheets)[0]


def _is_table(sheet: BookSheet, name: str) -> bool:
    """More than a few lines of notes: several rows of several cells, or a long single column."""
    widths = [sum(map(bool, row)) for row in islice(filter(None, _rows(sheet, name)), 30)]
    return sum(width > 1 for width in widths) > 1 or len(widths) > 20


def _rows(sheet: BookSheet, name: str) -> Iterator[list[str]]:
    """Without blanks at their ends, and with merged cells filled in."""
    starting, characters = defaultdict[int, list[Merge]](list), 0
    for merge in sheet.merges:
        starting[merge.top].append(merge)
    covering: list[tuple[Merge, str]] = []
    for number, row in enumerate(islice(sheet.rows(), SHEET_ROWS)):
        while row and not row[-1]:
            row.pop()
        if row and sheet.merges:
            covering = [(merge, text) for merge, text in covering if merge.bottom >= number]
            covering += [(merge, row[merge.left]) for merge in starting[number] if merge.left < len(row)]
            _fill(row, covering)
        if row and (length := sum(map(len, row))):
            if length > CELL_CHARACTERS and max(map(len, row)) > CELL_CHARACTERS:
                raise huge_cell(name)
            # One stored text may stand in any number of cells.
            characters += length
            limits.enforce(characters, limits.FILE_BYTES, f"characters in {name}", "Remove what the draw does not use.")
        yield row


def _fill(row: list[str], covering: list[tuple[Merge, str]]) -> None:
    """A merged cell counts in each of its rows. Only a number counts in each column too: text there is a heading."""
    alone = sum(map(bool, row)) == 1
    for merge, text in covering:
        is_number = re.fullmatch(r"-?[\d.]+%?", text)
        end = 1 + min(merge.right if is_number and not alone else merge.left, limits.TABLE_COLUMNS)
        if text:
            row += [""] * (end - len(row))
            row[merge.left : end] = [text] * (end - merge.left)
