"""Tables of bids: long, OpenReview's headerless, a wide matrix, or a form of ranked choices."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np

from fwi.assignments.files.bids import CONFLICT, Bids, BidVocabulary
from fwi.assignments.files.headers import ColumnMeaning, column_for, holds_ranks, role_of
from fwi.core import limits
from fwi.core.arrays import Floats, Ints, ints
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold, natural_order, words
from fwi.tables.numeric import counts, is_number, spell_all, why_not
from fwi.tables.problems import quoted
from fwi.tables.table import Sheet, Table

Layout = Literal["auto", "long", "openreview", "wide", "choices"]

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_NO = {"", "0", "no", "n", "false", "none"}


def read_bid_table(sheet: Sheet, layout: Layout, named: dict[ColumnMeaning, str], known: BidVocabulary) -> Bids:
    """`named` holds the columns that the user chose for a long table."""
    layout = ("long" if named else _layout(sheet, known)) if layout == "auto" else layout
    notes = sheet.context.notes
    if layout == "openreview":
        notes.append(f"{sheet.name} has no header. Its columns were taken as paper, reviewer, score, as in OpenReview.")
        return _long(sheet.table(["paper", "reviewer", "score"]), [1, 0, 2], known, notes)
    table = sheet.table()
    if layout == "long":
        columns = _long_columns(table, named)
        agent, item, score = (quoted(table.header[at]) for at in columns)
        notes.append(f"In {table.name}, {agent} is who bids, {item} is what for, and {score} is the bid.")
        return _long(table, columns, known, notes)
    return _wide(table, known, notes) if layout == "wide" else _choices(table, notes)


def _layout(sheet: Sheet, known: BidVocabulary) -> Layout:
    first = sheet.first_row
    roles = [role_of(name) for name in first]
    if sum(_choice_number(name) is not None for name in first) >= 2:
        return "choices"
    if {"agent", "item", "score"} <= set(roles) and column_for("item", first) is not None:
        return "long"
    if len(first) != 3:
        return "wide"
    table = Table(sheet.name, first, sheet.grid.rows[1:200], sheet.grid.numbers[1:200], None, sheet.context.problems)
    could_be_wide = _all_scores(table, 1, known) and len(set(table.texts(0))) == len(table)
    if not (is_number(first[2]) or first[2] in known):
        return "wide" if could_be_wide and "score" not in roles else "long"
    if not could_be_wide:
        return "openreview"
    if not first[0] or (roles[0] and not re.search(r"\d", first[0])):
        return "wide"
    raise InputError(
        f"{sheet.name} may be a matrix with two items, or rows of paper, reviewer and score. "
        "Say which with instance.layout=wide or instance.layout=openreview."
    )


def _all_scores(table: Table, column: int, known: BidVocabulary) -> bool:
    return all(not text or is_number(text) or text in known for text in set(table.texts(column)))


def _long_columns(table: Table, named: dict[ColumnMeaning, str]) -> list[int]:
    roles: tuple[ColumnMeaning, ...] = ("agent", "item", "score")
    found = [
        table.column(named[role], f"instance.{role}_column") if role in named else column_for(role, list(table.header))
        for role in roles
    ]
    if any(at is None and role in named for role, at in zip(roles, found, strict=True)):
        table.problems.check()
    left = [at for at in range(len(table.header)) if at not in found]
    if found.count(None) == len(left) == 1:
        found[found.index(None)] = left[0]
    columns = [at for at in found if at is not None]
    if len(set(columns)) < 3:
        raise InputError(
            f"{table.name}: it is not clear which of {some_of(table.header)} is who bids, what for, and the bid. "
            "Name them with instance.agent_column=, instance.item_column= and instance.score_column=."
        )
    return columns


def _index(table: Table, texts: Sequence[str], rows: Sequence[int], columns: Sequence[int]) -> tuple[list[str], Ints]:
    """The distinct names in natural order, so that row order makes no difference, and each text's position."""
    names, spellings = sorted(set(texts), key=natural_order), dict[str, str]()
    limits.enforce(len(names), limits.AGENTS, f"different names on one side of {table.name}", "Split the draw.")
    for name in names:
        other = spellings.setdefault(fold(name), name)
        if other != name:
            at = texts.index(name)
            message = f"{quoted(name)} and {quoted(other)} differ only in spelling. Write them alike, or further apart."
            table.complain(rows[at], columns[at % len(columns)], message)
    position = {name: at for at, name in enumerate(names)}
    return names, ints([position[text] for text in texts])


def _column_index(table: Table, column: int, texts: Sequence[str]) -> tuple[list[str], Ints]:
    return _index(table, texts, range(len(table)), [column])


def _scores(table: Table, columns: Sequence[int], known: BidVocabulary, blank: float | None) -> Floats:
    """Columns × rows, from numbers or words."""
    cells = [table.texts(column) for column in columns]
    distinct = set().union(*cells)
    score_of = {"": blank} if blank is not None else {}
    score_of |= {text: known.score(text) for text in distinct if text[:1].isalpha() and text in known}
    written = spell_all(distinct - score_of.keys(), table.delimiter)
    score_of |= {text: float(number) for text, number in written.items()}
    if distinct - score_of.keys():
        for column, texts in zip(columns, cells, strict=True):
            for row in [row for row, text in enumerate(texts) if text not in score_of]:
                table.complain(row, column, partial(_unknown_bid, texts[row], known))
    return np.array([[score_of.get(text, 0.0) for text in texts] for texts in cells])


