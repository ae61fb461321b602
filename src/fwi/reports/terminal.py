"""Sections as text: styled by rich in a terminal, and plain anywhere else."""

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence

from fwi.core.model import Section
from fwi.reports.printable import printable

WIDTH = 100
_NUMERIC = re.compile(r"[-−+\d.,%e ±–]*")
# rich takes about a millisecond a row.
_MOST_STYLED_ROWS = 500


def wrapped(text: str, indent: str = "", hanging: str | None = None) -> str:
    """One paragraph, safe to print. `hanging` is the indent after the first line."""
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
    numbers = [all(map(_NUMERIC.fullmatch, column[len(heading) :])) for column in zip(*cells, strict=True)]
    if sys.stdout.isatty() and len(cells) <= _MOST_STYLED_ROWS:
        return _styled(cells, numbers, bool(header))
    columns = []
    for column, numeric in zip(zip(*cells, strict=True), numbers, strict=True):
        width = min(80, max(map(len, column)))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in column])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _styled(cells: list[list[str]], numbers: list[bool], has_header: bool) -> list[str]:
    """Fitted to the terminal. Each cell is a `Text`, so that none is taken for rich's markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_header=has_header, show_edge=False, pad_edge=False, collapse_padding=True)
    for title, numeric in zip(cells[0] if cells else (), numbers, strict=True):
        table.add_column(Text(title if has_header else ""), justify="right" if numeric else "left", overflow="fold")
    for row in cells[has_header:]:
        table.add_row(*map(Text, row))
    console = Console()
    with console.capture() as captured:
        console.print(table, width=max(20, console.width - 4))
    return captured.get().splitlines()


def render(sections: Iterable[Section]) -> str:
    """Each section's title, its sentences and its table."""
    blocks = []
    for section in sections:
        lines = [printable(section.title), *(wrapped(line, "  ") for line in section.lines)]
        if section.rows:
            lines += [f"    {line}" for line in table_lines(section.header, section.rows)]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)
