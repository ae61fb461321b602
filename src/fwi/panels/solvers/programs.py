"""Linear and integer programs with two-sided rows, solved by HiGHS. Every solve has a limit, in iterations or nodes."""

from typing import Any

import highspy
import numpy as np
from attrs import frozen
from highspy import HighsModelStatus as Status

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.errors import FwiError
from fwi.panels.solvers.matrix import Matrix

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
# Simplex iterations for each row and variable. A sound solve takes one or two.
_ITERATIONS, _SPARE_ITERATIONS = 50, 1000
# Roughly what a branching of an integer program costs, on a few hundred kinds.
STEPS_A_NODE = 4_000_000


class SolverFailed(FwiError):
    """The solver gave no answer, which says nothing of whether there is a panel."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The solver gave no answer ({cause}). This does not show that the quotas cannot be met. "
            "Widen a few of them by a seat, and try again."
        )


@frozen(eq=False)
class Optimum:
    """`row_prices` are how the minimum moves with each row's bound; `reduced_costs`, with each variable's."""

    values: Floats
    row_prices: Floats
    reduced_costs: Floats


@frozen(eq=False)
class WholeAnswer:
    """The best whole numbers found, if any. `settled` says that they are within the gap, or that there are none."""

    values: Ints | None
    settled: bool
    steps: int


class LinearProgram:
    """A minimum over variables that can be added and changed. Each solve starts where the last one ended.

    `steps` is the work of the last solve, in rough elementary steps.
    """

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.steps = 0
        # Presolve takes longer than the solve here, and calls some barely feasible programs infeasible.
        self.set(output_flag=False, parallel="off", presolve="off")
        _accepted(self.highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], []))

    @property
    def width(self) -> int:
        """How many variables."""
        return int(self.highs.getNumCol())

    def set(self, **options: object) -> None:
        """HiGHS's own options."""
        for name, value in options.items():
            _accepted(self.highs.setOptionValue(name, value))

    def add(self, costs: Floats, columns: Matrix, least: Any = 0, most: Any = np.inf) -> Ints:
        """A variable for each column. Gives their positions."""
        if not np.isfinite(costs).all():
            raise SolverFailed("a cost is not a number")
        (starts, rows, values), zeros = columns.by_column(), np.zeros(len(costs))
        _accepted(self.highs.addCols(len(costs), costs, least + zeros, most + zeros, len(values), starts, rows, values))
        return np.arange(self.width - len(costs), self.width)

    def change(self, variables: Ints, costs: Any, least: Any, most: Any) -> None:
        """New costs and bounds for some variables."""
        zeros = np.zeros(len(variables))
        _accepted(self.highs.changeColsCost(len(variables), variables, costs + zeros))
        _accepted(self.highs.changeColsBounds(len(variables), variables, least + zeros, most + zeros))

    def remove(self, unwanted: Bools) -> None:
        """The other variables close up, in order."""
        _accepted(self.highs.deleteCols(int(unwanted.sum()), np.flatnonzero(unwanted)))

    def minimise(self, still_feasible: bool = False) -> Optimum | None:
        """None if there is no solution. Say if the last optimum is `still_feasible`, which is quicker to start from."""
        height, self.steps = self.highs.getNumRow(), 0
        self.set(simplex_iteration_limit=min(2**31 - 1, _SPARE_ITERATIONS + _ITERATIONS * (height + self.width)))
        for strategy in (_PRIMAL_SIMPLEX, _DUAL_SIMPLEX)[not still_feasible :]:
            self.set(simplex_strategy=strategy)
            self.highs.run()
            self.steps += self.last_steps(300_000)
            if (status := self.highs.getModelStatus()) == Status.kOptimal:
                found = self.highs.getSolution()
                return Optimum(*(np.array(each) for each in (found.col_value, found.row_dual, found.col_dual)))
            self.highs.clearSolver()
        if status != Status.kInfeasible:
            raise SolverFailed(self.highs.modelStatusToString(status))
        return None

    def last_steps(self, to_start: int) -> int:
        """What HiGHS's last run cost, by its iterations and the size of the program."""
        iterations, entries = max(0, self.highs.getInfo().simplex_iteration_count), self.highs.getNumNz()
        return int(to_start + 20 * entries + iterations * (8_000 + 80 * self.highs.getNumRow() + entries))


def minimise_whole(
    costs: Floats, rows: Matrix, lower: Floats, upper: Floats, least: Any, most: Any, nodes: int, gap: float = 0.0
) -> WholeAnswer:
    """Over whole numbers from `least` to `most`, to within a relative `gap`, in at most `nodes` branchings."""
    if (lower > upper).any() or np.any(least > most):
        return WholeAnswer(None, True, 0)
    if not len(costs):
        return WholeAnswer(ints() if ((lower <= 0) & (upper >= 0)).all() else None, True, 0)
    program = LinearProgram(lower, upper)
    variables, highs = program.add(costs, rows, least, most), program.highs
    _accepted(highs.changeColsIntegrality(len(variables), variables, np.ones(len(variables), np.uint8)))
    program.set(presolve="on", mip_rel_gap=gap, mip_abs_gap=1e-8, mip_max_nodes=nodes)
    highs.run()
    status = highs.getModelStatus()
    # Every variable has bounds, so "unbounded or infeasible" is infeasible.
    settled = status in (Status.kOptimal, Status.kInfeasible, Status.kUnboundedOrInfeasible)
    if not settled and status != Status.kSolutionLimit:
        raise SolverFailed(highs.modelStatusToString(status))
    found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    values = ints(np.round(highs.getSolution().col_value)) if found else None
    # Cuts and heuristics take several times as long as the iterations that HiGHS counts.
    return WholeAnswer(values, settled, 8 * program.last_steps(10**6))


def _accepted(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFailed("it rejected the model")
