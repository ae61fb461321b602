"""What `fwi check` shows of a pool: how it was read, how it meets the targets, and who may be in it twice."""

import math
from collections.abc import Sequence

import numpy as np

from fwi.core.errors import some_of
from fwi.core.model import Section
from fwi.core.numbers import percent
from fwi.domains.inspection import Inspection
from fwi.panels.files.detail import Detail
from fwi.panels.files.households import address_columns
from fwi.panels.files.labels import as_written
from fwi.panels.files.quotas import QuotaFile
from fwi.panels.files.rows import as_typed, groups_named, numbers_of
from fwi.panels.instance import PanelInstance
from fwi.tables.cells import clean
from fwi.tables.reading import Doubt, Reading

# A group is thin if its minimum makes its members this many times as likely to be seated as the average volunteer.
_THIN = 1.5
_LISTED = 50


def inspect(reading: Reading) -> Inspection:
    """The reading may be that of an infeasible input."""
    pool, detail = reading.instance, reading.detail
    assert isinstance(pool, PanelInstance)
    if not isinstance(detail, Detail):
        return Inspection([_targets(pool, QuotaFile.of(pool), pool.size)] if pool.quotas else [])
    sections, doubts = [_files(pool, detail)], list[Doubt]()
    if detail.quotas:
        sections.append(_targets(pool, detail.quotas, detail.size))
    if detail.kinds or detail.household:
        sections += _near_duplicates(pool, detail, reading.warnings, doubts)
    return Inspection(sections, doubts)


def _files(pool: PanelInstance, detail: Detail) -> Section:
    table = detail.table
    left_out = f", of {detail.rows_read:,} rows" if detail.rows_read != len(table) else ""
    lines = [f"{table.name}: {len(table):,} in the pool{left_out}, for {detail.size:,} seats."]
    if detail.quotas and detail.quotas.sheet:
        sheet = detail.quotas.sheet
        columns = ", ".join(
            f"{role} from '{sheet.layout.header[at]}'" for role, (at, _) in sheet.layout.amounts.items()
        )
        lines.append(f"{sheet.table.name}: {len(pool.quotas):,} quotas, with {columns}.")
    if detail.household:
        homes = len(set(pool.households.tolist()) - {0})
        lines.append(f"Households with several volunteers: {homes:,}. Each gets at most one seat.")
    elif not detail.plain and (address := address_columns(detail.kinds)):
        key = as_typed("household", [table.header[at] for at in address])
        lines.append(f"People who live together can both be seated. For one seat a household, add {key}.")
    published = ", ".join(column.name for column in pool.columns)
    lines.append(f"The log will hold {f'ids and these columns: {published}' if published else 'ids alone'}.")
    rows = [[name, ", ".join(detail.uses[at]) or "not used"] for at, name in enumerate(table.header)]
    return Section("The pool and its columns", lines, ["column", "used for"], rows)


def _targets(pool: PanelInstance, file: QuotaFile, size: int) -> Section:
    """More volunteers are needed where a minimum cannot be met, or is met only by giving a few people high chances."""
    available = pool.candidates.copy()
    available[pool.kept] = True
    people, position = int(available.sum()), {quota: at for at, quota in enumerate(pool.quotas)}
    rows, needs = [], []
    for row in file.rows:
        quota, (category, value) = row.quota, as_written(pool, row.quota)
        among = available & (pool.quota_index == position[quota]).any(axis=1)
        count, homes = int(among.sum()), pool.household_of[among]
        short = quota.min - int((homes == 0).sum()) - len(np.unique(homes[homes > 0]))
        # With this many more, its minimum would no longer make the group thin.
        rate = quota.min / (_THIN * size)
        thin = math.ceil((rate * people - count) / (1 - rate)) if rate < 1 else 0
        if short > 0:
            verdict = f"short by {short:,}"
            needs.append((math.inf, f"{category} = {value} (at least {short:,} more)"))
        elif quota.min and (thin > 0 or short == 0):
            verdict = "none to spare" if short == 0 else f"thin: {thin:,} more would help"
            needs.append((quota.min / count, f"{category} = {value} ({count:,} for {quota.min:,} seats)"))
        else:
            verdict = "cannot be seated" if count and not quota.max else ""
        seats = "–".join(map(str, sorted({quota.min, quota.max})))
        aim = percent(float(row.seats.share.part)) if row.seats.share else ""
        rows.append([category, value, aim, seats, f"{count:,}", percent(count / max(people, 1)), verdict])
    header = ["quota", "value", "target", "seats", "volunteers", "pool share", "supply"]
    shown = [at for at in range(len(header)) if any(row[at] for row in rows)]
    named = some_of([text for _, text in sorted(needs, key=lambda need: -need[0])], 12)
    line = f"These groups need more volunteers: {named}." if needs else "Each group by itself has enough volunteers."
    return Section(
        "Targets against the pool", [line], [header[at] for at in shown], [[row[at] for at in shown] for row in rows]
    )


