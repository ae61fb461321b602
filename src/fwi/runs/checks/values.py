"""Reading what a public file says, whatever program last saved it, and saying where it is wrong."""

import codecs
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NoReturn

from attrs import frozen

from fwi.audit.history import History
from fwi.core.arrays import Ints
from fwi.core.errors import VerificationError
from fwi.domains import domain_part
from fwi.domains.claims import Claims

_DECIMAL = re.compile(r"([+-]?(?:\d{1,30}[.,]?\d{0,30}|[.,]\d{1,30})(?:[eE][+-]?\d{1,3})?)\s*(%?)")


@frozen
class Checked:
    """Sentences on what was compared in one file, and what in it was not."""

    compared: str
    not_compared: Sequence[str] = ()
    warnings: Sequence[str] = ()


FileCheck = Callable[[bytes, History], Checked]


def contradict(place: str, got: object, want: object) -> NoReturn:
    """Raise VerificationError: the file says `got` at `place`, where the log says `want`."""
    raise VerificationError(f"{place}: got {_brief(got)}, want {_brief(want)}")


def text_of(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark for the first; failing that, Windows' own encoding."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def squeezed(text: str) -> str:
    """With single spaces for all white space, so that wrapping and line ends make no difference."""
    return " ".join(text.split())


def rounds_to(text: str, value: float, coarsest: float = float("inf")) -> bool:
    """Whether `text` is `value` to the digits shown, and within `coarsest` of it. It may have a comma or a %."""
    if not (found := _DECIMAL.fullmatch(text.strip())):
        return False
    shown = Decimal(found[1].replace(",", ".")).scaleb(-2 if found[2] else 0)
    half_unit = 10.0 ** min(int(shown.as_tuple().exponent), 0) / 2
    return abs(float(shown) - value) <= min(half_unit, coarsest) + 1e-9 * max(abs(value), 1e-3)


def solution_of(history: History) -> Ints | None:
    """The result of a drawn log of one draw."""
    return history.outcome.solution(history.plan) if history.outcome else None


def claims_of(history: History) -> Claims:
    """What the log's domain states in its files."""
    claims = domain_part(history.plan.instance.name, "files.claims:claims")
    return claims(history.plan.instance, solution_of(history)) if claims else Claims()


def _brief(value: object) -> str:
    text = "none" if value is None else repr(value)
    return text if len(text) <= 100 else text[:97] + "..."
