"""A run in plain words, for the terminal and the report alike."""

import math
from collections.abc import Sequence

import numpy as np

from fwi.audit.events import Forecast
from fwi.audit.history import History
from fwi.audit.plan import Plan
from fwi.audit.verdict import quality_text
from fwi.core.arrays import Floats
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.model import Section
from fwi.core.numbers import percent, plain
from fwi.core.outlook import hardest_hit, is_worse
from fwi.core.stream import WORD_RANGE
from fwi.panels.instance import PanelInstance

REHEARSAL = "REHEARSAL: this is practice, not a real draw."
COST_TITLE = "What α cost"


def with_error(value: float, error: float) -> str:
    if not error:
        return f"{value:,.6g}"
    decimals = min(9, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:,.{decimals}f} ± {error:.{decimals}f}"


def share_text(plan: Plan, share: float, error: float = 0.0) -> str:
    if plan.instance.stake == "utility":
        return with_error(share, error) if error else f"{share:.4g}"
    return percent(share) + (f" ± {100 * error:.2g}%" if error else "")


def best_name(plan: Plan) -> str:
    return (
        "the most representative panel found" if isinstance(plan.instance, PanelInstance) else "the best solution found"
    )


def method(plan: Plan) -> Section:
    lines = [f"The fair lottery is {plan.prior.name}. {plan.prior.summary}".strip()]
    lines.append(f"A is {best_name(plan)}, by {plan.mechanism.name}. It is fixed before the draw.")
    if plan.quality is not None:
        lines.append(quality_text(plan.quality))
    if plan.draws == 1:
        setting = plan.settings[0]
        lines.append(
            f"A coin with a {percent(float(setting.alpha))} chance of heads decides (α = {plain(setting.alpha)}). "
            f"Heads gives A. Tails gives {_tails(plan)} ({setting.mixer.title})."
        )
    return Section("The method", lines)


def _tails(plan: Plan) -> str:
    setting = plan.settings[0]
    worst = percent(float(setting.alpha))
    single = isinstance(setting.mixer, EpsilonMix) and setting.samples == 1
    if isinstance(setting.mixer, SimpleMix) or single or not setting.alpha:
        return "one draw of the fair lottery"
    if isinstance(setting.mixer, EpsilonMix):
        return f"one of {setting.samples:,} samples of the fair lottery, once the worst {worst} of them are dropped"
    return f"one draw of the fair lottery, once its worst {worst} is dropped"


def coin_lines(history: History) -> list[str]:
    plan, outcome = history.plan, history.outcome
    if outcome is None:
        return [f"{plan.draws:,} draws: {history.tally.heads:,} heads, and {history.tally.samples:,} samples on tails."]
    coin = outcome.coin
    result = f"A, {best_name(plan)}" if coin.side == "heads" else _tails(plan)
    return [
        f"The coin fell {coin.side}: its number was {int(coin.number) / WORD_RANGE:.6f}, and heads is anything "
        f"under {plain(plan.settings[0].alpha)}. So the result is {result}."
    ]


def welfare(history: History, forecast: Forecast) -> Section:
    plan, scale = history.plan, history.plan.instance.scale
    prior, mixed, best = float(forecast.prior_value), float(forecast.value), scale.value(plan.best_score)
    header, rows = (
        ["", "value"],
        [
            ["the fair lottery, on average", with_error(prior, float(forecast.prior_value_error))],
            ["this lottery, on average", with_error(mixed, float(forecast.value_error))],
            ["A", with_error(best, 0)],
        ],
    )
    scores = [float(forecast.prior_score), None, plan.best_score]
    if history.outcome:
        scores.append(history.outcome.selection.score)
        rows.append(["the result", with_error(scale.value(history.outcome.selection.score), 0)])
    lines = []
    if isinstance(plan.instance, PanelInstance):
        costs = [None if score is None else abs(score) / scale.unit for score in scores]
        lines.append("A panel's cost is how unlike people are to their nearest member. Lower cost is higher value.")
        if history.outcome and costs[0] and costs[-1] is not None:
            change = costs[-1] / costs[0] - 1
            lines.append(
                f"This panel is {'less' if change > 0 else 'more'} representative than the fair lottery's average: "
                f"its cost is {abs(change):.1%} {'higher' if change > 0 else 'lower'}."
            )
        header.append("cost")
        for row, cost in zip(rows, costs, strict=True):
            row.append("" if cost is None else f"{cost:.{3 if forecast.samples else 4}g}")
    if prior > 0:
        lines.append(
            f"Mixing {'raises' if mixed >= prior else 'lowers'} the expected value by {abs(mixed / prior - 1):.1%}."
        )
    if plan.quality is not None:
        share = plan.settings[0].mixer.guarantee(plan.settings[0].alpha, plan.quality)
        lines.append(
            f"That value is proved to be at least {math.floor(share * 1000 + 1e-9) / 10:g}% of the best for this α."
        )
    if forecast.samples:
        lines.append(f"Averages are estimated from {forecast.samples:,} samples; ± is one standard error.")
    return Section("What α bought", lines, header, rows)


