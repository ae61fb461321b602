"""report.html: one self-contained page, built from the log alone. docs/pages.md says what verifiers may rely on."""

import gzip
from base64 import b64encode
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

import orjson

from fwi.audit import seeds
from fwi.audit.chain import Record
from fwi.audit.history import History
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.numbers import plain
from fwi.reports import summary

# How a report is told from a file that must not be overwritten.
MARK = '<meta name="generator" content="fwi">'
# A log is embedded as plain JSON up to this size, and compressed beyond it.
PLAIN_BYTES = 2**20


def report_html(history: History, records: Sequence[Record], language: str | None = None, with_log: bool = True) -> str:
    """The public page, in `language` or else the log's. `records` is empty where the log is too large to embed.

    A page that is only to be compared with another is quicker without `with_log`.
    """
    # Jinja is loaded only when a page is made.
    from fwi.domains.page import page_wording_of
    from fwi.reports.chart import bar_scale
    from fwi.reports.page_rendering import render
    from fwi.reports.page_shares import shares_of
    from fwi.reports.page_voice import voice_of

    plan, outcome, source = history.plan, history.outcome, history.plan.source
    voice = voice_of(language or history.opened.language)
    wording, solution = page_wording_of(plan.instance, voice), outcome.solution(plan) if outcome else None
    times = [(record.kind, record.recorded_at) for record in records] or history.times
    return render(
        "report",
        voice.language,
        asks_relays=bool(source.round and history.seeded),
        history=history,
        plan=plan,
        source=source,
        wording=wording,
        times={kind: datetime.fromisoformat(time) for kind, time in times if kind in ("commitment", "seed")},
        due=source.round and seeds.due(source.round),
        due_text=source.round and seeds.due_text(source.round),
        alpha=plain(plan.settings[0].alpha),
        heads_chance=float(plan.settings[0].alpha),
        trimmed=_drops_the_worst(history),
        result=_result(history),
        newcomers=None if solution is None else wording.newcomers(solution),
        picture=wording.picture(solution) if plan.draws == 1 else None,
        bar_scale=bar_scale,
        shares=history.forecast and shares_of(plan, history.forecast, wording, voice),
        warnings=summary.warnings(history),
        sections=summary.details(history),
        embedded=bool(records),
        log=_embedded(records if with_log else ()),
    )


def _drops_the_worst(history: History) -> bool:
    series = history.plan.settings[0]
    return not isinstance(series.mixer, SimpleMix) and not (
        isinstance(series.mixer, EpsilonMix) and series.samples == 1
    )


def _result(history: History) -> dict[str, Any] | None:
    """The result's labels, grouped if they are pairs. `by_id` says whether a ticket can be looked up among them."""
    if history.outcome is None:
        return None
    instance = history.plan.instance
    labels = instance.label(history.outcome.solution(history.plan))
    if isinstance(labels[0], str):
        return {"pairs": None, "ids": labels, "by_id": not set(map(str, labels)).difference(instance.ids)}
    pairs = [(first, [pair[1] for pair in own]) for first, own in groupby(labels, key=lambda pair: pair[0])]
    return {"pairs": pairs, "by_id": not {first for first, _ in pairs}.difference(instance.ids)}


def _embedded(records: Sequence[Record]) -> tuple[str, str]:
    """The type and the content of the element that holds the log. With no "<" in it, no text can end that element."""
    rows = orjson.dumps([record._asdict() for record in records])
    if len(rows) <= PLAIN_BYTES:
        return "application/json", rows.decode().replace("<", "\\u003c")
    # A small run is quick, so there speed matters more than a tenth of the size.
    effort = 1 if len(rows) < 4 * PLAIN_BYTES else 4
    return "application/gzip", b64encode(gzip.compress(rows, effort, mtime=0)).decode()
