"""Opening any of an assignment's files as a sheet: a table, or a system's XML or JSON."""

import json

from fwi.assignments.files.ordinals import rank_in
from fwi.assignments.files.systems import cmt, openreview, pretalx
from fwi.core.errors import InputError
from fwi.tables.frames import Source
from fwi.tables.table import Context, Sheet, open_sheet


def open_file(source: Source, context: Context, sheet: str | None = None) -> Sheet:
    """Someone who has fewer choices than there are columns may have a shorter row."""
    return open_sheet(source, context, sheet, documents=_document_rows, optional=lambda name: rank_in(name) is not None)


def _document_rows(data: bytes, name: str) -> list[list[str]] | None:
    start = data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    if start == b"<":
        is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return cmt.xml_rows(data.decode("utf-16", "replace") if is_wide else data.decode("utf-8-sig", "replace"), name)
    if start != b"{":
        return None
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError):
        return None
    lists = all(isinstance(entries, list) for entries in parsed.values())
    rows = (openreview.assignment_rows(parsed) or pretalx.assignment_rows(parsed)) if lists else None
    if rows is None:
        raise InputError(f"{name} is JSON, but no assignment of OpenReview's or pretalx's. Give a table.")
    return [[cell.encode(errors="replace").decode() for cell in row] for row in rows]
