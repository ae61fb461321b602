import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve
from scipy.optimize import linprog

from benchmarks import generated
from fwi.core.errors import Infeasible, InvalidPlan
from fwi.panels.files.reader import read_panel
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.priors.certified_panels import Certificate, proved_bound
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.solvers import list_planner
from fwi.panels.solvers.feasibility import obstacles, smallest_relaxation
from fwi.reports.measures import gini
from tests.support import STREAM, names, valid_panels


def binary_pool(profiles, size, ranges, **rules):
    """`ranges[f]` bounds the seats of those with a 1 in feature f."""
    columns = tuple(Column(f"f{at}", values, ("0", "1")) for at, values in enumerate(zip(*profiles, strict=True)))
    quotas = tuple(Quota(f"f{at}", "1", *bounds) for at, bounds in enumerate(ranges))
    return PanelInstance(names("p", len(profiles)), size, columns, quotas, **rules)


def tight_pool(seed):
    """Exact quotas on several features make parity conflicts common."""
    rng = random.Random(seed)
    people, size, features = rng.randint(7, 11), rng.randint(2, 4), rng.randint(2, 4)
    profiles = [[rng.randint(0, 1) for _ in range(features)] for _ in range(people)]
    lows = [rng.randint(1, size - 1) for _ in range(features)]
    homes = [rng.choice([0, 0, 0, 1, 2]) for _ in range(people)] if seed % 2 else []
    kept = {"kept": [0], "excluded": [1]} if seed % 5 == 0 else {}
    return binary_pool(profiles, size, [(low, low + (rng.random() < 0.25)) for low in lows], households=homes, **kept)


FEASIBLE = [seed for seed in range(110) if len(valid_panels(tight_pool(seed)))]


def chances_of(pool, prior):
    listed = prior.prepare(pool, STREAM)
    prior.lottery(pool, listed)
    prior.findings(pool, listed)
    seats = np.bincount(listed.panels.ravel(), np.repeat(listed.weights, pool.size), len(pool.ids))
    return seats / listed.weights.sum(), listed


def incidence(pool):
    return np.array([np.isin(np.arange(len(pool.ids)), panel) for panel in valid_panels(pool)], float).T


def naive_leximin(seated, cap=1.0):
    """One program for the level, then one for each person to see whether they can beat it."""
    people, panels = seated.shape
    fixed = {}

    def highest(gain, floors, rising):
        rows = np.block([[-seated, rising[:, None]], [seated, np.zeros((people, 1))]])
        result = linprog(-gain, rows, [*-floors, *[cap] * people], [[1] * panels + [0]], [1])
        return None if result.status else -result.fun

    while len(fixed) < people:
        rising = np.array([person not in fixed for person in range(people)], float)
        floors = np.array([fixed.get(person, 0) - 1e-9 for person in range(people)])
        level = highest(np.eye(panels + 1)[-1], floors, rising)
        if level is None:
            return None
        for person in np.flatnonzero(rising):
            if highest(np.append(seated[person], 0), floors + level * rising, 0 * rising) < level + 1e-6:
                fixed[person] = level
    return np.array([fixed[person] for person in range(people)])


@pytest.mark.parametrize("seed", FEASIBLE)
def test_leximin_agrees_with_all_panels_enumerated(seed):
    pool = tight_pool(seed)
    want, (got, listed) = naive_leximin(incidence(pool)), chances_of(pool, Leximin())
    assert got == pytest.approx(want, abs=float(listed.rounding) + 1e-6)
    assert listed.rounding <= Fraction(5, 10_000)
    assert np.array_equal(got == 0, want < 1e-6)
    assert want[pool.candidates & (want > 1e-6)].min() <= listed.bound + 1e-6


@pytest.mark.parametrize("seed", [seed for seed in FEASIBLE if seed % 5][:30])
def test_a_cap_is_kept_or_refused(seed):
    pool = tight_pool(seed)
    want = naive_leximin(incidence(pool), 0.6)
    if want is None:
        with pytest.raises(Infeasible, match=r"prior\.max_chance"):
            Leximin("0.6").prepare(pool, STREAM)
    else:
        got, listed = chances_of(pool, Leximin("0.6"))
        assert got == pytest.approx(want, abs=1e-3)
        assert got.max() <= 0.6 + listed.rounding


@pytest.mark.parametrize("seed", FEASIBLE[:40])
def test_no_panel_improves_the_nash_product(seed):
    pool = tight_pool(seed)
    seated, (chances, _) = incidence(pool), chances_of(pool, Nash())
    possible = seated.any(axis=1)
    assert np.array_equal(chances > 0, possible)
    assert (seated[possible] / chances[possible, None]).sum(axis=0).max() <= possible.sum() * 1.003


def test_the_random_pools_include_ones_that_the_relaxation_misjudges():
    lists = (Leximin().prepare(tight_pool(seed), STREAM) for seed in FEASIBLE)
    assert len(list(itertools.islice((each for each in lists if each.whole_panels), 3))) == 3


def test_parity_that_bars_people_is_reported():
    # The relaxation seats half of each of the first four. Whole panels never can.
    profiles = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 1, 1)]
    pool = binary_pool(profiles, 2, [(1, 1)] * 3)
    chances, listed = chances_of(pool, Leximin())
    assert chances.tolist() == [1, 0, 0, 0, 1]
    assert "can sit on no panel: p1, p2, p3" in Leximin().findings(pool, listed).warnings[0]


