"""An assignment instance from bids and the files beside them."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve

from fwi.assignments.files.building import with_bids, with_rules
from fwi.assignments.files.gathering import Gathered, gather
from fwi.assignments.files.headers import Role
from fwi.assignments.files.private import published
from fwi.assignments.files.request import Layout, Repeats, Request, Scores
from fwi.assignments.files.vocabulary import BidVocabulary
from fwi.assignments.instance import Purpose, Welfare
from fwi.assignments.solvers.feasibility import with_total
from fwi.core.errors import Infeasible, InputError, some_of
from fwi.tables.frames import Source
from fwi.tables.privacy import Tickets
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt, Reading
from fwi.tables.table import Context


def read_assignment(
    bids: Source,
    *,
    setting: Purpose = "reviewers",
    constraints: Source | None = None,
    conflicts: Source | None = None,
    keep: Source | None = None,
    loads: Source | None = None,
    capacities: Source | None = None,
    agents: Source | None = None,
    items: Source | None = None,
    groups: Source | None = None,
    affinity: Source | None = None,
    affinity_weight: float | None = None,
    per_item: int | None = None,
    min_load: int | None = None,
    max_load: int | None = None,
    unlisted: Literal["allow", "never"] = "allow",
    welfare: Welfare = "utilitarian",
    layout: Layout = "auto",
    scores: Scores = "auto",
    repeats: Repeats = "refuse",
    header: bool | None = None,
    agent_column: str | None = None,
    item_column: str | None = None,
    score_column: str | None = None,
    ignore: Sequence[str] = (),
    words: Sequence[str] = (),
    tickets: Tickets = "auto",
    sheet: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """The arguments are the `instance.` keys of docs/reference.md."""
    for key, number in (("per_item", per_item), ("min_load", min_load), ("max_load", max_load)):
        if number is not None and not 0 <= number <= 10**9:
            raise InputError(f"instance.{key} is {number}, but must be from 0 to a billion.")
    if affinity_weight is not None and (affinity is None or not 0 < affinity_weight <= 10**6):
        raise InputError("instance.affinity_weight must be above 0, up to a million, and needs instance.affinity.")
    sources = {"bids": bids, "constraints": constraints, "conflicts": conflicts, "keep": keep, "loads": loads}
    sources |= {"capacities": capacities, "agents": agents, "items": items, "groups": groups, "affinity": affinity}
    chosen: dict[Role, str | None] = {"agent": agent_column, "item": item_column, "score": score_column}
    columns = {role: name for role, name in chosen.items() if name is not None}
    context = Context(encoding)
    request = Request(context, BidVocabulary(words), setting, layout, scores, repeats, header, dict(columns), ignore)
    request.understand("repeats", repeats)
    request.understand("unlisted", unlisted, ("allow", "never"))

    found = gather(
        {key: each for key, each in sources.items() if each is not None}, sheet, affinity_weight or 1, request
    )
    instance = evolve(with_bids(found, unlisted == "never", request), welfare=welfare)
    given = {f"{role}_column": True for role in columns} | {"layout": layout != "auto", "header": header is not None}
    given |= {"repeats": repeats != "refuse", "unlisted": unlisted != "allow", "ignore": bool(ignore)}
    given |= {"scores": scores != "auto"}
    given |= {"sheet": sheet is not None, "encoding": encoding is not None, "per_item": per_item is not None}
    given |= {"min_load": min_load is not None, "max_load": max_load is not None}
    _warn_of_idle_keys([key for key, is_given in given.items() if is_given], found, request)
    try:
        instance = with_rules(instance, found, per_item, min_load, max_load)
        instance = with_total(instance, setting == "reviewers" and not instance.min_sizes.size)
    except Infeasible as error:
        error.reading = published(instance, found, tickets, context)
        raise
    return published(instance, found, tickets, context)


def _warn_of_idle_keys(given: Sequence[str], found: Gathered, request: Request) -> None:
    context, agents, items = request.context, found.agents.taking_part(), found.items.taking_part()
    if request.scores not in ("auto", understood := context.understood["scores"].value):
        raise InputError(
            f"instance.scores={request.scores} does not fit the bids, which are {understood}. Leave it out."
        )
    effective = {
        "encoding": context.encoding_used,
        "per_item": not all(item in found.capacities.upper for item in items),
        "min_load": not all(agent in found.loads.lower for agent in agents),
        "max_load": not all(agent in found.loads.upper for agent in agents),
    }
    reasons = {
        "encoding": "every file is Unicode",
        "per_item": f"instance.capacities covers every {found.items.noun}",
        "min_load": f"instance.loads covers every {found.agents.noun}",
        "max_load": f"instance.loads covers every {found.agents.noun}",
        "scores": "the bids have no numbers",
        "repeats": "nobody answered twice",
        "unlisted": "every pair is listed",
    }
    for key in given:
        if not effective.get(key, key in request.used):
            reason = reasons.get(key, "bids of this layout have no use for it")
            context.warnings.append(Doubt(f"instance.{key} has no effect: {reason}.", key))
    if unused := request.vocabulary.unused():
        listed = some_of([quoted(word) for word in unused])
        context.warnings.append(Doubt(f"instance.words has no effect for {listed}, which no bid is.", "words", "bids"))
