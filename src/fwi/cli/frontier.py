"""`fwi frontier`."""

from fractions import Fraction

from fwi.analysis import frontier_views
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
    plan = job.order([DrawSeries(Fraction(0), SimpleMix())], SeedSource()).plan(job.read())
    if (chance if plan.instance.stake == "utility" else utility) is not None:
        raise InputError(f"For this experiment, set the floor with frontier.{plan.instance.stake}=.")
    frontier = Frontier.of(plan, mixer, get("frontier.samples", int | None))
    points = frontier.points(alphas)
    sections = frontier_views.frontier_sections(frontier, points, welfare, utility if chance is None else chance)
    folders.add_files(job.folder, frontier_views.frontier_files(frontier, points))
    for warning in plan.findings.warnings:
        tell("warning", warning)
    warn_if_worse(frontier.forecaster)
    where = Section("Files", [str(job.folder / name) for name in frontier_views.NAMES])
    return Done(render([*sections, where]), "frontier")
