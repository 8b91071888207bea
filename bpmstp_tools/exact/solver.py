"""The exact front of an instance, by any of the three formulations."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Literal, get_args

from ..dispatch.bounds import FrontBounds
from ..dispatch.incumbents import NONE
from ..heuristics.advice.adviser import Adviser
from ..heuristics.lns.anytime import AnytimeRun
from ..heuristics.time_limit import deadline_after
from ..model.errors import InputError, no_schedule
from ..model.feasibility.horizons import Horizons, as_shard, horizon_range
from ..model.fields.scalars import number
from ..model.front import Front
from ..model.instance import Instance
from ..model.reason import INTERRUPTED, NOTHING_FOUND, OUT_OF_TIME, Reason, proof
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
_GAVE_UP = replace(NOTHING_FOUND, message="the search found nothing before it stopped, though a schedule may exist")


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
        stop: Event | None = None,
        adviser: Adviser | None = None,
    ) -> None:
        if not isinstance(formulation, str) or formulation not in get_args(Formulation):
            raise InputError.at("formulation", f"is {shown(formulation)}; it must be flow, f1 or f2")
        if not 0 <= number(gap, "gap") < 1:
            raise InputError.at("gap", f"is {gap}; it must be a fraction from 0 to below 1")
        if number(abs_gap, "abs_gap") < 0:
            raise InputError.at("abs_gap", f"is {abs_gap}; it cannot be negative")
        if formulation != "flow":
            THESIS.require(instance)
        deadline = deadline_after(time_limit)
        self._conflict_deadline = Deadline(deadline.remaining + _LATE_CONFLICT_SECONDS)
        bounds = FrontBounds(instance, horizon_range(instance, horizon), gap, number(abs_gap, "abs_gap"))
        # The thesis's formulations are there for comparison, so no other search may find their schedules.
        adviser = adviser if formulation == "flow" else None
        super().__init__(bounds, starts, deadline, seed, threads, params.lns, stop, adviser)
        self._has_time_limit = time_limit is not None
        self._tasks = self._tasks_for(formulation, gap, params)
        self._unwritten = bounds.last

    def polls(self) -> Generator[None, None, None]:
        """Search until done, out of time or stopped. Yield now and then."""
        bounds, tasks, self._tasks = self.known, self._tasks, []
        return self._polls(tasks, lambda: not bounds.is_open().any())

    def search(self, on_poll: Callable[[], None] = lambda: None) -> Iterator[Schedule]:
        """The whole search. Yield the front's schedules, longest first, while they are final."""
        with closing(self.polls()) as polls:
            for _ in polls:
                on_poll()
                yield from self.take_final()

    def take(self) -> Iterator[Schedule]:
        """After the search, the front's schedules that have not been yielded yet."""
        self._tidy_after_interrupt()
        for schedule in report.schedules(self.known, self._unwritten):
            self._unwritten = schedule.makespan - 1
            yield schedule.relabel(status="feasible", bound=None) if self.has_failed else schedule

    def take_final(self) -> Iterator[Schedule]:
        """During the search, the next of the front's schedules that no later work could change."""
        if self._is_tidy:
            return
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
            cause = (
                f"the {instance.job_count} jobs take {instance.work} slots in all, but no way of sharing them among "
                f"{instance.machine_count} machines fits into {bounds.last} slots each"
            )
            raise no_schedule(proof("conflict", cause, range(instance.job_count), range(instance.machine_count)))
        if bounds.dual[-1] == NONE:
            raise no_schedule(self._conflict())
        if bounds.primal[-1] == NONE:
            raise no_schedule(INTERRUPTED if self._stop.is_set() else OUT_OF_TIME if self._has_time_limit else _GAVE_UP)

    def _conflict(self) -> Reason:
        def has_no_schedule(part: Instance, seconds: float) -> bool:
            if self._stop.is_set():
                deadline.cancel()
                return False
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

            context = Context(
                bounds, self._improver, params, self.statistics, self._seed, self._deadline, self._threads
            )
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
    on_progress: Callable[[Front], object] | None = None,
    stop: Event | None = None,
) -> Front:
    """The optimal front of `instance` with its schedules and bounds, or the best found so far: `proven` tells which.

    horizon: one makespan limit, or a (first, last) shard of them. By default, all.
    starts: schedules to begin from. One that is not bettered comes back as it was.
    formulation: "flow", or the thesis's "f1" or "f2", which take only format 1.
    gap, abs_gap: a horizon is done once its cost is within this fraction of the optimum, or this much money.
    time_limit: in seconds.
    seed: of the random choices.
    threads: by default, the cores that the process may use.
    on_progress: gets the best Front so far, with its bounds, whenever either is better. It is called at most five
        times a second, in the caller's thread.
    stop: once this event is set, the run returns its best within half a second.

    Raises InfeasibleError if no schedule exists, and NothingFoundError if none was found in time.
    The error's reason has advice on what would give one.
    """

    def report_news() -> None:
        if on_progress and (news := run.news()):
            bounds = report.dual_bounds(run.known)
            on_progress(run.labelled(news.schedules, "exact", horizon=as_shard(horizon), proven=False, bounds=bounds))

    adviser = Adviser(instance, horizon, time_limit, seed, stop)
    with adviser.advising():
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
            stop=stop,
            adviser=adviser,
        )
        with run.keeping_front("exact"):
            found = [*run.search(report_news), *run.take()]
            run.check_found()
    claims = run.claims()
    return run.labelled(found, "exact", horizon=as_shard(horizon), proven=claims.proven, bounds=claims.bounds)
