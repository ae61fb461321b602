"""Telling which columns are personal, and keeping personal ids out of the log."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

from fwi.tables.cells import clean, fold, unguarded, words
from fwi.tables.reading import Roster
from fwi.tables.table import Context

Tickets = Literal["auto", "true", "false"]
Contact = Literal["name", "email", "phone", "postcode", "street", "place"]

# The words of a header that tell each kind. The first kind that fits wins: "e-mail address" is no street.
_KINDS: dict[Contact, str] = {
    "email": "email mail courriel correo mailadresse emailadresse mailadres emailadres emailaddress",
    "phone": "phone telephone telefon tel mobile cell téléphone teléfono telefono telefoon telefonnummer "
    "telefoonnummer handy handynummer móvil phonenumber cellphone landline",
    "postcode": "postcode zip zipcode plz postleitzahl eircode postalcode postnummer",
    "street": "address adresse street addr adres anschrift strasse straat rue dirección direccion domicilio calle "
    "indirizzo addressline thoroughfare",
    "name": "name names surname forename firstname lastname fullname username nom prénom prenom vorname nachname "
    "nombre apellido apellidos naam voornaam achternaam nome cognome",
}
_WORDS = {kind: frozenset(listed.split()) for kind, listed in _KINDS.items()}
# Parts of an address that say little alone, and count only beside a street.
_PLACES = frozenset({"city", "town", "ort", "wohnort", "stadt", "ville", "ciudad", "plaats", "woonplaats", "locality"})
_DOORS = {"flat", "apartment", "apt", "unit", "house", "building", "hausnummer", "huisnummer", "paon", "saon"}
_QUALIFIERS = {"primary", "home", "post", "postal", "or", "name", "number", "no", "nr", "line"}
# "Ward name" is not a person's.
_NAMED_THINGS = {"ward", "area", "region", "district", "county", "constituency", "council", "authority", "group"}
_OTHER_PERSONAL = {"postal", "passport", "ssn", "uprn", "udprn"}
_PERSONAL_WORDS = _OTHER_PERSONAL.union(*_WORDS.values())

_EMAIL = re.compile(r"[^\s@]@[^\s@]+\.\w")
_PHONE = re.compile(r"\+\d[\d ()-]{7,}|\(?0\d+\)?[ -][\d -]{6,}")
_PROFILE = re.compile(r"~\w+_[\w.-]+\d")
_STREET = re.compile(
    r"\d\w?,? .*\b(street|st|road|rd|lane|ln|avenue|ave|drive|close|way|rue|calle)\b"
    r"|(stra(ss|ß)e|str\.|straat|weg) \d",
    re.I,
)
_SAMPLE = 2000


def personal_header(header: str) -> bool:
    """Whether a header names something that identifies a person."""
    return not _PERSONAL_WORDS.isdisjoint(words(header))


def has_contact_details(values: Sequence[str]) -> bool:
    """E-mail addresses, phone numbers, or OpenReview profiles such as ~First_Last1."""
    return any(
        ("@" in value and _EMAIL.search(value[:320]))
        or (value[:1] in "+(0~" and (_PHONE.fullmatch(value[:320]) or _PROFILE.fullmatch(value[:320])))
        for value in values
    )


def look_like_names(values: Sequence[str]) -> bool:
    """Whether most of `values` are several words with no digit."""

    def full_name(value: str) -> bool:
        parts = re.sub("[.,'’-]", " ", value).split()
        return 2 <= len(parts) <= 6 and "".join(parts).isalpha() and not any(len(p) == 1 for p in parts[-1:])

    return _mostly(full_name, values)


def _mostly(fits: Callable[[str], object], values: Sequence[str]) -> bool:
    sample = values[:: 1 + len(values) // _SAMPLE]
    return 2 * sum(bool(fits(value[:320])) for value in sample) > len(sample)


def contact_kinds(header: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[int, Contact]:
    """The columns that name a person or say how to reach them, each with what it holds."""
    sample = rows[:: 1 + len(rows) // 200]
    cells = ([text for row in sample if (text := clean(row[at]))] for at in range(len(header)))
    kinds = {at: kind for at, values in enumerate(cells) if (kind := _contact_kind(header[at], values))}
    for at, name in enumerate(header):
        # Beside a street, a number is a house's, unless it only counts the rows.
        beside = "street" in (kinds.get(at - 1), kinds.get(at + 1)) and words(name) in (["number"], ["no"], ["nr"])
        if beside and (at or len({row[at] for row in rows[:2000]}) < len(rows[:2000])):
            kinds[at] = "street"
    return {at: kind for at, kind in sorted(kinds.items()) if kind != "place" or "street" in kinds.values()}


def contact_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """The columns that a mail merge needs: names, e-mail, phone and postal address."""
    return list(contact_kinds(header, rows))


def _contact_kind(header: str, values: Sequence[str]) -> Contact | None:
    parts = set(words(header))
    if _mostly(_EMAIL.search, values):
        return "email"
    # "May we phone you?" and "Mail consent" hold answers, not details.
    few_answers = len(set(values)) <= 4 and len(values) > 8 and not any(re.search(r"\d", text) for text in values)
    few_answers = few_answers and ("?" in header or min(map(len, values)) < 6)
    if not parts.isdisjoint({"ip", "id", "web", "type"}) or (few_answers and parts.isdisjoint(_PLACES)):
        return None
    if core := parts - _QUALIFIERS:
        if core <= _DOORS:
            return "street" if any(re.search(r"\d", text) for text in values) else None
        if core <= _PLACES:
            return "place"
    if not parts.isdisjoint({"code", "código", "codigo"}) and not parts.isdisjoint({"post", "postal"}):
        return "postcode"
    kinds = [kind for kind, known in _WORDS.items() if not parts.isdisjoint(known)]
    if kinds[:2] == ["postcode", "street"] and _mostly(lambda text: len(text) > 10, values):
        return "street"
    if kinds and not (kinds == ["name"] and parts & _NAMED_THINGS):
        return kinds[0]
    return "phone" if _mostly(_phone_number, values) else "street" if _mostly(_STREET.search, values) else None


def _phone_number(text: str) -> bool:
    """Nine digits or more, since 05-01-1996 is a date."""
    return bool(_PHONE.fullmatch(text)) and sum(map(str.isdigit, text)) > 8


def public_ids(
    ids: Sequence[str], id_header: str, roster: Roster, tickets: Tickets, context: Context
) -> tuple[tuple[str, ...], Roster]:
    """The ids for the log, and the roster with their key."""
    personal = personal_header(id_header) or has_contact_details(ids) or look_like_names(ids)
    personal = personal or _mostly(_STREET.search, ids)
    if tickets == "false" and personal:
        context.notes.append("The ids look personal, and instance.tickets=false puts them in the public log.")
    if tickets == "false" or (tickets == "auto" and not personal):
        return tuple(ids), roster
    context.notes.append(
        f"The ids{' look personal, so they' if personal else ''} stay out of the log, which has ticket numbers. "
        f"The key is {Path('private', 'tickets.csv')}. To publish the ids themselves, add instance.tickets=false."
    )
    headers = [fold(header) for header in roster.header]
    if "ticket" in headers:
        # The private files of an earlier run: people keep the tickets that they were told.
        earlier = tuple(unguarded(row[headers.index("ticket")].strip()) for row in roster.rows)
        if len(set(earlier)) == len(earlier) and all(re.fullmatch("[0-9]{1,6}", ticket) for ticket in earlier):
            return earlier, Roster(roster.header, roster.rows, roster.source, ids)
    numbers = tuple(str(number + 1) for number in range(len(ids)))
    header = ["ticket number" if "ticket" in headers else "ticket", *roster.header]
    rows = [[number, *row] for number, row in zip(numbers, roster.rows, strict=True)]
    return numbers, Roster(header, rows, roster.source, ids)
