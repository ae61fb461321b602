"""Groups, minimum sizes and listed pairs only; and how ties between optima are broken."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve

from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.prices import total_bound
from fwi.assignments.priors.capped import Capped, PairChances
from fwi.assignments.priors.preferences import Witness
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.assignments.solvers.feasibility import with_total
from fwi.core.arrays import ints
from fwi.core.errors import Infeasible, InputError, InvalidPlan
from fwi.core.sampling import Sampler
from fwi.core.stream import below
from tests.assignments.courses import all_bids, all_solutions, best_total, random_course
from tests.support import STREAM, assert_frequencies, assignment_from, plan_of


def small_courses(seed, count, **more):
    rng = random.Random(seed)
    while count:
        instance = random_course(rng, rng.randint(2, 4), rng.randint(2, 4), **more)
        if solutions := all_solutions(instance):
            count -= 1
            yield instance, solutions


def test_optimal_agrees_with_an_integer_program(either_route):
    rng, outcomes = random.Random(1), Counter()
    for _ in range(200):
        instance = random_course(rng, rng.randint(2, 12), rng.randint(2, 8))
        want = best_total(instance)
        outcomes[want is None] += 1
        if want is None:
            with pytest.raises(Infeasible, match=r"Short by [1-9]|pairs to assign|can take only"):
                Optimal().solve(instance, STREAM)
            continue
        proposal = Optimal().solve(instance, STREAM)
        instance.check_solutions(proposal.solution[None, :])
        assert Optimal().score_bound(instance, proposal) == round(want)
        assert total_bound(instance, ints([rng.randint(-2, 2) for _ in proposal.certificate])) >= round(want)
    assert min(outcomes.values()) > 30


def test_the_total_is_the_most_that_the_rules_allow():
    for instance, _ in small_courses(2, 40):
        total = with_total(instance, fill=False).total
        assert all_solutions(evolve(instance, total=total))
        assert not all_solutions(evolve(instance, total=total + 1))


def test_exactly_the_valid_solutions_are_accepted():
    for instance, solutions in small_courses(3, 60):
        free = evolve(
            instance, min_sizes=[], groups=[], group_names=(), group_limits=[], pairs=[], bids=[], only_listed=False
        )
        for solution in all_solutions(free)[:40]:
            if solution in solutions:
                instance.check_solutions(ints([solution]))
            else:
                with pytest.raises(InvalidPlan, match=r"minimum size|group's limit|not listed"):
                    instance.check_solutions(ints([solution]))


def tie_breakers(instance, solution):
    gains, items = all_bids(instance) - instance.default_bid, len(instance.items)
    return (
        -sum(gains[pair] for pair in solution),
        -len({pair % items for pair in solution if gains[pair] > 0}),
        sum(gains[pair] <= 0 for pair in solution),
        sum(gains[pair] < 0 or pair in instance.refused for pair in solution),
        sum(load**2 for load in Counter(pair // items for pair in solution).values()),
    )


@pytest.mark.parametrize("rules", [False, True])
def test_ties_are_broken_in_the_stated_order(either_route, rules):
    for instance, solutions in small_courses(4, 150, rules=rules, scores=(0, 0, 1, 1, 2)):
        got = Optimal().solve(instance, STREAM).solution.tolist()
        assert got in solutions
        assert tie_breakers(instance, got) == min(tie_breakers(instance, each) for each in solutions)


def test_loads_far_above_the_mean_are_evened_too():
    matrix = [[1] * 30] * 2 + [[None] * 30] * 28
    instance = assignment_from(matrix, [0] * 30, [30] * 30, [1] * 30, 30)
    assert instance.loads(Optimal().solve(instance, STREAM).solution)[:2].tolist() == [15, 15]


def by_the_specification(instance, solutions, words, serial):
    """Each takes the best item that some valid solution holds along with all that is taken."""
    agents, items, bids = len(instance.ids), len(instance.items), all_bids(instance)
    taken, order = set(instance.forced.tolist()), list(range(agents))
    for round_ in range(1 if serial else items):
        for turn in range(agents):
            other = turn + below(int(words[(round_ * agents + turn) % len(words)]), agents - turn)
            order[turn], order[other] = order[other], order[turn]
            own = range(order[turn] * items, (order[turn] + 1) * items)
            for pair in sorted(own, key=lambda pair: -bids[pair]):
                if (serial or len(taken & set(own)) <= round_) and any(taken | {pair} <= set(s) for s in solutions):
                    taken.add(pair)
    return sorted(taken)


@pytest.mark.parametrize("prior", [RoundRobin("index"), SerialDictatorship("index")], ids=lambda prior: prior.name)
def test_picking_is_as_specified_whatever_the_witness(prior):
    for instance, solutions in small_courses(5, 150):
        lotteries = [prior.lottery(instance, Witness(witness)) for witness in (solutions[0], solutions[-1])]
        words = STREAM.words(5 * lotteries[0].words).reshape(5, -1)
        want = [by_the_specification(instance, solutions, row, prior.name != "round_robin") for row in words]
        assert [lottery.sample(words).tolist() for lottery in lotteries] == [want, want]


def test_larger_samples_and_capped_lotteries_keep_the_rules(either_route):
    rng, capped = random.Random(6), 0
    for _ in range(70):
        instance, cap = random_course(rng, rng.randint(4, 14), rng.randint(3, 9)), Fraction(rng.randint(6, 9), 10)
        if best_total(instance) is None:
            continue
        for prior in (RoundRobin(), SerialDictatorship()):
            lottery = prior.lottery(instance, prior.prepare(instance, STREAM))
            instance.check_solutions(Sampler(instance, lottery, STREAM).solutions(10))
        if (want := best_total(instance, cap)) is None:
            with pytest.raises(Infeasible, match=r"prior\.max_chance"):
                Capped(cap).prepare(instance, STREAM)
            continue
        prepared, chances, capped = Capped(cap).prepare(instance, STREAM), np.zeros(instance.member_count), capped + 1
        lottery = Capped(cap).lottery(instance, prepared)
        assert Capped(cap).findings(instance, prepared).proved
        assert lottery.expected_shares.sum() == pytest.approx(want)
        instance.check_solutions(samples := Sampler(instance, lottery, STREAM).solutions(400))
        chances[prepared.pairs], chances[instance.forced] = prepared.amounts / cap.denominator, 1
        assert_frequencies(np.bincount(samples.ravel(), minlength=len(chances)), chances, 400)
    assert capped > 10


@pytest.mark.parametrize("welfare", ["nash", "egalitarian"])
def test_other_welfares_keep_the_rules(welfare):
    for instance, solutions in small_courses(7, 40):
        instance = evolve(instance, welfare=welfare)
        proposal = Optimal().solve(instance, STREAM)
        assert proposal.solution.tolist() in solutions
        assert Optimal().score_bound(instance, proposal) >= instance.scores(ints(solutions)).max()


def course(**rules):
    """Three students, who all prefer i0 to i1 and did not list i2."""
    return assignment_from([[2, 1, 0]] * 3, [1] * 3, [1] * 3, [2] * 3, 3, setting="places", **rules)


def supervised(limit, groups=(0, 0, -1)):
    return {"groups": groups, "group_names": ("Ash",), "group_limits": [limit]}


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (
            supervised(2) | {"only_listed": True},
            r"students a0, a1, a2: 3 places needed.*own lists.*Ash \(limit 2\).*by 1",
        ),
        (supervised(2, (0, 0, 0)), r"allow only 2.*Ash \(limit 2\).*Short by 1.\nRaise a limit in instance.groups"),
        (
            supervised(1) | {"min_sizes": [1, 1, 0]},
            "group Ash: the minimum sizes of places i0, i1 need 2 students, but",
        ),
        (supervised(0) | {"forced": [0]}, "group Ash: the forced pairs of places i0, i1 need 1 student, but"),
        ({"min_sizes": [3, 0, 0]}, "place i0: its minimum size is 3, but it can take only 2 students"),
        ({"min_sizes": [2, 2, 0]}, "places i0, i1: 4 students needed to reach the minimum size.*only 3.*Short by 1"),
        (
            {"min_sizes": [0, 0, 1], "only_listed": True},
            "(?s)place i2: 1 student needed.*only 0.*instance.unlisted=allow",
        ),
    ],
)
def test_an_impossible_rule_is_named(rules, cause):
    with pytest.raises(Infeasible, match=cause):
        with_total(course(**rules), fill=False)


def test_a_group_too_small_for_its_papers_is_named():
    papers = assignment_from([[1] * 3] * 3, [0] * 3, [3] * 3, [2] * 3, 6, **supervised(3))
    with pytest.raises(Infeasible, match="group Ash: 4 reviewers needed for papers i0, i1, but its limit is 3"):
        with_total(papers, fill=True)


def test_greedy_is_refused_by_name():
    with pytest.raises(InputError, match=r"mechanism=greedy cannot keep groups.*mechanism=optimal"):
        plan_of(course(**supervised(2)), SerialDictatorship(), Greedy())


def test_prepared_data_that_breaks_a_rule_is_refused():
    with pytest.raises(InvalidPlan, match="group's limit"):
        RoundRobin().lottery(course(**supervised(2)), Witness([0, 3, 7]))
    for rules, cause in (
        (supervised(1), "group's limit"),
        ({"min_sizes": [0, 1, 0]}, "minimum"),
        ({"only_listed": True}, "listed"),
    ):
        with pytest.raises(InvalidPlan, match=cause):
            Capped(1).lottery(course(**rules), PairChances(ints([0, 3, 8]), ints([1, 1, 1]), ints()))


@pytest.mark.parametrize(
    "rules",
    [{"min_sizes": [1]}, {"min_sizes": [-1, 0, 0]}, supervised(1, (0, 1, 0)), supervised(-1), {"groups": [-1] * 3}],
)
def test_malformed_rules_are_refused(rules):
    with pytest.raises(InvalidPlan, match="not valid"):
        course(**rules)
