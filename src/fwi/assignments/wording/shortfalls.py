"""Why no assignment exists, in the users' terms."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.prices import OpenBounds
from fwi.assignments.rules import group_totals
from fwi.assignments.wording.nouns import NOUNS, counted
from fwi.core.arrays import Bools, Ints
from fwi.core.errors import some_of
from fwi.core.numbers import plain

_CAUSES_SHOWN = 20


@frozen(eq=False)
class Cut:
    """A maximum flow. `agents` and `items` mark the side of a minimum cut that is left wanting."""

    pairs: Ints
    flows: Ints
    agents: Bools
    items: Bools
    full_groups: Bools


def remedy(instance: AssignmentInstance) -> str:
    """What can be changed, among the rules that this instance has."""
    item = NOUNS[instance.setting][1]
    ways = ["raise a limit in instance.groups"] * bool(instance.group_names)
    ways += [f"lower a {item}'s minimum size"] * bool(instance.min_sizes.any())
    ways += ["set instance.unlisted=allow"] * instance.only_listed
    ways += ["remove a conflict"] * bool(instance.conflicts.size)
    ways += ["change a capacity", "let some go without, by instance.min_load=0"] * (instance.setting == "places")
    ways += ["change instance.max_load, instance.min_load or instance.per_item"] * (instance.setting != "places")
    text = ", ".join([*ways[:-1], "or " * (len(ways) > 1) + ways[-1]]) + "."
    return text[0].upper() + text[1:]


def contradictions(bounds: OpenBounds) -> list[str]:
    """The minimums that no flow is needed to refute."""
    instance, (agent, item) = bounds.instance, NOUNS[bounds.instance.setting]
    causes = [
        f"{item} {instance.items[at]}: its minimum size is {instance.min_sizes[at]:,}, but it can take only "
        f"{counted(instance.capacities[at], agent)}."
        for at in np.flatnonzero(bounds.min_sizes > bounds.capacities)
    ]
    excess = (group_totals(instance, bounds.min_sizes) - bounds.group_limits) // bounds.whole
    for group in np.flatnonzero(excess > 0):
        members, limit = instance.groups == group, instance.group_limits[group]
        kinds = ["minimum sizes"] * bool(bounds.min_sizes[members].any())
        kinds += ["forced pairs"] * bool(instance.takers(instance.forced)[members].any())
        named = _named(item, instance.items, members)
        causes.append(
            f"group {instance.group_names[group]}: the {' and '.join(kinds)} of {named} "
            f"need {counted(limit + excess[group], agent)}, but its limit is {limit:,}. Short by {excess[group]:,}."
        )
    return causes[:_CAUSES_SHOWN] + [f"{len(causes) - _CAUSES_SHOWN:,} more are alike."] * (len(causes) > _CAUSES_SHOWN)


def too_many(bounds: OpenBounds) -> str:
    """The minimums can be met, but not within the total."""
    sizes = ", minimum sizes" * bool(bounds.min_sizes.any())
    return (
        f"The minimum loads{sizes} and forced pairs add up to more than the {bounds.instance.total:,} pairs to assign."
    )


def too_few(bounds: OpenBounds, flow: int) -> str:
    """Every minimum can be met, but not the total."""
    reached = plain(Fraction(flow, bounds.whole) + len(bounds.instance.forced))
    return f"Only {reached} of the {bounds.instance.total:,} pairs to assign can be made."


def of_agents(bounds: OpenBounds, cut: Cut) -> list[str]:
    """A sentence for each set of agents whose minimum loads compete for the same too few items."""
    return list(_shortfalls(bounds, cut, bounds.min_loads, by_agent=True))


def of_items(bounds: OpenBounds, cut: Cut, needs: Ints) -> list[str]:
    """A sentence for each group that cannot hold its items' `needs`, or else each set of items short of agents."""
    instance, (agent, item) = bounds.instance, NOUNS[bounds.instance.setting]
    excess = (group_totals(instance, needs) - bounds.group_limits) // bounds.whole
    return [
        f"group {instance.group_names[group]}: {counted(instance.group_limits[group] + excess[group], agent)} needed "
        f"for {_named(item, instance.items, instance.groups == group)}, but its limit is "
        f"{instance.group_limits[group]:,}. Short by {excess[group]:,}."
        for group in np.flatnonzero(excess > 0)[:_CAUSES_SHOWN]
    ] or list(_shortfalls(bounds, cut, needs, by_agent=False))


