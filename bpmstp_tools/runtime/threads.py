"""Work on threads, with results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ._deadline import Deadline

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(work: Callable[[Item, Deadline], Result], items: Iterable[Item], count: int) -> Iterator[Result]:
    """Yield `work(item, deadline)` for each item, from `count` threads, with few results waiting at any time.

    Even one thread is a worker, so that the caller's thread is free to take Ctrl-C. The deadline is cancelled when
    the caller stops or is interrupted.
    """
    deadline = Deadline()
    pending: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(count)
    try:
        for item in items:
            pending.append(pool.submit(work, item, deadline))
            if len(pending) > 4 * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        deadline.cancel()
        pool.shutdown(cancel_futures=True)
