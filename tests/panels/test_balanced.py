"""`balanced` and the representative prior: against enumeration, under shuffles, and on real pools."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from attrs import evolve

from fwi.audit.forecast import expectations
from fwi.audit.plan import DrawSeries
from fwi.core import parallel
from fwi.core.errors import InputError, InvalidPlan
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.core.model import Baseline, ListProposal
from fwi.core.weighted_list import ListedLottery
from fwi.panels import read
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.mechanisms.balanced import Balanced
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from fwi.panels.solvers.polishing import representative_list
from fwi.planning import make_forecast, replanned
from fwi.reports.summary import trade
from tests.support import best_fair_value, names, plan_of, random_pool, valid_panels

QUOTAS = (Quota("c0", "a", 1, 2), Quota("c0", "b", 1, 1), Quota("c1", "c", 0, 1))
HOMES = [1, 1, 0, 2, 2, 2, 0, 0, 3, 0, 3, 0]
MIXERS = (SimpleMix(), EpsilonMix(samples=2), ExactMix())


def law(lottery):
    """Each panel's exact probability."""
    found, total = defaultdict(Fraction), int(lottery.weights.sum())
    for panel, weight in zip(lottery.solutions.tolist(), lottery.weights.tolist(), strict=True):
        found[tuple(panel)] += Fraction(weight, total)
    return found


def chances(pool, panels):
    return np.array(
        [float(sum(p for panel, p in panels.items() if person in panel)) for person in range(len(pool.ids))]
    )


def cost(pool, panel):
    def distance(one, other):
        return sum(
            2 * (c.values[one] != c.values[other]) if c.levels else ((c.values[one] - c.values[other]) / 1e5) ** 2
            for c in pool.columns
        )

    nearest = [min(distance(person, member) for member in panel) for person in range(len(pool.ids))]
    return np.average(nearest, weights=pool.weights if pool.weights.size else None)


def mean_cost(lottery):
    return -(lottery.scores * lottery.mass).sum() / 1e10


def tails(prior, value, alpha, mixer):
    """What tails gives, times 1 − α, worked out from each mixer's definition."""
    if isinstance(mixer, SimpleMix):
        return {panel: (1 - alpha) * p for panel, p in prior.items()}
    found = defaultdict(float)
    if isinstance(mixer, ExactMix):
        for panel, p in prior.items():
            below = sum(q for other, q in prior.items() if value[other] < value[panel])
            level = sum(q for other, q in prior.items() if value[other] == value[panel])
            found[panel] = p / level * min(level, max(0, below + level - alpha))
        return found
    for one, other in product(prior, repeat=2):
        # Each of two samples has weight ½, and α is taken from the worse one first.
        better, worse = min(0.5, 1 - alpha), max(0, 0.5 - alpha)
        kept = better if value[one] > value[other] else worse if value[one] < value[other] else (better + worse) / 2
        found[one] += 2 * prior[one] * prior[other] * kept
    return found


def assert_in_band(plan, fair, tolerance, rounding=3e-4):
    got = plan.heads.lottery.expected_shares
    assert np.all(np.abs(got - fair) <= float(tolerance) * fair + rounding)


@pytest.mark.parametrize(
    ("seed", "prior", "tolerance", "rules"),
    [
        (1, Leximin(), "1", {"households": HOMES}),
        (2, Leximin(representative=True), "1/2", {"households": HOMES, "weights": [1, 9, 3] * 4}),
        (4, Nash(), "0", {"kept": [2], "excluded": [6]}),
        (5, Nash(representative=True), "3", {"households": HOMES, "kept": [0]}),
    ],
)
def test_against_enumeration(seed, prior, tolerance, rules):
    pool = random_pool(12, 4, seed, numeric=seed % 2, quotas=QUOTAS, **rules)
    value = {panel: np.exp(-round(cost(pool, panel), 9)) for panel in map(tuple, valid_panels(pool).tolist())}
    plan = plan_of(pool, prior, Balanced(tolerance))
    fair, heads = ({panel: float(p) for panel, p in law(each).items()} for each in (plan.lottery, plan.heads.lottery))
    assert set(heads) <= set(value) and set(fair) <= set(value)
    assert_in_band(plan, chances(pool, fair), Fraction(tolerance))
    worth = [sum(p * value[panel] for panel, p in each.items()) for each in (fair, heads)]
    assert worth[1] >= worth[0] - 1e-4
    quality = worth[1] / max(value.values())
    for mixer, alpha in product(MIXERS, (0.25, 0.75)):
        left = tails(fair, value, alpha, mixer)
        mixed = {panel: alpha * heads.get(panel, 0) + left.get(panel, 0) for panel in value}
        assert sum(mixed.values()) == pytest.approx(1)
        assert sum(abs(p - fair.get(panel, 0)) for panel, p in mixed.items()) / 2 <= alpha + 1e-12
        welfare = sum(p * value[panel] for panel, p in mixed.items())
        best = best_fair_value(list(value.values()), [fair.get(panel, 0) for panel in value], alpha)
        shares = (min(quality, alpha * quality + (1 - alpha) ** 2), quality * (1 - (alpha / (8 - 8 * alpha)) ** 0.5))
        assert (*shares, quality)[MIXERS.index(mixer)] * best - 1e-9 <= welfare <= best + 1e-9
        printed = expectations(replanned(plan, settings=[DrawSeries(Fraction(alpha), mixer)]), 0)
        assert printed["shares"] == pytest.approx(chances(pool, mixed), abs=1e-9)
        assert printed["value"] == pytest.approx(welfare)


