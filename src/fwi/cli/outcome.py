"""What the terminal says of a run that has been committed or drawn."""

from pathlib import Path

from attrs import frozen

from fwi.audit import chain, seeds
from fwi.audit.history import History
from fwi.audit.verdict import statement
from fwi.cli.console import tell
from fwi.core.forecaster import Forecaster
from fwi.core.model import Section
from fwi.domains import outputs_of, wording_of
from fwi.reports import summary
from fwi.reports.measures import is_worse
from fwi.reports.printable import printable
from fwi.reports.shell import command_line
from fwi.reports.terminal import render

_FILES = {
    "commitment.txt": "the text to publish",
    "report.html": "the page for the public",
    "result.json": "the result",
    "assignment.csv": "who gets what",
    "chances.csv": "what everyone could expect",
    "quotas_in_seats.csv": "the targets, as seats",
    "commitment.tsr": "the time-stamp",
    "results.csv": "the numbers of the figures",
    "figure1.png": "the means",
    "figure2.png": "their deviations",
    "audit.duckdb": "the log",
    "private/selected.csv": "those chosen, with all their columns; do not publish",
    "private/remaining.csv": "everyone else; do not publish",
    "private/assignment.csv": "who gets what, by name; do not publish",
    "private/receipts.csv": "each person's ticket and chance, for a mail merge; do not publish",
    "private/settings.yaml": "this run's settings, for --config; do not publish",
    "private/tickets.csv": "whose ticket is whose; do not publish",
}


@frozen
class Done:
    """What to print, and the same in one line for a sweep."""

    text: str
    headline: str


def describe_run(history: History, folder: Path, extra: Section | None = None) -> str:
    """Warnings go to standard error on the way."""
    plan = history.plan
    sections = [*summary.heading(plan), *summary.details(history), *([extra] if extra else [])]
    if history.seeded:
        sections.append(Section("The result", [*summary.coin_lines(history), *_chosen(history)]))
    seed = [f"Seed: {history.seeded.seed}"] if history.seeded else []
    sections.append(Section("How far to trust it", [statement(plan.source), f"Commitment: {plan.commitment}", *seed]))
    present = [[name, about] for name, about in _FILES.items() if (folder / name).exists()]
    sections.append(Section(f"Files, in {folder}", rows=present))
    for warning in summary.warnings(history):
        tell("warning", warning)
    banner = [summary.REHEARSAL] if plan.source.rehearsal else []
    return "\n\n".join([*banner, render(sections), "\n".join(map(printable, _next_steps(history, folder)))])


def warn_if_worse(forecaster: Forecaster) -> None:
    """For runs with no forecast of their own."""
    if is_worse(forecaster.heads.mean_value, forecaster.prior.value):
        name = "A" if len(forecaster.heads.weights) == 1 else "The heads list"
        tell("warning", f"{name} is worse than the fair lottery's mean, so raising α can make the lottery worse.")


def _chosen(history: History) -> list[str]:
    instance, outcome = history.plan.instance, history.outcome
    if outcome is None:
        return []
    solution = outcome.solution(history.plan)
    return [*wording_of(instance).chosen_lines(solution), *outputs_of(instance).result_lines(solution)]


def _next_steps(history: History, folder: Path) -> list[str]:
    source, name = history.plan.source, command_line(folder)
    if history.seeded:
        return [f"To verify: fwi verify {name}"]
    if source.round and seeds.due(source.round) <= chain.now():
        return [f"Next: round {source.round} is already out, so run: fwi draw {name}"]
    stamp = f"Next, prove when you committed: fwi stamp {name}"
    if source.round:
        return [
            stamp,
            f"Then publish commitment.txt before {seeds.due_text(source.round)}. After that: fwi draw {name}",
        ]
    if not source.description:
        tell("warning", "No beacon or ceremony is named. For a public draw, commit with beacon.at= or beacon.source=.")
    return [stamp, f"Then publish commitment.txt. Once the seed is known: fwi draw {name} --seed TEXT"]
