"""Which jobs have begun or ended by now. What a plan reports to have happened outranks what it had planned."""

import math
from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass
from fractions import Fraction

from ..model.bare import slot_hours
from ..model.constraints.history import AS_OF
from ..model.constraints.steps import waits_before
from ..model.errors import InputError, PlanError, log
from ..model.instance import Instance
from ..model.words.phrases import and_more, shown
from ..model.words.terms import Terms
from .facts import END_IGNORED, Occupation, ReportedPlan, ReportedStatus, Status
from .placements import in_batches
from .reports import BATCH_ENDS, as_one, disagree
from .runs import Run, WorkingHours, batches_of

_RAN_AS_PLANNED = 'has left the job table, and is taken to have run as planned; if not, set its status to "cancelled"'


@dataclass(frozen=True)
class Progress:
    """`runs` are in the order of their starts. Nothing new begins before the slot `now`."""

    now: int
    runs: list[Run]
    cancelled: Set[int]

    @property
    def ended(self) -> list[Run]:
        return [run for run in self.runs if run.has_ended]

    def by_job(self) -> dict[int, Run]:
        return {run.job: run for run in self.runs if run.job is not None}


def progress_of(instance: Instance, plan: ReportedPlan, time: Fraction) -> Progress:
    """The jobs of `instance` must have names. Raises PlanError with the plan's faults, and any that are found here."""
    now = math.ceil(time)
    for report in plan.jobs.values():
        if report.as_of is not None and report.as_of > now:
            when = Terms(instance).time(math.ceil(report.as_of))
            raise InputError(f"{report.source}: this plan was made at {when}, which is after --now; give a later --now")
    reader = _RunReader(instance, plan, time)
    runs = [run for jobs in in_batches(instance, plan.places) for run in reader.runs_of(jobs)]
    runs += reader.runs_of_unknown_jobs()
    runs = reader.possible(sorted(runs, key=lambda run: (run.start, run.end)))
    runs = [run for batch in batches_of(instance, runs) for run in _ending_together(batch)]
    reader.log_notices()
    if faults := [*plan.faults, *reader.faults]:
        raise PlanError(faults)
    return Progress(now, runs, plan.cancelled)


def _ending_together(batch: list[Run]) -> list[Run]:
    """Jobs that the instance lacks are left out while their batch is running."""
    lead = batch[0]
    own = batch if lead.has_ended else [run for run in batch if run.job is not None]
    return [run._replace(end=lead.end, worked=lead.worked, has_ended=lead.has_ended) for run in own]


def _are_statuses_current(plan: ReportedPlan, time: Fraction) -> bool:
    """Whether someone keeps the statuses up to date, so that even an unchanged one can be believed.

    The sign is that most jobs that were to start or end since their statuses were written now say that they did.
    """
    is_updated = []
    for report in plan.jobs.values():
        if report.as_of is not None and report.as_of <= report.place.start < time:
            is_updated.append(report.status in (Status.RUNNING, Status.DONE))
        elif report.as_of is not None and report.end is not None and report.as_of < report.end <= time:
            is_updated.append(report.status is Status.DONE)
    return sum(is_updated) > max(len(is_updated) / 2, 1)


