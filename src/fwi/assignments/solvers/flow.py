"""The best flow through a network, with the prices that prove it."""

from typing import Any

import numpy as np
from attrs import frozen

from fwi.assignments.solvers.feasibility import feasible_pairs
from fwi.assignments.solvers.network import SMALL, Network
from fwi.core.arrays import Ints, ints
from fwi.core.errors import FwiError
from fwi.core.kernels import kernel


@frozen(eq=False)
class BestFlow:
    """The free pairs in use, ascending, and how much each carries. `prices` are as `prices.py` takes them."""

    pairs: Ints
    amounts: Ints
    prices: Ints


@frozen(eq=False)
class _Solved:
    """The arcs are the pairs, then the source's, the sink's, and any hub's."""

    network: Network
    pairs: Ints
    tails: Ints
    heads: Ints
    limits: Ints
    costs: Ints
    flows: Ints
    cost: int

    def prices(self) -> Ints:
        agents, source = self.network.agents, self.network.agents + self.network.items
        level = _potentials(self.tails, self.heads, self.limits, self.costs, self.flows, source + 3)
        by_agent, by_item = level[:agents] - level[source], level[source + 1] - level[agents:source]
        return np.concatenate([[level[source] - level[source + 1]], by_agent, by_item])

    def result(self, prices: Ints) -> BestFlow:
        used = np.flatnonzero(self.flows[: len(self.pairs)])
        used = used[np.argsort(self.pairs[used])]
        return BestFlow(self.pairs[used], self.flows[used], prices)


def best_flow(network: Network) -> BestFlow:
    """Raises Infeasible, naming the cause, if there is none."""
    instance, agents = network.instance, network.agents
    pairs, relaxed = instance.free_bids[0], None
    if instance.member_count <= SMALL:
        pairs = network.spread(network.max_loads, network.capacities)
    elif relaxed := _solve(network, pairs, hub=True):
        # A hub stood in for every pair with no bid. Real pairs can nearly always carry the same.
        through_hub = relaxed.flows[len(pairs) + agents + network.items :]
        if not through_hub.any():
            return relaxed.result(relaxed.prices())
        kept = pairs[relaxed.flows[: len(pairs)] > 0]
        stand_ins = network.spread(through_hub[:agents], through_hub[agents:])
        realised = _solve(network, network.allowed(np.concatenate([kept, stand_ins])), hub=False)
        if realised and realised.cost == relaxed.cost:
            return realised.result(relaxed.prices())
        pairs = network.allowed(np.concatenate([pairs, stand_ins]))
    while True:
        solved = _solve(network, pairs, hub=False)
        if solved is None:
            pairs = network.allowed(np.concatenate([pairs, feasible_pairs(network)]))
            continue
        if relaxed and solved.cost == relaxed.cost:
            return solved.result(relaxed.prices())
        prices = solved.prices()
        thresholds = instance.default_bid - prices[0] - prices[1 : 1 + agents]
        better = network.missing(pairs, thresholds, prices[1 + agents :])
        if not better.size:
            return solved.result(prices)
        pairs = np.concatenate([pairs, better])


def _solve(network: Network, pairs: Ints, hub: bool) -> _Solved | None:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    agents, items = np.arange(network.agents), network.agents + np.arange(network.items)
    source, sink, hub_node = items[-1] + 1, items[-1] + 2, items[-1] + 3
    arcs: list[tuple[Any, ...]] = [
        (pairs // len(items), items[pairs % len(items)], network.most, -network.instance.bid_of(pairs)),
        (source, agents, network.max_loads - network.min_loads, 0),
        (items, sink, network.capacities, 0),
    ]
    if hub:
        boundless = network.total + 1
        arcs += [
            (agents, hub_node, boundless, -network.instance.default_bid),
            (hub_node, items, boundless, 0),
        ]
    tails, heads, limits, costs = np.hstack([ints(np.broadcast_arrays(*group)) for group in arcs])
    spare = network.total - int(network.min_loads.sum())
    solver = SimpleMinCostFlow()
    numbers = solver.add_arcs_with_capacity_and_unit_cost(tails, heads, limits, costs)
    solver.set_nodes_supplies(np.append(agents, [source, sink]), np.append(network.min_loads, [spare, -network.total]))
    status = solver.solve()
    if status == solver.INFEASIBLE:
        return None
    if status != solver.OPTIMAL:
        raise FwiError(f"The flow solver failed ({status.name}). Round the scores to fewer digits.")
    flows = ints(solver.flows(numbers))
    used = np.flatnonzero(flows)
    cost = sum(flow * cost for flow, cost in zip(flows[used].tolist(), costs[used].tolist(), strict=True))
    return _Solved(network, pairs, tails, heads, limits, costs, flows, cost)


@kernel
def _potentials(tails: Ints, heads: Ints, limits: Ints, costs: Ints, flows: Ints, nodes: int) -> Ints:
    """Bellman–Ford on the residual graph, which an optimal flow leaves with no negative cycle."""
    level, changed = np.zeros(nodes, np.int64), True
    while changed:
        changed = False
        for arc in range(len(tails)):
            slack = level[tails[arc]] + costs[arc] - level[heads[arc]]
            if slack < 0 and flows[arc] < limits[arc]:
                level[heads[arc]] += slack
                changed = True
            elif slack > 0 and flows[arc] > 0:
                level[tails[arc]] -= slack
                changed = True
    return level
