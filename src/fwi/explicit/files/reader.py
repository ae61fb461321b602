"""An explicit instance from a table of solution, value and probability."""

import math
from fractions import Fraction

from fwi.core import limits
from fwi.core.errors import InputError
from fwi.explicit.instance import ExplicitInstance
from fwi.tables.frames import Source
from fwi.tables.numeric import numbers
from fwi.tables.reading import Reading
from fwi.tables.table import Context, Table, open_sheet

_LEEWAY = Fraction(1, 1000)


def read_lottery(solutions: Source, *, sheet: str | None = None, encoding: str | None = None) -> Reading:
    """The arguments are the `instance.` keys of docs/reference.md."""
    context = Context(encoding)
    table = open_sheet(solutions, context, sheet, limits.LISTED_SOLUTIONS).table()
    name, value, probability = (
        table.column(each, "a lottery's header") for each in ("solution", "value", "probability")
    )
    ids = [] if name is None else table.distinct(name)
    values, chances = _amounts(table, value), _amounts(table, probability)
    context.problems.check()
    weights, whole = _as_integers(chances, f"{table.name}: the probabilities", context.notes)
    total = Fraction(sum(weights), whole)
    if abs(total - 1) > _LEEWAY:
        raise InputError(f"{table.name}: the probabilities add up to {float(total):g}, not 1. Correct them.")
    if abs(total - 1) > 1e-9:
        context.notes.append(f"The probabilities add up to {float(total):.10g}, and were scaled to add up to 1.")
    scores, unit = _as_integers(values, f"{table.name}: the values", context.notes)
    return context.reading(ExplicitInstance(tuple(ids), scores, weights, unit))


def _amounts(table: Table, column: int | None) -> list[Fraction]:
    if column is None:
        return []
    amounts = [Fraction(text) for text in numbers(table, column, fractions=True)]
    for row, amount in enumerate(amounts):
        if not 0 <= amount <= 10**15:
            table.complain(row, column, f"{float(amount):g} must be from 0 to 10^15, for the guarantees. Rescale it.")
    return amounts


def _as_integers(amounts: list[Fraction], what: str, notes: list[str]) -> tuple[list[int], int]:
    """Numerators over one denominator: exact if that fits a log's integers, else to 15 digits."""
    unit, largest = 1, max(Fraction(1), *amounts)
    for denominator in {amount.denominator for amount in amounts}:
        unit = min(math.lcm(unit, denominator), 10**16)
    if unit * largest > 10**15:
        unit = 10 ** (16 - len(str(math.floor(largest))))
        notes.append(f"{what} were rounded to multiples of {1 / unit:g}.")
    return [round(amount * unit) for amount in amounts], unit
