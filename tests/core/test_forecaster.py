import itertools
from fractions import Fraction

import numpy as np
import pytest

from fwi.core.arrays import ints
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.core.model import Lottery
from fwi.core.weighted_list import ListedLottery
from fwi.panels.priors.uniform import Uniform
from fwi.reports.measures import gini
from tests.support import STREAM, random_pool


class KnownOnlyBySamples(Lottery):
    words = 3

    def __init__(self, lottery):
        self.lottery = lottery

    def sample(self, words):
        return self.lottery.sample(words)


@pytest.mark.parametrize("mixer", [SimpleMix(), EpsilonMix(samples=6), ExactMix()], ids=lambda mixer: mixer.name)
@pytest.mark.parametrize("chances_known", [True, False])
def test_standard_errors_match_the_real_scatter(mixer, chances_known):
    pool, best, alpha = random_pool(10, 3), ints([0, 1, 2]), Fraction(2, 5)
    best = ListedLottery(pool, best[None, :], ints([1]))
    panels = ints(list(itertools.combinations(range(10), 3)))
    truth = Forecaster.of(pool, ListedLottery(pool, panels, np.ones(120, np.int64)), best, 0, STREAM).at(alpha, mixer)
    lottery = Uniform().lottery(pool, None)
    lottery = lottery if chances_known else KnownOnlyBySamples(lottery)
    runs = [Forecaster.of(pool, lottery, best, 400, STREAM.at(str(run))).at(alpha, mixer) for run in range(100)]
    welfare = np.array([(run.value - truth.value) / run.value_error for run in runs])
    assert 0.75 < np.sqrt((welfare**2).mean()) < 1.3
    if chances_known and isinstance(mixer, SimpleMix):
        assert all(not run.share_errors.any() and run.shares == pytest.approx(truth.shares) for run in runs)
    else:
        shares = np.array([(run.shares - truth.shares) / run.share_errors for run in runs])
        assert 0.6 < np.sqrt((shares**2).mean()) < 1.2


def test_gini_is_half_the_relative_mean_difference():
    shares = np.array([0.1, 0.5, 0.0, 0.4, 0.4])
    assert gini(shares) == pytest.approx(np.abs(shares[:, None] - shares).mean() / (2 * shares.mean()))
