"""Ranges of numbers as people write them: 16-29, 65+, under 30, 16 bis 29 Jahre."""

import math
import re
from collections.abc import Iterable

from attrs import evolve, frozen

from fwi.tables.cells import fold

# What parts "under 30" from "up to 30".
_HAIR = 1e-6
_UNITS = re.compile(
    r"[£$€¥]|(?<![^\W\d])(years? of age|years?[ -]olds?|years?|yrs?|y/?o|age[ds]?|jahren?|jährige|alt|ans|años|anos"
    r"|anni|jaar|år|lat|eur|euros?|gbp|usd|people|persons?|children|km|miles?|hours?)(?![^\W\d])\.?"
)
_NUMBER = re.compile(r"([1-9]\d{0,2}(?:[,. ']\d{3})+(?!\d))|(\d{1,15}(?:[.,]\d{1,9})?)(?: ?(k)\b)?", re.ASCII)
_OR = "(?:and|or|und|oder|et|ou|y|o|en|of|e|&|och|eller)"
_FROM, _TO = (
    "(?:from|between|von|zwischen|de|entre|van|da|dai)?",
    r"(?:-|--|to|-to-|and|bis|à|a|ai|y|et|und|tot|t/m|\.\.|_)",
)
# Each form, with # for a number and no spaces; and how far its two ends lie from those numbers.
_FORMS: list[tuple[str, float | None, float | None]] = [
    ("#", 0, 0),
    (f"{_FROM}#{_TO}#", 0, 0),
    (f"{_FROM}#{_TO}(?:under|lessthan|<|unter|moinsde|menosde)#", 0, -_HAIR),
    (rf"#-?(?:\+|plus|ormore)|#-|(?:>=|≥|atleast|from|ab|vanaf|desde|àpartirde)#|#{_OR}\+", 0, None),
    (f"#{_OR}(?:over|older|above|more|up|upwards|higher|älter|mehr|plus|más|mas|mais|ouder|meer|oltre|più)", 0, None),
    (
        "(?:over|above|morethan|olderthan|>|über|ü|älterals|plusde|másde|mayor(?:es)?de|ouderdan|oltre)-?#s?",
        _HAIR,
        None,
    ),
    (
        "(?:under|below|lessthan|youngerthan|<|unter|u|moinsde|menosde|menor(?:es)?de|onder|jongerdan)-?#s?",
        None,
        -_HAIR,
    ),
    (f"(?:<=|≤|upto|atmost|bis|biszu|jusqu'à|hasta|t/m)#|#{_OR}(?:under|younger|less|below|fewer|jünger)", None, 0),
    (f"#{_OR}(?:weniger|moins|menos|jonger|minder|meno)", None, 0),
]


@frozen
class Band:
    """The numbers from `low` to `high`, both included. A single number is a band too."""

    low: float
    high: float

    def holds(self, other: "Band") -> bool:
        """Whether all of `other` lies inside. A range of answers is taken to be of whole numbers, from 0."""
        if other.low < other.high:
            low, high = max(other.low, 0), other.high
            other = Band(math.ceil(low) if _beside_whole(low) else low, high // 1 if _beside_whole(high) else high)
        return self.low <= other.low and other.high <= self.high

    def meets(self, other: "Band") -> bool:
        """Whether some number is in both."""
        return self.low <= other.high and other.low <= self.high


def _beside_whole(number: float) -> bool:
    return math.isfinite(number) and abs(number - round(number)) < 2 * _HAIR


def band_of(label: str) -> Band | None:
    """The band that `label` spells, alone or in brackets as in "Young (16-29)"."""
    text = fold(label).rstrip(".")
    if len(text) > 80 or not re.search("[0-9]", text):
        return None
    bracketed = re.fullmatch(r"[^\d()]*\(([^()]*\d[^()]*)\)[^\d()]*", text)
    text = _UNITS.sub("", bracketed[1] if bracketed else text)
    found = list(_NUMBER.finditer(text))
    numbers = [float(re.sub(r"\D", "", each[1]) if each[1] else each[2].replace(",", ".")) for each in found]
    if found and found[-1][3]:  # In 20-30k, the k serves both.
        numbers = [x * 1000 if each[3] or x <= numbers[-1] else x for x, each in zip(numbers, found, strict=True)]
    shape = _NUMBER.sub("#", text.replace("#", "?")).replace(" ", "")
    for form, below, above in _FORMS:
        if re.fullmatch(form, shape) and numbers[0] <= numbers[-1]:
            return Band(
                -math.inf if below is None else numbers[0] + below, math.inf if above is None else numbers[-1] + above
            )
    return None


def bands_of(labels: Iterable[str]) -> dict[str, Band]:
    """Those of `labels` that are bands. After 45-64, "over 65" can only be meant to start at 65."""
    bands = {label: band for label in labels if (band := band_of(label))}
    for label, band in bands.items():
        if band.high == math.inf and _beside_whole(band.low) and (start := round(band.low)) < band.low:
            taken = [any(other.holds(Band(at, at)) for other in bands.values()) for at in (start - 1, start)]
            bands[label] = evolve(band, low=start) if taken == [True, False] else band
    return bands
