"""Linear and integer programs with two-sided rows, solved by HiGHS."""

from typing import Any

import numpy as np
from attrs import frozen
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from fwi.core.arrays import Floats, Ints, ints
from fwi.core.errors import FwiError

_INFEASIBLE = 2


@frozen(eq=False)
class Optimum:
    """`row_prices` are how the minimum moves with each row's bound; `reduced_costs`, with each variable's."""

    values: Floats
    row_prices: Floats
    reduced_costs: Floats


def minimise(costs: Floats, rows: Any, lower: Floats, upper: Floats) -> Optimum | None:
    """Over variables of 0 or more. None if there is no solution."""
    rows, equal = sparse.csr_array(rows), lower == upper
    capped, floored = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    result = linprog(
        costs,
        A_ub=sparse.vstack([rows[capped], -rows[floored]]),
        b_ub=np.concatenate([upper[capped], -lower[floored]]),
        A_eq=rows[equal],
        b_eq=lower[equal],
        method="highs-ds",
        # Presolve takes longer than the solve here, and calls some barely feasible programs infeasible.
        options={"presolve": False},
    )
    if not _solved(result):
        return None
    prices = np.zeros(len(lower))
    prices[equal] = result.eqlin.marginals
    prices[capped] += result.ineqlin.marginals[: capped.sum()]
    prices[floored] -= result.ineqlin.marginals[capped.sum() :]
    return Optimum(result.x, prices, result.lower.marginals)


def minimise_whole(
    costs: Floats, rows: Any, lower: Floats, upper: Floats, least: Any, most: Any, gap: float = 0.0
) -> Ints | None:
    """Over whole numbers from `least` to `most`, to within a relative `gap`. None if there is no solution."""
    if (lower > upper).any() or np.any(least > most):
        return None
    result = milp(
        costs,
        constraints=LinearConstraint(rows, lower, upper),
        integrality=np.ones(len(costs)),
        bounds=Bounds(least, most),
        options={"mip_rel_gap": gap},
    )
    return ints(np.round(result.x)) if _solved(result) else None


def _solved(result: Any) -> bool:
    if result.status not in (0, _INFEASIBLE):
        raise FwiError(f"The solver could not handle these quotas ({result.message}). Try loosening them.")
    return bool(result.status == 0)
