"""The fairest expected seats in a region: leximin, or the highest Nash product."""

import math
from collections.abc import Callable

import numpy as np
from attrs import evolve, frozen

from fwi.core.arrays import Bools, Floats, Ints
from fwi.core.errors import FwiError, Infeasible
from fwi.core.progress import status
from fwi.panels.solvers.programs import Optimum, SolverFailed
from fwi.panels.solvers.regions import Region, RegionProgram, Relaxation

_TOLERANCE = 1e-7


@frozen(eq=False)
class Shares:
    """A point of a region, as seats and as `weights` of `extras`, and the prices that stop its `level` from rising."""

    level: float
    seats: Floats
    extras: Ints
    weights: Floats
    row_prices: Floats
    blocking: Floats


# From a region, the kinds that may have seats, the cap and, if they are known, the chances that the relaxation gives.
Objective = Callable[[Region, Bools, float, Floats | None], Shares]


class Levels:
    """Seats that rise from 0 by stages, with nobody's chance above `cap`. `floor` is where earlier stages left them."""

    def __init__(self, region: Region, cap: float) -> None:
        self.region, self.floor = region, np.zeros(len(region.kinds))
        self._program = RegionProgram(region, cap * region.kinds.sizes.astype(np.float64))
        self._held: list[tuple[float, Floats]] = []

    def rise(
        self, step: Floats, enough: float = np.inf, binding: bool = False, tell: Callable[[float], None] | None = None
    ) -> Shares:
        """The highest level with seats ≥ floor + level · step; or, once it is reached, one of `enough`."""
        # Scaled so that prices are near 1, far from the solver's tolerances.
        self._program.add(-step.sum(), np.append(self.region.on_seats @ step, step))
        while True:
            level, optimum = self._solve()
            if tell:
                tell(level)
            if level >= enough or not self._program.grow(optimum, binding):
                seats, prices = (
                    self.floor + level * step + optimum.values[: len(step)],
                    optimum.row_prices[: -len(step)],
                )
                return Shares(level, seats, *self._program.weights(optimum), prices, optimum.reduced_costs[: len(step)])

    def hold(self, level: float, step: Floats) -> None:
        """Make the last rise part of the floor."""
        self._held.append((level := max(0.0, level), step))
        self._program.fix(level)
        self.floor = self.floor + level * step

    def _solve(self) -> tuple[float, Optimum]:
        """Held levels leave no room, so a rounding error can lose the solution. Then the lowest gives up a hair."""
        for hair in (1e-11, 1e-10, 1e-9, 1e-8, 1e-7):
            try:
                return self._program.solve()
            except SolverFailed:
                lowest = next((at for at, (level, _) in enumerate(self._held) if level > 10 * hair), None)
                if lowest is None:
                    raise
                level, step = self._held[lowest]
                self._held[lowest], self.floor = (level - hair, step), self.floor - hair * step
                self._program.fix(level - hair, lowest)
        return self._program.solve()


def lowest_cap(region: Region, enough: float) -> float:
    """The least that the highest chance can be; or, once it is reached, something up to `enough`."""
    sizes = region.kinds.sizes
    program = RegionProgram(region, np.zeros(len(sizes)))
    program.add(float(sizes.sum()), np.append(np.zeros(len(region.lower)), -sizes))
    while True:
        highest, optimum = program.solve()
        if highest <= enough or not program.grow(optimum):
            return highest


def within_cap(region: Region, cap: float, margin: float = 0.0) -> float:
    """The cap to plan with: up to `margin` lower, leaving room to round. Raises if it cannot be met."""
    if cap >= 1:
        return 1.0
    lowest = lowest_cap(region, cap - margin)
    if lowest > cap + _TOLERANCE:
        needed = math.ceil((lowest - _TOLERANCE) * 10_000) / 10_000
        if region.stopped_short:
            raise FwiError(
                f"No lottery was found within prior.max_chance={cap:g}, nor was it proved that there is none. "
                f"Use prior.max_chance={needed:g} or higher, or raise prior.effort to search for longer."
            )
        # Over two ways of dividing the pool, what holds on average can be done with whole panels.
        divisions = region.kinds.quota_index.shape[1] + region.kinds.households.any()
        unsure = isinstance(region, Relaxation) and divisions > 2 and needed < 1
        doubt = " Tight quotas may need more than that." if unsure else ""
        raise Infeasible(
            f"prior.max_chance={cap:g} is too low: every lottery that fills the seats within the rules "
            f"gives someone a chance of {needed:g} or more. Use prior.max_chance={needed:g} or higher.{doubt}"
        )
    return max(lowest, cap - margin)


def leximin(region: Region, possible: Bools, cap: float, ideal: Floats | None = None) -> Shares:
    """Raise the lowest chance as far as it goes, hold those who stop it there, and repeat.

    While the levels match the `ideal` chances, those prove them the highest, and say whom to hold.
    """
    sizes, levels, rising = region.kinds.sizes, Levels(region, cap), possible.copy()
    bound = None if ideal is None else float(ideal[ideal > 0].min())
    shares, reached, lowest = None, 0.0, 0.0

    def tell(level: float) -> None:
        if bound is not None:
            rest = f"; {sizes[rising].sum():,} more raised to {reached + level:.2%}" * bool(lowest)
            status(f"lowest chance {lowest or level:.3%}, of at most {bound:.3%}{rest}")

    while shares is None or rising.any():
        step = 1.0 * sizes * rising
        enough = np.inf if ideal is None else ideal[rising].min() - reached - _TOLERANCE
        try:
            shares = levels.rise(step, enough, binding=True, tell=tell)
        except SolverFailed:
            # Many held levels can leave too thin a program. The last lottery of whole panels keeps them all.
            if shares is None or bound is None:
                raise
            region.stopped_short = True
            break
        levels.hold(shares.level, step)
        reached += shares.level
        lowest = lowest or reached * (reached > _TOLERANCE)
        if ideal is not None and shares.level >= enough:
            rising &= ideal > ideal[rising].min() + _TOLERANCE
        else:
            ideal = None
            rising &= ~_blocked(region, evolve(shares, level=reached), levels.floor, rising, cap)
    return shares


def _blocked(region: Region, shares: Shares, least: Floats, rising: Bools, cap: float) -> Bools:
    """The kinds that cannot go above the level: by their price, or in a rule that is already full."""
    if shares.level >= cap - _TOLERANCE:
        return rising
    priced = shares.blocking >= min(100 * _TOLERANCE, shares.blocking[rising].max())
    kinds = region.kinds
    full = kinds.rows @ least >= kinds.upper - _TOLERANCE
    blocked: Bools = priced | (kinds.rows.T @ full > 0)
    return blocked


def nash(region: Region, possible: Bools, cap: float, ideal: Floats | None = None) -> Shares:
    """The highest product of chances, among those who can have one."""
    from fwi.panels.solvers.highest_product import highest_product

    sizes, possible = region.kinds.sizes, possible.copy()
    while (shares := Levels(region, cap).rise(1.0 * sizes * possible, enough=1e-5)).level < _TOLERANCE:
        possible &= ~_blocked(region, shares, np.zeros(len(sizes)), possible, cap)
    # The interior-point answer is only nearly feasible. This finds an exact point beside it.
    seats = highest_product(region, possible, cap, ideal)
    return Levels(region, cap).rise(seats * possible, enough=0)
