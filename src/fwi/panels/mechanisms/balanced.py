"""Heads as a lottery that stays near the prior, person by person."""

from fractions import Fraction
from typing import Any

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Ints, ints
from fwi.core.errors import InputError, require
from fwi.core.model import Baseline, Findings, ListProposal, Mechanism
from fwi.core.numbers import Number, fraction, plain
from fwi.core.phrases import phrasebook
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance


def _tolerance(number: Number) -> Fraction:
    value = fraction(number, "mechanism.tolerance")
    if not 0 <= value <= 10**6 or value.denominator > 10**20:
        raise InputError(f"mechanism.tolerance is {number}, but must be from 0 to 1000000, to at most 20 places.")
    return value


@frozen
class Balanced(Mechanism[PanelInstance]):
    """A list of low mean cost, under which each chance is within 1 ± `tolerance` times the prior's."""

    name, _since_format = "balanced", 2
    instance_type = PanelInstance

    tolerance: Fraction = field(default=Fraction(1), converter=_tolerance)

    def solve(self, instance: PanelInstance, stream: Stream) -> ListProposal:
        raise InputError("mechanism=balanced needs a prior. Use it in a run.")

    def propose_for(self, baseline: Baseline, stream: Stream) -> ListProposal:
        from fwi.panels.solvers.balancing import balanced_list

        return balanced_list(baseline, self.tolerance)

    def check_promise(self, baseline: Baseline, proposal: Any) -> Findings:
        """The certificate is the rounding, as a weight. It is at most 1% of the list's, and covers every miss."""
        require(isinstance(proposal, ListProposal) and proposal.certificate.shape == (1,), "no rounding is stated")
        rounding = Fraction(int(proposal.certificate[0]), int(proposal.weights.sum()))
        require(0 <= rounding <= Fraction(1, 100), "the stated rounding is not credible")
        for rule, miss in misses(baseline, self.tolerance, proposal.solutions, proposal.weights).items():
            require(miss <= rounding, f"a chance on heads is {float(miss):.6f} {rule}, which is past the rounding")
        say, (_, total, estimated) = phrasebook("panels/wording/balanced.toml"), prior_weights(baseline)
        low, high = plain(max(Fraction(0), 1 - self.tolerance)), plain(1 + self.tolerance)
        proved = [
            say("valid" if len(proposal.weights) > 1 else "only", count=len(proposal.weights)),
            say("band" if self.tolerance else "same", low=low, high=high),
            *[say("cap")] * (getattr(baseline.prior, "max_chance", 1) < 1),
            say("rounded" if rounding else "exact", rounding=float(rounding)),
        ]
        doubt = [say("estimated", samples=total, error=0.5 / total**0.5)] * estimated
        return Findings(proved, [say("best"), *doubt], doubt)


def prior_weights(baseline: Baseline) -> tuple[Ints, int, bool]:
    """The prior's chances as whole numbers over one total, and whether they are estimates."""
    pool, lottery = baseline.instance, baseline.lottery
    if isinstance(lottery, ListedLottery):
        return weight_of(pool, lottery.solutions, lottery.weights), int(lottery.weights.sum()), False
    if baseline.prior.name in ("uniform", "spread"):
        return np.full(len(pool.ids), pool.size), len(pool.ids), False
    samples = prior_samples(baseline)
    return np.bincount(samples.ravel(), minlength=len(pool.ids)), len(samples), True


def prior_samples(baseline: Baseline) -> Ints:
    """The samples that stand for a prior whose chances are not known."""
    count = min(10_000, 4_000_000 // baseline.instance.size)
    return Sampler(baseline.instance, baseline.lottery, baseline.stream.at("forecast")).solutions(count)


def weight_of(pool: PanelInstance, panels: Ints, weights: Ints) -> Ints:
    """The weight of the panels that hold each person. A list's total is under 2⁵³, so the sums are exact."""
    return ints(np.bincount(panels.ravel(), np.repeat(weights, panels.shape[1]), len(pool.ids)))


def alike_groups(pool: PanelInstance) -> Ints:
    """A number that candidates share if they have the same answers and weight, wherever they live."""
    keys = [pool.candidates, *(column.values for column in pool.columns), *[pool.weights] * bool(pool.weights.size)]
    return ints(np.unique(ints(keys), axis=1, return_inverse=True)[1]).ravel()


def misses(baseline: Baseline, tolerance: Fraction, panels: Ints, weights: Ints) -> dict[str, Fraction]:
    """For each rule, the most by which anyone's chance under a list breaks it."""
    (fair, fair_total, _), total = prior_weights(baseline), int(weights.sum())
    held, groups = weight_of(baseline.instance, panels, weights), alike_groups(baseline.instance)
    require(not held[fair == 0].any(), "heads seats someone who has no chance under the prior")
    group_held, group_fair = np.zeros((2, groups.max() + 1), object)
    np.add.at(group_held, groups, held.astype(object))
    np.add.at(group_fair, groups, fair.astype(object))
    band = cap = alike = Fraction(0)
    for own, own_fair, group in set(zip(held.tolist(), fair.tolist(), groups.tolist(), strict=True)):
        chance, prior = Fraction(own, total), Fraction(own_fair, fair_total)
        band = max(band, abs(chance - prior) - tolerance * prior)
        cap = max(cap, chance - max(prior, getattr(baseline.prior, "max_chance", 1)))
        if own_fair:
            alike = max(alike, abs(chance - Fraction(own_fair * group_held[group], group_fair[group] * total)))
    return {"outside its band": band, "above prior.max_chance": cap, "out of step with people alike": alike}