def _unknown_bid(text: str, known: BidVocabulary) -> str:
    return (
        why_not(text)
        if not text or is_number(text)
        else f"{quoted(text)} is not a number or a bid.{known.remedy(text)}"
    )


def _long(table: Table, columns: list[int], known: BidVocabulary, notes: list[str]) -> Bids:
    agent, item, score = columns
    agents, agent_at = _column_index(table, agent, table.filled(agent))
    items, item_at = _column_index(table, item, table.filled(item))
    flags = [at for at, name in enumerate(table.header) if at not in columns and {"conflict", "coi"} & set(words(name))]
    if holds_ranks(table.header[score]):
        notes.append("The bids are ranks: rank r scores 1/r.")
        ranks = ints(counts(table, score))
        for row in np.flatnonzero(ranks == 0).tolist() if not table.problems else ():
            table.complain(row, score, "ranks start at 1. Correct it, or remove the row.")
        scores = 1 / np.maximum(ranks, 1)
    else:
        scores = _scores(table, [score], known, blank=0.0 if flags else None)[0]
    for flag in flags:
        notes.append(f"A pair with anything but no, false or 0 under {quoted(table.header[flag])} is a conflict.")
        scores[[text not in _NO for text in table.texts(flag, fold)]] = CONFLICT
    _require_once(table, agent_at * len(items) + item_at, range(len(table)))
    if len(table) < len(agents) * len(items):
        notes.append(
            f"A pair that is not listed scores 0. The file names {len(agents):,} who bid and {len(items):,} to bid "
            "for; any with no row at all take part only if instance.loads or instance.capacities lists them."
        )
    return Bids(agents, items, agent_at, item_at, scores, table.header[agent])


def _require_once(table: Table, pairs: Ints, rows: Sequence[int]) -> None:
    order = np.argsort(pairs, kind="stable")
    for at in np.flatnonzero(np.diff(pairs[order]) == 0).tolist():
        first, again = rows[order[at]], rows[order[at + 1]]
        table.complain(again, None, f"this pair is repeated from row {table.numbers[first]}. Keep one.")


def _wide(table: Table, known: BidVocabulary, notes: list[str]) -> Bids:
    labelled = [at for at, name in enumerate(table.header) if _names_the_rows(name)]
    corner = labelled[0] if len(labelled) == 1 and _all_scores(table, 0, known) else 0
    remarks = [at for at, name in enumerate(table.header) if fold(name).rstrip("s") in ("note", "remark", "comment")]
    columns = [at for at in range(len(table.header)) if at != corner and at not in remarks]
    if not columns:
        raise InputError(f"{table.name} has one column. Bids need who bids, what for, and a score.")
    for at in columns:
        if table.header[at] == f"column {at + 1}" or fold(table.header[at]) in ("total", "sum"):
            table.problems.add(f"{table.name}: {quoted(table.header[at])} is no item. Name it, or remove it.")
    down, down_at = _column_index(table, corner, table.distinct(corner))
    across = sorted((table.header[at] for at in columns), key=natural_order)
    position = {name: at for at, name in enumerate(across)}
    scores = _scores(table, columns, known, blank=0.0)
    used, rows = np.nonzero(scores)
    across_at = ints([position[table.header[at]] for at in columns])[used]
    items_down = role_of(table.header[corner]) == "item" and "agent" not in map(
        role_of, words(table.header[corner])[:1]
    )
    notes.append(
        f"{table.name} was read as a matrix with a {'column' if items_down else 'row'} for each bidder. "
        "A higher score is better, and a blank is 0."
        + "".join(f" {quoted(table.header[at])} was left out." for at in remarks)
    )
    if items_down:
        return Bids(across, down, across_at, down_at[rows], scores[used, rows])
    return Bids(down, across, down_at[rows], across_at, scores[used, rows], table.header[corner])


def _names_the_rows(header: str) -> bool:
    """As `reviewer` does, and `Reviewer 7` or `Project A` does not."""
    return fold(header).isalpha() and role_of(header) in ("agent", "item")


def _choice_number(header: str) -> int | None:
    if {"choice", "preference", "pref", "rank", "option", "wish"}.isdisjoint(words(header)):
        return None
    digits = re.search("[1-9][0-9]{0,2}", header)
    return (
        int(digits[0]) if digits else next((at + 1 for at, word in enumerate(_ORDINALS) if word in words(header)), None)
    )


def _choices(table: Table, notes: list[str]) -> Bids:
    rank_of = {at: rank for at, name in enumerate(table.header) if (rank := _choice_number(name))}
    others = [name if at not in rank_of else "" for at, name in enumerate(table.header)]
    agent = column_for("agent", others)
    agent = table.find("id") if agent is None else agent
    if not rank_of or (agent is None and (len(others) - len(rank_of) != 1 or 0 in rank_of)):
        raise InputError(f"{table.name}: name its columns like student, choice 1, choice 2.")
    agent = agent or 0
    notes.append(
        f"In {table.name}, {quoted(table.header[agent])} is who chooses. Choice r scores 1/r, and anything else 0."
    )
    agents, agent_at = _column_index(table, agent, table.distinct(agent))
    cells = [(row, at, text) for at in rank_of for row, text in enumerate(table.texts(at)) if text]
    if not cells:
        raise InputError(f"{table.name} has no choices in it. Check that it is the right file.")
    rows, columns, texts = (list(part) for part in zip(*cells, strict=True))
    items, item_at = _index(table, texts, rows, columns)
    _require_once(table, agent_at[rows] * len(items) + item_at, rows)
    return Bids(
        agents, items, agent_at[rows], item_at, 1 / np.array([rank_of[at] for at in columns]), table.header[agent]
    )
