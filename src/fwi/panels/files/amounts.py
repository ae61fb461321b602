"""The numbers of a quota sheet, each known to be seats or a share."""

import re
from collections.abc import Sequence
from fractions import Fraction

from attrs import evolve, frozen

from fwi.panels.files.quota_header import NO_LIMIT, Layout, Role, Unit
from fwi.tables.cells import fold
from fwi.tables.numeric import spell_all, spelled, why_not
from fwi.tables.problems import Problems, quoted
from fwi.tables.table import Context, Table

_RATIO = re.compile(r"(\d{1,9}) ?/ ?([1-9]\d{0,9})", re.ASCII)
_RANGE = re.compile(r"([\d.,]+) ?%?(?:-| to )([\d.,]+ ?(%?))", re.ASCII)
_PEOPLE = re.compile(r"\d+|[1-9]\d{0,2}([,. ']\d{3})+", re.ASCII)


@frozen
class Share:
    """A part of the panel, from 0 to 1."""

    part: Fraction

    def __str__(self) -> str:
        """Exactly: a third is 1/3, since 33.33% of 12 seats is not 4."""
        if (self.part * 10**8).denominator > 1:
            return str(self.part)
        return f"{float(100 * self.part):.6f}".rstrip("0").rstrip(".") + "%"


Amount = int | Share | None


@frozen
class Amounts:
    """A target's numbers; None where it gives none. A plain int is seats."""

    min: Amount = None
    max: Amount = None
    share: Share | None = None
    min_flex: Amount = None
    max_flex: Amount = None

    @property
    def needs_size(self) -> bool:
        """Whether its seats depend on the size of the panel."""
        return any(isinstance(side, Share) or (side is None and self.share) for side in (self.min, self.max))


@frozen
class _Number:
    """A cell as written. It is `marked` by a % sign, or by being a ratio such as 1/3."""

    row: int
    column: int
    role: Role
    unit: Unit
    number: Fraction
    marked: bool


def read_amounts(table: Table, layout: Layout, categories: Sequence[str], context: Context) -> list[Amounts]:
    """One for each row of `table`. What a bare number means is settled a category at a time."""
    sides = [layout.amounts[role][0] for role in ("min", "max") if role in layout.amounts]
    # A share beside complete bounds only describes the population, so a fault in it stops nothing.
    aside = len(sides) == 2 and all(cells[at] for cells in table.rows for at in sides)
    lenient = evolve(table, problems=Problems()) if aside else table
    groups: dict[tuple[str, bool], list[_Number]] = {}
    for role, (column, unit) in layout.amounts.items():
        for each in _numbers(
            lenient if role == "share" else table, column, role, unit, ranges=role == "share" and not sides
        ):
            groups.setdefault((categories[each.row], each.role == "share"), []).append(each)
    found: list[dict[str, Amount]] = [{} for _ in table.rows]
    for (category, single), group in groups.items():
        alike = [each for key, others in groups.items() if key[1] == single for each in others]
        source = lenient if single else table
        for each, scale in zip(group, _scales(group, alike, categories.count(category), source), strict=True):
            amount = _amount(source, each, scale)
            exact = each.role == "share" and isinstance(amount, int)
            found[each.row] |= {"min": amount, "max": amount} | found[each.row] if exact else {each.role: amount}
    read = {at for at, _ in layout.amounts.values()} | {*layout.categories, *layout.values}
    if unread := [title for at, title in enumerate(layout.header) if title and at not in read]:
        context.notes.append(f"{table.name}: these columns were not used: {', '.join(unread)}.")
    return [Amounts(**amounts) for amounts in found]  # type: ignore[arg-type]


