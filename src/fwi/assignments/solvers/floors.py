"""The linear program behind `balanced`: the best chances for pairs, with a floor under each agent's utility."""

from typing import Any

import numpy as np
from attrs import define
from scipy.optimize import linprog
from scipy.sparse import coo_array

from fwi.assignments.instance import among
from fwi.assignments.solvers.ladders import Ladders
from fwi.assignments.solvers.network import Network
from fwi.core.arrays import Floats, Ints

# In units of the highest bid: what room above a floor earns, and what a refused pair costs.
_MARGIN_REWARD = 20
_REFUSAL_COST = 1e-5
_TOLERANCE = 1e-6
_MOST_ROUNDS = 12
# Pairs are no longer added once they could raise the total by less than this part of it.
_NEAR_ENOUGH = 3e-4
# Rough elementary steps for all of a plan's simplex iterations.
_STEPS = 6 * 10**10


def best_of_each(network: Network, pairs: Ints, merits: Floats | Ints, counts: Ints) -> Ints:
    """For each agent, up to its count of the ascending `pairs`, by falling merit."""
    agents = pairs // network.items
    place = np.arange(len(pairs)) - np.searchsorted(agents, agents)
    return pairs[np.lexsort([-merits, agents])][place < counts[agents]]


@define
class FloorProgram:
    """`pairs` are the columns so far, and hold a solution. `steps` is the effort left for all calls together."""

    network: Network
    pairs: Ints
    steps: int = _STEPS

    def solve(self, ladders: Ladders, floors: Floats) -> tuple[Ints, Floats] | None:
        """Pairs and their chances, with room for rounding above each floor that can have it. None if out of steps."""
        network, instance, found = self.network, self.network.instance, None
        listed, bids = instance.free_bids
        tops = np.full(network.agents, max(1.0, instance.default_bid))
        np.maximum.at(tops, listed // network.items, bids)
        refused = instance.refused[~among(instance.refused, instance.fixed) & (not instance.only_listed)]
        listed = np.sort(np.concatenate([listed, refused]), kind="stable")
        pool = network.pool(np.sort(np.concatenate([listed, instance.fixed]), kind="stable"))
        agents, bids, everyone = listed // network.items, instance.bid_of(listed), np.arange(network.agents)
        for _ in range(_MOST_ROUNDS):
            if (result := self._solve_once(ladders, floors / tops, tops)) is None:
                break
            chances = result.x[: len(self.pairs)]
            found = self.pairs[chances > 1e-10], chances[chances > 1e-10]

            # What each pair that is not yet a column would add, by the duals.
            level, worth = result.eqlin.marginals, 1 / tops.max() - result.ineqlin.marginals / tops
            by_item = level[network.agents : network.agents + network.items]
            gains = bids * worth[agents] + level[ladders.node_under(agents, bids)] - by_item[listed % network.items]
            gains -= _REFUSAL_COST * among(listed, instance.refused)
            better = (gains > _TOLERANCE) & ~among(listed, self.pairs)
            thresholds = instance.default_bid * worth + level[ladders.node_under(everyone, instance.default_bid)]
            unlisted = pool.missing(self.pairs, thresholds - _TOLERANCE, by_item)
            best_gains = np.zeros(network.agents)
            np.maximum.at(best_gains, agents[better], gains[better])
            best_gains = np.maximum(best_gains, (instance.loads(unlisted) > 0) * (thresholds - by_item.min()))
            if best_gains @ network.max_loads <= _NEAR_ENOUGH * (chances @ instance.bid_of(self.pairs)) / tops.max():
                break
            chosen = best_of_each(network, listed[better], gains[better], 2 * network.max_loads + 2)
            self.pairs = np.sort(np.concatenate([self.pairs, chosen, unlisted]))
        return found

    def _solve_once(self, ladders: Ladders, floors: Floats, tops: Floats) -> Any:
        """The variables are the arcs' flows, then each agent's margin above its floor, in units of its `tops`."""
        network, pairs, arcs = self.network, self.pairs, ladders.arcs(self.pairs)
        count, everyone, agents = len(arcs.tails), np.arange(network.agents), pairs // network.items
        columns, numbers = count + network.agents, np.arange(count)
        balance = coo_array(
            (np.repeat([1.0, -1.0], count), (np.append(arcs.tails, arcs.heads), np.tile(numbers, 2))),
            (arcs.nodes, columns),
        )
        utilities = np.append(arcs.costs[: len(pairs)] / tops[agents], np.ones(network.agents))
        above = coo_array(
            (utilities, (np.append(agents, everyone), np.append(numbers[: len(pairs)], count + everyone))),
            (network.agents, columns),
        )
        costs = np.append(arcs.costs / tops.max(), np.full(network.agents, -_MARGIN_REWARD))
        costs[: len(pairs)] += _REFUSAL_COST * among(pairs, network.instance.refused)
        bounds = np.column_stack([np.append(arcs.lows, 0 * everyone), np.append(arcs.highs, 1.01 * (floors > 0))])
        # The dense part of a basis grows with the smaller side, and is slight where each agent has one item.
        dense = min(network.agents, network.items) ** 2 * (3 if network.max_loads.max() > 1 else 0.1)
        each, rows = int(balance.nnz + dense), arcs.nodes + network.agents
        if self.steps < 2 * rows * each:
            return None
        options = {"maxiter": min(self.steps // each, 10**9)}
        result = linprog(
            costs, above, -floors, balance, np.zeros(arcs.nodes), bounds / ladders.whole, "highs-ds", options=options
        )
        self.steps -= each * result.nit
        return result if result.success else None
