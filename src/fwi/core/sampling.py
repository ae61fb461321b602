"""Numbered samples of a lottery: sample i is made from words i·W to (i+1)·W − 1 of a stream."""

import sys
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from attrs import frozen

from fwi.core.arrays import Ints, RandomWords
from fwi.core.model import Instance, Lottery
from fwi.core.parallel import in_order
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery

_CHUNK_WORDS = 2**18
_CHUNK_STEPS = 5 * 10**7


@frozen
class Sampler:
    """The samples of one stream."""

    instance: Instance
    lottery: Lottery
    stream: Stream

    def solution(self, number: int) -> Ints:
        """One sample, made alone."""
        solution: Ints = self.lottery.sample(self._words(number, 1))[0]
        return solution

    def solutions(self, count: int) -> Ints:
        """The first `count` samples."""
        return np.concatenate(list(self.chunks(count, self.lottery.sample)))

    def scores(self, count: int) -> Ints:
        """The scores of the first `count` samples."""
        chunks = self.chunks(count, lambda words: self.lottery.sample_scores(self.instance, words))
        return np.concatenate(list(chunks))

    def weighted_scores(self) -> tuple[Ints, Sequence[int]]:
        """The score and the weight of every entry of a listed prior."""
        assert isinstance(self.lottery, ListedLottery), "a plan pairs the exact mixer only with a list"
        return self.lottery.scores, self.lottery.weights.tolist()

    def chunks(self, count: int, make: Callable[[RandomWords], Ints]) -> Iterator[Ints]:
        """Apply `make` to the words of the first `count` samples, in pieces that fit a cache."""
        by_memory = _CHUNK_WORDS // max(self.lottery.words, self.instance.width, 1)
        size = max(1, min(by_memory, _CHUNK_STEPS // max(1, self.lottery.steps(self.instance))))
        starts = range(0, count, size)
        pieces = in_order(lambda start: make(self._words(start, min(size, count - start))), starts)
        if "fwi.core.progress" not in sys.modules:  # Then nobody can be listening.
            return pieces
        from fwi.core.counting import counted

        return counted("Sampling the prior", count, pieces)

    def _words(self, start: int, count: int) -> RandomWords:
        each = self.lottery.words
        return self.stream.words(count * each, start * each).reshape(count, each)
