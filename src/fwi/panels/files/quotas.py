"""Quota files, in any of the three headers in use."""

from collections import defaultdict
from collections.abc import Iterator

from attrs import frozen

from fwi.core import limits
from fwi.core.errors import Infeasible, InputError, SuggestedFile, did_you_mean, some_of
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.solvers.feasibility import obstacles, smallest_relaxation
from fwi.tables.cells import fold, is_missing
from fwi.tables.frames import Source
from fwi.tables.numeric import counts, is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Context, Table, open_sheet

_HEADERS = (("feature", "value"), ("category", "name"), ("category", "feature"))
_NO_FLEX = -1


@frozen
class QuotaRow:
    quota: Quota
    row: int
    min_flex: int
    max_flex: int


@frozen
class QuotaFile:
    """`rows` are sorted, so that the file's order makes no difference."""

    table: Table
    columns: list[int]  # of the category, the value, the minimum and the maximum
    rows: list[QuotaRow]

    @property
    def quotas(self) -> tuple[Quota, ...]:
        return tuple(row.quota for row in self.rows)

    def implied_size(self) -> int | None:
        """The number of seats, if the quotas leave only one."""
        lows, highs = defaultdict[str, int](int), defaultdict[str, int](int)
        for quota in self.quotas:
            lows[quota.column] += quota.min
            highs[quota.column] += quota.max
        return max(lows.values()) if lows and max(lows.values()) == min(highs.values()) else None


def read_quotas(location: Source, context: Context) -> QuotaFile:
    table = open_sheet(location, context, most_rows=limits.QUOTAS).table()
    named = ([table.find(name) for name in (*header, "min", "max")] for header in _HEADERS)
    columns = next(([at for at in found if at is not None] for found in named if None not in found), None)
    known = {"min_flex", "max_flex", "min", "max", *(name for header in _HEADERS for name in header)}
    strangers = [name for name in table.header if fold(name) not in known]
    if columns is None:
        hints = "".join(did_you_mean(name, known) for name in strangers[:5])
        raise InputError(
            f"{table.name}: the header is {some_of(table.header)}.{hints} A quota file needs feature,value,min,max "
            "or category,name,min,max or category,feature,min,max."
        )
    for name in strangers:
        if "flex" in fold(name):
            context.problems.add(f"{table.name}: the column {quoted(name)} is unknown.{did_you_mean(name, known)}")
    categories, values = ([fold(text) for text in table.filled(at)] for at in columns[:2])
    lows, highs = (counts(table, at) for at in columns[2:])
    flexes = [
        [_NO_FLEX] * len(table) if (at := table.find(name)) is None else counts(table, at, blank=_NO_FLEX)
        for name in ("min_flex", "max_flex")
    ]
    rows: dict[tuple[str, str], QuotaRow] = {}
    for row, (category, value, low, high, least, most) in enumerate(
        zip(categories, values, lows, highs, *flexes, strict=True)
    ):
        entry = rows.setdefault((category, value), QuotaRow(Quota(category, value, low, high), row, least, most))
        if entry.row != row and category and value:
            table.complain(
                row, None, f"{category} = {value} is repeated from row {table.numbers[entry.row]}. Remove one."
            )
        if low > high and is_number(table.rows[row][columns[3]]):
            table.complain(row, None, f"the minimum, {low}, is above the maximum, {high}. Correct one.")
        if least > low or _NO_FLEX < most < high:
            table.complain(row, None, "min_flex must be at most min, and max_flex at least max. Correct it.")
    return QuotaFile(table, columns, [rows[key] for key in sorted(rows) if all(key)])


def quota_columns(file: QuotaFile, people: Table) -> Iterator[tuple[int, Column]]:
    """Each column of `people` that has quotas. Its levels are the quota file's values."""
    by_category = defaultdict(list)
    for entry in file.rows:
        by_category[entry.quota.column].append(entry)
    for category, rows in by_category.items():
        column = people.column(category, file.table.place(min(row.row for row in rows)))
        if column is None:
            continue
        levels = {row.quota.value: at for at, row in enumerate(rows)}
        written, folded = people.filled(column), people.texts(column, fold)
        strangers = defaultdict(list)
        for row, value in enumerate(folded):
            if value not in levels and not is_missing(written[row]):
                strangers[value].append(row)
        for value, where in strangers.items():
            others = f" (also in rows {some_of([str(people.numbers[row]) for row in where[1:]], 5)})" * (len(where) > 1)
            hint = did_you_mean(value, levels) if len(strangers) < 200 else ""
            message = f"{quoted(written[where[0]])}{others} has no row in {file.table.name}."
            people.complain(where[0], column, f"{message}{hint} Correct it, or add a quota for it.")
        yield column, Column(category, [levels.get(value, 0) for value in folded], tuple(levels))


def require_feasible(instance: PanelInstance, file: QuotaFile | None) -> None:
    causes = obstacles(instance) if instance.constrained else []
    if not causes:
        return
    message = "No panel keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes)
    if file is None:
        raise Infeasible(f"{message}\nLower instance.size, or find more people.")
    flex = [
        (max(0, row.min_flex), max(instance.size, row.quota.max) if row.max_flex == _NO_FLEX else row.max_flex)
        for row in file.rows
    ]
    relaxed = smallest_relaxation(instance, flex)
    if relaxed is None:
        raise Infeasible(
            f"{message}\nNo change to the quotas within their flex bounds helps. "
            "Widen those, change instance.size, or find more people."
        )
    cells, changes = [list[str | int](row) for row in file.table.rows], []
    for row, quota in zip(file.rows, relaxed, strict=True):
        cells[row.row][file.columns[2]], cells[row.row][file.columns[3]] = quota.min, quota.max
        if quota != row.quota:
            changes.append(
                f"- {quota.column} = {quota.value}: {quota.min}–{quota.max} in place of {row.quota.min}–{row.quota.max}"
            )
    raise Infeasible(
        "\n".join([message, "The smallest change to the quotas that works, sparing small groups:", *changes]),
        SuggestedFile("relaxed_quotas.csv", "instance.quotas", file.table.header, cells),
    )
