"""Quotas over several columns at once, such as gender x area."""

import re
from collections.abc import Sequence
from itertools import combinations, islice, permutations

from fwi.core.errors import InputError
from fwi.panels.files.bands import band_of
from fwi.panels.files.labels import BLANK, CROSS, OTHER, WILDCARD, level_of
from fwi.panels.files.matching import Described, ask, categorical, holders, report_unlisted, rows_by_answer
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_sheet import QuotaSheet, Target
from fwi.panels.files.rows import also_in
from fwi.panels.files.ticks import are_ticks
from fwi.tables.problems import quoted

# A value may hold these too, as 16-29 and 60+ do, so the stronger ones are tried first.
_JOINS = (r" ?× ?|(?:^| )x(?: |$)|_x_", r" (?:[*&+/|]|by|and) ", r" ?[*&/|,;:] ?", r" ?[-+_] ?| ")


def crossed_columns(
    people: Questions, names: Sequence[str], targets: Sequence[Target], sheet: QuotaSheet
) -> tuple[Described, list[Described], dict[Target, str]]:
    """The column that serves the quotas, a column for each of `names`, and each target's level."""
    cells = {target: cell for target in targets if (cell := _cell(people, names, target, sheet))}
    level = {cell: OTHER if {*cell} == {WILDCARD} else CROSS.join(map(level_of, cell)) for cell in cells.values()}
    listed = [{cell[at] for cell in level} for at in range(len(names))]
    questions = [ask(people, name, values) for name, values in zip(names, listed, strict=True)]
    held = [holders(people, question, values) for question, values in zip(questions, listed, strict=True)]
    for name, question, named, found in zip(names, questions, listed, held, strict=True):
        if are_ticks(people, question, named, {answer for answer in found if answer and found[answer] == []}):
            raise InputError(
                f"{sheet.table.place(targets[0].row)}: {name} holds tick boxes, which cannot be crossed. "
                f"Give the box a column of its own in {people.table.name}, with yes or no, and cross that."
            )
    levels, unlisted = [OTHER] * len(people.table), dict[str, list[int]]()
    for answers, rows in rows_by_answer(zip(*(question.answers for question in questions), strict=True)).items():
        values = [each[answer] for each, answer in zip(held, answers, strict=True)]
        if None in values or len(cells) < len(targets):
            continue
        fits = [
            cell for cell in level if all(p == WILDCARD or p in (v or ()) for p, v in zip(cell, values, strict=True))
        ]
        # The row that names the most of a person's answers is theirs.
        best = [cell for cell in fits if cell.count(WILDCARD) == min(each.count(WILDCARD) for each in fits)]
        shown = CROSS.join(
            value[0] or BLANK if value else answer or BLANK for value, answer in zip(values, answers, strict=True)
        )
        if len(best) > 1:
            both = " and ".join(quoted(CROSS.join(cell)) for cell in best)
            message = f"{quoted(shown)}{also_in(people.table, rows)} falls under {both}. Give it a row of its own."
            people.table.complain(rows[0], None, message)
        elif not best or level[best[0]] == OTHER:
            unlisted.setdefault(shown, []).extend(rows)
        for row in rows if best else ():
            levels[row] = level[best[0]]
    rows_listed = [WILDCARD if name == OTHER else name for name in level.values()]
    report_unlisted(people, questions[0].column, CROSS.join(names), unlisted, rows_listed, sheet.table.name)
    parts = [
        Described(categorical(name, [_part(each[answer]) for answer in question.answers]), question.column)
        for name, question, each in zip(names, questions, held, strict=True)
    ]
    column = categorical(CROSS.join(names), levels, level.values())
    return Described(column), parts, {target: level[cell] for target, cell in cells.items()}


def _part(values: list[str] | None) -> str:
    return " and ".join(map(level_of, values or [WILDCARD]))


def _cell(people: Questions, names: Sequence[str], target: Target, sheet: QuotaSheet) -> tuple[str, ...] | None:
    """A crossed value's parts: by the split that gives the most answers that people gave."""
    text = target.value
    if text == WILDCARD:
        return (WILDCARD,) * len(names)

    def plausible(cell: tuple[str, ...]) -> int:
        return sum(
            2 * (part == WILDCARD or people.has_answer(name, part)) or band_of(part) is not None
            for name, part in zip(names, cell, strict=True)
        )

    example = " x ".join(f"<{name}>" for name in names)
    for strength in range(1, len(_JOINS) + 1):
        joins = list(re.finditer("|".join(_JOINS[:strength]), text))
        cells = []
        for chosen in islice(combinations(joins, len(names) - 1), 200):
            starts, ends = [0, *(join.end() for join in chosen)], [*(join.start() for join in chosen), len(text)]
            parts = (text[start:end].strip() for start, end in zip(starts, ends, strict=True))
            cells.append(tuple("" if part == BLANK else part for part in parts))
        if cells:
            cell = max(cells, key=plausible)
            if len(cell) > 4 or plausible(cell) >= max(map(plausible, permutations(cell))) - 1:
                return cell
            message = f"{quoted(text)} has its parts in another order than its category. Write it as {example}."
            sheet.table.complain(target.row, None, message)
            return None
    sheet.table.complain(target.row, None, f"{quoted(text)} needs a value for each column. Write it as {example}.")
    return None
