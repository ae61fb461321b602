"""One panel of low cost: the best of several good starts, each improved by swaps."""

import numpy as np

from fwi.core.arrays import Ints, ints
from fwi.core.progress import stage
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.tabled_swapping import descend

# Effort is counted in distances, never in seconds, so that every machine finds the same panel.
_DISTANCES = 500_000_000
_MOST_STARTS = 8
# Up to this size, searching by table takes less time than loading the compiled search.
_TABLED_POINTS, _TABLED_SWAPS, _TABLED_STARTS = 300, 50_000, 16


def best_panel(pool: PanelInstance, stream: Stream, listed: ListedLottery | None = None) -> Ints:
    """A prior's list, where there is one, gives starts that already keep the rules."""
    people, points = len(pool.ids), len(pool.space.weights)
    if points <= pool.size and not pool.constrained:
        return _one_of_each(pool, stream)
    known = listed.solutions[np.argsort(-listed.scores, kind="stable")[:_TABLED_STARTS]] if listed else None
    if points == 1:
        return _starting_panel(pool, stream) if known is None else ints(known[0])
    if known is not None and points <= _TABLED_POINTS and people * pool.size <= _TABLED_SWAPS:
        panels = ints([descend(pool, panel) for panel in known])
    else:
        panels = _compiled_search(pool, stream, known)
    return ints(panels[int(pool.scores(panels).argmax())])


def _one_of_each(pool: PanelInstance, stream: Stream) -> Ints:
    """A panel of no cost: someone from every point, and the rest at random."""
    order = np.argsort(stream.words(len(pool.ids)), kind="stable")
    later = np.ones(len(order), bool)
    later[np.unique(pool.space.point_of[order], return_index=True)[1]] = False
    return np.sort(order[np.argsort(later, kind="stable")[: pool.size]])


def _compiled_search(pool: PanelInstance, stream: Stream, known: Ints | None) -> Ints:
    """What each search from k-means++ ends with, after the best known panel."""
    from fwi.panels.solvers.swapping import improve

    people, points = len(pool.ids), len(pool.space.weights)
    starts = max(1, min(_MOST_STARTS, _DISTANCES // (16 * people * points)))
    candidates = max(20 * pool.size, _DISTANCES // (starts * points))
    panels = [] if known is None else [known[0]]
    with stage("Finding a representative panel", starts * candidates) as advance:
        for start in range(starts):
            panel = _starting_panel(pool, stream.at(f"start/{start}"), known)
            order = np.argsort(stream.at(f"order/{start}").words(people), kind="stable")
            for tried in improve(pool, panel, order[pool.candidates[order]], candidates):
                advance(tried)
            panels.append(np.sort(panel))
    return ints(panels)


def _starting_panel(pool: PanelInstance, stream: Stream, known: Ints | None = None) -> Ints:
    from fwi.panels.solvers.seeding import seed_panel

    panel = seed_panel(pool, stream, greedy=True)
    if not pool.constrained:
        return panel
    from fwi.panels.solvers.seating import panel_near

    return panel_near(pool, panel, stream.at("rules"), None if known is None else known[0])
