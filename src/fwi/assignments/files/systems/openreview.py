"""OpenReview's matcher: no headers, and the paper first."""

from typing import Any

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.long import read_long
from fwi.assignments.files.request import Request
from fwi.assignments.files.result import Result, json_bytes
from fwi.tables.table import Table


def read(table: Table, request: Request) -> Bids:
    """A file of scores, or of bids in its words."""
    if request.header is not False:
        return read_long(table, request, None, "system")
    if "agent" not in request.columns:
        request.note(f"{table.name} has no header. Its columns were taken as paper, reviewer, score, as in OpenReview.")
    return read_long(table, request, [1, 0, 2] if len(table.header) == 3 else [None] * 3, "system")


def assignment_rows(data: dict[str, list[Any]]) -> list[list[str]] | None:
    """The matcher's output as a table, if `data` is that."""
    if not all(isinstance(entry, dict) and "user" in entry for entries in data.values() for entry in entries):
        return None
    return [["paper", "reviewer"], *([paper, str(entry["user"])] for paper in data for entry in data[paper])]


def export(result: Result) -> bytes:
    """As the matcher writes its own result."""
    entries = {
        item: [{"user": pair.agent, "aggregate_score": pair.score} for pair in pairs]
        for item, pairs in result.by_item().items()
    }
    return json_bytes(entries)
