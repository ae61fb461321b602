"""Collecting all that is wrong with the input, so that it is reported at once."""

from collections.abc import Callable, Hashable, Sequence

from fwi.core.errors import InputError, some_of

_SHOWN = 50


class Problems:
    """One message for each cause, however many rows share it."""

    def __init__(self) -> None:
        self._messages: dict[Hashable, str] = {}
        self._later_rows: dict[Hashable, list[int]] = {}

    def add(self, message: str | Callable[[], str], cause: Hashable = None, row: int = 0) -> None:
        """Where `cause` was met before, only `row` is added to its message.

        Pass a function where the message is costly: only the first few are ever written out.
        """
        cause = len(self._later_rows) if cause is None else cause
        if cause in self._later_rows:
            self._later_rows[cause].append(row)
            return
        self._later_rows[cause] = []
        if len(self._messages) < _SHOWN:
            self._messages[cause] = message if isinstance(message, str) else message()

    def __bool__(self) -> bool:
        return bool(self._messages)

    def check(self) -> None:
        """Raise if there are any."""
        messages, count = [], len(self._later_rows)
        for cause, message in self._messages.items():
            later = self._later_rows[cause]
            messages.append(f"{message} The same goes for {rows_named(later)}." if later else message)
        if count == 1:
            raise InputError(messages[0])
        if count:
            more = [f"and {count - _SHOWN:,} more."] if count > _SHOWN else []
            raise InputError("\n- ".join([f"There are {count:,} problems:", *messages, *more]))


def rows_named(numbers: Sequence[int]) -> str:
    """As in "row 4", or "rows 4, 9"."""
    return f"row{'s' * (len(numbers) > 1)} {some_of([str(number) for number in numbers])}"


def quoted(text: str) -> str:
    """In quotes, and cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
