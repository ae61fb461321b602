"""What the terminal says of a run that has been committed or drawn."""

import shlex
from pathlib import Path

from fwi.audit import chain, seeds
from fwi.audit.history import History
from fwi.audit.verdict import statement
from fwi.cli.console import tell
from fwi.core.forecaster import Forecaster
from fwi.core.model import Section
from fwi.domains import wording_of
from fwi.reports import summary
from fwi.reports.measures import is_worse
from fwi.reports.printable import printable
from fwi.reports.terminal import render

_FILES = {
    "commitment.txt": "the text to publish",
    "report.html": "the page for the public",
    "result.json": "the result",
    "assignment.csv": "who gets what",
    "chances.csv": "what everyone could expect",
    "results.csv": "the numbers of the figures",
    "figure1.png": "the means",
    "figure2.png": "their deviations",
    "audit.duckdb": "the log",
    "private/selected.csv": "those chosen, with all their columns; do not publish",
    "private/remaining.csv": "everyone else; do not publish",
    "private/assignment.csv": "who gets what, by name; do not publish",
    "private/tickets.csv": "whose ticket is whose; do not publish",
}


def describe_run(history: History, folder: Path, extra: Section | None = None) -> str:
    """Warnings go to standard error on the way."""
    plan = history.plan
    sections = [*summary.details(history), *([extra] if extra else [])]
    if history.seeded:
        sections.append(Section("The result", [*summary.coin_lines(history), *_chosen(history)]))
    seed = [f"Seed: {history.seeded.seed}"] if history.seeded else []
    sections.append(Section("How far to trust it", [statement(plan.source), f"Commitment: {plan.commitment}", *seed]))
    present = [[name, about] for name, about in _FILES.items() if (folder / name).exists()]
    sections.append(Section(f"Files, in {folder}", rows=present))
    for warning in summary.warnings(history):
        tell("warning", warning)
    banner = [summary.REHEARSAL] if plan.source.rehearsal else []
    return "\n\n".join([*banner, render(sections), printable(_next_step(history, shlex.quote(str(folder))))])


def warn_if_worse(forecaster: Forecaster) -> None:
    """For runs with no forecast of their own."""
    if is_worse(forecaster.heads.mean_value, forecaster.prior.value):
        tell("warning", "A is worse than the fair lottery's mean, so raising α can make the lottery worse.")


def _chosen(history: History) -> list[str]:
    instance, outcome = history.plan.instance, history.outcome
    if outcome is None:
        return []
    return wording_of(instance).chosen_lines(outcome.solution(history.plan))


def _next_step(history: History, folder: str) -> str:
    source = history.plan.source
    if history.seeded:
        return f"To verify: fwi verify {folder}"
    if source.round and seeds.due(source.round) <= chain.now():
        return f"Next: round {source.round} is already out, so run: fwi draw {folder}"
    if source.round:
        return f"Next: publish commitment.txt before {seeds.due_text(source.round)}. After that: fwi draw {folder}"
    if not source.description:
        tell("warning", "No beacon or ceremony is named. For a public draw, commit with beacon.at= or beacon.source=.")
    return f"Next: publish commitment.txt. Once the seed is known: fwi draw {folder} --seed TEXT"
