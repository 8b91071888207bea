"""Plans that come back: to be checked and costed, or to plan again around what has begun."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..model.constraints import Mode
from ..model.errors import InputError, PlanError, log
from ..model.fields.lists import Slots
from ..model.fields.scalars import of_type
from ..model.instance import Instance
from ..model.rules._rules import Fault
from ..model.schedule import UNPLACED, Schedule
from ..model.words.faults import placement_faults
from ..model.words.phrases import and_more, counted, shown
from ..model.words.terms import Terms
from ..records.runs import PLAN
from .cells.moments import read_time
from .faults import Faults
from .settings import ImportSettings, TableSource
from .shop.plan_table import Rows, read_rows
from .shop.progress import State
from .sources import read_tables
from .tables.table import Table

# Of a job that has begun, these no longer matter.
_BYGONE = Fault.ALLOWED, Fault.BEFORE_RELEASE, Fault.LATE


def import_plan(path: TableSource, instance: Instance, settings: ImportSettings | None = None) -> Schedule:
    """The table of job, machine and start at `path`, as a schedule of `instance` with the algorithm "plan".

    `settings` tell how to read the file. Raises PlanError, with all that is wrong, if it is no such schedule.
    """
    settings = settings or ImportSettings()
    return plan_of(read_tables({"plan": path}, settings)["plan"], of_type(instance, Instance, "instance"), settings)


def plan_of(table: Table, instance: Instance, settings: ImportSettings) -> Schedule:
    rows = read_rows(table, instance, settings)
    faults = [f"{place}: there is no job {shown(name)}" for place, name in rows.strangers] + rows.faults
    faults += [f"{table.label}: {fault}" for fault in _faults(instance, rows.machine, rows.start, not rows.faults)]
    if faults:
        raise PlanError(faults)
    return Schedule(instance, rows.machine, rows.start, algorithm=PLAN)


def replan(
    instance: Instance,
    now: str,
    plan: TableSource | None = None,
    settings: ImportSettings | None = None,
    name: str = "",
) -> tuple[Instance, Schedule | None]:
    """What is left of `instance` at the clock time `now`, under the given `name`, and the rest of the `plan` file.

    Jobs that have ended are left out, those that have begun stay where they are, and no other starts before then.
    The schedule is None unless the plan is still whole and valid. `settings` tell how to read the file and the time.
    Raises PlanError if a row cannot be read, or a job that has begun cannot go on.
    """
    settings = settings or ImportSettings()
    table = read_tables({"plan": plan}, settings).get("plan")
    return replanned(of_type(instance, Instance, "instance"), now, table, settings, name)


def replanned(
    instance: Instance, now: str, plan: Table | None, settings: ImportSettings, name: str
) -> tuple[Instance, Schedule | None]:
    time, terms, label = _read_now(instance, now, settings), Terms(instance), plan.label if plan else ""
    nowhere = np.full(instance.job_count, UNPLACED, np.int32)
    rows = (
        Rows(nowhere, nowhere, [], [], {}) if plan is None else read_rows(plan, instance, settings, reads_status=True)
    )
    for job, said in rows.said.items():
        if said.state is State.WAITING and rows.start[job] < math.ceil(time):
            log.warning("%s: its status is that it has not started, so it is planned anew", said.place)
            rows.machine[job] = rows.start[job] = UNPLACED
    if rows.strangers:
        place, stranger = rows.strangers[0]
        log.warning("%s: %s is not among the jobs, and is left out%s", place, shown(stranger), and_more(rows.strangers))
    faults, ends, _ = instance.rules.runs(np.arange(instance.job_count, dtype=np.int32), rows.machine, rows.start)
    has_begun = (rows.machine != UNPLACED) & (rows.start < math.ceil(time))
    ends = np.where(ends > 0, ends, np.where(rows.start < 0, rows.start + instance.durations, instance.slot_count + 1))
    has_ended = has_begun & (ends <= math.floor(time)) & (faults != Fault.CANNOT_PAUSE)
    _refuse_other_progress(rows, has_begun, has_ended, ends, time)
    kept, running = np.flatnonzero(~has_ended), np.flatnonzero(has_begun & ~has_ended)
    left = _fixed(instance, running.tolist(), rows, np.where(np.isin(faults, _BYGONE), ends, -1), math.ceil(time))
    left = replace(left.restricted(kept.tolist(), range(instance.machine_count)), name=name)
    machine, start = rows.machine[kept], rows.start[kept]
    is_running = has_begun[kept]
    stuck = _faults(left, *_only(is_running, machine, start), needs_all=False)
    if rows.faults or stuck:
        advice = "as it has begun, it cannot move: take its row out of the plan to run it anew"
        raise PlanError(rows.faults + [f"{label}: {fault}; {advice}" for fault in stuck])
    if has_ended.any():
        ended = np.flatnonzero(has_ended).tolist()
        when = terms.time(math.floor(time))
        log.warning("%s ended by %s, and left out: %s", counted(len(ended), "job"), when, terms.jobs(*ended))
        _notice_first_changeovers(instance, set(rows.machine[ended].tolist()) - set(rows.machine[running].tolist()))
    if plan is not None and (broken := _faults(left, machine, start, True)):
        log.warning("%s: the old plan no longer holds, so it is no start: %s", label, broken[0])
    return left, None if plan is None or broken else Schedule(left, machine, start, algorithm=PLAN)


def _refuse_other_progress(
    rows: Rows, has_begun: NDArray[np.bool_], has_ended: NDArray[np.bool_], ends: Slots, now: Fraction
) -> None:
    """What a row says has happened must be what its start and the job's duration give."""
    faults = Faults()
    for job, said in rows.said.items():
        state = State.DONE if has_ended[job] else State.RUNNING if has_begun[job] else State.WAITING
        if said.state in (State.CANCELLED, State.DONE) and said.state is not state:
            faults.add(f"{said.place}: its status is {said.state.name.lower()}; take the job out of the table of jobs")
        elif said.state is State.RUNNING and state is not State.RUNNING:
            faults.add(
                f"{said.place}: its status is running, but not by its times; mend its start, or the job's duration"
            )
        elif has_begun[job] and said.end is not None and said.end > now and said.end > int(ends[job]):
            faults.add(f'{said.place}: has begun, and its "end" is later than its duration gives; mend one of them')
    faults.check()


