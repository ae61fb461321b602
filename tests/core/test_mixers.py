import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fwi.audit.drawing import all_draws
from fwi.core.arrays import ints
from fwi.core.errors import InputError
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.core.weighted_list import ListedLottery
from fwi.explicit.instance import Best, ExplicitInstance, Given
from tests.support import STREAM, assert_frequencies, best_fair_value, names, plan_of

MIXERS = [SimpleMix(), EpsilonMix("0.3"), EpsilonMix("0.1"), EpsilonMix("0.2", "paper"), ExactMix()]
TABLES = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 5)), min_size=1, max_size=6).filter(
    lambda rows: any(weight for _, weight in rows) and any(value for value, _ in rows)
)


def table(values, weights):
    return ExplicitInstance(names("s", len(values)), values, weights)


def law(instance, best, alpha, mixer):
    forecaster = Forecaster.of(
        instance, Given().lottery(instance, None), ListedLottery(instance, ints([[best]]), ints([1])), 0, STREAM
    )
    return forecaster.at(Fraction(alpha), mixer)


@given(TABLES, st.fractions(0, 1, max_denominator=20), st.sampled_from(MIXERS), st.integers(0, 5))
def test_every_mixer_is_fair_and_keeps_its_guarantee(rows, alpha, mixer, best):
    values, weights = map(np.array, zip(*rows, strict=True))
    best, prior = best % len(values), weights / weights.sum()
    mixed, quality = law(table(values, weights), best, alpha, mixer), values[best] / values.max()
    optimum = best_fair_value(values, prior, alpha)
    assert mixed.shares.sum() == pytest.approx(1)
    assert np.abs(mixed.shares - prior).sum() / 2 <= alpha + 1e-9
    assert mixer.guarantee(alpha, quality) * optimum - 1e-7 <= mixed.value <= optimum + 1e-7
    if isinstance(mixer, EpsilonMix):
        assert mixer.guarantee(alpha, quality) >= quality * (1 - mixer.epsilon) - 1e-12
    if isinstance(mixer, SimpleMix):
        assert np.all(mixed.shares >= float(1 - alpha) * prior - 1e-12)
        assert mixer.guarantee(alpha, quality) >= 0.75 * quality - 1e-12


def test_simple_mix_is_tight_when_the_prior_is_worthless():
    mixed = law(table([0, 6, 10], [1, 0, 0]), 1, "3/10", SimpleMix())
    assert mixed.value / best_fair_value([0, 6, 10], [1, 0, 0], 0.3) == pytest.approx(0.6)
    assert SimpleMix().guarantee(Fraction(3, 10), 0.6) == pytest.approx(0.6)


@pytest.mark.parametrize("tenths", [1, 5, 8])
def test_simple_mix_is_tight_with_two_solutions(tenths):
    alpha = Fraction(tenths, 10)
    mixed = law(table([1, 0], [10 - tenths, tenths]), 0, alpha, SimpleMix())
    ratio = mixed.value / best_fair_value([1, 0], [float(1 - alpha), float(alpha)], alpha)
    assert ratio == pytest.approx(float(alpha + (1 - alpha) ** 2)) == SimpleMix().guarantee(alpha, 1)


@pytest.mark.parametrize(("alpha", "samples"), [("1/3", 4), ("1/2", 4), ("9/10", 3), ("0", 2), ("1/4", 1)])
def test_the_law_of_epsilon_mix_matches_enumeration(alpha, samples):
    values, weights, alpha = [5, 2, 2, 9], [3, 1, 2, 1], Fraction(alpha)
    want = [Fraction(0), Fraction(0), Fraction(0), alpha]
    for ensemble in itertools.product(range(4), repeat=samples):
        chance = math.prod(Fraction(weights[each], 7) for each in ensemble)
        for rank, each in enumerate(sorted(ensemble, key=lambda each: -values[each])):
            want[each] += chance * min(1, max(0, (1 - alpha) * samples - rank)) / samples
    got = law(table(values, weights), 3, alpha, EpsilonMix(samples=samples)).shares
    assert got == pytest.approx([float(each) for each in want])


@pytest.mark.parametrize("mixer", [SimpleMix(), EpsilonMix(samples=4), ExactMix()], ids=lambda mixer: mixer.name)
@pytest.mark.parametrize(("alpha", "draws"), [("2/5", 4000), ("0", 600), ("1", 50)])
def test_real_draws_follow_the_law(mixer, alpha, draws):
    instance = table([5, 2, 2, 9, 1, 7], [3, 1, 2, 1, 1, 0])
    plan = plan_of(instance, Given(), Best(), mixer, alpha, rounds=draws)
    chosen = [outcome.solution(plan)[0] for outcome, _ in all_draws(plan, "seed")]
    assert_frequencies(np.bincount(chosen, minlength=6), law(instance, 3, alpha, mixer).shares, draws)


@pytest.mark.parametrize(
    ("epsilon", "alpha", "paper", "ours"),
    [
        ("0.1", "0.25", 3196, 9),
        ("0.1", "0.5", 4794, 25),
        ("0.05", "0.5", 23609, 100),
        ("0.01", "0.5", 847731, 2500),
        ("0.01", "0.95", 8477308, 47500),
    ],
)
def test_sample_counts(epsilon, alpha, paper, ours):
    assert EpsilonMix(epsilon, "paper").sample_count(Fraction(alpha)) == paper
    assert EpsilonMix(epsilon).sample_count(Fraction(alpha)) == ours


@pytest.mark.parametrize("settings", [{"epsilon": 0}, {"epsilon": "x"}, {"samples": 0}, {"epsilon": 1e-9}])
def test_senseless_settings_are_refused(settings):
    with pytest.raises(InputError, match=r"mixer\."):
        EpsilonMix(**settings).sample_count(Fraction(1, 2))
