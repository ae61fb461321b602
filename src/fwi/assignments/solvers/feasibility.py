"""Whether an assignment exists; and if not, who is at fault and by how much, from a minimum cut."""

import numpy as np
from attrs import evolve, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.rules import group_totals
from fwi.assignments.solvers.arcs import arcs_of, greatest_flow, joined
from fwi.assignments.solvers.network import Network
from fwi.assignments.wording import shortfalls
from fwi.assignments.wording.shortfalls import Cut
from fwi.core import limits
from fwi.core.arrays import Ints, ints
from fwi.core.errors import Infeasible


@frozen(eq=False)
class _MaxFlow:
    value: int
    cut: Cut


def with_total(instance: AssignmentInstance, fill: bool) -> AssignmentInstance:
    """The instance with its number of pairs: every capacity if `fill`, and else as many as the rules allow.

    Raises Infeasible, naming the cause and a remedy, unless an assignment keeps all the rules.
    """
    remedy = "Lower instance.per_item or the loads, or split the draw."
    most = min(int(instance.capacities.sum()), int(instance.max_loads.sum()))
    limits.enforce(most, limits.ASSIGNED_PAIRS, "pairs to assign", remedy)
    try:
        if fill:
            total = int(instance.capacities.sum())
        else:
            total = max(int(instance.min_loads.sum()), most_pairs(Network.of(instance)), int(instance.min_sizes.any()))
        limits.enforce(total, limits.ASSIGNED_PAIRS, "pairs to assign", remedy)
        if total:
            feasible_pairs(Network.of(instance := evolve(instance, total=total)))
            return instance
    except Infeasible as error:
        raise Infeasible(f"{error}\n{shortfalls.remedy(instance)}") from None
    raise Infeasible("There is nothing to assign: the loads, capacities and conflicts allow no pair. Raise them.")


def most_pairs(network: Network) -> int:
    """How many pairs the upper bounds and the conflicts allow."""
    _refuse(shortfalls.contradictions(network))
    flow = _max_flow(network, network.max_loads, network.capacities, _first_pairs(network), from_agents=False)
    return flow.value // network.whole + len(network.instance.forced)


def feasible_pairs(network: Network) -> Ints:
    """Pairs among which an assignment exists. Raises Infeasible, naming the cause, if there are none.

    By Hoffman's theorem it is enough that these can each be met alone: the total, the agents' minimums,
    the items' minimums, and both kinds of minimum within the total.
    """
    _refuse(shortfalls.contradictions(network))
    least_loads, least_sizes = int(network.min_loads.sum()), int(network.min_sizes.sum())
    totals = _max_flow(network, network.max_loads, network.capacities, _first_pairs(network), from_agents=False)
    loads = _max_flow(network, network.min_loads, network.capacities, totals.cut.pairs, from_agents=True)
    pairs, fewest, causes = loads.cut.pairs, least_loads, []
    if totals.value < network.total == network.capacities.sum():
        causes += shortfalls.of_items(network, totals.cut, network.capacities)
    elif least_sizes:
        sizes = _max_flow(network, network.max_loads, network.min_sizes, pairs, from_agents=False)
        both = _max_flow(network, network.min_loads, network.min_sizes, sizes.cut.pairs, from_agents=False)
        pairs, fewest = both.cut.pairs, least_loads + least_sizes - both.value
        if sizes.value < least_sizes:
            causes += shortfalls.of_items(network, sizes.cut, network.min_sizes)
    if loads.value < least_loads:
        causes += shortfalls.of_agents(network, loads.cut)
    if not causes and fewest > network.total:
        causes = [shortfalls.too_many(network)]
    if not causes and totals.value < network.total:
        causes = [shortfalls.too_few(network, totals.value)]
    _refuse(causes)
    return pairs


def _refuse(causes: list[str]) -> None:
    if causes:
        raise Infeasible("No assignment keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes))


def _first_pairs(network: Network) -> Ints:
    if network.instance.only_listed:
        return network.instance.free_bids[0]
    return network.pool(network.instance.fixed).spread(network.max_loads, network.capacities)


def _max_flow(network: Network, supplies: Ints, capacities: Ints, pairs: Ints, from_agents: bool) -> _MaxFlow:
    """Each item's minimum bypasses its group, whose limit is lowered by as much: no other item can use that room."""
    agents, first_group, source, sink = network.agents, network.agents + network.items, network.source, network.sink
    items, reserved = np.arange(agents, first_group), group_totals(network.instance, network.min_sizes)
    frame = joined(
        arcs_of(source, np.arange(agents), 0, supplies),
        arcs_of(items, sink, 0, network.min_sizes),
        arcs_of(items, first_group + network.groups, 0, capacities - network.min_sizes),
        arcs_of(np.arange(first_group, sink), sink, 0, network.group_limits - reserved),
    )
    pool = network.pool(network.instance.fixed)
    while True:
        flows, wanting = greatest_flow(joined(network.pair_arcs(pairs), frame), source, sink, from_agents)
        upstream = wanting if from_agents else ~wanting
        crossing = pool.missing(pairs, ints(upstream[:agents]), ints(upstream[items]))
        if not crossing.size:
            cut = Cut(pairs, flows[: len(pairs)], wanting[:agents], wanting[items], upstream[first_group:sink])
            return _MaxFlow(int(cut.flows.sum()), cut)
        pairs = np.concatenate([pairs, crossing])
