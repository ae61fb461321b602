"""Cells that name what people chose: a column for each rank, or a list in one cell."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.headers import (
    about_someone_else,
    kind_of,
    looks_like_conflict,
    plain_words,
    role_of,
    wordset,
)
from fwi.assignments.files.meaning import says
from fwi.assignments.files.names import index_names
from fwi.assignments.files.ordinals import numbered, rank_in
from fwi.assignments.files.people import People
from fwi.assignments.files.request import Request
from fwi.assignments.files.vocabulary import is_nothing
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold, is_missing
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted, rows_named
from fwi.tables.table import Table

_GRID_ROW = re.compile(r"(.*?) ?\[((?:[^\[\]]|\[[^\[\]]*\])+)\]")
_BACKUP = re.compile(r"(your )?(back[- ]?up|fall[- ]?back) (choice|option|preference)")
_QUESTION_NUMBER = re.compile(r"^Q?\d{1,2}[.):]? ")
_INDIFFERENT = re.compile(r"any(thing)?|no idea|not sure|undecided|(i )?do(n'?t| not) (care|mind|know)|egal")

_CHOOSING = wordset(
    "choice choices choose pick select preference preferences prefer preferred option options wish wishes want "
    "workshop workshops seminar seminars elective electives placement placements thesis wahl wahlen wahle choix"
)

# For each row of a table: its choices, each as a rank, a column and a name.
Chosen = list[list[tuple[int, int, str]]]


def grid_row(header: str) -> tuple[str, str] | None:
    """The question and the row of a header such as `Rank the projects [Bees]`."""
    found = _GRID_ROW.fullmatch(header) if header.endswith("]") and header.count("[") < 9 else None
    return (found[1], found[2].strip()) if found and found[2].strip() else None


def is_about_choosing(text: str) -> bool:
    """Whether a question's words speak of choosing, ranking, rating or items."""
    parts = plain_words(text)
    return bool(says(text)) or not _CHOOSING.isdisjoint(parts) or "item" in map(role_of, parts)


def ranked_columns(table: Table, request: Request, among: Sequence[int]) -> dict[int, int]:
    """The columns whose cells name a first choice, a second and so on, each with its rank. Empty if there are none."""
    families: dict[str, dict[int, int]] = {}
    for at in among:
        header = table.header[at]
        question, label = grid_row(header) or ("", header)
        if (rank := rank_in(label)) is not None:
            if kind_of(header) != "comment" or question:
                families.setdefault(f"ranked {question}", {})[at] = rank
        elif (counted := numbered(label)) and not header.startswith("column "):
            families.setdefault(f"numbered {question} {counted[0]}", {})[at] = counted[1]
    if ranked := families.get("ranked "):
        ranked = _without_asides(table, ranked, request)
        backups = [at for at in among if at > max(ranked) and _BACKUP.fullmatch(fold(table.header[at]))]
        families["ranked "] = ranked | {at: max(ranked.values()) + 1 for at in backups[:1]}
    likely = {name: ranks for name, ranks in families.items() if _are_choices(table, ranks, name, request)}
    found = [ranks for name, ranks in likely.items() if name.startswith("ranked")] or list(likely.values())
    if len(found) > 1:
        found = [ranks for ranks in found if not any(about_someone_else(table.header[at]) for at in ranks)] or found
    if not found:
        return {}
    ranks = _one_question(table, {at: rank for each in found for at, rank in each.items()}, request)
    return {at: rank + (0 in ranks.values()) for at, rank in ranks.items()}


def _without_asides(table: Table, ranks: dict[int, int], request: Request) -> dict[int, int]:
    """Other questions speak of choices too: "3. Any choice you cannot do?", "Have you met your first choice?"."""
    if not 1 < len(ranks) < 50:
        return ranks
    vetoes = {
        at
        for at in ranks
        if looks_like_conflict(table.header[at]) and rank_in(_QUESTION_NUMBER.sub("", table.header[at])) is None
    }
    are_bids = {at: set(map(request.is_bid, request.answers(table, at))) for at in ranks}
    named = list(are_bids.values()).count({False}) > 1
    asides = {at for at in ranks if named and are_bids[at] == {True} and table.header[at].endswith("?")}
    return {at: rank for at, rank in ranks.items() if at not in asides | vetoes} or ranks


