"""The files beside the bids: loads, capacities and constraints, with or without a header."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from attrs import frozen

from fwi.assignments.files.headers import column_for
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import fold, words
from fwi.tables.frames import Source
from fwi.tables.numeric import counts, is_number, spelled
from fwi.tables.problems import quoted
from fwi.tables.table import Context, Table, open_sheet

_CONSTRAINTS = {"-1": -1, "conflict": -1, "0": 0, "1": 1, "forced": 1}
_UPPER = {"max", "maximum", "load", "capacity", "quota", "limit", "places", "seats", "demand", "reviews", "reviewers"}


@frozen
class Bounds:
    """By name. `lower` has only those that the file gives."""

    lower: dict[str, int]
    upper: dict[str, int]


def read_bounds(
    location: Source, known: Sequence[str], aliases: Mapping[str, str], noun: str, with_lower: bool, context: Context
) -> Bounds:
    """A file that lists every known name may add new ones: those with no bids."""
    sheet = open_sheet(location, context)
    first = sheet.first_row
    if len(first) < 2:
        raise InputError(f"{sheet.name} has one column. It needs two: the {noun}, and the most for it.")
    headerless = is_number(first[-1]) or first[0] in known
    table = sheet.table([noun, *(["min"] if len(first) == 3 else []), "max"] if headerless else None)
    lower = next((at for at, name in enumerate(table.header) if {"min", "minimum"} & set(words(name))), None)
    others = [at for at in range(len(table.header)) if at != lower]
    uppers = [at for at in others if _UPPER & set(words(table.header[at])) and (at or len(others) == 2)]
    upper = others[-1] if len(others) == 2 and len(uppers) != 1 else uppers[0] if len(uppers) == 1 else None
    if upper is None or len(others) < 2 or (lower is not None and not with_lower):
        wanted = f"{noun},max or {noun},min,max" if with_lower else f"{noun},capacity"
        raise InputError(f"{table.name}: its columns are {some_of(table.header)}. Name them {wanted}.")
    column = next(at for at in others if at != upper)
    context.notes.append(f"In {table.name}, column {column + 1} is the {noun} and column {upper + 1} the most for it.")
    names, present = table.distinct(column), set(known)
    names = [name if name in present else aliases.get(name, name) for name in names]
    highs, lows = counts(table, upper), [] if lower is None else counts(table, lower, blank=0)
    complete, spellings, seen = present <= set(names), {fold(name) for name in known}, set[str]()
    for row, name in enumerate(names):
        if name and name not in present and (not complete or fold(name) in spellings):
            table.complain(row, column, partial(_unknown, name, known, noun, f"list every {noun} in this file"))
        if name in seen and not context.problems:
            table.complain(row, column, f"{noun} {quoted(name)} is repeated under another name. Remove one.")
        if lows and lows[row] > highs[row]:
            table.complain(row, None, f"the minimum, {lows[row]}, is above the maximum, {highs[row]}. Correct one.")
        seen.add(name)
    if complete and (new := [name for name in names if name not in present]):
        context.notes.append(f"{table.name} adds {noun}s that have no bids: {some_of(new)}.")
    return Bounds(dict(zip(names, lows, strict=False)), dict(zip(names, highs, strict=True)))


def _unknown(name: str, known: Sequence[str], noun: str, remedy: str) -> str:
    hint = did_you_mean(name, known[:5000])
    return f"the bids have no {noun} {quoted(name)}.{hint} Correct it or, to add one with no bids, {remedy}."


def read_constraints(
    location: Source,
    agents: list[str],
    items: list[str],
    aliases: Mapping[str, str],
    nouns: tuple[str, str],
    context: Context,
) -> tuple[list[int], list[int]]:
    """The conflicts and the forced pairs."""
    table, (agent, item, kind) = _constraint_table(location, context)
    agent_of, item_of = ({name: at for at, name in enumerate(names)} for names in (agents, items))
    item_of = {alias: item_of[name] for alias, name in aliases.items()} | item_of
    found: dict[int, tuple[int, int]] = {}
    cells = zip(table.filled(agent), table.filled(item), table.texts(kind, _constraint), strict=True)
    for row, (who, what, text) in enumerate(cells):
        if who and who not in agent_of:
            table.complain(row, agent, partial(_unknown, who, agents, nouns[0], "list them all in instance.loads"))
        if what and what not in item_of:
            table.complain(row, item, partial(_unknown, what, items, nouns[1], "list them all in instance.capacities"))
        if text not in _CONSTRAINTS:
            table.complain(row, kind, f"got {quoted(text)}, want -1 (conflict), 0 (nothing) or 1 (forced).")
        elif who in agent_of and what in item_of and _CONSTRAINTS[text]:
            earlier, sign = found.setdefault(agent_of[who] * len(items) + item_of[what], (row, _CONSTRAINTS[text]))
            if sign != _CONSTRAINTS[text]:
                table.complain(row, None, f"it contradicts row {table.numbers[earlier]}. Remove one.")
    conflicts, forced = ([pair for pair, (_, sign) in found.items() if sign == wanted] for wanted in (-1, 1))
    return conflicts, forced


def _constraint(cell: str) -> str:
    number = spelled(cell, ".")
    return f"{float(number):g}" if number else fold(cell)


def _constraint_table(location: Source, context: Context) -> tuple[Table, list[int]]:
    sheet = open_sheet(location, context)
    first = sheet.first_row
    agent, item = column_for("agent", first), column_for("item", first)
    if agent is None or item is None or any(re.search(r"\d", name) for name in first):
        if len(first) == 3 and not is_number(first[2]) and fold(first[2]) not in _CONSTRAINTS:
            raise InputError(f"{sheet.name}: its columns are {some_of(first)}. Name them paper,reviewer,constraint.")
        context.notes.append(f"{sheet.name} has no header. Its columns were taken as paper, reviewer, constraint.")
        return sheet.table(["paper", "reviewer", "constraint"]), [1, 0, 2]
    if len(first) != 3 or {"conflict", "coi"} & set(words(first[3 - agent - item])):
        raise InputError(
            f"{sheet.name}: its columns are {some_of(first)}. It needs paper,reviewer,constraint, "
            "with -1 for a conflict and 1 for a forced pair."
        )
    return sheet.table(), [agent, item, 3 - agent - item]
