"""Distances between points, for compiled searches."""

from fwi.core.arrays import Floats
from fwi.core.kernels import kernel
from fwi.panels.space import MISMATCH, Codes


@kernel
def fill_distances(numeric: Floats, categorical: Codes, point: int, distances: Floats) -> None:
    """Write the exact distance from `point` to each of the first `len(distances)` points."""
    distances[:] = 0.0
    for feature in range(len(numeric)):
        row = numeric[feature]
        own = row[point]
        for other in range(len(distances)):
            distances[other] += (row[other] - own) ** 2
    for feature in range(len(categorical)):
        codes = categorical[feature]
        code = codes[point]
        for other in range(len(distances)):
            distances[other] += MISMATCH if codes[other] != code else 0.0
