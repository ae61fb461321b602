"""A log told event by event, and an ensemble written out again."""

from collections.abc import Iterator

from fwi.audit import seeds
from fwi.audit.drawing import Outcome, ranks_of, sampler_of
from fwi.audit.history import History
from fwi.core.errors import some_of
from fwi.core.numbers import plain
from fwi.domains import wording_of
from fwi.domains.wording import labels
from fwi.tables.spreadsheet import csv_bytes

MOST_MEMBERS = 5_000_000


def tell(history: History, outcome: Outcome | None) -> Iterator[tuple[str, str]]:
    """The kind of each event, and a sentence. Of a log of many draws, only `outcome` is told."""
    plan, instance, source = history.plan, history.plan.instance, history.plan.source
    about = [line for section in wording_of(instance).sections(None)[:1] for line in section.lines]
    yield "log", f"A log of format {history.opened.format} begins."
    yield "instance", " ".join([f"The {instance.name} instance is read, with {len(instance.ids):,} ids.", *about])
    yield "prior", f"The prior {plan.prior.name} is prepared. {wording_of(instance).prior_summary(plan)}"
    heads = plan.heads.lottery
    found = "A, worth" if plan.heads.fixed else f"a list of {len(heads.weights):,} for heads, worth on average"
    yield "mechanism", f"{plan.heads.mechanism.name} finds {found} {heads.mean_value:.6g}."
    settings = [f"{each.mixer.name} at α = {plain(each.alpha)}" for each in plan.settings]
    yield "mixing", f"{plan.draws:,} to draw, with {some_of(settings, 4)}."
    origin = (
        f"drand round {source.round}, due at {seeds.due_text(source.round)}" if source.round else source.description
    )
    yield (
        "seed_source",
        f"The seed is to come from {origin or 'the organiser'}.{' This is a REHEARSAL.' * source.rehearsal}",
    )
    if plan.about:
        yield "about", f"The draw is named: {', by '.join(filter(None, (plan.about.title, plan.about.organiser)))}."
    if plan.previous:
        yield "previous", f"It follows round {plan.previous.round}, {plan.previous.commitment}, and covers its result."
    yield "commitment", f"All of that is fixed by {plan.commitment}."
    if history.forecast:
        yield "forecast", f"The chances are worked out. The expected value is {float(history.forecast.value):.6g}."
    if history.paused:
        yield "pause", "The log is saved, to wait for its seed."
    if history.seeded and outcome:
        yield "seed", f"The seed is “{history.seeded.seed}”."
        yield from _tell_draw(history, outcome)
        yield "end", f"The log is closed. Draws: {plan.draws:,}."


def _tell_draw(history: History, outcome: Outcome) -> Iterator[tuple[str, str]]:
    instance, (coin, pick, ensemble, selection) = history.plan.instance, outcome
    which = f"Draw {coin.draw}: the" if history.plan.draws > 1 else "The"
    yield "coin", f"{which} coin's number is {coin.number}; heads is under {coin.threshold}. It is {coin.side}."
    if pick:
        yield "pick", f"The number {pick.number} picks entry {pick.entry} of the heads list."
    elif ensemble and ensemble.samples == 1:
        yield "ensemble", "One sample is drawn."
    elif ensemble:
        held = "their scores" if ensemble.scores is not None else "only their digest, which regenerating them matched"
        yield (
            "ensemble",
            f"{ensemble.samples:,} samples are drawn, and the log holds {held}. The best {plain(ensemble.kept)} of "
            f"their weight is kept, and the number {ensemble.numbers[0]} picks sample {ensemble.chosen}.",
        )
    chosen = some_of(labels(instance.label(outcome.solution(history.plan))), 200)
    yield "selection", f"The result is worth {instance.scale.value(selection.score):.6g}: {chosen}."


def samples_csv(history: History, outcome: Outcome) -> bytes | None:
    """The ensemble, made again from the seed. Members are left out where there would be too many."""
    plan, instance, ensemble = history.plan, history.plan.instance, outcome.ensemble
    if ensemble is None or history.seeded is None:
        return None
    sampler, count = sampler_of(plan, history.seeded.seed, outcome.coin.draw), ensemble.samples
    scores = sampler.scores(count) if ensemble.scores is None else ensemble.scores
    solutions = outcome.solution(plan)[None, :] if count == 1 else None
    if solutions is None and count * instance.width <= MOST_MEMBERS:
        solutions = sampler.solutions(count)
    ranks = ranks_of(scores)
    weights, values = (float(ensemble.kept) - (ranks - 1)).clip(0, 1), instance.scale.values(scores)
    rows = (
        [at, f"{values[at]:.12g}", ranks[at], f"{weights[at]:.9g}", at == ensemble.chosen]
        + ([] if solutions is None else ["; ".join(labels(instance.label(solutions[at])))])
        for at in range(count)
    )
    return csv_bytes(["sample", "value", "rank", "weight", "chosen", *([] if solutions is None else ["members"])], rows)
