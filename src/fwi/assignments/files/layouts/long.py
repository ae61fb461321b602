"""A row for each pair: who bids, what for, and the bid."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from fwi.assignments.files.bids import CONFLICT, Bids
from fwi.assignments.files.headers import Role, about_someone_else, column_for, kind_of, plain_words, role_of
from fwi.assignments.files.meaning import Standing, says
from fwi.assignments.files.names import index_column
from fwi.assignments.files.people import IDENTITIES, People, column_kinds, find_people, people_in
from fwi.assignments.files.request import Request
from fwi.assignments.files.responses import REMEDY, superseded
from fwi.assignments.files.scores import Block, read_scores
from fwi.assignments.files.vocabulary import is_nothing
from fwi.core.arrays import Bools, Floats, Ints
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.problems import quoted, rows_named
from fwi.tables.table import Table

ROLES: tuple[Role, ...] = ("agent", "item", "score")
_YES = {"1", "yes", "y", "true", "x", "conflict"}
_NO = {
    "0",
    "0.0",
    "0,0",
    "no",
    "n",
    "f",
    "false",
    "falsch",
    "faux",
    "nein",
    "non",
    "nee",
    "no conflict",
    "not conflicted",
}


def is_flagged(cell: str) -> bool:
    """For a column that marks some rows: anything but a blank, no, false or 0."""
    return fold(cell) not in _NO and not is_nothing(cell)


def columns_by_header(table: Table) -> list[int | None]:
    """The agent's, the item's and the score's, as far as the headers tell."""
    agent, item, score = (column_for(role, table.header) for role in ROLES)
    if agent is None:
        known = [at for at, name in enumerate(table.header) if kind_of(name) in (*IDENTITIES[:-1], "last")]
        agent = known[0] if known else None
    if score is None and not any(role_of(name) == "score" for name in table.header):
        ordered = [at for at, name in enumerate(table.header) if len(plain_words(name)) == 1 and says(name)]
        score = ordered[0] if len(ordered) == 1 else None
    return [agent, item, score]


def long_columns(table: Table, request: Request, usual: Sequence[int | None] | None = None) -> list[int | None]:
    """The keys' columns, and for the rest `usual` or else the headers'. One that is left over fills one gap."""
    named = [request.column(table, role) for role in ROLES]
    found = [
        at if at is not None else None if other in named else other
        for at, other in zip(named, usual or columns_by_header(table), strict=True)
    ]
    left = [at for at in range(len(table.header)) if at not in found]
    if found.count(None) == len(left) == 1:
        found[found.index(None)] = left[0]
    return found


def read_long(
    table: Table, request: Request, usual: Sequence[int | None] | None = None, standing: Standing = "table"
) -> Bids:
    """`usual` are the columns that a system has. Its blank bids are no cause for doubt."""
    agent, item, score = found = long_columns(table, request, usual)
    if agent is None or item is None or score is None or len(set(found)) < 3:
        raise InputError(
            f"{table.name}: it is not clear which of {some_of(table.header)} is who bids, what for, and the bid. "
            "Name them with instance.agent_column=, instance.item_column= and instance.score_column=."
        )
    others = [at for at in range(len(table.header)) if at not in (item, score)]
    flags = [at for at in others if at != agent and _marks_conflicts(table, at)]
    others = [at for at in others if at not in flags and not about_someone_else(table.header[at])]
    settled = standing == "system" and kind_of(table.header[agent]) != "last"
    if settled or len(others) < 2 or agent not in others:
        people = people_in(table, request, agent, column_kinds(table, others))
    else:
        people = find_people(table, request, others, agent)
    everyone, people = people, _without_empty_choices(people, item, score, request)
    table = table if people is everyone else people.table
    items, item_at = index_column(table, item)
    who, what, bid = (quoted(table.header[at]) for at in (people.column, item, score))
    request.note(f"In {table.name}, {who} is who bids, {what} is what for, and {bid} is the bid.")
    request.understand("item_column", table.header[item], table.header)
    request.understand("score_column", table.header[score], table.header)
    block = Block(table, [score], people.at[None, :], len(items), table.header[score], standing)
    scores, refused = (each[0] for each in read_scores(block, request))
    if not flags and standing != "system" and np.isnan(scores).any():
        _warn_of_blanks(table, score, request)
    for flag in flags:
        request.note(f"A pair with anything but no, false or 0 under {quoted(table.header[flag])} is a conflict.")
        scores[[text == "yes" for text in table.texts(flag, lambda cell: "yes" * is_flagged(cell))]] = CONFLICT
    kept = _once(people, people.at * len(items) + item_at, scores, request)
    titled = [at for at in others if {"title"} <= set(plain_words(table.header[at]))]
    titles = dict(zip(table.texts(item), table.texts(titled[0]), strict=True)) if titled else {}
    described = [at for at, kind in people.kinds.items() if kind in (*IDENTITIES[:-1], "first", "last")]
    request.leave_out(table, [people.column, item, score, *flags, *titled[:1], *described])
    if len(table) < len(people.names) * len(items) and not request.rostered:
        request.note(
            f"The file names {len(people.names):,} who bid and {len(items):,} to bid for. Any with no row at all take "
            "part only if instance.agents or instance.items lists them."
        )
    bids = Bids(people.names, items, people.at[kept], item_at[kept], scores[kept], refused[kept])
    return evolve(everyone.describe(bids), titles=titles)


