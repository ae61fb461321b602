"""Whether an assignment exists; and if not, who is at fault and by how much, from a minimum cut."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from attrs import evolve, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.solvers.network import Network
from fwi.assignments.wording.nouns import NOUNS
from fwi.core import limits
from fwi.core.arrays import Bools, Ints, ints
from fwi.core.errors import Infeasible, some_of
from fwi.core.numbers import plain


@frozen(eq=False)
class _MaxFlow:
    """`agents` and `items` mark the side of a minimum cut that is left wanting."""

    value: int
    pairs: Ints
    flows: Ints
    agents: Bools
    items: Bools


def with_total(instance: AssignmentInstance, fill: bool) -> AssignmentInstance:
    """The instance with its number of pairs: every capacity if `fill`, and else as many as the rules allow.

    Raises Infeasible, naming the cause and a remedy, unless an assignment keeps all the rules.
    """
    remedy = "Lower instance.per_item or the loads, or split the draw."
    most = min(int(instance.capacities.sum()), int(instance.max_loads.sum()))
    limits.enforce(most, limits.ASSIGNED_PAIRS, "pairs to assign", remedy)
    if fill:
        total = int(instance.capacities.sum())
    else:
        total = max(int(instance.min_loads.sum()), most_pairs(Network.of(instance)))
    limits.enforce(total, limits.ASSIGNED_PAIRS, "pairs to assign", remedy)
    if not total:
        raise Infeasible("There is nothing to assign: the loads, capacities and conflicts allow no pair. Raise them.")
    instance = evolve(instance, total=total)
    try:
        feasible_pairs(Network.of(instance))
    except Infeasible as error:
        keys = "instance.max_load, instance.min_load or instance.per_item"
        raise Infeasible(f"{error}\nRemove a conflict, or change {keys}.") from None
    return instance


def most_pairs(network: Network) -> int:
    """How many pairs the upper bounds and the conflicts allow."""
    flow = _max_flow(network, network.max_loads, network.spread(network.max_loads, network.capacities), False)
    return flow.value // network.whole + len(network.instance.forced)


def feasible_pairs(network: Network) -> Ints:
    """Pairs among which an assignment exists. Raises Infeasible, naming the cause, if there are none.

    By the Mendelsohn–Dulmage theorem it is enough that the minimums and the total can each be met.
    """
    instance = network.instance
    start = network.spread(network.max_loads, network.capacities)
    totals = _max_flow(network, network.max_loads, start, from_agents=False)
    minimums = _max_flow(network, network.min_loads, totals.pairs, from_agents=True)
    causes: list[str] = []
    if totals.value < network.total == network.capacities.sum():
        causes += _shortfalls(network, totals, network.capacities, of_agents=False)
    if minimums.value < network.min_loads.sum():
        causes += _shortfalls(network, minimums, network.min_loads, of_agents=True)
    if not causes and network.min_loads.sum() > network.total:
        causes = [f"The minimum loads and forced pairs add up to more than the {instance.total:,} pairs to assign."]
    if not causes and totals.value < network.total:
        reached = plain(Fraction(totals.value, network.whole) + len(instance.forced))
        causes = [f"Only {reached} of the {instance.total:,} pairs to assign can be made."]
    if causes:
        raise Infeasible("No assignment keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes))
    return minimums.pairs


def _max_flow(network: Network, supplies: Ints, pairs: Ints, from_agents: bool) -> _MaxFlow:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    agents, items = network.agents, network.items
    source, sink = agents + items, agents + items + 1
    while True:
        solver = SimpleMaxFlow()
        arcs = solver.add_arcs_with_capacity(pairs // items, agents + pairs % items, np.full(len(pairs), network.most))
        solver.add_arcs_with_capacity(np.full(agents, source), np.arange(agents), supplies)
        solver.add_arcs_with_capacity(agents + np.arange(items), np.full(items, sink), network.capacities)
        solver.solve(source, sink)
        wanting = np.zeros(sink + 1, bool)
        wanting[solver.get_source_side_min_cut() if from_agents else solver.get_sink_side_min_cut()] = True
        upstream = ints(wanting if from_agents else ~wanting)
        crossing = network.missing(pairs, upstream[:agents], upstream[agents:source])
        if not crossing.size:
            flows = ints(solver.flows(arcs))
            return _MaxFlow(solver.optimal_flow(), pairs, flows, wanting[:agents], wanting[agents:source])
        pairs = np.concatenate([pairs, crossing])


def _shortfalls(network: Network, flow: _MaxFlow, needs: Ints, of_agents: bool) -> Iterator[str]:
    """A sentence for each group that competes for the same too few partners."""
    import networkx

    instance = network.instance
    agents, items = np.divmod(flow.pairs, network.items)
    sides = [
        (agents, flow.agents, instance.ids, NOUNS[instance.setting][0]),
        (items, flow.items, instance.items, NOUNS[instance.setting][1]),
    ]
    (own, wanting, names, noun), (other, exhausted, other_names, other_noun) = sides if of_agents else sides[::-1]
    graph = networkx.Graph()
    graph.add_nodes_from(np.flatnonzero(wanting).tolist())
    inside = wanting[own] & exhausted[other]
    graph.add_edges_from(zip(own[inside].tolist(), (-1 - other[inside]).tolist(), strict=True))
    received = np.bincount(own, flow.flows, len(needs))
    groups = sorted(sorted(node for node in nodes if node >= 0) for nodes in networkx.connected_components(graph))
    for group in groups[:20]:
        need, got = (Fraction(int(amounts[group].sum()), network.whole) for amounts in (needs, received))
        partners = [other_names[at] for at in np.unique(other[np.isin(own, group) & (flow.flows > 0)])]
        who = (
            f"all {len(names):,} {noun}s"
            if len(group) == len(names) > 10
            else (f"{noun}{'s' * (len(group) > 1)} {some_of([names[at] for at in group])}")
        )
        source = f"from {other_noun}{'s' * (len(partners) > 1)} {some_of(partners)}" if partners else ""
        yield (
            f"{who}: {plain(need)} {other_noun}{'s' * (need != 1)} needed"
            f"{' beyond the forced pairs' if instance.forced.size else ''}, but conflicts and limits allow only "
            f"{plain(got)}{f' ({source})' if source else ''}. Short by {plain(need - got)}."
        )
    if len(groups) > 20:
        yield f"{len(groups) - 20:,} more groups of {noun}s fall short."
