"""The fairest expected seats in a region: leximin, or the highest Nash product."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen
from scipy import sparse

from fwi.core.arrays import Bools, Floats
from fwi.core.errors import FwiError, Infeasible
from fwi.panels.solvers.programs import minimise
from fwi.panels.solvers.regions import Region
from fwi.panels.solvers.seating import NO_PANEL

_TOLERANCE = 1e-7


@frozen(eq=False)
class Shares:
    """A point of a region, and the prices that stop its `level` from rising."""

    level: float
    seats: Floats
    extras: Floats
    row_prices: Floats
    blocking: Floats


Objective = Callable[[Region, Bools, float], Shares]


def raise_level(region: Region, floor: Floats, step: Floats, cap: float) -> Shares:
    """The highest level with seats ≥ floor + level · step, and nobody's chance above `cap`."""
    sizes, count = region.kinds.sizes, len(region.kinds)
    used = region.on_seats @ floor
    while True:
        # The variables: each kind's seats above its level, the level, and the extras.
        rows = sparse.block_array(
            [
                [region.on_seats, sparse.csr_array((region.on_seats @ step)[:, None]), region.on_extras],
                [sparse.eye_array(count), sparse.csr_array(step[:, None]), None],
            ]
        )
        costs = np.zeros(rows.shape[1])
        # Scaled so that prices are near 1, far from the solver's tolerances.
        costs[count] = -step.sum()
        lower = np.append(region.lower - used, np.full(count, -np.inf))
        optimum = minimise(costs, rows, lower, np.append(region.upper - used, cap * sizes - floor))
        if optimum is None:
            raise Infeasible(NO_PANEL)
        prices = optimum.row_prices[: len(used)]
        if not region.grow(prices):
            above, (level,), extras = np.split(optimum.values, [count, count + 1])
            return Shares(level, floor + level * step + above, extras, prices, optimum.reduced_costs[:count])


def lowest_cap(region: Region, enough: float) -> float:
    """The least that the highest chance can be; or, once it is reached, something up to `enough`."""
    sizes, count = region.kinds.sizes, len(region.kinds)
    while True:
        rows = sparse.block_array(
            [
                [region.on_seats, None, region.on_extras],
                [sparse.eye_array(count), sparse.csr_array(-1.0 * sizes[:, None]), None],
            ]
        )
        costs = np.zeros(rows.shape[1])
        costs[count] = sizes.sum()
        lower, upper = (
            np.append(region.lower, np.full(count, -np.inf)),
            np.append(region.upper, np.zeros(count)),
        )
        optimum = minimise(costs, rows, lower, upper)
        if optimum is None:
            raise Infeasible(NO_PANEL)
        if optimum.values[count] <= enough or not region.grow(optimum.row_prices[: len(region.lower)]):
            return float(optimum.values[count])


def within_cap(region: Region, cap: float, margin: float = 0.0) -> float:
    """The cap to plan with: up to `margin` lower, leaving room to round. Raises if it cannot be met."""
    if cap >= 1:
        return 1.0
    lowest = lowest_cap(region, cap - margin)
    if lowest > cap + _TOLERANCE:
        needed = math.ceil((lowest - _TOLERANCE) * 10_000) / 10_000
        raise Infeasible(
            f"prior.max_chance={cap:g} is too low: every lottery that fills the seats within the rules "
            f"gives someone a chance of {needed:g} or more. Use prior.max_chance={needed:g} or higher."
        )
    return max(lowest, cap - margin)


def leximin(region: Region, possible: Bools, cap: float) -> Shares:
    """Raise the lowest chance as far as it goes, hold those who stop it there, and repeat."""
    sizes = region.kinds.sizes
    floor, rising = np.zeros(len(sizes)), possible.copy()
    while True:
        shares = raise_level(region, floor, 1.0 * sizes * rising, cap)
        held = rising & _blocked(region, shares, floor + shares.level * sizes * rising, rising, cap)
        # A hair lower, so that rounding never makes the next program infeasible.
        floor[held] = shares.level * sizes[held] * (1 - 1e-10)
        rising &= ~held
        if not rising.any():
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


def nash(region: Region, possible: Bools, cap: float) -> Shares:
    """The highest product of chances, among those who can have one."""
    nothing, possible = np.zeros(len(possible)), possible.copy()
    while (shares := raise_level(region, nothing, 1.0 * region.kinds.sizes * possible, cap)).level < _TOLERANCE:
        possible &= ~_blocked(region, shares, nothing, possible, cap)
    while True:
        seats, prices = _highest_product(region, possible, cap)
        if not region.grow(prices):
            # The interior-point answer is only nearly feasible. This finds an exact point beside it.
            return raise_level(region, nothing, seats * possible, cap)


def _highest_product(region: Region, possible: Bools, cap: float) -> tuple[Floats, Floats]:
    import clarabel

    sizes, count, logs = region.kinds.sizes, len(possible), int(possible.sum())
    # The variables: chances in units of the mean chance, the extras, and the chances' logarithms.
    mean = region.kinds.seats / sizes.sum()
    rows = sparse.hstack(
        [region.on_seats * (sizes * mean), region.on_extras, sparse.csr_array((len(region.lower), logs))],
        format="csr",
    )
    width = rows.shape[1]
    pick = sparse.eye_array(width, format="csr")
    equal = region.lower == region.upper
    linear = [
        (rows[equal], region.upper[equal]),
        (rows[~equal], region.upper[~equal]),
        (-rows[~equal], -region.lower[~equal]),
        (pick[:count], np.full(count, cap / mean)),
        (-pick[: width - logs], np.zeros(width - logs)),
    ]
    # Each exponential cone holds (logarithm, 1, chance).
    cones = sparse.vstack(
        [-pick[width - logs :], sparse.csr_array((logs, width)), -pick[:count][possible]], format="csr"
    )
    cones = cones[np.arange(3 * logs).reshape(3, logs).T.ravel()]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.direct_solve_method = False, "qdldl"
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((width, width)),
        np.append(np.zeros(width - logs), -1.0 * sizes[possible]),
        sparse.csc_matrix(sparse.vstack([*(matrix for matrix, _ in linear), cones])),
        np.concatenate([*(bounds for _, bounds in linear), np.tile([0.0, 1.0, 0.0], logs)]),
        [
            clarabel.ZeroConeT(int(equal.sum())),
            clarabel.NonnegativeConeT(sum(len(bounds) for _, bounds in linear[1:])),
            *(clarabel.ExponentialConeT() for _ in range(logs)),
        ],
        settings,
    ).solve()
    if "Solved" not in str(solution.status):
        raise FwiError(f"The solver could not find the Nash lottery ({solution.status}). Use prior=leximin.")
    prices = np.zeros(len(equal))
    prices[equal] = -np.array(solution.z[: equal.sum()])
    return np.maximum(0, np.array(solution.x[:count])) * sizes * mean, prices
