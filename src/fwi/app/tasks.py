"""Work in the background. Asking twice for the same thing gives the same task, so nothing is done twice."""

import secrets
import threading
import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Literal

from attrs import Factory, define, frozen

from fwi.app.worker import Progress, Worker, explained

_MOST_WORKERS = 4
_MOST_REMEMBERED = 50


@frozen
class Wish:
    """What to do. A `subject` has one task for each `name`; a wish for another `version` replaces it.

    `back` is the page to return to on a cancel or a failure. A change also has `then`, the page that follows it,
    and `typed`, the form that asked for it.
    """

    subject: str
    name: str
    title: str
    call: Callable[[], Any]
    back: str
    version: Hashable = None
    then: str | None = None
    typed: Mapping[str, list[str]] = Factory(dict)


@define
class Task:
    """`result` is the call's value once it is done, or the message once it has failed."""

    wish: Wish
    id: str = Factory(lambda: secrets.token_hex(8))
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    result: Any = None
    progress: Progress = Factory(Progress)
    started: float = Factory(time.monotonic)
    ended: threading.Event = Factory(threading.Event)
    worker: Worker | None = None


class Tasks:
    """The tasks of one app, and the few processes that do them."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._tasks: dict[tuple[str, str], Task] = {}
        self._idle: list[Worker] = []
        self._busy = 0

    def warm_up(self) -> None:
        """Start a worker before it is needed."""
        with self._changed:
            self._idle.append(Worker())

    def ask(self, wish: Wish) -> Task:
        """The task that meets the wish. A change that is under way is joined, whatever is asked now."""
        with self._changed:
            task = self._tasks.pop((wish.subject, wish.name), None)
            if task is None or not _meets(task, wish):
                if task:
                    self.cancel(task)
                task = Task(wish)
                threading.Thread(target=self._perform, args=(task,), daemon=True).start()
            self._tasks[wish.subject, wish.name] = task
            for old in [each for each in self._tasks.values() if each.state != "running"][:-_MOST_REMEMBERED]:
                self.forget(old)
            return task

    def find(self, id_: str) -> Task | None:
        """By its id, if it is still remembered."""
        with self._changed:
            return next((task for task in self._tasks.values() if task.id == id_), None)

    def running(self, subject: str | None = None) -> list[Task]:
        """Those under way, for one subject or for all."""
        with self._changed:
            tasks = self._tasks.values()
            return [task for task in tasks if task.state == "running" and subject in (None, task.wish.subject)]

    def forget(self, task: Task) -> None:
        """So that the same wish is worked on afresh."""
        with self._changed:
            if self._tasks.get(key := (task.wish.subject, task.wish.name)) is task:
                del self._tasks[key]

    def cancel(self, task: Task) -> None:
        """Stop its process, if it is still running."""
        with self._changed:
            if task.state == "running":
                task.state = "cancelled"
                if task.worker:
                    task.worker.kill()
                task.ended.set()
                self._changed.notify_all()

    def close(self) -> None:
        """Stop every process."""
        with self._changed:
            for task in self.running():
                self.cancel(task)
            while self._idle:
                self._idle.pop().kill()

    def _perform(self, task: Task) -> None:
        state: Literal["done", "failed"] = "done"
        try:
            worker = self._take_worker(task)
            result = worker and worker.perform(task.wish.call, lambda now: setattr(task, "progress", now))
        except Exception as error:
            state, result = "failed", explained(error)
        with self._changed:
            if task.state == "running":
                task.result, task.state = result, state
            if task.worker:
                self._busy -= 1
                self._idle += [task.worker] * task.worker.alive
            task.worker = None
            task.ended.set()
            self._changed.notify_all()

    def _take_worker(self, task: Task) -> Worker | None:
        """For choice, one that knows the subject. None if the task is cancelled while it waits its turn."""
        with self._changed:
            self._changed.wait_for(lambda: self._busy < _MOST_WORKERS or task.state != "running")
            if task.state != "running":
                return None
            self._idle = [worker for worker in self._idle if worker.alive]
            self._idle.sort(key=lambda worker: task.wish.subject in worker.subjects)
            task.worker = self._idle.pop() if self._idle else Worker()
            task.worker.subjects.add(task.wish.subject)
            self._busy += 1
            return task.worker


def _meets(task: Task, wish: Wish) -> bool:
    if wish.then:
        return task.state == "running"
    return task.state != "cancelled" and task.wish.version == wish.version
