"""The English sentences in which any release has stated a fact of the log, and `commitment.txt`, which is made of them.

Add a pattern when a new sentence states a fact. Never remove one: folders that have it are still about.
"""

import re
from collections.abc import Mapping, Sequence

from fwi.audit import seeds
from fwi.audit.history import History
from fwi.core.errors import VerificationError
from fwi.core.numbers import plain
from fwi.reports.files import commitment_text
from fwi.reports.printable import printable
from fwi.runs.checks import phrase
from fwi.runs.checks.values import Checked, claims_of, contradict, squeezed, text_of

Patterns = Mapping[str, Sequence[object]]

_DIGEST = re.compile(r"\b[0-9a-fA-F]{60,}\b")
_NUMBER = re.compile(r"\d(?:[\d,./]*\d)?")
_SENTENCE_END = re.compile(r"(?<=\.) ")
_LINE_END = re.compile(r"\r\n?|\n")


def patterns(history: History) -> Patterns:
    """What each sentence's groups must be. None stands for a sentence that this log cannot have."""
    plan, source = history.plan, history.plan.source
    only = plan.settings[0] if plan.draws == 1 else None
    alpha, coin = only and plain(only.alpha), history.outcome and history.outcome.coin.side
    return {
        r"(?:Fair lottery:|The fair lottery is) (\w+)\.": [plan.prior.name],
        r"Mechanism: (\w+)\.": [plan.heads.mechanism.name],
        r"Alpha: (\S+)\.(?: |$)": [alpha],
        r"A coin with a \S+ chance of heads decides \(α = (\S+)\)": [alpha],
        r"Mixer: (\w+)\.": [only and only.mixer.name],
        r"([\d,]+) draws\.$": [plan.draws],
        r"The coin fell (\w+): ": [coin],
        r"Chosen: ([\d,]+) of ([\d,]+)$": [plan.instance.width, len(plan.instance.ids)],
        r"The seed will be round (\S+) of drand's (\w+) beacon, due at (.*? UTC)": [
            source.round,
            "quicknet",
            source.round and seeds.due_text(source.round),
        ],
        r"Beacon: the seed is drand quicknet round (\d+)": [None if source.rehearsal else source.round],
        r"The seed will come from this public ceremony: (.*)": [source.description],
        r"Ceremony: the seed comes from “(.*)”\. The draw is fair": [source.description],
        r"The (organiser) gives the seed": [source.source],
        r"This is round (\d+)\. It follows round (\d+), whose commitment was (\w+)": (
            [plan.previous.round + 1, plan.previous.round, plan.previous.commitment] if plan.previous else [None] * 3
        ),
        r"The ((?:quotas|size)(?: and the size)?) changed for this round": [
            " and the ".join(plan.previous.changed) if plan.previous else None
        ],
        r"(REHEARSAL): this is practice": ["REHEARSAL" if source.rehearsal else None],
        **claims_of(history).sentences,
    }


def check_paragraph(paragraph: str, known: Patterns, place: str, anywhere: bool) -> list[tuple[int, int]]:
    """Raise VerificationError if a known sentence in it is false. Returns where the known sentences are."""
    spans = []
    for pattern, wanted in known.items():
        for found in re.finditer(rf"(?:^|(?<=\. )){pattern}" if anywhere else f"^{pattern}", paragraph):
            for got, want in zip(found.groups(), wanted, strict=True):
                if want is None or got not in _spellings(want):
                    contradict(f"{place}, at “{found[0][:60].strip()}”", got, want)
            spans.append(found.span())
    return spans


def check_commitment_text(data: bytes, history: History) -> Checked:
    """It has the commitment, no other digest, and no false sentence. An organiser may have added words of their own."""
    plan, about = history.plan, history.plan.about
    known = {
        "Title: (.*)": [about and about.title],
        "Organiser: (.*)": [about and about.organiser],
        **patterns(history),
    }
    honest = [paragraph for _, paragraph in _paragraphs(commitment_text(history))]
    shapes = {_NUMBER.sub("#", each): each for paragraph in honest for each in _SENTENCE_END.split(paragraph)}
    digests = {digest.lower() for paragraph in honest for digest in _DIGEST.findall(paragraph)} | {seeds.CHAIN}
    paragraphs, unknown = _paragraphs(text_of(data)), []
    for line, paragraph in paragraphs:
        if paragraph in honest:
            continue
        for digest in _DIGEST.findall(paragraph):
            if digest.lower() not in digests:
                contradict(f"line {line}, the commitment", digest, plan.commitment)
        spans, start = check_paragraph(paragraph, known, f"line {line}", anywhere=True), 0
        for sentence in _SENTENCE_END.split(paragraph):
            want = shapes.get(_NUMBER.sub("#", sentence))
            if want not in (None, sentence):
                contradict(f"line {line}", sentence, want)
            if want is None and not any(first <= start < end for first, end in spans):
                unknown.append(sentence)
            start += len(sentence) + 1
    whole = " ".join(paragraph for _, paragraph in paragraphs)
    if plan.commitment not in whole.lower().replace(" ", ""):
        raise VerificationError(f"it does not have the commitment, {plan.commitment}")
    if plan.source.rehearsal and "REHEARSAL" not in whole:
        raise VerificationError("it does not say that this is a REHEARSAL")
    rest = [phrase("text_rest", start=unknown[0][:60])] if unknown else []
    return Checked(phrase("text"), rest)


def _paragraphs(text: str) -> list[tuple[int, str]]:
    """Each with the number of its first line."""
    found: list[tuple[int, list[str]]] = []
    lines = _LINE_END.split(text)
    for number, (before, line) in enumerate(zip(["", *lines], lines, strict=False), 1):
        if line.strip():
            found += [] if before.strip() else [(number, [])]
            found[-1][1].append(line)
    return [(number, squeezed(" ".join(lines))) for number, lines in found]


def _spellings(value: object) -> set[str]:
    if isinstance(value, int):
        return {str(value), f"{value:,}"}
    return {squeezed(str(value)), squeezed(printable(str(value)))}
