"""The failures that a user is told about, each with its exit status."""

from collections.abc import Sequence

from fwi.core import errors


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


class Infeasible(FwiError):
    """No solution meets the constraints. A reader sets `reading` to what it had understood by then."""

    exit_status = 3
    reading: object = None

    def __init__(self, message: str, suggestion: "errors.SuggestedFile | None" = None) -> None:
        super().__init__(message)
        self.suggestion = suggestion


def require(condition: object, message: str) -> None:
    """Guard plan data. It may come from a stranger's log, and the kernels check no bounds."""
    if not condition:
        raise InvalidPlan(message)


def some_of(names: Sequence[str], most: int = 10) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
