"""Whether a file of bids starts with a header, and which way round three columns without one are."""

import re
from collections.abc import Sequence

from fwi.assignments.files.headers import is_label, role_of
from fwi.assignments.files.layouts.choices import grid_row
from fwi.assignments.files.ordinals import numbered, rank_in
from fwi.assignments.files.people import EMAIL, TIME
from fwi.assignments.files.request import Layout, Request
from fwi.assignments.files.systems import easychair
from fwi.assignments.files.vocabulary import is_nothing
from fwi.core.errors import InputError
from fwi.tables.cells import clean, fold
from fwi.tables.numeric import is_number, spelled
from fwi.tables.table import Sheet

_PERSON = re.compile(r"~.+|(r|rev|reviewer|pc|user|s|student|agent|member)[ _-]?(\d+|[ _-].+)", re.I)
_ITEM = re.compile(r"(p|paper|sub|submission|item|good|project|place)[ _-]?(\d+|[ _-].+)", re.I)


def sample_of(sheet: Sheet) -> list[list[str]]:
    """The first rows, cleaned."""
    return [[clean(cell) for cell in row] for row in sheet.grid.rows[:200]]


def has_header(sheet: Sheet, request: Request) -> bool:
    """By the keys if they tell, and else by whether the first row is like the others."""
    first, *body = rows = sample_of(sheet)
    if any(not given.isdecimal() and not re.fullmatch(r"column \d+", given) for given in request.columns.values()):
        return True
    if not first[0] or (len(first) > 1 and any(is_label(name) and not request.is_bid(name) for name in first)):
        return True
    score = request.columns.get("score", "")
    if score.isdecimal() and 0 < int(score[:6]) <= len(first):
        return not request.is_bid(first[int(score) - 1])
    if request.layout in ("easychair", "openreview", "long"):
        return not any(map(request.is_bid, first))
    if len(first) == 3 and request.layout == "auto" and request.is_bid(first[2]) and rank_in(first[1]) is None:
        return _three_columns_are_wide(sheet.name, rows, request)
    if len(first) == 3 and request.layout == "wide":
        return True
    if any(EMAIL.fullmatch(name) and all("@" in row[at] for row in body) for at, name in enumerate(first)):
        return False
    if TIME.match(first[0]) or (len(first) == 2 and all(map(is_number, first))):
        return False
    if any(rank_in(name) is not None and not request.is_bid(first[0]) for name in first) or any(map(grid_row, first)):
        return not _recur(first, body)
    if (agent := request.columns.get("agent", "")).isdecimal() and 1 < int(agent[:6]) <= len(first):
        first, *body = ([row[int(agent) - 1], *row[: int(agent) - 1], *row[int(agent) :]] for row in rows)
    names = [name for name in first[1:] if name]
    if names and all(map(is_number, names)):
        numbers = [float(spelled(name, ".") or spelled(name, ",") or 0) for name in names]
        if request.layout == "choices" and numbers[0] > 1:
            return False
        if sorted(set(numbers)) == numbers and len(numbers) > 1:
            return _rising_numbers_name_items(sheet, first, body, request)
        return not (_recur(first, body) or any(number % 1 for number in numbers) or len(set(numbers)) < len(numbers))
    return not _recur(first, body)


def _recur(first: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Whether most of the first row's cells, after its first, are met again below."""
    below = {fold(cell) for row in body for cell in row[1:]}
    names = [fold(name) for name in first[1:] if not is_nothing(name)]
    return bool(names) and 2 * sum(name in below for name in names) >= len(names) + (len(names) > 2)


def _rising_numbers_name_items(sheet: Sheet, first: list[str], body: list[list[str]], request: Request) -> bool:
    """They do, unless the corner is one more name of a series: s1, above s2 and s3."""
    series = [numbered(row[0]) for row in (first, *body[:2])]
    if len(series) > 1 and series[0] and len({each and each[0] for each in series}) == 1:
        return False
    if _recur(first, body) and request.layout != "choices":
        request.doubt(
            f"The first row of {sheet.name} was read as a header, though it looks like the others. If {first[0]} is a "
            "person, add instance.header=false.",
            "header",
        )
    return True


def _three_columns_are_wide(name: str, rows: list[list[str]], request: Request) -> bool:
    first, *body = rows
    could_be_wide = all(is_nothing(row[1]) or request.is_bid(row[1]) for row in body)
    could_be_wide = could_be_wide and len({row[0] for row in body}) == len(body)
    if not could_be_wide or easychair.is_bid_file(rows) or len(request.columns) > 1 or not request.is_bid(first[1]):
        return False
    if role_of(first[0]) and not re.search(r"\d", first[0]):
        return True
    raise InputError(
        f"{name} may be a matrix with two items, or rows of paper, reviewer and score. Say which with "
        "instance.layout=wide or instance.layout=openreview, or instance.layout=easychair if the reviewer is first."
    )


def layout_of_triples(sheet: Sheet, request: Request) -> Layout:
    """For three columns with no header: `openreview` if the paper is first, and `easychair` if the reviewer is."""
    rows = sample_of(sheet)
    first, second, bids = ({row[at] for row in rows} for at in range(3))
    if easychair.is_bid_file(rows):
        reviewers, papers = (len({row[at] for row in sheet.grid.rows}) for at in range(2))
        if reviewers > papers:
            request.doubt(
                f"{sheet.name} has {reviewers:,} reviewers for {papers:,} papers, if the reviewer is first. If the "
                "paper is, add instance.layout=openreview; if not, instance.layout=easychair ends this warning.",
                "layout",
            )
        return "easychair"

    def personhood(names: set[str]) -> int:
        if all(EMAIL.fullmatch(name) or name.startswith("~") for name in names):
            return 2
        if all(fold(name) in request.listed for name in names) and not all(map(is_number, names)):
            return -2
        return all(map(_PERSON.fullmatch, names)) - all(map(_ITEM.fullmatch, names))

    # "s1" may be a submission, so that alone does not overturn OpenReview's order.
    usual = request.setting == "reviewers" and not {fold(bid) for bid in bids} & {"yes", "maybe"}
    lead = personhood(first) - personhood(second)
    if lead > (usual and all(re.fullmatch(r"s\d+", name, re.I) for name in first)):
        return "easychair"
    if lead < 0:
        return "openreview"
    if not usual:
        raise InputError(
            f"{sheet.name} has no header, and it is not clear whether {rows[0][0]} or {rows[0][1]} is the person. Add "
            "instance.agent_column=1 or instance.agent_column=2."
        )
    request.doubt(
        f"Nothing in {sheet.name} says whether {rows[0][0]} is a paper, as it was taken to be. If it is a reviewer, "
        "add instance.agent_column=1; if not, instance.layout=openreview ends this warning.",
        "agent_column",
    )
    return "openreview"
