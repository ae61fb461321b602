"""The table of targets or capacities for a page, beside what the input has for each row."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from attrs import evolve, frozen

from fwi.app.drafts import Draft
from fwi.app.targets import CAPACITIES, QUOTAS, TARGET_FILES
from fwi.app.work.findings import Files
from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.core.errors import FwiError, SuggestedFile
from fwi.core.model import Instance
from fwi.panels.files.labels import BLANK, as_written
from fwi.panels.files.preview import people_columns, quota_rows
from fwi.panels.files.quotas import QuotaFile
from fwi.panels.instance import PanelInstance, Quota
from fwi.runs.job import Job
from fwi.tables.cells import fold, natural_order
from fwi.tables.reading import Reading
from fwi.tables.spreadsheet import csv_bytes

_AGES = ("0-29", "30-44", "45-59", "60+")
_ONE = {
    "seats to fill": "seat to fill",
    "have declined": "has declined",
    "members stay": "member stays",
    "pairs are kept": "pair is kept",
    "volunteers can be drawn": "volunteer can be drawn",
}
_MOST_ANSWERS, _MOST_PLACES = 60, 500


@frozen
class Row:
    """`number` is its row in the file, if known. `supply` counts who is there for it, and `seats` is its range.

    `suggested` is another range, with which the targets could be met.
    """

    cells: Sequence[str]
    number: int | None = None
    supply: int | None = None
    seats: str = ""
    short: bool = False
    suggested: str = ""


Table = list[Row]
Answers = Mapping[str, Mapping[str, int | None]]
_Label = tuple[str, str]


def figures(instance: Instance) -> list[tuple[str, str]]:
    """A few counts, each with what it counts."""
    counts = {}
    if isinstance(instance, PanelInstance):
        kept = len(instance.kept)
        counts = {"volunteers can be drawn": int(instance.candidates.sum()), "seats to fill": instance.size - kept}
        counts |= {"members stay": kept, "have declined": len(instance.excluded), "targets": len(instance.quotas)}
    elif isinstance(instance, AssignmentInstance):
        agent, item = NOUNS[instance.setting]
        counts = {f"{agent}s": len(instance.ids), f"{item}s": len(instance.items)}
        counts |= {"conflicts": len(instance.conflicts), "pairs are kept": len(instance.forced)}
    return [(f"{n:,}", what if n != 1 else _ONE.get(what, what.removesuffix("s"))) for what, n in counts.items() if n]


def answers(draft: Draft, files: Files) -> Answers:
    """The columns of the volunteers' file that can have targets, with the groups to start from.

    Each group has its size, where that is simply the number of its rows.
    """
    found: dict[str, Mapping[str, int | None]] = {}
    all_count = not draft.values.keys() & {"instance.eligible", "instance.repeats"}
    with suppress(FwiError, KeyError):
        for column in people_columns(files.paths["instance.people"], files.sheet, files.encoding):
            sizes = {value or BLANK: count if all_count else None for value, count in column.values}
            values = {value: sizes[value] for value in sorted(sizes, key=natural_order)}
            if column.kind == "birth date" or (column.kind == "number" and len(values) > 12 and _is_age(column.name)):
                found[column.name] = dict.fromkeys(_AGES)
            elif 0 < len(values) <= _MOST_ANSWERS:
                found[column.name] = values
    return found


def editable(
    draft: Draft, files: Files, job: Job | None, reading: Reading | None, suggestion: SuggestedFile | None
) -> Table | None:
    """None where the draft has no such table, or has a file that the table cannot hold."""
    file = TARGET_FILES.get(draft.kind.name)
    if file is None:
        return None
    path = draft.path(file.key)
    typed = file.rows_as_typed(path) if path else None
    if file is CAPACITIES:
        return _capacities(typed, files, reading)
    pool = reading.instance if reading else job.earlier.history.plan.instance if job and job.earlier else None
    assert pool is None or isinstance(pool, PanelInstance)
    rows = typed if typed is not None else _quota_rows(files, pool)
    if rows is None:
        return None
    sheet = files.table(file.key)
    numbers = sheet.grid.numbers[1:] if sheet and len(sheet.grid.numbers) == len(rows) + 1 else [None] * len(rows)
    facts = _quota_facts(pool, reading, _suggested_bounds(suggestion, files)) if pool else {}
    return [
        evolve(facts.get(_label(cells), Row(())), cells=cells, number=number)
        for cells, number in zip(rows, numbers, strict=True)
    ]


def _label(cells: Sequence[str]) -> _Label:
    return fold(cells[0]), fold(cells[1] or BLANK)


def _is_age(header: str) -> bool:
    return any(word in fold(header) for word in ("age", "âge", "alter", "edad", "old"))


def _quota_rows(files: Files, pool: PanelInstance | None) -> list[list[str]] | None:
    if QUOTAS.key not in files.paths:
        quotas = ((*as_written(pool, each), each) for each in pool.quotas) if pool else ()
        return [[name, value, str(each.min), str(each.max), "", "", ""] for name, value, each in quotas]
    try:
        return quota_rows(files.paths[QUOTAS.key], files.paths.get("instance.people"), files.encoding, files.sheet)[1]
    except FwiError:
        return None


def _suggested_bounds(suggestion: SuggestedFile | None, files: Files) -> dict[_Label, Sequence[str]]:
    """Each row's minimum and maximum. The suggestion keeps the organiser's own columns, so the reader must read it."""
    if suggestion is None:
        return {}
    with TemporaryDirectory() as folder, suppress(FwiError):
        (path := Path(folder, suggestion.name)).write_bytes(csv_bytes(suggestion.header, suggestion.rows))
        return {_label(row): row[2:4] for row in quota_rows(path)[1]}
    return {}


def _quota_facts(
    pool: PanelInstance, reading: Reading | None, suggested: Mapping[_Label, Sequence[str]]
) -> dict[_Label, Row]:
    """By the category and value that the file gives each quota."""
    available = np.setdiff1d(np.arange(len(pool.ids)), pool.excluded)
    supply = (
        dict(zip(pool.quotas, pool.quota_counts(available[None, :])[0].tolist(), strict=True)) if pool.quotas else {}
    )
    file = getattr(reading and reading.detail, "quotas", None) or QuotaFile.of(pool)
    facts = {}
    for row in file.rows:
        label, quota = _label(row.label), row.quota
        seats, other = _range(quota), _range(quota, *suggested.get(label, ()))
        facts[label] = Row((), None, supply[quota], seats, supply[quota] < quota.min, other * (other != seats))
    return facts


def _range(quota: Quota, least: str = "", most: str = "") -> str:
    """The quota's seats, with any bound that is given in place of its own."""
    return "–".join(dict.fromkeys([least or str(quota.min), most or str(quota.max)]))


