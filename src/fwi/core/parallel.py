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
# Enough to keep the workers busy while the caller writes a batch to the log.
_AHEAD = 16


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> Iterator[_Result]:
    """Like `map`, running a bounded way ahead, so that memory stays flat and stopping is quick."""
    workers = min(cores(), len(tasks), 8)
    if workers < 2 or threading.current_thread().name.startswith(_PREFIX):
        yield from map(work, tasks)
        return
    pool = ThreadPoolExecutor(workers, _PREFIX)
    pending: deque[Future[_Result]] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(work, task))
            if len(pending) > _AHEAD * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
