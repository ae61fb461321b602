import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import pairwise_distances_argmin_min

from fwi.core.sampling import Sampler
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.kmeans_pp import KMeansPlusPlus
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from tests.support import STREAM, assert_frequencies, random_pool, valid_panels


def samples(pool, prior, count):
    panels = Sampler(pool, prior.lottery(pool, prior.prepare(pool, STREAM)), STREAM.at("samples")).solutions(count)
    pool.check_solutions(panels)
    return panels


@given(st.integers(1, 1200), st.integers(1, 12), st.integers(0, 5), st.integers(0, 3), st.integers(0, 99))
def test_costs_match_scikit_learn(people, size, numeric, categorical, seed):
    pool = random_pool(people, min(size, people), seed, numeric, categorical)
    parts = [np.eye(3)[column.values] if column.levels else column.values[:, None] / 1e5 for column in pool.columns]
    points, panel = np.hstack([np.zeros((people, 1)), *parts]), samples(pool, Uniform(), 1)
    want = (pairwise_distances_argmin_min(points, points[panel[0]])[1] ** 2).mean()
    assert -pool.scores(panel)[0] / pool.scale.unit == pytest.approx(want, abs=1e-9)


@pytest.mark.parametrize("prior", [Uniform(), Spread()], ids=lambda prior: prior.name)
@pytest.mark.parametrize(("people", "size"), [(7, 3), (12, 4), (10, 9), (23, 10), (5, 5), (6, 1)])
def test_everyone_has_k_in_n(prior, people, size):
    counts = np.bincount(samples(random_pool(people, size), prior, 60_000).ravel())
    assert_frequencies(counts, np.full(people, size / people), 60_000)


def test_uniform_makes_every_panel_equally_likely():
    counts = Counter(map(tuple, samples(random_pool(6, 3), Uniform(), 20_000).tolist()))
    assert_frequencies(np.array([counts[panel] for panel in itertools.combinations(range(6), 3)]), 1 / 20, 20_000)


def test_a_sample_is_the_same_alone_or_in_bulk():
    pool = random_pool(500, 90)
    sampler = Sampler(pool, Uniform().lottery(pool, None), STREAM)
    assert np.array_equal(sampler.solutions(7000)[6543], sampler.solution(6543))


@pytest.mark.parametrize(("people", "size"), [(40, 8), (8, 8), (9, 8), (5, 1)])
def test_random_replace_keeps_a_quarter_of_its_base(people, size):
    pool = random_pool(people, size)
    base = RandomReplace().prepare(pool, STREAM).base
    assert np.isin(samples(pool, RandomReplace(), 300), base).sum(axis=1).min() >= size - 3 * size // 4


def test_k_means_plus_plus_seats_each_person_once_among_twins():
    pool = random_pool(30, 12, numeric=0, categorical=1)
    panel = KMeansPlusPlus().solve(pool, STREAM).solution
    assert len(set(panel.tolist())) == 12
    assert pool.scores(panel[None, :])[0] == 0


@pytest.mark.parametrize("seed", range(12))
def test_medoids_keeps_the_rules_and_comes_near_the_optimum(seed):
    rules = {
        "quotas": (Quota("c0", "a", 1, 2), Quota("c1", "b", 0, 1)),
        "households": [1, 1, 2, 2, 2] + [0] * 9,
        "kept": [5],
        "excluded": [6],
    }
    pool = random_pool(14, 4, seed, **(rules if seed % 2 else {}))
    panels, found = valid_panels(pool), Medoids().solve(pool, STREAM).solution
    assert found.tolist() in panels.tolist()
    assert pool.scores(found[None, :])[0] >= 1.03 * pool.scores(panels).max()
