"""Everyone's chance, or expected utility, as the public page gives it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from attrs import frozen
from markupsafe import Markup

from fwi.audit.events import Forecast
from fwi.audit.plan import Plan
from fwi.core.arrays import Floats
from fwi.domains.page import PageWording, Reason
from fwi.reports.chart import Staircases, staircases
from fwi.reports.page_voice import CatalogueVoice
from fwi.reports.summary import floats

# A larger pool's chances are found by ticket, or in chances.csv.
MOST_ROWS = 2_000


@frozen
class Shares:
    """The figures are those of the ids that the lottery decides. A row is an id, and two shares with their errors."""

    lowest: str
    highest: str
    mean: float
    equal: bool
    prior_equal: bool
    moved: bool
    estimated: bool
    reasons: Sequence[Reason]
    outside: Sequence[int]
    rows: Sequence[tuple[str, str, str, str, str]]
    chart: Staircases | None


def shares_of(plan: Plan, forecast: Forecast, wording: PageWording[Any], voice: CatalogueVoice) -> Shares:
    """What the page says of a forecast."""
    instance = plan.instance
    shown: Callable[[float], str] = voice.percent if instance.stake == "chance" else voice.decimal
    who = instance.candidates if instance.candidates.any() else ~instance.candidates
    before, after = floats(forecast.prior_shares)[who], floats(forecast.shares)[who]
    equal, moved = _all_equal(after), not np.allclose(before, after, rtol=1e-6, atol=1e-12)
    reasons = wording.reasons()
    if plan.heads.fixed and moved and instance.stake == "chance":
        sentence = voice.gettext(
            "This ticket is part of the result that heads gives, which was picked in advance. That raises its chance."
        )
        reasons.append(Reason(sentence, np.flatnonzero((plan.heads.lottery.expected_shares > 0) & who)))

    share = cache(lambda text: shown(float(text)))
    error = cache(lambda text: Markup(" ± ") + share(text) if float(text) else "")
    columns = (instance.ids, forecast.shares, forecast.share_errors, forecast.prior_shares, forecast.prior_share_errors)
    listed = zip(*columns, strict=True) if len(instance.ids) <= MOST_ROWS else ()
    return Shares(
        lowest=voice.fact("lowest-share", shown(after.min())),
        highest=voice.fact("highest-share", shown(after.max())),
        mean=float(after.mean()),
        equal=equal,
        prior_equal=_all_equal(before),
        moved=moved,
        estimated=any(float(text) for text in set(forecast.share_errors)),
        reasons=[reason for reason in reasons if len(reason.who)],
        outside=np.flatnonzero(~instance.candidates).tolist(),
        rows=[(id_, share(now), error(doubt), share(was), error(old)) for id_, now, doubt, was, old in listed],
        chart=None if equal and not moved else staircases(before, after, shown),
    )


def _all_equal(shares: Floats) -> bool:
    return bool(np.ptp(shares) <= 1e-9 * abs(shares.max()))
