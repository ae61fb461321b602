"""Exact fractions from what people type, and back."""

from fractions import Fraction

from fwi.core.errors import InputError

Number = Fraction | float | int | str


def fraction(number: Number, what: str) -> Fraction:
    """The number as written: the float 0.1 is 1/10."""
    if isinstance(number, Fraction):
        return number
    from fwi.core.typed_numbers import parse

    return parse(str(number).strip(), what)


def proportion(number: Number, what: str) -> Fraction:
    """A fraction from 0 to 1."""
    value = fraction(number, what)
    if not 0 <= value <= 1:
        raise InputError(f"{what} is {plain(value) if abs(value) < 10**15 else number}, but must be from 0 to 1.")
    if value.denominator > 10**20:
        raise InputError(f"{what} is {number}, which has too many digits. Give at most 20 decimal places.")
    return value


def plain(value: Fraction) -> str:
    """A short decimal where one is exact, else the fraction."""
    decimal = f"{float(value):.12g}"
    return decimal if Fraction(decimal) == value else str(value)


def percent(chance: float) -> str:
    """Three significant digits, never rounding a real possibility to 0% or a doubt to 100%."""
    if 0.9995 <= chance < 1 - 1e-9:
        return "over 99.9%"
    if 0 < chance < 1e-6:
        return "under 0.0001%"
    return f"{100 * chance:.3g}%"
