"""The failures that a user is told about, each with its exit status."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from attrs import frozen


class FwiError(Exception):
    """A failure whose message is complete for the user: no traceback is shown."""

    exit_status = 2


class InputError(FwiError, ValueError):
    """Bad input or usage. The message names the place, the cause and the remedy."""


class InvalidPlan(InputError):
    """An instance, a prepared prior or a solution breaks its own rules."""


class VerificationError(FwiError):
    """A log is not the record of an honest draw."""

    exit_status = 1


@frozen
class SuggestedFile:
    """A table that would make the input feasible when passed as the config key `key`."""

    name: str
    key: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | int]]


class Infeasible(FwiError):
    """No solution meets the constraints. A reader sets `reading` to what it had understood by then."""

    exit_status = 3
    reading: object = None

    def __init__(self, message: str, suggestion: SuggestedFile | None = None) -> None:
        super().__init__(message)
        self.suggestion = suggestion


def require(condition: object, message: str) -> None:
    """Guard plan data. It may come from a stranger's log, and the kernels check no bounds."""
    if not condition:
        raise InvalidPlan(message)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error, with a leading space; empty if nothing is close."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""


def some_of(names: Sequence[str], most: int = 10) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
