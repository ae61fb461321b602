"""The forecast of a prior that is known only by samples, with its standard errors."""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats
from fwi.core.forecaster import Forecaster
from fwi.core.model import Instance, Lottery
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery, all_scores


@frozen(eq=False)
class SampledForecaster(Forecaster):
    """`known_shares` are the prior's exact chances or utilities, where it knows them."""

    known_shares: Floats | None

    @classmethod
    def sampling(
        cls, instance: Instance, prior: Lottery, heads: ListedLottery, count: int, stream: Stream
    ) -> Forecaster:
        """From the first `count` samples of `stream`."""
        solutions = Sampler(instance, prior, stream).solutions(count)
        scores = all_scores(instance, solutions)
        order = np.argsort(-scores, kind="stable")
        return cls(instance, heads, solutions[order], scores[order], np.full(count, 1 / count), prior.expected_shares)

    def _error(self, kept: Floats, values: Floats) -> float:
        # A sample's influence: its own value, less what it pushes past the cut.
        displaced = np.append(-np.diff(kept), 0.0) * values
        influence = kept * values - np.cumsum(displaced[::-1])[::-1]
        return float((influence - influence[0]).std(ddof=1) / np.sqrt(len(values)))

    def _shares(self, kept: Floats, tails: float, blind: bool) -> tuple[Floats, Floats]:
        zeros = np.zeros(len(self.instance.ids))
        if tails == 0 or (blind and self.known_shares is not None):
            return zeros if self.known_shares is None else tails * self.known_shares, zeros
        received, squared, mean = self._received
        if self.known_shares is None:
            shares = kept * self.mass @ received
        else:
            # Estimate only the departure from the prior, whose own part is known.
            kept, mean = kept - tails, self.known_shares
            shares = np.maximum(0, tails * mean + kept * self.mass @ received)
        weights = kept**2 * self.mass
        squares = weights @ squared - 2 * mean * (weights @ received) + mean**2 * weights.sum()
        # One sample's worth is added, since never having been seen does not make a share certain.
        unseen = weights.sum() * received.data.max(initial=0) ** 2 / len(kept)
        return shares, np.sqrt((np.maximum(squares, 0) + unseen) / len(kept))

    @cached_property
    def _received(self) -> tuple[Any, Any, Floats]:
        """What each sample gives each id, as a sparse matrix; its squares; and its mean."""
        from scipy.sparse import csr_array

        served, amounts = self.instance.shares(self.solutions)
        starts, shape = self.instance.width * np.arange(len(served) + 1), (len(served), len(self.instance.ids))
        received = csr_array((amounts.ravel(), served.ravel(), starts), shape=shape)
        received.sum_duplicates()
        return received, received.power(2), self.mass @ received
