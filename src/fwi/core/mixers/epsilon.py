"""ε-Mix."""

import math
from decimal import Context
from fractions import Fraction
from typing import Literal

import numpy as np
from attrs import field, frozen

from fwi.core import limits
from fwi.core.arrays import Floats
from fwi.core.errors import InputError
from fwi.core.mixers.base import Mixer, Pick, Samples
from fwi.core.numbers import Number, plain, proportion
from fwi.core.stream import WORD_RANGE, Stream

# For so few samples, adding up the terms takes less time than importing SciPy.
_FEW = 32


def _epsilon(number: Number) -> Fraction:
    return proportion(number, "mixer.epsilon")


@frozen
class EpsilonMix(Mixer):
    """On tails, take many samples, drop the worst α of them, and draw from the rest.

    `bound` chooses the formula for the number of samples; `samples` fixes the number instead.
    """

    name = "epsilon"
    title = "ε-Mix"

    epsilon: Fraction = field(default=Fraction(1, 10), converter=_epsilon)
    bound: Literal["tight", "paper"] = "tight"
    samples: int | None = None

    def __attrs_post_init__(self) -> None:
        if not 0 < self.epsilon < 1:
            raise InputError(f"mixer.epsilon is {plain(self.epsilon)}, but must be above 0 and below 1.")
        if self.bound not in ("tight", "paper"):
            raise InputError(f"mixer.bound is '{self.bound}', but must be tight or paper.")
        if self.samples is not None and self.samples < 1:
            raise InputError(f"mixer.samples is {self.samples}, but must be 1 or more.")

    def sample_count(self, alpha: Fraction) -> int:
        if alpha == 1:
            return 1  # Tails never comes.
        if self.samples is not None:
            count = self.samples
        elif self.bound == "tight":
            count = max(1, math.ceil(alpha / (4 * (1 - alpha) * self.epsilon**2)))
        else:
            # By `decimal`, which unlike the C library rounds the same everywhere.
            digits, ratio = Context(prec=50), 2 / self.epsilon
            logarithm = Fraction(digits.ln(digits.divide(ratio.numerator, ratio.denominator)))
            count = math.ceil(8 * logarithm / ((1 - alpha) * self.epsilon**2))
        limits.enforce(count, limits.SAMPLES, "samples", "Raise mixer.epsilon, or lower alpha or mixer.samples.")
        return count

    def kept_weight(self, alpha: Fraction) -> Fraction:
        return (1 - alpha) * self.sample_count(alpha)

    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        scores = prior.scores(self.sample_count(alpha))
        word = stream.word()
        rank = math.floor(word * self.kept_weight(alpha) / WORD_RANGE)
        # Selection, not sorting: there may be millions. Equal scores keep their sampling order.
        from_bottom = len(scores) - 1 - rank
        score = np.partition(scores, from_bottom)[from_bottom]
        index = np.flatnonzero(scores == score)[rank - np.count_nonzero(scores > score)]
        return Pick(int(index), (word,), scores)

    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        """E[min(Binomial(s, top), m)] / s, for m kept of s."""
        count, whole = self.sample_count(alpha), math.floor(self.kept_weight(alpha))
        if whole == count:
            return top
        if count <= _FEW:
            hits, ways = np.arange(count + 1), np.array([math.comb(count, k) for k in range(count + 1)], float)
            chances = ways * top[:, None] ** hits * (1 - top[:, None]) ** (count - hits)
            return np.asarray(chances @ np.minimum(hits / count, float(1 - alpha)))
        from scipy.special import betainc

        at_most_whole = betainc(count - whole, whole, 1 - top) if whole else 0.0
        mass: Floats = top * at_most_whole + float(1 - alpha) * betainc(whole + 1, count - whole, top)
        return mass
