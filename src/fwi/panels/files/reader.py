"""A panel instance from a people file and, if there is one, a quota file."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Literal, get_args

from attrs import evolve

from fwi.core import limits
from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.ages import Calendar
from fwi.panels.files.detail import Detail
from fwi.panels.files.eligibility import condition_for, eligible_rows, likely_conditions, warn_of_unused
from fwi.panels.files.features import describe
from fwi.panels.files.households import address_columns, read_households
from fwi.panels.files.people import find_id_column, open_people, without_filled_down
from fwi.panels.files.population import population_weights
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_columns import Matched, match_quotas
from fwi.panels.files.quota_sheet import read_quota_sheet
from fwi.panels.files.quotas import in_seats, require_feasible
from fwi.panels.files.repeats import Repeats, settle_repeats
from fwi.panels.files.replacements import Pool, read_replacements
from fwi.panels.files.seats import implied_size
from fwi.panels.instance import Column, PanelInstance
from fwi.tables.cells import unguarded
from fwi.tables.dates import DateOrder
from fwi.tables.frames import Source
from fwi.tables.privacy import Tickets, contact_kinds, public_ids
from fwi.tables.reading import Doubt, Reading, Roster, Understood
from fwi.tables.table import Context, Table

Represent = Literal["pool", "population"]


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
    represent: Represent = "pool",
    slack: int = 0,
    age_on: str | None = None,
    date_order: DateOrder | None = None,
    eligible: Sequence[str] = (),
    repeats: Repeats | None = None,
) -> Reading:
    """The arguments are the `instance.` keys of docs/reference.md."""
    context, calendar = Context(encoding), Calendar.of(age_on, date_order)
    plain = quotas is None and features is not None and not features

    # Who is in the pool.
    table, path = open_people(people, sheet, columns, context)
    address = _named(table, household, "instance.household")
    id_at = find_id_column(table, id_column, address, context)
    table = without_filled_down(table, id_at, not plain, context)
    kinds = contact_kinds(table.header, table.rows)
    pool = Pool(table, [str(row + 1) for row in range(len(table))] if id_at is None else table.texts(id_at), id_at)
    pool = _only(pool, settle_repeats(pool, kinds, repeats, plain, context))
    pool, kept, excluded = read_replacements(pool, already_selected, declined, context)
    likely = likely_conditions(pool.table)
    admitted, filters = eligible_rows(Questions(pool.table, context, calendar), eligible)
    pool = _only(pool, [row for row, id_ in enumerate(pool.ids) if admitted[row] or id_ in kept])

    # What is known of them.
    questions = Questions(pool.table, context, calendar)
    targets = None if quotas is None else read_quota_sheet(quotas, context, questions)
    matched = match_quotas(targets, questions) if targets else Matched()
    limited = {each.source for each in matched.columns.values() if each.source is not None}
    labels = _named(table, categorical, "instance.categorical")
    spoken_for = {*address, *filters, *([] if id_at is None else [id_at])}
    # With quotas that could not be matched, choosing other features would only add to the confusion.
    wanted = () if targets and not limited and features is None else features
    described = describe(questions, list(matched.columns.values()), wanted, labels, spoken_for)
    context.problems.check()
    warn_of_unused(pool.table, likely, filters | limited, context)
    if distinct:
        pool, described = _first_of_each(pool, described, kept, context)

    # The panel.
    size = _seats(implied_size(targets, matched.ticks) if size is None and targets else size, len(kept))
    quota_file = in_seats(targets, matched, size, slack, context) if targets else None
    ids, roster = _roster(pool, path, tickets, context)
    instance = PanelInstance(
        ids=ids,
        size=min(size, len(ids)),
        columns=tuple(sorted(described, key=lambda column: column.name)),
        quotas=quota_file.quotas if quota_file else (),
        households=read_households(pool.table, address, kinds, context),
        kept=[row for row, id_ in enumerate(pool.ids) if id_ in kept],
        excluded=[row for row, id_ in enumerate(pool.ids) if id_ in excluded],
    )
    if represent == "population" and size <= len(ids):
        shares = quota_file.shares if quota_file else {}
        instance = evolve(instance, weights=population_weights(instance, shares, context.notes))

    # How it was all understood.
    _warn_of_idle_keys({"age_on": age_on, "date_order": date_order, "slack": slack and not targets}, context)
    header = table.header
    context.understood |= {
        "id_column": Understood(None if id_at is None else header[id_at], header),
        "household": Understood([header[at] for at in address], header),
        "categorical": Understood([header[at] for at in labels], header),
        "eligible": Understood(list(eligible), [condition_for(table, *each) for each in likely.items()]),
        "repeats": Understood(repeats, get_args(Repeats)),
        "represent": Understood(represent, get_args(Represent)),
    }
    if not address and not plain and (suggested := address_columns(kinds)):
        context.understood["likely_household"] = Understood([header[at] for at in suggested], header)
    chosen = _named(table, context.understood["features"].value or (), "instance.features")
    uses: dict[str, Collection[int | None]] = {
        "id": [id_at],
        "household": address,
        "eligibility": filters,
        "quotas": limited,
        "feature": chosen,
    }
    by_column = {at: [use for use, found in uses.items() if at in found] for at in range(len(header))}
    context.notes[:] = dict.fromkeys(context.notes)
    detail = Detail(pool.table, len(table), size, kinds, address, by_column, quota_file, plain)
    return _if_feasible(context.reading(instance, roster, detail), instance, detail)


def _named(table: Table, names: Sequence[str], key: str) -> list[int]:
    found = (table.column(name, key) for name in names)
    return list(dict.fromkeys(column for column in found if column is not None))


def _only(pool: Pool, rows: Sequence[int]) -> Pool:
    if len(rows) == len(pool.ids):
        return pool
    return evolve(pool, table=pool.table.only(rows), ids=[pool.ids[row] for row in rows])


def _first_of_each(
    pool: Pool, columns: list[Column], kept: Collection[str], context: Context
) -> tuple[Pool, list[Column]]:
    first: dict[tuple[int, ...], int] = {}
    for row, values in enumerate(zip(*(column.values.tolist() for column in columns), strict=True)):
        first.setdefault(values, row)
    rows = sorted({0, *first.values(), *(row for row, id_ in enumerate(pool.ids) if id_ in kept)})
    context.notes.append(
        f"{len(rows):,} of the {len(pool.ids):,} rows are distinct; only the first of each is in the pool."
    )
    return _only(pool, rows), [evolve(column, values=column.values[rows]) for column in columns]


def _seats(size: int | None, kept: int) -> int:
    if size is None or size < 1:
        raise InputError("Say how many seats the panel has, 1 or more, as in instance.size=20.")
    limits.enforce(size, limits.SEATS, "seats", "Lower instance.size.")
    if kept >= size:
        raise InputError(
            f"{kept:,} people keep their seats, of {size:,}, so none is left to draw. Name those who left with "
            "instance.declined=, or raise instance.size, which counts the kept seats too."
        )
    return size


def _roster(pool: Pool, path: Path | None, tickets: Tickets, context: Context) -> tuple[tuple[str, ...], Roster]:
    """The ids for the log, and everyone's row as it was written."""
    header = list(pool.table.header)
    # Few rows have a guarded cell, and a long list is better not copied.
    rows = [
        [unguarded(cell) for cell in row] if "'" in (text := "".join(row)) or "=" in text else row
        for row in pool.table.rows
    ]
    if pool.id_column is not None:
        return public_ids(pool.ids, pool.id_header, Roster(header, rows, path), tickets, context)
    return tuple(pool.ids), Roster(
        ["id", *header], [[id_, *row] for id_, row in zip(pool.ids, rows, strict=True)], path
    )


def _warn_of_idle_keys(given: Mapping[str, object], context: Context) -> None:
    for key, value in given.items():
        if value and key not in context.understood:
            cause = "there is no quota file" if key == "slack" else "no quota or condition is read from birth dates"
            context.warnings.append(Doubt(f"instance.{key} changes nothing: {cause}.", key))


def _if_feasible(reading: Reading, instance: PanelInstance, detail: Detail) -> Reading:
    try:
        if detail.size > len(instance.ids):
            raise Infeasible(
                f"instance.size is {detail.size:,}, but the pool has {len(instance.ids):,} people. "
                "Lower it, or find more people."
            )
        require_feasible(instance, detail.quotas)
    except Infeasible as error:
        error.reading = reading
        raise
    return reading
