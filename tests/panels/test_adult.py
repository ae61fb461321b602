"""The reference values come from an independent floating-point implementation."""

import numpy as np
import pytest
from attrs import evolve

from fwi.core.sampling import Sampler
from fwi.panels.mechanisms.kmeans_pp import KMeansPlusPlus
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from fwi.runs.job import Job
from tests.support import STREAM


@pytest.fixture(scope="module")
def adult(data_dir):
    return Job.of({"experiment": "paper/adult", "data_dir": str(data_dir)}).read().instance


def cost(pool, panels):
    return -pool.scores(np.atleast_2d(panels)).mean() / pool.scale.unit


def test_distinct_rows_and_fixed_panels(adult):
    assert len(adult.ids) == 17_749
    assert cost(adult, np.arange(20)) == pytest.approx(0.946286, rel=1e-5)
    assert cost(adult, np.arange(600)) == pytest.approx(0.195661, rel=1e-5)


@pytest.mark.parametrize(
    ("prior", "size", "want", "tolerance"),
    [
        (Uniform(), 20, 1.21, 0.04),
        (Uniform(), 600, 0.135, 0.03),
        (Spread(), 20, 0.92, 0.04),
        (Spread(), 600, 0.089, 0.04),
        (RandomReplace(), 600, 0.097, 0.08),
    ],
)
def test_priors(adult, prior, size, want, tolerance):
    pool = evolve(adult, size=size)
    panels = Sampler(pool, prior.lottery(pool, prior.prepare(pool, STREAM)), STREAM.at("samples")).solutions(300)
    assert cost(pool, panels) == pytest.approx(want, rel=tolerance)


def test_mechanisms(adult):
    assert cost(adult, KMeansPlusPlus().solve(adult, STREAM).solution) == pytest.approx(0.029, rel=0.08)
    assert cost(adult, KMeansPlusPlus(greedy=True).solve(adult, STREAM).solution) == pytest.approx(0.022, rel=0.05)
    assert cost(adult, Medoids().solve(adult, STREAM).solution) <= 0.0180
    assert cost(adult, Medoids().solve(evolve(adult, size=20), STREAM).solution) <= 0.67
