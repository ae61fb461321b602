"""From names to the instance's numbers."""

import numpy as np
from attrs import evolve

from fwi.assignments.files.beside.pairs import Pairs
from fwi.assignments.files.bids import CONFLICT, fixed_point, positions
from fwi.assignments.files.gathering import Gathered
from fwi.assignments.files.loads import loads_of, require_possible
from fwi.assignments.files.request import Request
from fwi.assignments.files.systems.hotcrp import DECLARED_CONFLICT
from fwi.assignments.instance import HIGHEST_SCORE, AssignmentInstance, among
from fwi.assignments.wording.nouns import NOUNS
from fwi.core.arrays import Floats, Ints, ints
from fwi.tables.cells import natural_order


def with_bids(found: Gathered, only_listed: bool, request: Request) -> AssignmentInstance:
    """The bids and conflicts, with no rules yet. Its ids are the real ones."""
    bids, agents, items = found.bids, found.agents.taking_part(), found.items.taking_part()
    agent_at, item_at = positions(bids.agents, agents)[bids.agent_at], positions(bids.items, items)[bids.item_at]
    present, pairs = (agent_at >= 0) & (item_at >= 0), agent_at * len(items) + item_at
    conflicts = np.union1d(pairs[present & (bids.scores == CONFLICT)], _numbered(found.barred, agents, items))
    scored = np.flatnonzero(present & (bids.scores != CONFLICT))
    scored = scored[np.argsort(pairs[scored])]
    pairs, (scores, unit) = pairs[scored], fixed_point(bids.scores[scored], HIGHEST_SCORE - 1, request.context.notes)
    shift, free = -int(scores.min(initial=0)), ~among(pairs, conflicts)
    if shift:
        request.note(
            f"Some scores are negative, and the guarantees need values of 0 or more. So {shift / unit:g} was added to "
            "every pair's score, unlisted pairs too. This changes no ranking by total score."
        )
        _warn_of_vetoes(bids.scores[scored], request)
    unlisted = len(agents) * len(items) - len(conflicts) - int(free.sum())
    zeros = free & (scores == 0)
    refused = pairs[zeros & bids.refused[scored]]
    if only_listed and unlisted:
        request.used.add("unlisted")
        request.note(f"The {unlisted:,} pairs that have no bid are never assigned.")
    elif unlisted:
        request.note("A pair that is not listed scores 0, and may be assigned unless instance.unlisted=never.")
    if only_listed and len(refused):
        request.doubt(
            f"{len(refused):,} bids such as 'no' are listed, so instance.unlisted=never still allows them. To bar them "
            "too, give the word as in instance.words=[no:conflict].",
            "words",
        )
    only_listed = only_listed and bool(unlisted)
    listed = (scores != 0) | only_listed
    return AssignmentInstance(
        ids=tuple(agents),
        items=tuple(items),
        pairs=pairs[listed],
        bids=scores[listed] + shift,
        min_loads=np.zeros(len(agents), np.int64),
        max_loads=np.zeros(len(agents), np.int64),
        capacities=np.zeros(len(items), np.int64),
        total=1,
        unit=unit,
        default_bid=shift,
        conflicts=conflicts,
        setting=request.setting,
        only_listed=only_listed,
        # Where every pair that scores 0 is refused, that tells nothing.
        refused=refused if len(refused) < zeros.sum() + unlisted * (not only_listed) else (),
    )


def _warn_of_vetoes(scores: Floats, request: Request) -> None:
    low = scores <= DECLARED_CONFLICT
    if low.any() and np.abs(scores[~low]).max(initial=0) <= -DECLARED_CONFLICT / 2:
        request.doubt(
            f"A score of {scores[low].max():g} is just very low: such a pair may still be assigned. If it means "
            f"a conflict, as in HotCRP, add instance.words=[{scores[low].max():g}:conflict].",
            "words",
        )


def with_rules(
    instance: AssignmentInstance, found: Gathered, per_item: int | None, min_load: int | None, max_load: int | None
) -> AssignmentInstance:
    """With the loads, capacities, groups and forced pairs. Its total is still to be found."""
    agents, items, setting = list(instance.ids), list(instance.items), instance.setting
    usual = per_item if per_item is not None else 3 if setting == "reviewers" else 1
    fewest = ints([found.capacities.lower.get(item, 0) for item in items])
    # An item that has only a minimum can take that many.
    demands = ints(
        [found.capacities.upper.get(item, max(usual, found.capacities.lower.get(item, 0))) for item in items]
    )
    kept, forced = _numbered(found.kept, agents, items), _numbered(found.forced | found.kept, agents, items)
    lowest, highest = loads_of(
        setting, agents, found.loads, int(demands.sum()), min_load, max_load, instance.loads(kept)
    )
    needed = fewest if fewest.any() else demands * (setting == "reviewers")
    require_possible(agents, items, NOUNS[setting], lowest, highest, needed, demands, forced, instance.conflicts)
    of_item = [found.groups.of_item.get(item, "") for item in items]
    names = sorted(set(of_item) - {""}, key=natural_order)
    return evolve(
        instance,
        min_loads=lowest,
        max_loads=np.minimum(highest, len(items)),
        capacities=np.minimum(demands, len(agents)),
        forced=forced,
        min_sizes=fewest if fewest.any() else (),
        groups=positions(of_item, names) if names else (),
        group_names=tuple(names),
        group_limits=[found.groups.limits[name] for name in names],
    )


def _numbered(pairs: Pairs, agents: list[str], items: list[str]) -> Ints:
    listed = list(pairs)
    return np.sort(
        positions([who for who, _ in listed], agents) * len(items) + positions([what for _, what in listed], items)
    )
