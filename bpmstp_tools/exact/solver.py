"""The exact front of an instance, by any of the three formulations."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Literal, get_args

from ..dispatch.bounds import FrontBounds
from ..dispatch.incumbents import NONE
from ..heuristics.lns.anytime import AnytimeRun, deadline_after
from ..model.errors import InfeasibleError, InputError, NothingFoundError
from ..model.feasibility.horizons import Horizons, as_shard, horizon_range
from ..model.fields.scalars import number
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.scope import THESIS
from ..model.words.phrases import shown
from ..runtime._deadline import Deadline
from . import report
from .conflict import conflict
from .parameters import FlowParams

Formulation = Literal["flow", "f1", "f2"]
_USUAL = FlowParams()
# The search for a few jobs that conflict takes at most so long, and of that so long past the time limit.
_CONFLICT_SECONDS, _LATE_CONFLICT_SECONDS = 3, 0.3


class ExactRun(AnytimeRun):
    """One search of one instance."""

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
        params: FlowParams = _USUAL,
    ) -> None:
        if not isinstance(formulation, str) or formulation not in get_args(Formulation):
            raise InputError(f"formulation is {shown(formulation)}; it must be flow, f1 or f2")
        if not 0 <= number(gap, "gap") < 1:
            raise InputError(f"gap is {gap}; it must be a fraction from 0 to below 1")
        if number(abs_gap, "abs_gap") < 0:
            raise InputError(f"abs_gap is {abs_gap}; it cannot be negative")
        if formulation != "flow":
            THESIS.require(instance)
        deadline = deadline_after(time_limit)
        self._conflict_deadline = Deadline(deadline.remaining + _LATE_CONFLICT_SECONDS)
        bounds = FrontBounds(instance, horizon_range(instance, horizon), gap, number(abs_gap, "abs_gap"))
        super().__init__(bounds, starts, deadline, seed, threads, params.lns)
        self._tasks = self._tasks_for(formulation, gap, params)
        self._unwritten = bounds.last

    def search(self, on_poll: Callable[[], None] = lambda: None) -> Iterator[Schedule]:
        """Search until done or out of time. Yield the front's schedules, longest first, while they are final."""
        bounds, tasks, self._tasks = self.known, self._tasks, []
        with closing(self._polls(tasks, lambda: not bounds.is_open().any())) as polls:
            for _ in polls:
                yield from self._take_final()
                on_poll()

    def take(self) -> Iterator[Schedule]:
        """After the search, the front's schedules that have not been yielded yet."""
        self._tidy_after_interrupt()
        for schedule in report.schedules(self.known, self._unwritten):
            self._unwritten = schedule.makespan - 1
            yield schedule.relabel(status="feasible", bound=None) if self.has_failed else schedule

    def _take_final(self) -> Iterator[Schedule]:
        final, horizon = [], self._unwritten
        while schedule := report.final_schedule(self.known, horizon):
            final.append(schedule)
            horizon = schedule.makespan - 1
        self._tidy(final, Deadline(parent=self._deadline))
        for _ in final:
            schedule = report.final_schedule(self.known, self._unwritten)
            assert schedule, "a final point stays on the front"
            claimed = report.with_claims(self.known, schedule, self._unwritten)
            self._unwritten = schedule.makespan - 1
            yield claimed

    def claims(self) -> Front:
        if self.has_failed:
            return Front((), proven=False)
        return Front((), proven=report.is_proven(self.known), bounds=report.dual_bounds(self.known))

    def check_found(self) -> None:
        """Raise InfeasibleError or NothingFoundError if there is no schedule."""
        bounds, instance = self.known, self.known.instance
        if bounds.dual[-1] == NONE and THESIS.supports(instance):
            raise InfeasibleError(
                f"no schedule exists: the {instance.job_count} jobs take {instance.work} slots in all, but no way of "
                f"sharing them among {instance.machine_count} machines fits into {bounds.last} slots each"
            )
        if bounds.dual[-1] == NONE:
            raise InfeasibleError(f"no schedule exists: {self._conflict()}")
        if bounds.primal[-1] == NONE:
            raise NothingFoundError("the search found nothing before it stopped, though a schedule may exist")

    def _conflict(self) -> str:
        def has_no_schedule(part: Instance, seconds: float) -> bool:
            run = ExactRun(
                part, last, starts=(), formulation="flow", gap=0, abs_gap=0, time_limit=seconds, seed=1, threads=1
            )
            list(run.search())
            return bool(run.known.dual[-1] == NONE)

        last, deadline = self.known.last, Deadline(_CONFLICT_SECONDS, self._conflict_deadline)
        return conflict(self.known.instance, last, has_no_schedule, deadline)

    def _tasks_for(self, formulation: Formulation, gap: float, params: FlowParams) -> list[Callable[[], None]]:
        bounds = self.known
        if not bounds.instance.job_count:
            bounds.raise_bound(bounds.last, int(bounds.primal[-1]))
            return []
        if formulation == "flow":
            from .flow.context import Context
            from .flow.method import FlowSearch

            context = Context(bounds, self._improver, params, self.statistics, self._seed, self._deadline)
            return [FlowSearch(context).run] * self._threads
        from .milp.epsilon_constraint import solve_front
        from .milp.formulations import check_memory

        check_memory(bounds.instance, bounds.last, formulation)
        return [partial(solve_front, bounds, formulation, self._seed, gap, self._deadline)]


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
    with run.keeping_front("exact"):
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
