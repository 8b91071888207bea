"""The steps of a re-plan, in their order."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.constraints.history import AS_OF, CANCELLED
from ...model.constraints.planned import Planned
from ...model.errors import PlanError, log
from ...model.instance import Instance
from ...model.schedule import UNPLACED, Schedule
from ...model.words.clock import Clock
from ...model.words.faults import placement_faults
from ...model.words.phrases import counted
from ...model.words.terms import Terms
from ...records.runs import PLAN
from ..shop.plan_table import BETWEEN_NAMES, Rows, own_columns
from . import steady
from .facts import Progress, progress_of
from .machines import machine_pasts
from .past import Past, meter_from_now
from .remainder import entries_or_none, keys_by_now
from .switching import fitted_switches


class Request(NamedTuple):
    """In slots: the `time` to plan from, and that up to which the plan is frozen. `move_cost` is as in `planned`."""

    time: Fraction
    frozen_until: Fraction
    move_cost: float


def planned_again(
    instance: Instance, plan: Rows | None, request: Request, name: str
) -> tuple[Instance, Schedule | None]:
    """What is left of the week, and the rest of the old plan if it still holds."""
    rows = plan or Rows.empty(instance)
    if plan and not instance.jobs:
        # A job's number changes as others end.
        instance = replace(instance, jobs=tuple(map(str, range(instance.job_count))))
    progress = progress_of(instance, rows, request.time)
    if rows.faults:
        raise PlanError(rows.faults)
    runs, now = progress.by_job(), progress.now
    gone = progress.cancelled | {job for job, run in runs.items() if run.has_ended}
    kept = [job for job in range(instance.job_count) if job not in gone]
    pasts, keys = machine_pasts(instance, rows, progress), keys_by_now(instance, progress)

    places = {job: (int(rows.machine[job]), int(rows.start[job])) for job in kept if rows.machine[job] != UNPLACED}
    places |= {job: (run.machine, max(run.start, 0)) for job, run in runs.items() if not run.has_ended}
    prepared = {past.prepared for past in pasts if past.prepared is not None}
    for job in prepared:
        keys.fix(job, *places[job])
        keys["follows"][job] = [
            link._replace(max_wait=None) if link.job in runs else link for link in keys["follows"][job] or ()
        ] or None
    old = {at: places[job] for at, job in enumerate(kept) if job in places}
    begun = {at: old[at] for at, job in enumerate(kept) if job in runs or job in prepared}
    waiting = {at: place for at, place in old.items() if at not in begun and place[1] >= 0}

    over = [stretch for past in pasts for stretch in past.stretches]
    left = keys.applied(
        initial=entries_or_none([past.initial for past in pasts]), **meter_from_now(instance, now, over)
    )
    week = replace(instance, due=left.due, late_costs=left.late_costs)
    left = _only(left, kept)
    if stuck := steady.machine_faults(left, begun):
        advice = "as it has begun, it cannot move: mend its times, or clear its start to run it anew"
        raise PlanError([f"{rows.label}: {fault}; {advice}" for fault in stuck])
    bound = steady.bound_stretches(left, begun)
    left = steady.with_waits_that_can_be_kept(steady.with_room_for(left, bound), begun)

    start = _old_plan(left, old, rows) if plan else None
    if wanted := {job: place for job, place in waiting.items() if now <= place[1] < request.frozen_until}:
        left = steady.frozen(left, begun, wanted, old_plan_holds=start is not None)

    past = Past(week, progress, over, bound)
    more: dict[str, Any] = {"name": name, "peak_charges": past.peak_charges()}
    more["planned"] = entries_or_none(
        [Planned(*waiting[at], request.move_cost) if at in waiting else None for at in range(len(kept))]
    )
    if plan or left.format >= 3:
        cancelled = [
            *(instance.history or {}).get("cancelled", ()),
            *(instance.entry("jobs", job) for job in sorted(progress.cancelled)),
        ]
        of_kept, of_ended = _own_columns(instance, progress, kept, cancelled)
        more["history"] = past.history(of_ended) | ({"cancelled": cancelled} if cancelled else {})
        more["extra"] = {**instance.extra, "job_columns": of_kept}
    left = replace(left, **more)
    _notice(instance, progress, left)
    return left, start and Schedule(left, start.machine, start.start, switches=start.switches, algorithm=PLAN)


def _only(instance: Instance, jobs: list[int]) -> Instance:
    """Without the keys that only the other jobs had."""
    left = instance.restricted(jobs, range(instance.machine_count))
    unused: dict[str, Any] = {
        key: None
        for key, it in left.constraints.items()
        if isinstance(it, tuple) and key != "families" and not entries_or_none(list(it))
    }
    return replace(left, **unused)


def _old_plan(left: Instance, old: steady.Places, rows: Rows) -> Schedule | None:
    if missing := [job for job in range(left.job_count) if job not in old or old[job][1] < 0]:
        faults = [f"{Terms(left).jobs_that(missing, 'need')} a place"]
    else:
        machine, start = steady.as_arrays(left, old)
        switches = fitted_switches(left, machine, start, rows)
        if not (faults := placement_faults(left, machine, start, switches)):
            return Schedule(left, machine, start, switches=switches)
    log.warning("%s: the old plan no longer holds, so it is no start: %s", rows.label, faults[0])
    return None


def _own_columns(
    instance: Instance, progress: Progress, kept: list[int], cancelled: list[str]
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Those of the jobs that are kept, and of those that have ended."""
    jobs = [*kept, *(run.job for run in progress.ended)]
    columns = {name: ["" if job is None else own[job] for job in jobs] for name, own in own_columns(instance).items()}
    clock = Clock.of(instance)
    now = clock.stamp(progress.now) if clock else str(progress.now)
    columns[AS_OF] = [now] * len(kept) + [""] * len(progress.ended)
    if cancelled and jobs:
        columns[CANCELLED] = [""] * (len(jobs) - 1) + [BETWEEN_NAMES.join(cancelled)]
    return {name: own[: len(kept)] for name, own in columns.items()}, {
        name: own[len(kept) :] for name, own in columns.items()
    }


def _notice(instance: Instance, progress: Progress, left: Instance) -> None:
    terms = Terms(instance)
    if progress.cancelled:
        log.warning("cancelled, and left out: %s", terms.jobs(*sorted(progress.cancelled)))
    if left.history and progress.runs:
        ended, running = len(progress.ended), len(progress.runs) - len(progress.ended)
        log.warning(
            "by %s: %s done, %d running and %d to start; %s spent",
            *(terms.time(progress.now), counted(ended, "job"), running, left.job_count - running),
            f"{left.history['cost']:,.2f} {instance.currency or ''}".strip(),
        )
