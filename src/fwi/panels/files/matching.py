"""Which of a category's listed values each person's answer falls under."""

import math
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

from attrs import frozen

from fwi.core.errors import did_you_mean, some_of
from fwi.panels.files.ages import OLDEST
from fwi.panels.files.bands import Band, band_of, bands_of
from fwi.panels.files.labels import BLANK, WILDCARD
from fwi.panels.files.questions import Question, Questions
from fwi.panels.files.rows import also_in, numbers_of, rows_named
from fwi.panels.instance import Column
from fwi.tables.cells import is_missing
from fwi.tables.numeric import is_number, spell_all, why_not
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt

T = TypeVar("T")


@frozen
class Described:
    """A column of the instance. `source` is the people file's column, if it could stand for that as a feature."""

    column: Column
    source: int | None = None


def categorical(name: str, answers: Sequence[str], levels: Iterable[str] = ()) -> Column:
    """A column that is not yet a feature. Its levels are sorted, so that no file's order matters."""
    position = {level: at for at, level in enumerate(sorted({*answers, *levels}))}
    return Column(name, [position[answer] for answer in answers], tuple(position), feature=False)


def rows_by_answer(answers: Iterable[T]) -> dict[T, list[int]]:
    """In order of appearance."""
    rows: dict[T, list[int]] = {}
    for row, answer in enumerate(answers):
        rows.setdefault(answer, []).append(row)
    return rows


def ask(people: Questions, name: str, values: Iterable[str]) -> Question:
    """Birth dates become ages, or years where the listed bands are of years."""
    ends = [end for band in bands_of(values).values() for end in (band.low, band.high) if math.isfinite(end)]
    return people.ask(name, "text" if not ends else "age" if max(ends) < 1000 else "year")


def holders(people: Questions, question: Question, values: Iterable[str]) -> dict[str | None, list[str] | None]:
    """For each answer, the listed values that hold it. None is an answer that was refused."""
    table, listed = people.table, set(values) - {WILDCARD}
    bands, rows_of = bands_of(sorted(listed)), rows_by_answer(question.answers)
    numbers = spell_all([text for text in rows_of if text and is_number(text)], table.delimiter) if bands else {}
    found: dict[str | None, list[str] | None] = {}
    faults: dict[str, list[int]] = {}
    for answer, rows in rows_of.items():
        found[answer], fault = None, ""
        if answer is None:
            continue
        if answer in listed or (answer == BLANK and "" in listed):
            found[answer] = [answer if answer in listed else ""]
        elif answer and is_missing(answer.upper()):
            fault = "is a formula that failed. Fill it in, or remove the row."
        elif bands and is_number(answer) and answer not in numbers:
            fault = why_not(answer).removeprefix(f"{quoted(answer)} ")
        elif bands and (band := _band(answer, numbers, question)):
            found[answer] = [value for value, each in bands.items() if each.holds(band)]
            fault = _band_fault(band, bands, question)
        else:
            found[answer] = []
        if fault:
            found[answer] = None
            faults.setdefault(fault, []).extend(rows)
    for fault, rows in faults.items():
        rows.sort()
        written = quoted(table.rows[rows[0]][question.column].strip())
        table.complain(rows[0], question.column, f"{written}{also_in(table, rows)} {fault}")
    return found


def _band(answer: str, numbers: Mapping[str, str], question: Question) -> Band | None:
    if answer not in numbers:
        return band_of(answer)
    # Someone of 29.5 is still 29.
    number = float(numbers[answer]) // 1 if question.about_age else float(numbers[answer])
    return Band(number, number)


def _band_fault(band: Band, bands: Mapping[str, Band], question: Question) -> str:
    if question.about_age and band.low == band.high and not 0 <= band.low <= OLDEST:
        return "is not an age. Correct it; or, if the column holds years of birth, name it so."
    if any(each.holds(band) for each in bands.values()):
        return ""
    met = [quoted(value) for value, each in bands.items() if each.meets(band)]
    if met and question.unsure:
        return f"could fall in either of two bands. {question.unsure}"
    return f"lies only partly in {' and '.join(met)}. Use bands that hold the answers whole." if met else ""


def report_unlisted(
    people: Questions, column: int, category: str, unlisted: Mapping[str, list[int]], values: Sequence[str], file: str
) -> None:
    """Answers that no row of the quota file holds: a problem, or with a `*` row a note of what it stands for."""
    table, listed = people.table, [value for value in values if value and value != WILDCARD]
    if not unlisted:
        return
    if WILDCARD in values:
        telling = any(not is_number(answer) and answer != WILDCARD for answer in unlisted)
        shown = "" if not telling else f": {some_of([answer or BLANK for answer in sorted(unlisted)], 8)}"
        count = len({row for rows in unlisted.values() for row in rows})
        people.context.notes.append(
            f"{category} = * stands for {count:,} {'people' if count > 1 else 'person'}{shown}."
        )
        _question_others(people, column, unlisted, listed)
        return
    if blank := unlisted.get(""):
        remedy = f"Fill it in, remove the row, or allow blanks with a row {category},{BLANK} in {file}."
        table.complain(blank[0], column, f"the value is missing{also_in(table, blank)}. {remedy}")
    strangers = {answer: rows for answer, rows in unlisted.items() if answer}
    hints = {answer: "" if band_of(answer) else did_you_mean(answer, listed) for answer in list(strangers)[:20]}
    unexplained = [answer for answer in strangers if len(strangers) > 20 or not hints[answer]]
    remedy = f"add a row {category},* for all other values"
    if any(map(band_of, strangers)) and bands_of(listed):
        remedy += ". To leave such people out, use instance.eligible"
    if len(unexplained) > 1:
        rows = sorted(row for answer in unexplained for row in strangers.pop(answer))
        table.problems.add(
            f"{table.name}, column {quoted(table.header[column])}: {file} has no row for "
            f"{some_of([quoted(answer) for answer in unexplained], 6)} ({rows_named(table, rows)}). "
            f"It lists {some_of(listed)}. Correct them, add quotas for them, or {remedy}."
        )
    for answer, rows in strangers.items():
        written = table.rows[rows[0]][column].strip()
        shown = quoted(written if written.casefold() == answer else answer)
        shown = f"the age {answer}" if column in people.births and band_of(answer) else shown
        advice = f"{hints[answer]} Correct it, add a quota for it, or {remedy}."
        table.complain(rows[0], column, f"{shown}{also_in(table, rows)} has no row in {file}.{advice}")


def _question_others(people: Questions, column: int, others: Mapping[str, list[int]], listed: Sequence[str]) -> None:
    """A `*` row would hide a slip of the keyboard, or a number that could not be read."""
    table, unread = people.table, list[int]()
    banded = bool(listed) and len(bands_of(listed)) == len(listed)
    for answer, rows in list(others.items())[:500]:
        if any(map(str.isdigit, answer)):
            unread += rows if banded and not is_number(answer) and not band_of(answer) else []
        elif len(rows) <= 2 and (close := get_close_matches(answer, listed, 1, 0.85)):
            text = f"{table.place(rows[0], column)}: {quoted(answer)} counts under *. Did you mean {quoted(close[0])}?"
            people.context.warnings.append(Doubt(text, None, "people", numbers_of(table, rows)))
    if unread:
        unread.sort()
        text = (
            f"{table.place(unread[0], column)}: {quoted(table.rows[unread[0]][column])}{also_in(table, unread)} is "
            "not a number or a range, and counts under *. Correct it if it belongs in a band."
        )
        people.context.warnings.append(Doubt(text, None, "people", numbers_of(table, unread)))
