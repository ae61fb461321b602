"""Files that a browser sends. Nothing of a file's own path is kept but a tidied last part."""

import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from werkzeug.datastructures import FileStorage

from fwi.audit.stamps import STAMP_NAME
from fwi.audit.store import LOG_NAME
from fwi.core import limits
from fwi.core.errors import InputError
from fwi.reports.files import NAMES

# All that a public bundle may hold, and all that is taken from someone else's.
PUBLIC_NAMES = (LOG_NAME, STAMP_NAME, *NAMES)

_MOST_RUNS = 50
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def slug(text: str, longest: int = 40) -> str:
    """Lower-case letters, digits and dashes, which every system and shell takes as they are. It may be empty."""
    letters = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    name = re.sub("[^a-z0-9]+", "-", letters)[:longest].strip("-")
    return f"{name}-1" if _DEVICE.match(name) else name


def safe_name(given: str | None) -> str:
    """A file name with no folder in it, and no meaning to a system or to fwi."""
    stem, dot, suffix = re.split(r"[/\\]", given or "")[-1].rpartition(".")
    if not (dot and re.fullmatch("[A-Za-z0-9]{1,5}", suffix)):
        stem, suffix = stem + dot + suffix, "txt"
    return f"{slug(stem, 60) or 'upload'}.{suffix.lower()}"


def content_of(upload: FileStorage, most: int | None = None) -> bytes:
    """Raises InputError past the limit on an input file, or past `most` bytes."""
    most = most or limits.FILE_BYTES
    data = upload.stream.read(most + 1)
    if len(data) > most:
        raise InputError(f"{safe_name(upload.filename)} is past the limit of {most:,} bytes. Choose a smaller file.")
    return data


def unpack_runs(uploads: Sequence[FileStorage], into: Path) -> None:
    """Save the public files of one run, or of bundles, each run in a numbered folder. All else is left out."""
    folders: dict[object, Path] = {}
    room = limits.WORKBOOK_UNPACKED_BYTES
    try:
        for run, name, stream in _public_files(uploads):
            folder = folders.setdefault(run, into / f"draw-{len(folders) + 1}")
            limits.enforce(len(folders), _MOST_RUNS, "draws at once", "Verify them with fwi verify.")
            folder.mkdir(parents=True, exist_ok=True)
            if (folder / name).exists():
                raise InputError(f"There are two files called {name}. Put each draw in a zip file of its own.")
            with (folder / name).open("wb") as file:
                while piece := stream.read(2**20):
                    if (room := room - len(piece)) < 0:
                        raise _too_large()
                    file.write(piece)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError):
        raise InputError("The zip file is damaged, or has a password. Ask for it again.") from None
    if not any((folder / LOG_NAME).exists() for folder in folders.values()):
        raise InputError(
            f"There is no record of a draw ({LOG_NAME}) in that. Choose the public bundle, or the files in it. "
            "If you have only report.html, use the checker below."
        )


def _public_files(uploads: Sequence[FileStorage]) -> Iterator[tuple[object, str, IO[bytes]]]:
    """Which run each belongs to, its name from `PUBLIC_NAMES`, and its content."""
    for number, upload in enumerate(uploads):
        is_zip = upload.stream.read(4) == b"PK\x03\x04"
        upload.stream.seek(0)
        if not is_zip:
            if name := _public_name(re.split(r"[/\\]", upload.filename or "")[-1]):
                yield None, name, upload.stream
            continue
        with zipfile.ZipFile(upload.stream) as archive:
            parts = [(member, *member.filename.replace("\\", "/").rpartition("/")[::2]) for member in archive.filelist]
            wanted = [
                (member, folder, name)
                for member, folder, last in parts
                if (name := _public_name(last)) and folder.rpartition("/")[2] != "private"
            ]
            if sum(member.file_size for member, _, _ in wanted) > limits.WORKBOOK_UNPACKED_BYTES:
                raise _too_large()
            for member, folder, name in wanted:
                with archive.open(member) as stream:
                    yield (number, folder), name, stream


def _public_name(given: str) -> str | None:
    name = LOG_NAME if given.endswith(".duckdb") and not given.startswith(".") else given
    return name if name in PUBLIC_NAMES else None


def _too_large() -> InputError:
    return InputError(f"That unpacks past the limit of {limits.WORKBOOK_UNPACKED_BYTES:,} bytes. Use fwi verify.")
