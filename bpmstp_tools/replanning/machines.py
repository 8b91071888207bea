"""What each machine has done by now, what it is in the middle of, and how the rest of the week finds it."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..model.constraints.initial import Initial, initial_of
from ..model.constraints.modes import job_rate
from ..model.costs.stretch import Stretch
from ..model.errors import log
from ..model.fields.series import spread
from ..model.fields.spans import covered
from ..model.instance import Instance
from ..model.rules._rules import Fault
from ..model.words.terms import Terms
from .facts import ReportedPlan
from .progress import Progress
from .runs import Run
from .switching import Ways, notice_mended


@dataclass
class MachinePast:
    """`stretches` are what the new instance does not hold. The last may be a switch that goes on past now.

    `prepared` is a job that has not started, but whose changeover or warm-up is under way.
    """

    initial: Initial | None = None
    stretches: list[Stretch] = field(default_factory=list)
    prepared: int | None = None


def machine_pasts(instance: Instance, plan: ReportedPlan, progress: Progress) -> list[MachinePast]:
    runs: dict[int, list[Run]] = defaultdict(list)
    for run in progress.runs:
        runs[run.machine].append(run)
    begun, nexts = progress.by_job(), dict[int, int]()
    for start, job, machine in sorted((place.start, job, place.machine) for job, place in plan.places.items()):
        if start >= progress.now and job not in begun:
            nexts.setdefault(machine, job)
    walks = [_Walk(instance, machine, plan, progress) for machine in range(instance.machine_count)]
    pasts = [walk.past(runs[machine], nexts.get(machine)) for machine, walk in enumerate(walks)]
    notice_mended(instance, {machine: walk.ways for machine, walk in enumerate(walks) if walk.ways}, plan.label)
    return pasts


def work_of(instance: Instance, run: Run) -> list[Stretch]:
    """A stretch for each slot. A job that overruns goes on at its last rate."""
    own = instance.rates[run.machine] if run.job is None else job_rate(instance, run.job, run.machine)
    before = max(-run.start, 0) if isinstance(own, tuple) else 0
    rates = spread(own if run.rate is None else run.rate, before + len(run.worked))[before:]
    return [
        Stretch(run.machine, slot, slot + 1, "job", run.job, rate) for slot, rate in zip(run.worked, rates, strict=True)
    ]


class _Walk:
    """Along one machine, from its first slot to now."""

    def __init__(self, instance: Instance, machine: int, plan: ReportedPlan, progress: Progress) -> None:
        self._instance, self._machine, self._plan, self._progress = instance, machine, plan, progress
        self._standby, self._matrix = instance.entry("standby", machine), instance.entry("changeovers", machine)
        self.ways = Ways(instance, machine, plan.switches.get(machine)) if self._standby else None
        first = initial_of(instance, machine)
        self._free, self._family, self._is_on = first.slot or 0, first.family, bool(first.on)
        self._stretches: list[Stretch] = []

    def past(self, runs: list[Run], next_job: int | None) -> MachinePast:
        running = next((run for run in runs if not run.has_ended), None)
        for run in runs:
            self._pass(run)
        if running and running.job is not None:
            family = self._instance.entry("families", running.job) if self._matrix else None
            # The changeover before it is over, even if its own family needs one.
            is_free_of_charge = family is not None and not self._matrix[family][family]
            return self._found(max(running.start, 0), family if is_free_of_charge else None, is_on=True)
        if runs and runs[-1].job is None and self._matrix:
            machine = Terms(self._instance).machines(self._machine)
            log.warning("the last job on %s is not among the jobs, so no changeover is planned after it", machine)
        return self._up_to_now(next_job)

    def _pass(self, run: Run) -> None:
        begin = min(max(run.start - self._changeover(run.job), self._free), run.start)
        if self.ways and run.end > 0:
            self._stretches += self.ways.up_to_job((begin, min(run.end, self._instance.slot_count)))
            self._is_on = True
            if 0 <= begin < run.start:
                self._stretches.append(
                    Stretch(self._machine, begin, run.start, "changeover", run.job, self._standby.idle_rate)
                )
        self._free = max(self._free, run.end)
        self._family = None if run.job is None else self._instance.entry("families", run.job)

    def _up_to_now(self, job: int | None) -> MachinePast:
        now = max(self._progress.now, self._free)
        begin = None if job is None else self._plan.jobs[job].place.start - self._changeover(job)
        if job is not None and begin is not None and not self._can_go_on(job, begin):
            job = None
        if job is not None and begin is not None and begin < now:
            self._stretches += self.ways.up_to_job((begin, begin)) if self.ways else ()
            return self._found(begin, self._family, is_on=True, prepared=job)
        way = self.ways.up_to_now(now, begin) if self.ways else []
        last = way[-1] if way else None
        if last and last.kind == "switch on" and last.end > now:
            job = job if begin is not None and begin >= last.end else None
            if job is not None and begin == last.end and len(self._standby.off) == 1:
                # The job leaves the new instance no other time for this warm-up.
                self._stretches += way[:-1]
                return self._found(last.first, self._family, is_on=False, prepared=job)
        else:
            job = None
        self._stretches += way
        is_on = last.kind in ("switch on", "idle") if last else self._is_on
        return self._found(max(now, last.end if last else now), self._family, is_on, job)

    def _changeover(self, job: int | None) -> int:
        if not self._matrix or self._family is None or job is None:
            return 0
        return int(self._matrix[self._family][self._instance.entry("families", job)])

    def _can_go_on(self, job: int, begin: int) -> bool:
        """Whether the job can still start as it was planned, with its changeover from `begin`."""
        instance, start, begun = self._instance, self._plan.jobs[job].place.start, self._progress.by_job()
        fault = instance.rules.runs(*np.array([[job], [self._machine], [start]], np.int32))[0][0]
        barred = [span for key in ("closed", "unattended") for span in instance.entry(key, self._machine) or ()]
        if fault != Fault.ALLOWED or begin < self._free or covered(barred, instance.slot_count)[begin:start].any():
            return False
        for link in instance.entry("follows", job) or ():
            before = self._ready_at(link.job, begun)
            if before is None or before + (link.min_wait or 0) > start:
                return False
        return True

    def _ready_at(self, job: int, begun: dict[int, Run]) -> int | None:
        """When a job that another follows ends, as it has begun or as it was planned. None if it has lost its place."""
        if job in begun:
            return begun[job].end
        if job in self._progress.cancelled:
            return 0
        if job not in self._plan.jobs or (place := self._plan.jobs[job].place).start < self._progress.now:
            return None
        faults, ends, _ = self._instance.rules.runs(*np.array([[job], [place.machine], [place.start]], np.int32))
        return int(ends[0]) if faults[0] == Fault.ALLOWED else None

    def _found(self, slot: int, family: int | None, is_on: bool, prepared: int | None = None) -> MachinePast:
        """Releases are enough for a machine with neither standby nor changeovers."""
        if not (self._standby or self._matrix):
            return MachinePast(self._instance.entry("initial", self._machine), self._stretches)
        initial = Initial(slot, family if self._matrix else None, True if is_on and self._standby else None)
        return MachinePast(initial, self._stretches, prepared)