def _are_choices(table: Table, ranks: dict[int, int], family: str, request: Request) -> bool:
    is_numbered, named = family.startswith("numbered"), request.layout == "choices"
    counts = sorted(ranks.values())
    if is_numbered and counts != list(range(min(counts[0], 1), min(counts[0], 1) + len(counts))):
        return False
    if len(set(counts)) < 2 and not (named and not is_numbered and len(counts) == 1):
        return False
    # `Team member 1` and `Address line 2` are numbered too.
    wording = family.removeprefix("numbered").strip()
    if is_numbered and wording and not (named or is_about_choosing(wording) or len(ranks) + 1 == len(table.header)):
        return any(fold(text) in request.listed and not is_number(text) for text in request.answers(table, min(ranks)))
    answers = set().union(*(request.answers(table, at) for at in ranks))
    if named or (1 + is_numbered) * sum(map(request.is_bid, answers)) < len(answers):
        # Under `Project 1` and `Project 2`, words that a row repeats are bids that have no score yet.
        rows = [[cell for at in ranks if not is_nothing(cell := row[at])] for row in table.rows[:300]]
        sure = named or not is_numbered or counts[0] == 0 or all(fold(text) in request.listed for text in answers)
        return sure or (len(answers) >= len(ranks) and (len(answers) > 10 or _seldom_repeat(rows)))
    headers = [(grid_row(table.header[at]) or ("", table.header[at]))[1] for at in ranks]
    if is_numbered or (answers and not any(map(is_number, answers))):
        return False
    # `Rank of project 1` and `Option 1` may head ranks, and not the codes of what was chosen.
    of_item = all(role_of(re.sub(r"[\W_]*\d+\W*$", "", name).split(" ")[-1]) == "item" for name in headers)
    small = all(re.fullmatch(r"-?\d([.,]\d+)?|10", text) for text in answers)
    if not of_item and small and answers and all(plain_words(name) == ("option",) for name in headers):
        raise InputError(
            f"{table.name}: the numbers under {some_of(headers, 3)} may be scores for those options, or the codes of "
            "what people chose. Say which with instance.layout=wide or instance.layout=choices."
        )
    return not of_item


def _seldom_repeat(rows: list[list[str]]) -> bool:
    return 4 * sum(len(set(row)) < len(row) for row in rows) <= 3 * len(rows) - 1


def _one_question(table: Table, ranks: dict[int, int], request: Request) -> dict[int, int]:
    """Where a rank has two columns, one of them asks something else, such as who would supervise."""
    if len(set(ranks.values())) == len(ranks):
        return ranks
    families: dict[str, dict[int, int]] = {}
    for at, rank in ranks.items():
        wording = (grid_row(table.header[at]) or numbered(table.header[at]) or (table.header[at],))[0]
        families.setdefault(wording, {})[at] = rank
    likely = [each for name, each in families.items() if not about_someone_else(name) and not looks_like_conflict(name)]
    if request.listed:
        likely = [
            each for each in likely if any(fold(text) in request.listed for text in request.answers(table, min(each)))
        ]
    if len(likely) == 1:
        return likely[0]
    if request.layout == "choices":
        return ranks
    firsts = [quoted(table.header[min(each)]) for each in families.values()]
    raise InputError(
        f"{table.name} has several sets of choices: {some_of(firsts)}. Give the first words of one with "
        "instance.item_column=, or leave the others out with instance.ignore=."
    )


def choices_in_columns(table: Table, ranks: Mapping[int, int], request: Request) -> Chosen:
    """A cell that joins several names, each of which is known alone, is a tie."""
    texts = {at: table.texts(at) for at in sorted(ranks, key=ranks.__getitem__)}
    alone = {fold(text) for text in set().union(*texts.values())} | set(request.listed)
    parts = {}
    for text in set().union(*texts.values()):
        pieces = [piece.strip() for piece in re.split("[,;]", text.rstrip(";"))]
        is_tie = fold(text) not in request.listed and all(piece and fold(piece) in alone for piece in pieces)
        parts[text] = pieces if is_tie else [text]
    return [[(ranks[at], at, name) for at in texts for name in parts[texts[at][row]]] for row in range(len(table))]


