"""Which of a form's questions holds the bids."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Literal

from attrs import frozen

from fwi.assignments.files.headers import (
    about_someone_else,
    is_label,
    looks_like_conflict,
)
from fwi.assignments.files.layouts.choices import (
    grid_row,
    is_about_choosing,
    ranked_columns,
)
from fwi.assignments.files.layouts.wide import item_columns, shared_heading
from fwi.assignments.files.meaning import says
from fwi.assignments.files.people import IDENTITIES, column_kinds
from fwi.assignments.files.request import Request
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Table


@frozen
class Question:
    """`ranked` has a column for each rank, `grid` one for each item, and `list` one for all that was chosen."""

    shape: Literal["ranked", "grid", "list"]
    text: str
    # Each column, with its rank or its item.
    columns: dict[int, str]


def question_of(table: Table, request: Request) -> Question:
    """The one that the keys name, or else the one that asks for choices."""
    agent = request.column(table, "agent")
    asked = [at for at in request.question(table, "item") + request.question(table, "score") if at != agent]
    among = list(dict.fromkeys(asked)) or [at for at in range(len(table.header)) if at != agent]
    grids = _grids(table, among)
    if ranks := ranked_columns(table, request, among):
        for grid in grids:
            if ranks.keys().isdisjoint(grid.columns) and is_about_choosing(grid.text):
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
        chosen = free if asked or someone else free[1:]
        wanted = [at for at in chosen if asked or not looks_like_conflict(table.header[at])]
        return _in_order(table, wanted or chosen, request)
    if asked and len(grids) > 1:
        grids = [Question("grid", grids[0].text, {at: name for grid in grids for at, name in grid.columns.items()})]
    if asked and len(among) == 1:
        return Question("list", table.header[among[0]], {among[0]: ""})
    found = _likeliest(table, grids, [at for at in free if not any(at in grid.columns for grid in grids)], request)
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


def _likeliest(table: Table, grids: list[Question], loose: list[int], request: Request) -> Question | None:
    """A grid or a ranking that is about choosing wins. Anything less must have no rival."""
    lists = [Question("list", table.header[at], {at: ""}) for at in loose if _could_be_list(table, at, request)]
    rankings = [each for each in lists if are_all_options(table, min(each.columns), request)]
    shaped = grids + rankings
    if any(is_about_choosing(each.text) and not looks_like_conflict(each.text) for each in shaped):
        return _best(table, shaped, request)
    statements = _statements(table, loose, request)
    shaped += [statements] if statements else []
    if not shaped and len(loose) == len(lists) == 1 and _options_recur(table, loose[0]):
        return lists[0]
    lists = [
        each
        for each in lists
        if (is_about_choosing(each.text) or _is_listed(table, each, request))
        and not any(each.columns.keys() <= other.columns.keys() for other in shaped)
        # A question that most leave blank is no rival.
        and (not shaped or 2 * sum(map(bool, table.texts(min(each.columns)))) > len(table))
    ]
    return _best(table, shaped + lists, request, by_wording=not shaped)


def _options_recur(table: Table, column: int) -> bool:
    """Whether people picked from a list, and did not write freely."""
    picked = [name.strip() for text in table.texts(column) for name in re.split("[;,]", text) if name.strip()]
    return len(set(picked)) < len(picked)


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
    # A whole question with a yes or a no is something else: "Do you agree to the rules?"
    whole = [at for at in alike if re.search(r"\?$|^I ", table.header[at])]
    asides = [
        at for at in whole if fold(table.header[at]) not in request.listed and not is_about_choosing(table.header[at])
    ]
    alike = [at for at in alike if at not in (whole if 2 * len(whole) < len(alike) else asides)]
    if sum(bool(answers[at]) for at in alike) < 2:
        return None
    columns = item_columns(table, alike, request)
    return Question("grid", *shared_heading(table, columns, request, True)) if len(columns) > 1 else None


def _could_be_list(table: Table, column: int, request: Request) -> bool:
    answers, header = request.answers(table, column), table.header[column]
    only_words = all(text in request.vocabulary for text in answers)
    return not (only_words or looks_like_conflict(header) or (about_someone_else(header) and not says(header)))


def are_all_options(table: Table, column: int, request: Request) -> bool:
    """Whether every response lists the same options, with a semicolon after each, as a ranking question does."""
    answers = request.answers(table, column)
    options = {frozenset(text.split(";")) for text in answers}
    return len(options) == 1 and all(text.endswith(";") and text.count(";") > 1 for text in answers)


def _is_listed(table: Table, question: Question, request: Request) -> bool:
    names = list(question.columns.values())
    if question.shape == "list":
        texts = request.answers(table, min(question.columns))
        names = [name.strip() for text in texts for name in [text, *re.split("[;,]", text)] if name.strip()]
    return any(fold(name) in request.listed and not is_number(name) for name in names)


def _best(table: Table, found: list[Question], request: Request, by_wording: bool = True) -> Question | None:
    if len(found) > 1:
        wanted = [each for each in found if not looks_like_conflict(each.text)] or found
        wanted = [each for each in wanted if _is_listed(table, each, request)] or wanted
        wanted = [each for each in wanted if by_wording and is_about_choosing(each.text)] or wanted
        if len(wanted) > 1:
            listed = some_of([quoted(_start_of(table, each)) for each in wanted])
            raise InputError(
                f"{table.name} has several questions that may hold the bids: {listed}. Give the first words of one "
                "as instance.item_column=, or leave the others out with instance.ignore=."
            )
        return wanted[0]
    return found[0] if found else None


def _start_of(table: Table, question: Question) -> str:
    """Words that a column key can name it by."""
    header = table.header[min(question.columns)]
    return question.text if question.text and header.startswith(question.text) else header


def _rows_may_be_ranks(table: Table, grid: Question, request: Request) -> bool:
    if request.scores != "auto" or list(grid.columns.values()) != [str(at + 1) for at in range(len(grid.columns))]:
        return False
    return all(text.isdigit() for at in grid.columns for text in request.answers(table, at))
