"""The region of lotteries over whole panels, which are found as the prices call for them."""

import numpy as np

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.errors import FwiError, Infeasible
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.regions import NO_PANEL
from fwi.panels.solvers.search import PanelSearch, Relaxed

# A panel must save this much, in prices whose largest is 1, to count as better.
_TOLERANCE = 1e-6

_B = 0.25
_P = 200
_T = 200


class Mixtures:
    """The seats are an average of `panels`, which are sorted rows of kinds and are never dropped.

    `complete` says that they include every panel that could still be of use.
    `unsettled` kinds are on none of them, with no proof that they cannot be.
    """

    def __init__(self, search: PanelSearch) -> None:
        self.search, self.budget, self.kinds = search, search.budget, search.kinds
        count = len(self.kinds)
        self.lower = self.upper = np.append(np.zeros(count), 1.0)
        self.on_seats = Matrix.identity(count + 1, count)
        self.panels = np.empty((0, self.kinds.seats), np.int64)
        self._known: set[bytes] = set()
        self.in_use, self.stopped_short = ints(), False
        everything = search.every_panel(self.budget.share(1 / 20))
        self.complete = everything.finished
        self.add(everything.panels if self.complete else everything.panels[:: 1 + len(everything.panels) // count])
        self._allowance = self.budget.share(1 / 2)

    @property
    def seatable(self) -> Bools:
        """The kinds that are on some panel."""
        return np.bincount(self.panels.ravel(), minlength=len(self.kinds)) > 0

    @property
    def unsettled(self) -> Bools:
        """The kinds that are on no panel found, and may be on another."""
        return ~self.seatable & (self.search.sizes > 0)

    def add(self, panels: Ints) -> Ints:
        """Keep those that are new, and give their numbers."""
        new = []
        for panel in np.sort(panels, axis=1):
            if (key := panel.tobytes()) not in self._known:
                self._known.add(key)
                new.append(panel)
        if new:
            self.panels = np.vstack([self.panels, new])
        return np.arange(len(self.panels) - len(new), len(self.panels))

    def cover(self) -> None:
        """Find a panel for each kind or prove that it has none, and put in use enough to seat them all."""
        if self.complete:
            self.search.sizes[~self.seatable] = 0
        floor, steps = self.budget.left - self.budget.share(1 / 3), 10**7
        # Every kind has a short search before any has a long one.
        while self.unsettled.any() and self.budget.left > floor:
            for kind in np.flatnonzero(self.unsettled):
                if self.budget.left > floor and (missing := self.unsettled)[kind]:
                    found = self.search.any_panel(min(steps, self.budget.left - floor), ints([kind]), -0.5 * missing)
                    if not len(self.add(found.panels)) and found.finished:
                        self.search.sizes[kind] = 0
            steps *= 4
            if steps == 16 * 10**7:
                self._cover_by_integer_program(floor)
        if not len(self.panels):
            raise _no_panel_found() if self.unsettled.any() else Infeasible(NO_PANEL)
        self.stopped_short = bool(self.unsettled.any())
        first_with = np.unique(self.panels, return_index=True)[1] // self.kinds.seats
        self.in_use = np.union1d(first_with, np.arange(0, len(self.panels), 1 + len(self.panels) // len(self.kinds)))

    def _cover_by_integer_program(self, floor: int) -> None:
        while (missing := self.unsettled).any() and self.budget.left > floor:
            found = self.search.by_integer_program(0.0 * missing, (self.budget.left - floor) // 4, 1.0 * missing)
            if not len(self.add(found.panels)):
                self.search.sizes[missing & found.finished] = 0
                return

    def columns(self, extras: Ints) -> Matrix:
        """Minus each panel's seats for each kind, and 1 for its share of the lottery."""
        height = len(self.lower)
        rows = np.column_stack([self.panels[extras], np.full(len(extras), height - 1)])
        cells, seats = np.unique(rows + height * np.arange(len(extras))[:, None], return_counts=True)
        columns, rows = np.divmod(cells, height)
        return Matrix(rows, columns, np.where(rows == height - 1, 1.0, -seats), (height, len(extras)))

    def grow(self, row_prices: Floats, steps: int, binding: bool = False) -> Ints:
        """Panels that cost less than the lottery's own: known ones, or else new ones while the budget lasts."""
        scale = max(float(np.abs(row_prices[:-1]).max()), 1e-12)
        costs, limit = row_prices[:-1] / scale, row_prices[-1] / scale - _TOLERANCE
        self.budget.spend(steps + 4 * self.panels.size)
        paid = costs[self.panels].sum(axis=1)
        better = np.setdiff1d(np.flatnonzero(paid < limit), self.in_use)
        better = better[np.argsort(paid[better], kind="stable")[: self._batch]]
        if self.complete and self.budget.left > -self.budget.total // 4:
            return better
        if self.budget.left <= 0:
            # Known panels cost little, so a further quarter goes on using them well.
            self.stopped_short = True
            return better if self.budget.left > -self.budget.total // 4 else ints()
        if len(better) >= self._batch // 2:
            return better
        relaxed = self.search.relaxed(costs)
        if relaxed is None or relaxed.cost >= limit:
            return better
        better = np.append(
            better,
            self._nearby(
                relaxed, limit, self.panels[np.argsort(paid, kind="stable")[: len(costs)]], steps, len(better)
            ),
        )
        return better if len(better) else self._last_resort(relaxed, limit, binding)

    @property
    def _batch(self) -> int:
        return 20 + int(_B * len(self.kinds))

    def _nearby(self, relaxed: Relaxed, limit: float, starts: Ints, steps: int, known: int) -> Ints:
        """Search around the cheapest panels for about as long as the program took, or longer until one is found."""
        found, start = [starts[:0]], self.budget.left
        panel, cheapest = relaxed.whole, limit
        while len(found) <= self._batch and start - self.budget.left < (
            max(2 * steps, 10**7) if len(found) > 1 or known else _P * 10**6
        ):
            panels = self.search.near(panel, relaxed.costs, cheapest).panels
            if len(panels):
                # Go on from an improvement.
                found.append(panels[-2:])
                panel, cheapest = panels[-1], relaxed.costs.actual[panels[-1]].sum() - _TOLERANCE
            else:
                panel, cheapest = starts[self.search.random.integers(len(starts))], limit
        return self.add(np.vstack(found))

    def _last_resort(self, relaxed: Relaxed, limit: float, binding: bool) -> Ints:
        """Search all panels, for a better one or the proof that there is none."""
        costs = relaxed.costs.actual
        steps = min(self.budget.share(1 / 8), _T * 10**6 if self.stopped_short else self.budget.total)
        # With the ties: if none is better, they are the only panels that a later optimum can use.
        found = self.search.every_panel(steps, relaxed.costs, limit + 2 * _TOLERANCE)
        new = self.add(found.panels)
        self.complete = binding and found.finished and bool((costs[found.panels].sum(axis=1) >= limit).all())
        better = new[costs[self.panels[new]].sum(axis=1) < limit]
        if not (len(better) or found.finished or self.stopped_short):
            found = self.search.by_integer_program(costs, steps)
            better = self.add(found.panels[costs[found.panels].sum(axis=1) < limit])
        self.stopped_short |= not (len(better) or found.finished)
        return better[: self._batch]


def _no_panel_found() -> FwiError:
    return FwiError(
        "No panel was found that meets the quotas, nor was it proved that there is none. "
        "Raise prior.effort to search for longer, or widen a few quotas by a seat."
    )
