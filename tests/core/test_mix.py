import numpy as np
import pytest

import fwi
from tests.support import assert_frequencies


def never(*arguments):
    raise AssertionError("this must not be called")


def test_the_mechanism_runs_only_on_heads_and_simple_mix_needs_no_value():
    assert fwi.mix(lambda rng: "fair", never, never, alpha=0, seed="s") == fwi.Draw("fair", "tails", 1, "s")
    assert fwi.mix(never, never, lambda: "best", alpha=1, seed="s") == fwi.Draw("best", "heads", 0, "s")


def test_a_seed_repeats_a_draw():
    def draw(seed=None):
        return fwi.mix(lambda rng: rng.sample(range(99), 9), sum, list, alpha=0, seed=seed)

    first = draw()
    assert draw(first.seed) == first
    assert draw().solution != first.solution


@pytest.mark.parametrize(
    ("prior", "mixer", "law"),
    [
        (lambda rng: rng.choice([1, 2]), fwi.SimpleMix(), [1 / 4, 1 / 4, 1 / 2]),
        (lambda rng: 1 + (rng.random() < 0.5), fwi.EpsilonMix(samples=2), [1 / 8, 3 / 8, 1 / 2]),
        ([(1, 0.75), (2, 0.25)], fwi.SimpleMix(), [3 / 8, 1 / 8, 1 / 2]),
        ([(1, 3), (2, 1)], fwi.ExactMix(), [1 / 4, 1 / 4, 1 / 2]),
    ],
)
def test_frequencies(prior, mixer, law):
    draws = [fwi.mix(prior, float, lambda: 3, alpha=0.5, mixer=mixer, seed=str(seed)).solution for seed in range(1500)]
    assert_frequencies(np.bincount(draws)[1:], law, 1500)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alpha": 1.5}, "from 0 to 1"),
        ({"alpha": 0, "mixer": fwi.EpsilonMix()}, "0 or more"),
        ({"alpha": 0, "mixer": fwi.ExactMix()}, "list"),
    ],
)
def test_misuse_is_explained(arguments, message):
    with pytest.raises(fwi.InputError, match=message):
        fwi.mix(lambda rng: -1, float, never, **arguments)


def test_every_public_name_exists():
    assert all(getattr(fwi, name) is not None for name in fwi.__all__)
