"""Everyone's chances, worked out before the draw from the planning stream."""

import numpy as np

from fwi.audit.events import Forecast
from fwi.audit.plan import Plan
from fwi.core import limits
from fwi.core.arrays import Floats, ints
from fwi.core.errors import require
from fwi.core.forecaster import Forecaster
from fwi.core.weighted_list import ListedLottery


def expectations(plan: Plan, samples: int) -> dict[str, Floats]:
    """The forecast's numbers by key: one each, or one for each id."""
    (series,), stream = plan.settings, plan.stream.at("forecast")
    forecaster = Forecaster.of(plan.instance, plan.lottery, plan.heads.lottery, samples, stream)
    found = {"prior_score": np.array((forecaster.scores * forecaster.mass).sum())}
    for prefix, each in (("prior_", forecaster.prior), ("", forecaster.at(series.alpha, series.mixer))):
        found |= {
            prefix + key: np.array(getattr(each, key)) for key in ("value", "value_error", "shares", "share_errors")
        }
    return found


def check_forecast(plan: Plan, recorded: Forecast, format_: int) -> None:
    """Raise InvalidPlan unless it is right. Floats differ between machines, so this event alone has a tolerance."""
    listed = plan.lottery if isinstance(plan.lottery, ListedLottery) else None
    most = min(limits.FORECAST_SAMPLES, limits.FORECAST_MEMBERS // plan.instance.width)
    require(
        recorded.samples == 0 if listed else 2 <= recorded.samples <= most,
        f"{recorded.samples} samples is not credible",
    )
    scores = listed.scores if listed and format_ >= 2 else ints()
    require(np.array_equal(recorded.list_scores, scores), "list_scores are not the scores of the prior's list")
    for key, want in expectations(plan, recorded.samples).items():
        got = np.array(getattr(recorded, key), object).astype(float)
        require(got.shape == want.shape, f"{key}: got {got.size} numbers, want {want.size}")
        for at in np.flatnonzero(~np.isclose(got, want, rtol=1e-7, atol=1e-9)):
            require(False, f"{key}[{at}]: got {got.flat[at]}, want {want.flat[at]:.12g}")
