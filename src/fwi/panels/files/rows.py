"""Naming rows and keys in messages."""

import re
import shlex
from collections.abc import Sequence

from fwi.core.errors import some_of
from fwi.tables.table import Table


def numbers_of(table: Table, rows: Sequence[int]) -> list[int]:
    """As a spreadsheet shows them."""
    return [table.numbers[row] for row in rows]


def rows_named(table: Table, rows: Sequence[int]) -> str:
    """Such as "row 4", or "rows 4, 9 and 50"."""
    *others, last = names = [str(number) for number in numbers_of(table, rows)]
    if not others:
        return f"row {last}"
    return f"rows {some_of(names, 5)}" if len(names) > 6 else f"rows {', '.join(others)} and {last}"


def also_in(table: Table, rows: Sequence[int]) -> str:
    """Words to follow the first of several rows with one fault."""
    return f" (also in {rows_named(table, rows[1:])})" if len(rows) > 1 else ""


def groups_named(table: Table, groups: Sequence[Sequence[int]]) -> str:
    """Such as "rows 4 and 50; rows 7 and 9"."""
    more = f"; and {len(groups) - 8:,} more" if len(groups) > 8 else ""
    return "; ".join(rows_named(table, rows) for rows in groups[:8]) + more


def as_typed(key: str, items: Sequence[str]) -> str:
    """A key with a list, quoted so that it can be pasted into a shell."""
    listed = ",".join(f"'{item}'" if re.search(r"[,\[\]]", item) else item for item in items)
    text = f"instance.{key}=[{listed}]"
    if re.fullmatch(r"[\w.:,=+\[\]-]+", text):
        return text
    # Every shell takes double quotes, but some would run what a header hides in them.
    return shlex.quote(text) if re.search(r'["$`\\!%]', text) else f'"{text}"'
