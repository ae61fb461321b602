"""What a mixed lottery gives in expectation, for any α and mixer: the mixer's exact law, applied to a list."""

from fractions import Fraction
from functools import cached_property

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats, Ints
from fwi.core.mixers import Mixer
from fwi.core.model import Instance, Lottery
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery, total_shares


@frozen(eq=False)
class Expectation:
    """Expected welfare and each id's chance or utility, with standard errors that are 0 where exact."""

    value: float
    value_error: float
    shares: Floats
    share_errors: Floats


@frozen(eq=False)
class Forecaster:
    """The prior's solutions, with their scores and masses, best first; and what heads draws from."""

    instance: Instance
    heads: ListedLottery
    solutions: Ints
    scores: Ints
    mass: Floats

    @staticmethod
    def of(instance: Instance, lottery: Lottery, heads: ListedLottery, samples: int, stream: Stream) -> "Forecaster":
        """Exact for a listed prior. For any other, it rests on `samples` samples of `stream`."""
        if not isinstance(lottery, ListedLottery):
            from fwi.core.estimates import SampledForecaster

            return SampledForecaster.sampling(instance, lottery, heads, samples, stream)
        order = np.argsort(-lottery.scores, kind="stable")
        order = order[lottery.weights[order] > 0]
        return Forecaster(instance, heads, lottery.solutions[order], lottery.scores[order], lottery.mass[order])

    @cached_property
    def prior(self) -> Expectation:
        """With no mixing."""
        return self._expectation(Fraction(0), np.ones(len(self.mass)), True)

    def at(self, alpha: Fraction, mixer: Mixer) -> Expectation:
        """Under `mixer` at `alpha`."""
        return self._expectation(alpha, self._kept(alpha, mixer), mixer.blind or alpha == 0)

    def welfare(self, alpha: Fraction, mixer: Mixer) -> tuple[float, float]:
        """The value and its error alone, which is far quicker."""
        return self._welfare(alpha, self._kept(alpha, mixer))

    def _expectation(self, alpha: Fraction, kept: Floats, blind: bool) -> Expectation:
        shares, errors = self._shares(kept, float(1 - alpha), blind)
        return Expectation(*self._welfare(alpha, kept), float(alpha) * self.heads.expected_shares + shares, errors)

    def _welfare(self, alpha: Fraction, kept: Floats) -> tuple[float, float]:
        values = self.instance.scale.values(self.scores)
        tails = float((kept * self.mass * values).sum())
        return float(alpha) * self.heads.mean_value + tails, self._error(kept, values)

    def _kept(self, alpha: Fraction, mixer: Mixer) -> Floats:
        """The part of each entry's prior mass that tails leaves on it. Equal scores form one step."""
        if mixer.blind or alpha in (0, 1):
            return np.full(len(self.mass), float(1 - alpha))
        _, step_of = np.unique(-self.scores, return_inverse=True)
        steps = np.bincount(step_of, self.mass)
        top = np.append(0.0, np.minimum(np.cumsum(steps), 1.0))
        top[-1] = 1.0
        kept: Floats = np.clip(np.diff(mixer.tails_mass(top, alpha)) / steps, 0, 1)[step_of]
        return kept

    def _error(self, kept: Floats, values: Floats) -> float:
        return 0.0

    def _shares(self, kept: Floats, tails: float, blind: bool) -> tuple[Floats, Floats]:
        return total_shares(self.instance, self.solutions, kept * self.mass), np.zeros(len(self.instance.ids))
