"""Running blocks of work on all cores, in bounded memory and in order."""

import contextvars
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# A batch sets this in each worker, to share the cores between files.
thread_limit: contextvars.ContextVar[int | None] = contextvars.ContextVar("threads", default=None)


def available_cores() -> int:
    """Return the cores that this process may use, which NUMBA_NUM_THREADS can set."""
    if (chosen := os.environ.get("NUMBA_NUM_THREADS", "")).isdecimal():
        return max(int(chosen), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Yield `function(item)` for each item, computed a few items ahead on threads.

    The caller's own work on each result, such as writing it, overlaps with the next ones.
    """
    threads = thread_limit.get() or available_cores()
    if threads == 1:
        yield from map(function, items)
        return
    pending: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for item in items:
            pending.append(pool.submit(contextvars.copy_context().run, function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
