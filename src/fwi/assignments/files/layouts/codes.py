"""Whether the cells of a matrix are scores at all, or the codes of what people chose."""

import re
from collections.abc import Mapping

from fwi.assignments.files.meaning import says
from fwi.assignments.files.ordinals import numbered
from fwi.assignments.files.request import Request
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.table import Table

# In so many rows of real scores, someone gives two items the same.
_TELLING_ROWS = 10


def doubt_codes(table: Table, names: Mapping[int, str], heading: str, plain: bool, request: Request) -> None:
    """`names` gives each column its item. A `plain` matrix keeps its reading, unless a side file contradicts it."""
    if request.layout == "wide" or request.scores != "auto" or len(names) < 2:
        return
    counted = [numbered(name) for name in names.values()]
    wording = counted[0][0] if counted[0] else ""
    if not any(counted == [(wording, first + at) for at in range(len(names))] for first in (0, 1)):
        return
    rows = [[row[at].strip() for at in names if row[at].strip()] for row in table.rows[:300]]
    whole = all(re.fullmatch("[0-9]{1,9}", text) for row in rows for text in row)
    if not (whole and all(len(set(row)) == len(row) for row in rows) and any(rows)):
        return
    cells, shown = {text for row in rows for text in row}, some_of(list(names.values()), 3)
    listed = cells <= set(request.listed) and not all(fold(name) in request.listed for name in names.values())
    # Headers such as `Project 1` do name items, so the numbers must speak against them.
    worded = bool(wording) or request.header is False
    if worded and not listed and (says(heading) or not _like_codes(rows, len(names), request)):
        return
    if listed or not (plain or (worded and len(rows) < _TELLING_ROWS)):
        raise InputError(
            f"{table.name}: the cells under {shown} may be scores, or the codes of what people chose. Say which with "
            "instance.layout=wide or instance.layout=choices."
        )
    request.doubt(
        f"{table.name} was read as scores for the items {shown}. If the cells are the codes of what people chose, "
        "best first, add instance.layout=choices.",
        "layout",
    )


def _like_codes(rows: list[list[str]], columns: int, request: Request) -> bool:
    """Too high for ranks, no points shared out, and met again from row to row."""
    numbers = [[int(text) for text in row] for row in rows if row]
    cells = [number for row in numbers for number in row]
    if request.setting != "places" or request.header is False or len(set(map(sum, numbers))) == 1:
        return False
    return max(cells) > (columns if len(rows) >= _TELLING_ROWS else max(columns, 10)) and len(set(cells)) < len(cells)
