"""Bids as every bid file is read into, and the words that stand for scores."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from attrs import Factory, frozen

from fwi.core.arrays import Floats, Ints
from fwi.core.errors import InputError, did_you_mean
from fwi.core.numbers import fraction
from fwi.tables.cells import fold

CONFLICT = -math.inf

_USUAL_WORDS = {
    1.0: ("yes", "y", "eager", "want", "very high"),
    0.75: ("high",),
    0.5: ("maybe", "willing"),
    0.25: ("in a pinch",),
    0.0: ("no", "n", "no answer", "no response", "no bid", "not entered", "neutral", "not willing", "low", "very low"),
    CONFLICT: ("conflict", "conflicts", "conflict of interest", "coi"),
}


@frozen(eq=False)
class Bids:
    """Entry j is the score, or CONFLICT, of `agents[agent_at[j]]` for `items[item_at[j]]`."""

    agents: list[str]
    items: list[str]
    agent_at: Ints
    item_at: Ints
    scores: Floats
    agent_header: str = ""
    # Other names by which side files may call the items.
    item_aliases: dict[str, str] = Factory(dict)


class BidVocabulary:
    """The usual bid words, and the user's own from `instance.words=[word:score, …]`."""

    def __init__(self, own: Sequence[str] = ()) -> None:
        self.scores = {word: score for score, spellings in _USUAL_WORDS.items() for word in spellings}
        for entry in own:
            word, _, score = entry.rpartition(":")
            if not word:
                raise InputError(
                    f"instance.words has '{entry}'. Write each as word:score, as in [keen:1,never:conflict]."
                )
            is_conflict = fold(score) == "conflict"
            self.scores[self._key(word)] = CONFLICT if is_conflict else float(fraction(score, f"The score of '{word}'"))
        self._used: dict[str, float] = {}

    @staticmethod
    def _key(word: str) -> str:
        return fold(word).replace("_", " ").replace("-", " ")

    def __contains__(self, word: str) -> bool:
        return self._key(word) in self.scores

    def score(self, word: str) -> float:
        return self._used.setdefault(self._key(word), self.scores[self._key(word)])

    def remedy(self, word: str) -> str:
        return f"{did_you_mean(word, self.scores)} Correct it, or give it a score with instance.words=[word:score]."

    def notes(self) -> list[str]:
        scored = sorted(((score, word) for word, score in self._used.items() if score != CONFLICT), reverse=True)
        return ["Bids score: " + ", ".join(f"{word} = {score:g}" for score, word in scored) + "."] if scored else []


def fixed_point(scores: Floats, highest: int, notes: list[str]) -> tuple[Ints, int]:
    """Integers over one unit, with a spread of at most `highest`: exact for decimals and for 1/rank if that fits."""
    distinct = np.unique(np.append(scores, 0.0))
    spread = max(1.0, float(distinct[-1] - distinct[0]))
    if spread > 10**9:
        raise InputError(f"The scores span {spread:g}, past the limit of a billion. Scale them down.")
    finest = 10 ** min(9, int(math.log10(highest / spread)))
    units = [10**digits for digits in range(10)]
    if len(distinct) <= 1000:
        units.insert(0, math.lcm(*(Fraction(score).limit_denominator(1000).denominator for score in distinct.tolist())))
    fitting = (unit for unit in units if unit <= highest / spread)
    unit = next((unit for unit in fitting if np.allclose(distinct, np.round(distinct * unit) / unit, 1e-14, 0)), None)
    if unit is None:
        unit = finest
        notes.append(f"Scores were rounded to multiples of {1 / unit:g}.")
    return np.round(scores * unit).astype(np.int64), unit
