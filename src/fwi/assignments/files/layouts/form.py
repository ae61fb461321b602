"""A row for each response: a grid, ranked choices, or a list in one cell."""

from itertools import combinations

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.headers import (
    columns_named,
    looks_like_conflict,
    plain_words,
    wordset,
)
from fwi.assignments.files.layouts.choices import choices_in_columns, grid_row, read_chosen, split_lists
from fwi.assignments.files.layouts.codes import doubt_codes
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
_ORDERING = wordset("first most best top")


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
    if naming:
        request.doubt(
            f"{table.name}: {columns_named([table.header[at] for at in naming])} "
            f"{'name what people choose from, and are' if naming[1:] else 'names what people choose from, and is'} "
            "not used. Give a choice a header such as 'Choice 3', and leave anything else out with instance.ignore=.",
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
        if not any(grid_row(people.table.header[at]) for at in question.columns):
            doubt_codes(people.table, question.columns, question.text, False, request)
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
        ranked = _in_order_of_preference(table, column, lists, request)
    elif request.scores == "auto":
        ranked = rank_in(header) == 1
    chosen = [[(at if ranked else 1, column, name) for at, name in enumerate(names, 1)] for names in lists]
    return read_chosen(people, chosen, request, ranked)


def _in_order_of_preference(table: Table, column: int, lists: list[list[str]], request: Request) -> bool:
    """Or else they are ticks that all count alike. Where both are plausible, refuse."""
    texts, said, parts = table.texts(column), says(table.header[column]), set(plain_words(table.header[column]))
    before = {pair for names in lists for pair in combinations(names[:100], 2)}
    # Tick-boxes always come in the form's own order.
    one_order = not any((second, first) in before for first, second in before)
    ticks = bool(parts & _TICKING)
    if ticks and one_order and said is None:
        return False
    if said == "ranks" or "order" in parts or are_all_options(table, column, request):
        return True
    if ticks:
        return False
    # Nobody shuffles every option, or puts > between them, but to order them.
    shuffled = not one_order and len({frozenset(names) for names in lists if names}) == 1
    if shuffled or all(text.count(">") == len(names) - 1 for text, names in zip(texts, lists, strict=True) if names):
        return True
    unordered = said is None or (said == "ratings" and not parts & _ORDERING)
    if one_order and unordered and request.layout in ("google", "microsoft"):
        return False
    longest = max(range(len(lists)), key=lambda row: len(lists[row]))
    raise InputError(
        f"{table.place(longest, column)}: {quoted(texts[longest])} may be in order of preference, or ticks that all "
        "count alike. Add instance.scores=ranks for the first, or instance.scores=ratings for the second."
    )
