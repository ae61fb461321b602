"""How long work tells a listener how far it is. With no listener it is silent."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
status_listener: ContextVar[Callable[[str], None] | None] = ContextVar("status_listener", default=None)


@contextmanager
def stage(title: str, total: int | None = None) -> Iterator[Advance]:
    """Announce a piece of work. The function yielded reports further steps out of `total`."""
    current = listener.get()
    if current is None:
        yield lambda steps: None
    else:
        with current(title, total) as advance:
            yield advance


def status(text: str) -> None:
    """Say more of the stage under way, such as the best found so far. It replaces what was said before."""
    if current := status_listener.get():
        current(text)
