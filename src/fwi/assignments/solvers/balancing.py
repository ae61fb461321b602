"""The list that `mechanism=balanced` proposes.

1. A flow finds the best chances that *hold* every agent: at each bid, they keep the prior's chance of that
   bid or better. This keeps every floor exactly, and is the answer if nothing better is found.
2. A linear program raises them, asking only for each agent's floor. Its chances are rounded to whole amounts.
3. Any agent whom rounding leaves under their floor is held as in step 1, and step 2 is tried again.
4. The amounts are peeled into whole assignments.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from attrs import evolve

from fwi.assignments.instance import AssignmentInstance, among
from fwi.assignments.mechanisms.balanced import fewest_samples, prior_chances, weighted_utilities
from fwi.assignments.priors.rounding import RoundingLottery
from fwi.assignments.solvers.arcs import cheapest_circulation
from fwi.assignments.solvers.floors import FloorProgram, best_of_each
from fwi.assignments.solvers.ladders import Ladders, rounded
from fwi.assignments.solvers.network import SMALL, Network
from fwi.assignments.solvers.optimum import optimum, split_prices
from fwi.core import effort, limits
from fwi.core.arrays import Ints, ints
from fwi.core.model import Baseline, ListProposal, Proposal
from fwi.core.progress import stage
from fwi.core.stream import Stream

# The weights add up to about this where the list stays short whatever they are.
_FINE_WEIGHT = 100_000
_MOST_ATTEMPTS = 5


def balanced_list(baseline: Baseline, tolerance: Fraction, stream: Stream) -> ListProposal:
    """The floors rest on the samples that a forecast takes, so they are the utilities that it prints."""
    instance: AssignmentInstance = baseline.instance
    best, kept = optimum(instance, stream), max(Fraction(0), 1 - tolerance)
    affordable = min(limits.FORECAST_SAMPLES, limits.FORECAST_MEMBERS // instance.total)
    samples = max(fewest_samples(instance), effort.forecast_samples(instance, baseline.lottery))
    samples *= baseline.prior.name != "capped"
    pairs, amounts, whole, _ = prior_chances(baseline, samples)
    # A list has no more entries than its weights add up to, and seldom more than there are agents.
    finer = max(1, (_FINE_WEIGHT if len(instance.ids) < affordable else affordable) // whole)
    amounts, whole, certificate = amounts * finer, whole * finer, np.append(samples, best.certificate)
    floors = _share(weighted_utilities(instance, pairs, amounts), kept)
    if (instance.utilities(best.solution).astype(object) * whole >= floors).all():
        return ListProposal(best.solution[None, :], [1], certificate)

    with stage("Finding the best balanced lottery"):
        network, free = Network.of(instance), ~among(pairs, instance.forced)
        ladders = Ladders.through(network, whole, pairs[free])
        ladders = evolve(ladders, least=ints(_share(ints(ladders.carried(pairs[free], amounts[free])), kept)))
        floors -= instance.utilities(instance.forced).astype(object) * whole
        pairs, amounts = _best_amounts(ladders, floors, pairs[free], _promising(network, best))
        return ListProposal(*_peeled(instance, pairs[amounts > 0], amounts[amounts > 0], whole, stream), certificate)


def _share(amounts: Any, kept: Fraction) -> Any:
    """Rounded up, in Python's integers."""
    return -(-amounts.astype(object) * kept.numerator // kept.denominator)


def _promising(network: Network, best: Proposal) -> Ints:
    """The optimum's free pairs, and for each agent some more that lose least by its prices."""
    instance, (pairs, bids) = network.instance, network.instance.free_bids
    if instance.member_count <= SMALL:
        return np.union1d(pairs, network.pool(instance.fixed).spread(network.max_loads, network.capacities))
    merits = bids - split_prices(network, best.certificate)[1][pairs % network.items]
    return np.union1d(
        best_of_each(network, pairs, merits, 4 * network.max_loads + 4), np.setdiff1d(best.solution, instance.forced)
    )


def _best_amounts(ladders: Ladders, floors: Any, prior_pairs: Ints, promising: Ints) -> tuple[Ints, Ints]:
    network, instance, whole = ladders.network, ladders.network.instance, ladders.whole
    pairs = np.union1d(prior_pairs, promising)
    flows = cheapest_circulation(ladders.arcs(pairs))
    assert flows is not None, "the prior's own chances are such a flow"
    used = np.flatnonzero(flows[: len(pairs)])
    safe = pairs[used], flows[used]
    program, held = FloorProgram(network, np.union1d(safe[0], promising)), np.zeros(network.agents, bool)
    for _ in range(_MOST_ATTEMPTS):
        found = program.solve(ladders.only(held), np.where(held, 0, floors.astype(float) / whole))
        if found is None or (amounts := rounded(network, whole, found[0], found[1] * whole)) is None:
            break
        utilities = weighted_utilities(instance, found[0], amounts)
        if (utilities >= floors).all():
            return (found[0], amounts) if utilities.sum() >= weighted_utilities(instance, *safe).sum() else safe
        held |= utilities < floors
    return safe


def _peeled(instance: AssignmentInstance, pairs: Ints, amounts: Ints, whole: int, stream: Stream) -> tuple[Ints, Ints]:
    """Assignments, and weights that add up to `whole`, which give each pair exactly its amount.

    Any rounding of the chances is an assignment. It takes all the weight that it can, which settles one more edge.
    """
    lottery, solutions = RoundingLottery.of(instance, pairs, amounts, whole), []
    weights: list[int] = []
    while lottery.whole:
        raised = lottery.rounded(stream.words(lottery.words, len(weights) * lottery.words))
        weight = int(np.where(raised, lottery.amounts, lottery.whole - lottery.amounts).min(initial=lottery.whole))
        solutions.append(lottery.assignment(raised))
        weights.append(weight)
        remedy = "Raise mechanism.tolerance, or use mechanism=optimal."
        limits.enforce(len(weights) * instance.total, 2 * limits.FORECAST_MEMBERS, "pairs in heads' list", remedy)
        lottery = evolve(lottery, whole=lottery.whole - weight, amounts=lottery.amounts - weight * raised)
    return ints(solutions), ints(weights)