def split_lists(texts: Sequence[str], request: Request) -> list[list[str]]:
    """Each cell's names. Semicolons part them if there are any, and else commas, which a name may hold too."""
    mark = next((mark for mark in ";>|" if any(mark in text for text in texts)), ",")
    lists = []
    for text in texts:
        pieces, names = [piece.strip() for piece in text.split(mark)][:5000], list[str]()
        while pieces:
            spans = range(min(len(pieces), 8), 1, -1)
            span = next((span for span in spans if fold(f"{mark} ".join(pieces[:span])) in request.listed), 1)
            name, pieces = f"{mark} ".join(pieces[:span]), pieces[span:]
            # "Moss, and more" is one name.
            runs_on = mark == "," and names and names[-1][:1].isupper() and name[:1].islower()
            if runs_on and fold(name) not in request.listed:
                names[-1] += f", {name}"
            elif name:
                names.append(name)
        lists.append(names)
    if mark == "," and not request.listed and len({frozenset(names) for names in lists if names}) > 1:
        _warn_of_commas(lists, request)
    return lists


def _warn_of_commas(lists: list[list[str]], request: Request) -> None:
    counts = Counter(name for names in lists for name in names)
    together = Counter(pair for names in lists for pair in pairwise(names))
    joined = [
        quoted(", ".join(pair)) for pair, count in together.items() if counts[pair[0]] == counts[pair[1]] == count > 1
    ]
    if joined:
        request.doubt(
            f"{some_of(joined)} always stand together, and were read as two items. If a name holds a comma, list the "
            "items in instance.items.",
            "items",
        )


def _spelled_alike(chosen: Chosen, request: Request) -> Chosen:
    """Where a side file lists the items, `bees` and `Bees` are the one that it lists. The commonest spelling stays."""
    if not request.listed:
        return chosen
    counts, usual = Counter(name for choices in chosen for _, _, name in choices), dict[str, str]()
    names = sorted(counts, key=lambda name: (-counts[name], name.islower(), name.isupper(), name))
    same = {name: usual.setdefault(fold(name), name) if fold(name) in request.listed else name for name in names}
    return [[(rank, column, same[name]) for rank, column, name in choices] for choices in chosen]


def read_chosen(people: People, chosen: Chosen, request: Request, ranked: bool = True) -> Bids:
    """Choice r scores 1/r. A repeated choice is dropped, and those after it move up."""
    table, repeating, nothings = people.table, [], set[str]()
    cells: list[tuple[int, int, int, str]] = []
    chosen = _spelled_alike(chosen, request)
    for row, choices in enumerate(chosen):
        seen, closed = set[str](), set[int]()
        for rank, column, name in choices:
            if name and is_missing(name) and name != "#N/A":
                table.complain(row, column, f"the value is {name}. Correct it.")
            elif (
                is_missing(name)
                or name == "?"
                or (_INDIFFERENT.fullmatch(fold(name)) and fold(name) not in request.listed)
                or request.is_no_choice(name)
            ):
                nothings.add(name)
            elif name in seen:
                closed.add(rank)
            else:
                seen.add(name)
                cells.append((row, rank - sum(each < rank for each in closed), column, name))
        repeating += [table.numbers[row]] if closed else []
    if not cells:
        raise InputError(f"{table.name} has no choices in it. Check that it is the right file.")
    rows, ranks, columns, texts = (list(part) for part in zip(*cells, strict=True))
    items, item_at = index_names(table, texts, lambda at: (rows[at], columns[at]))
    table.problems.check()
    example = f"{quoted(texts[0])} ({table.place(rows[0], columns[0]).removeprefix(f'{table.name}, ')})"
    rule = (
        f"It holds ranks: {example} is choice {ranks[0]}. Choice r scores 1/r"
        if ranked
        else f"Each choice, such as {example}, scores 1"
    )
    request.note(f"In {table.name}, {quoted(people.header)} is who chooses. {rule}, and anything else 0.")
    request.understand("scores", "ranks" if ranked else "ratings")
    if repeating:
        request.note(
            f"{table.name}, {rows_named(repeating)}: a repeated choice was dropped, and the later ones moved up."
        )
    if nothings - {""}:
        request.note(f"{table.name}: {some_of(sorted(map(quoted, nothings - {''})))} was read as no choice.")
    if silent := sorted(set(range(len(table))) - set(rows)):
        names = some_of([people.names[people.at[row]] for row in silent])
        request.note(f"{table.name}, {rows_named([table.numbers[row] for row in silent])}: {names} chose nothing.")
    scores = 1 / np.array(ranks)
    return people.describe(Bids(people.names, items, people.at[rows], item_at, scores, np.zeros(len(rows), bool)))
