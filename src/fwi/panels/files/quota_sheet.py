"""The rows of a quota sheet that are targets, without its titles, totals and remarks."""

import re
from collections.abc import Sequence

from attrs import frozen

from fwi.core import limits
from fwi.core.errors import InputError
from fwi.panels.files.amounts import Amounts, read_amounts
from fwi.panels.files.bands import band_of
from fwi.panels.files.labels import CROSS, WILDCARD
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_guards import question_units, require_one_header, require_values
from fwi.panels.files.quota_header import Layout, find_layout, is_amount
from fwi.panels.files.rows import rows_named
from fwi.tables.cells import clean, fold, is_missing, words
from fwi.tables.frames import Source
from fwi.tables.numeric import spelled
from fwi.tables.problems import quoted
from fwi.tables.table import Context, Table, open_grid

_TOTAL = re.compile(
    r"(.+ )?((grand |sub[- ]?)?totals?|sum|gesamt|(zwischen|gesamt)?summe|insgesamt|zusammen|totaal|totale|totalt|suma"
    r"|sous-total|somme)\b( ?[(:].*| .+)?"
)
_OF_A_TOTAL = {"seats", "all", "of", "for", "the", "panel", "people", "population", "check", "category", "group"}
# These are totals only where their numbers say so.
_PERHAPS_TOTAL = {
    "",
    "all",
    "overall",
    "everyone",
    "all people",
    "all persons",
    "all ages",
    "alle",
    "ensemble",
    "todos",
}
_BLANK = {"(blank)", "<blank>", "[blank]", "(empty)", "(leer)", "(vide)", "(en blanco)"}

_PERHAPS_BLANK = {"blank", "empty", "missing"}


@frozen
class Target:
    """One quota as the sheet gives it, in `row` of its table. `category` and `value` are folded."""

    category: str
    value: str
    row: int
    amounts: Amounts


@frozen
class QuotaSheet:
    """`table` has the targets' rows alone, and `labels` their categories and values as written."""

    table: Table
    layout: Layout
    labels: list[tuple[str, str]]
    targets: list[Target]

    def by_category(self) -> dict[str, list[Target]]:
        """In the file's order."""
        groups: dict[str, list[Target]] = {}
        for target in self.targets:
            groups.setdefault(target.category, []).append(target)
        return groups


def read_quota_sheet(source: Source, context: Context, people: Questions | None) -> QuotaSheet:
    """`people` help to tell a category from a remark, and an answer from a total."""
    name, _, grid = open_grid(source, context, most_rows=limits.QUOTAS)
    layout = find_layout(grid, name, lambda text: bool(people and people.parts(text)))
    width, written = len(layout.header), grid.rows[layout.start :]
    rows = [[clean(cell) for cell in (row + [""] * width)[:width]] for row in written]
    header = [title or f"column {at + 1}" for at, title in enumerate(layout.header)]
    table = Table(name, header, rows, grid.numbers[layout.start :], grid.delimiter, context.problems)
    require_one_header(table, layout)
    by_column = not layout.categories and len(layout.values) > 1
    labels, remarks = _cells(table, layout) if by_column else _labels(table, layout, people)
    totals = _totals(table, layout, labels, people)
    for kind, skipped in (("totals", totals), ("remarks", remarks)):
        if skipped:
            context.notes.append(f"{name}: {kind} are not quotas, and were skipped ({rows_named(table, skipped)}).")
    require_values(grid, table, layout, totals)
    kept = [row for row in labels if row not in totals]
    if not kept:
        raise InputError(f"{name} has a header but no rows with quotas. Check that it is the right file.")
    for row in kept:
        _check_row(table, row, written[row], labels[row], layout)
    table, named = table.only(kept), [labels[row] for row in kept]
    amounts = read_amounts(table, layout, [fold(category) for category, _ in named], context)
    question_units(table, layout, amounts, grid.rows[: layout.start - 1], context)
    targets: dict[tuple[str, str], Target] = {}
    for row, (category, value) in enumerate((fold(category), fold(value)) for category, value in named):
        value = "" if _means_blank(people, category, value) else value
        first = targets.setdefault((category, value), Target(category, value, row, amounts[row]))
        if first.row != row and category:
            table.complain(
                row, None, f"{category} = {value} is repeated from row {table.numbers[first.row]}. Remove one."
            )
    return QuotaSheet(table, layout, named, [target for target in targets.values() if target.category])


def _means_blank(people: Questions | None, category: str, value: str) -> bool:
    if people is None or people.has_answer(category, value):
        return people is None and value in _BLANK
    return value in _BLANK or (value in _PERHAPS_BLANK and people.has_answer(category, ""))


