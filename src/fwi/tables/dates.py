"""Dates as forms and spreadsheets write them. Which of day and month comes first is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from typing import Literal

from attrs import frozen

from fwi.tables.cells import fold, words
from fwi.tables.table import Table

DateOrder = Literal["dmy", "mdy"]

_MONTHS = [
    "january januar janner janvier enero januari gennaio janeiro",
    "february februar fevrier febrero februari febbraio fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo mei maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
_CLOCK = re.compile(r"(?:t|,? |, ?)(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)? ?([ap]\.?m\b\.?)?.{0,12}$", re.ASCII)
_STAMPS = re.compile(
    "timestamp|time stamp|completion time|(date )?submitted( at| on)?|submission (date|time)|created at|zeitstempel"
    "|horodateur|marca temporal|tijdstempel"
)
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|the|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b")


@frozen
class Written:
    """A date's meaning with the day first, and with the month first. None is a meaning that it cannot have."""

    dmy: date | None
    mdy: date | None
    clock: time
    short_year: bool

    def meanings(self, order: DateOrder | None) -> set[date]:
        """Under `order`, or under either."""
        return {day for day in (order != "mdy" and self.dmy, order != "dmy" and self.mdy) if day}


def written_date(cell: str, latest: date = date(2099, 12, 31)) -> Written | None:
    """None if it is no date. A year of two digits is the last such year up to that of `latest`."""
    text = "".join(sign for sign in unicodedata.normalize("NFD", fold(cell[:60])) if not unicodedata.combining(sign))
    clock = time()
    if timed := _CLOCK.search(text):
        hour = int(timed[1]) % 12 + 12 * timed[4].startswith("p") if timed[4] else int(timed[1])
        text, clock = text[: timed.start()], time(hour % 24, int(timed[2]) % 60, int(timed[3] or 0) % 60)
    if re.fullmatch(r"(19|20)\d{6}", text, re.ASCII):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[0-9]+|[^\W0-9]+", _FILLER.sub(" ", text))
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    if len(parts) != 3 or len(digits) < 2:
        return None
    year, others = (digits[0], digits[1:]) if len(digits[0]) == 4 else (digits[-1], digits[:-1])
    if len(year) not in (2, 4) or max(map(len, others)) > 2:
        return None
    if len(digits) == 2:
        orders = [(_month(next(part for part in parts if part not in digits)), int(others[0]))] * 2
    else:
        first, second = map(int, others)
        orders = [(first, second) if len(digits[0]) == 4 else (second, first), (first, second)]
    full = int(year) if len(year) == 4 else latest.year - (latest.year - int(year)) % 100
    dmy, mdy = (_date(full, month, day) for month, day in orders)
    return Written(dmy, mdy, clock, len(year) == 2) if dmy or mdy else None


def _month(word: str) -> int:
    fitting = [at + 1 for at, names in enumerate(_MONTHS) if any(name.startswith(word) for name in names.split())]
    return fitting[0] if len(fitting) == 1 and len(word) > 2 else 0


def _date(year: int, month: int, day: int) -> date | None:
    with suppress(ValueError):
        return date(year, month, day)
    return None


def orders_shown(dates: Iterable[Written | None]) -> dict[DateOrder, int]:
    """Each order that some date can only be in, with the position of the first such date."""
    shown: dict[DateOrder, int] = {}
    for at, each in enumerate(dates):
        if each and not (each.dmy and each.mdy):
            shown.setdefault("dmy" if each.dmy else "mdy", at)
    return shown


def response_times(table: Table) -> tuple[int, list[datetime]] | None:
    """A form's column of time-stamps and its values, if there is one and each has a single meaning."""
    column = next((at for at, name in enumerate(table.header) if _STAMPS.fullmatch(" ".join(words(name)))), None)
    if column is None:
        return None
    dates = [written_date(row[column]) for row in table.rows]
    shown = list(orders_shown(dates))
    meanings = [each.meanings(shown[0] if shown else None) if each else set() for each in dates]
    if any(len(days) != 1 for days in meanings):
        return None
    return column, [
        datetime.combine(days.pop(), each.clock) for days, each in zip(meanings, dates, strict=True) if each
    ]
