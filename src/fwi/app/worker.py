"""A process that does the app's long work, so that pages stay quick and a cancel stops even a solver."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from attrs import evolve, frozen

from fwi.core import progress
from fwi.core.errors import FwiError, InputError

_SECONDS_BETWEEN_REPORTS = 0.1


@frozen
class Progress:
    """The stage under way. `total` is None where its length is not known."""

    stage: str = "Starting"
    done: int = 0
    total: int | None = None
    status: str = ""


class Worker:
    """One process, seen from the server. `subjects` are what it has worked on, and may still hold a plan of."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self.subjects: set[str] = set()

    @property
    def alive(self) -> bool:
        """Whether it can take more work."""
        return self._process.is_alive()

    def perform(self, call: Callable[[], Any], report: Callable[[Progress], None]) -> Any:
        """The call's result. Raises InputError with the message of whatever went wrong."""
        try:
            self._pipe.send(call)
            while True:
                kind, value = self._pipe.recv()
                if kind != "progress":
                    break
                report(value)
        except (EOFError, OSError):
            self.kill()
            raise InputError("The work stopped before it was done, perhaps for lack of memory. Try again.") from None
        if kind == "failed":
            raise InputError(value)
        return value

    def kill(self) -> None:
        """Safe at any moment, since a run's folder is written all at once."""
        self._process.kill()
        self._process.join()


class _Reporter:
    """Passes the innermost stage on. Planning reports from several threads."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._lock = pipe, threading.Lock()
        self._now, self._sent = Progress(), 0.0

    @contextmanager
    def stage(self, title: str, total: int | None) -> Iterator[progress.Advance]:
        outer = self._now
        self._tell(Progress(title, 0, total), at_once=True)
        try:
            yield lambda steps: self._tell(evolve(self._now, done=self._now.done + int(steps)))
        finally:
            self._tell(outer, at_once=outer != Progress())

    def status(self, text: str) -> None:
        self._tell(evolve(self._now, status=text))

    def send(self, kind: str, value: object) -> None:
        with self._lock:
            self._pipe.send((kind, value))

    def _tell(self, now: Progress, at_once: bool = False) -> None:
        self._now = now
        if now != Progress() and (at_once or time.monotonic() > self._sent + _SECONDS_BETWEEN_REPORTS):
            self._sent = time.monotonic()
            self.send("progress", now)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which stops its workers.
    threading.Thread(target=_end_with_server, daemon=True).start()
    reporter = _Reporter(pipe)
    progress.listener.set(reporter.stage)
    progress.status_listener.set(reporter.status)
    import_module("fwi.runs.service")  # While the user is still choosing files.
    while True:
        try:
            call = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            reporter.send("done", call())
        except Exception as error:
            reporter.send("failed", explained(error))


def explained(error: Exception) -> str:
    """A failure in words. Only a fault of fwi's own is traced, and in the terminal."""
    if isinstance(error, FwiError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'}: {error.strerror or error}. Check the folder's rights and the disk."
    if isinstance(error, MemoryError):
        return "This computer ran out of memory. Close other programs, or use smaller files."
    traceback.print_exception(error)
    return "Something went wrong inside fwi. Nothing was lost. The details are in the window that started the app."


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
