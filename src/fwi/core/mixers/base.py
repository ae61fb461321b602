"""What every mixer is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar, Protocol

from attrs import frozen
from numpy.typing import NDArray

from fwi.core.arrays import Floats
from fwi.core.stream import WORD_RANGE, Stream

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
    # Whether it never looks at a score; and whether it needs the prior as an explicit list.
    blind: ClassVar[bool] = False
    needs_list: ClassVar[bool] = False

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

    def guarantee(self, alpha: Fraction, quality: float) -> float:
        """The share of the best α-fair lottery's welfare that is proved, for a mechanism of quality λ."""
        from fwi.core.mixers.guarantees import guarantee

        return guarantee(self, alpha, quality)
