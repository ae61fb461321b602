"""What a column holds, as far as its header says."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from fwi.core.errors import some_of
from fwi.tables.cells import words
from fwi.tables.problems import quoted

Role = Literal["agent", "item", "score"]
Kind = Literal["id", "email", "username", "name", "first", "last", "serial", "time", "comment", "title", "detail"]


def wordset(listed: str) -> frozenset[str]:
    """Words as `plain_words` gives them."""
    return frozenset(listed.split())


_NOUNS: dict[Role, frozenset[str]] = {
    "score": wordset(
        "bid bids score preference pref value rating affinity utility weight rank ranking priority similarity "
        "interest constraint relevance rang bewertung punkte prioritat"
    ),
    "item": wordset(
        "paper submission item good project course place article manuscript forum proposal school topic alternative "
        "pid workshop seminar elective placement thesis "
        "projekt projet proyecto progetto thema kurs sujet tema"
    ),
    "agent": wordset(
        "reviewer agent student member pc referee user voter bidder person applicant pupil participant gutachter "
        "teilnehmer schuler etudiant eleve estudiante alumno studente"
    ),
}
_IDS = wordset("id # number no nr")
_CONTACTS = wordset("email mail name")

_PERSONS = _NOUNS["agent"] | wordset("respondent candidate learner child employee staff studierende")
_NUMBERS = _IDS | wordset("num nummer numero code identifier identification n")
_PERSONAL_NUMBERS = wordset(
    "matriculation matric matrikel matrikelnummer matrikelnr matricule matricola matricula registration reg roll "
    "enrolment enrollment studentid studentnumber studentnummer idnumber sid uid userid netid guid orcid dni ticket"
)
_FILLER = wordset(
    "your what is s the please enter type provide state of and full official university uni school college "
    "institutional campus here ihr ihre dein deine votre ton de du d l tu su del di il vollstandiger complet completo"
)
# In the order in which they are tried.
_LABELS: dict[Kind, frozenset[str]] = {
    "email": wordset("e email mail address emailaddress adresse mailadresse courriel correo electronico direccion"),
    "username": wordset("username login account anmeldename benutzername nutzername identifiant usuario"),
    "name": wordset("name names fullname nom nombre naam nome"),
    "first": wordset("first given firstname forename vorname prenom voornaam"),
    "last": wordset("last family lastname surname nachname familienname famille apellido apellidos achternaam cognome"),
    "time": wordset(
        "timestamp time stamp date start completion modified last submitted submission at on created updated "
        "zeitstempel horodateur marca temporal tijdstempel startzeit fertigstellungszeit datum"
    ),
    "title": wordset("title abstract titel titre authors keywords track description") | _NOUNS["item"],
    "detail": wordset(
        "phone telephone tel mobile year study age gpa cgpa grade average semester class cohort group groups programme "
        "program degree major department faculty institution affiliation organization organisation country gender "
        "role status middle initial klasse jahrgang studiengang supervisor tutor"
    ),
}
_COMMENTS = wordset(
    "comment comments note notes remark remarks feedback why reason reasons explain explanation motivation "
    "justification justify anything kommentar kommentare anmerkungen bemerkung bemerkungen begrundung warum "
    "commentaire commentaires remarques pourquoi comentario comentarios observaciones opmerkingen"
)
_SOMEONE_ELSE = wordset(
    "supervisor supervisors partner partners friend friends teacher tutor parent guardian advisor adviser mentor "
    "author authors teammate betreuer"
)
_BARS = wordset(
    "conflict conflicts conflicted conflicttype coi veto avoid exclude excluded cannot never unwilling barred"
)
_SCALES = wordset("most best top first second third rank ranking order rate rating score")
LOWER_LIMITS = wordset("min minimum minsize mindestens fewest")
UPPER_LIMITS = wordset(
    "max maximum load capacity quota limit places seats demand maxsize size slots spaces spots cap kapazitat platze "
    "capacite capacidad plazas posti"
)


@lru_cache(maxsize=2**16)
def plain_words(header: str) -> tuple[str, ...]:
    """A header's words, without case or accents."""
    bare = "".join(part for part in unicodedata.normalize("NFKD", header) if not unicodedata.combining(part))
    return tuple(words(bare.replace("œ", "oe")))


def role_of(header: str) -> Role | None:
    """By any one word, so that `Reviewer 7` counts as well as `reviewer`."""
    own = set(plain_words(header))
    parts = {word.removesuffix("s") for word in own} | own
    parts |= {word.removesuffix("id") for word in parts}
    for role, nouns in _NOUNS.items():
        if not parts.isdisjoint(nouns):
            return role
    return "agent" if own and own <= {*_CONTACTS, "e", "full"} else None


