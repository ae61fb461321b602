"""`instance.groups`: a limit over several items, such as a supervisor's over their projects."""

import re
from collections.abc import Sequence

from attrs import Factory, frozen

from fwi.assignments.files.beside.sides import Side, numbered_columns
from fwi.assignments.files.headers import LOWER_LIMITS, UPPER_LIMITS, about_someone_else, plain_words
from fwi.assignments.files.vocabulary import is_nothing
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import fold
from fwi.tables.numeric import counts, is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Sheet, Table


@frozen
class Groups:
    """`source` is the table and column that say which group each item is in."""

    limits: dict[str, int] = Factory(dict)
    of_item: dict[str, str] = Factory(dict)
    source: tuple[Table, int] | None = None


def read_groups(
    sheet: Sheet, items: Side, item_tables: Sequence[tuple[Table, Sequence[int]]], context: Context
) -> Groups:
    """This file gives the items' groups, or one of `item_tables` does. Each comes with its columns that are taken."""
    table = numbered_columns(sheet) if any(map(is_number, sheet.first_row)) else sheet.table()
    limit = _limit_column(table, context)
    rest = [at for at in range(len(table.header)) if at != limit]
    own_items = items.column_in(table, rest)
    lists_items = len(rest) > 1 and 2 * items.matches(table, own_items) > len(table)
    if lists_items:
        named = [at for at in rest if at != own_items and not all(map(is_number, table.texts(at)))] or rest
        column = next((at for at in named if _names_groups(table.header[at])), named[0])
        home, home_column = table, column
    else:
        column, home, home_column = _membership(table, rest, items, item_tables)
    limits = _limits(table, column, limit, lists_items)
    spelled = {fold(name): name for name in limits}
    item_column = items.column_in(home, [at for at in range(len(home.header)) if at != home_column])
    of_item, unlimited = dict[str, str](), dict[str, int]()
    for row, (text, group) in enumerate(zip(home.texts(item_column), home.texts(home_column), strict=True)):
        item = items.find(text)
        if item is None:
            items.complain_of(home, item_column, {text: row} if lists_items else {})
        elif fold(group) in spelled and of_item.setdefault(item, spelled[fold(group)]) == spelled[fold(group)]:
            continue
        elif fold(group) in spelled or any(fold(part) in spelled for part in re.split("[,;/&+]| and ", group)):
            home.complain(row, home_column, "an item can be in only one group. Name one.")
        elif not is_nothing(group):
            unlimited.setdefault(group, row)
    idle = [name for name in limits if name not in set(of_item.values())]
    for group, row in unlimited.items():
        alike = [name for name in limits if plain_words(name) == plain_words(group)]
        if hint := did_you_mean(group, alike or idle):
            home.complain(row, home_column, f"{table.name} has no group {quoted(group)}.{hint} Write them alike.")
    for names, text in (
        (list(unlimited), "has no row for {}, so they have no limit"),
        (idle, "limits {}, to which no item belongs"),
    ):
        if names:
            context.warnings.append(Doubt(f"{table.name} {text.format(some_of(names))}.", None, "groups"))
    context.notes.append(
        f"{quoted(table.header[limit])} in {table.name} limits each group's total. An item's group is under "
        f"{quoted(home.header[home_column])} in {home.name}."
    )
    return Groups({name: most for name, most in limits.items() if name not in idle}, of_item, (home, home_column))


def _names_groups(header: str) -> bool:
    return about_someone_else(header) or "group" in plain_words(header)


def _limit_column(table: Table, context: Context) -> int:
    numeric = [at for at in range(1, len(table.header)) if any(map(is_number, set(table.texts(at))))]
    lowers = [at for at in numeric if LOWER_LIMITS & set(plain_words(table.header[at]))]
    if any(any(counts(table, at, blank=0)) for at in lowers):
        raise InputError(
            f"{table.name}: a group has a most, but no fewest, so {quoted(table.header[lowers[0]])} cannot be kept. "
            "Remove the column, or give its items minimums in instance.capacities."
        )
    found = [at for at in numeric if at not in lowers]
    found = [at for at in found if UPPER_LIMITS & set(plain_words(table.header[at]))] or found
    found = [at for at in found if _names_groups(table.header[at])] or found
    if len(found) != 1:
        raise InputError(f"{table.name}: its columns are {some_of(table.header)}. It needs two: group,capacity.")
    return found[0]


def _membership(
    table: Table, rest: Sequence[int], items: Side, item_tables: Sequence[tuple[Table, Sequence[int]]]
) -> tuple[int, Table, int]:
    """This file's column of groups, and the table and column that have most of the same names."""
    found = [
        (
            len(set(table.texts(column, fold)) & set(home.texts(at, fold)) - {""}),
            _names_groups(home.header[at]),
            column,
            home,
            at,
        )
        for home, taken in item_tables
        for at in range(len(home.header))
        for column in rest
        if at not in taken
    ]
    best = max(found, key=lambda each: each[:2], default=None)
    if best is None or not best[0]:
        raise InputError(
            f"{table.name} limits {some_of(table.texts(rest[0]), 3)}, but nothing says which {items.noun}s are theirs. "
            "Add a column of these names to the file of instance.capacities or instance.items."
        )
    return best[2:]


def _limits(table: Table, column: int, limit: int, may_repeat: bool) -> dict[str, int]:
    """Where the file has a row for each item, a group's limit stands in one of its rows or in all."""
    names = table.texts(column) if may_repeat else table.distinct(column, fold)
    found: dict[str, tuple[str, int]] = {}
    for row, (name, most) in enumerate(zip(names, counts(table, limit, -1 if may_repeat else None), strict=True)):
        if name and most >= 0 and found.setdefault(fold(name), (name, most))[1] != most and may_repeat:
            table.complain(row, limit, f"{quoted(name)} has another limit in an earlier row. Give each group one.")
    return dict(found.values())
