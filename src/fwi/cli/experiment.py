"""The commands that take an experiment: a draw in one go, `commit` and `frontier`."""

from collections.abc import Sequence
from fractions import Fraction

from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.cli.config import Config, parse
from fwi.cli.console import tell
from fwi.cli.job import Done, Job
from fwi.cli.outcome import describe_run, warn_if_worse
from fwi.core.errors import InputError
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.model import Section
from fwi.reports.terminal import render
from fwi.runs import folder as folders
from fwi.runs import lifecycle

_PROTOCOL_KEYS = ("alphas", "rounds", "batches", "epsilons", "sizes")


def run_experiment(command: str, arguments: Sequence[str]) -> Done:
    job = Job.of(Config.of(parse(arguments)))
    typed = job.config.typed
    if command == "frontier":
        return _frontier(job)
    job.refuse(["frontier"], "only applies to fwi frontier.")
    if command == "run":
        job.refuse(["beacon"], "needs two steps: fwi commit with these settings, then publish, then fwi draw.")
        # A paper's experiment runs its protocol, unless it is given the α or the mixer of one draw.
        one_draw = ("alpha" in typed or "mixer" in typed) and not set(typed) & set(_PROTOCOL_KEYS)
        if job.config.composed["protocol"] and not one_draw:
            from fwi.cli.paper import run_protocol

            return run_protocol(job)
    else:
        job.refuse(["seed"], "is not known at the commit. Give it later, with fwi draw --seed.")
    job.refuse(_PROTOCOL_KEYS, "only applies to the paper's protocols. For several runs, use --multirun.")
    return _draw(job, drawn=command == "run")


def _draw(job: Job, drawn: bool) -> Done:
    folders.require_vacant(job.folder, lifecycle.RUN_FILES)
    seeded = lifecycle.own_seed(job.config.typed.get("seed")) if drawn else None
    setting = DrawSeries(job.alpha(), job.config.build("mixer"))
    plan, reading = job.plan([setting], job.seed_source())
    history = lifecycle.start(plan, reading.roster, job.folder, seeded)
    outcome = history.outcome
    headline = f"commitment {plan.commitment}"
    if outcome:
        headline = f"{outcome.coin.side}, value {plan.instance.scale.value(outcome.selection.score):.6g}"
    return Done(describe_run(history, job.folder), headline)


def _frontier(job: Job) -> Done:
    from fwi.analysis import frontier_views
    from fwi.analysis.frontier import GRID, Frontier

    get = job.config.get
    job.refuse(_PROTOCOL_KEYS[1:], "only applies to the paper's protocols.")
    if any(key.partition(".")[0] in ("seed", "beacon", "alpha") for key in job.config.typed):
        tell("note", "The frontier covers every α, and uses no seed or beacon.")
    folders.require_vacant(job.folder, frontier_views.NAMES)
    alphas, mixer = job.alphas() or GRID, job.config.build("mixer")
    mixer = mixer if isinstance(mixer, EpsilonMix) else EpsilonMix()
    for alpha in (*alphas, *GRID):
        mixer.sample_count(alpha)
    welfare, chance, utility = (get(f"frontier.{key}", float | None) for key in ("welfare", "chance", "utility"))
    plan, _ = job.plan([DrawSeries(Fraction(0), SimpleMix())], SeedSource())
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
