"""The text of a page, against the page that this release would write for the same log.

Words may differ, since releases and translators change them. The same words around other figures may not. So a release
that works a figure out differently must also reword its sentence.
"""

import re
from collections.abc import Iterator, Sequence
from textwrap import shorten

from attrs import frozen

from fwi.audit.chain import Record
from fwi.audit.history import History
from fwi.reports.page import report_html
from fwi.reports.page_voice import CatalogueVoice, voice_of
from fwi.runs.checks import phrase
from fwi.runs.checks.markup import Node, as_shown, read_page
from fwi.runs.checks.values import contradict, squeezed
from fwi.version import VERSION

_BLOCKS = ("h1", "h2", "h3", "p", "li", "tr", "dt", "dd", "summary", "figcaption")
_NAMES = ("title", "organiser", "ceremony", "id", "quota-value")
_NUMBER = r"\d++(?:[,. ]\d++)*+"
_LONGEST = 2_000
# Stand-ins that no page can hold, since HTML replaces the null character.
_FACT, _NAME = "\0fact\0", "\0name\0"


@frozen
class _Passage:
    """`label` is the term that it defines, if any. `unmarked` lacks the marked facts, which are compared elsewhere."""

    node: Node
    label: str
    text: str
    unmarked: str


def check_passages(text: str, nodes: Sequence[Node], history: History, records: Sequence[Record]) -> list[str]:
    """Raise VerificationError at a passage of fwi's that has other figures. Returns a warning of any other change."""
    root = next((node.attributes for node in nodes if node.tag == "html"), {})
    footer = "".join(node.text for node in nodes if node.tag == "footer")
    marked = root.get("data-fwi-page") == "2"
    ours = bool(re.search(rf"fwi {re.escape(VERSION)}(?!\.?\w)", f"{footer} {history.opened.software}"))
    if not (marked or ours):
        return []
    voice = voice_of(root.get("lang"))
    honest_text = report_html(history, records, voice.language, with_log=False)
    if _before_the_log(text) == _before_the_log(honest_text):
        return []
    shown, honest = list(_passages(nodes)), list(_passages(read_page(honest_text)))
    missing, added = _not_in(honest, shown), _not_in(shown, honest)
    shapes = {
        (each.node.tag, each.label, _shape(each, voice)): each for each in reversed(missing) if _is_settled(each.node)
    }
    texts = {(each.label, each.text) for each in honest}
    for passage in (each for each in added if len(each.text) <= _LONGEST and (each.label, each.text) not in texts):
        for (tag, label, shape), want in shapes.items():
            if (tag, label) == (passage.node.tag, passage.label) and re.fullmatch(shape, passage.text):
                contradict(f"line {passage.node.line}{label and f', {label}'}", *_from_the_change(passage, want))
    if not (ours and missing):
        return []
    return [phrase("page_reworded", count=len(missing), start=shorten(missing[0].text, 100, placeholder="…"))]


def _before_the_log(text: str) -> str:
    return as_shown(text).rpartition(' id="events">')[0].rpartition("<script")[0]


def _passages(nodes: Sequence[Node]) -> Iterator[_Passage]:
    term = ""
    for node in nodes:
        if node.tag in _BLOCKS and not node.within(*_BLOCKS) and node.inherited("id") != "solution":
            label = term if node.tag == "dd" else ""
            passage = _Passage(node, label, squeezed(_text(node, False)), squeezed(_text(node, True)))
            term = passage.text if node.tag == "dt" else term
            yield passage


def _text(node: Node, without_facts: bool, without_names: bool = False) -> str:
    fact = node.attributes.get("data-fact")
    if without_names and fact in _NAMES:
        return _NAME
    if without_facts and fact and fact != "rehearsal":
        return _FACT + fact
    parts = (each if isinstance(each, str) else _text(each, without_facts, without_names) for each in node.content)
    return " | ".join(filter(str.strip, parts)) if node.tag == "tr" else "".join(parts)


def _not_in(some: Sequence[_Passage], others: Sequence[_Passage]) -> list[_Passage]:
    def forms(passage: _Passage) -> list[tuple[str | None, ...]]:
        # A reason that is given to other tickets says something else.
        told = passage.node.attributes.get("data-for")
        return [(passage.label, told, text) for text in (passage.text, passage.unmarked)]

    known = {form for each in others for form in forms(each)}
    return [each for each in some if known.isdisjoint(forms(each))]


def _is_settled(node: Node | None) -> bool:
    """Not so the version, nor the technical summary, whose floats may round otherwise on another machine."""
    return not node or (node.tag != "footer" and node.attributes.get("class") != "record" and _is_settled(node.parent))


def _shape(passage: _Passage, voice: CatalogueVoice) -> str:
    """A pattern for these words with any figures, names, month or side of the coin."""
    if passage.label and not passage.node.within("time"):
        return ".*"
    sides = [
        voice.gettext(
            "The coin fell heads, and anyone who repeats the draw with the same number gets the same result."
        ),
        voice.gettext(
            "The coin fell tails, and anyone who repeats the draw with the same number gets the same result."
        ),
    ]
    if passage.text in (sentences := [squeezed(side.unescape()) for side in sides]):
        return "|".join(map(re.escape, sentences))
    figure = rf"(?:{_NUMBER}|\b(?:{'|'.join(voice.months)})\b)"
    parts = squeezed(_text(passage.node, False, True)).split(_NAME)
    return "[^|]*".join(figure.join(map(re.escape, re.split(figure, part))) for part in parts)


def _from_the_change(got: _Passage, want: _Passage) -> tuple[str, str]:
    """The two texts from a few words before they part, so that a short message shows the difference."""
    pairs = zip(got.text, want.text, strict=False)
    at = next((at for at, (first, second) in enumerate(pairs) if first != second), 0)
    start = got.text.rfind(" ", 0, max(at - 40, 0)) + 1
    return got.text[start:], want.text[start:]
