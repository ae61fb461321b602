"""The text of a cell: as it was meant, and as it is compared."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_PLAIN = {
    **dict.fromkeys(map(ord, "‐‑‒–—―−"), "-"),
    **dict.fromkeys(map(ord, "‘’ʼ"), "'"),
    **dict.fromkeys(map(ord, "“”"), '"'),
}
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SPREADSHEET_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}


def unguarded(cell: str) -> str:
    """Undo the two ways of keeping a cell as text in a spreadsheet: '=1+1 and ="007"."""
    if _GUARDED.match(cell):
        return cell[1:]
    formula = _TEXT_FORMULA.fullmatch(cell)
    return formula[1] if formula else cell


def clean(cell: str) -> str:
    """Composed, with single spaces and nothing invisible. Case and leading zeros are kept."""
    text = cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return unguarded(" ".join(text.split()))


def fold(cell: str) -> str:
    """What two headers or categories must share to be the same: not case, spacing, dash form, or a final .0."""
    text = unicodedata.normalize("NFKC", clean(cell).casefold()).casefold().translate(_PLAIN)
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", re.sub(" ?- ?", "-", text))


def words(header: str) -> list[str]:
    """The words of a header such as `primary_address1` or `ReviewerID`."""
    return re.findall(r"[^\W\d_]+|#", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))


def is_missing(text: str) -> bool:
    """Blank, or a failed formula. "NA" and "None" are ordinary values."""
    return not text or text in _SPREADSHEET_ERRORS


def natural_order(text: str) -> tuple[list[tuple[int, str] | str], str]:
    """A sort key that puts p2 before p10."""
    parts = re.split("([0-9]+)", text)
    return [(len(part.lstrip("0")), part.lstrip("0")) if at % 2 else part for at, part in enumerate(parts)], text