def _capacities(typed: list[list[str]] | None, files: Files, reading: Reading | None) -> Table | None:
    course = reading and reading.instance
    if not isinstance(course, AssignmentInstance) or len(course.items) > _MOST_PLACES:
        return None if typed is None else [Row(cells, number) for number, cells in enumerate(typed, 2)]
    listed = {fold(row[0]) for row in typed or ()}
    rows = [*(typed or ()), *([item, "", ""] for item in course.items if fold(item) not in listed)]
    if typed is None and CAPACITIES.key in files.paths:
        # An uploaded file can be edited if the table would lose nothing of it: no group, code or other name.
        sheet = files.table(CAPACITIES.key)
        given = {fold(row[0]) for row in sheet.grid.rows} if sheet and len(sheet.first_row) == 2 else set()
        if not given.issuperset(map(fold, course.items)) or course.min_sizes.size or course.groups.size:
            return None
        rows = [[item, "", str(most)] for item, most in zip(course.items, course.capacities.tolist(), strict=True)]
    agents, items = np.divmod(course.pairs, len(course.items))
    best = np.zeros(len(course.ids), np.int64)
    np.maximum.at(best, agents, course.bids)
    firsts = np.bincount(items[course.bids == best[agents]], minlength=len(course.items))
    demand = {fold(item): int(count) for item, count in zip(course.items, firsts, strict=True)}
    return [Row(cells, number if typed else None, demand.get(fold(cells[0]))) for number, cells in enumerate(rows, 2)]
