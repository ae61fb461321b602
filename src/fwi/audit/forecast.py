"""Everyone's chances, worked out before the draw from the planning stream."""

import numpy as np

from fwi.audit.events import Forecast
from fwi.audit.plan import Plan
from fwi.core import limits
from fwi.core.arrays import Floats
from fwi.core.errors import require
from fwi.core.listed import ListedLottery
from fwi.core.mixers import SimpleMix
from fwi.core.outlook import MOST_MEMBERS, Outlook, affordable_samples

_STEPS = 2 * 10**9
_MOST_SAMPLES = 10_000
_NUMBERS = ("prior_score", "prior_value", "prior_value_error", "value", "value_error")
_LISTS = ("prior_shares", "prior_share_errors", "shares", "share_errors")


def make_forecast(plan: Plan, samples: int | None = None) -> Forecast:
    (setting,), instance, lottery = plan.settings, plan.instance, plan.lottery
    if samples is None:
        # With exact chances, samples only serve the mean value.
        only_mean = isinstance(setting.mixer, SimpleMix) and lottery.expected_shares is not None
        samples = affordable_samples(instance, lottery, _STEPS, 400 if only_mean else _MOST_SAMPLES)
    outlook = Outlook.of(instance, lottery, plan.proposal.solution, samples, plan.stream.at("forecast"))
    prior, mixed = outlook.prior, outlook.at(setting.alpha, setting.mixer)
    score, *values = _texts(
        np.array([outlook.mean_score, prior.value, prior.value_error, mixed.value, mixed.value_error])
    )
    return Forecast(
        samples,
        score,
        values[0],
        values[1],
        values[2],
        values[3],
        _texts(prior.shares),
        _texts(prior.share_errors),
        _texts(mixed.shares),
        _texts(mixed.share_errors),
    )


def check_forecast(plan: Plan, recorded: Forecast) -> None:
    """Floats differ a little between machines, so this is the one event compared with a tolerance."""
    most = min(_MOST_SAMPLES, max(100, limits.DRAW_STEPS // plan.lottery.steps(plan.instance)))
    credible = 2 <= recorded.samples <= min(most, MOST_MEMBERS // plan.instance.width)
    require(
        recorded.samples == 0 if isinstance(plan.lottery, ListedLottery) else credible,
        f"{recorded.samples} samples is not credible",
    )
    fresh = make_forecast(plan, recorded.samples)
    for name in (*_NUMBERS, *_LISTS):
        got, want = (_floats(getattr(forecast, name)) for forecast in (recorded, fresh))
        require(got.shape == want.shape, f"{name}: got {got.size} numbers, want {want.size}")
        wrong = np.flatnonzero(~np.isclose(got, want, rtol=1e-7, atol=1e-9))
        if wrong.size:
            require(False, f"{name}[{wrong[0]}]: got {got[wrong[0]]}, want {want[wrong[0]]}")


def _texts(numbers: Floats) -> tuple[str, ...]:
    return tuple(f"{number:.12g}" for number in numbers.tolist())


def _floats(texts: str | tuple[str, ...]) -> Floats:
    try:
        return np.array([float(text) for text in ([texts] if isinstance(texts, str) else texts)])
    except ValueError:
        return np.array([np.nan])
