"""Signs that the numbers of a quota sheet do not mean what its header says."""

from collections.abc import Sequence

from fwi.core.errors import InputError
from fwi.panels.files.amounts import Amounts
from fwi.panels.files.quota_header import Layout, contradiction, is_amount, says_percent
from fwi.tables.cells import words
from fwi.tables.grid import Grid
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Table, unsaved_formulas


def require_values(grid: Grid, table: Table, layout: Layout, totals: Sequence[int]) -> None:
    """A formula with no saved value would pass for a blank, which is no limit."""
    if grid.unsaved:
        from openpyxl.utils import get_column_letter

        used = [*layout.categories, *layout.values, *(at for at, _ in layout.amounts.values())]
        rows = [number for row, number in enumerate(table.numbers) if row not in totals]
        read = {f"{get_column_letter(at + 1)}{number}" for at in used for number in rows}
        if cells := [cell for cell in grid.unsaved if cell in read]:
            raise InputError(unsaved_formulas(table.name, cells))


def require_one_header(table: Table, layout: Layout) -> None:
    """Under a second header, percentages would be read as the first one's seats."""
    columns = [at for at, _ in layout.amounts.values()]
    for row, cells in enumerate(table.rows):
        fault = contradiction(layout, cells)
        below = (
            [cell for later in table.rows[row + 1 :] for at in columns if is_amount(cell := later[at])] if fault else []
        )
        # A % sign settles the unit, but not which side is the minimum.
        if below and (fault == "role" or not all("%" in cell for cell in below)):
            raise InputError(
                f"{table.place(row)}: it heads another table, whose columns differ from the first's. "
                "Keep to one header, and give each percentage a % sign."
            )


def question_units(
    table: Table, layout: Layout, amounts: Sequence[Amounts], titles: Sequence[Sequence[str]], context: Context
) -> None:
    """A title or a column of units may say that bare numbers are percentages."""
    units = {unit for role, (_, unit) in layout.amounts.items() if "flex" not in role}
    in_seats = [row for row, each in enumerate(amounts) if any(isinstance(n, int) and n for n in (each.min, each.max))]
    labels = {*layout.categories, *layout.values}
    for row in in_seats if "unsaid" in units else ():
        for at, cell in enumerate(table.rows[row]):
            if at not in labels and len(words(cell)) <= 1 and says_percent(cell):
                table.complain(row, at, f"it says {quoted(cell)}, but bare numbers are seats. Give each its % sign.")
    title = next((cell for cells in titles for cell in cells if says_percent(cell)), None)
    if title and in_seats and units == {"unsaid"}:
        text = (
            f"{table.name}: the title says {quoted(title)}, but the numbers were read as seats. "
            "If they are percentages, give each a % sign, or put % in the column's name."
        )
        context.warnings.append(Doubt(text, None, "quotas"))
