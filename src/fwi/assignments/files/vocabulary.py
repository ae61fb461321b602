"""The words that stand for scores, and those that stand for nothing."""

import re
from collections.abc import Sequence
from functools import lru_cache

from fwi.assignments.files.bids import CONFLICT, UNLISTED
from fwi.core.errors import InputError
from fwi.core.numbers import fraction
from fwi.tables.cells import fold
from fwi.tables.numeric import spelled

_REFUSALS = ("no", "n", "not willing", "not interested", "low", "very low", "false", "nein", "non", "nee")
_SILENCES = ("no answer", "no response", "no bid", "not entered")
_USUAL_WORDS = {
    1.0: ("yes", "y", "eager", "want", "very high", "true", "ja", "oui", "sí", "sì"),
    0.75: ("high",),
    0.5: ("maybe", "willing", "vielleicht", "peut être", "quizás", "misschien", "forse"),
    0.25: ("in a pinch",),
    0.0: (*_REFUSALS, *_SILENCES, "neutral"),
    CONFLICT: ("conflict", "conflicts", "conflict of interest", "coi"),
}
_NOTHING = re.compile(
    r"[-./_]*|n ?[/.]? ?a\.?|none|nil|null|nan|nothing|blank|skip|unranked"
    r"|not (applicable|ranked|rated|chosen|selected)"
    r"|no (\w+ )?(choice|preference|opinion|selection|option)s?|none of (the above|these|them)"
    r"|(please )?(select|choose)( one)?|keine?( angabe| wahl| präferenz)?|k\. ?a\.|aucune?|ningun[oa]|nessun[oa]|geen"
)


@lru_cache(maxsize=2**12)
def is_nothing(text: str) -> bool:
    """Blank, or what people put where they have no choice to give: N/A, a dash, "none"."""
    if len(text) >= 40 or text[:1].isdigit():
        return False
    return bool(_NOTHING.fullmatch(fold(text).strip("()[]<>…- ").removesuffix("...")))


def _key(word: str) -> str:
    return fold(word).replace("_", " ").replace("-", " ")


class BidVocabulary:
    """The usual bid words, and the user's own from `instance.words=[word:score, …]`, which may be numbers."""

    def __init__(self, own: Sequence[str] = ()) -> None:
        self.scores = {word: score for score, spellings in _USUAL_WORDS.items() for word in spellings}
        self.numbers: dict[float, float] = {}
        self._own: dict[str | float, str] = {}
        self._used: dict[str | float, float] = {}
        for entry in own:
            word, _, given = entry.rpartition(":")
            if not word:
                raise InputError(
                    f"instance.words has '{entry}'. Write each as word:score, as in [keen:1,never:conflict]."
                )
            is_conflict = fold(given) in ("conflict", "never")
            score = CONFLICT if is_conflict else float(fraction(given.strip(), f"The score of '{word}'"))
            if number := spelled(word.strip(), "."):
                self.numbers[float(number)], self._own[float(number)] = score, word
            else:
                self.scores[_key(word)], self._own[_key(word)] = score, word

    def __contains__(self, word: str) -> bool:
        return _key(word) in self.scores

    def is_own(self, word: str) -> bool:
        """Whether the user gave this word its score."""
        return bool(self._own) and _key(word) in self._own

    def score(self, word: str) -> float:
        """UNLISTED for a word such as "no answer"."""
        key = _key(word)
        score = self._used.setdefault(key, self.scores[key])
        return UNLISTED if key in _SILENCES and key not in self._own else score

    def own_score(self, number: float) -> float:
        """For one of `numbers`."""
        return self._used.setdefault(number, self.numbers[number])

    def refuses(self, word: str) -> bool:
        """Whether a word turns the pair down, though it only scores 0."""
        return _key(word) in _REFUSALS and self.scores[_key(word)] == 0

    def unused(self) -> list[str]:
        """The user's own words that no cell had."""
        return [word for key, word in self._own.items() if key not in self._used]

    def notes(self) -> list[str]:
        """What the words that were met score."""
        met = [(score, self._own.get(key, key)) for key, score in self._used.items()]
        listed = [
            f"{word} = {'never' if score == CONFLICT else format(score, 'g')}"
            for score, word in sorted(met, key=lambda each: (each[0], str(each[1])), reverse=True)
        ]
        return [f"Bids score: {', '.join(listed)}."] if listed else []
