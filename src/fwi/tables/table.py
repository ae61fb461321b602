"""The one reader of tables: any file that a spreadsheet or a web form saved, as named columns of text."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from attrs import Factory, define, evolve, frozen

from fwi.core import limits
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.core.model import Instance
from fwi.tables.cells import clean, fold, is_missing
from fwi.tables.decoding import decode, read_bytes
from fwi.tables.frames import Source, frame_rows
from fwi.tables.grid import Grid, collect, split_text
from fwi.tables.problems import Problems, quoted
from fwi.tables.reading import Doubt, Reading, Roster, Understood

# From a file's bytes and name to its rows, if it is a kind of XML or JSON that the caller knows.
Documents = Callable[[bytes, str], list[list[str]] | None]


class NoRows(InputError):
    """A file is empty, or has only a header."""


@define
class Context:
    """What the readers of one instance's files share."""

    encoding: str | None = None
    problems: Problems = Factory(Problems)
    notes: list[str] = Factory(list)
    warnings: list[Doubt] = Factory(list)
    understood: dict[str, Understood] = Factory(dict)
    files: dict[str, bytes] = Factory(dict)
    encoding_used: bool = False

    def text(self, data: bytes, name: str) -> str:
        """A file's bytes, decoded."""
        text = decode(data, name, self.encoding, self.notes)
        self.encoding_used |= self.encoding is not None and text != data.decode("utf-8-sig", "replace")
        return text

    def reading(self, instance: Instance, roster: Roster | None = None, detail: object = None) -> Reading:
        """With all that was gathered on the way."""
        return Reading(instance, roster, self.notes, self.warnings, self.understood, self.files, detail)


@frozen
class Table:
    """`rows` hold the cells as written. `numbers` are the rows' numbers in the file, as a spreadsheet shows them."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]
    delimiter: str | None
    problems: Problems
    # For rows that were added from another file: its name.
    borrowed: dict[int, str] = Factory(dict)

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int, column: int | None = None) -> str:
        """The file, the row and perhaps the column, for a message."""
        where = f"{self.borrowed.get(row, self.name)}, row {self.numbers[row]}"
        return where if column is None else f"{where}, column {quoted(self.header[column])}"

    def complain(self, row: int, column: int | None, message: str | Callable[[], str]) -> None:
        """Add a problem. Rows that have the same text for the same column share one message."""
        self.problems.add(
            lambda: f"{self.place(row, column)}: {message if isinstance(message, str) else message()}",
            (self.borrowed.get(row, self.name), column, message) if isinstance(message, str) else None,
            self.numbers[row],
        )

    def find(self, name: str) -> int | None:
        """The column with this header, whatever its case and spacing."""
        wanted = fold(name)
        return next((at for at, header in enumerate(self.header) if fold(header) == wanted), None)

    def column(self, name: str, asked_by: str) -> int | None:
        """Like `find`, but a missing column is a problem."""
        found = self.find(name)
        if found is None:
            hint = did_you_mean(name, self.header) or f" Its columns are: {some_of(self.header, 30)}."
            self.problems.add(f"{self.name} has no column {quoted(name)}, which {asked_by} names.{hint}")
        return found

    def texts(self, column: int, convert: Callable[[str], str] = clean) -> list[str]:
        """A column's cells, converted."""
        cells = [row[column] for row in self.rows]
        converted = {cell: convert(cell) for cell in set(cells)}
        return [converted[cell] for cell in cells]

    def filled(self, column: int, remedy: str = "Fill it in, or remove the row.") -> list[str]:
        """The cleaned cells of a column in which a missing value is a problem."""
        texts = self.texts(column)
        if any(map(is_missing, set(texts))):
            for row, text in enumerate(texts):
                if is_missing(text):
                    self.complain(row, column, f"the value is {text or 'missing'}. {remedy}")
        return texts

    def distinct(self, column: int, key: Callable[[str], str] = str) -> list[str]:
        """The cleaned cells of a column of ids."""
        texts, first = self.filled(column), dict[str, int]()
        for row, text in enumerate(texts):
            earlier = first.setdefault(key(text), row)
            if earlier != row and not is_missing(text):
                self.complain(
                    row, column, f"{quoted(text)} is repeated from row {self.numbers[earlier]}. Remove or rename one."
                )
        return texts

    def with_column(self, column: int, texts: Sequence[str]) -> "Table":
        """With other cells in one column."""
        rows = [[*row[:column], text, *row[column + 1 :]] for row, text in zip(self.rows, texts, strict=True)]
        return evolve(self, rows=rows)

    def only_columns(self, columns: Sequence[int]) -> "Table":
        """With just these columns."""
        rows = [[row[at] for at in columns] for row in self.rows]
        return evolve(self, header=[self.header[at] for at in columns], rows=rows)

    def only(self, rows: Sequence[int]) -> "Table":
        """With just these rows."""
        return evolve(self, rows=[self.rows[row] for row in rows], numbers=[self.numbers[row] for row in rows])


