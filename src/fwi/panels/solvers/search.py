"""Finding whole panels under hard quotas: any panel, one that seats a given kind, or cheap ones at given prices.

Panels are sorted rows of kinds. Each method spends from one budget, and says whether "none" is proved.
"""

import numpy as np
from attrs import frozen

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.panels.solvers.branching import DEEPEST, Branching, Completions, Costs
from fwi.panels.solvers.budget import Budget
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import STEPS_A_NODE, LinearProgram, minimise_whole

_MOST_PANELS = 50_000
_NEIGHBOURHOOD_STEPS = 1_000_000


@frozen(eq=False)
class Relaxed:
    """The cheapest seats when people may be split: their `cost` bounds every panel's, and `whole` rounds them down."""

    cost: float
    whole: Ints
    costs: Costs


class PanelSearch:
    """`sizes` falls to 0 for each kind that is proved to sit on no panel."""

    def __init__(self, kinds: PoolByKind, budget: Budget) -> None:
        self.kinds, self.budget, self.sizes = kinds, budget, kinds.sizes.copy()
        self.random = kinds.generator("search")
        self._branching = Branching(kinds)
        self._relaxation = LinearProgram(kinds.lower, kinds.upper)
        self._relaxation.add(np.zeros(len(kinds)), kinds.rows)
        # How many seats a neighbourhood opens: as many as can just be searched to the end.
        self._opened = 6.0

    def every_panel(self, steps: int, costs: Costs | None = None, limit: float = np.inf) -> Completions:
        """All that cost under `limit`, if the steps allow."""
        costs = costs or Costs(*np.zeros((2, len(self.kinds))))
        return self._complete(ints(), costs, limit, steps, _MOST_PANELS)

    def relaxed(self, costs: Floats, seated: Ints | None = None) -> Relaxed | None:
        """With the kinds in `seated` on the panel. None if there is no such panel even so."""
        kinds, least = self.kinds, np.bincount(ints() if seated is None else seated, minlength=len(self.kinds))
        self._relaxation.change(np.arange(len(kinds)), costs, least, self.sizes)
        optimum = self._relaxation.minimise()
        self.budget.spend(self._relaxation.steps)
        if optimum is None:
            return None
        prices = optimum.row_prices
        offset = float((prices * np.where(prices > 0, kinds.lower, kinds.upper)).sum())
        whole = np.repeat(np.arange(len(kinds)), ints(np.floor(optimum.values + 1e-6)))
        return Relaxed(
            float((costs * optimum.values).sum()), whole, Costs(costs, costs - kinds.rows.T @ prices, offset)
        )

    def near(self, panel: Ints, costs: Costs, limit: float, seated: Ints | None = None, most: int = 64) -> Completions:
        """Open some seats of a panel, whole or not, and fill them again: ever cheaper panels under `limit`.

        Those in `seated` are added to the seats that stay.
        """
        seated = ints() if seated is None else seated
        staying = max(0, self.kinds.seats - len(seated) - round(self._opened))
        rest = np.append(seated, self.random.permutation(panel)[:staying])
        found = self._complete(rest, costs, limit, _NEIGHBOURHOOD_STEPS, most, improving=True)
        if len(found.panels) < most:
            self._opened += 0.2 if found.finished else -0.2
            self._opened = min(max(self._opened, 2), self.kinds.seats, DEEPEST)
        return found

    def any_panel(self, steps: int, seated: Ints | None = None, costs: Floats | None = None) -> Completions:
        """A panel that holds the kinds in `seated`, leaning to low `costs`; or none, proved if `finished`."""
        seated, floor = ints() if seated is None else seated, self.budget.left - steps
        leaning, tries = np.zeros(len(self.kinds)) if costs is None else costs, 0
        while True:
            relaxed = self.relaxed(leaning + self.random.random(len(leaning)), seated)
            if relaxed is None:
                return Completions(np.empty((0, self.kinds.seats), np.int64), True, 0)
            others = np.delete(relaxed.whole, np.searchsorted(relaxed.whole, seated))
            found, tries = self.near(others, relaxed.costs, np.inf, seated, most=1), tries + 1
            if not len(found.panels) and tries & (tries - 1) == 0:
                # At the 1st, 2nd, 4th, … failure, as many steps again go to proving that there is none.
                found = self._complete(seated, relaxed.costs, np.inf, tries * _NEIGHBOURHOOD_STEPS, 1)
                if found.finished:
                    return found
            if len(found.panels) or self.budget.left <= floor:
                return Completions(found.panels, False, 0)

    def by_integer_program(self, costs: Floats, steps: int, among: Bools | None = None) -> Completions:
        """The cheapest panel that HiGHS finds, with a seat `among` some kinds. `finished` says that none is cheaper."""
        kinds = self.kinds
        rows, lower, upper = kinds.rows, kinds.lower, kinds.upper
        if among is not None:
            rows, lower, upper = (
                Matrix.stacked([rows, Matrix.of(among[None, :])]),
                np.append(lower, 1),
                np.append(upper, np.inf),
            )
        answer = minimise_whole(costs, rows, lower, upper, 0, self.sizes, 1 + steps // STEPS_A_NODE)
        self.budget.spend(answer.steps)
        panels = [] if answer.values is None else [np.repeat(np.arange(len(kinds)), answer.values)]
        return Completions(ints(panels).reshape(-1, kinds.seats), answer.settled, answer.steps)

    def _complete(
        self, seated: Ints, costs: Costs, limit: float, steps: int, most: int, improving: bool = False
    ) -> Completions:
        found = self._branching.complete(seated, self.sizes, costs, limit, steps, most, improving)
        self.budget.spend(found.steps)
        return found
