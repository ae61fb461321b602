"""The failures that a user is told about, each with its exit status."""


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


def require(condition: object, message: str) -> None:
    """Guard plan data. It may come from a stranger's log, and the kernels check no bounds."""
    if not condition:
        raise InvalidPlan(message)
