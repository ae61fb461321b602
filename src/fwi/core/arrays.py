"""Array types, and the one way to compile a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Words = NDArray[np.uint64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def ints(values: Any = ()) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int64)


def within(values: Ints, low: int, high: int) -> bool:
    """Whether `values` is flat and each lies in low..high, both included."""
    return values.ndim == 1 and (values.size == 0 or bool(low <= values.min() and values.max() <= high))


def increasing(values: Ints) -> bool:
    """Whether every row rises strictly."""
    return bool((values[..., 1:] > values[..., :-1]).all())


def kernel(function: _Function) -> _Function:
    """Compile with numba on first use. Kernels release the GIL, so threads run them in parallel.

    Write plain loops: copying one array into a slice of another adds seconds of compiling.
    """
    import numba

    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # There is nowhere to write the cache.
        return cast(_Function, numba.njit(nogil=True)(function))
