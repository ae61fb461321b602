"""HotCRP: signed preferences, of which −100 or less declares a conflict."""

import re

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.long import long_columns, read_long
from fwi.assignments.files.names import with_whole_ids
from fwi.assignments.files.request import Request
from fwi.assignments.files.result import Result, is_email
from fwi.core.errors import InputError
from fwi.tables.cells import clean, fold
from fwi.tables.numeric import spell_all
from fwi.tables.table import Table

DECLARED_CONFLICT = -100
_WITH_EXPERTISE = re.compile(r"([-+−]?\d*) ?[XYZxyz]")


def recognises(table: Table) -> bool:
    """All preferences, or one reviewer's."""
    names = set(map(fold, table.header))
    own_file = "title" in names and names <= {"paper", "title", "preference", "notes", "authors", "abstract", "topics"}
    return {"paper", "preference"} <= names and ("email" in names or own_file)


def read(table: Table, request: Request) -> Bids:
    """A blank is 0, and a letter for expertise is dropped."""
    if table.find("email") is None and table.find("title") is not None and "agent" not in request.columns:
        raise InputError(
            f"{table.name} holds one reviewer's preferences, and does not say whose. Download all the PC's review "
            "preferences from HotCRP, or add a column email."
        )
    usual = [table.find(name) for name in ("email", "paper", "preference")]
    columns = long_columns(table, request, usual if None not in usual else None)
    score, notes = columns[2], table.find("notes")
    if score is not None:
        # A conflict stands where another column gives the scores.
        texts = table.texts(score, _without_expertise)
        preferences = texts if usual[2] in (None, score) else table.texts(usual[2] or 0, _without_expertise)
        numbers = {text: float(number) for text, number in spell_all(set(preferences), table.delimiter).items()}
        own = request.vocabulary.numbers
        vetoes = {text for text, number in numbers.items() if number <= DECLARED_CONFLICT and number not in own}
        if declared := sum(text in vetoes for text in preferences):
            request.note(f"In HotCRP a preference of −100 or less declares a conflict. {table.name} has {declared:,}.")
        noted = table.texts(notes, fold) if notes is not None else [""] * len(table)
        texts = [
            "conflict" if preference in vetoes or "conflict" in note else text
            for text, preference, note in zip(texts, preferences, noted, strict=True)
        ]
        table = table.with_column(score, texts)
        table = table if notes is None else table.with_column(notes, [""] * len(table))
    return read_long(with_whole_ids(table, columns[1:2]), request, columns, "system")


def _without_expertise(cell: str) -> str:
    found = _WITH_EXPERTISE.fullmatch(clean(cell))
    return found[1] if found else clean(cell)


def export(result: Result) -> bytes:
    """For its bulk update of assignments."""
    result.expect((pair.email for pair in result.pairs), is_email, "HotCRP knows reviewers by e-mail address")
    result.expect(result.items, str.isdecimal, "HotCRP knows papers by number")
    return result.csv([["paper", "action", "email"], *([pair.item, "primary", pair.email] for pair in result.pairs)])
