"""From cells to scores: numbers, bid words, and ranks in words."""

import re
from collections.abc import Sequence

import numpy as np
from attrs import Factory, define, frozen

from fwi.assignments.files.bids import UNLISTED
from fwi.assignments.files.meaning import Meaning, Standing, Verdict, weigh
from fwi.assignments.files.ordinals import label_rank
from fwi.assignments.files.request import Request
from fwi.assignments.files.vocabulary import is_nothing
from fwi.core.arrays import Bools, Floats, Ints
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import is_missing
from fwi.tables.numeric import is_number, spell_all, why_not
from fwi.tables.problems import quoted
from fwi.tables.table import Table

# A point on a scale, with its label: "5 - very keen" or "Very keen (5)".
_LABELLED = re.compile(r"(\d{1,3}) ?[-–=:(] ?([^\W\d][^\d]*?)\)?|([^\W\d][^\d]*?) ?\((\d{1,3})\)")


@frozen
class Block:
    """The columns that hold bids. `owners` says who gave each cell, and broadcasts to columns × rows.

    `heading` is the question or header over them all, and `items` how many things there are to bid for.
    """

    table: Table
    columns: Sequence[int]
    owners: Ints
    items: int
    heading: str
    standing: Standing


@define
class _Texts:
    """A block's different texts, each by its position in `texts`. `codes` is columns × rows of those."""

    block: Block
    texts: list[str]
    codes: Ints
    words: dict[int, float] = Factory(dict)
    numbers: dict[int, float] = Factory(dict)
    ordinals: dict[int, float] = Factory(dict)
    labels: dict[float, str] = Factory(dict)

    def first(self, code: int) -> tuple[int, int]:
        """The row and column where a text is first met."""
        row, at = divmod(int(np.argmax(code == self.codes.T)), len(self.block.columns))
        return row, self.block.columns[at]

    def shown(self, code: int) -> str:
        row, column = self.first(code)
        table = self.block.table
        return f"{quoted(self.texts[code])} (row {table.numbers[row]}, column {quoted(table.header[column])})"

    def spread(self, values: dict[int, float]) -> Floats:
        table = np.full(len(self.texts), UNLISTED)
        table[list(values)] = list(values.values())
        return table[self.codes]


def read_scores(block: Block, request: Request) -> tuple[Floats, Bools]:
    """Columns × rows: each cell's score, CONFLICT or UNLISTED, and whether it refuses in words."""
    cells = _sorted_out(block, request)
    block.table.problems.check()
    given, meaning = cells.numbers | cells.ordinals, _meaning(cells, request)
    if meaning == "ranks":
        _require_ranks(cells, given)
        given = {code: 1 / rank for code, rank in given.items()}
    request.understand("scores", meaning)
    refusals = np.zeros(len(cells.texts), bool)
    refusals[[code for code in cells.words if request.vocabulary.refuses(cells.texts[code])]] = True
    return cells.spread(given | cells.words), refusals[cells.codes]


def _sorted_out(block: Block, request: Request) -> _Texts:
    vocabulary, code_of = request.vocabulary, dict[str, int]()
    codes = [[code_of.setdefault(text, len(code_of)) for text in block.table.texts(at)] for at in block.columns]
    cells = _Texts(block, list(code_of), np.array(codes, np.int64))
    written = spell_all({text for text in code_of if text and not text[0].isalpha()}, block.table.delimiter) or {}
    unknown = []
    for code, text in enumerate(cells.texts):
        labelled = None if text in written else _LABELLED.fullmatch(text[:200])
        if text in written:
            cells.numbers[code] = float(written[text])
        elif text in vocabulary:
            cells.words[code] = vocabulary.score(text)
        elif rank := label_rank(text) if not is_number(text) else None:
            cells.ordinals[code] = rank
        elif labelled:
            cells.numbers[code] = number = int(labelled[1] or labelled[4])
            cells.labels[number] = f"{number} = {labelled[2] or labelled[3]}"
        elif not is_nothing(text):
            unknown.append(code)
    for code in [code for code, number in cells.numbers.items() if number in vocabulary.numbers]:
        cells.words[code] = vocabulary.own_score(cells.numbers.pop(code))
    _complain(cells, unknown, request)
    return cells


