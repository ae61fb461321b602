import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.prices import total_bound
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.assignments.solvers.feasibility import feasible_pairs, most_pairs
from fwi.assignments.solvers.network import Network
from fwi.core.arrays import ints
from fwi.core.errors import Infeasible, InvalidPlan
from fwi.core.model import Proposal
from fwi.core.sampling import Sampler
from tests.support import STREAM, assert_frequencies, assignment_from


@st.composite
def cases(draw):
    """An instance with many conflicts, its matrix, and all its solutions."""
    agents, items = draw(st.integers(2, 4)), draw(st.integers(2, 4))
    cell = st.sampled_from([None, None, 0, 0, 1, 2, 7])
    matrix = [[draw(cell) for _ in range(items)] for _ in range(agents)]
    highest = [draw(st.integers(1, items)) for _ in range(agents)]
    lowest = [max(0, high - draw(st.integers(0, 3))) for high in highest]
    capacities = [draw(st.integers(1, 2)) for _ in range(items)]
    total = max(1, min(sum(highest), sum(capacities)) - draw(st.sampled_from([0, 0, 1, 2])))
    flat = [bid for row in matrix for bid in row]
    allowed = [pair for pair, bid in enumerate(flat) if bid is not None]
    forced = allowed[-1:] if draw(st.booleans()) else []
    default = draw(st.sampled_from([0, 0, 1]))
    instance = assignment_from(matrix, lowest, highest, capacities, total, default, forced=forced)

    def valid(pairs):
        loads, takers = Counter(pair // items for pair in pairs), Counter(pair % items for pair in pairs)
        return (
            all(lowest[agent] <= loads[agent] <= highest[agent] for agent in range(agents))
            and all(takers[item] <= capacities[item] for item in range(items))
            and set(forced) <= set(pairs)
        )

    return instance, flat, [list(pairs) for pairs in itertools.combinations(allowed, total) if valid(pairs)]


@settings(max_examples=250)
@given(cases())
def test_optimal_is_optimal_or_says_why_there_is_nothing(either_route, case):
    instance, bids, solutions = case
    if not solutions:
        with pytest.raises(Infeasible, match=r"Short by [1-9]|pairs to assign"):
            Optimal().solve(instance, STREAM)
        return
    proposal = Optimal().solve(instance, STREAM)
    assert len(feasible_pairs(Network.of(instance))) + len(instance.forced) >= instance.total
    assert most_pairs(Network.of(instance)) >= instance.total
    assert proposal.solution.tolist() in solutions
    assert Optimal().score_bound(instance, proposal) == max(sum(bids[pair] for pair in each) for each in solutions)


@settings(max_examples=400)
@given(cases(), st.sampled_from(["index", "least_wanted"]))
def test_picking_is_always_feasible(case, ties):
    instance, bids, solutions = case
    assume(solutions)
    assert Greedy().solve(instance, STREAM).solution.tolist() in solutions
    for prior in (RoundRobin(ties), SerialDictatorship(ties)):
        sampler = Sampler(instance, prior.lottery(instance, None), STREAM)
        samples = sampler.solutions(20).tolist()
        assert all(sample in solutions for sample in samples)
        assert sampler.scores(20).tolist() == [sum(bids[pair] for pair in sample) for sample in samples]
        assert sampler.solution(19).tolist() == samples[19]


@settings(max_examples=200)
@given(cases(), st.sampled_from([Fraction(1, 2), Fraction(2, 3), Fraction(9, 10)]))
def test_capped_is_the_best_mixture_and_rounds_to_its_chances(either_route, case, cap):
    instance, bids, solutions = case
    assume(solutions)
    used = np.array([[pair in each and pair not in instance.forced for each in solutions] for pair in range(len(bids))])
    totals = np.array([sum(bids[pair] for pair in each) for each in solutions])
    best = linprog(-totals, used, np.full(len(bids), float(cap)), np.ones((1, len(solutions))), [1])
    if best.status:
        with pytest.raises(Infeasible, match=r"prior\.max_chance"):
            Capped(cap).prepare(instance, STREAM)
        return
    prepared = Capped(cap).prepare(instance, STREAM)
    lottery, chances = Capped(cap).lottery(instance, prepared), np.zeros(len(bids))
    assert Capped(cap).findings(instance, prepared).proved
    assert lottery.expected_shares.sum() == pytest.approx(-best.fun)
    samples = Sampler(instance, lottery, STREAM).solutions(1500)
    assert all(sample in solutions for sample in np.unique(samples, axis=0).tolist())
    chances[prepared.pairs], chances[instance.forced] = prepared.amounts / cap.denominator, 1
    assert_frequencies(np.bincount(samples.ravel(), minlength=len(bids)), chances, 1500)


@given(cases(), st.lists(st.integers(-9, 9), min_size=9, max_size=9))
def test_any_prices_give_a_true_bound(case, prices):
    instance, bids, solutions = case
    assume(solutions)
    bound = total_bound(instance, ints(prices[: 1 + len(instance.ids) + len(instance.items)]))
    assert bound >= max(sum(bids[pair] for pair in each) for each in solutions)


@settings(max_examples=150)
@given(cases(), st.sampled_from(["nash", "egalitarian"]))
def test_other_welfares_are_bounded_and_exact_for_matchings(case, welfare):
    instance, bids, solutions = case
    assume(solutions)
    instance, items = evolve(instance, welfare=welfare), len(instance.items)

    def value(pairs):
        utilities = [sum(bids[pair] for pair in pairs if pair // items == agent) for agent in range(len(instance.ids))]
        counted = [utility for utility, counts in zip(utilities, instance.counted, strict=True) if counts] or [0]
        return min(counted) if welfare == "egalitarian" else math.prod(counted) ** (1 / len(counted))

    values, proposal = [value(each) for each in solutions], Optimal().solve(instance, STREAM)
    assert instance.scale.values(instance.scores(ints(solutions))) == pytest.approx(values, rel=1e-7)
    assert proposal.solution.tolist() in solutions
    assert Optimal().score_bound(instance, proposal) >= instance.scores(ints(solutions)).max()
    if instance.max_loads.max() == 1:
        assert value(proposal.solution) == pytest.approx(max(values))


def test_a_worse_solution_cannot_borrow_the_proof():
    instance = assignment_from([[2, 1], [1, 2]], [1, 1], [1, 1], [1, 1], 2)
    with pytest.raises(InvalidPlan, match="got a total of 2, want 4"):
        Optimal().score_bound(instance, Proposal([1, 2], Optimal().solve(instance, STREAM).certificate))


def test_serial_dictatorship_matches_every_order_enumerated():
    matrix, want = [[5, 4, 1], [5, 1, 3], [2, 6, 1], [9, 8, 7]], np.zeros(12)
    for order in itertools.permutations(range(4)):
        left = [0, 1, 2]
        for agent in order[:3]:
            left.remove(item := max(left, key=matrix[agent].__getitem__))
            want[3 * agent + item] += 1 / 24
    instance = assignment_from(matrix, [0] * 4, [1] * 4, [1] * 3, 3)
    samples = Sampler(instance, SerialDictatorship().lottery(instance, None), STREAM).solutions(30_000)
    assert_frequencies(np.bincount(samples.ravel(), minlength=12), want, 30_000)


def test_a_dead_end_is_repaired():
    # Whenever agent 0 goes first, it takes the only item that agent 1 may have.
    instance = assignment_from([[9, 1], [5, None]], [1, 1], [1, 1], [1, 1], 2)
    assert Greedy().solve(instance, STREAM).solution.tolist() == [1, 2]
    assert Sampler(instance, RoundRobin().lottery(instance, None), STREAM).solutions(20).tolist() == [[1, 2]] * 20


def test_separate_shortages_are_named_separately():
    matrix = [[1, 1, None, 1], [None, None, None, 1], [None, None, 1, 1]]
    with pytest.raises(Infeasible) as caught:
        feasible_pairs(Network.of(assignment_from(matrix, [0] * 3, [1, 4, 4], [1, 1, 3, 1], 6)))
    first, second = str(caught.value).splitlines()[1:]
    assert "papers i0, i1: 2 reviewers needed" in first and "reviewer a0" in first and "Short by 1" in first
    assert "paper i2: 3 reviewers needed" in second and "Short by 2" in second
