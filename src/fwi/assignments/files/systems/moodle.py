"""Moodle's Fair Allocation (ratingallocate): three columns for each choice. Higher is better, and 0 is never."""

import re
from collections import Counter

import numpy as np
from attrs import evolve

from fwi.assignments.files.bids import CONFLICT, Bids, weighted_sum
from fwi.assignments.files.headers import kind_of
from fwi.assignments.files.layouts.wide import read_grid
from fwi.assignments.files.people import find_people
from fwi.assignments.files.request import Request
from fwi.core.arrays import ints
from fwi.core.errors import InputError
from fwi.tables.cells import clean, fold
from fwi.tables.table import Table


def _choices(table: Table) -> dict[int, list[int]]:
    """Each column of ratings, with its `- Text` and its `- Allocation`, which are translated."""
    position, found = {fold(name): at for at, name in enumerate(table.header)}, dict[int, list[int]]()
    for name, at in position.items():
        if (title := name.rpartition("-")[0]) in position and re.fullmatch(r"[^\W\d]+( \w+)?", name[len(title) + 1 :]):
            found.setdefault(position[title], []).append(at)
    return {at: labels for at, labels in sorted(found.items()) if len(labels) > 1}


def recognises(table: Table) -> bool:
    """Every choice has the same two endings."""
    choices = _choices(table)
    endings = Counter(fold(table.header[at]).rpartition("-")[2] for labels in choices.values() for at in labels)
    return list(endings.values()).count(len(choices)) == 2 and (len(choices) > 1 or "text" in endings)


def read(table: Table, request: Request) -> Bids:
    """A blank is a choice that the student did not rate."""
    if request.scores == "ranks":
        raise InputError(
            "instance.scores=ranks does not fit Moodle, where higher is better in a ranking too. Leave it out."
        )
    choices = _choices(table)
    labels = [at for each in choices.values() for at in each if at not in choices]
    columns = list(choices) or [at for at, name in enumerate(table.header) if not kind_of(name)]
    rest = [at for at in range(len(table.header)) if at not in columns and at not in labels]
    if not columns or not rest:
        raise InputError(f"{table.name} is not Moodle's table of ratings and allocations. Leave instance.layout out.")
    # A row of group names may follow the header.
    open_to = {} if any(table.rows[0][at].strip() for at in rest) else {at: _names(table.rows[0][at]) for at in columns}
    if open_to:
        table = table.only(range(1, len(table)))
        if not table.rows:
            raise InputError(f"{table.name} has no students. Check that it is the right file.")
    username = next((at for at in rest if kind_of(table.header[at]) == "username"), None)
    people = find_people(table, request, rest, username)
    request.note(f"{table.name} is Moodle's: a rating of 0 is never allocated, and any allocation in it is not kept.")
    groups = next((at for at in rest if re.match("gr(ou|u)p", fold(table.header[at]))), None)
    request.leave_out(table, [people.column, *columns, *labels, *([groups] if groups and open_to else [])])
    bids = read_grid(people, {at: table.header[at] for at in columns}, "", "certain", request)
    if 0 not in request.vocabulary.numbers:
        bids.scores[bids.scores == 0] = CONFLICT
    if not any(open_to.values()):
        return bids
    if groups is None:
        request.doubt(
            f"{table.name} opens some choices only to groups, but does not say who is in them, so that is not kept. "
            "Students could not rate those choices: instance.unlisted=never keeps everyone to what they rated.",
            "unlisted",
        )
        return bids
    request.note("A choice that is open only to some groups is never given to a student outside them.")
    theirs = [_names(row[groups]) for row in table.rows]
    closed = {
        (people.at[row], item)
        for at, item in ((at, bids.items.index(table.header[at])) for at in columns if open_to[at])
        for row in range(len(table))
        if open_to[at].isdisjoint(theirs[row])
    }
    agent_at, item_at = ints(sorted(closed)).reshape(-1, 2).T
    none = np.zeros(len(closed), bool)
    barred = evolve(bids, agent_at=agent_at, item_at=item_at, scores=np.full(len(closed), CONFLICT), refused=none)
    return weighted_sum([bids, barred], [1, 1])


def _names(cell: str) -> set[str]:
    return {clean(name) for name in cell.split(";")} - {""}