def floats(texts: Sequence[str]) -> Floats:
    return np.array([float(text) for text in texts])


def chances(plan: Plan, forecast: Forecast) -> Section:
    instance, setting = plan.instance, plan.settings[0]
    who, alpha = np.flatnonzero(instance.candidates), float(setting.alpha)
    stake = "chance" if instance.stake == "chance" else "expected utility"
    before, after = floats(forecast.prior_shares)[who], floats(forecast.shares)[who]
    errors = [floats(texts)[who] for texts in (forecast.prior_share_errors, forecast.share_errors)]
    rows = [
        [title, *(share_text(plan, shares[at], error[at]) for at in (shares.argmin(), shares.argmax()))]
        for title, shares, error in zip(("the fair lottery", "this lottery"), (before, after), errors, strict=True)
    ]
    lines = ["With α = 0 this is the fair lottery itself."]
    if alpha:
        member = "Every pair in A" if instance.stake == "utility" else f"Every {instance.noun} in A"
        lines = [f"{member} has a chance of at least {percent(alpha)}, however small the fair lottery makes it."]
        if isinstance(setting.mixer, SimpleMix):
            lines.append(f"Every {instance.noun} keeps at least {percent(1 - alpha)} of the fair lottery's {stake}.")
        elif before.any():
            worst, _ = hardest_hit(before, after)
            lines.append(
                f"This mixer can leave less than {percent(1 - alpha)} of the fair lottery's {stake}. Hardest hit is "
                f"{instance.noun} {instance.ids[who[worst]]}: from {share_text(plan, before[worst], errors[0][worst])} "
                f"to {share_text(plan, after[worst], errors[1][worst])}."
            )
    if errors[0].any() or errors[1].any():
        lines.append(
            "Figures with ± are estimates. The lowest and highest of many estimates overstate the true spread."
        )
    return Section(COST_TITLE, lines, ["", f"lowest {stake}", f"highest {stake}"], rows)


def warnings(history: History) -> list[str]:
    plan, forecast = history.plan, history.forecast
    found = list(plan.findings.warnings)
    if forecast:
        setting, best = plan.settings[0], plan.instance.scale.value(plan.best_score)
        found += plan.prior.cautions(plan.instance, float(setting.alpha), setting.mixer.name)
        prior, error = float(forecast.prior_value), float(forecast.prior_value_error)
        if is_worse(best, prior):
            found.append(
                f"A, worth {best:.6g}, is worse than the fair lottery's mean of {with_error(prior, error)}. "
                "Raising α can make the lottery worse: use alpha=0, or another mechanism."
            )
        if best == prior == 0:
            found.append("A and every sample are worth 0, so this measure of welfare cannot tell them apart.")
    return found


def details(history: History) -> list[Section]:
    """All but the result itself."""
    plan, outcome, forecast = history.plan, history.outcome, history.forecast
    sections = [*plan.instance.sections(outcome.solution(plan) if outcome else None), method(plan)]
    if forecast:
        sections += [welfare(history, forecast), chances(plan, forecast)]
    if plan.findings.proved:
        sections.append(Section("What is proved of the fair lottery", plan.findings.proved))
    return sections
