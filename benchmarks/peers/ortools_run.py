"""Print the best total score and the seconds of the quickest call, by OR-Tools on the graph of all pairs."""

import sys
import timeit

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

given = dict(np.load(sys.argv[1]))
pairs, least, capacities = given["pairs"], given["min_loads"], given["capacities"]
agents, items = len(least), len(capacities)


def solve():
    flow, source, spare = SimpleMinCostFlow(), agents + items, given["max_loads"] - least
    add = flow.add_arcs_with_capacity_and_unit_cost
    add(pairs // items, agents + pairs % items, np.ones_like(pairs), -given["bids"])
    add(np.full(agents, source), np.arange(agents), spare, 0 * spare)
    flow.set_nodes_supplies(np.arange(source + 1), np.array([*least, *-capacities, given["total"] - least.sum()]))
    assert flow.solve() == flow.OPTIMAL
    return -flow.optimal_cost()


print(solve(), min(timeit.repeat(solve, number=1, repeat=10)))
