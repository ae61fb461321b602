"""Several rows from one person, or for one address."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Literal

from fwi.panels.files.ages import holds_births, names_age
from fwi.panels.files.features import is_bookkeeping
from fwi.panels.files.households import address_columns, address_keys, alike_rows, column_keys
from fwi.panels.files.replacements import Pool
from fwi.panels.files.rows import groups_named, numbers_of
from fwi.tables.cells import fold, is_missing
from fwi.tables.dates import response_times, written_date
from fwi.tables.privacy import Contact
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Table

Repeats = Literal["refuse", "first", "last"]

_SETTLE = "Keep one of each with instance.repeats=first or last"


def names_of(table: Table, kinds: Mapping[int, Contact]) -> list[str]:
    """Everyone's name, its words in order of the alphabet; blank where there is none."""
    columns = [at for at, kind in kinds.items() if kind == "name"]
    if not columns:
        return [""] * len(table)
    written = (fold(" ".join(row[at] for at in columns)).replace("'", "") for row in table.rows)
    keys = address_keys([re.sub(r"[\s,.-]+", "\u02ac", name) for name in written], postcode=True)
    return [" ".join(sorted(filter(None, key.split("\u02ac")))) for key in keys]


def could_be_one_name(one: str, other: str) -> bool:
    """Apart from the words that they share, one is missing, an initial, or a slip for the other."""
    first, second = ("".join(sorted(set(a.split()) - set(b.split()))) for a, b in ((one, other), (other, one)))
    if not first or not second:
        return True
    if re.sub(r"\D", "", first) != re.sub(r"\D", "", second):
        return False
    return first.startswith(second) or second.startswith(first) or SequenceMatcher(None, first, second).ratio() >= 0.75


def phone_key(cell: str) -> str:
    """The last digits, which +44 7700 and 07700 share."""
    digits = re.sub(r"\D", "", cell)
    return digits[-9:] if len(digits) > 6 else ""


def settle_repeats(
    pool: Pool,
    kinds: Mapping[int, Contact],
    rule: Repeats | None,
    plain: bool,
    context: Context,
) -> list[int]:
    """The rows that stay. A `plain` lottery with addresses and no e-mail is taken to be of addresses."""
    table, id_column = pool.table, pool.id_column
    by_id = [] if id_column is None else _by_id(table, id_column, pool.ids, rule)
    of_addresses = plain and bool(address_columns(kinds)) and "email" not in kinds.values()
    found = _by_address(table, id_column, kinds, context) if of_addresses else _by_person(table, kinds, context)
    if by_id and rule in (None, "refuse"):
        return list(range(len(table)))
    groups = _joined([*by_id, *found])
    what = "an address is repeated" if of_addresses else "someone seems to have signed up more than once"
    text = f"{table.name}: {what}, in {groups_named(table, groups)}."
    if groups and rule == "refuse":
        context.problems.add(f"{text} {_SETTLE}, or remove the extra rows.")
    elif groups and rule is None:
        rows = numbers_of(table, [row for rows in groups for row in rows])
        context.warnings.append(Doubt(f"{text} Each row has its own chance. {_SETTLE}.", "repeats", "people", rows))
    elif groups:
        return _one_of_each(table, groups, rule == "last", context)
    return list(range(len(table)))


def _by_id(table: Table, column: int, ids: Sequence[str], rule: Repeats | None) -> list[list[int]]:
    if any(map(is_missing, ids)):
        table.filled(column)
    # E-mail addresses that differ only in case are one person.
    groups = alike_rows(None if is_missing(text) else text.casefold() if "@" in text else text for text in ids)
    for first, *others in groups if rule in (None, "refuse") else ():
        for row in others:
            message = f"{quoted(ids[row])} is repeated from row {table.numbers[first]}. Remove or rename one,"
            table.complain(row, column, f"{message} or keep one with instance.repeats=first or last.")
    return groups


def _by_person(table: Table, kinds: Mapping[int, Contact], context: Context) -> list[list[int]]:
    """By e-mail address, unless the names differ; or by name, with a second sign."""
    names, groups, shared = names_of(table, kinds), [], []
    for column in (at for at, kind in kinds.items() if kind == "email"):
        for rows in alike_rows("@" in text and text.casefold() for text in table.texts(column)):
            people: list[list[int]] = []
            for row in rows:
                same = next((known for known in people[:20] if could_be_one_name(names[known[0]], names[row])), None)
                people.append([row]) if same is None else same.append(row)
            groups += [same for same in people if len(same) > 1]
            shared += [rows] * (len(people) > 1)
    if shared:
        text = (
            f"{table.name}: different names share an e-mail address, in {groups_named(table, shared)}. They count "
            "as different people. If they are not, remove the extra rows."
        )
        context.warnings.append(
            Doubt(text, None, "people", numbers_of(table, [row for rows in shared for row in rows]))
        )
    namesakes = sorted(row for rows in alike_rows(names) for row in rows)
    their_names = [names[row] for row in namesakes]
    for signs in _second_signs(table.only(namesakes), kinds, their_names) if namesakes else ():
        keys = (sign and (name, sign) for name, sign in zip(their_names, signs, strict=True))
        groups += [[namesakes[at] for at in found] for found in alike_rows(keys)]
    return groups