def test_whole_panels_that_fall_short_of_the_bound_say_by_how_much():
    for seed in range(2000):
        pool = tight_pool(seed)
        seated = incidence(pool) if len(valid_panels(pool)) > 3 else np.zeros((1, 1))
        if seated.any(axis=1).all():
            warnings = Leximin().findings(pool, listed := Leximin().prepare(pool, STREAM)).warnings
            if warnings:
                assert f"{float(listed.bound) - naive_leximin(seated).min():.3f}"[:4] in warnings[0]
                return
    pytest.fail("no pool with a gap")


@pytest.mark.parametrize("seed", FEASIBLE[:25])
def test_any_certificate_gives_a_true_bound(seed):
    pool, rng = tight_pool(seed), np.random.default_rng(seed)
    weights = rng.integers(1, 9, len(pool.ids)) * pool.candidates
    for _ in range(30):
        certificate = Certificate(weights, int(rng.integers(-3, 9)), rng.integers(-5, 5, len(pool.quotas)))
        assert proved_bound(pool, certificate, Fraction(1)) * weights.sum() >= (weights @ incidence(pool)).max()


def test_false_claims_about_a_list_are_caught():
    pool = binary_pool([(0,)] * 6 + [(1,)] * 3, 2, [(1, 1)])
    honest = Leximin().prepare(pool, STREAM)
    skewed = honest.weights + 900 * (honest.panels[:, 0] == 0)
    with pytest.raises(InvalidPlan, match="the bound"):
        Leximin().findings(pool, evolve(honest, bound=honest.bound / 2))
    with pytest.raises(InvalidPlan, match="alike"):
        Leximin().findings(pool, evolve(honest, weights=skewed))
    with pytest.raises(InvalidPlan, match="highest chance"):
        Leximin("0.3").findings(pool, honest)
    with pytest.raises(InvalidPlan, match="breaks the quota"):
        Leximin().lottery(pool, evolve(honest, panels=np.vstack([[0, 1], honest.panels[1:]])))


@pytest.mark.parametrize("seed", range(60))
def test_obstacles_are_found_exactly_when_there_is_no_panel(seed):
    pool = tight_pool(seed)
    assert bool(obstacles(pool)) == (seed not in FEASIBLE)
    relaxed = smallest_relaxation(pool, [(0, pool.size)] * len(pool.quotas))
    assert len(valid_panels(evolve(pool, quotas=tuple(relaxed))))
    assert (tuple(relaxed) == pool.quotas) == (seed in FEASIBLE)


def test_a_relaxation_spares_small_groups_and_keeps_within_the_flex():
    column = Column("age", [0] * 9 + [1] * 3, ("many", "few"))
    pool = PanelInstance(names("p", 12), 8, (column,), (Quota("age", "many", 8, 8), Quota("age", "few", 1, 1)))
    assert [quota.min for quota in smallest_relaxation(pool, [(0, 8), (0, 8)])] == [7, 1]
    assert [quota.min for quota in smallest_relaxation(pool, [(8, 8), (0, 8)])] == [8, 0]
    assert smallest_relaxation(pool, [(8, 8), (1, 8)]) is None


@pytest.mark.parametrize(
    ("name", "seats", "lowest", "inequality"),
    [
        ("nature200", 20, 0.1, 0),
        ("scotland150", 22, 0.09091, 0.1404),
        ("skewed300", 40, 0.07742, 0.3814),
        ("skewed1700", 110, 0.03878, 0.3225),
    ],
)
def test_reference_pools(data_dir, name, seats, lowest, inequality):
    people, quotas = (str(data_dir / "pools" / f"{name}_{part}.csv") for part in ("people", "quotas"))
    pool = read_panel(people, quotas=quotas, size=seats).instance
    chances, listed = chances_of(pool, Leximin())
    assert 0.995 * lowest <= chances.min() <= float(listed.bound)
    assert float(listed.bound) == pytest.approx(lowest, abs=1e-5)
    assert gini(chances) == pytest.approx(inequality, abs=0.003)
    # No fixed blocks: nobody sits with someone much more often than that person's own chance.
    seated = np.zeros((len(listed.panels), len(pool.ids)), np.float32)
    np.put_along_axis(seated, listed.panels, 1, axis=1)
    together = seated.T @ seated / seated.sum(axis=0)[:, None]
    np.fill_diagonal(together, 0)
    assert (together - chances).max() < 0.25


def test_row_order_changes_nobodys_chance():
    rng = random.Random(1)
    profiles = [(rng.randint(0, 1), rng.random() < 0.2, rng.random() < 0.7) for _ in range(60)]
    pools = [binary_pool(rows, 9, [(4, 5), (4, 4), (3, 5)]) for rows in (profiles, profiles[::-1])]
    (forward, listed), (backward, _) = (chances_of(pool, Leximin()) for pool in pools)
    assert forward == pytest.approx(backward[::-1], abs=2 * float(listed.rounding))


@pytest.mark.parametrize("cap", ["1", "0.9"])
def test_panels_that_dealing_leaves_broken_are_made_up_by_weights(tmp_path, monkeypatch, cap):
    monkeypatch.setattr(list_planner, "_mix_whole_panels", lambda *arguments: pytest.fail("the slow route was taken"))
    people, quotas = generated.pool(tmp_path, 80, 10, generated.LARGER_POPULATION)
    pool = read_panel(str(people), quotas=str(quotas), size=10, household=["address"]).instance
    chances, listed = chances_of(pool, Leximin(cap))
    assert np.gcd.reduce(listed.weights) == 1 and listed.weights.sum() > 10**7
    assert chances[chances > 0].min() == pytest.approx(float(listed.bound), abs=2e-4)
    assert chances.max() <= float(cap)
