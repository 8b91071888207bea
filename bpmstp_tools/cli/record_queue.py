"""Work on a stream's records in threads, with the results in the stream's order."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

from ..heuristics.kernels.problem import batch_size
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..records.codec import Record
from ..runtime._deadline import Deadline

Result = TypeVar("Result")
_MOST_RECORDS_A_BATCH = 32


class RecordQueue(Generic[Result]):
    """Records on their way through the threads. An interrupt in a wait loses none of them."""

    def __init__(self, work: Callable[[Record, Deadline], Result], threads: int) -> None:
        self.deadline = Deadline()
        self._work = work
        self._pool = ThreadPoolExecutor(threads)
        self._depth = 4 * threads
        self._batch: list[Record] = []
        self._running: deque[Future[list[Result]]] = deque()
        self._done: deque[Result] = deque()

    def add(self, record: Record) -> bool:
        """Queue a record, and tell whether it filled a batch."""
        self._batch.append(record)
        size = batch_size(record.instance) if isinstance(record, Schedule) else _MOST_RECORDS_A_BATCH
        # An instance can be large, so few of them may wait.
        if len(self._batch) < size and not (isinstance(record, Instance) and len(self._batch) > 1):
            return False
        self._submit()
        return True

    def results(self, wait: bool) -> Iterator[Result]:
        """Yield all results in order. Without `wait`, stop at an unfinished one unless the queue is too long."""
        if wait and self._batch:
            self._submit()
        while True:
            while self._done:
                yield self._done.popleft()
            if not (self._running and (wait or len(self._running) > self._depth or self._running[0].done())):
                return
            self._running[0].result()
            self._done += self._running.popleft().result()

    def close(self) -> None:
        self.deadline.cancel()
        self._pool.shutdown(cancel_futures=True)

    def _submit(self) -> None:
        batch, self._batch = self._batch, []
        self._running.append(self._pool.submit(lambda: [self._work(record, self.deadline) for record in batch]))