@frozen
class Sheet:
    """A file's rows from its first full one on. That may be a header, or already data."""

    name: str
    path: Path | None
    grid: Grid
    titled: bool
    context: Context

    @property
    def first_row(self) -> list[str]:
        """Its cells, cleaned."""
        return [clean(cell) for cell in self.grid.rows[0]]

    def table(self, header: Sequence[str] | None = None) -> Table:
        """With the first row as its header, unless one is given."""
        grid, problems = self.grid, self.context.problems
        if header is not None and self.titled:
            raise InputError(
                f"{self.name}: the rows above row {grid.numbers[0]} are too short. Complete or remove them."
            )
        if header is not None and len(header) != len(self.first_row):
            raise InputError(
                f"{self.name}, row {grid.numbers[0]}: got {len(self.first_row)} cells, "
                f"want {len(header)} ({some_of(header, 20)})."
            )
        start = int(header is None)
        names = [name or f"column {at + 1}" for at, name in enumerate(header or self.first_row)]
        table = Table(self.name, names, grid.rows[start:], grid.numbers[start:], grid.delimiter, problems)
        first: dict[str, int] = {}
        for at, name in enumerate(names):
            if first.setdefault(fold(name), at) != at:
                problems.add(
                    f"{self.name}, row {grid.numbers[0]}: the column name {quoted(name)} is repeated, "
                    f"in columns {first[fold(name)] + 1} and {at + 1}. Rename or remove one."
                )
        if header is None:
            for row in [row for row, cells in enumerate(table.rows) if cells == grid.rows[0]]:
                table.complain(row, None, "it repeats the header. Remove it.")
        if len(table) > 1 and fold(table.rows[-1][0]).rstrip(":") in ("total", "totals", "grand total", "sum"):
            table.complain(len(table) - 1, None, "it looks like a row of totals. Remove it, or rename it.")
        if not table.rows and not problems:
            raise NoRows(f"{self.name} has a header but no rows. Check that it is the right file.")
        return table


def open_grid(
    source: Source,
    context: Context,
    sheet: str | None = None,
    most_rows: int = limits.TABLE_ROWS,
    documents: Documents | None = None,
) -> tuple[str, Path | None, Grid]:
    """A source's name, its path and its rows as they stand: with any title, and of any length.

    `source` is a data frame or a path, which may name a workbook's sheet after a #.
    """
    path = None
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if "#" in path.name and not path.exists():
            location, _, named = os.fspath(source).rpartition("#")
            if sheet is not None and fold(sheet) != fold(named):
                raise InputError(f"{path} names one sheet, and instance.sheet={sheet} another. Leave one out.")
            path, sheet = Path(location).expanduser(), named
        name, grid = str(path), _file_grid(path, context, sheet, most_rows, documents)
    elif sheet is not None:
        raise InputError(f"A data frame has no sheet '{sheet}'. Leave the sheet out.")
    else:
        name, grid = "The data frame", collect(frame_rows(source), "The data frame", most_rows, None)
    if not grid.rows:
        raise NoRows(f"{name} is empty. Check that it is the right file.")
    return name, path, grid


