"""The one way to compile a kernel, and turning random words into choices inside one."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile with numba on first use. Kernels release the GIL, so threads run them in parallel.

    Write plain loops: copying one array into a slice of another adds seconds of compiling.
    """
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # There is nowhere to write the cache.
        return cast(_Function, numba.njit(nogil=True)(function))


@kernel
def below(word: np.uint64, bound: int) -> int:
    """⌊word · bound / 2⁶⁴⌋ for a bound under 2³², as `stream.below` gives it."""
    half, size = np.uint64(32), np.uint64(bound)
    high, low = word >> half, word & np.uint64(0xFFFFFFFF)
    return int(np.int64((high * size + ((low * size) >> half)) >> half))
