"""Targets as whole seats, for a panel of a given size."""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction

from attrs import frozen

from fwi.core.errors import InputError
from fwi.panels.files.amounts import Amount, Amounts, Share
from fwi.panels.files.quota_sheet import QuotaSheet, Target
from fwi.panels.files.rows import numbers_of
from fwi.tables.reading import Doubt
from fwi.tables.table import Context

_AS_PERCENT = "If they are percentages, give each a % sign, or put % in the column's name."


@frozen
class Seats:
    """A target in seats. None is no limit. `share` is its part of the population, where the sheet tells it."""

    min: int | None
    max: int | None
    min_flex: int | None = None
    max_flex: int | None = None
    share: Share | None = None


def implied_size(sheet: QuotaSheet, ticks: Collection[str]) -> int | None:
    """The number of seats, if the quotas leave only one. The categories in `ticks` say nothing of it."""
    sums = [_sums(targets) for category, targets in sheet.by_category().items() if category not in ticks]
    lows, highs = ([pair[side] for pair in sums if pair] for side in (0, 1))
    if not lows or max(lows) != min(highs):
        return None
    if max(lows) == 100 and _one_bare_column(sheet):
        raise InputError(f"{sheet.table.name}: its targets add up to 100. {_AS_PERCENT} Then give instance.size.")
    return int(max(lows))


def _sums(targets: list[Target]) -> tuple[float, float] | None:
    """Of a category's minimums and maximums, if they are all seats."""
    sides = [(each.amounts.min, each.amounts.max) for each in targets if not each.amounts.needs_size]
    if len(sides) < len(targets):
        return None
    return (
        sum(low for low, _ in sides if isinstance(low, int)),
        sum(high if isinstance(high, int) else math.inf for _, high in sides),
    )


def _one_bare_column(sheet: QuotaSheet) -> bool:
    amounts = sheet.layout.amounts
    return "min" not in amounts and "share" in amounts and amounts["share"][1] == "unsaid"


def to_seats(sheet: QuotaSheet, size: int, slack: int, ticks: Collection[str], context: Context) -> dict[Target, Seats]:
    """A share gives its floor and ceiling, widened by `slack`. Bounds give the whole numbers within them."""
    if slack < 0:
        raise InputError(f"instance.slack is {slack}, but must be 0 or more.")
    seats = {target: _seats(target.amounts, size, slack) for target in sheet.targets}
    for target, given in seats.items():
        if fault := _fault(target.amounts, given, size):
            sheet.table.complain(target.row, None, fault)
    for category, targets in sheet.by_category().items():
        _check_mixture(sheet, targets, size, context)
        if category not in ticks:
            _check_total(sheet, category, targets, context)
    if slack and not any(each.amounts.share and None in (each.amounts.min, each.amounts.max) for each in seats):
        text = f"instance.slack changes nothing: it widens single shares, and {sheet.table.name} gives bounds."
        context.warnings.append(Doubt(text, "slack", "quotas"))
    return seats


def _seats(given: Amounts, size: int, slack: int) -> Seats:
    def within(amount: Amount, upward: bool) -> int | None:
        if isinstance(amount, Share):
            return math.ceil(amount.part * size) if upward else math.floor(amount.part * size)
        return amount

    low, high, share = within(given.min, True), within(given.max, False), given.share
    if share and low is None:
        low = min(max(0, math.floor(share.part * size) - slack), size if high is None else high)
    if share and high is None:
        high = max(min(size, math.ceil(share.part * size) + slack), low or 0)
    if not share and isinstance(given.min, Share) and isinstance(given.max, Share):
        share = Share((given.min.part + given.max.part) / 2)
    # To the precision of a saved file, so that one read back gives the same weights.
    share = share and Share(Fraction(round(share.part * 10**8), 10**8))
    return Seats(low, high, within(given.min_flex, True), within(given.max_flex, False), share)


