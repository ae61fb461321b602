"""What every kind of workbook is read into, and the text of a stored value."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from fwi.core.errors import InputError

SHEET_ROWS = 2**20
# As for a CSV file. Excel itself stops at a quarter of this.
CELL_CHARACTERS = 2**17

_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


class Merge(NamedTuple):
    """Merged cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@frozen
class BookSheet:
    """`rows` starts afresh at each call, from row 1 and column A. `unsaved` are formulas with no value, as "C2"."""

    title: str
    visible: bool
    rows: Callable[[], Iterator[list[str]]]
    merges: Sequence[Merge] = ()
    unsaved: Sequence[str] = ()


def huge_cell(name: str) -> InputError:
    """The refusal of a cell that no spreadsheet could show."""
    return InputError(f"{name} has a cell past the limit of {CELL_CHARACTERS:,} characters. Shorten or remove it.")


def shown(value: object, number_format: str = "") -> str:
    """A value in full, with the two things that its format adds to its meaning: leading zeros and a % sign."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if "%" in number_format:
            # Only a bare sign scales the number: 0"%" shows 45 as 45%.
            return f"{value * (100 if '%' in _LITERAL.sub('', number_format) else 1):.15g}%"
        if value != int(value):
            return f"{value:.15g}"
        return str(int(value)).zfill(len(number_format) if re.fullmatch("0+", number_format) else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return re.sub("_x000[Dd]_", "", str(value))
