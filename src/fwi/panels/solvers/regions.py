"""Where the expected seats of each kind may lie: the relaxation, or the mixtures of whole panels."""

from typing import Any, Protocol

import numpy as np
from scipy import sparse

from fwi.core.arrays import Bools, Floats, Ints
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.seating import cheapest_seating


class Region(Protocol):
    """lower ≤ on_seats · seats + on_extras · extras ≤ upper, for some extras of 0 or more."""

    kinds: PoolByKind
    on_seats: Any
    on_extras: Any
    lower: Floats
    upper: Floats

    def grow(self, row_prices: Floats) -> bool:
        """Add extras that would lower a minimum with these prices. False if there are none."""


class Relaxation:
    """The rules hold on average. No lottery of panels lies outside it. `closed` kinds get no seats."""

    def __init__(self, kinds: PoolByKind, closed: Bools | None = None) -> None:
        self.kinds, self.on_seats, self.lower, self.upper = kinds, kinds.rows, kinds.lower, kinds.upper
        if closed is not None:
            self.on_seats = sparse.vstack([kinds.rows, sparse.csr_array(1.0 * closed[None, :])], format="csr")
            self.lower, self.upper = np.append(kinds.lower, 0.0), np.append(kinds.upper, 0.0)
        self.on_extras = sparse.csr_array((len(self.lower), 0))

    def grow(self, row_prices: Floats) -> bool:
        return False


class Mixtures:
    """The seats are an average of whole panels, which are generated as the prices call for them."""

    def __init__(self, kinds: PoolByKind, seatings: Ints) -> None:
        self.kinds, self.seatings = kinds, seatings
        self.lower = self.upper = np.append(np.zeros(len(kinds)), 1.0)
        self.on_seats = sparse.eye_array(len(kinds) + 1, len(kinds), format="csr")
        self.on_extras = self._columns(seatings)

    def grow(self, row_prices: Floats) -> bool:
        costs, threshold = row_prices[:-1], row_prices[-1]
        scale = max(float(np.abs(costs).max()), 1e-12)
        seating = cheapest_seating(self.kinds, costs / scale)
        if (seating * costs).sum() > threshold - 1e-6 * scale or (self.seatings == seating).all(axis=1).any():
            return False
        self.seatings = np.vstack([self.seatings, seating])
        self.on_extras = sparse.hstack([self.on_extras, self._columns(seating[None, :])], format="csr")
        return True

    @staticmethod
    def _columns(seatings: Ints) -> Any:
        return sparse.csr_array(np.vstack([-seatings.T, np.ones(len(seatings))]))