@pytest.mark.parametrize(("seed", "tolerance"), [(1, 0), (2, 0), (4, 1), (5, Fraction(1, 4))])
def test_the_list_comes_near_the_optimum_of_a_linear_program_over_all_panels(seed, tolerance):
    from scipy.optimize import linprog

    pool = random_pool(14, 4, seed, numeric=1, quotas=QUOTAS)
    plan, panels = plan_of(pool, Leximin(), Balanced(tolerance)), valid_panels(pool)
    seats, fair = (
        np.array([(panels == person).any(axis=1) for person in range(14)], float),
        plan.lottery.expected_shares,
    )
    bounds = np.concatenate([(1 + float(tolerance)) * fair, (float(tolerance) - 1) * fair])
    best = linprog([cost(pool, panel) for panel in panels], [*seats, *-seats], bounds, [[1] * len(panels)], [1]).fun
    assert best - 1e-3 <= mean_cost(plan.heads.lottery) <= best + 0.25 * (mean_cost(plan.lottery) - best)


def shuffled(pool, seed):
    """The pool in another order, with other ids and household numbers; and each new row's old one."""
    order = np.array(random.Random(seed).sample(range(len(pool.ids)), len(pool.ids)))
    numbers = np.array([0, *random.Random(seed).sample(range(1, len(order)), len(order) - 1)])
    return evolve(
        pool,
        ids=names(f"s{seed}_", len(order)),
        columns=tuple(evolve(column, values=column.values[order]) for column in pool.columns),
        households=numbers[pool.households[order]] if pool.households.size else (),
    ), order


def twins(pool):
    groups = defaultdict(list)
    for person, row in enumerate(zip(*(column.values.tolist() for column in pool.columns), strict=True)):
        groups[row].append(person)
    return [group for group in groups.values() if len(group) > 1]


@pytest.mark.parametrize("prior", [Leximin(representative=True), Leximin(), Nash(representative=True), Uniform()])
def test_row_order_and_ids_steer_nobody_and_twins_have_one_chance(prior):
    rules = {"quotas": (Quota("c0", "a", 3, 3), Quota("c1", "b", 1, 2)), "households": [*HOMES, *[0] * 38]}
    pool = random_pool(50, 6, 3, numeric=0, categorical=3, **({} if prior == Uniform() else rules))
    other, order = shuffled(pool, 1)
    plans = [plan_of(each, prior, Balanced()) for each in (pool, other)]
    heads = [plan.heads.lottery.expected_shares for plan in plans]
    assert np.abs(heads[0][order] - heads[1]).max() <= 2.01e-4
    assert np.abs(heads[0] / plans[0].lottery.expected_shares - 1).max() > 0.5, "heads must move someone"
    for mixer in MIXERS if getattr(prior, "representative", False) else MIXERS[:1]:
        series = [DrawSeries(Fraction(1, 4), mixer)]
        first, second = (
            expectations(replanned(plan, settings=series), 2 * (prior == Uniform()))["shares"] for plan in plans
        )
        assert np.abs(first[order] - second).max() <= 3e-4
        assert max(np.ptp(first[group]) for group in twins(pool)) <= 3e-4


def test_the_list_does_not_depend_on_the_number_of_cores(monkeypatch):
    pool, lists = random_pool(30, 5, 2, quotas=QUOTAS), []
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "cores", lambda cores=cores: cores)
        lists.append(plan_of(pool, Leximin(representative=True), Balanced()).commitment)
    assert lists[0] == lists[1]


