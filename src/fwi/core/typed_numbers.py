"""Reading a number as someone typed it. A log holds only fractions, so verifying needs none of this."""

import re
from fractions import Fraction

from fwi.core.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d{1,30}/\d{1,30}|(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,3})?)", re.ASCII)


def parse(text: str, what: str) -> Fraction:
    """Exactly. Raises InputError, naming `what`, unless it is a decimal or a fraction of a sensible length."""
    if not _NUMBER.fullmatch(text) or re.search("/0+$", text):
        if re.fullmatch(r"[+-]?(\d+/[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)", text, re.ASCII):
            raise InputError(f"{what} is {text[:40]}, which has too many digits. Round it, or rescale it.")
        raise InputError(f"{what} is '{text[:40]}', which is not a number. Write it like 0.25 or 1/4.")
    return Fraction(text)
