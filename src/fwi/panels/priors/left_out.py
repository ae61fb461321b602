"""The candidates who are on no listed panel: what is proved of them, and what is only recorded."""

from collections.abc import Callable

import numpy as np

from fwi.core.arrays import Ints, ints
from fwi.core.errors import require, some_of
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.list_claims import ListClaims


def tell_of_left_out(claims: ListClaims, say: Callable[..., str], *findings: list[str]) -> None:
    """Add to what is proved, assumed and warned of. Raises InvalidPlan if a listed panel has room for one barred."""
    pool, listed, (proved, assumed, warnings) = claims.pool, claims.listed, findings
    full = np.append(pool.quota_counts(pool.kept[None, :])[0] >= ints([quota.max for quota in pool.quotas]), False)
    barred = np.flatnonzero(claims.barred)
    recorded = barred[~full[pool.quota_index[barred]].any(axis=1)]
    if len(recorded):
        # A sample of at most 2,000 people and 2·10⁷ seats, so that checking stays quick.
        _try_swaps(pool, listed.panels[:: 1 + len(recorded[:2000]) * listed.panels.size // 20_000_000], recorded[:2000])
        assumed.append(say("no_panel" if claims.cap == 1 else "no_capped_panel", count=len(recorded)))
    proved += [say("full", count=len(barred) - len(recorded))] * (len(barred) > len(recorded))
    # When only a few seats are open, most people are expected not to fit them.
    how = "barred" if not len(recorded) else "barred_as_recorded" if claims.cap == 1 else "barred_within_cap"
    told = {
        how: () if pool.kept.size else barred,
        "unsettled": listed.unsettled,
        "missed": np.flatnonzero(claims.missed),
    }
    for key, people in told.items():
        warnings += [say(key, count=len(people), names=some_of([pool.ids[at] for at in people], 50))] * bool(
            len(people)
        )


def _try_swaps(pool: PanelInstance, panels: Ints, people: Ints) -> None:
    counts, homes = np.pad(pool.quota_counts(panels), ((0, 0), (0, 1))), pool.household_of
    spare, room = counts > [*(q.min for q in pool.quotas), -1], counts < [*(q.max for q in pool.quotas), 1]
    open_rows, open_seats = np.nonzero(pool.candidates[panels])
    for person in people.tolist():
        rows, leavers = open_rows, panels[open_rows, open_seats]
        for quota_of in pool.quota_index.T:
            fits = (quota_of[leavers] == quota_of[person]) | (
                room[rows, quota_of[person]] & spare[rows, quota_of[leavers]]
            )
            rows, leavers = rows[fits], leavers[fits]
        housemate = (homes[panels] == homes[person]).any(axis=1)[rows] & (homes[leavers] != homes[person])
        claim = (
            f"the prior says that {pool.ids[person]} can sit on no panel, but they could take a seat on a listed one"
        )
        require((housemate & (homes[person] > 0)).all(), claim)
