"""Errors and doubts, each with the rows that it concerns."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import frozen

from fwi.core.errors import FwiError
from fwi.core.model import Section
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Sheet, open_sheet

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 12, 14, 60


@frozen
class Finding:
    """`keys` are the config keys that it is about. `file` is the key of the file that has its `rows`."""

    text: str
    keys: frozenset[str] = frozenset()
    file: str | None = None
    rows: Sequence[int] = ()
    excerpt: Section | None = None


class Files:
    """A draft's files by their keys. Each is opened at most once."""

    def __init__(self, paths: Mapping[str, Path], sheet: str | None, encoding: str | None) -> None:
        self.paths, self.sheet, self.encoding = paths, sheet, encoding
        self._opened: dict[str, Sheet | None] = {}

    def table(self, key: str) -> Sheet | None:
        """None where the file cannot be opened as a table."""
        if key not in self._opened:
            is_main = key == next(iter(self.paths), None)
            try:
                self._opened[key] = open_sheet(self.paths[key], Context(self.encoding), self.sheet if is_main else None)
            except (FwiError, KeyError):
                self._opened[key] = None
        return self._opened[key]

    def first_rows(self, key: str, count: int) -> Section | None:
        """The top of a file."""
        table = self.table(key)
        return self.excerpt(key, table.grid.numbers[1 : count + 1]) if table else None

    def excerpt(self, key: str, numbers: Sequence[int]) -> Section | None:
        """Rows by their numbers in a spreadsheet, under the file's first row."""
        if not numbers or not (table := self.table(key)):
            return None
        by_number = dict(zip(table.grid.numbers[1:], table.grid.rows[1:], strict=True))
        found = [number for number in dict.fromkeys(numbers) if number in by_number]
        rows = [[str(number), *_cut(by_number[number])] for number in found[:_MOST_ROWS]]
        more = [f"And {len(found) - _MOST_ROWS:,} more rows."] * (len(found) > _MOST_ROWS)
        return Section(self.paths[key].name, more, ["Row", *_cut(table.first_row)], rows) if rows else None

    def doubted(self, doubt: Doubt) -> Finding:
        """A warning of the reader's."""
        file = doubt.file and f"instance.{doubt.file}"
        keys, rows = frozenset([f"instance.{doubt.key}"] if doubt.key else []), [int(row) for row in doubt.rows]
        return Finding(doubt.text, keys, file, rows, self.excerpt(file, rows) if file else None)

    def refused(self, message: str) -> list[Finding]:
        """An error, which may list several problems. Each says in its text which file, rows and key it is about."""
        several = re.match(r"(.*: )?There are [\d,]+ problems:\n- ", message)
        return [self._problem(text) for text in (message[several.end() :].split("\n- ") if several else [message])]

    def _problem(self, text: str) -> Finding:
        named = sorted((text.index(str(path)), key) for key, path in self.paths.items() if str(path) in text)
        file = named[0][1] if named else None
        rows = [
            int(n) for each in re.findall(r"\brows? (\d+(?:(?:, | and )\d+)*)", text) for n in re.findall(r"\d+", each)
        ]
        keys = frozenset(re.findall(r"\b(?:instance|mechanism|prior)\.\w+", text))
        return Finding(text, keys, file, rows, self.excerpt(file, rows) if file else None)


def _cut(cells: Sequence[str]) -> list[str]:
    return [cell if len(cell) <= _LONGEST_CELL else f"{cell[: _LONGEST_CELL - 1]}…" for cell in cells[:_MOST_COLUMNS]]