@pytest.mark.parametrize("prior", [Uniform(), Spread(), Leximin(representative=True)])
@pytest.mark.parametrize("tolerance", [0, 1])
def test_priors_of_equal_chances(prior, tolerance):
    pool = random_pool(37, 5, 1)
    plan = plan_of(pool, prior, Balanced(tolerance))
    assert_in_band(plan, np.full(37, 5 / 37), tolerance, 1e-12 if prior.name != "leximin" else 2e-4)
    plain = np.mean([cost(pool, random.Random(seed).sample(range(37), 5)) for seed in range(40)])
    assert mean_cost(plan.heads.lottery) < 0.9 * plain and not plan.heads.findings.warnings


def test_a_prior_of_unknown_chances_is_said_to_be_estimated():
    plan = plan_of(random_pool(40, 6, 1), RandomReplace(), Balanced("1/2"))
    assert_in_band(plan, expectations(plan, 10_000)["prior_shares"], 0.5)
    assert "estimates from 10,000 samples" in plan.heads.findings.warnings[0]


@pytest.mark.parametrize(
    "pool",
    [
        random_pool(1, 1),
        random_pool(2, 1),
        random_pool(6, 6),
        random_pool(9, 8),
        random_pool(20, 4, numeric=0, categorical=0),
        random_pool(12, 4, numeric=0, categorical=0, households=HOMES),
        random_pool(12, 4, kept=[1, 4, 7], households=HOMES),
        random_pool(12, 8, households=HOMES),
        random_pool(12, 7, numeric=0, categorical=1, households=HOMES),
        random_pool(5, 3, excluded=[0, 1]),
    ],
)
@pytest.mark.parametrize("tolerance", [0, 1, 1000])
def test_small_and_odd_pools(pool, tolerance):
    plan = plan_of(pool, Leximin(representative=True), Balanced(tolerance))
    assert_in_band(plan, plan.lottery.expected_shares, tolerance)
    assert set(law(plan.heads.lottery)) <= set(map(tuple, valid_panels(pool).tolist()))


