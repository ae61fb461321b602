"""Nash welfare as an integer, so that every implementation ranks assignments alike."""

import numpy as np

from fwi.core.arrays import Ints, ints

_BITS = 30
# 2³⁰ / ln 2: exp(score / NASH_UNIT) is the geometric mean.
NASH_UNIT = 1_549_082_005
NASH_ZERO = -(2**52)
# `log2_fixed` is never above the true logarithm, and less than this below it.
LOG_ERROR = 8


def log2_fixed(numbers: Ints) -> Ints:
    """2³⁰ · log₂ of positive integers under 2⁵³, a bit at a time by squaring."""
    whole = ints(np.frexp(numbers)[1] - 1)
    mantissa = numbers << np.maximum(0, _BITS - whole) >> np.maximum(0, whole - _BITS)
    logarithm = whole
    for _ in range(_BITS):
        mantissa = mantissa * mantissa >> _BITS
        bit = mantissa >> (_BITS + 1)
        mantissa, logarithm = mantissa >> bit, 2 * logarithm + bit
    return logarithm


def nash_score(utilities: Ints, unit: int) -> int:
    if not utilities.all():
        return NASH_ZERO
    logarithms = log2_fixed(np.append(utilities, unit))
    return int(logarithms[:-1].sum()) // len(utilities) - int(logarithms[-1])
