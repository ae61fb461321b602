"""A row for each response: a grid, ranked choices, or a list in one cell."""

from itertools import combinations

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.headers import (
    looks_like_conflict,
    plain_words,
    wordset,
)
from fwi.assignments.files.layouts.choices import choices_in_columns, read_chosen, split_lists
from fwi.assignments.files.layouts.questions import Question, are_all_options, question_of
from fwi.assignments.files.layouts.wide import read_grid
from fwi.assignments.files.meaning import says
from fwi.assignments.files.ordinals import rank_in
from fwi.assignments.files.people import People, find_people
from fwi.assignments.files.request import Request
from fwi.assignments.files.responses import one_response_each
from fwi.core.errors import InputError
from fwi.tables.cells import fold
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Table

_TICKING = wordset("tick check all any acceptable apply")


def read_form(table: Table, request: Request) -> Bids:
    """For any table whose rows are responses."""
    question = question_of(table, request)
    rest = [at for at in range(len(table.header)) if at not in question.columns]
    people = find_people(table, request, rest)
    if (
        people.kinds.get(people.column) in ("serial", "time")
        and "time" in people.kinds.values()
        and "agent" not in request.columns
    ):
        request.doubt(
            f"{table.name} does not say who gave each response, so each counts as a person, under its "
            f"{quoted(people.header)}. If a column names them, give it as instance.agent_column=.",
            "agent_column",
        )
    request.understand("item_column", question.text if question.shape == "list" else None, table.header)
    bids = _read_answers(people, question, request)
    # A column such as "Reserve" or "Anything but" names items too, and means something that is not known.
    items, unused = {fold(item) for item in bids.items if not is_number(item)}, set(rest) - {people.column}
    naming = [at for at in sorted(unused) if _names_items(table, at, items, request)]
    for at in naming:
        request.doubt(
            f"{table.name}: the column {quoted(table.header[at])} names what people choose from, and is not used. "
            "Give it a header such as 'Choice 3' if it is a choice, or leave it out with instance.ignore=.",
            "ignore",
        )
    request.leave_out(table, [people.column, *question.columns, *naming])
    return bids


def _names_items(table: Table, column: int, items: set[str], request: Request) -> bool:
    answers = request.answers(table, column)
    return 2 * sum(fold(text) in items for text in answers) > len(answers) and not looks_like_conflict(
        table.header[column]
    )


def _read_answers(people: People, question: Question, request: Request) -> Bids:
    name = people.table.name
    if question.shape == "grid":
        request.note(f"In {name}, {quoted(people.header)} is who bids, on {len(question.columns):,} items.")
        return read_grid(people, question.columns, question.text, "form", request)
    people = one_response_each(people, request)
    if question.shape == "list":
        return _read_list(people, min(question.columns), request)
    ranks = {at: int(rank) for at, rank in question.columns.items()}
    return read_chosen(people, choices_in_columns(people.table, ranks, request), request)


def _read_list(people: People, column: int, request: Request) -> Bids:
    table = people.table
    header, lists = table.header[column], split_lists(table.texts(column), request)
    ranked = request.scores == "ranks"
    request.used.add("scores")
    if request.scores == "auto" and max(map(len, lists)) > 1:
        before = {pair for names in lists for pair in combinations(names[:100], 2)}
        # Tick-boxes always come in the form's own order.
        one_order = not any((second, first) in before for first, second in before)
        ticks = not _TICKING.isdisjoint(plain_words(header))
        ranked = says(header) == "ranks" or "order" in plain_words(header) or are_all_options(table, column, request)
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
