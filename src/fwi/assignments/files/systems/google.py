"""Google Forms: a time stamp, perhaps an address, and then the questions, with `Question [Row]` for a grid."""

from collections import Counter

from attrs import evolve

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.choices import grid_row
from fwi.assignments.files.layouts.form import read_form
from fwi.assignments.files.meaning import says
from fwi.assignments.files.people import column_kinds
from fwi.assignments.files.request import Request
from fwi.tables.cells import fold
from fwi.tables.grid import Grid
from fwi.tables.table import Sheet, Table


def recognises(table: Table) -> bool:
    """By its time stamp, in any language, or by a grid whose headers are more than names such as `Room [A]`."""
    kinds = column_kinds(table, range(min(3, len(table.header))))
    questions = Counter(parts[0] for name in table.header if (parts := grid_row(name)))
    grids = [text for text, rows in questions.items() if rows > 1]
    return kinds.get(0) == "time" or any(
        "email" in kinds.values() or " " in text or says(text) or not text for text in grids
    )


def with_sections_joined(sheet: Sheet) -> Sheet:
    """A form that branches asks the same question in several sections, and each response fills one of them."""
    header, rows, first = sheet.first_row, [list(row) for row in sheet.grid.rows], dict[str, int]()
    joined = set()
    for at, name in enumerate(header):
        earlier = first.setdefault(fold(name), at)
        if earlier == at or not name:
            continue
        if all(len({fold(row[at]), fold(row[earlier])} - {""}) < 2 for row in rows):
            joined.add(at)
            for row in rows:
                row[earlier] = row[earlier].strip() or row[at]
    rows = [[cell for at, cell in enumerate(row) if at not in joined] for row in rows]
    return evolve(sheet, grid=Grid(rows, sheet.grid.numbers, sheet.grid.delimiter))


def read(table: Table, request: Request) -> Bids:
    """Tick-boxes are joined by commas, in the form's own order."""
    request.layout = "google"
    return read_form(table, request)
