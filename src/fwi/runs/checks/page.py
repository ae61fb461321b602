"""Comparing `report.html` with the log: the copy of the log inside it, and what it shows."""

import base64
import json
import zlib
from itertools import groupby

from attrs import evolve

from fwi.audit.chain import Record
from fwi.audit.history import History, Tally
from fwi.core import limits
from fwi.core.errors import VerificationError
from fwi.runs.checks import phrase
from fwi.runs.checks.markup import Node, as_shown, read_page
from fwi.runs.checks.page_facts import check_facts
from fwi.runs.checks.passages import check_passages
from fwi.runs.checks.values import Checked, contradict, solution_of, text_of


def check_page(data: bytes, history: History) -> Checked:
    """A page that was written at the commit is checked against the log as it then stood."""
    try:
        nodes = read_page(text := text_of(data))
    except ValueError as error:
        raise VerificationError(f"it cannot be read as a page: {error}") from None
    events = _check_events([node for node in nodes if node.attributes.get("id") == "events"], history)
    early = 0 < len(events) < len(history.hashes)
    if early:
        history = evolve(history, seeded=None, tally=Tally())
    facts = _check_solution([node for node in nodes if node.attributes.get("id") == "solution"], history)
    facts += check_facts(nodes, history)
    warnings = check_passages(text, nodes, history, events)
    added = sum(node.tag == "script" for node in nodes) > 2  # The log, and one program.
    compared = phrase("page", log=phrase("page_log") if events else "", facts=facts)
    warnings += [phrase("page_early")] * early + [phrase("page_scripts")] * added
    return Checked(compared, [phrase("page_rest")], warnings)


def _check_events(scripts: list[Node], history: History) -> list[Record]:
    """Its events are the log's: all of them, those up to the pause or, for many draws, none. Returns them."""
    if len(scripts) != 1:
        raise VerificationError(f"it has {len(scripts)} copies of the log, where fwi writes one")
    place = f"line {scripts[0].line}, its copy of the log"
    try:
        records = [Record(**row) for row in json.loads(_events_text(scripts[0]))]
        hashes = [(record.hash, record.own_hash) for record in records]
    except (ValueError, TypeError, AttributeError, RecursionError, zlib.error):
        raise VerificationError(f"{place}: it is not a list of events") from None
    for seq, (pair, want, (kind, _)) in enumerate(zip(hashes, history.hashes, history.times, strict=False)):
        if pair != (want, want):
            raise VerificationError(f"{place}: event {seq} ({kind}) is not the one in the log")
    if len(records) > len(history.hashes):
        raise VerificationError(f"{place}: it goes on after the log's last event, so the log has been cut")
    whole = records[-1].kind in ("pause", "end") if records else history.plan.draws > 1
    if not whole:
        raise VerificationError(f"{place}: event {len(records)} is missing")
    return records


def _events_text(script: Node) -> str | bytes:
    if script.attributes.get("type") != "application/gzip":
        return script.text
    # A stream that would inflate past the limit is cut short, and is then no JSON.
    return zlib.decompressobj(wbits=31).decompress(base64.b64decode(script.text), limits.LOG_BYTES // 2)


def _check_solution(lists: list[Node], history: History) -> int:
    """The result is shown if and only if there is one, and is the log's. Returns how many members it has."""
    solution = solution_of(history)
    if solution is None or not lists:
        if solution is not None or lists:
            raise VerificationError(
                f"line {lists[0].line}: the log has no such result" if lists else "it has no result"
            )
        return 0
    labels = history.plan.instance.label(solution)
    if labels and isinstance(labels[0], str):
        honest = [[str(label)] for label in labels]
    else:
        honest = [[agent, *(pair[1] for pair in pairs)] for agent, pairs in groupby(labels, key=lambda pair: pair[0])]
    for shown in lists:
        items = shown.within("li")
        for item, want in zip(items, honest, strict=False):
            got = [part.text for part in item.within("b", "span")] if len(want) > 1 else [item.text]
            loose = len(want) > 1 and any(isinstance(part, str) and part.strip() for part in item.content)
            if got != [as_shown(text) for text in want] or loose:
                contradict(f"line {item.line}, the result", item.text, " ".join(want))
        if len(items) != len(honest):
            contradict(f"line {shown.line}, the length of the result", len(items), len(honest))
    return len(labels)
