"""Ranks in words: "2nd choice", "Choice 2", "Zweitwunsch"."""

import re
import unicodedata

from fwi.assignments.files.headers import wordset

_ORDINALS = (
    "first|erste?[rsn]?|premiere?|primer[ao]?|prim[ao]|primeir[ao]|eerste",
    "second|zweite?[rsn]?|deuxieme|second[eao]|segund[ao]|tweede",
    "third|dritte?[rsn]?|troisieme|tercer[ao]?|terz[ao]|terceir[ao]|derde",
    "fourth|vierte?[rsn]?|quatrieme|cuart[ao]|quart[ao]|vierde",
    "fifth|funfte?[rsn]?|cinquieme|quint[ao]|vijfde",
    "sixth|sechste?[rsn]?|sixieme|sext[ao]|sest[ao]|zesde",
    *("seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
)
_CARDINALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NOUNS = wordset(
    "choice choices preference preferences pref rank ranked option wish priority prio pick wahl wunsch praferenz "
    "prioritat rang choix voeu opcion eleccion preferencia prioridad scelta preferenza escolha opcao keuze voorkeur "
    "valg prioritet valinta wybor volba"
)
_ASIDE = re.compile(r"(?<=\W)(?:differ\w*|other than|not the same|if|in case|must|cannot)\b", re.I)
_SUFFIXED = re.compile(r"(\d{1,3})(st|nd|rd|th|er|ere|re|e|eme|a|o|ra|da|ste|de)")


def _tokens(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_])(?=\d)", " ", text[:300]).replace("œ", "oe")
    bare = "".join(part for part in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(part))
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{3}t)(?=wahl|wunsch)", " ", bare.casefold()))


def _ordinal(token: str) -> int | None:
    if suffixed := _SUFFIXED.fullmatch(token):
        return int(suffixed[1])
    return next((at + 1 for at, forms in enumerate(_ORDINALS) if re.fullmatch(forms, token)), None)


def _cardinal(token: str) -> int | None:
    if re.fullmatch("[0-9]{1,3}", token):
        return int(token)
    return _CARDINALS.index(token) + 1 if token in _CARDINALS else None


def rank_in(text: str) -> int | None:
    """The rank that a cell or header gives in words. A bare number gives none."""
    # "First choice (of your top 3)" and "Second choice, other than your first" are about their first words.
    bare = re.sub(r"\(.*\)", "", text)
    for part in dict.fromkeys((_ASIDE.split(bare)[0], bare, text)):
        if (rank := _rank(_tokens(part))) is not None:
            return rank
    return None


def _rank(tokens: list[str]) -> int | None:
    if len(tokens) == 1:
        return _ordinal(tokens[0])
    nouns = [at for at, token in enumerate(tokens) if token in _NOUNS]
    if not nouns:
        return None
    if ordinals := [rank for token in tokens if (rank := _ordinal(token))]:
        return ordinals[-1]
    # The number just after the last such noun, or else just before it, or else the last of all.
    near = [*(at + 1 for at in reversed(nouns)), *(at - 1 for at in reversed(nouns))]
    anywhere = [at for at in reversed(range(len(tokens))) if tokens[at].isdigit()]
    numbers = (_cardinal(tokens[at]) for at in [*near, *anywhere] if 0 <= at < len(tokens))
    top = 1 if any(tokens[at - 1 : at + 1] == ["top", "choice"] for at in nouns) else None
    return next((number for number in numbers if number is not None), top)


def label_rank(text: str) -> int | None:
    """For a cell that says only a rank: "2nd choice" does, and "First aid option" does not."""
    tokens = _tokens(re.sub(r"\(.*\)", "", text))
    known = (token in _NOUNS or token in ("my", "top", "no") or _ordinal(token) or _cardinal(token) for token in tokens)
    return _rank(tokens) if all(known) else None


def numbered(header: str) -> tuple[str, int] | None:
    """A header with one number in it, such as `Project 2`, as its other words and that number."""
    tokens = _tokens(header)
    found = [(at, rank) for at, token in enumerate(tokens) if (rank := _ordinal(token) or _cardinal(token)) is not None]
    if len(found) != 1:
        return None
    return " ".join(token for at, token in enumerate(tokens) if at != found[0][0]), found[0][1]
