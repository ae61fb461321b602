"""Quotas in seats: how they are shown and saved, and what to suggest when no panel meets them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from attrs import frozen

from fwi.core.errors import Infeasible, SuggestedFile
from fwi.panels.files.amounts import Share
from fwi.panels.files.labels import BLANK, as_written
from fwi.panels.files.quota_columns import Matched
from fwi.panels.files.quota_sheet import QuotaSheet
from fwi.panels.files.seats import Seats, percentages_as_seats, to_seats
from fwi.panels.instance import PanelInstance, Quota
from fwi.tables.reading import Doubt, Understood
from fwi.tables.spreadsheet import csv_bytes
from fwi.tables.table import Context

SAVED = "quotas_in_seats.csv"


@frozen
class QuotaRow:
    """A quota, with the category and value that a file gives it."""

    quota: Quota
    label: tuple[str, str]
    seats: Seats


@frozen
class QuotaFile:
    """`rows` are in the file's order. `hopeless` says why the file must have been misunderstood, if it must."""

    rows: list[QuotaRow]
    sheet: QuotaSheet | None = None
    hopeless: str | None = None

    @classmethod
    def of(cls, instance: PanelInstance) -> "QuotaFile":
        """The file that would give an instance its quotas."""
        return cls([QuotaRow(each, as_written(instance, each), Seats(each.min, each.max)) for each in instance.quotas])

    @property
    def quotas(self) -> tuple[Quota, ...]:
        """Sorted, so that the file's order makes no difference."""
        return tuple(sorted((row.quota for row in self.rows), key=lambda quota: (quota.column, quota.value)))

    @property
    def shares(self) -> dict[tuple[str, str], Fraction | None]:
        """The population's shares, where they are not the middle of the range. None is an open range."""
        return {
            (row.quota.column, row.quota.value): row.seats.share.part if row.seats.share else None
            for row in self.rows
            if row.seats.share or None in (row.seats.min, row.seats.max)
        }

    def written(self, changed: Mapping[Quota, Quota]) -> tuple[Sequence[str], list[list[str | int]]]:
        """A header and rows that read back to these quotas, with some `changed`."""
        bounds = [_bounds(row, changed.get(row.quota, row.quota)) for row in self.rows]
        if self.sheet and _in_plain_seats(self.sheet):
            layout, rows = self.sheet.layout, [list[str | int](cells) for cells in self.sheet.table.rows]
            for cells, row, (low, high) in zip(rows, self.rows, bounds, strict=True):
                cells[layout.categories[0]], cells[layout.values[0]] = row.label[0], row.label[1] or BLANK
                cells[layout.amounts["min"][0]], cells[layout.amounts["max"][0]] = low, high
            return layout.header, rows
        extras = [
            name
            for name in ("min_flex", "max_flex", "share")
            if any(getattr(row.seats, name) is not None for row in self.rows)
        ]
        return ["feature", "value", "min", "max", *extras], [
            [row.label[0], row.label[1] or BLANK, *pair, *(_cell(getattr(row.seats, name)) for name in extras)]
            for row, pair in zip(self.rows, bounds, strict=True)
        ]


def _cell(amount: int | Share | None) -> str | int:
    return "" if amount is None else amount if isinstance(amount, int) else str(amount)


def _bounds(row: QuotaRow, quota: Quota) -> tuple[str | int, str | int]:
    """An open side stays open."""
    return "" if row.seats.min is None else quota.min, "" if row.seats.max is None else quota.max


def _in_plain_seats(sheet: QuotaSheet) -> bool:
    """Whether the organiser's own columns can hold the seats."""
    layout = sheet.layout
    units = [layout.amounts[role][1] if role in layout.amounts else None for role in ("min", "max")]
    in_shares = any(target.amounts.needs_size for target in sheet.targets)
    return len(layout.categories) == 1 and set(units) <= {"seats", "unsaid"} and not in_shares


def in_seats(sheet: QuotaSheet, matched: Matched, size: int, slack: int, context: Context) -> QuotaFile:
    """The sheet's quotas for a panel of `size`. Seats that were made from shares are shown and saved."""
    seats = to_seats(sheet, size, slack, matched.ticks, context)
    context.problems.check()
    rows = []
    for target, given in seats.items():
        low = given.min or 0
        quota = Quota(*matched.places[target], low, max(low, size) if given.max is None else given.max)
        rows.append(QuotaRow(quota, sheet.labels[target.row], given))
    doubt, hopeless = percentages_as_seats(sheet, seats, size) or (None, False)
    if doubt and not hopeless:
        context.warnings.append(Doubt(doubt, None, "quotas"))
    file = QuotaFile(rows, sheet, doubt if hopeless else None)
    if any(target.amounts.needs_size for target in sheet.targets):
        context.understood["slack"] = Understood(str(slack))
        context.files[SAVED] = csv_bytes(*file.written({}))
        context.notes.append(f"The shares give these seats, of {size:,}; a run saves them as {SAVED}. {_shown(rows)}")
    return file


def _shown(rows: Sequence[QuotaRow]) -> str:
    by_category: dict[str, list[str]] = {}
    for row in rows[:80]:
        seats = "–".join(map(str, sorted({row.quota.min, row.quota.max})))
        by_category.setdefault(row.label[0], []).append(f"{row.label[1] or BLANK} {seats}")
    more = f" And {len(rows) - 80:,} more." if len(rows) > 80 else ""
    return " ".join(f"{category}: {', '.join(values)}." for category, values in by_category.items()) + more


def require_feasible(instance: PanelInstance, file: QuotaFile | None = None) -> None:
    """Raise Infeasible if no panel keeps the rules, with the nearest quota file that works if there is one."""
    file = file or QuotaFile.of(instance)
    if not instance.constrained:
        return
    from fwi.panels.solvers.feasibility import obstacles, smallest_relaxation

    causes = obstacles(instance)
    if not causes:
        return
    if file.hopeless:
        raise Infeasible(f"{file.hopeless} If they are seats, correct instance.size.")
    message = "No panel keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes)
    if not file.rows:
        raise Infeasible(f"{message}\nLower instance.size, or find more people.")
    seats = {row.quota: row.seats for row in file.rows}
    flex = [
        (seats[quota].min_flex or 0, max(instance.size, quota.max) if most is None else most)
        for quota in instance.quotas
        for most in [seats[quota].max_flex]
    ]
    relaxed = smallest_relaxation(instance, flex)
    if relaxed is None:
        flexed = any(each.min_flex or each.max_flex is not None for each in seats.values())
        within = " within their flex bounds" if flexed else ""
        advice = "Widen those, change" if flexed else "Lower"
        raise Infeasible(
            f"{message}\nNo change to the quotas{within} was found that helps. "
            f"{advice} instance.size, or find more people."
        )
    changed = {old: new for old, new in zip(instance.quotas, relaxed, strict=True) if old != new}
    changes = [
        f"- {old.column} = {old.value}: {new.min}–{new.max} in place of {old.min}–{old.max}"
        for old, new in changed.items()
    ]
    raise Infeasible(
        "\n".join([message, "The smallest change to the quotas found that works, sparing small groups:", *changes]),
        SuggestedFile("relaxed_quotas.csv", "instance.quotas", *file.written(changed)),
    )
