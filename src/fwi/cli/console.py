"""Standard error: notes, warnings and progress."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from attrs import define, field

from fwi.core.progress import Advance, listener, status_listener
from fwi.reports.printable import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.5
_LOGGED_EVERY = 10.0


def tell(label: str, message: str) -> None:
    """Say something that is not the result."""
    lines = "\n".join(map(printable, message.split("\n")))
    print(f"{label}: {lines}", file=sys.stderr, flush=True)


@define(eq=False)
class _Stage:
    title: str
    total: int | None
    done: int = 0
    status: str = ""
    started: float = field(factory=time.monotonic)

    def advance(self, steps: int) -> None:
        self.done += steps

    @property
    def detail(self) -> str:
        return f"({time.monotonic() - self.started:.0f} s) {printable(self.status)}".rstrip()


@define
class _Lines:
    """For a log file or a pipe: a plain line now and then."""

    shown: _Stage | None = None
    shown_at: float = 0.0

    def show(self, stage: _Stage | None) -> None:
        if stage and (stage is not self.shown or time.monotonic() - self.shown_at > _LOGGED_EVERY):
            part = f" {min(99, 100 * stage.done // stage.total)}%" if stage.total and stage.done else ""
            print(f"{stage.title}...{part} {stage.detail}", file=sys.stderr, flush=True)
            self.shown, self.shown_at = stage, time.monotonic()


@define
class _Bar:
    """For a terminal: one bar, which goes when its work ends. rich is loaded only if some work is slow."""

    progress: "Progress | None" = None

    def show(self, stage: _Stage | None) -> None:
        if stage is None:
            if self.progress:
                self.progress.stop()
            self.progress = None
            return
        self.progress = self.progress or self._started()
        (task,) = self.progress.tasks
        task.total = stage.total
        self.progress.update(task.id, description=stage.title, completed=stage.done, detail=stage.detail, refresh=True)

    @staticmethod
    def _started() -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        title, detail = (TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[detail]}"))
        columns = (title, BarColumn(20), TaskProgressColumn(), detail)
        progress = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        progress.add_task("", detail="")
        progress.start()
        return progress


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show whatever work takes more than a moment."""
    stages: list[_Stage] = []
    finished, turn = threading.Event(), threading.Lock()
    show: Callable[[_Stage | None], None] = (_Bar() if sys.stderr.isatty() else _Lines()).show

    def refresh() -> None:
        with turn:
            show(next((each for each in stages[::-1] if time.monotonic() - each.started > _QUIET_SECONDS), None))

    @contextmanager
    def listen(title: str, total: int | None) -> Iterator[Advance]:
        stages.append(stage := _Stage(title, total))
        try:
            yield stage.advance
        finally:
            stages.remove(stage)
            if not stages:  # The bar must be gone before anything is printed.
                refresh()

    def set_status(text: str) -> None:
        for stage in stages[-1:]:
            stage.status = text

    def watch() -> None:
        while not finished.wait(0.25):
            refresh()

    tokens, thread = (
        (listener.set(listen), status_listener.set(set_status)),
        threading.Thread(target=watch, daemon=True),
    )
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        listener.reset(tokens[0])
        status_listener.reset(tokens[1])
