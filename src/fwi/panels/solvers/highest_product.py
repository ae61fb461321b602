"""The seats in a region whose product of chances is highest, as a conic program for Clarabel."""

import clarabel
import numpy as np
from scipy import sparse

from fwi.core.arrays import Bools, Floats
from fwi.core.errors import FwiError
from fwi.core.progress import status
from fwi.panels.solvers.regions import Region

_ITERATIONS = 200
# How far toward the boundary a step may go. In a thin region Clarabel's usual steps can stall, and shorter ones do not.
_STRIDES = (0.99, 0.8, 0.5)


def highest_product(region: Region, possible: Bools, cap: float, ideal: Floats | None) -> Floats:
    """Each kind's seats. Every `possible` kind must be able to have some. No lottery beats the `ideal` chances."""
    sizes, seats = region.kinds.sizes[possible], None
    sufficient = region.in_use

    def mean_logarithm(chances: Floats) -> float:
        return float((sizes * np.log(np.maximum(chances, 1e-12))).sum() / sizes.sum())

    while solved := _solve(region, possible, cap):
        seats, weights, prices, steps = solved
        if ideal is not None:
            found, bound = mean_logarithm(seats[possible] / sizes), mean_logarithm(ideal[possible])
            status(f"geometric mean of the chances {np.exp(found):.3%}, of at most {np.exp(bound):.3%}")
        if not len(new := region.grow(prices, steps)):
            return seats
        sufficient, region.in_use = region.in_use, np.append(region.in_use[weights > 1e-8], new)
    if seats is None:
        raise FwiError("The solver could not find the Nash lottery. Use prior=leximin.")
    region.in_use, region.stopped_short = sufficient, True
    return seats


def _solve(region: Region, possible: Bools, cap: float) -> tuple[Floats, Floats, Floats, int] | None:
    """With the extras in use: the seats, the extras' weights, the rows' prices and the steps taken. None on failure."""
    sizes, count, logs = region.kinds.sizes, len(possible), int(possible.sum())
    # The variables: chances in units of the mean chance, the extras, and the chances' logarithms.
    mean = region.kinds.seats / sizes.sum()
    on_seats, on_extras = region.on_seats.for_scipy(), region.columns(region.in_use).for_scipy()
    rows = sparse.hstack([on_seats * (sizes * mean), on_extras, sparse.csr_array((len(region.lower), logs))], "csr")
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
    settings.verbose, settings.direct_solve_method, settings.max_iter = False, "qdldl", _ITERATIONS
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    program = (
        sparse.csc_matrix((width, width)),
        np.append(np.zeros(width - logs), -1.0 * sizes[possible]),
        sparse.csc_matrix(sparse.vstack([*(matrix for matrix, _ in linear), cones])),
        np.concatenate([*(bounds for _, bounds in linear), np.tile([0.0, 1.0, 0.0], logs)]),
        [
            clarabel.ZeroConeT(int(equal.sum())),
            clarabel.NonnegativeConeT(sum(len(bounds) for _, bounds in linear[1:])),
            *(clarabel.ExponentialConeT() for _ in range(logs)),
        ],
    )
    iterations = 0
    for stride in _STRIDES:
        settings.max_step_fraction = stride
        solution = clarabel.DefaultSolver(*program, settings).solve()
        iterations += solution.iterations
        if "Solved" in str(solution.status):
            break
    else:
        return None
    prices, values = np.zeros(len(equal)), np.maximum(0, np.array(solution.x))
    prices[equal] = -np.array(solution.z[: equal.sum()])
    steps = iterations * (count**3 // 6 + 600 * rows.nnz + 100_000)
    return values[:count] * sizes * mean, values[count : width - logs], prices, steps
