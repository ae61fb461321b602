"""Where the expected seats of each kind may lie, and linear programs over such a region."""

from typing import Protocol

import numpy as np

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.errors import Infeasible
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import LinearProgram, Optimum, SolverFailed

NO_PANEL = "No panel meets the quotas and the other rules."


class Region(Protocol):
    """lower ≤ on_seats · seats + columns · extras ≤ upper, for some extras of 0 or more.

    Extras are numbered as they are found. Those `in_use` are enough for the last optimum.
    `stopped_short` says that a search for more has ended without proof that there are none.
    """

    kinds: PoolByKind
    on_seats: Matrix
    lower: Floats
    upper: Floats
    in_use: Ints
    stopped_short: bool

    def columns(self, extras: Ints) -> Matrix:
        """The columns of some extras."""

    def grow(self, row_prices: Floats, steps: int, binding: bool = False) -> Ints:
        """Extras that would lower a minimum with these prices, which took `steps` to find.

        `binding` promises that once there are none, every later program will keep this minimum.
        """


class Relaxation:
    """The rules hold on average. No lottery of panels lies outside it. Only `possible` kinds get seats."""

    def __init__(self, kinds: PoolByKind, possible: Bools | None = None, stopped_short: bool = False) -> None:
        self.kinds, self.possible = kinds, np.ones(len(kinds), bool) if possible is None else possible
        self.on_seats = Matrix.stacked([kinds.rows, Matrix.of(~self.possible[None, :])])
        self.lower, self.upper = np.append(kinds.lower, 0.0), np.append(kinds.upper, 0.0)
        self.in_use, self.stopped_short = ints(), stopped_short

    def columns(self, extras: Ints) -> Matrix:
        """It has no extras."""
        return Matrix.of(np.zeros((len(self.lower), 0)))

    def grow(self, row_prices: Floats, steps: int, binding: bool = False) -> Ints:
        """It has no extras."""
        return ints()


class RegionProgram:
    """The region's rows, then one for each kind that keeps its seats within `most`.

    The first variables are seats for each kind. The others are the region's extras, and those that `add` makes.
    """

    def __init__(self, region: Region, most: Floats) -> None:
        self.region, count = region, len(region.kinds)
        self._program = LinearProgram(np.append(region.lower, np.full(count, -np.inf)), np.append(region.upper, most))
        # Levels are held at what was found, so an error in one is passed on to all the later ones.
        self._program.set(primal_feasibility_tolerance=1e-9)
        self._program.add(np.zeros(count), Matrix.stacked([region.on_seats, Matrix.identity(count, count)]))
        # For each variable, its number as an extra, or −1.
        self._extras, self._solved = np.full(count, -1), False
        self._add_extras(region.in_use)

    @property
    def _added(self) -> Ints:
        return np.flatnonzero(self._extras < 0)[len(self.region.kinds) :]

    def add(self, cost: float, column: Floats) -> None:
        """A variable that the next solve is about."""
        self._program.add(np.array([cost]), Matrix.of(column[:, None]))
        self._extras = np.append(self._extras, -1)

    def fix(self, value: float, which: int = -1) -> None:
        """Hold one of the variables that `add` made, at no cost."""
        self._program.change(self._added[[which]], 0, value, value)

    def solve(self) -> tuple[float, Optimum]:
        """The newest variable's value, and the optimum, with the extras in use."""
        optimum = self._program.minimise(still_feasible=self._solved)
        if optimum is None:
            # Only the first solve of the rules themselves can show that there is no panel.
            first = not (self._solved or len(self.region.in_use) or self.region.stopped_short)
            raise Infeasible(NO_PANEL) if first else SolverFailed("it lost a solution that it had found")
        self._solved = True
        return float(optimum.values[self._added[-1]]), optimum

    def weights(self, optimum: Optimum) -> tuple[Ints, Floats]:
        """The extras that the last optimum uses, and their values."""
        used = (self._extras >= 0) & (optimum.values > 0)
        return self._extras[used], optimum.values[used]

    def grow(self, optimum: Optimum, binding: bool = False) -> bool:
        """Add extras that would improve on the last optimum. False if none is found."""
        new = self.region.grow(optimum.row_prices[: len(self.region.lower)], self._program.steps, binding)
        if len(new):
            self._drop_dearest(optimum)
            self._add_extras(new)
        return bool(len(new))

    def _add_extras(self, extras: Ints) -> None:
        if len(extras):
            self._program.add(np.zeros(len(extras)), self.region.columns(extras))
            self._extras = np.append(self._extras, extras)
        self.region.in_use = self._extras[self._extras >= 0]

    def _drop_dearest(self, optimum: Optimum) -> None:
        """Each iteration reads every column, so keep only a few for each kind."""
        costs, kept = optimum.reduced_costs[self._extras >= 0], 100 + 2 * len(self.region.kinds)
        if len(costs) > 2 * kept:
            unwanted = (self._extras >= 0) & (optimum.reduced_costs > max(1e-6, np.sort(costs)[kept]))
            self._program.remove(unwanted)
            self._extras = self._extras[~unwanted]
