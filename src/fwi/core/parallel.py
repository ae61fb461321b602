"""Ordered work on all cores. Results never depend on how many there are."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_PREFIX = "fwi-worker"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> Iterator[_Result]:
    """Like `map`, running only a few tasks ahead, so that memory stays flat and stopping is quick."""
    workers = min(cores(), len(tasks), 8)
    if workers < 2 or threading.current_thread().name.startswith(_PREFIX):
        yield from map(work, tasks)
        return
    pool = ThreadPoolExecutor(workers, _PREFIX)
    pending: deque[Future[_Result]] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(work, task))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
