"""`fwi frontier`."""

from collections.abc import Sequence
from fractions import Fraction

from fwi.analysis import frontier_views
from fwi.analysis.comparison import rival_mechanisms, rivals
from fwi.analysis.frontier import GRID, Frontier
from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.cli.console import tell
from fwi.cli.outcome import Done, warn_if_worse
from fwi.core.errors import InputError
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.model import Section
from fwi.reports.terminal import render
from fwi.runs import folder as folders
from fwi.runs.job import Job
from fwi.runs.service import PROTOCOL_KEYS


def run_frontier(job: Job) -> Done:
    """What each α buys and costs, as text, a table and a picture."""
    get = job.config.get
    job.refuse(PROTOCOL_KEYS[1:], "only applies to the paper's protocols.")
    if job.has("seed", "beacon", "alpha", "about"):
        tell("note", "The frontier covers every α, and uses no seed, beacon or title.")
    folders.require_vacant(job.folder, frontier_views.NAMES)
    alphas, mixer = job.alphas() or GRID, job.config.build("mixer")
    mixer = mixer if isinstance(mixer, EpsilonMix) else EpsilonMix()
    for alpha in (*alphas, *GRID):
        mixer.sample_count(alpha)
    welfare, chance, utility = (get(f"frontier.{key}", float | None) for key in ("welfare", "chance", "utility"))
    tolerances = get("frontier.tolerances", Sequence[Fraction] | None)
    if any(tolerance < 0 for tolerance in tolerances or ()):
        raise InputError("One of frontier.tolerances is negative. Write it like frontier.tolerances=[0,0.5,1].")
    plan = job.order([DrawSeries(Fraction(0), SimpleMix())], SeedSource()).plan(job.read())
    if (chance if plan.instance.stake == "utility" else utility) is not None:
        raise InputError(f"For this experiment, set the floor with frontier.{plan.instance.stake}=.")
    frontier = Frontier.of(plan, mixer, get("frontier.samples", int | None))
    notes: list[str] = []
    points, others = frontier.points(alphas), rivals(frontier, rival_mechanisms(plan, tolerances, notes), alphas)
    for note in notes:
        tell("note", note)
    sections = frontier_views.frontier_sections(
        frontier, points, welfare, utility if chance is None else chance, others
    )
    folders.add_files(job.folder, frontier_views.frontier_files(frontier, points, others))
    for warning in (*plan.findings.warnings, *plan.heads.findings.warnings):
        tell("warning", warning)
    warn_if_worse(frontier.forecaster)
    where = Section("Files", [str(job.folder / name) for name in frontier_views.NAMES])
    return Done(render([*sections, where]), "frontier")
