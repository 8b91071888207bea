"""Work on other threads, so that the caller's is free to take Ctrl-C and to keep to a deadline."""

import threading
from collections.abc import Callable, Generator, Sequence

from ._deadline import Deadline

_POLL_SECONDS = 0.1
# HiGHS, or one step on a vast instance, can be slow to stop. After so long, its thread is left to end by itself.
_GRACE_SECONDS = 0.15


class OutOfTime(Exception):
    """Ends a thread whose deadline passed before it had anything to give."""


class Workers:
    """A thread for each task. They are done once all have ended, one has failed, or `is_enough` says so."""

    def __init__(
        self, tasks: Sequence[Callable[[], object]], deadline: Deadline, is_enough: Callable[[], bool] = lambda: False
    ) -> None:
        self._deadline, self._is_enough = deadline, is_enough
        self._threads = [threading.Thread(target=self._work, args=(task,)) for task in tasks]
        self._running = len(tasks)
        self._lock, self._done = threading.Lock(), threading.Event()
        self._failures: list[BaseException] = []

    def polls(self) -> Generator[None, None, None]:
        """Start them, and yield now and then until they are done. Then raise the first failure, if any.

        However this ends, the deadline is cancelled.
        """
        try:
            for thread in self._threads:
                thread.start()
            while self._threads and not self._done.wait(min(_POLL_SECONDS, self._deadline.remaining)):
                if self._deadline.expired:
                    break
                yield
        finally:
            self._deadline.cancel()
            grace = Deadline(_GRACE_SECONDS)
            for thread in filter(threading.Thread.is_alive, self._threads):
                thread.join(grace.remaining)
        if self._failures:
            raise self._failures[0]

    def _work(self, task: Callable[[], object]) -> None:
        try:
            task()
        except OutOfTime:
            pass
        except BaseException as error:
            self._failures.append(error)
        with self._lock:
            self._running -= 1
        if not self._running or self._failures or self._is_enough():
            self._done.set()
