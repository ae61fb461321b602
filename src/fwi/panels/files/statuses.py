"""The words of a call sheet: which column holds the answers, and which answers give up a seat."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from fwi.core.errors import InputError
from fwi.tables.cells import fold, words
from fwi.tables.dates import written_date

Status = Literal["confirmed", "declined"]

_DECLINED = {
    *("declined", "decline", "declines", "refused", "refusal", "withdrawn", "withdrew", "dropped out", "drop out"),
    *("dropout", "cancelled", "canceled", "unavailable", "not available", "not attending", "cannot attend"),
    *("can t attend", "unable to attend", "not coming", "not interested", "deceased", "ineligible", "replace"),
    *("abgesagt", "absage", "abgelehnt", "refusé", "refus", "décliné", "désisté", "rechazado", "declinado", "afgemeld"),
    *("refusée", "déclinée", "désistée", "rechazada", "declinada", "replacement needed", "needs replacing"),
}
_CONFIRMED = {
    *("confirmed", "confirm", "accepted", "accept", "attending", "will attend", "can attend", "coming", "available"),
    *("zugesagt", "zusage", "bestätigt", "confirmé", "accepté", "confirmado", "aceptado", "bevestigd"),
    *("confirmée", "acceptée", "confirmada", "aceptada", "taking part", "participating"),
}
_YES, _NO = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "oui", "sí", "si"}, {"no", "n", "false", "0", "nein", "non"}
# Under these, yes means that the person will come.
_REPLIES = {"response", "reply", "rsvp", "answer", "attend", "attendance", "confirmation", "antwort", "réponse"}
_REPLIES |= {"participate", "part", "come", "teilnahme", "participation", "asistencia", "deelname"}
# What else such a header may say. Any other word may make it another question: "Needs a taxi to attend".
_FILLER = {
    *("can", "will", "able", "to", "you", "they", "still", "is", "are", "has", "have", "take", "taking", "the", "a"),
    *("y", "n", "yes", "member", "participant", "place", "seat", "invitation", "offer", "final", "status"),
    *("all", "dates", "assembly", "panel", "jury"),
}
_STATUSES = {"status", "outcome", "result", "decision", "statut", "estado", "ergebnis"}
_REASONS = {"reason", "why", "grund", "motif", "raison", "motivo", "reden"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "date", "time", *_REASONS}


def is_about_answers(header: str, texts: Sequence[str]) -> int:
    """How surely a column holds the answers: 2 by its words, 1 by its header or its ticks alone, 0 not at all."""
    meanings = {meaning(text, header, {}) for text in set(texts)}
    if is_remark(header):
        return int("confirmed" in meanings)
    if meanings - {None} or _of_phrase(header):
        return 2
    ticks = any(texts) and {fold(text) for text in texts} <= {"", *_YES, *_NO}
    return int(ticks or not (_STATUSES | _REPLIES).isdisjoint(words(header)))


def could_be_answers(header: str, texts: Sequence[str]) -> bool:
    """Whether a column of no known meaning could tell those who stay from those who leave."""
    if is_remark(header):
        # Notes that say "declined" of some only.
        said = [meaning(text, "", {}) for text in texts]
        return _REASONS.isdisjoint(words(header)) and any(said) and not all(said)
    return any(words(text) and not written_date(text) for text in texts)


def is_remark(header: str) -> bool:
    """Whether a column only says why or when."""
    return not _REMARKS.isdisjoint(words(header)) and _STATUSES.isdisjoint(words(header))


def meaning(text: str, header: str, own: Mapping[str, Status]) -> Status | None:
    """What an answer under this header says; None if that is not plain. `own` are the user's own words."""
    answer = fold(text)
    if found := own.get(answer) or _of_phrase(text):
        return found
    parts = words(re.sub(r"(?i)\byes ?(/|or) ?no\b", "", header))
    said = {_of_phrase(part) for part in parts} - {None} or ({"confirmed"} if _REPLIES.intersection(parts) else set())
    doubtful = len(said) != 1 or not all(_of_phrase(part) or part in _REPLIES | _FILLER for part in parts)
    if_yes = _of_phrase(header) or (None if doubtful else said.pop())
    if if_yes is None or answer not in _YES | _NO:
        return None
    return "declined" if (if_yes == "declined") == (answer in _YES) else "confirmed"


def own_words(statuses: Sequence[str]) -> dict[str, Status]:
    """From `instance.statuses`."""
    own: dict[str, Status] = {}
    for entry in statuses:
        word, colon, status = entry.rpartition(":")
        if not colon or not (known := _of_phrase(status)):
            raise InputError(
                f"instance.statuses has '{entry}'. Write each as WORD:confirmed or WORD:declined, "
                "as in [abroad:declined,voicemail:confirmed]."
            )
        own[fold(word)] = known
    return own


def _of_phrase(text: str) -> Status | None:
    phrase = " ".join(words(text.casefold()))
    return "declined" if phrase in _DECLINED else "confirmed" if phrase in _CONFIRMED else None
