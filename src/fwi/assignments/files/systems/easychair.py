"""EasyChair: the assignment download, with no headers and the reviewer first, and the data download."""

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.long import read_long
from fwi.assignments.files.names import whole, with_whole_ids
from fwi.assignments.files.request import Request
from fwi.assignments.files.result import Result
from fwi.tables.cells import fold
from fwi.tables.table import Table

_BIDS = {"yes", "maybe", "no", "conflict"}


def recognises(table: Table) -> bool:
    """The data download's bidding.csv."""
    return {"member #", "submission #", "bid"} <= set(map(fold, table.header))


def is_bid_file(rows: list[list[str]]) -> bool:
    """The assignment download's bid.csv: two numbers and a word."""
    numbered = all(len(row) == 3 and (whole(row[0]) + whole(row[1])).isdecimal() for row in rows)
    return numbered and 2 * sum(fold(row[2]) in _BIDS for row in rows) > len(rows)


def read(table: Table, request: Request) -> Bids:
    """Either kind."""
    if request.header is False:
        if "agent" not in request.columns:
            request.note(
                f"{table.name} has no header. Its columns were taken as reviewer, paper, bid, as in EasyChair."
            )
        return read_long(
            with_whole_ids(table, range(len(table.header))[:2]),
            request,
            [0, 1, 2] if len(table.header) == 3 else [None] * 3,
            "system",
        )
    usual = [table.find(name) for name in ("member #", "submission #", "bid")]
    return read_long(with_whole_ids(table, usual[:2]), request, usual if None not in usual else None, "system")


def export(result: Result) -> bytes:
    """Lines of reviewer id and paper id."""
    names = (name for pair in result.pairs for name in (pair.agent, pair.item))
    result.expect(names, str.isdecimal, "EasyChair knows reviewers and papers by number")
    return result.csv([pair.agent, pair.item] for pair in result.pairs)
