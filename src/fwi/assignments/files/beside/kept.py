"""`instance.keep`: an assignment that stays while more is added."""

import re

from fwi.assignments.files.beside.pairs import PairFiles, Pairs
from fwi.assignments.files.beside.rosters import GONE
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.problems import quoted, rows_named
from fwi.tables.table import Sheet, Table, open_sheet

# HotCRP's actions that assign a review, and those that only clear the way for one.
_REVIEWS = {"primary", "secondary", "optional", "pc", "pcreview", "external", "meta", "review"}
_NO_REVIEWS = {"clear", "no", "lead", "shepherd", "manager"}


def read_kept(files: PairFiles, source: Source) -> Pairs:
    """An earlier assignment, in any form that fwi or the systems write."""
    if (sheet := files.open(source, "keep")) is None:
        return set()
    table, agent, item = files.columns(sheet, "keep")
    if any(fold(name) in ("conflicttype", "constraint", "bid", "preference") for name in table.header):
        raise InputError(
            f"{table.name} has the columns {some_of(table.header)}, so it is no assignment. Every row of "
            "instance.keep is a pair that stays: give just those."
        )
    if (action := table.find("action")) is not None:
        table = _reviews_only(table, action, agent, item)
    if (status := table.find("status")) is not None:
        texts = table.texts(status, fold)
        if gone := [row for row, text in enumerate(texts) if text in GONE]:
            raise InputError(
                f"{table.place(gone[0], status)}: it is {quoted(texts[gone[0]])}, but every row of instance.keep is a "
                f"pair that stays. Remove {rows_named([table.numbers[row] for row in gone])}."
            )
    table = files.one_pair_a_row(_without_tickets(files, sheet, table, agent), agent, item, "keep")
    return files.counted({pair for pair in files.pairs(table, agent, item, "keep") if pair}, table, agent, item, "kept")


def _without_tickets(files: PairFiles, sheet: Sheet, table: Table, agent: int) -> Table:
    """A run's public assignment.csv has that run's tickets, whose key lies beside it."""
    key = sheet.path and sheet.path.parent / "private" / "tickets.csv"
    texts = table.texts(agent)
    if not (key and key.is_file() and table.find("score") is not None and all(map(str.isdecimal, texts))):
        return table
    tickets = open_sheet(key, files.context).table()
    real = dict(zip(tickets.texts(0), tickets.texts(-1), strict=True))
    files.context.notes.append(f"{table.name} has tickets, which were looked up in {key}.")
    return table.with_column(agent, [real.get(text, text) for text in texts])


def _reviews_only(table: Table, action: int, agent: int, item: int) -> Table:
    actions = [re.sub("(?<=.)[ _-]?review$", "", text) for text in table.texts(action, fold)]
    for row, text in enumerate(actions):
        if text not in _REVIEWS | _NO_REVIEWS:
            table.complain(row, action, f"{quoted(text)} assigns no review. Remove the row.")
    # HotCRP acts on the rows in order, so a later one may take a review back.
    pairs = list(zip(table.texts(agent, fold), table.texts(item), strict=True))
    cleared = {pairs[row]: row for row, text in enumerate(actions) if text in ("clear", "no")}
    return table.only(
        [row for row, text in enumerate(actions) if text in _REVIEWS and cleared.get(pairs[row], -1) < row]
    )
