"""Flows in random networks, against networkx."""

import networkx as nx
import numpy as np
import pytest

from fwi.assignments.solvers.arcs import arcs_of, cheapest_circulation, greatest_flow
from fwi.core.errors import FwiError


def networks(count, dearest=9):
    """With parallel and opposite arcs, arcs of no capacity, and dead ends."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        nodes = int(rng.integers(2, 14))
        size = int(rng.integers(1, 6 * nodes))
        tails = np.append(0, rng.integers(0, nodes, size))
        heads = (tails + np.append(1, rng.integers(1, nodes, size))) % nodes
        lows = rng.integers(0, 3, size + 1) * (rng.random(size + 1) < 0.15)
        yield arcs_of(
            tails, heads, lows, lows + rng.integers(0, 6, size + 1), rng.integers(-dearest, dearest, size + 1)
        )


def surplus(arcs, flows):
    return np.bincount(arcs.heads, flows, arcs.nodes) - np.bincount(arcs.tails, flows, arcs.nodes)


@pytest.mark.parametrize("dearest", [2, 1000, 2**52])
def test_the_cheapest_circulation(dearest):
    outcomes = set()
    for arcs in networks(200, dearest):
        graph, flows = nx.MultiDiGraph(), cheapest_circulation(arcs)
        graph.add_nodes_from((node, {"demand": -int(more)}) for node, more in enumerate(surplus(arcs, arcs.lows)))
        for tail, head, low, high, cost in zip(*(column.tolist() for column in arcs), strict=True):
            graph.add_edge(tail, head, capacity=high - low, weight=cost)
        outcomes.add(flows is None)
        if flows is None:
            with pytest.raises(nx.NetworkXUnfeasible):
                nx.network_simplex(graph)
        else:
            assert (arcs.lows <= flows).all() and (flows <= arcs.highs).all() and not surplus(arcs, flows).any()
            assert arcs.cost(flows - arcs.lows) == nx.network_simplex(graph)[0]
    assert outcomes == {True, False}


def test_the_greatest_flow_and_both_least_cuts():
    for arcs in networks(200):
        graph, left = nx.DiGraph(), nx.empty_graph(arcs.nodes, nx.DiGraph)
        (flows, near), (_, far) = (greatest_flow(arcs, 0, 1, side) for side in (True, False))
        for tail, head, high, flow in zip(arcs.tails, arcs.heads, arcs.highs, flows, strict=True):
            graph.add_edge(tail, head, capacity=high + graph.get_edge_data(tail, head, {"capacity": 0})["capacity"])
            left.add_edges_from([(tail, head)] * int(flow < high) + [(head, tail)] * int(flow > 0))
        value = nx.maximum_flow_value(graph, 0, 1)
        assert (flows >= 0).all() and (flows <= arcs.highs).all()
        assert surplus(arcs, flows).tolist() == [-value, value] + [0] * (arcs.nodes - 2)
        assert set(np.flatnonzero(near)) == {0} | nx.descendants(left, 0)
        assert set(np.flatnonzero(far)) == {1} | nx.ancestors(left, 1)


def test_costs_that_could_overflow_are_refused():
    with pytest.raises(FwiError, match="Round them"):
        cheapest_circulation(arcs_of(np.array([0, 1]), np.array([1, 0]), 0, 1, -(2**62)))