def _named(noun: str, names: Sequence[str], which: Bools) -> str:
    chosen = [names[at] for at in np.flatnonzero(which).tolist()]
    return (
        f"all {len(names):,} {noun}s"
        if len(chosen) == len(names) > 10
        else f"{noun}{'s' * (len(chosen) > 1)} {some_of(chosen)}"
    )


def _rivals(bounds: OpenBounds, cut: Cut, by_agent: bool) -> Ints:
    """A label for each agent and then each item, shared by those whom the cut ties together."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    agents, items = np.divmod(cut.pairs, bounds.items)
    inside, groups = cut.agents[agents] & cut.items[items], bounds.instance.groups
    tails, heads = agents[inside], bounds.agents + items[inside]
    if by_agent and groups.size:
        held = np.flatnonzero(cut.items & np.append(cut.full_groups, False)[groups])
        tails, heads = (
            np.append(tails, bounds.agents + held),
            np.append(heads, bounds.agents + bounds.items + groups[held]),
        )
    nodes = bounds.agents + bounds.items + len(cut.full_groups)
    labels: Ints = connected_components(coo_array((np.ones(len(tails)), (tails, heads)), (nodes, nodes)), False)[1]
    return labels


def _shortfalls(bounds: OpenBounds, cut: Cut, needs: Ints, by_agent: bool) -> Iterator[str]:
    instance, (agents, items) = bounds.instance, np.divmod(cut.pairs, bounds.items)
    by_agents, by_items, by_groups = np.split(_rivals(bounds, cut, by_agent), np.cumsum([bounds.agents, bounds.items]))
    sides = [(agents, instance.ids, NOUNS[instance.setting][0]), (items, instance.items, NOUNS[instance.setting][1])]
    (own, names, noun), (other, other_names, other_noun) = sides if by_agent else sides[::-1]
    labels, received = by_agents if by_agent else by_items, np.bincount(own, cut.flows, len(needs))
    short = list(dict.fromkeys(labels[received < needs].tolist()))
    purpose = " to reach the minimum size" * (needs is bounds.min_sizes)
    purpose += " beyond the forced pairs" * bool(instance.forced.size)
    obstacles = "conflicts and " * bool(instance.conflicts.size)
    obstacles = f"the {NOUNS[instance.setting][0]}s' own lists and " if instance.only_listed else obstacles
    for label in short[:_CAUSES_SHOWN]:
        rivals = labels == label
        need, got = (Fraction(int(amounts[rivals].sum()), bounds.whole) for amounts in (needs, received))
        partners = np.bincount(other[rivals[own] & (cut.flows > 0)], minlength=len(other_names)) > 0
        details = [f"from {_named(other_noun, other_names, partners)}"] if partners.any() else []
        if full := np.flatnonzero(by_groups == label).tolist():
            limits = [f"{instance.group_names[group]} (limit {instance.group_limits[group]:,})" for group in full]
            details.append(f"the group{'s' * (len(full) > 1)} {some_of(limits)} can take no more")
        yield (
            f"{_named(noun, names, rivals)}: {plain(need)} {other_noun}{'s' * (need != 1)} needed{purpose}, but "
            f"{obstacles}the limits allow only {plain(got)}{' (' + '; '.join(details) + ')' if details else ''}. "
            f"Short by {plain(need - got)}."
        )
    if len(short) > _CAUSES_SHOWN:
        yield f"{len(short) - _CAUSES_SHOWN:,} more sets of {noun}s fall short."