def column_for(role: Role, header: Sequence[str]) -> int | None:
    """The one best column: an id before an e-mail address, and that before a name or a title."""

    def preference(at: int) -> int:
        parts = set(plain_words(header[at]))
        if parts & _IDS or parts <= _NOUNS[role]:
            return 0
        return 1 if parts & {"email", "mail"} else 2

    ranked = sorted((preference(at), at) for at, name in enumerate(header) if role_of(name) == role)
    return ranked[0][1] if ranked and (len(ranked) == 1 or ranked[0][0] < ranked[1][0]) else None


def kind_of(header: str) -> Kind | None:
    """What a column says of the person or the response, if every word of its header is about that.

    So `Student number` is an id, while `Student 7` and `Number theory` are nothing of the kind.
    """
    header = re.sub(r"^Q?\d{1,2}[.):] ", "", header)
    header = re.sub(r"\s*\(.*\)", "", header) or header
    if _COMMENTS.intersection(plain_words(header)):
        return "comment"
    # Microsoft Forms numbers a question that repeats one of its own columns: Name2.
    header = re.sub(r"(?i)^(name|e-?mail) ?[12]$", r"\1", header)
    parts = set(plain_words(header)) - _FILLER
    if not parts or re.search(r"\d", header):
        return None
    if parts <= _NUMBERS | {"response", "row", "entry"}:
        return "serial"
    if parts <= _NUMBERS | _PERSONAL_NUMBERS | _PERSONS:
        return "id"
    own, names = parts - _PERSONS, _LABELS["name"]
    for kind, known in _LABELS.items():
        extra = names if kind in ("first", "last", "title") else _NUMBERS if kind in ("email", "detail") else set()
        if own & known and own <= known | extra and own != {"submission"}:
            return kind
    return "name" if own <= names | _LABELS["first"] | _LABELS["last"] else None


def is_label(header: str) -> bool:
    """Whether a cell can only be a column's name: `paper id` can, and `paper_a` or `Paper 7` may be data."""
    parts = set(plain_words(header))
    if not parts or re.search(r"[\d@~]", header) or parts == {"no"} or parts == {"n"}:
        return False
    nouns = _NOUNS["item"] | _NOUNS["score"] | _NUMBERS | LOWER_LIMITS | UPPER_LIMITS | _BARS | _PERSONS
    singular = {word if word in nouns else word.removesuffix("s").removesuffix("id") for word in parts}
    return singular <= nouns or (kind_of(header) is not None and (kind_of(header) != "comment" or len(parts) < 3))


def columns_named(headers: Sequence[str]) -> str:
    """For a message: "the column 'a'", or "the columns 'a', 'b'"."""
    return f"the column{'s' * (len(headers) > 1)} {some_of([quoted(name) for name in headers], 5)}"


def about_someone_else(header: str) -> bool:
    """As `Supervisor's e-mail` is."""
    return not _SOMEONE_ELSE.isdisjoint(plain_words(header))


def looks_like_conflict(header: str) -> bool:
    """Whether a column seems to say what must not be assigned."""
    parts = plain_words(header)
    refusal = re.search(r"\b(not|t|nicht|pas)( \w+)? (want|wish|like|do|take|willing|able|be)\b", " ".join(parts))
    return not _BARS.isdisjoint(parts) or bool(refusal) or asks_for_the_worst(header)


def asks_for_the_worst(header: str) -> bool:
    """As "Which would you like least?" does, while "from most to least" and "at least one" do not."""
    parts = plain_words(header)
    worst = re.search(r"\b(?<!\bat )(?<!\bto )(least|worst|dislike)\b(?! squares)", " ".join(parts))
    return bool(worst) and _SCALES.isdisjoint(parts) and not re.search(r"\d", header)


def looks_like_limit(header: str) -> bool:
    """Whether a column seems to say how many."""
    parts = plain_words(header)
    return "how many" in " ".join(parts) or not (LOWER_LIMITS | UPPER_LIMITS - {"places", "size"}).isdisjoint(parts)


def only_a_rule(header: str) -> bool:
    """As `Max papers` and `Conflicts` are, while `Conflict studies` and `Max Planck` may be items."""
    rules = _BARS | LOWER_LIMITS | UPPER_LIMITS
    parts = {word if word in rules else word.removesuffix("s") for word in plain_words(header)} - _FILLER
    others = _NOUNS["item"] | _NUMBERS | _PERSONS | {"review", "interest", "with", "to", "per"}
    return bool(parts & rules) and parts <= rules | others and not re.search(r"\d", header)
