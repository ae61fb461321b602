"""Microsoft Forms: a number and two times, an address and a name, and then the questions."""

import re

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.form import read_form
from fwi.assignments.files.people import column_kinds
from fwi.assignments.files.request import Request
from fwi.tables.cells import fold
from fwi.tables.table import Table

# A quiz adds these to every question.
_MARKING = re.compile(r"(points|feedback)-.*|total points|quiz feedback")


def recognises(table: Table) -> bool:
    """By its ID and its two times, in any language."""
    if len(table.header) < 4 or table.find("id") is None:
        return False
    return list(column_kinds(table, range(min(len(table.header), 300))).values()).count("time") > 1


def read(table: Table, request: Request) -> Bids:
    """A ranking is one cell, best first, with a semicolon after every option."""
    request.layout = "microsoft"
    kept = [at for at, name in enumerate(table.header) if not _MARKING.fullmatch(fold(name))]
    return read_form(table.only_columns(kept), request)
