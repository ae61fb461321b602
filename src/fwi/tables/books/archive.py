"""A look through a zipped workbook before any parser holds it in memory."""

import re
import zipfile

from fwi.core import limits
from fwi.core.errors import InputError
from fwi.tables.books.shown import huge_cell

_PIECE = 2**20
_CELL_END = re.compile(rb"</(?:\w+:)?(?:c|si|table-cell)>")
_CELL_TEXT = re.compile(rb"<(?:\w+:)?(?:t|v|p|s|span)[ >/]")
# Real sheets shrink ten to fifty times.
_MOST_SHRINKING = 250


def require_modest(archive: zipfile.ZipFile, name: str) -> None:
    """Refuse an archive that unpacks too far, or that has a whole megabyte inside one cell."""
    remedy = "Save the sheet as CSV."
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limits.enforce(unpacked, limits.WORKBOOK_UNPACKED_BYTES, f"unpacked bytes in {name}", remedy)
    for entry in archive.infolist():
        if entry.file_size <= _PIECE or not re.search(r"(?i)(sheet[^/]*|strings|content)\.xml$", entry.filename):
            continue
        with archive.open(entry) as part:
            while len(piece := part.read(_PIECE)) == _PIECE:
                if not _CELL_END.search(piece) and (b"<" not in piece or _CELL_TEXT.search(piece)):
                    raise huge_cell(name)
                if part.tell() > 8 * _PIECE and entry.file_size > _MOST_SHRINKING * entry.compress_size:
                    break
    packed = sum(entry.compress_size for entry in archive.infolist())
    if unpacked > max(16 * _PIECE, _MOST_SHRINKING * packed):
        raise InputError(f"{name} unpacks from {packed:,} to {unpacked:,} bytes, as no real table does. {remedy}")
