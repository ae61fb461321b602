"""Tick-box answers, where a person counts toward each value ticked."""

import re
from collections.abc import Collection, Sequence

from fwi.panels.files.labels import BLANK, TICK_LEVELS, WILDCARD, level_of, tick_column
from fwi.panels.files.matching import Described, categorical, report_unlisted, rows_by_answer
from fwi.panels.files.questions import Question, Questions
from fwi.panels.files.rows import also_in, numbers_of
from fwi.tables.cells import fold
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt

_BETWEEN = re.compile(r"([,;|\n])")


def boxes(cell: str, listed: Collection[str]) -> list[str]:
    """The folded values in a cell. A listed value is kept whole, though it may hold a comma."""
    pieces, found, at = _BETWEEN.split(cell), [], 0
    while at < len(pieces):
        ends = range(min(len(pieces), at + 21), at, -2)
        end = next((end for end in ends if fold("".join(pieces[at:end])) in listed), at + 1)
        found.append(fold("".join(pieces[at:end])))
        at = end + 1
    return [value for value in dict.fromkeys(found) if value]


def are_ticks(people: Questions, question: Question, values: Collection[str], unlisted: Collection[str]) -> bool:
    """Whether some answer that is not listed holds a listed value beside a separator."""
    listed = set(values) - {"", WILDCARD}
    cells = {
        row[question.column]
        for row, answer in zip(people.table.rows, question.answers, strict=True)
        if answer in unlisted
    }
    return any(not listed.isdisjoint(boxes(cell, listed)) for cell in cells if _BETWEEN.search(cell))


def tick_columns(
    people: Questions, question: Question, category: str, values: Sequence[str], file: str
) -> list[Described]:
    """A column for each listed value, which serves its quota; and one of all that a person ticked, as the feature."""
    table, listed = people.table, set(values) - {"", WILDCARD}
    ticked: list[set[str]] = [set() for _ in table.rows]
    unlisted: dict[str, list[int]] = {}
    several, alone, combined = [], set(), []
    for cell, rows in rows_by_answer(row[question.column] for row in table.rows).items():
        found = boxes(cell, listed)
        if len(found) > 1:
            several += rows
            combined.append(found)
        else:
            alone.update(found)
        for other in set(found) - listed:
            unlisted.setdefault(other, []).extend(rows)
        for row in rows:
            ticked[row] = {value if value in listed else WILDCARD for value in found} or {""}
    report_unlisted(people, question.column, category, dict(sorted(unlisted.items())), values, file)
    people.context.notes.append(f"{category} is read as tick boxes: a person counts toward each value ticked.")
    # "White, other" is one answer, unless "other" is also given alone.
    evident = any(len((listed | alone).intersection(found)) > 1 for found in combined)
    if several and (not evident or (len(several) == 1 and len(table) > 20)):
        text = (
            f"{table.place(several[0], question.column)}: {quoted(table.rows[several[0]][question.column])}"
            f"{also_in(table, several)} was read as several values, and counts toward each. "
            "If it is one answer, correct it or give it a row of its own."
        )
        people.context.warnings.append(Doubt(text, None, "people", numbers_of(table, several)))
    together = [", ".join(sorted(map(level_of, each))) or BLANK for each in ticked]
    return [
        Described(categorical(category, together), question.column),
        *(
            Described(categorical(tick_column(category, level_of(value)), answers, TICK_LEVELS))
            for value in values
            if (answers := [TICK_LEVELS[value in each] for each in ticked])
        ),
    ]
