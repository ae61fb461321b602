"""Finding single panels that keep every rule."""

import numpy as np

from fwi.core.arrays import Floats, Ints
from fwi.core.errors import Infeasible
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import minimise_whole

NO_PANEL = "No panel meets the quotas and the other rules."


def cheapest_seating(kinds: PoolByKind, costs: Floats, gap: float = 0.0) -> Ints:
    """How many of each kind sit on the valid panel of least cost."""
    seats = minimise_whole(costs, kinds.rows, kinds.lower, kinds.upper, 0, kinds.sizes, gap)
    if seats is None:
        raise Infeasible(NO_PANEL)
    return seats


def panel_near(instance: PanelInstance, wanted: Ints, stream: Stream) -> Ints:
    """A valid panel that has about as many of `wanted` as any."""
    is_wanted = np.isin(np.arange(len(instance.ids)), wanted)
    kinds = PoolByKind.of(instance, set_apart=is_wanted)
    seats = cheapest_seating(kinds, np.where(is_wanted[kinds.people[kinds.starts[:-1]]], -1.0, 0.0), gap=0.1)
    kind_of = kinds.kind_of[kinds.people]
    shuffled = kinds.people[np.lexsort([stream.words(len(kind_of)), kind_of])]
    chosen = shuffled[np.arange(len(kind_of)) - kinds.starts[kind_of] < seats[kind_of]]
    panel: Ints = kinds.with_kept(chosen[None, :])[0]
    return panel
