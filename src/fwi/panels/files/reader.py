"""A panel instance from a people file and, if there is one, a quota file."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from attrs import evolve

from fwi.core import limits
from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.features import choose_features, feature_column
from fwi.panels.files.population import population_weights
from fwi.panels.files.quotas import QuotaFile, quota_columns, read_quotas, require_feasible
from fwi.panels.files.replacements import Pool, read_replacements
from fwi.panels.instance import Column, PanelInstance
from fwi.tables.cells import fold, unguarded, words
from fwi.tables.frames import Source
from fwi.tables.numeric import is_number
from fwi.tables.privacy import Tickets, public_ids
from fwi.tables.reading import Reading, Roster
from fwi.tables.table import Context, Table, open_sheet


def read_panel(
    people: Source,
    *,
    size: int | None = None,
    quotas: Source | None = None,
    id_column: str | None = None,
    features: Sequence[str] | None = None,
    categorical: Sequence[str] = (),
    household: Sequence[str] = (),
    already_selected: Source | None = None,
    declined: Source | Sequence[str] | None = None,
    distinct: bool = False,
    columns: Sequence[str] | None = None,
    tickets: Tickets = "auto",
    sheet: str | None = None,
    encoding: str | None = None,
    represent: Literal["pool", "population"] = "pool",
) -> Reading:
    """The arguments are the `instance.` keys of docs/reference.md."""
    context = Context(encoding)
    source = open_sheet(people, context, sheet, limits.PEOPLE)
    table = source.table(columns)
    if not table.rows:
        context.problems.check()
    if columns is None:
        _require_header(table)
    quota_file = None if quotas is None else read_quotas(quotas, context)
    address = _named(table, household, "instance.household")
    pool, kept, excluded = read_replacements(
        _identify(table, id_column, address, context), already_selected, declined, context
    )
    described = _describe(pool, quota_file, features, categorical, address, context)
    context.problems.check()
    if distinct:
        pool, described = _first_of_each(pool, described, kept, context)
    size = _seats(size, quota_file, len(pool.ids), len(kept))
    header, rows = list(pool.table.header), [[unguarded(cell) for cell in row] for row in pool.table.rows]
    if pool.id_column is None:
        roster = Roster(["id", *header], [[id_, *row] for id_, row in zip(pool.ids, rows, strict=True)], source.path)
        ids = tuple(pool.ids)
    else:
        ids, roster = public_ids(pool.ids, pool.id_header, Roster(header, rows, source.path), tickets, context)
    instance = PanelInstance(
        ids=ids,
        size=size,
        columns=tuple(sorted(described, key=lambda column: column.name)),
        quotas=quota_file.quotas if quota_file else (),
        households=_households(pool.table, address),
        kept=[row for row, id_ in enumerate(pool.ids) if id_ in kept],
        excluded=[row for row, id_ in enumerate(pool.ids) if id_ in excluded],
    )
    require_feasible(instance, quota_file)
    if represent == "population":
        instance = evolve(instance, weights=population_weights(instance, {}, context.notes))
    return context.reading(instance, roster)


def _require_header(table: Table) -> None:
    """Taking the first person for the header would silently drop them from the draw."""
    top = table.only(range(min(len(table), 500)))
    like_data = sum(
        fold(name) in top.texts(at, fold) or "@" in name or (is_number(name) and all(map(is_number, top.texts(at))))
        for at, name in enumerate(table.header)
    )
    if 3 * like_data >= len(table.header) and not table.problems and table.find("id") is None:
        raise InputError(
            f"{table.name}: its first row looks like a person, not a header. "
            "Add a row of column names, or give them with instance.columns=[…]."
        )


def _named(table: Table, names: Sequence[str], key: str) -> list[int]:
    found = (table.column(name, key) for name in names)
    return list(dict.fromkeys(column for column in found if column is not None))


def _identify(table: Table, id_column: str | None, address: list[int], context: Context) -> Pool:
    if id_column is not None:
        column = table.column(id_column, "instance.id_column")
    else:
        candidates = [at for at, name in enumerate(table.header) if at not in address and _names_an_id(name, at)]
        column = table.find("id") if table.find("id") is not None else next(iter(candidates), None)
        used = "Rows are numbered from 1" if column is None else f"The ids are in the column '{table.header[column]}'"
        context.notes.append(f"{used}. Choose {'a' if column is None else 'another'} column with instance.id_column=.")
    if column is None:
        return Pool(table, [str(row + 1) for row in range(len(table))], None)
    # E-mail addresses that differ only in case are one person.
    return Pool(table, table.distinct(column, lambda text: text.casefold() if "@" in text else text), column)


def _names_an_id(header: str, position: int) -> bool:
    parts = words(header)
    of_a_person = {"person", "participant", "volunteer", "respondent", "response", "nationbuilder", "user", "unique"}
    if parts in (["identifier"], ["ticket"], ["uid"], ["uuid"]):
        return True
    return parts[-1:] == ["id"] and "household" not in parts and (position == 0 or not of_a_person.isdisjoint(parts))


def _describe(
    pool: Pool,
    quota_file: QuotaFile | None,
    features: Sequence[str] | None,
    categorical: Sequence[str],
    address: list[int],
    context: Context,
) -> list[Column]:
    table = pool.table
    limited = dict(quota_columns(quota_file, table)) if quota_file else {}
    if features is not None:
        chosen = _named(table, features, "instance.features")
    elif quota_file:
        chosen = list(limited)
    else:
        chosen = choose_features(
            table, {*address, *([] if pool.id_column is None else [pool.id_column])}, context.notes
        )
    limits.enforce(len({*chosen, *limited}), limits.FEATURES, "features", "Choose fewer with instance.features=[…].")
    labels = _named(table, categorical, "instance.categorical")
    return [
        *(evolve(column, feature=at in chosen) for at, column in limited.items()),
        *(feature_column(table, at, at in labels, context.notes) for at in chosen if at not in limited),
    ]


def _first_of_each(pool: Pool, columns: list[Column], kept: set[str], context: Context) -> tuple[Pool, list[Column]]:
    first: dict[tuple[int, ...], int] = {}
    for row, values in enumerate(zip(*(column.values.tolist() for column in columns), strict=True)):
        first.setdefault(values, row)
    rows = sorted({0, *first.values(), *(row for row, id_ in enumerate(pool.ids) if id_ in kept)})
    context.notes.append(
        f"{len(rows):,} of the {len(pool.ids):,} rows are distinct; only the first of each is in the pool."
    )
    smaller = Pool(pool.table.only(rows), [pool.ids[row] for row in rows], pool.id_column)
    return smaller, [evolve(column, values=column.values[rows]) for column in columns]


def _seats(size: int | None, quota_file: QuotaFile | None, people: int, kept: int) -> int:
    size = quota_file.implied_size() if size is None and quota_file else size
    if size is None or size < 1:
        raise InputError("Say how many seats the panel has, 1 or more, as in instance.size=20.")
    limits.enforce(size, limits.SEATS, "seats", "Lower instance.size.")
    if size > people:
        raise Infeasible(
            f"instance.size is {size:,}, but the pool has {people:,} people. Lower it, or find more people."
        )
    if kept >= size:
        raise InputError(
            f"{kept:,} people keep their seats, of {size:,}, so none is left to draw. Name those who left with "
            "instance.declined=, or raise instance.size, which counts the kept seats too."
        )
    return size


def _households(table: Table, address: list[int]) -> list[int]:
    """Numbered in order of appearance. Addresses match across case and spacing; a blank one is nobody's."""
    parts = [table.texts(column, lambda cell: re.sub(r"\s", "", fold(cell))) for column in address]
    homes = list(zip(*parts, strict=True))
    shared = [home for home, residents in Counter(homes).items() if residents > 1 and any(home)]
    number_of = {home: at + 1 for at, home in enumerate(shared)}
    return [number_of.get(home, 0) for home in homes] if shared else []
