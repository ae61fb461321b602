"""pretalx, which imports an assignment and has no bids."""

from typing import Any

from fwi.assignments.files.result import Result, json_bytes


def assignment_rows(data: dict[str, list[Any]]) -> list[list[str]] | None:
    """Its import as a table, if `data` is that."""
    if not all(isinstance(code, str | int) for codes in data.values() for code in codes):
        return None
    return [["reviewer", "proposal"], *([reviewer, str(code)] for reviewer in data for code in data[reviewer])]


def export(result: Result) -> bytes:
    """From each reviewer's e-mail address or code to their proposals' codes."""
    proposals: dict[str, list[str]] = {}
    for pair in result.pairs:
        proposals.setdefault(pair.email, []).append(pair.item)
    return json_bytes(dict(sorted(proposals.items())))
