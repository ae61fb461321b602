"""Whether numbers are ranks or ratings: the evidence, and what is done when it falls short."""

import re
from typing import Literal

import numpy as np
from attrs import frozen

from fwi.assignments.files.headers import plain_words, wordset
from fwi.core.arrays import Floats, Ints

Meaning = Literal["ranks", "ratings"]
# Where the numbers stand: in an export that can only have ratings; in one that has them unless it was made by hand;
# in a plain matrix; in a matrix with other columns too; in a long table; or in a form's grid.
Standing = Literal["certain", "system", "matrix", "sheet", "table", "form"]

_RANKS = wordset("rank ranks ranking ranked rang rangfolge reihenfolge classez classement ordena ordene rangschik")
# These suggest ranks, but "priority 10" may well be the highest.
_MAYBE_RANKS = wordset(
    "order position choice priority priorities prioritise prioritize prio prioritat wahl ordre orden ordine volgorde"
)
_RATINGS = wordset(
    "rate rating ratings score scores points stars bid bids utility affinity similarity relevance weight interest "
    "interested keen much bewerte bewerten bewertung punkte notez evaluez puntua valora califica"
)
# Less of these is better, though they are no ranks.
_COSTS = wordset("cost costs penalty distance regret dissatisfaction disutility kosten")
_MARKS = wordset("schulnote schulnoten")
_BEST = wordset(
    "best most top first favourite favorite highest high very love preferred excellent strongly keen am beste besten "
    "liebsten hochste sehr erstwunsch meilleur prefere plus mejor mas favorito"
)
_WORST = wordset(
    "least worst lowest low last not no never dislike hate poor disagree uninterested wenigsten schlechteste "
    "schlechtesten niedrigste nicht gar pire moins pas peor menos nada"
)
_EXPLAINED = re.compile(
    r"(?P<range>\d ?(?:-|–|to|bis|à|a) ?)?(?P<number>\d+)['\"”’]? ?"
    r"(?P<link>=|[-–:(]|(?:is|being|for|as|means|ist|für|pour|es)\b)(?P<words>[^\d,;()]*)",
    re.I,
)
_EXPLAINED_BARE = re.compile(r"[(,;] ?(?P<number>\d+) (?P<words>best|worst|most|least|high\w*|low\w*|top)\b", re.I)
_IN_GENERAL = re.compile(
    r"\b(?:(high|larg|bigg)|low|small)(?:er|est) (?:(?:number|value|score)s?\b[^,;.]{0,25}|is |= ?|means )"
    r"(?:better|best|favou?rite|prefer|more)",
    re.I,
)
_EXPLAINED_BEFORE = re.compile(r"(?P<words>(?:[^\W\d]+ ){0,2}[^\W\d]+) ?(?:\((?=\d+\))|= ?)(?P<number>\d+)")


@frozen
class Verdict:
    """`meaning` is None where both are plausible. `because` completes "They are ranks, as …"."""

    meaning: Meaning | None
    because: str = ""
    doubt: str = ""


def direction(text: str) -> Meaning | None:
    """What a text such as "1 = best" or "from worst (1) to best (5)" says outright."""
    ends: dict[int, bool] = {}
    # In "rank 1-5: best first", the words are not about the 5.
    after = [found for found in _EXPLAINED.finditer(text[:1000]) if not found["range"] or found["link"] == "="]
    for found in [*after, *_EXPLAINED_BARE.finditer(text[:1000]), *_EXPLAINED_BEFORE.finditer(text[:1000])]:
        said = set(plain_words(found["words"])[:4])
        if said & (_BEST | _WORST):
            ends.setdefault(int(found["number"][:9]), not said & _WORST)
    if 1 in ends:
        return "ranks" if ends[1] else "ratings"
    if max(ends, default=0) > 1:
        return "ratings" if ends[max(ends)] else "ranks"
    if general := _IN_GENERAL.search(text[:1000]):
        return "ratings" if general[1] else "ranks"
    return None


def says(heading: str) -> Literal["ranks", "maybe ranks", "ratings"] | None:
    """What a question's or a column's own words suggest."""
    parts = set(plain_words(heading))
    if parts & _RANKS:
        return "maybe ranks" if parts & {"rate", "rating", "score", "points", "stars"} else "ranks"
    if parts & _MAYBE_RANKS and not parts & {"rate", "rating", "score", "points", "stars"}:
        return "maybe ranks"
    return "ratings" if parts & _RATINGS else None


def share_of_rankings(numbers: Floats, owners: Ints) -> float:
    """The share of people whose numbers read as a ranking: from 1, with no gap but after a tie, and few ties."""
    order = np.lexsort((numbers, owners))
    values, who = numbers[order], np.unique(owners, return_inverse=True)[1][order]
    place = np.arange(len(who)) - np.searchsorted(who, who) + 1
    is_new = (place == 1) | (np.diff(values, prepend=0) != 0)
    counts, gaps = np.bincount(who), np.bincount(who, values > place)
    return float(np.mean((gaps == 0) & (3 * np.bincount(who, is_new) >= 2 * counts)))


def weigh(heading: str, labels: str, numbers: Floats, owners: Ints, items: int, standing: Standing) -> Verdict:
    """`labels` are cells such as "5 - best". `owners` says who gave each of `numbers`."""
    if standing == "certain":
        return Verdict("ratings", "its system has them")
    for text, where in ((labels, "its cells say"), (heading, "its heading says")):
        if stated := direction(text):
            return Verdict(stated, f"{where} which end is best")
    said, because = says(heading), "its heading says"
    whole = bool(numbers.min() >= 0 and (numbers == np.round(numbers)).all())
    # Some write 0 for what they leave unranked.
    given = numbers > 0
    fit = whole and 1 < numbers.max() <= (items if standing != "table" else max(items, 20))
    share = share_of_rankings(numbers[given], owners[given]) if fit else 0.0
    if said == "ranks" and standing == "table":
        odd = whole and not (numbers == 1).any()
        return Verdict("ranks", because, "nobody has a rank of 1" if odd else "")
    if said in ("ranks", "maybe ranks"):
        firsts = len(np.unique(owners[numbers == 1])) / len(np.unique(owners))
        sure = whole and numbers.max() <= max(items, 20 * (standing == "table")) and firsts >= 0.5
        return Verdict("ranks" if sure and (said == "ranks" or share >= 0.5 or not fit) else None, because)
    parts = set(plain_words(heading))
    if standing != "matrix" and (parts & _MARKS or (parts & _COSTS and said is None and len(parts) < 5)):
        if whole and given.all():
            return Verdict(None)
        return Verdict(
            "ratings", "they cannot be ranks", "its heading suggests that less is better, and then they must be negated"
        )
    shaped = "most people's numbers run 1, 2, 3…, as ranks do" if share >= 0.5 else ""
    if said == "ratings":
        return Verdict("ratings", because, shaped if share == 1 and numbers.max() > 2 else "")
    if standing in ("system", "matrix"):
        return Verdict(
            "ratings", "a plain matrix does" if standing == "matrix" else "its system has them", shaped * (share > 0.6)
        )
    if shaped or (standing == "form" and fit and given.all()):
        return Verdict(None)
    return Verdict("ratings", "the numbers do not run as ranks do")
