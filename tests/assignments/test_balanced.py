"""`mechanism=balanced`, against a linear program over all pairs and against enumeration."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve

from fwi.assignments.files.reader import read_assignment
from fwi.assignments.mechanisms.balanced import Balanced
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.assignments.solvers import balancing, floors, network
from fwi.core import effort
from fwi.core.arrays import ints
from fwi.core.errors import Infeasible, InputError, InvalidPlan
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.model import Baseline, ListProposal, Proposal
from fwi.planning import make_forecast
from tests.assignments.courses import all_bids, best_total, random_course
from tests.support import STREAM, assignment_from, plan_of

STUDENTS = [[6, 5, 0, 1], [6, 1, 2, 0], [6, 3, 0, 2], [1, 6, 5, 0]]


def students(**more):
    return assignment_from(STUDENTS, [1] * 4, [1] * 4, [1] * 4, 4, **more)


def baseline_of(instance, prior):
    prepared = prior.prepare(instance, STREAM)
    return Baseline(instance, prior, prepared, prior.lottery(instance, prepared), STREAM)


def heads_utilities(plan):
    bids, items, heads = all_bids(plan.instance), len(plan.instance.items), plan.heads.lottery
    totals = np.zeros(len(plan.instance.ids))
    for solution, weight in zip(heads.solutions, heads.weights, strict=True):
        np.add.at(totals, solution // items, weight * bids[solution])
    return totals / heads.weights.sum()


def printed_floors(plan):
    """In units of bids."""
    printed = np.array(make_forecast(plan).prior_shares, float)
    return float(1 - plan.heads.mechanism.tolerance) * printed * plan.instance.unit


@pytest.fixture
def few_samples(monkeypatch):
    monkeypatch.setattr(effort, "_FORECAST_STEPS", 0)


@pytest.mark.parametrize("prior", [SerialDictatorship(), RoundRobin(), Capped("3/4")], ids=lambda prior: prior.name)
def test_it_reaches_the_linear_program_with_nobody_under_their_floor(prior, either_route, few_samples, monkeypatch):
    rng, lists = random.Random(1), 0
    monkeypatch.setattr(balancing, "SMALL", network.SMALL)
    for trial in range(30):
        instance = random_course(rng, rng.randint(3, 10), rng.randint(3, 7), trial % 2, scores=(0, 1, 2, 3, 6, 12))
        try:
            plan = plan_of(instance, prior, Balanced(rng.choice([0, 0, 0, "0.05"])))
        except Infeasible:
            continue
        least, got = printed_floors(plan), heads_utilities(plan)
        assert (got >= least - 1e-9).all()
        assert got.sum() >= 0.995 * best_total(instance, floors=least - 1e-9)
        assert plan.heads.score_bound == round(best_total(instance))
        lists += len(plan.heads.lottery.weights) > 1
    assert lists >= 3


def test_with_no_effort_to_spare_the_floors_still_hold(monkeypatch):
    full = plan_of(students(), SerialDictatorship(), Balanced())
    monkeypatch.setattr(floors.FloorProgram, "solve", lambda *arguments: None)
    plan = plan_of(students(), SerialDictatorship(), Balanced())
    assert (heads_utilities(plan) >= printed_floors(plan) - 1e-9).all()
    assert heads_utilities(plan).sum() < heads_utilities(full).sum()


def test_identical_agents_leave_no_room_and_still_get_their_floors():
    instance = assignment_from([[7, 3, 1]] * 3, [1] * 3, [1] * 3, [1] * 3, 3)
    plan = plan_of(instance, SerialDictatorship(), Balanced())
    assert heads_utilities(plan) == pytest.approx(printed_floors(plan), abs=1e-9)


@pytest.mark.parametrize("alpha", [Fraction(1, 4), Fraction(2, 3)])
def test_the_mixed_lottery_against_enumeration(alpha):
    prior = Counter()
    for order in itertools.permutations(range(4)):
        left, taken = [0, 1, 2, 3], {}
        for agent in order:
            taken[agent] = max(left, key=STUDENTS[agent].__getitem__)
            left.remove(taken[agent])
        prior[tuple(4 * agent + taken[agent] for agent in range(4))] += Fraction(1, 24)
    plan = plan_of(students(), SerialDictatorship(), Balanced(), SimpleMix(), alpha)
    heads, bids = plan.heads.lottery, np.ravel(STUDENTS)
    mixed = Counter({solution: (1 - alpha) * mass for solution, mass in prior.items()})
    for solution, weight in zip(heads.solutions.tolist(), heads.weights.tolist(), strict=True):
        mixed[tuple(solution)] += alpha * weight / int(heads.weights.sum())
    assert sum(abs(mixed[solution] - prior[solution]) for solution in mixed) / 2 <= alpha

    def utilities(lottery):
        return sum(float(mass) * bids[list(solution)] for solution, mass in lottery.items())

    forecast, optimum = make_forecast(plan), best_total(students())
    errors = 4 * np.array(forecast.share_errors, float)
    assert (abs(np.array(forecast.shares, float) - utilities(mixed)) <= errors).all()
    assert (utilities(mixed) >= utilities(prior) - errors / float(1 - alpha)).all()

    best_fair, room = alpha * optimum, 1 - alpha
    for solution in sorted(prior, key=lambda solution: -bids[list(solution)].sum()):
        best_fair, room = (
            best_fair + min(room, prior[solution]) * bids[list(solution)].sum(),
            max(0, room - prior[solution]),
        )
    quality = plan.heads.quality
    assert quality == pytest.approx(heads_utilities(plan).sum() / optimum) and quality < 1
    assert utilities(mixed).sum() >= min(quality, alpha * quality + (1 - alpha) ** 2) * best_fair
    sharper = make_forecast(plan_of(students(), SerialDictatorship(), Balanced(), EpsilonMix(epsilon="0.05"), alpha))
    assert 0.95 * quality * best_fair <= float(sharper.value) <= best_fair + 4 * float(sharper.value_error)


def test_a_tolerance_of_one_gives_the_optimum():
    heads = plan_of(students(), SerialDictatorship(), Balanced(1)).heads
    assert (heads.lottery.solutions.tolist(), heads.quality) == (
        [Optimal().solve(students(), STREAM).solution.tolist()],
        1,
    )
    assert "promises nobody" in heads.findings.proved[0]


def test_the_promise_is_checked_from_the_list():
    baseline = baseline_of(students(), SerialDictatorship())
    honest = Balanced().propose_for(baseline, STREAM)
    found = Balanced().check_promise(baseline, honest)
    assert "10,000 samples" in found.proved[0] and "standard error of at most 0.02" in found.assumed[0]
    best = Optimal().solve(students(), STREAM).solution
    with pytest.raises(InvalidPlan, match=r"leaves a\d below their floor"):
        Balanced().check_promise(baseline, ListProposal([best], [1], honest.certificate))
    for samples in (0, 99, 10_001):
        with pytest.raises(InvalidPlan, match="samples is not credible"):
            Balanced().check_promise(baseline, evolve(honest, certificate=[samples, *honest.certificate[1:]]))
    with pytest.raises(InvalidPlan, match="must propose a list"):
        Balanced().score_bound(students(), Proposal(best, honest.certificate))
    with pytest.raises(InvalidPlan, match="prices do not match"):
        Balanced().score_bound(students(), evolve(honest, certificate=ints()))


def test_a_floor_is_exact_and_no_estimate_of_effort_decides_it(monkeypatch):
    instance = assignment_from([[3, 1]] * 2, [1] * 2, [1] * 2, [1] * 2, 2)
    baseline = baseline_of(instance, Capped("1/2"))
    assert not Balanced().check_promise(baseline, ListProposal([[0, 3], [1, 2]], [2**51] * 2, [0])).assumed
    with pytest.raises(InvalidPlan, match="leaves a1 below"):
        Balanced().check_promise(baseline, ListProposal([[0, 3], [1, 2]], [2**51 + 1, 2**51], [0]))
    baseline = baseline_of(students(), SerialDictatorship())
    proposal = Balanced().propose_for(baseline, STREAM)
    monkeypatch.setattr(effort, "_FORECAST_STEPS", 0)
    assert "10,000 samples" in Balanced().check_promise(baseline, proposal).proved[0]


def test_what_it_cannot_serve_is_refused():
    with pytest.raises(InputError, match=r"balanced raises the total score, not nash welfare\. Use mechanism=optimal"):
        plan_of(students(welfare="nash"), SerialDictatorship(), Balanced())
    with pytest.raises(InputError, match=r"mechanism\.tolerance is negative"):
        Balanced(-1)


@pytest.mark.parametrize(
    ("name", "setting", "prior", "want"),
    [
        ("00038-00000001.soi", "places", SerialDictatorship(), 25.40),
        ("00037-00000001.cat", "reviewers", RoundRobin(), 1209),
    ],
)
def test_reference_values(data_dir, name, setting, prior, want):
    plan = plan_of(read_assignment(str(data_dir / "preflib" / name), setting=setting).instance, prior, Balanced())
    assert plan.heads.lottery.mean_value == pytest.approx(want, rel=0.002)
    assert (heads_utilities(plan) >= printed_floors(plan) - 1e-9).all()
    assert len(plan.heads.lottery.weights) <= len(plan.instance.ids)
