"""A mixed draw over the caller's own sampler, value function and solver. Nothing is logged."""

import math
import random
import secrets
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from attrs import frozen

from fwi.core.errors import InputError
from fwi.core.mixers import ExactMix, Mixer, Scores, SimpleMix, heads_threshold
from fwi.core.numbers import Number, fraction, proportion
from fwi.core.stream import Stream, below

Solution = TypeVar("Solution")


@frozen
class Draw(Generic[Solution]):
    """The outcome of `mix`. Passing `seed` back repeats it."""

    solution: Solution
    coin: Literal["heads", "tails"]
    samples: int
    seed: str


class _StreamRandom(random.Random):
    """The familiar methods of `random`, fed by the stream."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(0)
        self._stream = stream
        self._fetched = 0
        self._words: list[int] = []

    def getrandbits(self, k: int) -> int:
        bits, words = 0, -(-k // 64)
        for _ in range(words):
            if not self._words:
                self._words = self._stream.words(64, self._fetched).tolist()[::-1]
                self._fetched += 64
            bits = bits << 64 | self._words.pop()
        return bits >> (64 * words - k)

    def random(self) -> float:
        return self.getrandbits(53) / 2**53


class _OwnPrior(Generic[Solution]):
    def __init__(
        self,
        prior: Callable[[random.Random], Solution] | Iterable[tuple[Solution, Number]],
        value: Callable[[Solution], float],
        stream: Stream,
    ) -> None:
        self._value, self._stream = value, stream
        self._sampler = prior if callable(prior) else None
        entries = [] if callable(prior) else list(prior)
        self.entries = [solution for solution, _ in entries]
        weights = [fraction(weight, "A weight of the prior") for _, weight in entries]
        if not callable(prior) and (sum(weights) <= 0 or min(weights) < 0):
            raise InputError("The prior's weights must be 0 or more, and not all 0.")
        unit = math.lcm(*(weight.denominator for weight in weights))
        self._weights = [int(weight * unit) for weight in weights]
        self._ends = list(accumulate(self._weights))
        self._samples: list[Solution] = []

    def sample(self, number: int) -> Solution:
        # Samples are kept, since a caller's sampler may not give the same one twice.
        while len(self._samples) <= number:
            self._samples.append(self._make(self._stream.at(str(len(self._samples)))))
        return self._samples[number]

    def scores(self, count: int) -> Scores:
        return self._values(map(self.sample, range(count)))

    def weighted_scores(self) -> tuple[Scores, Sequence[int]]:
        return self._values(self.entries), self._weights

    def _make(self, stream: Stream) -> Solution:
        if self._sampler:
            return self._sampler(_StreamRandom(stream))
        point = below(stream.word(), self._ends[-1])
        return next(entry for entry, end in zip(self.entries, self._ends, strict=True) if point < end)

    def _values(self, solutions: Iterable[Solution]) -> Scores:
        values: list[Any] = [self._value(solution) for solution in solutions]
        for value in values:
            if not 0 <= value < math.inf:
                raise InputError(f"The value function gave {value}. The guarantees need finite values of 0 or more.")
        return np.array(values, dtype=object)


def mix(
    prior: Callable[[random.Random], Solution] | Iterable[tuple[Solution, Number]],
    value: Callable[[Solution], float],
    mechanism: Callable[[], Solution],
    *,
    alpha: Number,
    mixer: Mixer | None = None,
    seed: str | None = None,
) -> Draw[Solution]:
    """Draw from a lottery that is within α of `prior` and leans toward `mechanism`'s solution.

    `prior` is a sampler that takes a `random.Random`, or a list of (solution, weight) pairs.
    `mechanism` is called only on heads. Simple-Mix, the default mixer, never calls `value`.
    """
    dial, mixer = proportion(alpha, "alpha"), mixer or SimpleMix()
    seed = secrets.token_hex(16) if seed is None else str(seed)
    if isinstance(mixer, ExactMix) and callable(prior):
        raise InputError("The exact mixer needs the prior as a list of (solution, weight) pairs.")
    samples = mixer.sample_count(dial)
    stream = Stream("", "mix", seed)
    own = _OwnPrior(prior, value, stream.at("samples"))
    if stream.at("coin").word() < heads_threshold(dial):
        return Draw(mechanism(), "heads", 0, seed)
    pick = mixer.pick(own, dial, stream.at("pick"))
    return Draw(own.entries[pick.index] if pick.from_list else own.sample(pick.index), "tails", samples, seed)
