"""What a mixed lottery gives in expectation, for any α and mixer, from one shared ensemble.

The mixer's exact law is applied to the prior's list if it has one, and else to samples of it.
"""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen
from scipy.sparse import csr_array

from fwi.core.arrays import Floats, Ints
from fwi.core.listed import ListedLottery, all_scores
from fwi.core.mixers import Mixer, SimpleMix
from fwi.core.model import Instance, Lottery
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream

MOST_MEMBERS = 5_000_000


@frozen(eq=False)
class Expectation:
    """Expected welfare and each id's chance or utility, with standard errors that are 0 where exact."""

    value: float
    value_error: float
    shares: Floats
    share_errors: Floats


def affordable_samples(instance: Instance, lottery: Lottery, steps: int, most: int) -> int:
    """How many samples about `steps` of work buys; 0 for a list, which needs none."""
    if isinstance(lottery, ListedLottery):
        return 0
    wanted = max(100, min(most, steps // max(1, lottery.steps(instance))))
    return max(2, min(wanted, MOST_MEMBERS // instance.width))


@frozen(eq=False)
class Outlook:
    instance: Instance
    best: Ints  # A
    scores: Ints  # best first, like the next two
    mass: Floats
    received: Any  # sparse, entries × ids
    exact: bool
    known_shares: Floats | None

    @classmethod
    def of(cls, instance: Instance, lottery: Lottery, best: Ints, samples: int, stream: Stream) -> "Outlook":
        if isinstance(lottery, ListedLottery):
            possible = lottery.weights > 0
            solutions, scores = lottery.solutions[possible], lottery.scores[possible]
            mass = lottery.weights[possible] / lottery.weights.sum()
        else:
            solutions = Sampler(instance, lottery, stream).solutions(samples)
            scores = all_scores(instance, solutions)
            mass = np.full(samples, 1 / samples)
        order = np.argsort(-scores, kind="stable")
        served, amounts = instance.shares(solutions[order])
        starts = instance.width * np.arange(len(order) + 1)
        received = csr_array((amounts.ravel(), served.ravel(), starts), shape=(len(order), len(instance.ids)))
        received.sum_duplicates()
        exact = isinstance(lottery, ListedLottery)
        return cls(instance, best, scores[order], mass[order], received, exact, lottery.expected_shares)

    @cached_property
    def prior(self) -> Expectation:
        return self.at(Fraction(0), SimpleMix())

    @cached_property
    def mean_score(self) -> float:
        return float((self.scores * self.mass).sum())

    @cached_property
    def best_value(self) -> float:
        return self.instance.scale.value(int(self.instance.scores(self.best[None, :])[0]))

    @cached_property
    def mass_below_best(self) -> Fraction:
        """The part of the prior that is worse than A. Moving any more of it to A loses welfare."""
        worse = self.scores < self.instance.scores(self.best[None, :])[0]
        return Fraction(min(1.0, float(self.mass[worse].sum()))).limit_denominator(10**12)

    def at(self, alpha: Fraction, mixer: Mixer) -> Expectation:
        kept = self._kept(alpha, mixer)
        value, value_error = self._welfare(kept)
        shares, share_errors = self._shares(kept, float(1 - alpha), isinstance(mixer, SimpleMix) or alpha == 0)
        heads = float(alpha)
        return Expectation(
            heads * self.best_value + value, value_error, heads * self._best_shares + shares, share_errors
        )

    def welfare(self, alpha: Fraction, mixer: Mixer) -> tuple[float, float]:
        """The value and its error alone, which is far quicker."""
        value, error = self._welfare(self._kept(alpha, mixer))
        return float(alpha) * self.best_value + value, error

    def _kept(self, alpha: Fraction, mixer: Mixer) -> Floats:
        """The part of each entry's prior mass that tails leaves on it. Equal scores form one step."""
        if isinstance(mixer, SimpleMix) or alpha in (0, 1):
            return np.full(len(self.mass), float(1 - alpha))
        _, step_of = np.unique(-self.scores, return_inverse=True)
        steps = np.bincount(step_of, self.mass)
        top = np.append(0.0, np.minimum(np.cumsum(steps), 1.0))
        top[-1] = 1.0
        kept: Floats = np.clip(np.diff(mixer.tails_mass(top, alpha)) / steps, 0, 1)[step_of]
        return kept

    def _welfare(self, kept: Floats) -> tuple[float, float]:
        values = self.instance.scale.values(self.scores)
        value = float((kept * self.mass * values).sum())
        if self.exact:
            return value, 0.0
        # A sample's influence: its own value, less what it pushes past the cut.
        displaced = np.append(-np.diff(kept), 0.0) * values
        influence = kept * values - np.cumsum(displaced[::-1])[::-1]
        return value, float((influence - influence[0]).std(ddof=1) / np.sqrt(len(values)))

    def _shares(self, kept: Floats, tails: float, blind: bool) -> tuple[Floats, Floats]:
        errors = np.zeros(len(self.instance.ids))
        if self.exact or tails == 0:
            return self._total(kept * self.mass), errors
        if self.known_shares is None:
            shares, mean = self._total(kept * self.mass), self._mean_shares
        elif blind:
            return tails * self.known_shares, errors
        else:
            # Estimate only the departure from the prior, whose own part is known.
            kept, mean = kept - tails, self.known_shares
            shares = np.maximum(0, tails * mean + self._total(kept * self.mass))
        weights = kept**2 * self.mass
        squares = weights @ self._received_squared - 2 * mean * self._total(weights) + mean**2 * weights.sum()
        # One sample's worth is added, since never having been seen does not make a share certain.
        unseen = weights.sum() * self.received.data.max(initial=0) ** 2 / len(kept)
        return shares, np.sqrt((np.maximum(squares, 0) + unseen) / len(kept))

    def _total(self, weights: Floats) -> Floats:
        """For each id, the weighted sum over entries of what it gets."""
        totals: Floats = weights @ self.received
        return totals

    @cached_property
    def _received_squared(self) -> Any:
        return self.received.power(2)

    @cached_property
    def _mean_shares(self) -> Floats:
        return self._total(self.mass)

    @cached_property
    def _best_shares(self) -> Floats:
        served, amounts = self.instance.shares(self.best[None, :])
        return np.bincount(served[0], amounts[0], len(self.instance.ids)).astype(np.float64)


def is_worse(best_value: float, prior_value: float) -> bool:
    """Whether A is under the prior's mean by more than rounding."""
    return best_value < prior_value * (1 - 1e-9)


def hardest_hit(before: Floats, after: Floats) -> tuple[int, float]:
    """Who keeps the least part of their prior share, and that part. Among equals, whoever had most."""
    kept = np.minimum(1, np.divide(after, before, out=np.ones(len(before)), where=before > 0))
    worst = int(np.lexsort([-before, kept.round(9)])[0])
    return worst, float(kept[worst])


def gini(shares: Floats) -> float:
    """0 when all are equal; near 1 when one has everything."""
    count, total = len(shares), shares.sum()
    if total == 0:
        return 0.0
    return max(0.0, float((np.sort(shares) * (2 * np.arange(count) - count + 1)).sum() / (count * total)))
