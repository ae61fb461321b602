"""The mixers: what happens on tails. They know nothing of panels or assignments."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, ClassVar, Literal, Protocol

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from fwi.core import limits
from fwi.core.arrays import Floats
from fwi.core.errors import InputError
from fwi.core.numbers import Number, plain, proportion
from fwi.core.stream import WORD_RANGE, Stream, below

Scores = NDArray[Any]


class Samples(Protocol):
    """A prior, as a mixer sees it."""

    def scores(self, count: int) -> Scores:
        """The scores of samples 0 to count − 1."""

    def weighted_scores(self) -> tuple[Scores, Sequence[int]]:
        """The score and the weight of every entry of an explicit prior."""


@frozen(eq=False)
class Pick:
    """A mixer's choice: a sample's number, or with `from_list` an entry of the explicit prior."""

    index: int
    words: tuple[int, ...] = ()
    scores: Scores | None = None
    from_list: bool = False


def heads_threshold(alpha: Fraction) -> int:
    """Heads is a word below this. Rounding down keeps the chance of heads at or under α."""
    return math.floor(alpha * WORD_RANGE)


@frozen
class Mixer(ABC):
    """What tails does with the prior."""

    name: ClassVar[str]
    title: ClassVar[str]

    def sample_count(self, alpha: Fraction) -> int:
        """How many samples tails takes."""
        return 1

    def kept_weight(self, alpha: Fraction) -> Fraction:
        """The weight that is left on the samples, which start with 1 each."""
        return Fraction(1)

    @abstractmethod
    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        """Choose, with the words of `stream`."""

    @abstractmethod
    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        """The law: the chance of tails and of a solution from the prior's best `top` of mass."""

    @abstractmethod
    def guarantee(self, alpha: Fraction, quality: float) -> float:
        """The share of the best α-fair lottery's welfare that is proved, for a mechanism of quality λ."""


@frozen
class SimpleMix(Mixer):
    """On tails, one sample of the prior. Everyone keeps at least 1 − α of their prior chance."""

    name = "simple"
    title = "Simple-Mix"

    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        return Pick(0)

    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        return float(1 - alpha) * top

    def guarantee(self, alpha: Fraction, quality: float) -> float:
        return min(quality, float(alpha) * quality + float(1 - alpha) ** 2)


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
            count = math.ceil(8 * _logarithm(2 / self.epsilon) / ((1 - alpha) * self.epsilon**2))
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
        from scipy.special import betainc

        count, whole = self.sample_count(alpha), math.floor(self.kept_weight(alpha))
        if whole == count:
            return top
        at_most_whole = betainc(count - whole, whole, 1 - top) if whole else 0.0
        mass: Floats = top * at_most_whole + float(1 - alpha) * betainc(whole + 1, count - whole, top)
        return mass

    def guarantee(self, alpha: Fraction, quality: float) -> float:
        if alpha == 1:
            return quality
        return quality * max(0.0, 1 - math.sqrt(alpha / self.kept_weight(alpha)) / 2)


def _logarithm(number: Fraction) -> Fraction:
    """To 50 digits by `decimal`, which unlike the C library rounds the same everywhere."""
    from decimal import Context

    digits = Context(prec=50)
    return Fraction(digits.ln(digits.divide(number.numerator, number.denominator)))


@frozen
class ExactMix(Mixer):
    """On tails, drop the worst α of an explicit prior's mass and draw from the rest."""

    name = "exact"
    title = "the exact mixer"

    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        scores, weights = prior.weighted_scores()
        first, second = stream.words(2).tolist()
        best_first = np.argsort(-scores, kind="stable").tolist()
        ends = list(accumulate(weights[entry] for entry in best_first))
        point = math.floor(first * (1 - alpha) * ends[-1] / WORD_RANGE)
        # The first word finds a score, the second an entry with it, so that ties share any cut.
        tied = np.flatnonzero(scores == scores[best_first[bisect_right(ends, point)]]).tolist()
        ends = list(accumulate(weights[entry] for entry in tied))
        return Pick(tied[bisect_right(ends, below(second, ends[-1]))], (first, second), from_list=True)

    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        return np.minimum(top, float(1 - alpha))

    def guarantee(self, alpha: Fraction, quality: float) -> float:
        return quality
