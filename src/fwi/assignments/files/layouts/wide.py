"""A matrix: a row for each person and a column for each item, or the other way round."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from fwi.assignments.files.bids import Bids, positions
from fwi.assignments.files.headers import Kind, is_label, only_a_rule, plain_words, role_of
from fwi.assignments.files.layouts.codes import doubt_codes
from fwi.assignments.files.meaning import Standing, direction, says
from fwi.assignments.files.people import EMAIL, IDENTITIES, People, column_kinds, find_people, people_in
from fwi.assignments.files.request import Request
from fwi.assignments.files.responses import one_response_each
from fwi.assignments.files.scores import Block, read_scores
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import fold, natural_order
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Table

_REMARKS = ("note", "remark", "comment")
_SUMS = ("total", "totals", "sum")


def read_grid(
    people: People, names: Mapping[int, str], heading: str, standing: Standing, request: Request, turned: bool = False
) -> Bids:
    """`names` gives each column of bids its item. If `turned`, those are the agents, and `people` the items."""
    people = one_response_each(people, request)
    table, columns = people.table, list(names)
    across = sorted(names.values(), key=natural_order)
    if len({fold(name) for name in across}) < len(across):
        twice = next(name for at, name in enumerate(across) if fold(name) in map(fold, across[:at]))
        raise InputError(f"{table.name} has two columns for {quoted(twice)}. Leave one out with instance.ignore=.")
    column_at, row_at = positions(list(names.values()), across)[:, None], people.at[None, :]
    count = len(people.names if turned else across)
    scores, refused = read_scores(
        Block(table, columns, column_at if turned else row_at, count, heading, standing), request
    )
    used, rows = np.nonzero(~np.isnan(scores))
    sides = [(people.names, people.at[rows]), (across, column_at[used, 0])]
    (agents, agent_at), (items, item_at) = reversed(sides) if turned else sides
    bids = Bids(agents, items, agent_at, item_at, scores[used, rows], refused[used, rows])
    return bids if turned else people.describe(bids)


def read_wide(table: Table, request: Request) -> Bids:
    """A matrix that no system wrote."""
    corner, turned = _corner(table, request)
    asked = request.question(table, "score")
    others = [at for at in range(len(table.header)) if at != corner]
    columns = [at for at in asked if at != corner] or item_columns(table, others, request)
    if not columns:
        cause = "has one column" if not others else "has no column of bids"
        raise InputError(
            f"{table.name} {cause}. Bids need who bids, what for, and a score. Its columns are {some_of(table.header)}."
        )
    for at in columns:
        if (table.header[at] == f"column {at + 1}" and request.header is not False) or fold(table.header[at]) in _SUMS:
            table.problems.add(f"{table.name}: {quoted(table.header[at])} is no item. Name it, or remove it.")
    for row, label in enumerate(table.texts(corner)):
        if only_a_rule(label) and fold(label) not in ("max", "min"):
            table.complain(row, corner, f"{quoted(label)} is a row of limits. Move it to instance.capacities.")
    rest = [at for at in range(len(table.header)) if at not in columns]
    if turned:
        people = people_in(table, request, corner, {})
        request.understand("agent_column", None, table.header)
    else:
        people = find_people(table, request, rest, corner)
    request.understand("item_column", people.header if turned else None, table.header)
    request.note(
        f"{table.name} was read as a matrix with a {'column' if turned else 'row'} for each bidder, and the "
        f"{'items' if turned else 'bidders'} under {quoted(people.header)}. A blank is no bid."
    )
    request.leave_out(table, [people.column, *columns])
    heading, names = shared_heading(table, columns, request)
    if request.header is False:
        names = {at: str(number) for number, at in enumerate(columns, 1)}
    # Only a bare matrix is taken for ratings in spite of its numbers.
    plain = all(at == corner or fold(table.header[at]).rstrip("s") in _REMARKS for at in rest)
    if direction(table.header[corner]) or says(table.header[corner]) == "ranks":
        heading += f" {table.header[corner]}"
    if request.layout == "auto" and len(names) > 1 and all(_is_bid_word(name, request) for name in names.values()):
        raise InputError(
            f"{table.name}: {some_of([quoted(name) for name in names.values()])} are bids, not items. Give a row for "
            "each pair, under a header such as reviewer,paper,bid. If they are items, add instance.layout=wide."
        )
    doubt_codes(table, names, heading, plain, request)
    return read_grid(people, names, heading, "matrix" if plain else "sheet", request, turned)


def _is_bid_word(name: str, request: Request) -> bool:
    return len(name) > 1 and name in request.vocabulary and fold(name) not in request.listed


def _corner(table: Table, request: Request) -> tuple[int, bool]:
    """The column that names the rows, and whether they are items."""
    if (named := request.column(table, "agent")) is not None:
        return named, False
    if (named := request.column(table, "item")) is not None:
        return named, True
    labelled = [at for at, name in enumerate(table.header) if is_label(name) and role_of(name) in ("agent", "item")]
    first_names_rows = 0 in labelled or not all(map(request.is_bid, request.answers(table, 0)))
    corner = labelled[0] if labelled and not first_names_rows else 0
    label = table.header[corner]
    if role_of(label) in ("agent", "item"):
        return corner, role_of(label) == "item" and "agent" not in map(role_of, plain_words(label)[:1])
    across, down = [name for at, name in enumerate(table.header) if at != corner], request.answers(table, corner)
    if not (_mostly_people(across) and not _mostly_people(list(down))) and not _listed_down(across, down, request):
        return corner, False
    if request.setting == "reviewers" or _listed_down(across, down, request):
        return corner, True
    request.doubt(
        f"The columns of {table.name} look like people, but were read as the items. If the rows are the items, add "
        f"instance.item_column={corner + 1}.",
        "item_column",
    )
    return corner, False


def _mostly_people(names: Sequence[str]) -> bool:
    people = (EMAIL.fullmatch(name) or name.startswith("~") or role_of(name) == "agent" for name in names)
    return 2 * sum(map(bool, people)) > len(names)


def _listed_down(across: Sequence[str], down: set[str], request: Request) -> bool:
    listed = request.listed
    return (
        bool(down) and all(fold(name) in listed for name in down) and not any(fold(name) in listed for name in across)
    )


def item_columns(table: Table, among: Sequence[int], request: Request) -> list[int]:
    """Those that are no id, time stamp, comment or other question."""
    kinds = column_kinds(table, among)
    columns = [at for at in among if not _is_aside(table, at, kinds.get(at), request)]
    worded = [at for at in columns if not any(map(request.is_bid, answers := request.answers(table, at))) and answers]
    # Bids in unknown words recur from column to column. The answers to another question do not.
    answers_of = {at: request.answers(table, at) for at in worded[:200]}
    apart = [
        at for at in answers_of if not any(answers_of[at] & answers_of[other] for other in answers_of if other != at)
    ]
    strays = [at for at in apart if len(worded) < len(columns) and _is_another_question(table, at, request)]
    strays += _long_numbers(table, [at for at in columns if at not in worded], request)
    if strays:
        request.doubt(
            f"{table.name}: {some_of([quoted(table.header[at]) for at in strays])} holds nothing like the other "
            "columns' bids, and was not taken for an item. instance.ignore= ends this warning.",
            "ignore",
        )
    return [at for at in columns if at not in strays]


def _is_another_question(table: Table, column: int, request: Request) -> bool:
    """A column whose only entry is a mistyped bid is still an item."""
    answers = request.answers(table, column)
    mistyped = any(did_you_mean(text, request.vocabulary.scores) for text in sorted(answers)[:3]) and len(answers) < 3
    sparse = 2 * sum(map(bool, table.texts(column))) <= len(table) and max(map(len, answers)) < 15
    return not (mistyped or sparse or fold(table.header[column]) in request.listed)


def _is_aside(table: Table, column: int, kind: Kind | None, request: Request) -> bool:
    header = table.header[column]
    if fold(header).rstrip("s") in _REMARKS or (only_a_rule(header) and not _may_be_a_name(table, header, request)):
        return True
    # The student's own standing, as in "name,rank,…".
    if fold(header) in ("rank", "ranking", "priority", "mark", "marks") and len(table.header) > 2:
        return True
    if not kind and not header.endswith("?"):
        return False
    answers = request.answers(table, column)
    if kind in ("id", "serial") or not answers:
        return fold(header) not in request.listed or kind is not None
    # A good may be called Phone, and a project "Why vote?".
    could_be_item = all(request.is_bid(text) and (len(text) < 5 or not text.isdigit()) for text in answers)
    if kind == "detail" and request.setting != "goods":
        return fold(header) not in request.listed or not could_be_item
    return not could_be_item and (kind in IDENTITIES or not request.holds_bids(table, column) or kind == "detail")


def _may_be_a_name(table: Table, header: str, request: Request) -> bool:
    """Max and Min are people too, where the columns are."""
    return header in ("Max", "Min") and (role_of(table.header[0]) == "item" or "item" in request.columns)


def _long_numbers(table: Table, columns: Sequence[int], request: Request) -> list[int]:
    """Columns of ids under an unknown header: all different, and longer than the bids beside them."""

    def holds_ids(column: int) -> bool:
        called_one = plain_words(table.header[column])[-1:] in (("number",), ("no",), ("id",), ("code",), ("#",))
        digits = 4 if not called_one else 3 if len(table) < 12 else 1
        texts = (row[column].strip() for row in table.rows)
        long_enough = all(text.isdecimal() and len(text) >= digits for text in texts)
        return long_enough and len({row[column] for row in table.rows}) == len(table)

    ids = list(filter(holds_ids, columns))
    rest = {text for at in columns if ids and at not in ids for text in request.answers(table, at)}
    if not rest or any(is_number(text) and re.search(r"^\d{3}", text) and text != "100" for text in rest):
        return []
    if request.setting != "goods":
        return ids
    listed = some_of([quoted(table.header[at]) for at in ids])
    request.doubt(f"{table.name}: {listed} was read as a good. If it holds ids, add instance.ignore=.", "ignore")
    return []


def _shared_start(texts: Sequence[str]) -> str:
    first, last = min(texts), max(texts)
    return first[: next((at for at, letter in enumerate(first) if letter != last[at]), len(first))]


def shared_heading(
    table: Table, columns: Sequence[int], request: Request, is_form: bool = False
) -> tuple[str, dict[int, str]]:
    """The words that all the headers start or end with, as in `Rank: Bees`, and each column's item."""
    headers = [table.header[at] for at in columns]
    start = re.sub(r"[^\W_]+$|(?<=[:.?_-] )[^:.?_-]*$", "", _shared_start(headers))
    end = re.sub(r"^[^\W_]+", "", _shared_start([name[::-1] for name in headers])[::-1])
    names = [name.removeprefix(start).removesuffix(end).strip() for name in headers]
    if len(headers) < 2 or not all(names):
        return "", dict(zip(columns, headers, strict=True))
    heading = f"{start} {end}".strip()
    is_question = is_form or says(heading) == "ranks" or direction(heading) or len(plain_words(heading)) > 2
    strip = is_question and (says(heading) or direction(heading)) and fold(headers[0]) not in request.listed
    return heading, dict(zip(columns, names if strip else headers, strict=True))
