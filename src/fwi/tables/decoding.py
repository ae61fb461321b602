"""From a file to its bytes, and from bytes to text."""

import codecs
import re
from pathlib import Path

from fwi.core import limits
from fwi.core.errors import InputError, did_you_mean

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_PAGES = ("cp1250", "cp1251", "mac_roman", "cp850", "cp1253", "cp1254", "cp932", "gbk")
# What Western European text does not have, but other code pages produce when read as it.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[À-ÿŠšŽžŒœŸ]{3}|[¡-ª¬®-¹¼-¿][À-Þ¡-¿]{2}|"
    r"[a-z][À-ÖØ-ÞŠŽŒŸ]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸\ufffd]|[^\W\d_][‚„‹›¡¢£¥§©±²³¶¹¼½¾¿×÷™”][^\W\d_]|[ÃÂ][\x80-¿]"
    r"|[a-z][‚¹³¿](?![^\W\d_])|[£¥][a-zß-ÿ]"
)


def read_bytes(path: Path) -> bytes:
    """A whole file or pipe, up to the limit."""
    try:
        with path.open("rb") as file:
            remedy = "Remove the columns and sheets that the draw does not use."
            limits.enforce(path.stat().st_size, limits.FILE_BYTES, f"bytes in {path}", remedy)
            # A pipe has no size, so it is read in pieces up to the limit.
            data = bytearray()
            while piece := file.read(2**22):
                data += piece
                limits.enforce(len(data), limits.FILE_BYTES, f"bytes in {path}", remedy)
            return bytes(data)
    except FileNotFoundError:
        beside = [entry.name for entry in path.parent.iterdir()][:2000] if path.parent.is_dir() else []
        raise InputError(f"{path} does not exist.{did_you_mean(path.name, beside) or ' Check the path.'}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Name a file that you may read.") from None


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """A file's own mark comes first, then UTF-8, then `encoding`. Without one, only Windows-1252 is assumed."""
    if data.startswith((b"%PDF-", b"{\\rtf")):
        raise InputError(f"{name} is a PDF or RTF document. Copy its table to a spreadsheet, and save as CSV or xlsx.")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            line = data[: error.start].count(b"\n") + 1
            raise InputError(f"{name}, line {line}: it is not valid {marked}. Save it again as CSV UTF-8.") from None
        text = _legacy(data, name, encoding, notes)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if re.search("[\x00-\x08\ud800-\udfff]", text):
        raise InputError(f"{name} is not a text file. Save it as CSV or xlsx.")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _legacy(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    if encoding:
        try:
            return data.decode(encoding)
        except LookupError:
            raise InputError(f"instance.encoding={encoding} is not an encoding. Try cp1252 or cp1250.") from None
        except UnicodeError:
            raise InputError(f"{name} is not in {encoding}. Save it as CSV UTF-8.") from None
    text = data.decode("cp1252", "replace")
    if "\x00" in text:
        return text
    odd = _NOT_WESTERN.search(text) or re.search("[^\x00-\x7f]", text)
    assert odd, "ASCII is valid UTF-8"
    start = re.search(rb"[^\s,;\"]*$", data[max(0, odd.start() - 20) : odd.start()])
    end = re.match(rb"[^\s,;\"]*", data[odd.start() : odd.start() + 20])
    word = (start[0] if start else b"") + (end[0] if end else b"")
    if odd.re is not _NOT_WESTERN:
        notes.append(
            f"{name} is not UTF-8, and was read as Windows-1252: it has '{word.decode('cp1252')}'. "
            "If that is wrong, give instance.encoding=."
        )
        return text
    readings = "; ".join(f"{page} gives '{word.decode(page, 'replace')}'" for page in ("cp1252", *_OTHER_PAGES))
    raise InputError(
        f"{name}, line {text[: odd.start()].count(chr(10)) + 1}: the file is not UTF-8, and does not say which code "
        f"page it is in ({readings}). Save it as CSV UTF-8, or name the right one, as in instance.encoding=cp1250."
    )
