"""A run in plain words, for the terminal and the report alike."""

import math
from collections.abc import Sequence

import numpy as np

from fwi.audit.events import Forecast
from fwi.audit.history import History
from fwi.audit.plan import Plan
from fwi.audit.verdict import quality_lines
from fwi.core.arrays import Floats
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.model import Section
from fwi.core.numbers import percent, plain
from fwi.core.stream import WORD_RANGE
from fwi.domains import wording_of
from fwi.reports.measures import hardest_hit, is_worse

REHEARSAL = "REHEARSAL: this is practice, not a real draw."


def with_error(value: float, error: float) -> str:
    """To the digits that the error allows."""
    if not error:
        return f"{value:,.6g}"
    decimals = min(9, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:,.{decimals}f} ± {error:.{decimals}f}"


def share_text(plan: Plan, share: float, error: float = 0.0) -> str:
    """A chance as a percentage, or a utility as a number."""
    if plan.instance.stake == "utility":
        # With an exponent, the figure would be too coarse for `verify` to accept it.
        return with_error(share, error) if error else f"{share:.4g}" if share < 1000 else f"{share:,.0f}"
    return percent(share) + (f" ± {100 * error:.2g}%" if error else "")


def heads_name(plan: Plan) -> str:
    """What heads gives."""
    wording, entries = wording_of(plan.instance), len(plan.heads.lottery.weights)
    if plan.heads.fixed:
        return f"A, {wording.best_name}"
    return f"one draw from the heads list of {entries:,} {wording.good} {wording.solution_noun}{'s' * (entries > 1)}"


def heading(plan: Plan) -> list[Section]:
    """The draw's name and its round, where it has either."""
    about, lines = plan.about, round_lines(plan)
    lines = [f"Organiser: {about.organiser}", *lines] if about and about.organiser else lines
    title = about and about.title
    return [Section(title or "This draw", lines)] if title or lines else []


def round_lines(plan: Plan) -> list[str]:
    """Which round this one follows, and which rules have changed since."""
    if plan.previous is None:
        return []
    number, changed = plan.previous.round, " and the ".join(plan.previous.changed)
    return [
        f"This is round {number + 1}. It follows round {number}, whose commitment was {plan.previous.commitment}, "
        "and covers that round's result." + f" The {changed} changed for this round." * bool(changed)
    ]


def is_plain(plan: Plan) -> bool:
    """Whether heads cannot come and there is nothing to gain, so that neither is worth telling of."""
    return plan.draws == 1 and not plan.settings[0].alpha and not wording_of(plan.instance).values_differ


