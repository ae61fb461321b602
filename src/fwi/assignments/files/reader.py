"""An assignment instance from bids, and any loads, capacities and constraints."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from fwi.assignments.files.bid_tables import Layout, read_bid_table
from fwi.assignments.files.bids import CONFLICT, BidVocabulary, fixed_point
from fwi.assignments.files.headers import ColumnMeaning
from fwi.assignments.files.preflib import is_preflib, read_preflib
from fwi.assignments.files.side_files import Bounds, read_bounds, read_constraints
from fwi.assignments.instance import HIGHEST_SCORE, AssignmentInstance, Purpose, Welfare
from fwi.assignments.solvers.feasibility import feasible_pairs, most_pairs
from fwi.assignments.solvers.network import Network
from fwi.assignments.wording.nouns import NOUNS
from fwi.core import limits
from fwi.core.arrays import Ints, ints
from fwi.core.errors import Infeasible, InputError, some_of
from fwi.tables.cells import natural_order
from fwi.tables.frames import Source
from fwi.tables.privacy import Tickets, public_ids
from fwi.tables.reading import Reading, Roster
from fwi.tables.table import Context, open_sheet

_NO_BOUNDS = Bounds({}, {})


def read_assignment(
    bids: Source,
    *,
    setting: Purpose = "reviewers",
    constraints: Source | None = None,
    loads: Source | None = None,
    capacities: Source | None = None,
    per_item: int | None = None,
    min_load: int | None = None,
    max_load: int | None = None,
    welfare: Welfare = "utilitarian",
    layout: Layout = "auto",
    agent_column: str | None = None,
    item_column: str | None = None,
    score_column: str | None = None,
    words: Sequence[str] = (),
    tickets: Tickets = "auto",
    sheet: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """The arguments are the `instance.` keys of docs/reference.md."""
    for key, number in (("per_item", per_item), ("min_load", min_load), ("max_load", max_load)):
        if number is not None and not 0 <= number <= 10**9:
            raise InputError(f"instance.{key} is {number}, but must be from 0 to a billion.")
    context, known, nouns = Context(encoding), BidVocabulary(words), NOUNS[setting]
    chosen: dict[ColumnMeaning, str | None] = {"agent": agent_column, "item": item_column, "score": score_column}
    if isinstance(bids, str) and is_preflib(bids):
        read = read_preflib(bids, known, context)
    else:
        named = {role: name for role, name in chosen.items() if name is not None}
        read = read_bid_table(open_sheet(bids, context, sheet), layout, named, known)
    context.notes += known.notes()
    by_agent = read_bounds(loads, read.agents, {}, nouns[0], True, context) if loads is not None else _NO_BOUNDS
    by_item = (
        read_bounds(capacities, read.items, read.item_aliases, nouns[1], False, context)
        if capacities is not None
        else _NO_BOUNDS
    )
    agents, agent_at = _joined(read.agents, by_agent)
    items, item_at = _joined(read.items, by_item)
    barred, forced = (
        read_constraints(constraints, agents, items, read.item_aliases, nouns, context)
        if constraints is not None
        else ([], [])
    )
    context.problems.check()

    pairs, scored = agent_at[read.agent_at] * len(items) + item_at[read.item_at], read.scores != CONFLICT
    conflicts = np.union1d(pairs[~scored], ints(barred))
    scores, unit = fixed_point(read.scores[scored], HIGHEST_SCORE - 1, context.notes)
    shift = -int(scores.min(initial=0))
    if shift:
        context.notes.append(
            f"Some scores are negative, and the guarantees need values of 0 or more. So {shift / unit:g} was added to "
            "every pair's score, unlisted pairs too. This changes no ranking by total score."
        )
    order = np.flatnonzero(scores)[np.argsort(pairs[scored][scores != 0])]
    usual = per_item if per_item is not None else 3 if setting == "reviewers" else 1
    demands = ints([by_item.upper.get(item, usual) for item in items])
    lowest, highest = _loads(setting, agents, by_agent, int(demands.sum()), min_load, max_load)
    _require_possible(
        agents, items, nouns, lowest, highest, demands * (setting == "reviewers"), demands, ints(forced), conflicts
    )
    instance = AssignmentInstance(
        ids=tuple(agents),
        items=tuple(items),
        pairs=pairs[scored][order],
        bids=scores[order] + shift,
        min_loads=lowest,
        max_loads=np.minimum(highest, len(items)),
        capacities=np.minimum(demands, len(agents)),
        total=1,
        unit=unit,
        default_bid=shift,
        conflicts=conflicts,
        forced=sorted(forced),
        welfare=welfare,
        setting=setting,
    )
    instance = _with_total(instance)
    header = read.agent_header or nouns[0]
    ids, roster = public_ids(agents, header, Roster([header], [[agent] for agent in agents]), tickets, context)
    return context.reading(evolve(instance, ids=ids), roster if roster.own_ids else None)


def _joined(names: list[str], bounds: Bounds) -> tuple[list[str], Ints]:
    """With the names that only a side file has, and where the old ones now are."""
    joined = sorted({*names, *bounds.upper}, key=natural_order)
    limits.enforce(len(joined), limits.AGENTS, "names on one side", "Split the draw.")
    position = {name: at for at, name in enumerate(joined)}
    return joined, ints([position[name] for name in names])


def _loads(
    setting: Purpose, agents: list[str], listed: Bounds, demand: int, min_load: int | None, max_load: int | None
) -> tuple[Ints, Ints]:
    if min_load is not None and max_load is not None and min_load > max_load:
        raise InputError(f"instance.min_load, {min_load}, is above instance.max_load, {max_load}. Change one.")
    if setting == "reviewers":
        # Those without a limit of their own share evenly what the others cannot take.
        others = max(1, len(agents) - len(listed.upper))
        even = max(-(-demand // len(agents)), -(-(demand - sum(listed.upper.values())) // others))
        floor, ceiling = (demand // len(agents) if max_load is None and not listed.upper else 0), even
    else:
        floor, ceiling = int(setting == "places"), 1
    floor = floor if min_load is None else min_load
    ceiling = max(ceiling, floor) if max_load is None else max_load
    highest = ints([listed.upper.get(agent, ceiling) for agent in agents])
    return np.minimum(ints([listed.lower.get(agent, floor) for agent in agents]), highest), highest


def _require_possible(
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
    """The contradictions that an instance cannot even express."""
    clashes = [
        f"{agents[pair // len(items)]} with {items[pair % len(items)]}" for pair in np.intersect1d(forced, conflicts)
    ]
    causes = [f"{some_of(clashes)}: forced, but also a conflict."] if clashes else []
    forced_on_agents = np.bincount(forced // len(items), minlength=len(agents))
    forced_on_items = np.bincount(forced % len(items), minlength=len(items))
    for names, noun, excess, cause in (
        (agents, nouns[0], lowest - len(items), f"the minimum load is above the {len(items):,} {nouns[1]}s there are"),
        (items, nouns[1], needed - len(agents), f"more {nouns[0]}s are needed than the {len(agents):,} there are"),
        (agents, nouns[0], forced_on_agents - highest, "the forced pairs exceed the maximum load"),
        (items, nouns[1], forced_on_items - capacities, "the forced pairs exceed the capacity"),
    ):
        if excess.max() > 0:
            at_fault = [f"{names[at]} (by {excess[at]})" for at in np.flatnonzero(excess > 0)]
            causes.append(f"{noun} {some_of(at_fault)}: {cause}.")
    if causes:
        raise Infeasible("No assignment keeps all the rules.\n" + "\n".join(f"- {cause}" for cause in causes))


def _with_total(instance: AssignmentInstance) -> AssignmentInstance:
    """Papers get all their reviewers. Goods and places are handed out as far as the bounds allow."""
    remedy = "Lower instance.per_item or the loads, or split the draw."
    most = min(int(instance.capacities.sum()), int(instance.max_loads.sum()))
    limits.enforce(most, limits.ASSIGNED_PAIRS, "pairs to assign", remedy)
    if instance.setting == "reviewers":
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