def _numbers(table: Table, column: int, role: Role, unit: Unit, ranges: bool) -> list[_Number]:
    cells: list[tuple[int, Role, str]] = []
    for row, written in enumerate(table.texts(column, fold)):
        text = re.sub(r" ?(per ?cent|pct)$", "%", re.sub(r"(?<=\d) ?seats?$", "", written))
        if ranges and (ends := _RANGE.fullmatch(text)):
            cells += [(row, "min", ends[1] + ends[3]), (row, "max", ends[2])]
        elif text and text not in NO_LIMIT:
            cells.append((row, role, text))
    texts = {text for _, _, text in cells}
    if unit == "people" and all(map(_PEOPLE.fullmatch, texts)):
        spelt = {text: re.sub(r"\D", "", text)[:18] for text in texts}
    else:
        # Where seats may be meant, 6/7 may be "six or seven".
        ratios = unit in ("percent", "share") or (unit == "unsaid" and role != "share")
        spelt = {text: text.replace(" ", "") for text in texts if ratios and _RATIO.fullmatch(text)}
        spelt |= spell_all(texts - spelt.keys(), table.delimiter)
        for text in texts - spelt.keys():
            # A share has no thousands, so 51.125 is in no doubt.
            if (unit in ("percent", "share") or "%" in text) and (plain := spelled(text.replace(",", "."), ".")):
                spelt[text] = plain
    numbers = []
    for row, side, text in cells:
        if text not in spelt:
            # A dash may as well be a spreadsheet's way to show 0.
            blank = " For no limit, leave it blank." * (role != "share" and text in ("-", "n/a", "na", "none"))
            table.complain(row, column, why_not(table.rows[row][column]) + blank)
        else:
            # A spreadsheet's third is 0.333333333333333.
            number = Fraction(spelt[text]).limit_denominator(10**9)
            numbers.append(_Number(row, column, side, unit, number, "%" in text or "/" in text))
    return numbers


def _scales(group: list[_Number], alike: list[_Number], rows: int, table: Table) -> list[Fraction | None]:
    """What each number of a category is a part of: 1, 100 or a population. None is seats."""
    bare, everywhere = (
        [each for each in some if not each.marked and "flex" not in each.role] for some in (group, alike)
    )
    total = sum(each.number for each in bare)
    fractions = _are_fractions(everywhere) or (_are_fractions(bare) and _only_as_fractions(bare))
    fractions = fractions and not any(each.marked and each.column == bare[0].column for each in group if bare)

    def scale(each: _Number) -> Fraction | None:
        if each.marked:
            return Fraction(1)
        if each.unit == "seats" or (each.unit == "unsaid" and "flex" in each.role):
            return None
        if each.unit == "people" and total > 200:
            return Fraction(total)
        # All and none are 1 and 0 only where no other number could be a percentage.
        if fractions or (each.unit != "unsaid" and len(bare) == rows > 1 and total == 1 and each.role == "share"):
            return Fraction(1)
        return None if each.unit == "unsaid" else Fraction(100)

    if group[0].unit == "people" and total > 200 and not 1 < len(bare) == rows:
        message = "counts of people become shares only where every value of the category has one."
        table.complain(group[0].row, group[0].column, f"{message} Give percentages, or the missing counts.")
    return [scale(each) for each in group]


def _are_fractions(numbers: list[_Number]) -> bool:
    return all(each.number <= 1 for each in numbers) and any(0 < each.number < 1 for each in numbers)


def _only_as_fractions(numbers: list[_Number]) -> bool:
    """Beside categories with larger numbers: whether these make no sense as seats, or as percentages."""
    total = sum((each.number for each in numbers), Fraction())
    if numbers[0].unit == "unsaid":
        return total >= Fraction(9, 10)
    return numbers[0].role == "share" and len(numbers) > 1 and abs(total - 1) <= Fraction(1, 20)


def _amount(table: Table, each: _Number, scale: Fraction | None) -> Amount:
    text = quoted(table.rows[each.row][each.column])
    if scale is not None:
        if 0 <= each.number <= scale:
            return Share(each.number / scale)
        table.complain(each.row, each.column, f"{text} is not a share from 0% to 100%. Correct it.")
    elif each.number.denominator == 1 and 0 <= each.number <= 10**9:
        return int(each.number)
    else:
        hint = ", or add a % sign if it is a percentage" if 0 < each.number < 100 else ""
        table.complain(each.row, each.column, f"{text} is not a whole number from 0 to a billion. Correct it{hint}.")
    return None
