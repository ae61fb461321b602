"""pandas and polars data frames as rows of text, with no import of either."""

import math
from collections.abc import Iterator
from datetime import datetime, time
from os import PathLike
from typing import Any, Protocol, runtime_checkable


@runtime_checkable
class Frame(Protocol):
    """What the two libraries' frames have in common."""

    @property
    def columns(self) -> Any:
        """The names of the columns."""


# Where a table comes from.
Source = str | PathLike[str] | Frame


def frame_rows(frame: Any) -> Iterator[list[str]]:
    """The rows that the frame would have as a CSV file, header first."""
    if hasattr(frame, "collect") and not hasattr(frame, "itertuples"):
        frame = frame.collect()
    if hasattr(frame, "itertuples"):
        # An index holds ids if it has a name or holds text. Else it only counts the rows.
        if any(name is not None for name in frame.index.names) or frame.index.dtype.kind not in "iu":
            frame = frame.reset_index(names=[name or "id" for name in frame.index.names])
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    else:
        rows = frame.iter_rows()
    # pandas numbers the columns of a file that it read with header=None.
    if list(frame.columns) != list(range(len(frame.columns))):
        yield [_text(name) for name in frame.columns]
    yield from ([_text(cell) for cell in row] for row in rows)


def _text(cell: object) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))  # One blank turns a column of whole numbers into floats.
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return str(cell)
