"""Keeping personal ids out of the log."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from fwi.tables.cells import fold, unguarded, words
from fwi.tables.reading import Roster
from fwi.tables.table import Context

Tickets = Literal["auto", "true", "false"]

_PERSONAL_WORDS = {
    *("name", "names", "surname", "forename", "firstname", "lastname", "fullname", "username", "nom", "prénom"),
    *("vorname", "nachname", "nombre", "naam", "email", "mail", "phone", "telephone", "telefon", "tel", "mobile"),
    *("cell", "address", "adresse", "street", "postcode", "postal", "zip", "zipcode", "plz", "passport", "ssn"),
}
_CONTACT = re.compile(r"[^\s@]+@[^\s@]+\.\w+|^~\w+_[\w.-]+\d$|^\+\d[\d ()-]{7,}$|^\(?0\d+\)?[ -][\d -]{6,}$")


def personal_header(header: str) -> bool:
    return not _PERSONAL_WORDS.isdisjoint(words(header))


def has_contact_details(values: Sequence[str]) -> bool:
    """E-mail addresses, phone numbers, or OpenReview profiles such as ~First_Last1."""
    return any(_CONTACT.search(value[:320]) for value in values)


def look_like_names(values: Sequence[str]) -> bool:
    def full_name(value: str) -> bool:
        parts = re.sub("[.,'’-]", " ", value).split()
        return 2 <= len(parts) <= 6 and "".join(parts).isalpha() and not any(len(p) == 1 for p in parts[-1:])

    return 2 * sum(map(full_name, values)) > len(values)


def public_ids(
    ids: Sequence[str], id_header: str, roster: Roster, tickets: Tickets, context: Context
) -> tuple[tuple[str, ...], Roster]:
    """The ids for the log, and the roster with their key."""
    personal = personal_header(id_header) or has_contact_details(ids) or look_like_names(ids)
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
