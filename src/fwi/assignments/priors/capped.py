"""The best lottery in which no pair's chance exceeds a cap (Jecmen et al., 2020)."""

from fractions import Fraction

import numpy as np
from attrs import field, frozen

from fwi.assignments.instance import AssignmentInstance, among
from fwi.assignments.prices import OpenBounds, total_bound
from fwi.assignments.priors.rounding import RoundingLottery
from fwi.assignments.rules import group_totals
from fwi.core.arrays import Ints, increasing, ints, within
from fwi.core.errors import Infeasible, InputError, require
from fwi.core.model import Findings, Lottery, Prior
from fwi.core.numbers import Number, percent, plain, proportion
from fwi.core.phrases import phrasebook
from fwi.core.stream import Stream


@frozen(eq=False)
class PairChances:
    """Each free pair's chance, as `amounts` over the cap's denominator, and the prices that prove them best."""

    pairs: Ints
    amounts: Ints
    prices: Ints


def _cap(number: Number) -> Fraction:
    cap = proportion(number, "prior.max_chance")
    if cap < Fraction(1, 100) or cap.denominator > 10_000:
        raise InputError(
            f"prior.max_chance is {number}. Give 0.01 or more, in four decimals or as a fraction like 1/3."
        )
    return cap


@frozen
class Capped(Prior[AssignmentInstance, PairChances]):
    """The lottery of highest expected total score in which no free pair's chance is above `max_chance`."""

    name = "capped"
    instance_type = AssignmentInstance
    prepared_type = PairChances

    max_chance: Fraction = field(default=Fraction(1, 2), converter=_cap)

    def prepare(self, instance: AssignmentInstance, stream: Stream) -> PairChances:
        from fwi.assignments.solvers.flow import best_flow
        from fwi.assignments.solvers.network import Network
        from fwi.core.progress import stage

        try:
            with stage("Finding the best capped lottery"):
                flow = best_flow(Network.of(instance, self.max_chance))
        except Infeasible as error:
            raise Infeasible(f"prior.max_chance={plain(self.max_chance)} is too low; raise it. {error}") from None
        return PairChances(flow.pairs, flow.amounts, flow.prices)

    def lottery(self, instance: AssignmentInstance, prepared: PairChances) -> Lottery:
        network, pairs, amounts = OpenBounds.of(instance, self.max_chance), prepared.pairs, prepared.amounts
        require(
            within(pairs, 0, instance.member_count - 1)
            and increasing(pairs)
            and not among(pairs, instance.fixed).any(),
            "a pair with a chance is unknown, repeated, forced or a conflict",
        )
        require(within(amounts, 1, network.most) and len(amounts) == len(pairs), "a pair's chance is above the cap")
        loads = np.bincount(pairs // network.items, amounts, network.agents)
        takers = ints(np.bincount(pairs % network.items, amounts, network.items))
        require(
            ((network.min_loads <= loads) & (loads <= network.max_loads)).all()
            and (takers <= network.capacities).all()
            and amounts.sum() == network.total,
            "the pairs' chances break a load or a capacity",
        )
        require(
            (network.min_sizes <= takers).all() and (group_totals(instance, takers) <= network.group_limits).all(),
            "the pairs' chances break a minimum size or a group's limit",
        )
        require(not instance.only_listed or among(pairs, instance.pairs).all(), "a pair with a chance is not listed")
        return RoundingLottery.of(instance, pairs, amounts, network.whole)

    def findings(self, instance: AssignmentInstance, prepared: PairChances) -> Findings:
        bids = zip(instance.bid_of(prepared.pairs).tolist(), prepared.amounts.tolist(), strict=True)
        expected = Fraction(sum(bid * amount for bid, amount in bids), self.max_chance.denominator)
        expected += int(instance.bid_of(instance.forced).sum())
        bound = total_bound(instance, prepared.prices, self.max_chance)
        require(expected == bound, f"the prices do not prove the lottery best: got {expected}, want {bound}")
        say, cap = phrasebook("assignments/wording/findings.toml"), percent(float(self.max_chance))
        key = "capped_with_forced" if instance.forced.size else "capped"
        return Findings(proved=[say(key, cap=cap, total=float(expected / instance.unit))])
