"""Sampling from an explicit list of solutions."""

from functools import cached_property

import numpy as np
from attrs import frozen

from fwi.core import limits
from fwi.core.arrays import Floats, Ints, RandomWords, within
from fwi.core.errors import require
from fwi.core.model import Instance, Lottery
from fwi.core.parallel import in_order
from fwi.core.stream import WORD_RANGE


def all_scores(instance: Instance, solutions: Ints) -> Ints:
    """The scores of many solutions, on all cores."""
    return np.concatenate(list(in_order(instance.scores, np.array_split(solutions, 1 + min(15, len(solutions) // 50)))))


def total_shares(instance: Instance, solutions: Ints, weights: Floats) -> Floats:
    """For each id, the weighted sum of what the solutions give it."""
    served, amounts = instance.shares(solutions)
    return np.bincount(served.ravel(), (amounts * weights[:, None]).ravel(), len(instance.ids)).astype(np.float64)


@frozen(eq=False)
class ListedLottery(Lottery):
    """Entry i comes out when `below(word, total weight)` falls in its stretch of the running total."""

    instance: Instance
    solutions: Ints
    weights: Ints

    def __attrs_post_init__(self) -> None:
        require(within(self.weights, 0, limits.JSON_INTEGER), "a listed weight is negative or too large")
        require(len(self.weights) == len(self.solutions), "the list and its weights differ in length")
        total = sum(self.weights.tolist())
        require(0 < total <= limits.JSON_INTEGER, "the listed weights add up to 0, or to too much")
        self.instance.check_solutions(self.solutions)

    @property
    def words(self) -> int:
        return 1

    def sample(self, words: RandomWords) -> Ints:
        return self.solutions[self.entries(words)]

    def sample_scores(self, instance: Instance, words: RandomWords) -> Ints:
        return self.scores[self.entries(words)]

    def steps(self, instance: Instance) -> int:
        return 100

    @cached_property
    def scores(self) -> Ints:
        """The score of every entry."""
        return all_scores(self.instance, self.solutions)

    @property
    def mass(self) -> Floats:
        """The probability of every entry."""
        return self.weights / int(self.weights.sum())

    @cached_property
    def mean_value(self) -> float:
        """The expected value."""
        return float((self.mass * self.instance.scale.values(self.scores)).sum())

    @cached_property
    def expected_shares(self) -> Floats:
        return total_shares(self.instance, self.solutions, self.mass)

    @cached_property
    def _last_words(self) -> tuple[Ints, RandomWords]:
        """The entries that can come out, and the highest word that gives each: no 128-bit products."""
        possible = np.flatnonzero(self.weights)
        ends = np.cumsum(self.weights[possible]).tolist()
        return possible, np.array([(end * WORD_RANGE - 1) // ends[-1] for end in ends], dtype=np.uint64)

    def entries(self, words: RandomWords) -> Ints:
        """The entry that each row of one word picks."""
        possible, last_words = self._last_words
        return possible[np.searchsorted(last_words, words[:, 0])]
