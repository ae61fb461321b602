"""The region of lotteries over whole panels, which are found as the prices call for them."""

import numpy as np

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.errors import FwiError, Infeasible
from fwi.core.progress import status
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.regions import NO_PANEL
from fwi.panels.solvers.search import PanelSearch, Relaxed

# A panel must save this much, in prices whose largest is 1, to count as better.
_TOLERANCE = 1e-6

# The steps to look nearby for a better panel, before searching everywhere.
_PATIENCE = 2 * 10**8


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
        self._batch = 20 + count // 4
        everything = search.every_panel(self.budget.share(1 / 20))
        self.complete = everything.finished
        self.add(everything.panels if self.complete else everything.panels[_varied(everything.panels, count)])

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

    def cover(self, known: Ints) -> None:
        """Find a panel for each kind or prove that it has none, and put in use enough to seat them all."""
        self.add(known[_varied(known, 4 * len(self.kinds))])
        if self.complete:
            self.search.sizes[~self.seatable] = 0
        floor, steps = self.budget.left - self.budget.share(1 / 3), 10**7
        # Every kind has a short search before any has a long one.
        while self.unsettled.any() and self.budget.left > floor:
            for kind in np.flatnonzero(self.unsettled):
                if self.budget.left > floor and (missing := self.unsettled)[kind]:
                    status(f"{self.kinds.sizes[missing].sum():,} people still to place")
                    found = self.search.any_panel(
                        min(steps, self.budget.left - floor), ints([kind]), np.where(missing, -0.5, 0.0)
                    )
                    if not len(self.add(found.panels)) and found.finished:
                        self.search.sizes[kind] = 0
            steps *= 4
            if steps == 16 * 10**7:
                self._cover_by_integer_program(floor)
        if not len(self.panels):
            raise _no_panel_found() if self.unsettled.any() else Infeasible(NO_PANEL)
        self.stopped_short = bool(self.unsettled.any())
        self.in_use = _varied(self.panels, len(self.kinds))

    def _cover_by_integer_program(self, floor: int) -> None:
        while (missing := self.unsettled).any() and self.budget.left > floor:
            found = self.search.by_integer_program(np.zeros(len(missing)), (self.budget.left - floor) // 4, missing)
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
        # Known panels cost little, so a further quarter of the budget may go on using them well.
        if self.budget.left <= -self.budget.total // 4:
            self.stopped_short |= bool(len(better)) or not self.complete
            return ints()
        if self.complete or len(better) >= self._batch // 2:
            return better
        relaxed = self.search.relaxed(costs)
        if relaxed is None or relaxed.cost >= limit:
            return better
        if self.budget.left <= 0:
            self.stopped_short |= not len(better)
            return better
        cheapest = self.panels[np.argsort(paid, kind="stable")[: len(costs)]]
        # About as long as the program took, or longer while there is nothing to give it.
        usual = max(2 * steps, _PATIENCE // 20)
        better = np.append(better, self._nearby(relaxed, limit, cheapest, usual, usual if len(better) else _PATIENCE))
        return better if len(better) else self._last_resort(relaxed, limit, binding)

    def _nearby(self, relaxed: Relaxed, limit: float, starts: Ints, steps: int, patience: int) -> Ints:
        """Search around the `starts` for so many steps, or for `patience` until something is found."""
        found, start = [starts[:0]], self.budget.left
        panel, cheapest = relaxed.whole, limit
        while len(found) <= self._batch and start - self.budget.left < (steps if len(found) > 1 else patience):
            panels = self.search.near(panel, relaxed.costs, cheapest).panels
            if len(panels):
                found.append(panels[-2:])
                panel, cheapest = panels[-1], relaxed.costs.actual[panels[-1]].sum() - _TOLERANCE
            else:
                panel, cheapest = starts[self.search.random.integers(len(starts))], limit
        return self.add(np.vstack(found))

    def _last_resort(self, relaxed: Relaxed, limit: float, binding: bool) -> Ints:
        """Search all panels, for a better one or the proof that there is none."""
        costs = relaxed.costs.actual
        # Once one proof has failed, others would prove nothing of the whole.
        steps = min(_PATIENCE, self.budget.share(1 / 4)) if self.stopped_short else self.budget.share(1 / 4)
        # With the ties: if none is better, they are the only panels that a later optimum can use.
        found = self.search.every_panel(steps, relaxed.costs, limit + 2 * _TOLERANCE)
        new = self.add(found.panels)
        self.complete = binding and found.finished and bool((costs[found.panels].sum(axis=1) >= limit).all())
        better = new[costs[self.panels[new]].sum(axis=1) < limit]
        if not (len(better) or found.finished or self.stopped_short):
            found = self.search.by_integer_program(costs, steps)
            better = self.add(found.panels[costs[found.panels].sum(axis=1) < limit])
        self.stopped_short |= not (len(better) or found.finished)
        return ints(better[: self._batch])


def _varied(panels: Ints, count: int) -> Ints:
    """The numbers of the first panel for each kind, and of about `count` more."""
    first_with = np.unique(panels, return_index=True)[1] // panels.shape[1]
    return ints(np.union1d(first_with, np.arange(0, len(panels), 1 + len(panels) // count)))


def _no_panel_found() -> FwiError:
    return FwiError(
        "No panel was found that meets the quotas, nor was it proved that there is none. "
        "Raise prior.effort to search for longer, or widen a few quotas by a seat."
    )
