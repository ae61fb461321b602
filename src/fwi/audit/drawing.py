"""The draw: a pure function of the commitment and the seed."""

from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from fwi import audit
from fwi.audit.chain import Entry
from fwi.audit.events import CoinFlipped, EnsembleDrawn, EntryPicked, Selected
from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.core.mixers import heads_threshold
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery

# Ensembles are written out while a log's draws would hold at most this many numbers.
LISTED_SAMPLES = 100_000
LISTED_NUMBERS = 2_000_000


class Outcome(NamedTuple):
    """One draw's events, in order. Heads has a `pick` if it draws from a list; tails has an `ensemble`."""

    coin: CoinFlipped
    pick: EntryPicked | None
    ensemble: EnsembleDrawn | None
    selection: Selected

    def solution(self, plan: Plan) -> Ints:
        """What was drawn."""
        return plan.heads.lottery.solutions[0] if self.selection.solution is None else self.selection.solution


def all_draws(plan: Plan, seed: str) -> Iterator[tuple[Outcome, list[Entry]]]:
    """Each draw in order, with its events ready for the log."""
    for outcome in [draw_one(plan, seed, 0, 0)] if plan.draws == 1 else audit.series.outcomes(plan, seed):
        yield outcome, [Entry.of(event) for event in outcome if event]


def sampler_of(plan: Plan, seed: str, draw: int) -> Sampler:
    """The prior's samples for one draw."""
    return Sampler(plan.instance, plan.lottery, Stream(plan.commitment, f"draw/{draw}/samples", seed))


def draw_one(plan: Plan, seed: str, setting_number: int, draw: int) -> Outcome:
    """Flip the coin; then take heads' solution, or let the mixer pick among the prior's."""
    setting, stream = plan.settings[setting_number], Stream(plan.commitment, f"draw/{draw}", seed)
    number, threshold = stream.at("coin").word(), heads_threshold(setting.alpha)
    coin = CoinFlipped(draw, setting_number, str(number), str(threshold), "heads" if number < threshold else "tails")
    heads = plan.heads.lottery
    if coin.side == "heads" and plan.heads.fixed:
        return Outcome(
            coin, None, None, Selected(draw, int(heads.scores[0]), heads.solutions[0] if plan.draws == 1 else None)
        )
    if coin.side == "heads":
        word = stream.at("heads").words(1)
        at = int(heads.entries(word[None, :])[0])
        return Outcome(
            coin, EntryPicked(draw, str(word[0]), at), None, Selected(draw, int(heads.scores[at]), heads.solutions[at])
        )
    sampler = sampler_of(plan, seed, draw)
    pick = setting.mixer.pick(sampler, setting.alpha, stream.at("pick"))
    if pick.from_list and isinstance(plan.lottery, ListedLottery):
        solution, chosen = plan.lottery.solutions[pick.index], 0
    else:
        solution, chosen = sampler.solution(pick.index), pick.index
    scores = plan.instance.scores(solution[None, :]) if pick.scores is None else pick.scores
    count, members = len(scores), None
    listed = count <= LISTED_SAMPLES and plan.draws * count <= LISTED_NUMBERS
    if listed and plan.draws * count * plan.instance.width <= LISTED_NUMBERS:
        members = solution[None, :] if count == 1 else sampler.solutions(count)
    ensemble = EnsembleDrawn(
        draw=draw,
        samples=count,
        kept=setting.mixer.kept_weight(setting.alpha),
        digest=sha256(np.ascontiguousarray(scores, "<i8").data).hexdigest(),
        scores=scores if listed else None,
        ranks=ranks_of(scores) if listed else None,
        members=members,
        numbers=tuple(map(str, pick.words)),
        chosen=chosen,
    )
    return Outcome(coin, None, ensemble, Selected(draw, int(scores[chosen]), solution))


def ranks_of(scores: Ints) -> Ints:
    """From 1 for the best. Equal scores keep their sampling order."""
    ranks = np.empty(len(scores), np.int64)
    ranks[np.argsort(-scores, kind="stable")] = np.arange(1, len(scores) + 1)
    return ranks
