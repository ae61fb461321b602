"""Columns of numbers, whichever decimal mark they use."""

import re
from collections.abc import Collection

from fwi.tables.cells import clean, fold, is_missing
from fwi.tables.problems import quoted
from fwi.tables.table import Table

_PLAIN = re.compile(r"-?\d{1,18}(\.\d{1,40})?([eE][+-]?\d{1,2})?", re.ASCII)
_FRACTION = re.compile(r"\d{1,18}/0{0,9}[1-9]\d{0,17}", re.ASCII)


def _pattern(mark: str, groupers: str) -> re.Pattern[str]:
    whole = rf"\d{{0,18}}|[1-9]\d{{0,2}}(?:[{groupers}]\d{{3}}){{1,5}}"
    return re.compile(rf"([+-]?)({whole})(?:[{mark}](\d{{0,40}}))?(?:e([+-]?\d{{1,2}}))? ?(%?)", re.ASCII)


_BY_MARK = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}


def spelled(text: str, mark: str) -> str | None:
    """The number as Python writes it, if `text` is one under this decimal mark."""
    match = _BY_MARK[mark].fullmatch(text if text.isascii() and text.isdigit() else fold(text).strip("$€£¥ "))
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, decimals, exponent, percent = match.groups()
    return f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{decimals or 0}e{int(exponent or 0) - 2 * len(percent)}"


def is_number(text: str) -> bool:
    """Under either decimal mark."""
    return any(spelled(text, mark) for mark in _BY_MARK)


def spell_all(texts: Collection[str], delimiter: str | None) -> dict[str, str]:
    """Python's spelling of those of `texts` that are numbers beyond doubt. Together they settle the decimal mark."""
    if delimiter != ";" and all(map(_PLAIN.fullmatch, texts)):
        return {text: text for text in texts}
    readings = {text: (spelled(text, "."), spelled(text, ",")) for text in texts}
    for_point = sum(1 for point, comma in readings.values() if point and not comma)
    for_comma = sum(1 for point, comma in readings.values() if comma and not point)
    found = {}
    for text, (point, comma) in readings.items():
        if point == comma:
            number = point
        elif for_point or for_comma:
            number = point if for_point >= for_comma else comma
        elif delimiter == ";":  # Only forms like 1,234 and 1.234 are left.
            number = comma if "," in text else None
        else:
            number = point if "." in text else None
        if number:
            found[text] = number
    return found


def why_not(text: str) -> str:
    """Why `spell_all` left a text out, and the remedy."""
    if is_missing(text):
        return f"the value is {text or 'missing'}. Fill it in."
    if is_number(text):
        return (
            f"{quoted(text)} is ambiguous: its mark may stand for decimals or for thousands. "
            "Use one decimal mark in the column, and no thousands separators."
        )
    return f"{quoted(text)} is not a number. Correct it."


def numbers(table: Table, column: int, fractions: bool = False, remedy: str = "") -> list[str]:
    """Each cell in a form that `Fraction` reads. What is not a number is a problem, and comes back as 0."""
    texts = table.texts(column, clean)
    written = {text: text for text in set(texts) if fractions and _FRACTION.fullmatch(text)}
    written |= spell_all(set(texts) - written.keys(), table.delimiter)
    for row, text in enumerate(texts):
        if text not in written:
            table.complain(row, column, why_not(text) + remedy)
    return [written.get(text, "0") for text in texts]


def counts(table: Table, column: int, blank: int | None = None) -> list[int]:
    """Whole numbers of 0 or more; 3.0 is 3. `blank` stands for an empty cell, where one is allowed."""
    texts = table.texts(column)
    written, found = spell_all(set(texts), table.delimiter), []
    for row, text in enumerate(texts):
        number = float(written.get(text, 0))
        if not text and blank is not None:
            number = blank
        elif text not in written:
            table.complain(row, column, why_not(text))
        elif "%" in fold(text):
            table.complain(row, column, f"{quoted(text)} is a percentage, but a count is needed. Give a whole number.")
            number = 0
        elif not number.is_integer() or not 0 <= number <= 10**9:
            table.complain(row, column, f"{quoted(text)} is not a whole number from 0 to a billion. Correct it.")
            number = 0
        found.append(int(number))
    return found
