"""Plans that come back: to be checked and costed, or to plan again around what has begun."""

import math
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.costs.fitting import fitted_switches
from ..model.errors import InputError, PlanError, log
from ..model.fields.lists import Slots
from ..model.fields.scalars import LARGEST_NUMBER, of_type
from ..model.instance import Instance
from ..model.schedule import UNPLACED, Schedule
from ..model.words.faults import placement_faults
from ..model.words.phrases import and_more, shown
from ..model.words.terms import Terms
from ..records.runs import PLAN
from ..replanning.facts import END_IGNORED, ReportedPlan, Request
from ..replanning.placements import as_arrays, lacking
from ..replanning.stops import with_stops
from ..replanning.week import planned_again
from .cells.moments import read_time
from .cells.numbers import BadCell
from .settings import ImportSettings, TableSource
from .shop.amounts import typed_length
from .shop.costs import typed_cost
from .shop.own_columns import carried_over
from .shop.plan_roll import Roll
from .shop.plan_schedule import read_schedule
from .shop.plan_table import read_plan
from .sources import read_tables
from .tables.in_memory import typed
from .tables.table import Table

# A plan that breaks only these, or a resource's capacity, can still be worked, and so has a cost.
_LIMITS = "cap", "follows", "release", "latest_start"


def import_plan(path: TableSource, instance: Instance, settings: ImportSettings | None = None) -> Schedule:
    """The table of job, machine and start at `path`, or in those rows, as a schedule of `instance`.

    Its algorithm is "plan". `settings` tell how to read the table. Raises PlanError, with all that is wrong, if it is
    no such schedule.
    """
    settings = settings or ImportSettings()
    return plan_of(read_tables({"plan": path}, settings)["plan"], of_type(instance, Instance, "instance"), settings)


def plan_of(table: Table, instance: Instance, settings: ImportSettings) -> Schedule:
    plan, terms = read_plan(table, instance, settings).facts, Terms(instance)
    if sources := [report.source for report in plan.jobs.values() if report.has_other_end]:
        log.warning("%s: %s%s", sources[0], END_IGNORED, and_more(sources))
    places = {job: place for job, place in plan.places.items() if place.start >= 0}
    broken = [
        f"{terms.jobs(job)} starts before the prices do, at {terms.time(0)}"
        for job in sorted(plan.jobs.keys() - places)
    ]
    if not plan.faults and (missing := lacking(instance, plan.jobs)):
        broken.append(f"{terms.jobs(*missing)} {'has' if len(missing) == 1 else 'have'} no row in the plan")
    machine, start = as_arrays(instance, places)
    switches = fitted_switches(instance, machine, start, plan.switches, plan.label)
    if faults := placement_faults(instance, machine, start, switches):
        broken += _with_cost(instance, machine, start, plan, faults)
    unknown = [f"{job.source}: there is no job {shown(job.name)}" for job in plan.unknown_jobs]
    if faults := [*unknown, *plan.faults, *(f"{table.label}: {fault}" for fault in broken)]:
        raise PlanError(faults)
    return Schedule(instance, machine, start, switches=switches, algorithm=PLAN)


def _with_cost(instance: Instance, machine: Slots, start: Slots, plan: ReportedPlan, faults: list[str]) -> list[str]:
    """The faults. A whole plan that is only late or over a limit gets all such faults, and then its cost."""
    late_costs = instance.due and [instance.entry("late_costs", job) or 0 for job in range(instance.job_count)]
    changes: dict[str, Any] = {"late_costs": late_costs}
    may_be_late = replace(instance, **changes)
    changes |= dict.fromkeys(_LIMITS)
    changes["resources"] = instance.resources and [it._replace(capacity=LARGEST_NUMBER) for it in instance.resources]
    unlimited = replace(instance, **changes)
    switches = fitted_switches(unlimited, machine, start, plan.switches)
    if lacking(instance, set(np.flatnonzero(machine != UNPLACED).tolist())) or placement_faults(
        unlimited, machine, start, switches
    ):
        return faults
    faults = list(dict.fromkeys(faults + placement_faults(may_be_late, machine, start, switches)))
    schedule = Schedule(unlimited, machine, start, switches=switches)
    cost, peak = Terms(instance).money(schedule.cost), schedule.peak()
    assert peak
    return [
        *faults,
        f"as it stands, it costs {cost}, with a peak of {peak.load:,.6g} kW at {Terms(instance).time(peak.slot)}",
    ]


