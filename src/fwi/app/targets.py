"""The tables that can be edited on a page, and the files that they are saved as."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from fwi.tables.cells import unguarded
from fwi.tables.spreadsheet import csv_bytes


@frozen
class TargetFile:
    """The file for `key`. `labels` head its first columns on the page; any others are kept, unseen.

    The first `naming` columns say what a row is about.
    """

    key: str
    name: str
    header: Sequence[str]
    labels: Sequence[str]
    naming: int

    def content(self, rows: Sequence[Sequence[str]]) -> bytes:
        """The file with these rows."""
        return csv_bytes(self.header, rows)

    def rows_as_typed(self, path: Path) -> list[list[str]] | None:
        """The rows of a file that `content` made, however wrong they are. None for any other file."""
        start = self.content([])
        try:
            data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
            rows = list(csv.reader(io.StringIO(data.decode(), ""))) if data.startswith(start) else []
        except (OSError, ValueError, csv.Error):
            return None
        if not rows or any(len(row) != len(self.header) for row in rows):
            return None
        return [[unguarded(cell) for cell in row] for row in rows[1:]]


QUOTAS = TargetFile(
    "instance.quotas",
    "targets.csv",
    ("feature", "value", "min", "max", "share", "min_flex", "max_flex"),
    ("Category", "Group", "Minimum", "Maximum", "Share"),
    2,
)
CAPACITIES = TargetFile(
    "instance.capacities", "capacities.csv", ("place", "min", "capacity"), ("Place", "Minimum", "Capacity"), 1
)
TARGET_FILES = {"assembly": QUOTAS, "round": QUOTAS, "places": CAPACITIES}
