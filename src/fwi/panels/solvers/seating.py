"""Finding single panels that keep every rule."""

import numpy as np
from attrs import evolve

from fwi.core.arrays import Floats, Ints
from fwi.core.errors import FwiError, Infeasible
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.budget import STEPS_AN_EFFORT, Budget
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import STEPS_A_NODE, WholeAnswer, minimise_whole
from fwi.panels.solvers.regions import NO_PANEL


def some_seating(kinds: PoolByKind, costs: Floats, steps: int = STEPS_AN_EFFORT // 5) -> WholeAnswer:
    """How many of each kind sit on a valid panel of low cost. With none, `settled` says that none exists."""

    def by_program(nodes: int) -> WholeAnswer:
        return minimise_whole(costs, kinds.rows, kinds.lower, kinds.upper, 0, kinds.sizes, nodes, gap=0.1)

    # One node settles an ordinary pool, and needs no compiled code.
    answer = by_program(1)
    if answer.settled or answer.values is not None:
        return answer
    from fwi.panels.solvers.search import PanelSearch

    budget = Budget(steps)
    found = PanelSearch(kinds, budget).any_panel(steps, costs=4 * costs)
    if len(found.panels) or found.finished:
        seating = np.bincount(found.panels[0], minlength=len(kinds)) if len(found.panels) else None
        return WholeAnswer(seating, seating is None, answer.steps + steps - budget.left)
    return evolve(last := by_program(1 + steps // STEPS_A_NODE), steps=answer.steps + steps + last.steps)


def panel_near(instance: PanelInstance, wanted: Ints, stream: Stream, known: Ints | None = None) -> Ints:
    """A valid panel that has many of `wanted`; or, if none is found, the `known` one."""
    is_wanted = np.isin(np.arange(len(instance.ids)), wanted)
    kinds = PoolByKind.of(instance, set_apart=is_wanted)
    answer = some_seating(kinds, np.where(is_wanted[kinds.firsts], -1.0, 0.0))
    if answer.values is None:
        if known is not None:
            return known
        if answer.settled:
            raise Infeasible(NO_PANEL)
        raise FwiError(
            "No panel was found for heads under these quotas. Use mechanism=balanced, or widen a few quotas."
        )
    kind_of = kinds.kind_of[kinds.people]
    shuffled = kinds.people[np.lexsort([stream.words(len(kind_of)), kind_of])]
    chosen = shuffled[np.arange(len(kind_of)) - kinds.starts[kind_of] < answer.values[kind_of]]
    panel: Ints = kinds.with_kept(chosen[None, :])[0]
    return panel
