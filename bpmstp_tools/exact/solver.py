"""The exact front of an instance, by any of the three formulations."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Literal, get_args

from ..model.errors import InfeasibleError, InputError, NothingFoundError
from ..model.feasibility import Horizons, as_shard, horizon_range
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.values import number, seed_value, shown, thread_count
from ..runtime._deadline import Deadline
from . import report
from .bounds import NONE, Ledger
from .flow.packing import longest_first

Formulation = Literal["flow", "f1", "f2"]
_POLL_SECONDS = 0.1
# HiGHS can be slow to stop. After so long, its thread is left to end by itself.
_GRACE_SECONDS = 0.3


class ExactRun:
    """The search runs on threads of its own, so that the caller's is free to take Ctrl-C and to write results."""

    def __init__(
        self,
        instance: Instance,
        horizon: Horizons,
        *,
        starts: Iterable[Schedule],
        formulation: Formulation,
        gap: float,
        time_limit: float | None,
        seed: int,
        threads: int | None,
    ) -> None:
        if not isinstance(formulation, str) or formulation not in get_args(Formulation):
            raise InputError(f"formulation is {shown(formulation)}; it must be flow, f1 or f2")
        if not 0 <= number(gap, "gap") < 1:
            raise InputError(f"gap is {gap}; it must be a fraction from 0 to below 1")
        if time_limit is not None and number(time_limit, "time_limit") <= 0:
            raise InputError(f"time_limit is {time_limit}; it must be above 0")
        self._deadline = Deadline(time_limit)
        self.ledger = Ledger(instance, horizon_range(instance, horizon), gap)
        for start in starts:
            if not isinstance(start, Schedule) or start.instance != instance:
                raise InputError("a start must be a schedule of the same instance")
            self.ledger.offer(start)
        self._workers = self._plan(formulation, gap, seed_value(seed), thread_count(threads))
        self._unwritten = self.ledger.last
        self._finished = count(1)
        self._failures: list[BaseException] = []

    def search(self, on_poll: Callable[[], None] = lambda: None) -> Iterator[Schedule]:
        """Search until done or out of time. Yield the front's schedules, longest first, while they are final."""
        ended = threading.Event()
        threads = [threading.Thread(target=self._guarded, args=(work, ended)) for work in self._workers]
        try:
            for thread in threads:
                thread.start()
            while threads and not ended.wait(min(_POLL_SECONDS, self._deadline.remaining)):
                if self._deadline.expired:
                    break
                yield from self.take(settled_only=True)
                on_poll()
        finally:
            self._deadline.cancel()
            grace = Deadline(_GRACE_SECONDS)
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join(grace.remaining)
            self.ledger = self.ledger.snapshot()
        if self._failures:
            raise self._failures[0]

    def take(self, settled_only: bool = False) -> Iterator[Schedule]:
        """The front's schedules that have not been yielded yet."""
        for schedule in report.schedules(self.ledger, self._unwritten, settled_only=settled_only):
            self._unwritten = schedule.makespan - 1
            yield schedule

    def claims(self) -> Front:
        return Front((), proven=report.is_proven(self.ledger), bounds=report.bounds(self.ledger))

    def check_found(self) -> None:
        """Raise InfeasibleError or NothingFoundError if there is no schedule."""
        ledger, instance = self.ledger, self.ledger.instance
        if ledger.lower[-1] == NONE:
            raise InfeasibleError(
                f"no schedule exists: the {instance.job_count} jobs take {instance.work} slots in all, but no way of "
                f"sharing them among {instance.machine_count} machines fits into {ledger.last} slots each"
            )
        if ledger.upper[-1] == NONE:
            raise NothingFoundError("the search found nothing before it stopped, though a schedule may exist")

    def _plan(self, formulation: Formulation, gap: float, seed: int, threads: int) -> list[Callable[[], None]]:
        ledger = self.ledger
        if formulation == "flow" or not ledger.instance.job_count:
            from .flow.method import FlowSearch

            # However short the time limit, the answer has this schedule.
            ledger.offer(longest_first(ledger.instance))
            return [FlowSearch(ledger, seed, self._deadline).work] * threads if ledger.instance.job_count else []
        from .milp.formulations import check_memory
        from .milp.sweep import sweep

        check_memory(ledger.instance, ledger.last, formulation)
        return [partial(sweep, ledger, formulation, seed, gap, self._deadline)]

    def _guarded(self, work: Callable[[], None], ended: threading.Event) -> None:
        """The search ends with its last worker, or sooner if the others can add nothing."""
        try:
            work()
        except BaseException as error:
            self._failures.append(error)
        if next(self._finished) == len(self._workers) or self._failures or not self.ledger.is_open().any():
            ended.set()


def exact_front(
    instance: Instance,
    horizon: Horizons = None,
    *,
    starts: Iterable[Schedule] = (),
    formulation: Formulation = "flow",
    gap: float = 0,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Front:
    """The optimal front with its schedules and bounds, or the best found within `gap` or `time_limit` seconds.

    `proven` tells which. `horizon` is one makespan limit or a (first, last) shard of them, and `starts` are schedules
    to begin from. Raises InfeasibleError if no schedule exists, and NothingFoundError if none was found in time.
    """
    began = time.perf_counter()
    run = ExactRun(
        instance,
        horizon,
        starts=starts,
        formulation=formulation,
        gap=gap,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
    )
    found = [*run.search(), *run.take()]
    run.check_found()
    claims = run.claims()
    return Front.of(
        (schedule.relabel(algorithm="exact", seed=seed) for schedule in found),
        algorithm="exact",
        seed=seed,
        horizon=as_shard(horizon),
        proven=claims.proven,
        bounds=claims.bounds,
        seconds=round(time.perf_counter() - began, 4),
    )
