"""The steps of a re-plan, in their order."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..model.constraints.planned import Planned
from ..model.costs.fitting import fitted_switches
from ..model.costs.stretch import Stretch
from ..model.errors import PlanError, log
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.faults import placement_faults
from ..model.words.phrases import counted
from ..model.words.terms import Terms
from .changes import changes_of
from .edits import Lifted, entries_or_none
from .facts import Place, ReportedPlan, Request
from .freezing import frozen
from .machines import machine_pasts
from .past import Past, meter_from_now, work_of
from .placements import Places, as_arrays, in_batches, lacking, machine_faults
from .progress import Progress, progress_of
from .relaxing import committed_stretches, with_room_for, with_waits_that_can_be_kept
from .remainder import keys_by_now
from .runs import Run, WorkingHours


class Replanned(NamedTuple):
    """The `instance` of what is left of the week, and the rest of the `old_plan` if it still holds.

    Jobs are numbered afresh. `kept` has the former number of each job of the instance, and `ended` that of each job
    that has just joined its history, or None for an unknown job.
    """

    instance: Instance
    old_plan: Schedule | None
    kept: list[int]
    ended: list[int | None]


def planned_again(instance: Instance, plan: ReportedPlan | None, request: Request) -> Replanned:
    """With a plan, the jobs must have names. Raises PlanError if it has faults, or a begun job cannot go on."""
    facts = plan or ReportedPlan()
    progress = progress_of(instance, facts, request.time)
    runs, now, lifted = progress.by_job(), progress.now, Lifted()
    machines, keys = machine_pasts(instance, facts, progress), keys_by_now(instance, progress, lifted)

    places = facts.places | {job: Place(run.machine, max(run.start, 0)) for job, run in runs.items()}
    prepared = {job for machine in machines for job in machine.prepared}
    for job in prepared:
        keys.fix(job, places[job])
        keys.lift_longest_waits(job, runs)
    between_jobs = [stretch for machine in machines for stretch in machine.stretches]
    initial = entries_or_none([machine.initial for machine in machines])
    left = keys.applied(initial=initial, **meter_from_now(instance, now, between_jobs))
    # The past is billed on the week's own meter, but with the due times that cancelled steps have handed back.
    week = replace(instance, due=left.due, late_costs=left.late_costs, late_fees=left.late_fees, needs=left.needs)

    gone = {*progress.cancelled, *(run.job for run in progress.ended)}
    kept = [job for job in range(instance.job_count) if job not in gone]
    left = _only(left, kept)
    old = {number: places[job] for number, job in enumerate(kept) if job in places}
    begun = {number: old[number] for number, job in enumerate(kept) if job in runs or job in prepared}
    waiting = {job: place for job, place in old.items() if job not in begun and place.start >= 0}

    if stuck := machine_faults(left, begun):
        advice = "as it has begun, it cannot move: mend its times, or clear its start to run it anew"
        raise PlanError([f"{facts.label}: {fault}; {advice}" for fault in stuck])
    committed = committed_stretches(left, begun)
    left = with_waits_that_can_be_kept(with_room_for(left, committed, lifted), begun, lifted)

    old_plan = _old_plan(left, old, plan) if plan else None
    if wanted := {job: place for job, place in waiting.items() if now <= place.start < request.frozen_until}:
        left = frozen(left, begun, wanted, old_plan_holds=old_plan is not None)

    committed = _renumbered(committed, kept)
    if old_plan:
        planned = _renumbered(old_plan.stretches(), kept)
    else:
        planned = committed + _planned_work(week, {kept[job]: place for job, place in waiting.items()}, now)
    past = Past(week, progress, between_jobs, committed, planned)
    more: dict[str, Any] = {"peak_charges": past.peak_charges(), "planned": _planned(left, waiting, request.move_cost)}
    more["resources"] = left.resources and past.shifts.resources(left.resources)
    if plan or left.format >= 3:
        more["history"] = past.history() | ({"lifted": list(lifted)} if lifted else {})
    if plan:
        more["history"]["changes"] = list(changes_of(instance, plan, progress))
    left = replace(left, **more)
    _notice_progress(instance, progress, left)
    old_plan = old_plan and Schedule(left, old_plan.machine, old_plan.start, switches=old_plan.switches)
    return Replanned(left, old_plan, kept, [run.job for run in progress.ended])


def _renumbered(stretches: Sequence[Stretch], kept: Sequence[int]) -> list[Stretch]:
    """With the numbers that their jobs have in the whole week."""
    return [
        it._replace(job=kept[it.job], mates=tuple(mate._replace(job=kept[mate.job]) for mate in it.mates))
        if it.job is not None
        else it
        for it in stretches
    ]


def _planned_work(week: Instance, places: Places, now: int) -> list[Stretch]:
    """Of the jobs that were to start from now on, whether or not they still can."""
    hours, found = WorkingHours(week), []
    for jobs in in_batches(week, {job: place for job, place in places.items() if place.start >= now}):
        machine, start = places[jobs[0]]
        end = hours.expected_end(jobs, machine, start)
        worked = hours.worked(jobs, machine, start, end)
        found += work_of(week, [Run(job, "", machine, start, end, worked, False, False) for job in jobs])
    return found


def _only(instance: Instance, jobs: list[int]) -> Instance:
    """The instance of just these jobs, without the keys that only the other jobs had."""
    left = instance.restricted(jobs, range(instance.machine_count))
    unused: dict[str, Any] = {
        key: None
        for key, entries in left.constraints.items()
        if isinstance(entries, tuple) and key != "families" and not entries_or_none(entries)
    }
    return replace(left, **unused)


def _old_plan(left: Instance, old: Places, plan: ReportedPlan) -> Schedule | None:
    old = {job: place for job, place in old.items() if place.start >= 0}
    if missing := lacking(left, old):
        faults = [f"{Terms(left).jobs_that(missing, 'need')} a place"]
    else:
        machine, start = as_arrays(left, old)
        switches = fitted_switches(left, machine, start, plan.switches, plan.label)
        if not (faults := placement_faults(left, machine, start, switches)):
            return Schedule(left, machine, start, switches=switches)
    log.warning(
        "%s: the old plan no longer holds as it is, so the solver cannot start from it: %s", plan.label, faults[0]
    )
    return None


def _planned(left: Instance, waiting: Places, move_cost: float) -> Sequence[Planned | None] | None:
    jobs = range(left.job_count)
    return entries_or_none([Planned(*waiting[job], move_cost) if job in waiting else None for job in jobs])


def _notice_progress(instance: Instance, progress: Progress, left: Instance) -> None:
    terms = Terms(instance)
    if progress.cancelled:
        log.warning("cancelled, and left out: %s", terms.jobs(*sorted(progress.cancelled)))
    if left.history and progress.runs:
        ended, running = len(progress.ended), len(progress.runs) - len(progress.ended)
        log.warning(
            "by %s: %s done, %d running and %d to start; %s spent",
            *(terms.time(progress.now), counted(ended, "job"), running, left.job_count - running),
            terms.money(left.history["cost"]),
        )