def _fault(given: Amounts, seats: Seats, size: int) -> str | None:
    low, high = seats.min or 0, math.inf if seats.max is None else seats.max
    if low > high:
        if isinstance(given.min, Share) and isinstance(given.max, Share) and given.min.part <= given.max.part:
            ends = " to ".join(f"{float(side.part * size):.4g}" for side in (given.min, given.max))
            return (
                f"{given.min} to {given.max} of {size:,} seats is {ends}, which holds no whole number. "
                "Widen it, or give one share in a column called share, which is rounded both ways."
            )
        return f"the minimum, {given.min}, is above the maximum, {given.max}. Correct one."
    if (seats.min_flex or 0) > low or (seats.max_flex is not None and seats.max_flex < (seats.max or 0)):
        return "min_flex must be at most min, and max_flex at least max. Correct it."
    return None


def _check_mixture(sheet: QuotaSheet, targets: list[Target], size: int, context: Context) -> None:
    """Among percentages, a bare number may have lost its sign."""
    sides = [[each.amounts.min for each in targets], [each.amounts.max for each in targets]]
    if not any(each.amounts.needs_size for each in targets):
        return
    bare = [(each.row, side) for column in sides for each, side in zip(targets, column, strict=True) if side]
    bare = [(row, side) for row, side in bare if isinstance(side, int)]
    for row, number in dict(bare).items():
        if isinstance(number, int) and number > size:
            sheet.table.complain(
                row, None, f"{number} stands among percentages, and is too many seats. Add its % sign."
            )
            return
    shared = any(each.amounts.share and each.amounts.min is None for each in targets) and _one_bare_column(sheet)
    if bare and (shared or any({Share, int} <= {type(side) for side in column if side} for column in sides)):
        row, number = bare[0]
        text = f"{sheet.table.place(row)}: {number} stands among percentages, and was read as seats. {_AS_PERCENT}"
        context.warnings.append(Doubt(text, None, "quotas", numbers_of(sheet.table, [row])))


def _check_total(sheet: QuotaSheet, category: str, targets: list[Target], context: Context) -> None:
    """A category's shares add up to 100%, but for rounding and for values that have none."""
    parts = [each.amounts.share.part for each in targets if each.amounts.share and each.amounts.needs_size]
    excess = sum(parts, Fraction(-1))
    off = abs(excess) if len(parts) == len(targets) else excess
    text = f"{sheet.table.name}: the shares of {category} add up to {float(100 * sum(parts)):.4g}%, not 100%."
    if off > max(Fraction(5, 100), Fraction(len(parts), 200)):
        rest = f", or add a row {category},* for the other values" if excess < 0 else ""
        context.problems.add(f"{text} Correct them{rest}.")
    elif off > Fraction(max(len(parts), 2), 200):
        rows = numbers_of(sheet.table, [each.row for each in targets])
        context.warnings.append(Doubt(f"{text} They were used as they are.", None, "quotas", rows))


def percentages_as_seats(sheet: QuotaSheet, seats: Mapping[Target, Seats], size: int) -> tuple[str, bool] | None:
    """If bare numbers look like percentages: what to say, and whether as seats they allow no panel at all."""
    for category, targets in sheet.by_category().items():
        sums, highs = _sums(targets), [seats[each].max or 0 for each in targets]
        if not sums or sums[0] > 102 or not 98 <= sums[1] < math.inf or max(highs) > 100 or 90 <= size <= 110:
            continue
        hopeless = sums[0] >= 50 and not sums[0] <= size <= sums[1]
        # A maximum of 99 or 100 is a way to say "no limit".
        if hopeless or (any(size < high < 99 for high in highs) and (len(set(highs)) > 1 or sums[1] <= 130)):
            ranges = ", ".join(f"{seats[each].min or 0}–{seats[each].max}" for each in targets[:4])
            return (
                f"{sheet.table.name}: the quotas for {category} ({ranges}) look like percentages, but were read as "
                f"seats, of which there are {size:,}. {_AS_PERCENT}"
            ), hopeless
    return None