def test_more_quotas_than_a_word_has_bits():
    pool = random_pool(140, 6, 1, categorical=0)
    wards = Column("ward", np.arange(140) // 2, names("w", 70), feature=False)
    pool = evolve(pool, columns=(*pool.columns, wards), quotas=tuple(Quota("ward", w, 0, 1) for w in wards.levels))
    plan = plan_of(pool, Leximin(), Balanced())
    assert np.all(np.diff(plan.heads.lottery.solutions // 2) > 0)
    assert mean_cost(plan.heads.lottery) < 0.7 * mean_cost(plan.lottery)


def test_heads_keeps_the_priors_cap():
    pool = random_pool(20, 5, 1, quotas=(Quota("c0", "a", 1, 3),))
    free, capped = (plan_of(pool, Leximin(max_chance=cap), Balanced()).heads.lottery for cap in ("1", "0.3"))
    assert capped.expected_shares.max() <= 0.3 + 1e-12 < 0.4 < free.expected_shares.max()


def test_weights_pull_the_list_toward_those_who_count_more():
    pool = random_pool(30, 3, 4, quotas=QUOTAS[:1])
    weighted = evolve(pool, weights=np.where(pool.columns[1].values == 0, 50, 1))
    own, other = (plan_of(each, Leximin(), Balanced()).heads.lottery for each in (weighted, pool))
    assert mean_cost(own) < 0.9 * mean_cost(evolve(other, instance=weighted))


def test_polishing_keeps_every_weight_of_an_uneven_list():
    pool = random_pool(12, 4, 1, quotas=QUOTAS, households=HOMES)
    panels = valid_panels(pool)
    weights = np.random.default_rng(1).integers(1, 10**7, len(panels))
    new_panels, new_weights = representative_list(pool, panels, weights)
    for person in range(12):
        assert new_weights[(new_panels == person).any(axis=1)].sum() == weights[(panels == person).any(axis=1)].sum()
    assert pool.scores(new_panels) @ (new_weights / 1e9) > pool.scores(panels) @ (weights / 1e9)


@pytest.mark.parametrize("tolerance", ["-0.1", "1e7", "many"])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(InputError, match=r"mechanism\.tolerance"):
        Balanced(tolerance)


FOUR = PanelInstance(names("p", 4), 1, (Column("c", [0, 0, 1, 2], ("a", "b", "c")),), excluded=[3])


@pytest.mark.parametrize(
    ("cap", "weights", "certificate", "complaint"),
    [
        ("1", [250, 250, 500], [1], None),
        ("1", [245, 245, 510], [1], "outside its band"),
        ("1", [245, 245, 510], [11], "not credible"),
        ("1", [330, 340, 330], [1], "people alike"),
        ("0.4", [290, 290, 420], [1], "max_chance"),
        ("1", [250, 250, 500], [], "no rounding"),
        ("1", [250, 250, 500], [-1], "not credible"),
    ],
)
def test_the_promise_is_checked_from_the_list(cap, weights, certificate, complaint):
    plan = plan_of(FOUR, Leximin(max_chance=cap), Balanced())
    baseline = Baseline(FOUR, plan.prior, plan.prepared, plan.lottery, plan.stream)
    proposal = ListProposal([[0], [1], [2]], weights, certificate)
    if complaint is None:
        assert "0.5 to 1.5 times" in Balanced("1/2").check_promise(baseline, proposal).proved[1]
        return
    with pytest.raises(InvalidPlan, match=complaint):
        Balanced("1/2").check_promise(baseline, proposal)


@pytest.mark.parametrize(
    ("name", "seats", "lowest", "costs"),
    [("scotland150", 22, 0.09091, (1.705, 1.542)), ("skewed300", 40, 0.07742, (1.717, 1.461))],
)
def test_real_pools(data_dir, name, seats, lowest, costs):
    people, quotas = (str(data_dir / "pools" / f"{name}_{part}.csv") for part in ("people", "quotas"))
    pool = read(people, quotas=quotas, size=seats)
    plan = plan_of(pool, Leximin(representative=True), Balanced())
    assert plan.lottery.expected_shares.min() == pytest.approx(lowest, abs=1.1e-4)
    for listed, most in zip((plan.lottery, plan.heads.lottery), costs, strict=True):
        assert mean_cost(listed) < most and len(np.unique(listed.solutions, axis=0)) >= 500
    assert max(np.ptp(plan.heads.lottery.expected_shares[group]) for group in twins(pool)) <= 1.01e-4


@pytest.mark.parametrize("seed", range(6))
def test_a_last_seat_among_a_few_people_is_shared_finely(seed):
    pool = random_pool(8, 4, seed, numeric=0, kept=[0, 1, 2], excluded=[3], quotas=(Quota("c0", "a", 0, 4),))
    plan = plan_of(pool, Leximin(representative=True), Balanced())
    assert_in_band(plan, plan.lottery.expected_shares, 1)


def test_a_huge_tolerance_does_not_magnify_the_priors_rounding():
    pool = random_pool(1500, 1, numeric=1, categorical=3, quotas=(Quota("c0", "a", 0, 1),))
    plan = plan_of(pool, Leximin(), Balanced(10**6))
    heads = plan.heads.lottery.expected_shares
    assert heads.max() > 10 / 1500 and max(np.ptp(heads[group]) for group in twins(pool)) <= 1.1e-4


def test_too_many_seats_are_refused_by_name():
    with pytest.raises(InputError, match="seats with mechanism=balanced"):
        plan_of(random_pool(9000, 8001, numeric=0), Uniform(), Balanced())


@pytest.mark.parametrize("most", [1, 2, 4, 10**9])
def test_a_maximum_beyond_the_seats_does_not_spoil_the_certificate(most):
    pool = PanelInstance(names("p", 2), 1, (Column("c", [0, 0], ("a",)),), (Quota("c", "a", 1, most),))
    assert plan_of(pool, Leximin(), Balanced()).prepared.bound == Fraction(1, 2)


def test_polishing_a_small_pool_never_lowers_its_mean_value():
    for seed in range(12):
        pool = random_pool(6, 3, seed, numeric=0)
        panels = valid_panels(pool)[seed % 3 :: 3]
        weights = np.full(len(panels), 10)
        before, after = (
            ListedLottery(pool, *each) for each in ((panels, weights), representative_list(pool, panels, weights))
        )
        assert after.mean_value >= before.mean_value - 1e-9


def test_the_summary_does_not_call_no_change_a_rise():
    plan = plan_of(random_pool(6, 2), Leximin(representative=True), Balanced(0))
    forecast = make_forecast(plan)
    assert trade(plan, forecast) == "Mixing leaves the expected value as it is, and moves nobody's chance."
    slight = evolve(forecast, value=str(1.0001 * float(forecast.prior_value)))
    assert "raises the expected value by less than 0.1%" in trade(plan, slight)
