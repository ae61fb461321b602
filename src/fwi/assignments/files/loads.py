"""Each agent's fewest and most, and the contradictions that an instance cannot even express."""

from bisect import bisect_right

import numpy as np

from fwi.assignments.files.beside.bounds import Bounds
from fwi.assignments.instance import Purpose
from fwi.core.arrays import Ints, ints
from fwi.core.errors import Infeasible, InputError, some_of


def loads_of(
    setting: Purpose,
    agents: list[str],
    listed: Bounds,
    demand: int,
    min_load: int | None,
    max_load: int | None,
    kept: Ints,
) -> tuple[Ints, Ints]:
    """`kept` counts each agent's pairs from `instance.keep`, which an even share must leave room for."""
    if min_load is not None and max_load is not None and min_load > max_load:
        raise InputError(f"instance.min_load, {min_load}, is above instance.max_load, {max_load}. Change one.")
    if setting == "reviewers":
        # Those without a limit of their own share evenly what the others cannot take.
        own = [listed.upper[agent] for agent in agents if agent in listed.upper]
        even = max(-(-demand // len(agents)), -(-(demand - sum(own)) // max(1, len(agents) - len(own))))
        level = bisect_right(range(1, demand // len(agents) + 1), demand, key=lambda each: np.maximum(kept, each).sum())
        floor, ceiling = (level if max_load is None and not own else 0), even
        if level < demand // len(agents) and not own:
            ceiling = level + 1
    else:
        floor, ceiling = int(setting == "places"), 1
    floor = floor if min_load is None else min_load
    usual = (
        np.maximum(max(ceiling, floor), kept * (setting == "reviewers"))
        if max_load is None
        else [max_load] * len(agents)
    )
    highest = ints(
        [
            listed.upper.get(agent, max(most, listed.lower.get(agent, 0)))
            for agent, most in zip(agents, ints(usual).tolist(), strict=True)
        ]
    )
    return np.minimum(ints([listed.lower.get(agent, floor) for agent in agents]), highest), highest


def require_possible(
    agents: list[str],
    items: list[str],
    nouns: tuple[str, str],
    lowest: Ints,
    highest: Ints,
    needed: Ints,
    capacities: Ints,
    forced: Ints,
    conflicts: Ints,
) -> None:
    """Raise Infeasible, with every such cause."""
    clashes = [
        f"{agents[pair // len(items)]} with {items[pair % len(items)]}" for pair in np.intersect1d(forced, conflicts)
    ]
    causes = [f"{some_of(clashes)}: forced or kept, but also a conflict."] if clashes else []
    forced_on_agents = np.bincount(forced // len(items), minlength=len(agents))
    forced_on_items = np.bincount(forced % len(items), minlength=len(items))
    for names, noun, excess, cause in (
        (agents, nouns[0], lowest - len(items), f"the minimum load is above the {len(items):,} {nouns[1]}s there are"),
        (items, nouns[1], needed - len(agents), f"more {nouns[0]}s are needed than the {len(agents):,} there are"),
        (agents, nouns[0], forced_on_agents - highest, "the forced or kept pairs exceed the maximum load"),
        (items, nouns[1], forced_on_items - capacities, "the forced or kept pairs exceed the capacity"),
    ):
        if excess.max() > 0:
            at_fault = [f"{names[at]} (by {excess[at]})" for at in np.flatnonzero(excess > 0)]
            causes.append(f"{noun} {some_of(at_fault)}: {cause}.")
    if causes:
        raise Infeasible("No assignment keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes))