def _without_empty_choices(people: People, item: int, score: int, request: Request) -> People:
    """A student who chose nothing may have a row with N/A for the place, or with neither a place nor a score."""
    table = people.table
    if request.setting != "places":
        return people
    places, scores = table.texts(item), table.texts(score)
    # NA may be a place's code.
    nothings = {text for text in set(places) - {"NA"} if request.is_no_choice(text)}
    kept = [row for row, text in enumerate(places) if text not in nothings or (not text and scores[row])]
    if len(kept) in (0, len(table)):
        return people
    empty = sorted(set(table.numbers) - {table.numbers[row] for row in kept})
    request.note(f"{table.name}, {rows_named(empty)}: no place is named, which was read as no choice.")
    return evolve(people, table=table.only(kept), at=people.at[kept])


def _marks_conflicts(table: Table, column: int) -> bool:
    """`Conflicts` may as well count them, so it must hold nothing but yes and no."""
    parts = set(plain_words(table.header[column]))
    if parts & {"conflict", "coi"}:
        return True
    return bool(parts & {"conflicts", "conflicted"}) and set(table.texts(column, fold)) <= _NO | _YES | {""}


def _warn_of_blanks(table: Table, score: int, request: Request) -> None:
    if blank := [number for number, text in zip(table.numbers, table.texts(score), strict=True) if not text]:
        request.doubt(f"{table.name}, {rows_named(blank)}: the bid is blank, and counts as none.", None, blank)


def _once(people: People, pairs: Ints, scores: Floats, request: Request) -> Bools:
    """The rows that count. A conflict stands, whichever of a pair's rows declares it."""
    table, kept, order = people.table, np.ones(len(pairs), bool), np.argsort(pairs, kind="stable")
    rows_of: dict[int, list[int]] = {}
    for at in np.flatnonzero(np.diff(pairs[order]) == 0).tolist():
        rows_of.setdefault(int(pairs[order[at]]), [int(order[at])]).append(int(order[at + 1]))
    repeated = sorted(rows_of.values())
    if repeated and request.repeats == "refuse":
        (first, again, *_), more = repeated[0], [table.numbers[rows[1]] for rows in repeated[1:]]
        raise InputError(
            f"{table.place(again)}: this pair is repeated from row {table.numbers[first]}."
            f"{f' Others are repeated in {rows_named(more)}.' if more else ''} {REMEDY}"
        )
    if repeated:
        times = [at for at, kind in people.kinds.items() if kind == "time"]
        kept[list(superseded(table, repeated, times, request))] = False
        scores[[row for rows in repeated if CONFLICT in scores[rows] for row in rows]] = CONFLICT
    return kept


def read_pair_list(table: Table, request: Request, agent: int, item: int) -> Bids:
    """Two columns, and no bids: each row is something that someone asked for."""
    scored = evolve(table, header=[*table.header, "listed"], rows=[[*row, "1"] for row in table.rows])
    request.doubt(f"{table.name} has no column of bids, so every pair in it scores 1, whatever the order of the rows.")
    return read_long(scored, request, [agent, item, len(table.header)], "system")