def _read_now(instance: Instance, now: str, settings: ImportSettings) -> Fraction:
    try:
        time = read_time(now, instance, day_end=False, day_first=settings.day_first)
    except InputError as error:
        raise InputError(f"--now {error}") from None
    if time >= instance.slot_count:
        raise InputError(f"--now {shown(now)} is after the prices end, at {Terms(instance).time(instance.slot_count)}")
    return max(time, Fraction(0))


def _faults(instance: Instance, machine: Slots, start: Slots, needs_all: bool) -> list[str]:
    terms, is_early = Terms(instance), (machine != UNPLACED) & (start < 0)
    early = np.flatnonzero(is_early).tolist()
    faults = [f"{terms.jobs(job)} starts before the prices do, at {terms.time(0)}" for job in early]
    if needs_all and (missing := np.flatnonzero(machine == UNPLACED).tolist()):
        faults.append(f"{terms.jobs(*missing)} {'has' if len(missing) == 1 else 'have'} no row in the plan")
    return faults + placement_faults(instance, *_only(~is_early, machine, start))


def _only(is_kept: NDArray[np.bool_], machine: Slots, start: Slots) -> tuple[Slots, Slots]:
    return np.where(is_kept, machine, UNPLACED).astype(np.int32), np.where(is_kept, start, UNPLACED).astype(np.int32)


def _fixed(instance: Instance, running: list[int], rows: Rows, ends: Slots, now: int) -> Instance:
    """A running job gets one machine and a window that it fills. What it costs in lateness can no longer change."""
    jobs = range(instance.job_count)
    keys = {key: [instance.entry(key, job) for job in jobs] for key in ("release", "due", "late_costs", "modes")}
    keys["release"] = [max(release or 0, now) or None for release in keys["release"]]
    for job in running:
        host = int(rows.machine[job])
        modes = [Mode(host)] if keys["modes"][job] is None else [it for it in keys["modes"][job] if it.machine == host]
        own = max(int(rows.start[job]), 0), int(ends[job]) if ends[job] > 0 else None, None, modes
        for entries, value in zip(keys.values(), own, strict=True):
            entries[job] = value
    changed = {key: entries if any(it is not None for it in entries) else None for key, entries in keys.items()}
    return replace(instance, **changed)  # type: ignore[arg-type]


def _notice_first_changeovers(instance: Instance, idle: set[int]) -> None:
    if machines := sorted(machine for machine in idle if instance.entry("changeovers", machine)):
        log.warning(
            "the next job on %s counts as the first, so no changeover is planned before it",
            Terms(instance).machines(*machines),
        )
