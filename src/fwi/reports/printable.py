"""Keeping users' text from driving the terminal."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Escape codes, line breaks and direction overrides are shown, not obeyed."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
