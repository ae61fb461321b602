"""The columns that a quota sheet needs, made from the people's answers."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches

from attrs import Factory, define

from fwi.panels.files.crossed import crossed_columns
from fwi.panels.files.labels import TICKED, WILDCARD, level_of, tick_column
from fwi.panels.files.matching import Described, ask, categorical, holders, report_unlisted, rows_by_answer
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_sheet import QuotaSheet, Target
from fwi.panels.files.rows import also_in
from fwi.panels.files.ticks import are_ticks, tick_columns
from fwi.tables.cells import fold
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt

_ONCE_A_BAND = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-[a-z]{3}|[a-z]{3}-\d\d")


@define
class Matched:
    """The columns by name, each target's column and level, and the categories that are tick boxes."""

    columns: dict[str, Described] = Factory(dict)
    places: dict[Target, tuple[str, str]] = Factory(dict)
    ticks: set[str] = Factory(set)


def match_quotas(sheet: QuotaSheet, people: Questions) -> Matched:
    """An answer that no quota holds is a problem, and what is returned is then of no use."""
    matched, crossed_parts = Matched(), []
    for category, targets in sheet.by_category().items():
        names = people.parts(category)
        if not names:
            _report_unknown(sheet, people, targets)
        elif len(names) == 1:
            _match_column(sheet, people, targets, matched)
        else:
            described, parts, levels = crossed_columns(people, names, targets, sheet)
            if matched.columns.setdefault(described.column.name, described) is not described:
                sheet.table.complain(targets[0].row, None, f"{category} is written in two ways. Keep to one.")
            matched.places |= {target: (described.column.name, level) for target, level in levels.items()}
            crossed_parts += parts
    for part in crossed_parts:
        if all(part.source != other.source for other in matched.columns.values()):
            matched.columns.setdefault(part.column.name, part)
    first: dict[tuple[str, str], Target] = {}
    for target, place in matched.places.items():
        if (earlier := first.setdefault(place, target)) is not target:
            sheet.table.complain(target.row, None, f"it repeats row {sheet.table.numbers[earlier.row]}. Remove one.")
    return matched


def _report_unknown(sheet: QuotaSheet, people: Questions, targets: list[Target]) -> None:
    table, category, place = people.table, targets[0].category, sheet.table.place(targets[0].row)
    values = {target.value for target in targets} - {"", WILDCARD}
    holding = [name for name in table.header[:200] if 2 * sum(people.has_answer(name, v) for v in values) > len(values)]
    boxes = [name for name in table.header if category in fold(name) and any(value in fold(name) for value in values)]
    if len(boxes) > 1:
        table.problems.add(
            f"{table.name} has no column {quoted(category)}, which {place} names, but a column for each box. "
            f"Give those columns the quotas, as in a row {boxes[0]},yes and a row {boxes[0]},* for the rest."
        )
    elif len(holding) == 1:
        table.problems.add(
            f"{table.name} has no column {quoted(category)}, which {place} names. "
            f"Did you mean {quoted(holding[0])}? Give both the same name."
        )
    else:
        parts = re.split(" x | ?× ?", category)
        table.column(next((part for part in parts if people.find(part) is None), category), place)


def _question_unheld(
    sheet: QuotaSheet, people: Questions, unheld: Collection[Target], others: Mapping[str, list[int]]
) -> None:
    """A `*` row would take in everyone whose value the quota file misspells, and the quota would bind nobody."""
    common = [answer for answer, rows in others.items() if len(rows) > 2 and not any(map(str.isdigit, answer))]
    for target in unheld:
        for close in get_close_matches(target.value, common[:500], 1, 0.7):
            text = (
                f"{sheet.table.place(target.row)}: nobody has {target.category} = {target.value}, while "
                f"{len(others[close]):,} people with {quoted(close)} count under *. If they are one, spell them alike."
            )
            people.context.warnings.append(Doubt(text, None, "quotas", [sheet.table.numbers[target.row]]))


def _match_column(sheet: QuotaSheet, people: Questions, targets: list[Target], matched: Matched) -> None:
    category, values, file = targets[0].category, [target.value for target in targets], sheet.table.name
    question = ask(people, category, values)
    held, rows_of = holders(people, question, values), rows_by_answer(question.answers)
    unlisted = {answer or "": rows_of[answer] for answer, found in held.items() if found == []}
    if unlisted and not question.unsure and are_ticks(people, question, values, unlisted):
        matched.ticks.add(category)
        matched.columns |= {each.column.name: each for each in tick_columns(people, question, category, values, file)}
        matched.places |= {target: (tick_column(category, level_of(target.value)), TICKED) for target in targets}
        return
    given = {value for found in held.values() for value in found or ()}
    unheld = [target for target in targets if target.value not in {*given, "", WILDCARD}]
    if dated := [each for each in unheld if _ONCE_A_BAND.fullmatch(each.value) and any(map(is_number, unlisted))]:
        message = f"{quoted(dated[0].value)} looks like a band that a spreadsheet made a date. Write 1-2 as '1 to 2'."
        sheet.table.complain(dated[0].row, None, message)
        return
    if WILDCARD in values:
        _question_unheld(sheet, people, unheld, unlisted)
    report_unlisted(people, question.column, category, unlisted, values, file)
    overlaps = rows_by_answer(tuple(held[answer] or ()) for answer in question.answers)
    for found, rows in overlaps.items():
        if len(found) > 1:
            answer, both = quoted(question.answers[rows[0]] or ""), " and ".join(map(quoted, found))
            message = f"{answer}{also_in(people.table, rows)} is in both {both}. Give {file} bands that do not overlap."
            people.table.complain(rows[0], question.column, message)
    if any(found and found[0] != answer for answer, found in held.items()):
        people.context.notes.append(f"{category}: answers were put into the quotas' bands. The log has only the band.")
    # A * that people gave as their answer is a value like any other.
    level = {value: value if value == WILDCARD in held else level_of(value) for value in (*values, WILDCARD)}
    answers = [level[(held[answer] or [WILDCARD])[0]] for answer in question.answers]
    matched.columns[category] = Described(
        categorical(category, answers, map(level.__getitem__, values)), question.column
    )
    matched.places |= {target: (category, level[target.value]) for target in targets}