def open_sheet(
    source: Source,
    context: Context,
    sheet: str | None = None,
    most_rows: int = limits.TABLE_ROWS,
    documents: Documents | None = None,
    optional: Callable[[str], bool] = lambda header: False,
) -> Sheet:
    """Like `open_grid`, but without a title, empty columns and ragged rows, which are problems.

    A row may stop short of the last columns, if their headers are `optional`.
    """
    name, path, grid = open_grid(source, context, sheet, most_rows, documents)
    if grid.unsaved:
        context.warnings.append(Doubt(unsaved_formulas(name, grid.unsaved)))
    title = _title_rows(grid)
    if title:
        context.notes.append(f"{name}: the table starts in row {grid.numbers[title]}; what is above it is a title.")
    grid = _rectangular(Grid(grid.rows[title:], grid.numbers[title:], grid.delimiter), name, context.problems, optional)
    limits.enforce(len(grid.rows) - 1, most_rows, f"rows in {name}", "Split the draw.")
    return Sheet(name, path, grid, title > 0, context)


def unsaved_formulas(name: str, cells: Sequence[str]) -> str:
    """What to say of a workbook that a program wrote and no spreadsheet has worked out."""
    return (
        f"{name}: the formulas in {some_of(cells, 5)} have no saved value, so they read as blank. "
        "Open the workbook in a spreadsheet, and save it again."
    )


def _file_grid(path: Path, context: Context, sheet: str | None, most_rows: int, documents: Documents | None) -> Grid:
    data, name = read_bytes(path), str(path)
    is_markup = data[:100].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or (is_markup and b":office:spreadsheet" in data[:4000]):
        from fwi.tables.workbook import split_workbook

        return split_workbook(data, name, sheet, most_rows, context.notes)
    if sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet '{sheet}'. Leave the sheet out.")
    if documents and (rows := documents(data, name)) is not None:
        return collect(iter(rows), name, most_rows, None)
    if is_markup and re.search(rb"(?i)<\?xml|<!doctype|<html|<table", data[:200]):
        raise InputError(f"{name} is a web page or XML, not a table. Open it in a spreadsheet, and save it as xlsx.")
    return split_text(context.text(data, name), name, most_rows)


def _title_rows(grid: Grid) -> int:
    """How many rows at the top are too short to be the header."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in grid.rows[:50]]
    # One overlong row must not make the header look short.
    width = sorted(filled)[-2] if len(filled) > 2 else max(filled)
    header = next(at for at, cells in enumerate(filled) if cells >= width or cells > max(1, min(3, width // 2)))
    set_off = [at for at in range(1, min(6, len(filled) - 1)) if grid.numbers[at] > grid.numbers[at - 1] + 1]
    if set_off and max(filled[: set_off[0]]) < min(filled[set_off[0]], 4, width - 1):
        return max(header, set_off[0])
    return header if header < len(filled) - 1 else 0


def _rectangular(grid: Grid, name: str, problems: Problems, optional: Callable[[str], bool]) -> Grid:
    """Without ragged rows, which are problems, and without empty columns."""
    head, *body = grid.rows
    lengths = set(map(len, body))
    if lengths - {len(head)}:
        named = max(at + 1 for at, cell in enumerate(head) if (cell.strip() and not optional(cell)) or not at)
        kept = Grid([head], grid.numbers[:1], grid.delimiter)
        for row, number in zip(body, grid.numbers[1:], strict=True):
            # A delimiter at the end of every row is a habit. At the end of one, it is a cell split in two.
            trailing = len(lengths) == 1 and not "".join(row[len(head) :]).strip()
            if len(row) >= named and (len(row) <= len(head) or trailing):
                kept.rows.append((row + [""] * len(head))[: len(head)])
                kept.numbers.append(number)
            else:
                message = partial(_ragged, name, number, len(row), len(head), grid.delimiter)
                problems.add(message, (name, len(row) > len(head)), number)
        grid = kept
    used = [at for at in range(len(head)) if any(row[at].strip() for row in grid.rows)]
    if len(used) == len(head):
        return grid
    return Grid([[row[at] for at in used] for row in grid.rows], grid.numbers, grid.delimiter)


def _ragged(name: str, number: int, got: int, want: int, delimiter: str | None) -> str:
    remedy = f"Put quotes around any cell that holds {delimiter!r}." if got > want else "Add the missing cells."
    return f"{name}, row {number}: it has {got} cells, but the first row has {want}. {remedy}"