class _RunReader:
    """Turns reports into runs. It gathers its notices by their text, so that many jobs share one."""

    def __init__(self, instance: Instance, plan: ReportedPlan, time: Fraction) -> None:
        self._instance, self._plan, self._time, self._now = instance, plan, time, math.ceil(time)
        self._hours = WorkingHours(instance)
        self._are_statuses_current = _are_statuses_current(plan, time)
        self._notices: dict[str, list[str]] = defaultdict(list)
        self.faults: list[str] = []

    def log_notices(self) -> None:
        for text, sources in self._notices.items():
            log.warning("%s: %s%s", sources[0], text, and_more(sources))

    def _notice(self, source: str, text: str) -> None:
        self._notices[text].append(source)

    def runs_of(self, jobs: list[int]) -> Iterator[Run]:
        """Of the jobs that the plan has in one batch. Those that are said not to have started stay out of it."""
        reports = {job: self._plan.jobs[job] for job in jobs}
        statuses = {job: self._status_now(report) for job, report in reports.items()}
        outside = [
            job
            for job, report in reports.items()
            if statuses[job] is Status.NOT_STARTED and report.actual_start is None and report.actual_end is None
        ]
        for own in filter(None, (outside, [job for job in jobs if job not in outside])):
            said = [reports[job] for job in own], [statuses[job] for job in own]
            report, status = as_one(*said)
            if disagree(*said):
                self._notice(report.source, BATCH_ENDS)
            if run := self._run_of(own, report, status):
                yield from (run._replace(job=job, name=self._instance.entry("jobs", job)) for job in own)

    def _run_of(self, jobs: list[int], report: ReportedStatus, status: Status | None) -> Run | None:
        """The one that the jobs share, which has no job or name yet. None if they have not begun."""
        (machine, start), source = report.place, report.source
        if report.actual_start is not None and report.actual_start > self._time:
            self.faults.append(f"{source}: its actual start is after --now; mend one of them")
            return None
        has_actual_times = report.actual_start is not None or report.actual_end is not None
        is_fact = has_actual_times or report.status in (Status.RUNNING, Status.DONE)
        if not is_fact and (start >= self._now or status is Status.NOT_STARTED):
            if start < self._now:
                self._notice(source, "its status is that it has not started, so it is planned anew")
            elif report.has_other_end:
                self._notice(source, END_IGNORED)
            return None
        is_done = status is Status.DONE or (report.actual_end is not None and report.actual_end <= self._time)
        if start >= self._now and report.actual_start is None:
            self._notice(
                source, 'has begun before its start, and is taken to have done so just now; give its "actual start"'
            )
            start = self._now - (self._hours.duration(jobs, machine) if is_done else 1)
            report = report._replace(end=None)
        start = min(start, self._now - 1)
        expected_end = self._hours.expected_end(jobs, machine, start)
        end = self._end(report, start, expected_end, is_done)
        is_fact |= end > expected_end
        if is_done:
            end = min(end, self._now)
            start = min(start, end - 1)
        elif status is Status.RUNNING and end <= self._time:
            self._notice(source, 'is still running, and is taken to end with the next slot; give its "end"')
            end = math.floor(self._time) + 1
        worked = self._hours.worked(jobs, machine, start, end)
        return Run(None, "", machine, start, end, worked, is_done or end <= self._time, is_fact)

    def _status_now(self, report: ReportedStatus) -> Status | None:
        """None for a status that is still as it was written earlier, as it says nothing of what has happened since."""
        start = report.place.start
        if report.status is Status.RUNNING and report.is_as_written and report.expected_end is None:
            return None
        if report.as_of is None or report.as_of >= self._time or self._are_statuses_current:
            return report.status
        if report.status is Status.NOT_STARTED and start >= report.as_of:
            if start < self._now and report.actual_start is None and report.actual_end is None:
                when = Terms(self._instance).time(math.ceil(report.as_of))
                self._notice(
                    report.source,
                    f'was "not started" as of {when}, and is taken to have kept to the plan since; if it has not, '
                    "clear its start",
                )
            return None
        return report.status

    def _end(self, report: ReportedStatus, start: int, expected: int, is_done: bool) -> int:
        """An end before the `expected` one may be left over from an earlier start, so it counts only with a status."""
        if report.actual_end is not None:
            if report.actual_end <= (start if report.actual_start is None else report.actual_start):
                self.faults.append(f'{report.source}: its actual end is not after its start; give its "actual start"')
            return max(math.ceil(report.actual_end), start + 1)
        if report.expected_end is not None:
            return math.ceil(report.expected_end)
        if report.end is None:
            return expected
        # Our own plans show a job that began before the prices as starting at slot 0, so it seems to end early.
        is_cut = report.status is Status.RUNNING and start == 0
        if report.end > expected and not is_done:
            self._notice(report.source, 'its "end" is later than its duration gives, so it is taken to overrun')
        if report.end > expected or ((is_done or is_cut) and report.end > start):
            return math.ceil(report.end)
        if expected - report.end >= 1:
            self._notice(report.source, f'{END_IGNORED}; if it has ended, give its "actual end"')
        return expected

    def runs_of_unknown_jobs(self) -> list[Run]:
        """Those that have ended. An order list drops a finished job, but the week's past keeps it."""
        runs, left_out = [], []
        for job in self._plan.unknown_jobs:
            if job.occupation is None or not self._has_ended(job.occupation, job.status):
                left_out.append(job)
                continue
            machine, start, end = job.occupation
            hours = (end - start) * slot_hours(self._instance)
            rate = job.energy / hours if job.energy is not None and hours else None
            end, is_fact = min(end, self._now), job.status is not None
            worked = self._hours.worked([], machine, start, end)
            runs.append(Run(None, job.name, machine, start, end, worked, True, is_fact, rate, job.late_cost))
            if not is_fact:
                self._notice(job.source, _RAN_AS_PLANNED)
        for job in left_out:
            self._notice(job.source, f"{shown(left_out[0].name)} is not among the jobs, and is left out")
        return runs

    def _has_ended(self, occupation: Occupation, status: Status | None) -> bool:
        machine, start, end = occupation
        if status is None and 0 <= start < self._now and self._hours.closed(machine)[start]:
            return False
        return end <= self._now or (status is Status.DONE and start < self._now)

    def possible(self, runs: list[Run]) -> list[Run]:
        """The runs, less those that are no facts and that a fact or a breakdown has kept from starting."""
        facts: dict[int, list[Run]] = defaultdict(list)
        for run in runs:
            if run.is_fact:
                facts[run.machine].append(run)
        begun = {run.job: run for run in runs if run.job is not None}
        interrupted: dict[tuple[int, int], list[int]] = defaultdict(list)
        for job, run in list(begun.items()):
            if run.is_fact:
                if (slot := self._closed_since(job, run)) is not None:
                    interrupted[run.machine, slot].append(job)
            elif cause := self._hindrance(job, run, facts[run.machine], begun):
                source, advice = self._plan.jobs[job].source, 'if it has, give its "actual start"'
                log.warning("%s: cannot have started, as %s, so it is planned anew; %s", source, cause, advice)
                del begun[job]
            elif closed := [slot for slot in run.worked if self._hours.closed(run.machine)[slot]]:
                interrupted[run.machine, closed[0]].append(job)
        self.faults += [self._interruption(jobs, *where) for where, jobs in interrupted.items()]
        return [
            run
            for run in runs
            if run.job in begun
            or (run.job is None and (run.is_fact or not any(self._clash(it, run) for it in facts[run.machine])))
        ]

    def _closed_since(self, job: int, run: Run) -> int | None:
        """The "running" that a re-plan wrote does not say that the job has worked through a later breakdown."""
        report, is_closed = self._plan.jobs[job], self._hours.closed(run.machine)
        if report.as_of is None or not report.is_as_written or report.status is not Status.RUNNING:
            return None
        has_news = any(self._has_news_of_end(it) for it in self._plan.jobs.values() if it.place == report.place)
        closed = [slot for slot in run.worked if is_closed[slot]]
        is_overrun = run.end > self._hours.expected_end([job], run.machine, run.start) and report.has_other_end
        return closed[0] if closed and closed[0] >= report.as_of and not (has_news or is_overrun) else None

    @staticmethod
    def _has_news_of_end(report: ReportedStatus) -> bool:
        return report.status is Status.DONE or report.actual_end is not None or report.expected_end is not None

    def _hindrance(self, job: int, run: Run, facts: list[Run], begun: dict[int, Run]) -> str | None:
        terms = Terms(self._instance)
        if run.start >= 0 and self._hours.closed(run.machine)[run.start]:
            return f"{terms.machines(run.machine)} was closed"
        if other := next((it for it in facts if self._clash(it, run)), None):
            return f"job {shown(other.name)} held {terms.machines(run.machine)}"
        for predecessor, waits in waits_before(self._instance, job).items():
            before = begun.get(predecessor)
            is_pending = before is None and predecessor not in self._plan.cancelled
            if is_pending or (before and before.is_fact and before.end + waits.shortest > run.start):
                return f"it follows {terms.jobs(predecessor)}"
        return None

    def _clash(self, one: Run, other: Run) -> bool:
        """A job that the instance lacks may be in the batch of one that it has."""
        return one.start < other.end and other.start < one.end and len(batches_of(self._instance, [one, other])) > 1

    def _interruption(self, jobs: list[int], machine: int, slot: int) -> str:
        terms = Terms(self._instance)
        what, starts = ("the load of ", "the start of each job") if len(jobs) > 1 else ("", "its start")
        report = self._plan.jobs[jobs[0]]
        is_written = report.is_as_written and report.status is Status.RUNNING
        goes_on = f"clear its {shown(AS_OF)}" if is_written else 'set its status to "running" or "done"'
        return (
            f"{report.source}: {what}{terms.jobs(*jobs)} has begun and is not pausable, but "
            f"{terms.machines(machine)} closes at {terms.time(slot)}; "
            f'if it goes on, {goes_on}; if it has stopped, give the time "remaining" or the "quantity done"; '
            f"and to run it anew, clear {starts}"
        )
