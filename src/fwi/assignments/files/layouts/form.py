"""A row for each response: which of a form's questions holds the bids, and how it is read."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Literal

from attrs import frozen

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.headers import (
    about_someone_else,
    is_label,
    looks_like_conflict,
    plain_words,
    role_of,
    wordset,
)
from fwi.assignments.files.layouts.choices import choices_in_columns, grid_row, ranked_columns, read_chosen, split_lists
from fwi.assignments.files.layouts.wide import item_columns, read_grid, shared_heading
from fwi.assignments.files.meaning import says
from fwi.assignments.files.ordinals import rank_in
from fwi.assignments.files.people import IDENTITIES, People, column_kinds, find_people
from fwi.assignments.files.request import Request
from fwi.assignments.files.responses import one_response_each
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Table

_CHOOSING = wordset(
    "choice choices choose pick select preference preferences prefer preferred option options wish wishes want "
    "workshop workshops seminar seminars elective electives placement placements thesis wahl wahlen wahle choix"
)
_TICKING = wordset("tick check all any acceptable apply")


@frozen
class Question:
    """`ranked` has a column for each rank, `grid` one for each item, and `list` one for all that was chosen."""

    shape: Literal["ranked", "grid", "list"]
    text: str
    # Each column, with its rank or its item.
    columns: dict[int, str]


def read_form(table: Table, request: Request) -> Bids:
    """For any table whose rows are responses."""
    question = _question(table, request)
    rest = [at for at in range(len(table.header)) if at not in question.columns]
    people = find_people(table, request, rest)
    if (
        people.kinds.get(people.column) == "serial"
        and "time" in people.kinds.values()
        and "agent" not in request.columns
    ):
        request.doubt(
            f"{table.name} does not say who gave each response, so each counts as a person, under its "
            f"{quoted(people.header)}. If a column names them, give it as instance.agent_column=.",
            "agent_column",
        )
    request.leave_out(table, [people.column, *question.columns])
    request.understand("item_column", question.text if question.shape == "list" else None, table.header)
    if question.shape == "grid":
        request.note(f"In {table.name}, {quoted(people.header)} is who bids, on {len(question.columns):,} items.")
        return read_grid(people, question.columns, question.text, "form", request)
    people = one_response_each(people, request)
    if question.shape == "list":
        return _read_list(people, min(question.columns), request)
    if request.scores == "ratings":
        raise InputError(f"instance.scores=ratings does not fit {table.name}, which has ranked choices. Leave it out.")
    ranks = {at: int(rank) for at, rank in question.columns.items()}
    return read_chosen(people, choices_in_columns(people.table, ranks, request), request)


def _question(table: Table, request: Request) -> Question:
    agent = request.column(table, "agent")
    asked = [at for at in request.question(table, "item") + request.question(table, "score") if at != agent]
    among = list(dict.fromkeys(asked)) or [at for at in range(len(table.header)) if at != agent]
    grids = _grids(table, among)
    if ranks := ranked_columns(table, request, among):
        for grid in grids:
            if ranks.keys().isdisjoint(grid.columns) and _is_relevant(grid.text):
                request.doubt(
                    f"{table.name}: the grid {quoted(grid.text)} is not used, since there are ranked choices. To use "
                    "it in their place, give its first words as instance.score_column=.",
                    "score_column",
                )
        return Question("ranked", "", {at: str(rank) for at, rank in ranks.items()})
    kinds = column_kinds(table, among)
    free = among if asked else [at for at in among if kinds.get(at) in (None, "title")]
    if request.layout == "choices":
        someone = agent is not None or not {*IDENTITIES, "first", "last"}.isdisjoint(kinds.values())
        return _in_order(table, free if asked or someone else free[1:], request)
    if asked and len(grids) > 1:
        grids = [Question("grid", grids[0].text, {at: name for grid in grids for at, name in grid.columns.items()})]
    loose = [at for at in free if not any(at in grid.columns for grid in grids)]
    lists = [Question("list", table.header[at], {at: ""}) for at in loose if _could_be_list(table, at, request)]
    if asked and len(among) == 1:
        return Question("list", table.header[among[0]], {among[0]: ""})
    rankings = [each for each in lists if _are_all_options(table, min(each.columns), request)]
    found = _best(table, grids + rankings, request) or _statements(table, loose, request)
    found = found or _best(
        table, [each for each in lists if _is_relevant(each.text) or _is_listed(table, each, request)], request
    )
    if found is None:
        raise InputError(
            f"{table.name}: it is not clear which of {some_of([quoted(name) for name in table.header], 20)} holds the "
            "choices. Name it, or give the first words of a grid's question, with instance.item_column=."
        )
    if found.shape == "grid" and _rows_may_be_ranks(table, found, request):
        raise InputError(
            f"{table.name}: the rows of {quoted(found.text)} are numbers, and so are its answers. If the rows are the "
            "ranks, add instance.layout=choices; if they are the items, instance.scores=ranks or "
            "instance.scores=ratings."
        )
    return found


def _in_order(table: Table, columns: Sequence[int], request: Request) -> Question:
    """Where the headers give no ranks, but the user says that the cells are choices: best on the left."""
    if not columns:
        raise InputError(f"{table.name}: name its columns like student, choice 1, choice 2.")
    if request.header is None and not any(map(is_label, table.header)):
        request.doubt(
            f"The first row of {table.name} was read as a header. If not, add instance.header=false.", "header"
        )
    if len(columns) == 1:
        return Question("list", table.header[columns[0]], {columns[0]: ""})
    return Question("ranked", "", {at: str(rank) for rank, at in enumerate(columns, 1)})


def _grids(table: Table, among: Sequence[int]) -> list[Question]:
    rows_of: dict[str, dict[int, str]] = {}
    for at in among:
        if parts := grid_row(table.header[at]):
            rows_of.setdefault(parts[0], {})[at] = parts[1]
    return [Question("grid", text, rows) for text, rows in rows_of.items() if len(rows) > 1 or len(rows_of) == 1]


def _statements(table: Table, loose: Sequence[int], request: Request) -> Question | None:
    """A grid whose headers do not mark it as one: Microsoft's, or a question for each item."""
    answers = {at: request.answers(table, at) for at in loose}
    shared = {at for pair in combinations(loose[:200], 2) if answers[pair[0]] & answers[pair[1]] for at in pair}
    alike = [at for at in loose if at in shared or request.holds_bids(table, at)]
    if sum(bool(answers[at]) for at in alike) < 2:
        return None
    columns = item_columns(table, alike, request)
    # Beside a grid's rows, a whole question is something else: "Do you agree to the rules?"
    asides = [
        at for at in columns if re.search(r"\?$|^I ", table.header[at]) and fold(table.header[at]) not in request.listed
    ]
    if 0 < 2 * len(asides) < len(columns):
        columns = [at for at in columns if at not in asides]
    return Question("grid", *shared_heading(table, columns, request, True)) if len(columns) > 1 else None


