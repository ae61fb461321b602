"""Collecting all that is wrong with the input, so that it is reported at once."""

from collections.abc import Callable

from fwi.core.errors import InputError

_SHOWN = 50


class Problems:
    def __init__(self) -> None:
        self._messages: list[str] = []
        self._count = 0

    def add(self, message: str | Callable[[], str]) -> None:
        """Pass a function where the message is costly: only the first few are ever written out."""
        self._count += 1
        if len(self._messages) < _SHOWN:
            self._messages.append(message if isinstance(message, str) else message())

    def __bool__(self) -> bool:
        return self._count > 0

    def check(self) -> None:
        """Raise if there are any."""
        if self._count == 1:
            raise InputError(self._messages[0])
        if self._count:
            more = [f"and {self._count - _SHOWN:,} more."] if self._count > _SHOWN else []
            raise InputError("\n- ".join([f"There are {self._count:,} problems:", *self._messages, *more]))


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
