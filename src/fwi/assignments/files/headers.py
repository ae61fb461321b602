"""Which column of an assignment table is the agent, the item or the score, by its header."""

from typing import Literal

from fwi.tables.cells import words

ColumnMeaning = Literal["agent", "item", "score"]

_NOUNS: dict[ColumnMeaning, set[str]] = {
    "score": {"bid", "bids", "score", "preference", "pref", "value", "rating", "affinity", "utility", "weight"}
    | {"rank", "ranking", "priority", "similarity", "interest", "constraint"},
    "item": {"paper", "submission", "item", "good", "project", "course", "place", "article", "manuscript", "forum"}
    | {"proposal", "school", "topic", "alternative", "pid"},
    "agent": {"reviewer", "agent", "student", "member", "pc", "referee", "user", "voter", "bidder", "person"}
    | {"applicant", "pupil", "participant"},
}
_IDS = {"id", "#", "number", "no", "nr"}
_CONTACTS = {"email", "mail", "name"}


def role_of(header: str) -> ColumnMeaning | None:
    parts = {word.removesuffix("s") for word in words(header)} | set(words(header))
    for role, nouns in _NOUNS.items():
        if not parts.isdisjoint(nouns | {noun + "id" for noun in nouns}):
            return role
    return "agent" if parts and set(words(header)) <= {*_CONTACTS, "e", "full"} else None


def column_for(role: ColumnMeaning, header: list[str]) -> int | None:
    """The one best column: an id before an e-mail address, and that before a name or a title."""

    def preference(at: int) -> int:
        parts = set(words(header[at]))
        if parts & _IDS or parts <= _NOUNS[role]:
            return 0
        return 1 if parts & {"email", "mail"} else 2

    ranked = sorted((preference(at), at) for at, name in enumerate(header) if role_of(name) == role)
    return ranked[0][1] if ranked and (len(ranked) == 1 or ranked[0][0] < ranked[1][0]) else None


def holds_ranks(header: str) -> bool:
    return not {"rank", "ranking", "priority"}.isdisjoint(words(header))
