"""Birth dates as ages on a stated day."""

import re
from datetime import date

from attrs import frozen

from fwi.core.errors import InputError
from fwi.panels.files.rows import also_in
from fwi.tables.cells import fold, words
from fwi.tables.dates import DateOrder, Written, orders_shown, written_date
from fwi.tables.problems import quoted
from fwi.tables.reading import Understood
from fwi.tables.table import Context, Table

OLDEST = 120
_AGE = {"age", "ages", "aged", "old", "âge", "alter", "edad", "leeftijd", "età", "idade", "ålder", "alder", "wiek"}
_AGE_GROUP = re.compile("age(group|band|range|bracket)|alters(gruppe|klasse)|leeftijds(groep|categorie)")
_BIRTH = re.compile(
    "birth.*|dob|yob|born|geburts.*|jahrgang|geboren|geboorte.*|naissance|nacimiento|nascita|nascimento|födelse.*"
)
_YEAR = re.compile("(19|20)[0-9]{2}")
_ORDERS = {"dmy": "day", "mdy": "month"}


def names_age(header: str) -> bool:
    """Whether a column or a quota is about age."""
    return any(word in _AGE or _AGE_GROUP.fullmatch(word) for word in words(header))


def holds_births(table: Table, column: int) -> bool:
    """Whether a column holds dates under a header about age or birth, or years under one about birth."""
    parts = words(table.header[column])
    about_birth = any(map(_BIRTH.fullmatch, parts)) or parts == ["d", "o", "b"]
    if not about_birth and not names_age(table.header[column]):
        return False
    cells = [text for row in table.rows[:: 1 + len(table) // 100] if (text := row[column].strip())]
    # A date that has lost its format is a number of five digits.
    dated = sum(bool(written_date(text) or (about_birth and re.fullmatch(r"\d{4,5}", text))) for text in cells)
    return 2 * dated > len(cells)


@frozen
class Calendar:
    """The keys that turn a birth date into an age."""

    age_on: date | None = None
    order: DateOrder | None = None

    @classmethod
    def of(cls, age_on: str | None, order: DateOrder | None) -> "Calendar":
        """From the keys as given."""
        if age_on is None:
            return cls(None, order)
        written = written_date(str(age_on))
        days = written.meanings(None) if written and not written.short_year else set()
        if len(days) != 1:
            raise InputError(f"instance.age_on is {quoted(str(age_on))}. Write it as year-month-day, as in 2026-03-01.")
        return cls(days.pop(), order)


@frozen
class Ages:
    """Each row's age as text: "29-30" where it is one or the other, None where refused, or else its words.

    `remedy` says why an age may be unsure, and what settles it.
    """

    texts: list[str | None]
    remedy: str = ""


def read_ages(table: Table, column: int, calendar: Calendar, context: Context) -> Ages:
    """Whole years completed on the calendar's day."""
    day, cells, where = calendar.age_on, table.texts(column), f"{table.name}, column {quoted(table.header[column])}"
    context.understood["age_on"] = Understood(day.isoformat() if day else None)
    if day is None:
        context.problems.add(
            f"{where} holds birth dates. Say on which day ages are taken, as in instance.age_on=2026-03-01."
        )
        return Ages([None] * len(table))
    parsed = {text: written_date(text, day) for text in set(cells)}
    dates = [parsed[text] for text in cells]
    shown = orders_shown(dates)
    order = calendar.order or next(iter(shown), None)
    context.understood["date_order"] = Understood(order, list(_ORDERS))
    if against := [(other, row) for other, row in shown.items() if other != order]:
        (other, row), expected = against[0], _ORDERS[order or "dmy"]
        source = "instance.date_order" if calendar.order else f"row {table.numbers[min(shown.values())]}"
        message = f"{quoted(cells[row])} has the {_ORDERS[other]} first, but {source} has the {expected} first."
        table.complain(row, column, f"{message} Write all the dates one way, best as year-month-day.")
        return Ages([None] * len(table))
    texts: list[str | None] = []
    refused: dict[str, list[int]] = {}
    for row, (text, written) in enumerate(zip(cells, dates, strict=True)):
        if not any(map(str.isdigit, text)):  # "Prefer not to say" may have a quota.
            texts.append(fold(text))
            continue
        ages = _possible_ages(text, written, order, day)
        if fault := _fault(text, written, ages, day):
            refused.setdefault(fault, []).append(row)
        texts.append(None if fault else "-".join(map(str, ages)))
    for fault, rows in refused.items():
        table.complain(rows[0], column, f"{quoted(cells[rows[0]])}{also_in(table, rows)} {fault}")
    first = f", read with the {_ORDERS[order]} first" if order else ""
    context.notes.append(f"Ages on {day} come from the column {quoted(table.header[column])}{first}.")
    if order is None and any(each and each.dmy != each.mdy for each in dates):
        remedy = "No date shows whether the day or the month is first. Add instance.date_order=dmy or mdy."
        return Ages(texts, remedy)
    return Ages(texts, "Give the whole date, or take ages at a year's end, as in instance.age_on=2025-12-31.")


def _possible_ages(text: str, written: Written | None, order: DateOrder | None, day: date) -> list[int]:
    if written:
        births = written.meanings(order)
    else:
        births = {date(int(text), 1, 1), date(int(text), 12, 31)} if _YEAR.fullmatch(text) else set()
    return sorted({day.year - born.year - ((day.month, day.day) < (born.month, born.day)) for born in births})


def _fault(text: str, written: Written | None, ages: list[int], day: date) -> str:
    if not ages:
        unformatted = re.fullmatch(r"\d{4,5}", text)
        return f"is not a date. {'Format the column as dates' if unformatted else 'Write it as year-month-day'}."
    if written and written.short_year and ages[0] <= 10:
        return "could be in either century. Write the year in full."
    if ages[0] < 0 or ages[-1] > OLDEST:
        return f"gives an age of {ages[0]} on {day}. Correct it, or instance.age_on."
    return ""
