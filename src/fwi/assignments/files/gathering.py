"""All that an assignment's files say, by name."""

import os
from collections.abc import Mapping

from attrs import evolve, frozen

from fwi.assignments.files.beside.bounds import Bounds, read_bounds, warn_of_unused
from fwi.assignments.files.beside.constraints import read_conflicts, read_constraints
from fwi.assignments.files.beside.groups import Groups, read_groups
from fwi.assignments.files.beside.kept import read_kept
from fwi.assignments.files.beside.pairs import PairFiles, Pairs
from fwi.assignments.files.beside.rosters import read_roster
from fwi.assignments.files.beside.sides import Side
from fwi.assignments.files.bids import Bids, weighted_sum
from fwi.assignments.files.opening import open_file
from fwi.assignments.files.recognition import read_bids
from fwi.assignments.files.request import Request
from fwi.assignments.wording.nouns import NOUNS
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.table import Sheet


@frozen
class Gathered:
    """`forced` holds the pairs from `instance.constraints`, and `kept` those from `instance.keep`."""

    bids: Bids
    agents: Side
    items: Side
    loads: Bounds
    capacities: Bounds
    groups: Groups
    barred: Pairs
    forced: Pairs
    kept: Pairs


def gather(files: Mapping[str, Source], sheet: str | None, affinity_weight: float, request: Request) -> Gathered:
    """`files` are those that were given, by their keys."""
    context, nouns = request.context, NOUNS[request.setting]
    sheets = {
        key: open_file(files[key], context)
        for key in ("agents", "items", "loads", "capacities", "groups")
        if key in files
    }
    request.listed = {name for key in ("items", "capacities") if key in sheets for name in _possible_names(sheets[key])}
    request.rostered = {"agents", "items"} <= files.keys()
    bids, layout = read_bids(files["bids"], sheet, request)
    if "affinity" in files:
        bids = _with_affinity(bids, files["affinity"], affinity_weight, request)
    context.notes += request.vocabulary.notes()
    agents = Side(
        "agent", nouns[0], set(bids.agents), dict(bids.full_names), dict(bids.emails), dict(bids.agent_aliases)
    )
    items = Side("item", nouns[1], set(bids.items), dict(bids.titles))
    pair_files = PairFiles(agents, items, layout, context)
    rosters, bounds = {}, {"loads": Bounds(), "capacities": Bounds()}
    for side, key in ((agents, "loads"), (items, "capacities")):
        if side.key in sheets:
            both = key in files and _same(files[key], files[side.key])
            rosters[side.key] = read_roster(
                sheets[side.key], side, pair_files.exact_ids or layout == "moodle", both, context
            )
    for side, key in ((agents, "loads"), (items, "capacities")):
        if key in sheets:
            bounds[key] = read_bounds(sheets[key], side, key, context)
    context.problems.check()
    kept = read_kept(pair_files, files["keep"]) if "keep" in files else set()
    barred, forced = read_constraints(pair_files, files["constraints"]) if "constraints" in files else (set(), set())
    barred |= read_conflicts(pair_files, files["conflicts"]) if "conflicts" in files else set()
    groups, listing = Groups(), bounds["capacities"]
    if "groups" in sheets:
        tables = [(listing.table, listing.used)] if listing.table else []
        groups = read_groups(
            sheets["groups"], items, tables + ([(rosters["items"], ())] if "items" in rosters else []), context
        )
    if not ("groups" in files and "capacities" in files and _same(files["groups"], files["capacities"])):
        from_capacities = groups.source[1] if groups.source and groups.source[0] is listing.table else None
        warn_of_unused(listing, "capacities", from_capacities, context)
    warn_of_unused(bounds["loads"], "loads", None, context)
    context.problems.check()
    for side in (agents, items):
        if side.names <= side.dropped:
            raise InputError(f"Every {side.noun} is marked as gone or not active. Check the files that list them.")
    return Gathered(bids, agents, items, bounds["loads"], listing, groups, barred, forced, kept)


def _same(first: Source, second: Source) -> bool:
    return first is second or (
        isinstance(first, str | os.PathLike) and isinstance(second, str | os.PathLike) and first == second
    )


def _possible_names(sheet: Sheet) -> set[str]:
    """The cells of each column that repeats none."""
    columns = ([fold(cell[:300]) for cell in column] for column in zip(*sheet.grid.rows, strict=True))
    return {name for names in columns if len(set(names)) == len(names) for name in names}


def _with_affinity(bids: Bids, source: Source, weight: float, request: Request) -> Bids:
    own = Request(request.context, request.vocabulary, request.setting, listed=request.listed, file="affinity")
    more, _ = read_bids(source, None, own)
    spelled = {fold(name): name for name in bids.agents} | {fold(email): name for name, email in bids.emails.items()}
    more = evolve(more, agents=[spelled.get(fold(name), name) for name in more.agents])
    for ours, theirs, noun in zip(
        (bids.agents, bids.items), (more.agents, more.items), NOUNS[request.setting], strict=True
    ):
        if set(ours).isdisjoint(theirs):
            raise InputError(
                f"instance.affinity has the {noun}s {some_of(theirs, 3)}, and the bids have {some_of(ours, 3)}. They "
                "share none: check the file, or give it a header such as paper,reviewer,score."
            )
    request.note(f"A pair's score is its bid, plus {weight:g} times its affinity.")
    return weighted_sum([bids, more], [1, weight])
