"""report.html: one self-contained page, built from the log alone."""

import json
from base64 import b64encode
from collections.abc import Iterable, Sequence
from hashlib import sha256
from html import escape
from itertools import groupby

from fwi.audit import seeds
from fwi.audit.chain import Record
from fwi.audit.history import History
from fwi.audit.verdict import statement
from fwi.core.model import Section
from fwi.core.numbers import plain
from fwi.domains import wording_of
from fwi.reports import page_assets, summary
from fwi.reports.chart import chances_figure

_LEAD = (
    "A weighted coin decides between a fair lottery and A, a solution chosen in advance for being good. "
    "This page shows the odds, and lets you repeat the draw yourself."
)
# How a report is told from a file that must not be overwritten.
MARK = '<meta name="generator" content="fwi">'


def report_html(history: History, records: Sequence[Record]) -> str:
    style, script = page_assets.static_text("page.css"), page_assets.script("page.js")
    policy = f"default-src 'none'; style-src '{_hash(style)}'; script-src '{_hash(script)}'; img-src data:"
    events = json.dumps([record._asdict() for record in records], ensure_ascii=False, separators=(",", ":"))
    # With no "<" in it, no text can end the element.
    events = events.replace("<", "\\u003c")
    title = _title(history)
    parts = [
        f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n{MARK}',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f'<link rel="icon" href="data:,">\n<title>{title}</title>\n<style>{style}</style>\n<main>\n<h1>{title}</h1>',
        *([f'<p class="banner">{summary.REHEARSAL}</p>'] if history.plan.source.rehearsal else []),
        _paragraphs([_LEAD]),
        _result(history),
        _finder() if history.forecast and records else "",
        _checker(history, bool(records)),
        *([_section(Section("Take note", warnings))] if (warnings := summary.warnings(history)) else []),
        *(_section(section, _picture(history, section)) for section in summary.details(history)),
        f'</main>\n<script type="application/json" id="events">{events}</script>\n<script>{script}</script>\n</html>\n',
    ]
    return "\n".join(parts)


def _hash(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()


def _title(history: History) -> str:
    subject = wording_of(history.plan.instance).subject
    return f"{subject}: the {'result' if history.seeded else 'plan'}"


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)


def _section(section: Section, extra: str = "") -> str:
    table = ""
    if section.rows:
        head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in section.header)
        rows = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in section.rows)
        table = f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>'
    return f"<section><h2>{escape(section.title)}</h2>{_paragraphs(section.lines)}{table}{extra}</section>"


def _picture(history: History, section: Section) -> str:
    instance, forecast = history.plan.instance, history.forecast
    if not forecast or section.title != summary.COST_TITLE:
        return ""
    before, after = (summary.floats(shares)[instance.candidates] for shares in (forecast.prior_shares, forecast.shares))
    return chances_figure(before, after, instance.stake == "chance", wording_of(instance).noun)


def _result(history: History) -> str:
    plan, outcome = history.plan, history.outcome
    if not history.seeded:
        waiting = (
            "Nothing has been drawn yet. This page shows the plan and everyone's chances, which can no longer change."
        )
        return _section(Section("Not drawn yet", [waiting]))
    if outcome is None:
        return _section(Section("The draws", summary.coin_lines(history)))
    instance, solution = plan.instance, outcome.solution(plan)
    if instance.stake == "utility":
        rows = (
            f"<li><b>{escape(agent)}</b> {' '.join(f'<span>{escape(pair[1])}</span>' for pair in pairs)}</li>"
            for agent, pairs in groupby(instance.label(solution), key=lambda pair: pair[0])
        )
        chosen = f'<ul id="solution" class="pairs">{"".join(rows)}</ul>'
        title = f"What each {wording_of(instance).noun} gets"
    else:
        chosen = f'<ul id="solution">{"".join(f"<li>{escape(str(id_))}</li>" for id_ in instance.label(solution))}</ul>'
        title = f"Chosen: {instance.width:,} of {len(instance.ids):,}"
    shown = " open" if instance.width <= 200 else ""
    return _section(
        Section("The result", summary.coin_lines(history)),
        f"<details{shown}><summary>{escape(title)}</summary>{chosen}</details>",
    )


def _finder() -> str:
    return (
        '<section class="screen"><h2>Find my ticket</h2><form id="finder">'
        '<label for="ticket">Your ticket number or id</label>'
        '<div class="row"><input id="ticket" type="text" autocomplete="off"><button>Find</button></div></form>'
        '<p id="found" role="status"></p></section>'
    )


def _checker(history: History, embedded: bool) -> str:
    plan, round_ = history.plan, history.plan.source.round
    facts = {"commitment": plan.commitment}
    if round_:
        facts |= {"round": str(round_), "due": seeds.due_text(round_)}
    if history.seeded:
        facts["randomness" if round_ else "seed"] = history.seeded.seed
    if history.outcome:
        facts |= {"alpha": plain(plan.settings[0].alpha), "coin": history.outcome.coin.side}
    listed = "".join(f'<dt>{name}</dt><dd id="shown-{name}">{escape(text)}</dd>' for name, text in facts.items())
    tool = "<p>This log is too large to check here. Check it with <code>fwi verify</code>.</p>"
    if embedded:
        tool = (
            '<form id="checker" class="screen">'
            '<label for="published">The commitment as it was published (optional)</label>'
            '<div class="row"><input id="published" type="text" autocomplete="off">'
            '<button id="verify">Verify</button></div>'
            '</form><div id="verdict" role="status"></div>'
            "<p>Verify repeats the draw on your device. It does not check a beacon's BLS signature. "
            "This page came from the organiser: to rely on nobody, "
            "run your own copy of <code>verify.js</code> or <code>fwi verify</code>.</p>"
        )
    return _section(Section("Check it yourself", [statement(plan.source)]), f"<dl>{listed}</dl>{tool}")