def _near_duplicates(pool: PanelInstance, detail: Detail, known: Sequence[Doubt], doubts: list[Doubt]) -> list[Section]:
    """`known` are the doubts that reading raised, which are not raised again."""
    from fwi.panels.files.near_duplicates import Addresses, similar_people

    table, kinds = detail.table, detail.kinds
    address = list(detail.household or address_columns(kinds))
    addresses = Addresses(table, address, kinds)
    personal = [at for at, kind in kinds.items() if kind in ("name", "email", "phone")]
    answers = list(zip(*(column.values.tolist() for column in pool.columns), strict=True)) or [()] * len(table)
    of_people = personal and (not detail.plain or not address or "email" in kinds.values())
    people = similar_people(table, kinds, addresses, answers) if of_people else []
    homes = addresses.groups()
    if detail.household:
        homes = [rows for rows in homes if np.ptp(pool.household_of[rows]) or not pool.household_of[rows[0]]]
    told = {row for doubt in known if doubt.key == "repeats" for row in doubt.rows}
    if fresh := [rows for rows in people if not told.issuperset(numbers_of(table, rows))]:
        text = f"{table.name}: these may be one person: {groups_named(table, fresh)}. If so, remove the extra rows."
        doubts.append(Doubt(text, None, "people", numbers_of(table, [row for rows in fresh for row in rows])))
    if fresh := [rows for rows in homes if not told.issuperset(numbers_of(table, rows))]:
        remedy = (
            "spell them alike" if detail.household else "name the address in instance.household, and spell them alike"
        )
        text = (
            f"{table.name}: these may be one address: {groups_named(table, fresh)}. "
            f"If so, {'remove the extra rows' if detail.plain else remedy}."
        )
        doubts.append(
            Doubt(
                text,
                None if detail.plain else "household",
                "people",
                numbers_of(table, [row for rows in fresh for row in rows]),
            )
        )
    sections = [_listed("people", people, sorted({*personal, *address}), detail)] if of_people else []
    return [*sections, *([_listed("addresses", homes, address, detail)] if address else [])]


def _listed(what: str, groups: Sequence[Sequence[int]], columns: Sequence[int], detail: Detail) -> Section:
    table, title = detail.table, f"Near-duplicate {what}"
    if not groups:
        return Section(title, ["None found."])
    ids = [at for at, uses in detail.uses.items() if "id" in uses and at not in columns]
    rows = [
        [str(number), str(table.numbers[row]), *(clean(table.rows[row][at]) for at in (*ids, *columns))]
        for number, group in enumerate(groups[:_LISTED], 1)
        for row in group[:10]
    ]
    shown = f" The first {_LISTED} are listed." if len(groups) > _LISTED else ""
    line = f"Groups of rows to look at: {len(groups):,}. Nothing was merged.{shown}"
    return Section(title, [line], ["group", "row", *(table.header[at] for at in (*ids, *columns))], rows)
