"""Addresses as they are compared, and the households that they make."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from fwi.panels.files.rows import groups_named, numbers_of
from fwi.tables.cells import fold
from fwi.tables.privacy import Contact
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Table

_SHORT = {
    "street": "st",
    "saint": "st",
    "road": "rd",
    "lane": "ln",
    "avenue": "ave",
    "drive": "dr",
    "court": "ct",
    "place": "pl",
    "square": "sq",
    "crescent": "cres",
    "terrace": "terr",
    "gardens": "gdns",
    "close": "cl",
    "boulevard": "blvd",
    "apartment": "apt",
    "strasse": "str",
    "straat": "str",
}
_UNKNOWN = frozenset({"na", "none", "unknown", "notgiven", "null", "tbc", "nofixedabode", "nfa"})
_SPACED = {code: " " for code in range(128) if not chr(code).isalnum() and code != 10}
# A gap between digits is kept, since flat 1, 12 is not flat 11, 2; but not the gap in a postcode.
_GAP = re.compile(r" (?<=\d ) *(?=\d)(?!\d[a-z]{2}\b)")
_CODE = re.compile(r"^ *\d{3,5}/\d{2,4} *$", re.M)


def address_keys(cells: Sequence[str], postcode: bool = False) -> list[str]:
    """What two spellings of one address share: not case, accents, spacing, punctuation, or Rd for Road."""
    # One pass over the whole column, which may have 400,000 cells.
    text = "\n".join(cell.replace("\n", " ") if cell.isascii() else _plain(cell) for cell in cells)
    text = text.lower().translate(_SPACED)
    if not postcode:
        text = _CODE.sub(lambda code: code[0].replace("/", ""), _GAP.sub("/", text))
    text = text.replace(" ", "")
    for long, short in _SHORT.items():
        text = text.replace(long, short)
    return ["" if key in _UNKNOWN else key for key in text.split("\n")][: len(cells)]


def _plain(cell: str) -> str:
    signs = (sign for sign in unicodedata.normalize("NFD", fold(cell)) if not "\u0300" <= sign <= "\u036f")
    return "".join(" " if unicodedata.category(sign)[0] in "PS" else sign for sign in signs)


def column_keys(table: Table, column: int, kinds: Mapping[int, Contact]) -> list[str]:
    """`address_keys` of a column. A spreadsheet's 12.0 is 12."""
    cells = [row[column] for row in table.rows]
    distinct = list(dict.fromkeys(cells))
    whole = [fold(cell) if cell.endswith((".0", ",0", ".00", ",00")) else cell for cell in distinct]
    keys = address_keys(whole, kinds.get(column) == "postcode")
    return list(map(dict(zip(distinct, keys, strict=True)).__getitem__, cells))


def address_columns(kinds: Mapping[int, Contact]) -> list[int]:
    """Those that together look like a postal address."""
    found = [at for at, kind in kinds.items() if kind in ("street", "postcode")]
    if "postcode" not in kinds.values():
        found += [at for at, kind in kinds.items() if kind == "place"]
    return sorted(found) if "street" in kinds.values() else []


def alike_rows(keys: Iterable[Hashable]) -> list[list[int]]:
    """The groups of rows that share a key, in order of appearance. A false key is nobody's."""
    keys = list(keys)
    if len(set(keys)) == len(keys):
        return []
    groups: dict[Hashable, list[int]] = {key: [] for key, rows in Counter(keys).items() if key and rows > 1}
    for row, key in enumerate(keys if groups else ()):
        if key in groups:
            groups[key].append(row)
    return list(groups.values())


def read_households(table: Table, address: Sequence[int], kinds: Mapping[int, Contact], context: Context) -> list[int]:
    """Everyone's household, numbered in order of appearance; empty if none is shared. A blank address is nobody's."""
    parts = {at: column_keys(table, at, kinds) for at in address}
    homes = alike_rows(home if any(home) else None for home in zip(*parts.values(), strict=True))
    streets = [at for at in address if kinds.get(at) == "street"] or address[:1]
    if vague := [rows for rows in homes if not any(parts[at][rows[0]] for at in streets)]:
        text = (
            f"{table.name}: {quoted(table.header[streets[0]])} is blank in {groups_named(table, vague)}. They count "
            "as one household on the rest of the address alone, so only one of them can be seated. Fill in the "
            "street, or blank the whole address."
        )
        rows = [row for rows in vague for row in rows]
        context.warnings.append(Doubt(text, "household", "people", numbers_of(table, rows)))
    numbers = [0] * len(table) if homes else []
    for number, rows in enumerate(homes, 1):
        for row in rows:
            numbers[row] = number
    return numbers
