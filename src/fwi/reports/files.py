"""A run's public files. All derive from the log alone."""

import json
from collections.abc import Sequence
from typing import Any

from fwi.audit import seeds
from fwi.audit.chain import Record
from fwi.audit.history import History
from fwi.core.numbers import plain
from fwi.domains import outputs_of, wording_of
from fwi.reports.page import report_html
from fwi.reports.summary import REHEARSAL, round_lines
from fwi.reports.terminal import wrapped
from fwi.tables.spreadsheet import csv_bytes

NAMES = ("commitment.txt", "result.json", "chances.csv", "assignment.csv", "report.html")


def public_files(history: History, records: Sequence[Record]) -> dict[str, bytes]:
    """`records` is empty where the log is too large for its report to embed."""
    instance, outcome = history.plan.instance, history.outcome
    files = {"commitment.txt": commitment_text(history).encode(), "report.html": report_html(history, records).encode()}
    if history.forecast:
        files["chances.csv"] = _chances(history)
    if history.seeded:
        files["result.json"] = (json.dumps(result(history), indent=1) + "\n").encode()
    if outcome:
        files |= outputs_of(instance).public_files(outcome.solution(history.plan))
    return files


def commitment_text(history: History) -> str:
    """The text to publish before the seed is known."""
    plan, source = history.plan, history.plan.source
    mixing = f"{plan.draws:,} draws."
    if plan.draws == 1:
        mixing = f"Alpha: {plain(plan.settings[0].alpha)}. Mixer: {plan.settings[0].mixer.name}."
    if source.round:
        seed = (
            f"The seed will be round {source.round} of drand's quicknet beacon, due at {seeds.due_text(source.round)}."
        )
    elif source.description:
        seed = f"The seed will come from this public ceremony: {source.description}"
    else:
        seed = "The organiser gives the seed, and so could choose the result."
    about = [line for section in wording_of(plan.instance).sections(None)[:1] for line in section.lines[:1]]
    named = {"Title": plan.about.title, "Organiser": plan.about.organiser} if plan.about else {}
    paragraphs = [
        *([REHEARSAL] if source.rehearsal else []),
        *(f"{label}: {text}" for label, text in named.items() if text),
        "We commit to one lottery. This number fixes who takes part, the rules and everyone's chances:",
        plan.commitment,
        " ".join([*about, f"Fair lottery: {plan.prior.name}. Mechanism: {plan.heads.mechanism.name}. {mixing}"]),
        *round_lines(plan),
        *outputs_of(plan.instance).commitment_lines(),
        seed,
        "After the draw, anyone can check it in its folder: fwi verify . --commitment <the number above>",
    ]
    return "\n\n".join(map(wrapped, paragraphs)) + "\n"


def result(history: History) -> dict[str, Any]:
    """What `result.json` holds."""
    plan, outcome = history.plan, history.outcome
    fields: dict[str, Any] = {
        "commitment": plan.commitment,
        "seed": history.seeded.seed if history.seeded else None,
        "seed_source": plan.source.source,
        "round": plan.source.round,
        "rehearsal": plan.source.rehearsal,
        "prior": plan.prior.name,
        "mechanism": plan.heads.mechanism.name,
        "samples": history.tally.samples,
    }
    if outcome is None:
        return fields | {"draws": plan.draws}
    scale, score = plan.instance.scale, outcome.selection.score
    cost = wording_of(plan.instance).cost(score)
    return fields | {
        "mixer": plan.settings[0].mixer.name,
        "alpha": float(plan.settings[0].alpha),
        "coin": outcome.coin.side,
        # Rounded, since the last digit of an exponential differs between machines.
        "value": float(f"{scale.value(score):.13g}") if scale.kind == "exp" else scale.value(score),
        **({} if cost is None else {"cost": cost}),
        "solution": plan.instance.label(outcome.solution(plan)),
        **outputs_of(plan.instance).result_fields(outcome.solution(plan)),
    }


def _chances(history: History) -> bytes:
    instance, forecast = history.plan.instance, history.forecast
    assert forecast
    header = ["id", f"prior_{instance.stake}", instance.stake, "stderr"]
    columns = [instance.ids, forecast.prior_shares, forecast.shares, forecast.share_errors]
    if any(error != "0" for error in forecast.prior_share_errors):
        header.append("prior_stderr")
        columns.append(forecast.prior_share_errors)
    return csv_bytes(header, zip(*columns, strict=True))
