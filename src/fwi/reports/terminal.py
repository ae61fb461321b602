"""Sections as plain text."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from fwi.core.model import Section
from fwi.reports.printable import printable

WIDTH = 100


def wrapped(text: str, indent: str = "", hanging: str | None = None) -> str:
    return textwrap.fill(
        printable(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Columns of numbers are set to the right. An empty header gets no line."""
    heading = [header] if header else []
    cells = [[printable(cell) for cell in row] for row in (*heading, *rows)]
    columns = []
    for column in zip(*cells, strict=True):
        width = min(80, max(map(len, column)))
        numeric = all(re.fullmatch(r"[-−+\d.,%e ±–]*", cell) for cell in column[len(heading) :])
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in column])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def render(sections: Iterable[Section]) -> str:
    blocks = []
    for section in sections:
        lines = [printable(section.title), *(wrapped(line, "  ") for line in section.lines)]
        if section.rows:
            lines += [f"    {line}" for line in table_lines(section.header, section.rows)]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)
