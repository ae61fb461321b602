"""Input that no solution can satisfy. Only reading and planning raise this."""

from collections.abc import Sequence

from attrs import frozen

from fwi.core.errors.failures import FwiError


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
