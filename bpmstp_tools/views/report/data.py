"""What the page's scripts need to know. Times, costs and loads are worked out here; the scripts only draw them."""

from collections.abc import Iterable
from typing import Any

from ...analysis.choice import knee_point
from ...model.costs.load import Level, site_load
from ...model.errors import InputError, log
from ...model.fields.scalars import Amount
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...model.words.clock import Clock
from ...model.words.phrases import shown
from ...records.runs import PLAN, Group, Run
from ..plan import Job, idle_spans, job_name, machine_name, rows_of, totals
from ..savings import plan_point, telling, trade_offs
from ..text import printable
from ..wording import is_made_up, price_unit, run_name

# A run keeps so many jobs in all its plans, and at least so many plans. That is a few megabytes.
_MOST_ROWS, _LEAST_PLANS = 100_000, 5
_MOST_TICKS = 14
# Of the load. The page shows four.
_POWER_DIGITS = 7


def report_data(groups: Iterable[Group]) -> list[dict[str, Any]]:
    cases = []
    for group in groups:
        runs = [run for run in group.runs.values() if run.schedules]
        if len(runs) < len(group.runs):
            log.warning("instance %s: a run with no whole schedule is left out", shown(group.name))
        if group.instance and runs:
            cases.append(_Case(group, group.instance).data(sorted(runs, key=lambda run: run.algorithm == PLAN)))
    if not cases:
        raise InputError("the input has no schedule; pipe it through bpm-exact or bpm-lns first")
    return cases


class _Case:
    """One instance. Neighbouring plans share most of their rows, so each row is given once, and referred to."""

    def __init__(self, group: Group, instance: Instance) -> None:
        self._group, self._instance = group, instance
        self._rows: dict[tuple[Any, ...], int] = {}
        self._uses: dict[tuple[Any, ...], int] = {}
        self._times = {0, instance.slot_count}

    def data(self, runs: list[Run]) -> dict[str, Any]:
        instance, clock = self._instance, Clock.of(self._instance)
        described = [self._run(run) for run in runs]
        machines = range(instance.machine_count)
        return {
            "name": "" if is_made_up(instance.name) else printable(instance.name),
            "jobs": [printable(job_name(instance, job)) for job in range(instance.job_count)],
            "machines": [printable(machine_name(instance, machine)) for machine in machines],
            "idleSpans": [idle_spans(instance, machine) for machine in machines],
            "due": instance.due,
            "prices": instance.prices,
            "priceUnit": price_unit(instance),
            "currency": instance.currency and printable(instance.currency),
            "clock": clock and self._clock(clock),
            "runs": described,
            "uses": list(self._uses),
            "rows": list(self._rows),
        }

    def _clock(self, clock: Clock) -> dict[str, Any]:
        dues = (due for due in self._instance.due or () if due is not None and due <= clock.slots)
        return {
            "origin": clock.at(0).timestamp() / 60,
            "slotMinutes": clock.slot_minutes,
            "stamps": {str(slot): clock.stamp(slot) for slot in sorted(self._times.union(dues))},
            "ticks": clock.ticks(clock.slots, _MOST_TICKS),
        }

    def _run(self, run: Run) -> dict[str, Any]:
        front = self._group.front(run)
        kept = telling(front.points, max(_MOST_ROWS // max(self._instance.job_count, 1), _LEAST_PLANS))
        offers, points = trade_offs(front, plan_point(self._group, front)), [front.points[index] for index in kept]
        return {
            "name": "your plan" if run.algorithm == PLAN else printable(run_name(run.algorithm, run.seed)),
            "pointCount": len(front.points),
            "bounds": front.bounds or (),
            "knee": points.index(knee_point(points) or points[0]),
            "plans": [offers[index]._asdict() | self._plan(front.schedules[index]) for index in kept],
        }

    def _plan(self, schedule: Schedule) -> dict[str, Any]:
        instance = self._instance
        walk = schedule.stretches()
        rows = rows_of(instance, walk)
        return {
            "isOptimal": schedule.status == "optimal",
            "totals": totals(schedule, rows),
            "rows": [self._row_index(row) for row in rows],
            "load": _load(site_load(walk, instance.slot_count)),
        }

    def _row_index(self, row: Job) -> int:
        """A row is its job, machine, start, end, use and cost, and if it is late, the two parts of that cost.

        A use is a kind and an energy. That of a job which pauses also has the spans in which it works.
        """
        activity = row.activity
        spans = (activity.drawing,) if activity.pauses else ()
        use = self._uses.setdefault((row.kind, row.energy, *spans), len(self._uses))
        parts = (row.energy_cost, row.late_cost) if activity.late_slots else ()
        self._times.update((row.start, row.end))
        key = activity.job, row.machine, row.start, row.end, use, row.cost, *parts
        return self._rows.setdefault(key, len(self._rows))


def _load(levels: list[Level]) -> dict[str, list[Amount]]:
    """The `slots` and the `power` of each level, from slot 0 on."""
    return {
        "slots": [level.end - level.first for level in levels],
        "power": [_shortened(level.power) for level in levels],
    }


def _shortened(power: Amount) -> Amount:
    return power if isinstance(power, int) else float(f"{power:.{_POWER_DIGITS}g}")
