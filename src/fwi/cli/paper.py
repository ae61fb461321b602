"""The paper's protocols, as real draws of the real mixers."""

from collections.abc import Sequence
from fractions import Fraction

from attrs import evolve

from fwi.analysis import figures
from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.cli.outcome import Done, describe_run, warn_if_worse
from fwi.core.errors import InputError
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import EpsilonMix, Mixer, SimpleMix
from fwi.core.model import Section
from fwi.core.progress import stage
from fwi.reports.terminal import render
from fwi.runs import folder as folders
from fwi.runs import lifecycle, saving
from fwi.runs.job import Job
from fwi.tables.reading import Reading

_SAMPLES_FOR_WARNING = 100
_ALPHAS = [Fraction(step, 20) for step in range(1, 20)]


def run_protocol(job: Job) -> Done:
    """Draw every series of the experiment, and plot them."""
    if job.config.composed["sizes"]:
        return _sizes(job)
    job.refuse(["sizes"], "only applies to +experiment=paper/panel_sizes.")
    folders.require_vacant(job.folder, (*lifecycle.RUN_FILES, *figures.MIXING_NAMES))
    alphas = job.alphas() or ([job.alpha()] if "alpha" in job.config.given else _ALPHAS)
    settings = [_setting(job, alpha, mixer) for mixer in _mixers(job) for alpha in alphas]
    seeded, title = lifecycle.own_seed(job.config.verbatim("seed")), job.config.composed["protocol"]["title"]
    order = job.order(settings, SeedSource())
    plan = order.plan(job.read())
    if plan.draws > 1:  # A single draw gets a forecast, which warns by itself.
        stream = plan.stream.at("forecast")
        warn_if_worse(Forecaster.of(plan.instance, plan.lottery, plan.heads.lottery, _SAMPLES_FOR_WARNING, stream))
    saved = {saving.SETTINGS: saving.of_job(job, plan, drawn=True)}
    history = lifecycle.start(
        plan, None, job.folder, seeded, lambda history: figures.mixing_files(history, title) | saved, order.language
    )
    return Done(describe_run(history, job.folder, figures.mixing_section(history)), f"{plan.draws:,} draws")


def _setting(job: Job, alpha: Fraction, mixer: Mixer) -> DrawSeries:
    usual = job.config.composed["protocol"]["epsilon" if isinstance(mixer, EpsilonMix) else "simple"]
    given = (job.config.get(key, int | None) for key in ("rounds", "batches"))
    rounds, batches = (default if own is None else own for own, default in zip(given, usual, strict=True))
    return DrawSeries(alpha, mixer, rounds, batches)


def _mixers(job: Job) -> list[Mixer]:
    """Simple-Mix and the paper's ε-Mix. `mixer=` keeps one of them, and `mixer.` keys change the latter."""
    config, chosen = job.config, job.config.build("mixer")
    if "mixer" in config.given and not isinstance(chosen, EpsilonMix):
        return [chosen]
    own = {name: value for name, value in config.arguments("mixer").items() if f"mixer.{name}" in config.given}
    epsilons = None if {"epsilon", "samples"} & set(own) else config.get("epsilons", Sequence[Fraction] | None)
    samples = None if epsilons or "epsilon" in own else config.composed["protocol"].get("samples")
    papers = [EpsilonMix(epsilon, "paper", samples) for epsilon in epsilons or [Fraction(1, 10)]]
    return [*([] if "mixer" in config.given else [SimpleMix()]), *dict.fromkeys(evolve(each, **own) for each in papers)]


def _sizes(job: Job) -> Done:
    """Each size is an instance of its own, and so has its own log."""
    config = job.config
    job.refuse(["epsilons", "mixer"], "does not apply: this experiment compares A with the prior, unmixed.")
    if "instance.size" in config.given:
        raise InputError("This experiment varies the size. Give sizes=[10,100], not instance.size.")
    sizes = list(dict.fromkeys(config.get("sizes", Sequence[int])))
    if min(sizes, default=0) < 1:
        raise InputError("sizes must hold numbers of 1 or more, as in sizes=[10,100].")
    folders.require_vacant(job.folder, (*figures.SIZES_NAMES, *(f"k{size}" for size in sizes)))
    settings = [DrawSeries(Fraction(1), SimpleMix()), _setting(job, Fraction(0), SimpleMix())]
    seeded, order = lifecycle.own_seed(config.verbatim("seed")), job.order(settings, SeedSource())
    largest, histories = job.read(size=max(sizes)).instance, []
    with stage("Drawing each size", len(sizes)) as advance:
        for size in sizes:
            plan = order.plan(Reading(evolve(largest, size=size)))  # type: ignore[call-arg]
            histories.append(lifecycle.start(plan, None, job.folder / f"k{size}", seeded, language=order.language))
            advance(1)
    saved = {saving.SETTINGS: saving.of_job(job, plan, drawn=True)}
    folders.add_files(job.folder, figures.sizes_files(histories, config.composed["protocol"]["title"]) | saved)
    where = Section(f"Files, in {job.folder}", [f"{', '.join(figures.SIZES_NAMES)}, and a run for each size."])
    return Done(render([figures.sizes_section(histories), where]), f"{len(sizes)} sizes")
