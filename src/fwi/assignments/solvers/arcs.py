"""Flows in any network of arcs: the cheapest, the greatest, and the levels that prove the cheapest."""

from typing import NamedTuple

import numpy as np

from fwi.assignments.solvers.residual import Residual
from fwi.core.arrays import Bools, Ints, ints

_PLENTY = 2**62


class Arcs(NamedTuple):
    """Arc j carries from `lows[j]` to `highs[j]`, from its tail to its head, at `costs[j]` for each unit."""

    tails: Ints
    heads: Ints
    lows: Ints
    highs: Ints
    costs: Ints

    @property
    def nodes(self) -> int:
        """The nodes are numbered below this."""
        return int(max(self.tails.max(), self.heads.max())) + 1

    def take(self, which: Ints | Bools) -> "Arcs":
        """Some of the arcs."""
        return Arcs(*(column[which] for column in self))

    def cost(self, flows: Ints) -> int:
        """In Python's integers, which cannot overflow."""
        used = np.flatnonzero(flows)
        return sum(flow * cost for flow, cost in zip(flows[used].tolist(), self.costs[used].tolist(), strict=True))


def arcs_of(tails: Ints | int, heads: Ints | int, lows: Ints | int, highs: Ints | int, costs: Ints | int = 0) -> Arcs:
    """A number stands for the same on every arc."""
    return Arcs(*np.broadcast_arrays(*(ints(column) for column in (tails, heads, lows, highs, costs))))


def joined(*parts: Arcs) -> Arcs:
    """The arcs of all parts, in order."""
    return Arcs(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def cheapest_circulation(arcs: Arcs) -> Ints | None:
    """The flow on each arc, with as much leaving each node as enters it; None if the bounds allow none."""
    if (arcs.lows > arcs.highs).any():
        return None
    nodes = arcs.nodes
    residual = Residual.of(nodes, arcs.tails, arcs.heads, arcs.highs - arcs.lows)
    excess = ints(np.bincount(arcs.heads, arcs.lows, nodes) - np.bincount(arcs.tails, arcs.lows, nodes))
    if residual.route(excess).any():
        return None
    residual.cheapen(arcs.costs)
    return residual.flows + arcs.lows


def greatest_flow(arcs: Arcs, source: int, sink: int, near_source: bool) -> tuple[Ints, Bools]:
    """A maximum flow within `highs`, and the source's or the sink's side of a minimum cut, as small as can be."""
    residual, excess = Residual.of(arcs.nodes, arcs.tails, arcs.heads, arcs.highs), np.zeros(arcs.nodes, np.int64)
    excess[source], excess[sink] = _PLENTY, -_PLENTY
    reached = residual.route(excess)
    return residual.flows, reached if near_source else residual.backwards().route(-excess)


def levels_of(arcs: Arcs, flows: Ints) -> Ints:
    """For a cheapest circulation: tail's level + cost − head's is ≥ 0 where an arc has room, ≤ 0 where it can fall."""
    rise, fall = flows < arcs.highs, flows > arcs.lows
    tails = np.append(arcs.tails[rise], arcs.heads[fall])
    order = np.argsort(tails, kind="stable")
    heads, costs = (
        np.append(arcs.heads[rise], arcs.tails[fall])[order],
        np.append(arcs.costs[rise], -arcs.costs[fall])[order],
    )
    degrees = np.bincount(tails, minlength=arcs.nodes)
    starts, level, changed = np.cumsum(degrees) - degrees, np.zeros(len(degrees), np.int64), np.arange(len(degrees))
    # Bellman–Ford on the residual arcs, in which an optimal flow leaves no negative cycle.
    while changed.size:
        counts, before = degrees[changed], level.copy()
        leaving = np.arange(counts.sum()) + np.repeat(starts[changed] - np.cumsum(counts) + counts, counts)
        np.minimum.at(level, heads[leaving], np.repeat(level[changed], counts) + costs[leaving])
        changed = np.flatnonzero(level < before)
    return level
