"""A logged instance under a new quota file, for a later round."""

import numpy as np
from attrs import evolve

from fwi.core.arrays import Bools
from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.ages import holds_births
from fwi.panels.files.labels import BLANK, CROSS, OTHER, TICKED, WILDCARD, ticked_box, value_of
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_columns import Matched, match_quotas
from fwi.panels.files.quota_sheet import QuotaSheet, read_quota_sheet
from fwi.panels.files.quotas import in_seats, require_feasible
from fwi.panels.instance import Column, PanelInstance
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.reading import Reading, Roster
from fwi.tables.table import Context, Table

__all__ = ["require_feasible", "with_quotas"]

_Answers = dict[str, list[str]]


def with_quotas(
    instance: PanelInstance,
    roster: Roster | None,
    quotas: Source,
    *,
    size: int,
    slack: int = 0,
    encoding: str | None = None,
) -> Reading:
    """The same people, features and weights. Quotas that the logged columns cannot serve get new ones from `roster`."""
    logged = _logged_answers(instance)
    try:
        context, sheet, matched = _match(instance, quotas, _roster_answers(roster) | logged, logged, encoding)
    except InputError:
        if roster is None:
            raise
        simple = {name: answers for name, answers in logged.items() if CROSS not in name}
        context, sheet, matched = _match(instance, quotas, simple | _roster_answers(roster), {}, encoding)
    columns = {column.name: column for column in instance.columns}
    for name in dict.fromkeys(name for name, _ in matched.places.values()):
        _adopt(name, matched, columns, context)
    file = in_seats(sheet, matched, size, slack, context)
    ordered = tuple(sorted(columns.values(), key=lambda column: column.name))
    changed = evolve(instance, size=size, columns=ordered, quotas=file.quotas)
    reading = context.reading(changed, roster)
    try:
        require_feasible(changed, file)
    except Infeasible as error:
        error.reading = reading
        raise
    return reading


def _logged_answers(instance: PanelInstance) -> _Answers:
    """The log's categorical columns, as a people file would have them."""
    answers, ticks = {}, dict[str, list[str]]()
    for column in instance.columns:
        if box := ticked_box(instance, column.name):
            cells = ticks.setdefault(box[0], [""] * len(instance.ids))
            for row in np.flatnonzero(column.values == column.levels.index(TICKED)) if box[1] != BLANK else ():
                cells[row] += f"{value_of(box[1])};"
        elif column.levels:
            written = ["" if level == BLANK else value_of(level) for level in column.levels]
            answers[column.name] = [written[at] for at in column.values.tolist()]
    return answers | ticks


def _roster_answers(roster: Roster | None) -> _Answers:
    """Birth dates are left out: the log has their bands, and the day that ages were taken is not known."""
    if roster is None:
        return {}
    table = Table("", roster.header, roster.rows, (), None, Context().problems)
    return {
        fold(name): [row[at] for row in roster.rows]
        for at, name in enumerate(roster.header)
        if not holds_births(table, at)
    }


def _match(
    instance: PanelInstance, quotas: Source, answers: _Answers, logged: _Answers, encoding: str | None
) -> tuple[Context, QuotaSheet, Matched]:
    context = Context(encoding)
    rows = list(zip(*answers.values(), strict=True))
    table = Table("The earlier round's pool", list(answers), rows, range(2, len(rows) + 2), None, context.problems)
    people = Questions(table, context)
    sheet = read_quota_sheet(quotas, context, people)
    matched = match_quotas(sheet, people)
    context.problems.check()
    known = {column.name: column for column in instance.columns}
    for target, (name, level) in matched.places.items():
        # The log cannot tell who, among all the others, has a value that only the new file lists.
        sources = [table.header[at] for part in people.parts(target.category) if (at := people.find(part)) is not None]
        pooled = [each for each in sources if each in logged and any(WILDCARD in cell for cell in set(logged[each]))]
        empty = not _members(matched.columns[name].column, level).any()
        if pooled and empty and not (name in known and level in known[name].levels):
            raise InputError(
                f"{sheet.table.place(target.row)}: the log has {pooled[0]} = {OTHER} for values that had no quota, so "
                f"it cannot tell who is {target.value}. Restore the earlier round's private/people.csv."
            )
    return context, sheet, matched


def _members(column: Column, level: str) -> Bools:
    return np.asarray(column.values == column.levels.index(level))


def _adopt(name: str, matched: Matched, columns: dict[str, Column], context: Context) -> None:
    """Point the targets of one column at a logged column that groups people alike, or else add theirs."""
    new, targets = matched.columns[name].column, [each for each, place in matched.places.items() if place[0] == name]
    for old in sorted(columns.values(), key=lambda column: column.name != name):
        if old.levels and (old.name == name or old.name.startswith(f"{name} (regrouped")):
            same = {level: _same_level(new, level, old) for level in (matched.places[each][1] for each in targets)}
            if None not in same.values():
                levels = [level for level in same.values() if level is not None]
                columns[old.name] = evolve(old, levels=tuple(dict.fromkeys([*old.levels, *levels])))
                matched.places |= {each: (old.name, same[matched.places[each][1]] or "") for each in targets}
                return
    names = [name, f"{name} (regrouped)", *(f"{name} (regrouped {n})" for n in range(2, len(columns) + 3))]
    free = next(each for each in names if each not in columns)
    columns[free] = evolve(new, name=free, feature=False)
    matched.places |= {each: (free, matched.places[each][1]) for each in targets}
    # A tick box is known by its category's column.
    if targets[0].category in matched.ticks:
        columns.setdefault(targets[0].category, matched.columns[targets[0].category].column)
    context.notes.append(f"The log gains the column {free}, which the new quotas need.")


def _same_level(new: Column, level: str, old: Column) -> str | None:
    """The level of `old` that has the same people. One that has nobody can be added to it."""
    members = _members(new, level)
    if not members.any():
        return None if level in old.levels and _members(old, level).any() else level
    candidate = old.levels[old.values[members.argmax()]]
    return candidate if np.array_equal(members, _members(old, candidate)) else None
