"""The best assignment, and which of several with the same total score to prefer.

The prices say which arcs may change at no loss. A second flow over those alone finds, in this order,
the fewest items with no willing agent, the fewest pairs that are not willing, the fewest refused
pairs, and the least sum of squared loads.
"""

import math

import numpy as np
from attrs import evolve

from fwi.assignments.instance import AssignmentInstance, among
from fwi.assignments.solvers.arcs import Arcs, arcs_of, joined
from fwi.assignments.solvers.flow import BestFlow, Problem, best_flow
from fwi.assignments.solvers.network import Network, Pool
from fwi.core.arrays import Ints, ints
from fwi.core.model import Proposal
from fwi.core.progress import stage
from fwi.core.stream import Stream

# The flow solver multiplies costs by the number of nodes, and needs room above that.
_COST_RANGE = 2**58


def optimum(instance: AssignmentInstance, stream: Stream) -> Proposal:
    """What `mechanism=optimal` proposes. Raises Infeasible, naming the cause, if there is no assignment."""
    with stage("Finding the best assignment"):
        network = Network.of(instance)
        flow = best_flow(network)
        solution = np.sort(np.concatenate([_break_ties(network, flow), instance.forced]))
        if instance.welfare != "utilitarian":
            from fwi.assignments.solvers.equity import equitable

            solution = equitable(instance, solution, stream)
    return Proposal(solution, flow.prices)


def split_prices(network: Network, prices: Ints) -> tuple[Ints, Ints]:
    """What each agent and each item adds to the price of a pair."""
    by_agent, by_item, by_group = np.split(prices[1:], [network.agents, network.agents + network.items])
    return prices[0] + by_agent, by_item + np.append(by_group, 0)[network.groups]


def _break_ties(network: Network, flow: BestFlow) -> Ints:
    instance, items = network.instance, network.items
    by_agent, by_item = split_prices(network, flow.prices)

    def surplus(pairs: Ints, bids: Ints) -> Ints:
        gains: Ints = bids - by_agent[pairs // items] - by_item[pairs % items]
        return gains

    listed, listed_bids = instance.free_bids
    refused = instance.refused[~among(instance.refused, instance.fixed) & (not instance.only_listed)]
    known = np.sort(np.concatenate([listed, refused, instance.fixed]), kind="stable")
    # A pair with no bid has no surplus if its agent and its item are of one kind.
    kinds = np.unique(np.append(instance.default_bid - by_agent, by_item), return_inverse=True)[1]
    pool = Pool(network, known, kinds[: network.agents], kinds[network.agents :])
    pool = network.pool(known) if instance.only_listed else pool
    settled = flow.pairs[surplus(flow.pairs, instance.bid_of(flow.pairs)) > 0]
    tied = [listed[surplus(listed, listed_bids) == 0], refused[surplus(refused, instance.bid_of(refused)) == 0]]
    pairs = np.unique(np.concatenate([settled, *tied]))

    gains = instance.bid_of(pairs) - instance.default_bid
    unwilling, turned_down = gains <= 0, (gains < 0) | among(pairs, instance.refused)
    per_refusal, per_unwilling, per_item = _weights(network, int(turned_down.sum()))
    arcs = network.pair_arcs(pairs, per_unwilling * unwilling + per_refusal * turned_down)
    # Willing pairs reach their item through a gate, where the first to pass earns a reward.
    gates, item_nodes = network.source + 1 + np.arange(items), network.agents + np.arange(items)
    arcs = arcs._replace(heads=np.where(unwilling, arcs.heads, gates[pairs % items]), lows=ints(among(pairs, settled)))
    served = instance.takers(instance.forced[instance.bid_of(instance.forced) > instance.default_bid]) > 0
    carried, priced = ints(network.frame_flows(flow.pairs, flow.amounts)), np.roll(flow.prices, -1) != 0
    frame = network.frame._replace(
        lows=np.where(priced, carried, network.frame.lows), highs=np.where(priced, carried, network.frame.highs)
    )
    loads, rest = frame.take(np.arange(network.agents)), frame.take(np.arange(network.agents, len(carried)))
    rest = joined(
        rest, arcs_of(gates, item_nodes, 0, ints(~served), -per_item), arcs_of(gates, item_nodes, 0, network.capacities)
    )
    problem = Problem(rest, pairs, arcs, pool, per_unwilling)

    steps = np.full(network.agents, 2 * math.ceil(network.total / network.agents) + 2)
    while True:
        frame = joined(rest, _rising_costs(loads, instance.loads(instance.forced), steps))
        chosen = evolve(problem, frame=frame).solve(lambda: flow.pairs)[0].used()[0]
        # Loads past the last step were undercharged, so those agents need more steps.
        beyond = instance.loads(chosen) - loads.lows > steps + 1
        if not beyond.any():
            return chosen
        steps = np.where(beyond, 4 * steps, steps)


def _weights(network: Network, refusals: int) -> tuple[int, int, int]:
    """Costs such that one step toward an aim outweighs all that one cycle of changes can do to the later aims."""
    per_refusal = int(network.instance.max_loads.max()) + 1
    fitting = math.isqrt(_COST_RANGE // (per_refusal * 3 * (network.source + network.items)))
    longest = min(network.agents, network.total, fitting)
    per_unwilling = per_refusal * (min(longest, refusals) + 1)
    return per_refusal, per_unwilling, per_unwilling * (longest + 1)


def _rising_costs(loads: Arcs, forced: Ints, steps: Ints) -> Arcs:
    """The agents' arcs, on which a load of k costs k more than one of k − 1, for `steps` above the lowest."""
    steps = np.minimum(steps, loads.highs - loads.lows)
    agent = np.repeat(loads.heads, steps)
    step = np.arange(len(agent)) - np.repeat(np.cumsum(steps) - steps, steps)
    first_cost = forced + loads.lows + 1
    return joined(
        arcs_of(loads.tails[agent], agent, 0, 1, first_cost[agent] + step),
        loads._replace(highs=loads.highs - steps, costs=first_cost + steps),
    )
