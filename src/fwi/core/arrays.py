"""Array types, and checks on arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwi.core.errors import require

Ints = NDArray[np.int64]
RandomWords = NDArray[np.uint64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def ints(values: Any = ()) -> Ints:
    """As an array of 64-bit integers. Raises InvalidPlan rather than round or wrap anything."""
    given = np.asarray(values)
    if given.dtype.kind in "ib":
        return np.ascontiguousarray(given, np.int64)
    whole = given.dtype.kind in "ufO" and (np.abs(given) < 2**63).all() and (given % 1 == 0).all()
    require(whole, "got a fraction or something else that is no 64-bit whole number, where one is needed")
    return np.ascontiguousarray(given, np.int64)


def within(values: Ints, low: int, high: int) -> bool:
    """Whether `values` is flat and each lies in low..high, both included."""
    return values.ndim == 1 and (values.size == 0 or bool(low <= values.min() and values.max() <= high))


def increasing(values: Ints) -> bool:
    """Whether every row rises strictly."""
    return bool((values[..., 1:] > values[..., :-1]).all())