def _could_be_list(table: Table, column: int, request: Request) -> bool:
    answers, header = request.answers(table, column), table.header[column]
    only_words = all(text in request.vocabulary for text in answers)
    return not (only_words or looks_like_conflict(header) or (about_someone_else(header) and not says(header)))


def _are_all_options(table: Table, column: int, request: Request) -> bool:
    """Whether every response lists the same options, with a semicolon after each, as a ranking question does."""
    answers = request.answers(table, column)
    options = {frozenset(text.split(";")) for text in answers}
    return len(options) == 1 and all(text.endswith(";") and text.count(";") > 1 for text in answers)


def _is_relevant(text: str) -> bool:
    parts = plain_words(text)
    return bool(says(text)) or not _CHOOSING.isdisjoint(parts) or "item" in map(role_of, parts)


def _is_listed(table: Table, question: Question, request: Request) -> bool:
    names = list(question.columns.values())
    if question.shape == "list":
        texts = request.answers(table, min(question.columns))
        names = [name.strip() for text in texts for name in [text, *re.split("[;,]", text)] if name.strip()]
    return any(fold(name) in request.listed and not is_number(name) for name in names)


def _best(table: Table, found: list[Question], request: Request) -> Question | None:
    if len(found) > 1:
        wanted = [each for each in found if not looks_like_conflict(each.text)] or found
        wanted = [each for each in wanted if _is_listed(table, each, request)] or wanted
        wanted = [each for each in wanted if _is_relevant(each.text)] or wanted
        if len(wanted) > 1:
            raise InputError(
                f"{table.name} has several questions that may hold the bids: "
                f"{some_of([quoted(each.text) for each in wanted])}. Give the first words of one as "
                "instance.item_column=."
            )
        return wanted[0]
    return found[0] if found else None


def _rows_may_be_ranks(table: Table, grid: Question, request: Request) -> bool:
    if request.scores != "auto" or list(grid.columns.values()) != [str(at + 1) for at in range(len(grid.columns))]:
        return False
    return all(text.isdigit() for at in grid.columns for text in request.answers(table, at))


def _read_list(people: People, column: int, request: Request) -> Bids:
    table = people.table
    header, lists = table.header[column], split_lists(table.texts(column), request)
    ranked = request.scores == "ranks"
    if request.scores == "auto" and max(map(len, lists)) > 1:
        before = {pair for names in lists for pair in combinations(names[:100], 2)}
        # Tick-boxes always come in the form's own order.
        one_order = not any((second, first) in before for first, second in before)
        ticks = not _TICKING.isdisjoint(plain_words(header))
        ranked = says(header) == "ranks" or "order" in plain_words(header) or _are_all_options(table, column, request)
        ranked = ranked and not (ticks and one_order and says(header) is None)
        if not ranked and not (ticks or (one_order and request.layout in ("google", "microsoft") and not says(header))):
            longest = max(range(len(lists)), key=lambda row: len(lists[row]))
            raise InputError(
                f"{table.place(longest, column)}: {quoted(table.texts(column)[longest])} may be in order of "
                "preference, or ticks that all count alike. Add instance.scores=ranks for the first, or "
                "instance.scores=ratings for the second."
            )
    elif request.scores == "auto":
        ranked = rank_in(header) == 1
    chosen = [[(at if ranked else 1, column, name) for at, name in enumerate(names, 1)] for names in lists]
    return read_chosen(people, chosen, request, ranked)
