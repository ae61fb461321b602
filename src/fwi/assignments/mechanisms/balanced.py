"""Heads as a lottery that leaves nobody much worse off than the prior does."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from attrs import field, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.prices import total_bound
from fwi.core import limits
from fwi.core.arrays import Ints
from fwi.core.errors import InputError, require
from fwi.core.model import Baseline, Findings, ListProposal, Mechanism
from fwi.core.numbers import Number, fraction, percent
from fwi.core.phrases import phrasebook
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream


def _tolerance(given: Number) -> Fraction:
    if (tolerance := fraction(given, "mechanism.tolerance")) < 0:
        raise InputError("mechanism.tolerance is negative. Give 0 to leave nobody worse off, or up to 1.")
    return tolerance


@frozen
class Balanced(Mechanism[AssignmentInstance]):
    """The list of highest mean total score that gives each agent at least 1 − `tolerance` of its prior utility.

    The certificate is the number of samples that the prior's utilities rest on, then prices as for `optimal`.
    """

    name, _since_format = "balanced", 2
    instance_type = AssignmentInstance

    tolerance: Fraction = field(default=Fraction(0), converter=_tolerance)

    @classmethod
    def objection(cls, instance: AssignmentInstance) -> str | None:
        return None if instance.welfare == "utilitarian" else f"raises the total score, not {instance.welfare} welfare"

    def solve(self, instance: AssignmentInstance, stream: Stream) -> ListProposal:
        raise InputError("mechanism=balanced needs a prior. Use it in a run.")

    def propose_for(self, baseline: Baseline, stream: Stream) -> ListProposal:
        from fwi.assignments.solvers.balancing import balanced_list

        return balanced_list(baseline, self.tolerance, stream)

    def score_bound(self, instance: AssignmentInstance, proposal: Any) -> int:
        require(isinstance(proposal, ListProposal), "balanced must propose a list")
        return math.floor(total_bound(instance, proposal.certificate[1:]))

    def check_promise(self, baseline: Baseline, proposal: ListProposal) -> Findings:
        instance, samples, kept = baseline.instance, int(proposal.certificate[0]), 1 - self.tolerance
        pairs, amounts, whole, error = prior_chances(baseline, samples)
        got = weighted_utilities(instance, proposal.solutions.ravel(), np.repeat(proposal.weights, instance.total))
        floors = weighted_utilities(instance, pairs, amounts) * (kept.numerator * sum(proposal.weights.tolist()))
        for agent in np.flatnonzero(got * (whole * kept.denominator) < floors):
            require(False, f"the list leaves {instance.ids[agent]} below their floor")
        say, share = phrasebook("assignments/wording/findings.toml"), percent(max(0.0, float(kept)))
        key = "no_floors" if kept <= 0 else "floors_estimated" if samples else "floors"
        estimated = [say("floors_error", error=error)] if samples and kept > 0 else []
        return Findings([say(key, share=share, samples=samples)], estimated)


def fewest_samples(instance: AssignmentInstance) -> int:
    """So that an organiser cannot choose the floors by taking few. Unlike a limit, this never changes."""
    return min(100, 5_000_000 // instance.total)


def prior_chances(baseline: Baseline, samples: int) -> tuple[Ints, Ints, int, float]:
    """Pairs, their chances over one denominator, and the largest standard error of a utility that follows."""
    instance, prepared = baseline.instance, baseline.prepared
    most = min(limits.FORECAST_SAMPLES, limits.FORECAST_MEMBERS // instance.total)
    exact = baseline.prior.name == "capped"
    require(
        samples == 0 if exact else fewest_samples(instance) <= samples <= most, f"{samples} samples is not credible"
    )
    if exact:
        whole, forced = baseline.lottery.whole, instance.forced  # type: ignore[attr-defined]
        return np.append(prepared.pairs, forced), np.append(prepared.amounts, np.full(len(forced), whole)), whole, 0
    solutions = Sampler(instance, baseline.lottery, baseline.stream.at("forecast")).solutions(samples)
    pairs, amounts = np.unique(solutions, return_counts=True)
    # A sample's pairs ascend, so those of one agent lie together.
    agents = solutions // len(instance.items)
    firsts = np.flatnonzero(np.diff(agents, prepend=-1))
    utilities = np.add.reduceat(instance.bid_of(solutions).ravel(), firsts) / instance.unit
    mean, square = (np.bincount(agents.ravel()[firsts], utilities**power) / samples for power in (1, 2))
    return pairs, amounts, samples, math.sqrt(max(0, (square - mean**2).max()) / (samples - 1))


def weighted_utilities(instance: AssignmentInstance, pairs: Ints, weights: Ints) -> Any:
    """For each agent, the sum of bid times weight over its pairs, in Python's integers."""
    totals = np.zeros(len(instance.ids), object)
    np.add.at(totals, pairs // len(instance.items), instance.bid_of(pairs).astype(object) * weights.astype(object))
    return totals
