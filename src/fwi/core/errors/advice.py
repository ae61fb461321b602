"""What to suggest when input is refused."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from attrs import frozen


@frozen
class SuggestedFile:
    """A table that would make the input feasible when passed as the config key `key`."""

    name: str
    key: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | int]]


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error, with a leading space; empty if nothing is close."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""
