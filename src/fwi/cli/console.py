"""Standard error: notes, warnings and progress."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from attrs import define, field

from fwi.core.progress import Advance, listener
from fwi.reports.printable import printable

_QUIET_SECONDS = 1.5
_LOGGED_EVERY = 10.0


def tell(label: str, message: str) -> None:
    lines = "\n".join(map(printable, message.split("\n")))
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear}{label}: {lines}", file=sys.stderr, flush=True)


@define(eq=False)
class _Stage:
    title: str
    total: int | None
    done: int = 0
    started: float = field(factory=time.monotonic)

    def advance(self, steps: int) -> None:
        self.done += steps

    def __str__(self) -> str:
        part = f" {min(99, 100 * self.done // self.total)}%" if self.total and self.done else ""
        return f"{self.title}...{part} ({time.monotonic() - self.started:.0f} s)"


@contextmanager
def showing_progress() -> Iterator[None]:
    """Work that takes more than a moment shows: on one changing line in a terminal, else on a line now and then."""
    stages: list[_Stage] = []
    finished, terminal = threading.Event(), sys.stderr.isatty()

    @contextmanager
    def listen(title: str, total: int | None) -> Iterator[Advance]:
        stages.append(stage := _Stage(title, total))
        try:
            yield stage.advance
        finally:
            stages.remove(stage)
            if terminal and time.monotonic() - stage.started > _QUIET_SECONDS:
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def show() -> None:
        shown, shown_at = None, 0.0
        while not finished.wait(0.25):
            now = time.monotonic()
            stage = next((each for each in stages[::-1] if now - each.started > _QUIET_SECONDS), None)
            if stage and terminal:
                print(f"\r\x1b[K{stage}", end="", file=sys.stderr, flush=True)
            elif stage and (stage is not shown or now - shown_at > _LOGGED_EVERY):
                print(stage, file=sys.stderr, flush=True)
                shown, shown_at = stage, now

    token, thread = listener.set(listen), threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        listener.reset(token)
