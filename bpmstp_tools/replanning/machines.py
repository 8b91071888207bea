"""What each machine has done between its jobs, what it is in the middle of, and how the rest of the week finds it.

The past may break any rule, so the checker cannot say where its waits and changeovers lie. That is decided here, and
the model's walk says what the machine draws in them.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..model.constraints.changeovers import minds_families
from ..model.constraints.initial import Initial, initial_of
from ..model.constraints.resources import campaign_needs
from ..model.costs.fitting import FittedPaths, fitted_paths, notice_mended
from ..model.costs.stretch import Stretch
from ..model.costs.walk import changeover_stretch
from ..model.errors import log
from ..model.instance import Instance
from ..model.rules._placement import Measure
from ..model.rules._rules import Fault
from ..model.words.terms import Terms
from .facts import Place, ReportedPlan
from .placements import as_arrays, in_batches
from .progress import Progress
from .runs import Run, batches_of


class MachinePast(NamedTuple):
    """`stretches` are the waits and changeovers that the new instance does not hold. The last may go on past now.

    `prepared` are a job or the jobs of a batch that have not started, but whose changeover or warm-up is under way.
    """

    initial: Initial | None
    stretches: list[Stretch]
    prepared: Sequence[int]


def machine_pasts(instance: Instance, plan: ReportedPlan, progress: Progress) -> list[MachinePast]:
    runs: dict[int, list[Run]] = defaultdict(list)
    for run, *_ in batches_of(instance, progress.runs):
        runs[run.machine].append(run)
    upcoming, paths = _Upcoming(instance, plan, progress), fitted_paths(instance, plan.switches)
    pasts = [
        _Timeline(instance, machine, paths.get(machine), minds).past(runs[machine], progress.now, upcoming)
        for machine, minds in enumerate(minds_families(instance))
    ]
    notice_mended(instance, paths, plan.label)
    return pasts


class _Upcoming:
    """The jobs that have not begun, and that are planned to start from now on. `first_on` has each machine's first.

    `batch_of` has the jobs that are planned together with each, and itself.
    """

    def __init__(self, instance: Instance, plan: ReportedPlan, progress: Progress) -> None:
        self._instance, self._begun, self._cancelled = instance, progress.by_job(), progress.cancelled
        self.places: dict[int, Place] = {
            job: place for job, place in plan.places.items() if place.start >= progress.now and job not in self._begun
        }
        self.batch_of = {job: jobs for jobs in in_batches(instance, self.places) for job in jobs}
        self.first_on: dict[int, int] = {}
        for job in sorted(self.places, key=lambda job: (self.places[job].start, job)):
            self.first_on.setdefault(self.places[job].machine, job)

    def can_keep_its_place(self, job: int, begin: int) -> bool:
        """Whether the job and its batch can still start as they were planned, with the changeover from `begin`."""
        instance, (machine, start) = self._instance, self.places[job]
        if self._planned_end(job) is None or not instance.rules.can_change_over(machine, begin, start):
            return False
        for link in (link for own in self.batch_of[job] for link in instance.entry("follows", own) or ()):
            end = self._end_of_predecessor(link.job)
            if end is None or end + (link.min_wait or 0) > start:
                return False
        return True

    def _end_of_predecessor(self, job: int) -> int | None:
        if job in self._begun:
            return self._begun[job].end
        return 0 if job in self._cancelled else self._planned_end(job)

    def _planned_end(self, job: int) -> int | None:
        """None if the job has lost its place."""
        if (place := self.places.get(job)) is None:
            return None
        rules, jobs = self._instance.rules, self.batch_of[job]
        faults, ends = zip(*(rules.fault_and_end(own, *place) for own in jobs), strict=True)
        if len(jobs) > 1:
            # Only a fault within the batch names a second job.
            measure = Measure(rules, *as_arrays(self._instance, dict.fromkeys(jobs, place)))
            faults += tuple(fault for fault, own, other in measure.faults if min(own, other) >= 0)
        return int(max(ends)) if set(faults) == {Fault.ALLOWED} else None


class _Timeline:
    """Follows one machine from its first slot to now. It has `paths` if it has standby."""

    def __init__(self, instance: Instance, machine: int, paths: FittedPaths | None, minds_families: bool) -> None:
        self._instance, self._machine, self._paths = instance, machine, paths
        self._standby, self._has_changeovers = instance.entry("standby", machine), minds_families
        first = initial_of(instance, machine)
        self._free, self._family, self._is_on = first.slot or 0, first.family, bool(first.on)
        # The last job: -1 before the first, and None for one that the instance lacks.
        self._last_job: int | None = -1
        self._stretches: list[Stretch] = []

    def past(self, runs: list[Run], now: int, upcoming: _Upcoming) -> MachinePast:
        for run in runs:
            self._add(run)
        running = next((run for run in runs if not run.has_ended), None)
        if running and running.job is not None:
            # Its changeover is over. Where a family needs one even after itself, only having no family avoids a second.
            family = None if self._changes_over_to_itself(running.job) else self._family_of(running.job)
            return self._resumed(max(running.start, 0), family, is_on=True)
        if runs and runs[-1].job is None and self._has_changeovers:
            machine = Terms(self._instance).machines(self._machine)
            log.warning("the last job on %s is not among the jobs, so no changeover is planned after it", machine)
        past = self._between_jobs(max(now, self._free), upcoming)
        if (job := upcoming.first_on.get(self._machine)) is not None and past.initial and past.initial.slot:
            # A campaign that is to go on has held its mould until the new instance takes over.
            self._lead_up_to(job, past.initial.slot, past.initial.slot, None)
        return past

    def _add(self, run: Run) -> None:
        """A changeover for which the job left too little time is cut short."""
        begin = min(max(run.start - self._changeover(run.job), self._free), run.start)
        if run.end > 0:
            self._wait_until(begin)
        if begin < run.start:
            self._stretches.append(changeover_stretch(self._instance, self._machine, begin, run.start, run.job))
        if run.job is not None and run.start >= 0:
            self._lead_up_to(run.job, begin, run.start, self._family)
        self._free = max(self._free, run.end)
        self._last_job, self._family = run.job, self._family_of(run.job)

    def _lead_up_to(self, job: int, begin: int, start: int, set_up_for: int | None) -> None:
        """A stretch of no slots has the cost of the job's changeover, and what its campaign holds before `start`."""
        instance, goes_on = self._instance, self._family == self._family_of(job)
        set_up_for = set_up_for if instance.entry("changeover_costs", self._machine) else None
        held_from = (min(self._free, start) if goes_on else begin) if campaign_needs(instance, job) else None
        if (set_up_for, held_from) != (None, None):
            stretch = Stretch(self._machine, start, start, "job", job, 0, set_up_for=set_up_for, held_from=held_from)
            self._stretches.append(stretch)

    def _changes_over_to_itself(self, job: int) -> bool:
        family, costs = self._family_of(job), self._instance.entry("changeover_costs", self._machine)
        return bool(self._instance.rules.changeover_slots(self._machine, job, job) or (costs and costs[family][family]))

    def _wait_until(self, begin: int) -> None:
        """The wait before a job whose changeover begins at that slot."""
        if self._paths:
            first = min(self._free, self._instance.slot_count)
            self._stretches += self._paths.through(first, max(begin, first), self._is_on, must_be_on=True)
            self._is_on = True

    def _between_jobs(self, now: int, upcoming: _Upcoming) -> MachinePast:
        """The machine runs no job now, but it may have begun to get ready for its next."""
        job, needed_at, can_go_on = upcoming.first_on.get(self._machine), None, False
        if job is not None:
            needed_at = upcoming.places[job].start - self._changeover(job)
            can_go_on = needed_at >= self._free and upcoming.can_keep_its_place(job, needed_at)
        begin, jobs = needed_at if can_go_on else None, () if job is None else upcoming.batch_of[job]
        if begin is not None and begin < now:
            self._wait_until(begin)
            return self._resumed(begin, self._family, is_on=True, prepared=jobs)
        path = self._paths.begun_before(now, self._free, self._is_on, needed_at) if self._paths else []
        if not path:
            return self._resumed(now, self._family, self._is_on)
        last = path[-1]
        is_warming_up_for_job = last.kind == "switch on" and begin is not None and now < last.end <= begin
        if is_warming_up_for_job and begin == last.end and len(self._standby.off) == 1:
            # The new instance can hold this warm-up itself, as the job's start leaves no other time for it.
            self._stretches += path[:-1]
            return self._resumed(last.first, self._family, is_on=False, prepared=jobs)
        self._stretches += path
        is_on = last.kind in ("switch on", "idle")
        return self._resumed(max(now, last.end), self._family, is_on, jobs if is_warming_up_for_job else ())

    def _changeover(self, job: int | None) -> int:
        if self._last_job is None or job is None:
            return 0
        return self._instance.rules.changeover_slots(self._machine, self._last_job, job)

    def _family_of(self, job: int | None) -> int | None:
        family: int | None = None if job is None else self._instance.entry("families", job)
        return family

    def _resumed(self, slot: int, family: int | None, is_on: bool, prepared: Sequence[int] = ()) -> MachinePast:
        """A machine with neither standby nor changeovers needs no initial state, as the jobs' releases bind it."""
        if not (self._standby or self._has_changeovers):
            return MachinePast(self._instance.entry("initial", self._machine), self._stretches, ())
        initial = Initial(slot, family if self._has_changeovers else None, True if is_on and self._standby else None)
        return MachinePast(initial, self._stretches, prepared)
