"""The exact front of an instance, by any of the three formulations."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Literal, get_args

from ..heuristics.lns.improver import Improver
from ..heuristics.lns.opening import quick_schedule
from ..model.errors import InfeasibleError, InputError, NothingFoundError
from ..model.feasibility.horizons import Horizons, as_shard, horizon_range
from ..model.fields.scalars import number, seed_value, thread_count
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.scope import THESIS
from ..model.words.phrases import shown
from ..runtime._deadline import Deadline
from . import report
from .bounds import NONE, FrontBounds
from .conflict import conflict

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
        abs_gap: float,
        time_limit: float | None,
        seed: int,
        threads: int | None,
    ) -> None:
        if not isinstance(formulation, str) or formulation not in get_args(Formulation):
            raise InputError(f"formulation is {shown(formulation)}; it must be flow, f1 or f2")
        if not 0 <= number(gap, "gap") < 1:
            raise InputError(f"gap is {gap}; it must be a fraction from 0 to below 1")
        if number(abs_gap, "abs_gap") < 0:
            raise InputError(f"abs_gap is {abs_gap}; it cannot be negative")
        if formulation != "flow":
            THESIS.require(instance)
        if time_limit is not None and number(time_limit, "time_limit") <= 0:
            raise InputError(f"time_limit is {time_limit}; it must be above 0")
        self._deadline = Deadline(time_limit)
        self.bounds = FrontBounds(
            instance, horizon_range(instance, horizon), gap, number(abs_gap, "abs_gap"), bool(time_limit)
        )
        self.bounds.offer_starts(starts)
        self._improver, self._threads = Improver(instance), thread_count(threads)
        self._workers = self._workers_for(formulation, gap, seed_value(seed), self._threads)
        self._unwritten = self.bounds.last
        self._finished, self._worker_count = count(1), len(self._workers)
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
                yield from self._take_final()
                on_poll()
        finally:
            self._deadline.cancel()
            grace = Deadline(_GRACE_SECONDS)
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join(grace.remaining)
            self.bounds = self.bounds.snapshot()
            self._workers = []
        if self._failures:
            raise self._failures[0]

    def take(self) -> Iterator[Schedule]:
        """After the search, the front's schedules that have not been yielded yet."""
        self.bounds.finish_all(self._improver.tidy, self._threads)
        for schedule in report.schedules(self.bounds, self._unwritten):
            self._unwritten = schedule.makespan - 1
            yield schedule

    def _take_final(self) -> Iterator[Schedule]:
        while schedule := report.final_schedule(self.bounds, self._unwritten):
            schedule = report.with_claims(
                self.bounds, self.bounds.finish(schedule, self._improver.tidy), self._unwritten
            )
            self._unwritten = schedule.makespan - 1
            yield schedule

    def claims(self) -> Front:
        return Front((), proven=report.is_proven(self.bounds), bounds=report.dual_bounds(self.bounds))

    def check_found(self) -> None:
        """Raise InfeasibleError or NothingFoundError if there is no schedule."""
        bounds, instance = self.bounds, self.bounds.instance
        if bounds.dual[-1] == NONE and instance.constraints:
            raise InfeasibleError(f"no schedule exists: {self._conflict()}")
        if bounds.dual[-1] == NONE:
            raise InfeasibleError(
                f"no schedule exists: the {instance.job_count} jobs take {instance.work} slots in all, but no way of "
                f"sharing them among {instance.machine_count} machines fits into {bounds.last} slots each"
            )
        if bounds.primal[-1] == NONE:
            raise NothingFoundError("the search found nothing before it stopped, though a schedule may exist")

    def _conflict(self) -> str:
        def has_no_schedule(part: Instance, seconds: float) -> bool:
            run = ExactRun(
                part, last, starts=(), formulation="flow", gap=0, abs_gap=0, time_limit=seconds, seed=1, threads=1
            )
            list(run.search())
            return bool(run.bounds.dual[-1] == NONE)

        last = self.bounds.last
        return conflict(self.bounds.instance, last, has_no_schedule)

    def _workers_for(self, formulation: Formulation, gap: float, seed: int, threads: int) -> list[Callable[[], None]]:
        bounds = self.bounds
        if formulation == "flow" or not bounds.instance.job_count:
            from .flow.method import FlowSearch

            # However short the time limit, the answer has this schedule.
            bounds.offer(quick_schedule(self._improver, bounds.last))
            if not bounds.instance.job_count:
                bounds.raise_bound(bounds.last, int(bounds.primal[-1]))
                return []
            return [FlowSearch(bounds, self._improver, seed, self._deadline).work] * threads
        from .milp.formulations import check_memory
        from .milp.sweep import sweep

        check_memory(bounds.instance, bounds.last, formulation)
        return [partial(sweep, bounds, formulation, seed, gap, self._deadline)]

    def _guarded(self, work: Callable[[], None], ended: threading.Event) -> None:
        """The search ends with its last worker, or sooner if the others can add nothing."""
        try:
            work()
        except BaseException as error:
            self._failures.append(error)
        if next(self._finished) == self._worker_count or self._failures or not self.bounds.is_open().any():
            ended.set()


def exact_front(
    instance: Instance,
    horizon: Horizons = None,
    *,
    starts: Iterable[Schedule] = (),
    formulation: Formulation = "flow",
    gap: float = 0,
    abs_gap: float = 0,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Front:
    """The optimal front of `instance` with its schedules and bounds, or the best found so far: `proven` tells which.

    horizon: one makespan limit, or a (first, last) shard of them. By default, all.
    starts: schedules to begin from. One that is not bettered comes back as it was.
    formulation: "flow", or the thesis's "f1" or "f2", which take only format 1.
    gap, abs_gap: a horizon is done once its cost is within this fraction of the optimum, or this much money.
    time_limit: in seconds.
    seed: of the random choices.
    threads: by default, the cores that the process may use.

    Raises InfeasibleError if no schedule exists, and NothingFoundError if none was found in time.
    """
    began = time.perf_counter()
    run = ExactRun(
        instance,
        horizon,
        starts=starts,
        formulation=formulation,
        gap=gap,
        abs_gap=abs_gap,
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