def method(plan: Plan) -> Section:
    """The prior, the mechanism and the coin."""
    wording, heads = wording_of(plan.instance), plan.heads
    fair = f"The fair lottery is {plan.prior.name}. {wording.prior_summary(plan)}".strip()
    if is_plain(plan):
        return Section("The method", [fair, "Nothing is mixed into it (α = 0)."])
    found = f"A is {wording.best_name}," if heads.fixed else "The heads list is a second lottery, made"
    lines = [fair, f"{found} by {heads.mechanism.name}. It is fixed before the draw.", *quality_lines(heads)]
    if plan.draws == 1:
        setting = plan.settings[0]
        lines.append(
            f"A coin with a {percent(float(setting.alpha))} chance of heads decides (α = {plain(setting.alpha)}). "
            f"Heads gives {'A' if heads.fixed else heads_name(plan)}. Tails gives {_tails(plan)} "
            f"({setting.mixer.title})."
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
    """How the coin fell, and what followed."""
    plan, outcome = history.plan, history.outcome
    if outcome is None:
        return [f"{plan.draws:,} draws: {history.tally.heads:,} heads, and {history.tally.samples:,} samples on tails."]
    if is_plain(plan):
        return ["The result is one draw of the fair lottery."]
    coin = outcome.coin
    result = heads_name(plan) if coin.side == "heads" else _tails(plan)
    return [
        f"The coin fell {coin.side}: its number was {int(coin.number) / WORD_RANGE:.6f}, and heads is anything "
        f"under {plain(plan.settings[0].alpha)}. So the result is {result}."
    ]


def welfare(history: History, forecast: Forecast) -> Section:
    """The expected values, side by side."""
    plan, scale, wording = history.plan, history.plan.instance.scale, wording_of(history.plan.instance)
    prior, mixed, heads = float(forecast.prior_value), float(forecast.value), plan.heads.lottery
    rows = [
        ["the fair lottery, on average", with_error(prior, float(forecast.prior_value_error))],
        ["this lottery, on average", with_error(mixed, float(forecast.value_error))],
        ["A" if plan.heads.fixed else "the heads list, on average", with_error(heads.mean_value, 0)],
    ]
    scores = [float(forecast.prior_score), None, float((heads.mass * heads.scores).sum())]
    drawn = history.outcome.selection.score if history.outcome else None
    if drawn is not None:
        scores.append(drawn)
        rows.append(["the result", with_error(scale.value(drawn), 0)])
    header, lines = ["", "value"], wording.cost_lines(float(forecast.prior_score), drawn)
    if wording.cost(0) is not None:
        header.append("cost")
        for row, score in zip(rows, scores, strict=True):
            row.append("" if score is None else f"{wording.cost(score):.{3 if forecast.samples else 4}g}")
    lines.append(trade(plan, forecast))
    if plan.heads.quality is not None:
        share = plan.settings[0].mixer.guarantee(plan.settings[0].alpha, plan.heads.quality)
        lines.append(
            f"That value is proved to be at least {math.floor(share * 1000 + 1e-9) / 10:g}% of the best for this α."
        )
    if forecast.samples:
        lines.append(f"Averages are estimated from {forecast.samples:,} samples; ± is one standard error.")
    return Section("What α bought", lines, header, rows)


def trade(plan: Plan, forecast: Forecast) -> str:
    """One sentence: what mixing gains, and the most that it moves anyone's chance or utility."""
    prior, mixed, who = float(forecast.prior_value), float(forecast.value), np.flatnonzero(plan.instance.candidates)
    change = f"{abs(mixed / prior - 1):.1%}" if prior > 0 else f"{mixed:.6g}"
    gain = f"Mixing {'raises' if mixed >= prior else 'lowers'} the expected value by {change}"
    if change in ("0", "0.0%"):
        same = math.isclose(mixed, prior)
        gain = "Mixing leaves the expected value as it is" if same else gain.replace(change, "less than 0.1%")
    before, after = floats(forecast.prior_shares)[who], floats(forecast.shares)[who]
    stake = "chance" if plan.instance.stake == "chance" else "expected utility"
    if np.allclose(before, after, rtol=1e-9, atol=1e-12):
        return f"{gain}, and moves nobody's {stake}."
    at = int(np.abs(after - before).argmax())
    errors = (float(texts[who[at]]) for texts in (forecast.prior_share_errors, forecast.share_errors))
    was, now = (share_text(plan, shares[at], error) for shares, error in zip((before, after), errors, strict=True))
    return f"{gain}, and the most that anyone's {stake} moves is from {was} to {now}."


def floats(texts: Sequence[str]) -> Floats:
    """A forecast's decimal texts as numbers."""
    return np.array([float(text) for text in texts])


def chances(plan: Plan, forecast: Forecast) -> Section:
    """The lowest and the highest share, before and after mixing."""
    instance, setting, noun = plan.instance, plan.settings[0], wording_of(plan.instance).noun
    who, alpha = np.flatnonzero(instance.candidates), float(setting.alpha)
    stake = "chance" if instance.stake == "chance" else "expected utility"
    before, after = floats(forecast.prior_shares)[who], floats(forecast.shares)[who]
    errors = [floats(texts)[who] for texts in (forecast.prior_share_errors, forecast.share_errors)]
    rows = [
        [title, *(share_text(plan, shares[at], error[at]) for at in (shares.argmin(), shares.argmax()))]
        for title, shares, error in zip(("the fair lottery", "this lottery"), (before, after), errors, strict=True)
    ]
    header, lines = ["", f"lowest {stake}", f"highest {stake}"], ["With α = 0 this is the fair lottery itself."]
    if is_plain(plan):
        return Section("The chances", (), header, rows[:1])
    if alpha:
        member = "Every pair in A" if instance.stake == "utility" else f"Every {noun} in A"
        lines = [f"{member} has a chance of at least {percent(alpha)}, however small the fair lottery makes it."]
        lines = lines if plan.heads.fixed else []
        if isinstance(setting.mixer, SimpleMix):
            lines.append(f"Every {noun} keeps at least {percent(1 - alpha)} of the fair lottery's {stake}.")
        elif before.any():
            worst, _ = hardest_hit(before, after)
            lines.append(
                f"This mixer can leave less than {percent(1 - alpha)} of the fair lottery's {stake}. Hardest hit is "
                f"{noun} {instance.ids[who[worst]]}: from {share_text(plan, before[worst], errors[0][worst])} "
                f"to {share_text(plan, after[worst], errors[1][worst])}."
            )
    if errors[0].any() or errors[1].any():
        lines.append(
            "Figures with ± are estimates. The lowest and highest of many estimates overstate the true spread."
        )
    return Section("What α cost", lines, header, rows)


def warnings(history: History) -> list[str]:
    """What the organiser must know before committing."""
    plan, forecast = history.plan, history.forecast
    found = [*plan.findings.warnings, *plan.heads.findings.warnings]
    if forecast:
        best, name = plan.heads.lottery.mean_value, "A" if plan.heads.fixed else "The heads list"
        found += [*wording_of(plan.instance).cautions(plan), *_favourites(plan, forecast)]
        prior, error = float(forecast.prior_value), float(forecast.prior_value_error)
        if is_worse(best, prior):
            found.append(
                f"{name}, worth {best:.6g}, is worse than the fair lottery's mean of {with_error(prior, error)}. "
                "Raising α can make the lottery worse: use alpha=0, or another mechanism."
            )
        if best == prior == 0:
            found.append(f"{name} and every sample are worth 0, so this measure of welfare cannot tell them apart.")
    return found


def _favourites(plan: Plan, forecast: Forecast) -> list[str]:
    """A warning where a fixed A more than doubles someone's chance."""
    wording, before, after = wording_of(plan.instance), floats(forecast.prior_shares), floats(forecast.shares)
    members = plan.heads.lottery.expected_shares > 0
    doubled = np.flatnonzero(members & (after > 2 * before + 1e-9))
    if not (plan.heads.fixed and plan.instance.stake == "chance" and wording.offers_balanced and doubled.size):
        return []
    at = doubled[before[doubled].argmin()]
    return [
        f"The fixed A more than doubles the chances of {len(doubled):,} of its members: for {plan.instance.ids[at]}, "
        f"from {percent(before[at])} to {percent(after[at])}. Others just like them gain nothing from A. To make "
        f"no favourites, use mechanism=balanced{'' if plan.previous else ' or +experiment=assembly'}."
    ]


def details(history: History) -> list[Section]:
    """All but the result itself."""
    plan, outcome, forecast = history.plan, history.outcome, history.forecast
    sections = [*wording_of(plan.instance).sections(outcome.solution(plan) if outcome else None), method(plan)]
    if forecast and not is_plain(plan):
        sections.append(welfare(history, forecast))
    if forecast:
        sections.append(chances(plan, forecast))
    if plan.findings.proved:
        sections.append(Section("What is proved of the fair lottery", plan.findings.proved))
    if plan.heads.findings.proved:
        sections.append(Section("What is proved of heads", plan.heads.findings.proved))
    return sections
