"""What each position of the slider gains and costs. Under Simple-Mix both are linear in α, so one plan gives all."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from attrs import frozen

from fwi.app.drafts import Draft
from fwi.app.work.jobs import job_of, planned
from fwi.assignments.instance import AssignmentInstance
from fwi.audit.plan import Plan
from fwi.core import effort
from fwi.core.arrays import Floats, Ints
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import SimpleMix
from fwi.core.numbers import percent
from fwi.core.progress import stage
from fwi.domains import wording_of
from fwi.reports.measures import hardest_hit

_MOST_DOTS = 120
# A smaller change would be shown as 0.00%.
_LEAST_CHANGE = 5e-5


@frozen
class Trade:
    """`frames` has the page's sentences, by name, for each whole percent of the slider.

    `fair` and `heads` are the chances or expected scores of some people, evenly spread from lowest to highest, at
    the slider's two ends. They are parts of the highest of `ticks`. A height, raised to `power`, is such a part.
    """

    percent: int
    frames: Sequence[Mapping[str, str]]
    fair: Sequence[float]
    heads: Sequence[float]
    ticks: Sequence[str]
    power: int
    people: int
    gains: bool
    caveats: Sequence[str]


def trade_of(draft: Draft) -> Trade:
    """Plan the draft, and weigh its two ends as its forecast will."""
    plan = planned(draft, job_of(draft)).plan
    instance, series, who = plan.instance, plan.settings[0], np.flatnonzero(plan.instance.candidates)
    with stage("Working out the chances"):
        samples = effort.forecast_samples(instance, plan.lottery, plan.lottery.expected_shares is not None)
        forecaster = Forecaster.of(instance, plan.lottery, plan.heads.lottery, samples, plan.stream.at("forecast"))
        ends = forecaster.prior, forecaster.at(Fraction(1), SimpleMix())
    fair, heads = (end.shares[who] for end in ends)
    (most, gain), is_chance = _gain(plan, forecaster), instance.stake == "chance"
    frames = []
    for alpha in np.linspace(0, 1, 101).tolist():
        value, shares = (1 - alpha) * ends[0].value + alpha * ends[1].value, (1 - alpha) * fair + alpha * heads
        figures = {"alpha": f"{alpha:.2f}", "value": f"{value:.6g}", "percent": f"{alpha:.0%}"}
        frames.append(figures | gain(alpha) | (_chances if is_chance else _scores)(fair, shares))
    order = np.lexsort([heads, (fair / (fair.max() or 1)).round(2)])
    shown = order[np.linspace(0, len(who) - 1, min(len(who), _MOST_DOTS)).round().astype(int)]
    top = _round_up(max(fair[shown].max(), heads[shown].max()))
    top = min(top, 1) if is_chance else top
    # A few high chances would squash everyone else's to the floor.
    power = 2 if is_chance and top > 4 * np.median(fair) else 1
    marks = top * np.linspace(0, 1, 5) ** power
    caveats = [*plan.findings.warnings, *plan.heads.findings.warnings]
    if samples:
        margin = 2 * float(ends[0].share_errors.max())
        shown_as = f"{100 * margin:.2g} percentage points" if is_chance else f"{margin:.2g}"
        within = f" One person’s may be out by about {shown_as}." if margin > 1e-9 else ""
        caveats.append(f"These figures are estimates, from {samples:,} samples of the fair lottery.{within}")
    if not isinstance(series.mixer, SimpleMix):
        caveats.append(
            f"These figures are for Simple-Mix. This draw uses {series.mixer.title}, so its own will differ."
        )
    return Trade(
        percent=round(100 * series.alpha),
        frames=frames,
        fair=(fair[shown] / top).round(4).tolist(),
        heads=(heads[shown] / top).round(4).tolist(),
        ticks=[f"{100 * mark:.3g}%" if is_chance else f"{mark:.3g}" for mark in marks],
        power=power,
        people=len(who),
        gains=most >= _LEAST_CHANGE,
        caveats=caveats,
    )


def _gain(plan: Plan, forecaster: Forecaster) -> tuple[float, Callable[[float], dict[str, str]]]:
    """The part that is gained at α = 1, and the sentences on what is gained at any α."""
    instance, heads, wording = plan.instance, plan.heads.lottery, wording_of(plan.instance)
    if not isinstance(instance, AssignmentInstance):
        means = float(forecaster.scores @ forecaster.mass), float(heads.scores @ heads.mass)
        before, after = (wording.cost(score) or 0.0 for score in means)
        most = 1 - after / before if before else 0.0
        return most, partial(_change, most, "more", "less", "representative")
    most = heads.mean_value / forecaster.prior.value - 1 if forecaster.prior.value else 0.0
    is_places = instance.setting == "places"
    counts = [_wishes_met(instance, each.solutions, is_places) @ each.mass for each in (forecaster, heads)]

    def sentences(alpha: float) -> dict[str, str]:
        now = (1 - alpha) * counts[0] + alpha * counts[1]
        what = "places go to someone whose first choice it is" if is_places else "reviews go to someone who bid for it"
        detail = f"On average, {now:,.1f} of {instance.total:,} {what}. With the fair lottery, {counts[0]:,.1f} do."
        return _change(most, "better", "worse", "match", alpha) | {"detail": detail}

    return most, sentences


def _change(most: float, up: str, down: str, what: str, alpha: float) -> dict[str, str]:
    if abs(most) < _LEAST_CHANGE:
        return {"gain": "Nothing", "gain_words": ""}
    gain, limit = (f"{abs(change):.{1 if abs(most) >= 0.01 else 2}%}" for change in (alpha * most, most))
    return {"gain": gain, "gain_words": f"{up if most >= 0 else down} {what}", "most": limit}


def _wishes_met(instance: AssignmentInstance, solutions: Ints, only_best: bool) -> Floats:
    """In each solution, the pairs that their agent asked for or, with `only_best`, asked for most."""
    least = np.full(len(instance.ids), instance.default_bid + 1)
    if only_best:
        np.maximum.at(least, instance.pairs // len(instance.items), instance.bids)
    met: Floats = (instance.bid_of(solutions) >= least[solutions // len(instance.items)]).sum(axis=1).astype(float)
    return met


def _chances(fair: Floats, now: Floats) -> dict[str, str]:
    at, kept = int(np.abs(now - fair).argmax()), math.floor(100 * hardest_hit(fair, now)[1] + 1e-6)
    moved = f"The largest change in anyone’s chance is from {percent(fair[at])} to {percent(now[at])}."
    return {
        "lowest": percent(now.min()),
        "highest": percent(now.max()),
        "kept": f"Everyone keeps at least {kept}% of their fair chance." * (0 < kept < 100),
        "moved": moved if abs(now[at] - fair[at]) > 1e-9 else "Nobody’s chance moves from the fair lottery’s.",
    }


def _scores(fair: Floats, now: Floats) -> dict[str, str]:
    at = int(np.argmax(fair - now))
    moved = f"The largest fall in anyone’s expected score is from {fair[at]:.3g} to {now[at]:.3g}."
    return {
        "lowest": f"{now.min():.3g}",
        "highest": f"{now.max():.3g}",
        "moved": moved if fair[at] - now[at] > 1e-9 else "Nobody expects less than under the fair lottery.",
    }


def _round_up(highest: float) -> float:
    """To a number whose quarters are round too."""
    unit = 10.0 ** np.floor(np.log10(highest)) if highest > 0 else 1.0
    return float(
        unit * next(step for step in (1, 1.2, 1.6, 2, 3.2, 4, 6, 8, 10) if unit * step >= highest * (1 - 1e-9))
    )
