"""Excel's older xls. calamine reads the values; it does not tell their formats, so those are looked up here."""

import io
import struct
from collections.abc import Iterator
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fwi.tables.books.shown import BookSheet, Merge, shown

# The record types of [MS-XLS].
_BOF, _EOF, _SHEET, _FORMAT, _STYLE, _SIZE, _NUMBERS, _FLAG = 0x809, 0xA, 0x85, 0x41E, 0xE0, 0x200, 0xBD, 0x205
_NUMBER, _FORMULA = (0x203, 0x27E), 0x6
_TEXT = (0xFD, 0x204)
_BUILT_IN = {9: "0%", 10: "0.00%"}
_LAST_SECTOR = 0xFFFFFFFA

# By row and column: a number's format, or the text of a failed formula.
Marks = dict[tuple[int, int], str]
_FAILED = "#VALUE!"


def xls_sheets(data: bytes) -> list[BookSheet]:
    """Raises whatever its parsers raise on a damaged file."""
    marks = _marks(_workbook_stream(data))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        BookSheet(
            about.name,
            about.visible == SheetVisibleEnum.Visible,
            partial(_rows, book, at, marks[at]),
            [Merge(*first, *last) for first, last in book.get_sheet_by_index(at).merged_cell_ranges or ()],
        )
        for at, about in enumerate(book.sheets_metadata)
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _rows(book: CalamineWorkbook, sheet: int, marks: Marks) -> Iterator[list[str]]:
    for row, values in enumerate(book.get_sheet_by_index(sheet).to_python(skip_empty_area=False)):
        formats = (marks.get((row, column), "") for column in range(len(values)))
        yield [mark if mark == _FAILED else shown(value, mark) for value, mark in zip(values, formats, strict=True)]


def _workbook_stream(data: bytes) -> bytes:
    """An xls file is a small file system ([MS-CFB]), whose files are chains of sectors."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, cutoff, small_table, _, more, _ = struct.unpack_from("<7I", data, 48)

    def numbers(block: bytes) -> list[int]:
        return list(struct.unpack(f"<{len(block) // 4}I", block))

    def chain(at: int, following: list[int], store: bytes, size: int) -> bytes:
        pieces = []
        while at < _LAST_SECTOR:
            pieces.append(store[at * size : (at + 1) * size])
            if len(pieces) * size > len(store) + size:
                raise ValueError("a chain of sectors has no end")
            at = following[at]
        return b"".join(pieces)

    body, table_sectors = data[size:], numbers(data[76:512])
    while more < _LAST_SECTOR and len(table_sectors) * size < len(body):
        *listed, more = numbers(body[more * size : (more + 1) * size])
        table_sectors += listed
    table = numbers(b"".join(body[at * size : (at + 1) * size] for at in table_sectors if at < _LAST_SECTOR))
    entries = chain(directory, table, body, size)
    files = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), 128))
    }
    start, length = struct.unpack_from("<II", entries, files["workbook" if "workbook" in files else "book"] + 116)
    if length >= cutoff:
        return chain(start, table, body, size)[:length]
    small_store = chain(struct.unpack_from("<I", entries, 116)[0], table, body, size)
    return chain(start, numbers(chain(small_table, table, body, size)), small_store, 64)[:length]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """From a BOF record to its EOF. A chart inside a sheet has its own pair."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _marks(stream: bytes) -> list[Marks]:
    formats, styles, starts = dict(_BUILT_IN), [], []
    for kind, record in _records(stream, 0):
        if kind == _FORMAT:
            # Excel 97 and later put a longer count and a flag before the text. All that matters in it is ASCII.
            text = record[5:] if stream[4:6] == b"\x00\x06" else record[3:]
            formats[struct.unpack_from("<H", record)[0]] = text.replace(b"\0", b"").decode("latin-1")
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", record, 2)[0])
        elif kind == _SHEET:
            starts.append(struct.unpack_from("<I", record)[0])
    format_of = {style: formats[number] for style, number in enumerate(styles) if number in formats}
    return [_sheet_marks(stream, start, format_of) for start in starts]


def _sheet_marks(stream: bytes, start: int, format_of: dict[int, str]) -> Marks:
    marks: Marks = {}
    for kind, record in _records(stream, start):
        # calamine sets memory aside for whatever size a sheet claims.
        if kind == _SIZE and len(record) == 14:
            top, bottom, left, right = struct.unpack_from("<IIHH", record)
            if bottom and right and not (top < bottom <= 2**16 and left < right <= 257):
                raise ValueError("a sheet is larger than the format allows")
        if kind not in (*_NUMBER, *_TEXT, _NUMBERS, _FORMULA, _FLAG):
            continue
        row, column = struct.unpack_from("<HH", record)
        if column > 255:
            raise ValueError("a cell is outside the sheet")
        if (kind == _FLAG and record[7]) or (kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff"):
            marks[row, column] = _FAILED
            continue
        for step, at in enumerate(range(4, len(record) - 2, 6) if kind == _NUMBERS else [4]):
            if number_format := format_of.get(struct.unpack_from("<H", record, at)[0]):
                marks[row, column + step] = number_format
    return marks