def _second_signs(table: Table, kinds: Mapping[int, Contact], names: Sequence[str]) -> Iterator[Sequence[Hashable]]:
    """A birth date, a phone or an address. A parent and a child may share those and a name, so the ages must agree."""
    aged = [at for at, name in enumerate(table.header) if names_age(name) or holds_births(table, at)]
    ages = [tuple(fold(row[at]) for at in aged) for row in table.rows]
    for column in aged:
        yield table.texts(column, lambda cell: fold(cell) if written_date(cell) else "")
    if set(kinds.values()) == {"name"}:
        # With no way to reach anyone, all the answers must agree.
        answered = [at for at, name in enumerate(table.header) if at not in kinds and not is_bookkeeping(name)]
        yield [(True, *(fold(row[at]) for at in answered)) for row in table.rows]
    for column in (at for at, kind in kinds.items() if kind == "phone"):
        yield _with_ages(table.texts(column, phone_key), names, ages)
    if address := address_columns(kinds):
        yield _with_ages(_homes(table, address, kinds), names, ages)


def _with_ages(signs: Sequence[str], names: Sequence[str], ages: Sequence[tuple[str, ...]]) -> list[Hashable]:
    """An age that was left blank disagrees with none: it is taken for the first that was given."""
    given: dict[tuple[str, str], tuple[str, ...]] = {}
    for sign, name, age in zip(signs, names, ages, strict=True):
        if any(age):
            given.setdefault((sign, name), age)
    rows = zip(signs, names, ages, strict=True)
    return [sign and (sign, age if any(age) else given.get((sign, name))) for sign, name, age in rows]


def _homes(table: Table, address: Sequence[int], kinds: Mapping[int, Contact]) -> list[str]:
    """Blank where the street is."""
    streets = zip(*(column_keys(table, at, kinds) for at in address if kinds[at] == "street"), strict=True)
    homes = ["|".join(street) if any(street) else "" for street in streets]
    for column in (at for at in address if kinds[at] != "street"):
        homes = [home and f"{home}|{key}" for home, key in zip(homes, column_keys(table, column, kinds), strict=True)]
    return homes


def _by_address(table: Table, id_column: int | None, kinds: Mapping[int, Contact], context: Context) -> list[list[int]]:
    """A column that is not known for part of an address may still tell two flats apart, so all must agree."""
    address = address_columns(kinds)
    rest = [at for at, name in enumerate(table.header) if at not in (*address, id_column) and not is_bookkeeping(name)]
    groups, unlike = [], []
    for rows in alike_rows(_homes(table, address, kinds)):
        details = [tuple(fold(table.rows[row][at]) for at in rest) for row in rows]
        groups += [[rows[at] for at in same] for same in alike_rows((True, each) for each in details)]
        unlike += [rows] * (len(set(details)) > 1)
    # Where most addresses repeat, another column must be what tells the doors apart.
    if unlike and (4 * sum(map(len, unlike)) < len(table) or "name" in kinds.values() or len(unlike) == 1):
        differing = next(at for at in rest if len({fold(table.rows[row][at]) for row in unlike[0]}) > 1)
        text = (
            f"{table.name}: an address is repeated with other details, such as {quoted(table.header[differing])}, in "
            f"{groups_named(table, unlike)}. Each row has its own chance. "
            "For one chance an address, remove the extra rows."
        )
        context.warnings.append(
            Doubt(text, None, "people", numbers_of(table, [row for rows in unlike for row in rows]))
        )
    return groups


def _joined(groups: Sequence[Sequence[int]]) -> list[list[int]]:
    """Groups that share a row become one."""
    group_of: dict[int, set[int]] = {}
    for rows in groups:
        joined = set(rows).union(*{id(found): found for row in rows if (found := group_of.get(row))}.values())
        group_of.update(dict.fromkeys(joined, joined))
    return sorted(sorted(rows) for rows in {id(rows): rows for rows in group_of.values()}.values())


def _one_of_each(table: Table, groups: Sequence[Sequence[int]], last: bool, context: Context) -> list[int]:
    """A sheet may have been sorted, so a time-stamp says which came first where there is one."""
    stamp, times = response_times(table) or (None, [])
    ordered = [sorted(rows, key=times.__getitem__) if times else list(rows) for rows in groups]
    dropped = {row for rows in ordered for row in (rows[:-1] if last else rows[1:])}
    by = f"by {quoted(table.header[stamp])}" if stamp is not None else "in the file"
    context.notes.append(
        f"{table.name}: of {groups_named(table, groups)}, the {'last' if last else 'first'} {by} was kept. "
        f"Rows left out: {len(dropped):,}."
    )
    return [row for row in range(len(table)) if row not in dropped]