def _labels(table: Table, layout: Layout, people: Questions | None) -> tuple[dict[int, tuple[str, str]], list[int]]:
    """Each target's category and value, and the rows that are remarks. A blank category is the one above."""
    numbers = [[cells[at] for at, _ in layout.amounts.values() if cells[at]] for cells in table.rows]
    own = [CROSS.join(cells[at] for at in layout.categories if cells[at]) for cells in table.rows]
    used = {fold(text) for text, cells in zip(own, numbers, strict=True) if any(map(is_amount, cells))}
    labels, remarks = {}, list[int]()
    above = "" if layout.categories else layout.header[layout.values[0]]
    for row, cells in enumerate(table.rows):
        value = CROSS.join(cells[at] for at in layout.values[: max(1, own[row].count(CROSS) + 1 if own[row] else 9)])
        category, counted = own[row] or above, any(map(is_amount, numbers[row]))
        known = bool(people.parts(fold(category))) if people else fold(category) in used
        again = bool(numbers[row]) and all(cells[at] == layout.header[at] for at, _ in layout.amounts.values())
        # A category's first row, with no value and no numbers, may head the rows below it.
        bare = bool(own[row]) and not value and not counted and own[row] not in own[:row]
        allows_blanks = people is None or people.has_answer(fold(category), "")
        heads = bare and own[row + 1 : row + 2] in ([""], [""] if allows_blanks else [own[row]])
        if not layout.categories and (again or not (counted or _could_be_value(people, above, value))):
            above = value
        elif again:
            continue
        elif heads and (known or any(map(is_amount, numbers[row + 1]))):
            above = category
        elif (
            (bare and own.count(own[row]) == 1)
            or _is_remark(own[row], value, counted, known)
            or not (own[row] or counted or (value and numbers[row]) or _could_be_value(people, category, value))
        ):
            remarks.append(row)
        else:
            labels[row] = category, value
            above = above if _TOTAL.fullmatch(fold(own[row])) and not known else category
    return labels, remarks


def _cells(table: Table, layout: Layout) -> tuple[dict[int, tuple[str, str]], list[int]]:
    """Like `_labels`, for a crossed quota with a column for each of its parts. A blank part is the one above."""
    category = CROSS.join(layout.header[at] for at in layout.values)
    labels, remarks, above = {}, list[int](), [""] * len(layout.values)
    for row, cells in enumerate(table.rows):
        parts, counted = [cells[at] for at in layout.values], any(cells[at] for at, _ in layout.amounts.values())
        if total := next((part for part in parts if _TOTAL.fullmatch(fold(part))), None):
            labels[row] = category, total
        elif not parts[-1] and not counted:
            remarks.append(row)
        elif not any(parts):
            labels[row] = category, ""
        else:
            above = [*(part or earlier for part, earlier in zip(parts[:-1], above, strict=False)), parts[-1]]
            labels[row] = category, CROSS.join(above)
    return labels, remarks


def _is_remark(category: str, value: str, counted: bool, known: bool) -> bool:
    if not category or known or value == WILDCARD:
        return False
    return not counted or not (value or _TOTAL.fullmatch(fold(category)))


def _could_be_value(people: Questions | None, category: str, value: str) -> bool:
    answered = people.has_answer(fold(category), fold(value)) if people else False
    return bool(value) and (answered or value == WILDCARD or fold(value) in _BLANK or band_of(value) is not None)


def _totals(table: Table, layout: Layout, labels: dict[int, tuple[str, str]], people: Questions | None) -> list[int]:
    folded = {row: (fold(category), fold(value)) for row, (category, value) in labels.items()}
    totals: list[int] = []
    for row, (category, value) in folded.items():
        if value and people and people.has_answer(category, value):
            continue
        known = bool(people and people.parts(category))
        worded = _TOTAL.fullmatch(value)
        # "Total disability" may be a value that nobody has given yet.
        plainly = worded and {*words(f"{worded[1] or ''} {worded[5] or ''}")} <= {*words(category), *_OF_A_TOTAL}
        if plainly or (_TOTAL.fullmatch(category) and not known and (people or not value)):
            totals.append(row)
        elif worded or value in _PERHAPS_TOTAL:
            others = [other for other in folded if other != row and other not in totals]
            group = [other for other in others if folded[other][0] == category]
            if any(_adds_up(table, layout, row, rows) for rows in (group, others)):
                totals.append(row)
    return totals


def _adds_up(table: Table, layout: Layout, total: int, rows: Sequence[int]) -> bool:
    """Whether `total` is the sum of `rows`. With a minimum of 0 it may well be a quota for blank answers."""

    def number(row: int, column: int) -> float:
        text = table.rows[row][column]
        return float(spelled(text, ".") or spelled(text, ",") or 0)

    columns = [at for role, (at, _) in layout.amounts.items() if "flex" not in role and table.rows[total][at]]
    sums = [(number(total, at), sum(number(row, at) for row in rows)) for at in columns]
    whole = bool(columns) and all(fold(table.rows[total][at]).replace(" ", "") == "100%" for at in columns)
    return len(rows) > 1 and bool(sums) and all(a > 0 and abs(a - b) <= (0.05 if whole else 0.015) * a for a, b in sums)


def _check_row(table: Table, row: int, written: list[str], label: tuple[str, str], layout: Layout) -> None:
    """A cell too many or too few would shift the numbers."""
    last = max(at for role, (at, _) in layout.amounts.items() if "flex" not in role)
    short = len(written) <= last and any(map(is_amount, written[layout.values[-1] + 1 :]))
    if short or (last + 1 == len(layout.header) and any(map(is_amount, written[last + 1 :]))):
        remedy = "Add the missing cells" if short else f"Put quotes around any cell that holds {table.delimiter!r}"
        raise InputError(
            f"{table.place(row)}: it has {len(written)} cells, but the header has {len(layout.header)}. {remedy}."
        )
    if not label[0]:
        table.complain(row, layout.categories[0] if layout.categories else None, "the category is missing. Fill it in.")
    if label[1] and is_missing(label[1]):
        table.complain(row, layout.values[0], f"the value is {quoted(label[1])}. Correct it, or remove the row.")