def _complain(cells: _Texts, unknown: list[int], request: Request) -> None:
    """One message for each cause: failed formulas, doubtful decimal marks, and words with no score."""
    causes: dict[tuple[bool, bool], list[int]] = {}
    for code in unknown:
        causes.setdefault((is_missing(cells.texts[code]), is_number(cells.texts[code])), []).append(code)
    for cause, codes in causes.items():
        text, count = cells.texts[codes[0]], int(np.isin(cells.codes, codes).sum())
        others = [quoted(cells.texts[code]) for code in codes[1:]]
        more = f" {count:,} cells are like it{f', with {some_of(others)}' if others else ''}." if count > 1 else ""
        hint = did_you_mean(text, request.vocabulary.scores) if count < 4 else ""
        remedy = "Correct it, or give each word a score with instance.words=[word:score,word:conflict]."
        if len(cells.block.columns) > 1 and not (cells.numbers or cells.words or cells.ordinals):
            remedy += " If the cells are what people chose, best first, add instance.layout=choices."
        message = (
            why_not(text) + more if any(cause) else f"{quoted(text)} is not a number or a bid.{hint}{more} {remedy}"
        )
        cells.block.table.complain(*cells.first(codes[0]), message)


def _meaning(cells: _Texts, request: Request) -> Meaning:
    name, vocabulary = cells.block.table.name, request.vocabulary
    given = cells.numbers | cells.ordinals
    # The user's own words may stand beside either kind.
    graded = [
        code
        for code, score in cells.words.items()
        if score > 0 and cells.texts[code] in vocabulary and not vocabulary.is_own(cells.texts[code])
    ]
    wrong = graded if request.scores == "ranks" else list(cells.ordinals) if request.scores == "ratings" else []
    if wrong or (request.scores == "ranks" and not given):
        found = cells.shown(wrong[0]) if wrong else "no number"
        raise InputError(f"instance.scores={request.scores} does not fit {name}, which has {found}. Leave the key out.")
    if graded and cells.ordinals:
        raise InputError(
            f"{name} mixes ranks, as in {cells.shown(min(cells.ordinals))}, with bids, as in {cells.shown(graded[0])}. "
            "Give the words scores with instance.words=[word:score], or leave columns out with instance.ignore=."
        )
    if not given:
        return "ratings"
    verdict = _verdict(cells, request, bool(graded))
    low, high = min(given, key=given.__getitem__), max(given, key=given.__getitem__)
    if verdict.meaning is None:
        raise InputError(
            f"{name}: its numbers may be ranks or ratings, so it is not clear whether {cells.shown(low)} is better or "
            f"worse than {quoted(cells.texts[high])}. Add instance.scores=ranks if the lowest is best, or "
            "instance.scores=ratings if the highest is."
        )
    best, worst = (low, high) if verdict.meaning == "ranks" else (high, low)
    example = f"{cells.shown(best)} is better than {quoted(cells.texts[worst]) if best != worst else 'no bid'}"
    rule = " Rank r scores 1/r." if verdict.meaning == "ranks" else ""
    if given[best] > 0 or best != worst:
        request.note(f"{name} holds {verdict.meaning}, as {verdict.because}: {example}.{rule}")
    if verdict.doubt:
        other = "ratings" if verdict.meaning == "ranks" else "ranks"
        request.doubt(
            f"{name} was read as {verdict.meaning}, but {verdict.doubt}. If they are {other}, add "
            f"instance.scores={other}; if not, instance.scores={verdict.meaning} ends this warning.",
            "scores",
        )
    return verdict.meaning


def _verdict(cells: _Texts, request: Request, graded: bool) -> Verdict:
    if request.scores != "auto":
        request.used.add("scores")
        return Verdict(request.scores, "instance.scores says")
    if cells.ordinals or graded:
        return Verdict("ranks" if cells.ordinals else "ratings", "its words show")
    block, numbers = cells.block, cells.spread(cells.numbers)
    given = ~np.isnan(numbers)
    # The words in the middle of a scale say little of its direction.
    ends = ", ".join(cells.labels.get(end, "") for end in (1, max(cells.numbers.values())))
    owners = np.broadcast_to(block.owners, numbers.shape)[given]
    return weigh(block.heading, ends, numbers[given], owners, block.items, block.standing)


def _require_ranks(cells: _Texts, given: dict[int, float]) -> None:
    for code, rank in given.items():
        if rank < 1 or rank != int(rank):
            remedy = (
                "If it means no choice, add instance.words=[0:0]; if never, instance.words=[0:conflict]."
                if rank == 0
                else "Correct it or, if the numbers are no ranks, add instance.scores=ratings."
            )
            place = cells.block.table.place(*cells.first(code))
            raise InputError(
                f"{place}: it is {quoted(cells.texts[code])}, but ranks start at 1 and are whole. {remedy}"
            )
