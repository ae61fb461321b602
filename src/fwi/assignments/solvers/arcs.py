"""Flows in any network of arcs: the cheapest, the greatest, and the levels that prove the cheapest."""

from typing import NamedTuple

import numpy as np

from fwi.core.arrays import Bools, Ints, ints
from fwi.core.errors import FwiError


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
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    if (arcs.lows > arcs.highs).any():
        return None
    solver, nodes = SimpleMinCostFlow(), arcs.nodes
    numbers = solver.add_arcs_with_capacity_and_unit_cost(arcs.tails, arcs.heads, arcs.highs - arcs.lows, arcs.costs)
    supplies = np.bincount(arcs.heads, arcs.lows, nodes) - np.bincount(arcs.tails, arcs.lows, nodes)
    solver.set_nodes_supplies(np.arange(nodes), ints(supplies))
    status = solver.solve()
    if status == solver.INFEASIBLE:
        return None
    if status != solver.OPTIMAL:
        raise FwiError(f"The flow solver failed ({status.name}). Round the scores to fewer digits.")
    return ints(solver.flows(numbers)) + arcs.lows


def greatest_flow(arcs: Arcs, source: int, sink: int, near_source: bool) -> tuple[Ints, Bools]:
    """A maximum flow within `highs`, and the source's or the sink's side of a minimum cut, as small as can be."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    numbers = solver.add_arcs_with_capacity(arcs.tails, arcs.heads, arcs.highs)
    solver.solve(source, sink)
    side = np.zeros(arcs.nodes, bool)
    side[solver.get_source_side_min_cut() if near_source else solver.get_sink_side_min_cut()] = True
    return ints(solver.flows(numbers)), side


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
