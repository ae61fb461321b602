"""The best flow through a network, with the prices that prove it."""

from collections.abc import Callable

import numpy as np
from attrs import evolve, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.solvers.arcs import Arcs, arcs_of, cheapest_circulation, joined, levels_of
from fwi.assignments.solvers.feasibility import feasible_pairs
from fwi.assignments.solvers.network import SMALL, Network, Pool
from fwi.core.arrays import Ints, ints


@frozen(eq=False)
class Solved:
    """A cheapest circulation. Its arcs are those of `pairs`, then a frame, then any hubs'."""

    pairs: Ints
    arcs: Arcs
    flows: Ints

    @property
    def cost(self) -> int:
        """The sum over all arcs."""
        return self.arcs.cost(self.flows)

    def used(self) -> tuple[Ints, Ints]:
        """The pairs that carry something, ascending, and how much."""
        used = np.flatnonzero(self.flows[: len(self.pairs)])
        used = used[np.argsort(self.pairs[used])]
        return self.pairs[used], self.flows[used]


@frozen(eq=False)
class Problem:
    """A circulation through `frame`, the `arcs` of some `pairs`, and a pool of other pairs that all cost the same."""

    frame: Arcs
    pairs: Ints
    arcs: Arcs
    pool: Pool
    pool_cost: int

    def solve(self, enough: Callable[[], Ints]) -> tuple[Solved, Solved]:
        """The cheapest, and a flow whose levels prove it so. `enough` gives pairs among which some flow exists."""
        network, extra, relaxed = self.pool.network, ints(), None
        if network.instance.member_count <= SMALL:
            extra = self.pool.spread(network.max_loads, network.capacities)
            if solved := self._with(extra):
                return solved, solved
        elif relaxed := self._with(extra, self._hubs()):
            # Hubs stood in for the pool. Real pairs can nearly always carry the same.
            through_hubs = relaxed.flows[len(self.pairs) + len(self.frame.tails) :]
            if not through_hubs.any():
                return relaxed, relaxed
            extra = self.pool.spread(through_hubs[: network.agents], through_hubs[network.agents :])
            kept = relaxed.flows[: len(self.pairs)] > 0
            realised = evolve(self, pairs=self.pairs[kept], arcs=self.arcs.take(kept))._with(extra)
            if realised and realised.cost == relaxed.cost:
                return realised, relaxed
        while True:
            solved = self._with(extra)
            if solved is None:
                more = np.setdiff1d(self.pool.within(enough()), extra)
                assert more.size, "a flow exists among these pairs"
            elif relaxed and solved.cost == relaxed.cost:
                return solved, relaxed
            else:
                level = levels_of(solved.arcs, solved.flows)
                by_item = level[network.agents : network.agents + network.items]
                more = self.pool.missing(extra, -level[: network.agents] - self.pool_cost, -by_item)
                if not more.size:
                    return solved, solved
            extra = np.concatenate([extra, more])

    def _hubs(self) -> Arcs:
        network, first = self.pool.network, self.frame.nodes
        agents, items = np.arange(network.agents), network.agents + np.arange(network.items)
        return joined(
            arcs_of(agents, first + self.pool.agent_kinds, 0, network.total + 1, self.pool_cost),
            arcs_of(first + self.pool.item_kinds, items, 0, network.total + 1),
        )

    def _with(self, extra: Ints, *hubs: Arcs) -> Solved | None:
        arcs = joined(self.arcs, self.pool.network.pair_arcs(extra, self.pool_cost), self.frame, *hubs)
        flows = cheapest_circulation(arcs)
        return None if flows is None else Solved(np.concatenate([self.pairs, extra]), arcs, flows)


@frozen(eq=False)
class BestFlow:
    """The free pairs in use, ascending, and how much each carries. `prices` are as `prices.py` takes them."""

    pairs: Ints
    amounts: Ints
    prices: Ints


def best_flow(network: Network) -> BestFlow:
    """The flow of highest total score. Raises Infeasible, naming the cause, if there is none."""
    instance, frame = network.instance, network.frame
    pairs, bids = instance.free_bids
    pool = network.pool(np.sort(np.concatenate([pairs, instance.fixed]), kind="stable"))
    problem = Problem(frame, pairs, network.pair_arcs(pairs, -bids), pool, -instance.default_bid)
    solved, proof = problem.solve(lambda: feasible_pairs(network))
    level = levels_of(proof.arcs, proof.flows)
    # A bound's price is the rise in level along its arc. The total's arc comes last, and its price first.
    return BestFlow(*solved.used(), np.roll(level[frame.heads] - level[frame.tails], 1))


def best_assignment(instance: AssignmentInstance) -> Ints:
    """Some assignment of the highest total score."""
    return np.sort(np.concatenate([best_flow(Network.of(instance)).pairs, instance.forced]))
