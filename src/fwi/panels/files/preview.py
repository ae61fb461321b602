"""A people file and a quota file as tables to look at and edit, before they are read for a draw."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from attrs import frozen

from fwi.panels.files.features import reason_against
from fwi.panels.files.labels import BLANK
from fwi.panels.files.people import find_id_column, open_people, without_filled_down
from fwi.panels.files.questions import Questions
from fwi.panels.files.quota_sheet import read_quota_sheet
from fwi.panels.files.ticks import boxes
from fwi.tables.cells import clean, fold, natural_order
from fwi.tables.frames import Source
from fwi.tables.numeric import is_number
from fwi.tables.privacy import contact_kinds
from fwi.tables.table import Context

Kind = Literal["category", "number", "birth date", "ticks", "personal", "text"]
_AMOUNTS = ("min", "max", "share", "min_flex", "max_flex")


@frozen
class PeopleColumn:
    """`values` are answers with their counts, commonest first; "" is blank. Personal details and text have none."""

    name: str
    kind: Kind
    values: Sequence[tuple[str, int]] = ()


def people_columns(people: Source, sheet: str | None = None, encoding: str | None = None) -> list[PeopleColumn]:
    """Each column of a people file, and what could be given quotas in it."""
    questions = _questions(people, sheet, Context(encoding))
    table, columns = questions.table, []
    personal = contact_kinds(table.header, table.rows)
    for at, name in enumerate(table.header):
        if at in questions.births or personal.get(at) not in (None, "place"):
            columns.append(PeopleColumn(name, "personal" if at in personal else "birth date"))
            continue
        cells = Counter(row[at] for row in table.rows)
        ticks = _ticked(cells)
        values = _tally(ticks or cells)
        numeric = 2 * sum(count for text, count in values if is_number(text)) > len(table)
        unfit = not ticks and reason_against(table, at) not in (None, "mostly blank") and len(values) > 12
        if unfit or (len(values) == len(table) > 5 and not numeric):
            columns.append(PeopleColumn(name, "text"))
        else:
            columns.append(PeopleColumn(name, "ticks" if ticks else "number" if numeric else "category", values))
    return columns


def _questions(people: Source, sheet: str | None, context: Context) -> Questions:
    table, _ = open_people(people, sheet, None, context)
    return Questions(without_filled_down(table, find_id_column(table, None, (), context), True, context), context)


def _ticked(cells: Counter[str]) -> Counter[str] | None:
    """How many ticked each box, if some answers are lists of what others give alone."""
    split = {cell: boxes(cell, ()) for cell in cells}
    alone = {found[0] for found in split.values() if len(found) == 1}
    ticked = Counter[str]()
    for cell, found in split.items():
        ticked.update(dict.fromkeys(found or [""], cells[cell]))
    lists = [found for cell, found in split.items() if len(found) > 1 and not is_number(cell)]
    return ticked if len(ticked) <= 30 and any(len(alone.intersection(found)) > 1 for found in lists) else None


def _tally(cells: Counter[str]) -> list[tuple[str, int]]:
    """Spellings of one answer count together, under the commonest."""
    spelling, counts = dict[str, str](), Counter[str]()
    for cell, count in cells.most_common():
        counts[spelling.setdefault(fold(cell), clean(cell))] += count
    return sorted(counts.items(), key=lambda each: (-each[1], natural_order(each[0])))


def quota_rows(
    quotas: Source, people: Source | None = None, encoding: str | None = None, sheet: str | None = None
) -> tuple[list[str], list[list[str]]]:
    """A header and rows that read back to the same quotas. `sheet` is that of `people`, who help to tell remarks."""
    context = Context(encoding)
    found = read_quota_sheet(quotas, context, None if people is None else _questions(people, sheet, Context(encoding)))
    context.problems.check()
    rows = []
    for target in found.targets:
        (category, value), amounts = found.labels[target.row], (getattr(target.amounts, name) for name in _AMOUNTS)
        rows.append([category, value or BLANK, *("" if each is None else str(each) for each in amounts)])
    return ["feature", "value", *_AMOUNTS], rows