def replan(
    instance: Instance,
    now: str | date,
    plan: TableSource | Schedule | None = None,
    settings: ImportSettings | None = None,
    name: str = "",
    *,
    freeze: str | timedelta | None = None,
    move_cost: float | str | None = None,
) -> tuple[Instance, Schedule | None]:
    """What is left of `instance` at `now`, under the given `name`, and the rest of the `plan`.

    `now` is a clock time as text, or a datetime. `plan` is a Schedule, or a table as for import_plan. Jobs that have
    ended go to the instance's history, those that have begun stay where they are, and nothing else begins before then.
    Jobs that were to start within `freeze`, such as "8 h", stay too. Moving any other costs `move_cost`, in money.

    The schedule is None unless the plan is still whole and valid. `settings` tell how to read the table and the time.
    Raises PlanError if a row cannot be read, or a job that has begun cannot go on.
    """
    steadiness: dict[str, Any] = {"freeze": freeze, "move_cost": move_cost}
    settings = replace(settings or ImportSettings(), **{key: it for key, it in steadiness.items() if it is not None})
    given = plan if isinstance(plan, Schedule) else read_tables({"plan": plan}, settings).get("plan")
    return replanned(of_type(instance, Instance, "instance"), now, given, settings, name)


def replanned(
    instance: Instance, now: str | date, plan: Table | Schedule | None, settings: ImportSettings, name: str
) -> tuple[Instance, Schedule | None]:
    if plan is None and (settings.freeze is not None or settings.move_cost is not None):
        raise InputError("--freeze and --move-cost keep a plan steady; give it with --plan")
    request = asked_for(instance, now, settings)
    roll, facts = Roll.of(instance), None
    if plan is not None:
        if isinstance(plan, Schedule):
            roll, facts = read_schedule(plan, instance, request.time)
        else:
            roll, facts = read_plan(plan, instance, settings, request.time)
        names = {identity.name for identity in (*roll.jobs, *roll.gone)}
        week, facts, parts = with_stops(roll.instance, facts, request.time, names)
        roll = roll.with_parts(week, parts)
    result = planned_again(roll.instance, facts, request)
    left, old = replace(result.instance, name=name, **carried_over(roll.jobs, roll.gone, result)), result.old_plan
    return left, old and Schedule(left, old.machine, old.start, switches=old.switches, algorithm=PLAN)


def asked_for(instance: Instance, now: str | date, settings: ImportSettings) -> Request:
    time = _read_now(instance, str(now), settings)
    move_cost = typed_cost("move-cost", instance, settings) or 0
    return Request(time, time + _read_freeze(instance, settings), move_cost)


def _read_now(instance: Instance, now: str, settings: ImportSettings) -> Fraction:
    terms = Terms(instance)
    try:
        time = read_time(now, instance, day_end=False, day_first=settings.day_first)
    except InputError as error:
        raise InputError(f"--now {error}") from None
    if math.ceil(time) >= instance.slot_count:
        raise InputError(f"--now {shown(now)} is after the prices end, at {terms.time(instance.slot_count)}")
    if instance.history and math.ceil(time) < instance.history["now"]:
        raise InputError(f"--now {shown(now)} is before the last re-plan, at {terms.time(instance.history['now'])}")
    return max(time, Fraction(0))


def _read_freeze(instance: Instance, settings: ImportSettings) -> Fraction:
    text = "0" if settings.freeze is None else typed(settings.freeze)
    try:
        length = typed_length(text, settings)
        if length.unit is None and length.value:
            raise BadCell("has no unit")
        return length.slots(int(instance.slot_minutes or 0) or None)
    except BadCell as problem:
        raise InputError(f"--freeze {shown(text)} {problem}; write it like 8h or 90min") from None
