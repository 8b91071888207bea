"""An instance and its runs in the terminal: each front as a table, a lone schedule as a chart."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ..model.clock import Clock
from ..model.errors import InputError
from ..model.front import Front, Point
from ..model.instance import Instance
from ..model.phrases import counted
from ..model.schedule import Schedule
from ..model.values import Amount, listed, number
from ..records.runs import Group, Run
from .gantt import gantt_lines, price_lines
from .plan import machine_name, outcome, placed_jobs, unplaced_names
from .table import Column, table_lines
from .terminal import BOLD, Terminal
from .wording import money, money_format, percent, price_unit, run_name, with_currency

# A short bar has no room for its name, so a plan of named jobs is listed too, unless that would bury the chart.
_MOST_LISTED_JOBS = 40


class TradeOff(NamedTuple):
    """A point, what it saves against the fastest plan, and the lower bound on any cost by then."""

    makespan: int
    cost: Amount
    saving: Amount
    share: float | None
    bound: Amount | None


def trade_offs(front: Front) -> list[TradeOff]:
    bounds = list(front.bounds or ())
    rows, bound = [], None
    base = _fastest_cost(front) if front.points else 0
    for makespan, cost in reversed(front.points):
        while bounds and bounds[-1][0] >= makespan:
            stated = bounds.pop()[1]
            bound = stated if bound is None else max(bound, stated)
        saving = base - cost if isinstance(base - cost, int) else _difference(base, cost)
        rows.append(TradeOff(makespan, cost, saving, saving / abs(base) if base else None, bound))
    return rows[::-1]


def _difference(first: Amount, second: Amount) -> float:
    """In decimal, so that 0.3 less 0.1 is 0.2."""
    from decimal import Decimal

    return float(Decimal(str(first)) - Decimal(str(second)))


def _fastest_cost(front: Front) -> Amount:
    """A front that one point was picked from remembers its fastest plan. Another program's key is left alone."""
    own: Point = front.points[0]
    try:
        makespan, cost = (number(value, "fastest", 1e250) for value in listed(front.extra["fastest"], "fastest"))
    except (KeyError, InputError, ValueError):
        return own[1]
    return cost if makespan < own[0] else own[1]


def lone_schedule(run: Run) -> Schedule | None:
    """The run's schedule, if it has just one worth showing."""
    schedules = list(run.schedules) or run.partials
    return schedules[0] if len(schedules) == 1 else None


def group_lines(group: Group, terminal: Terminal, table: str | None) -> Iterator[str]:
    """`table` is "fronts", "jobs" or "instances"; None shows each run in the way that suits it."""
    yield from terminal.wrap(*_instance_phrases(group), style=BOLD)
    if group.instance and (table == "instances" or not group.runs):
        yield from price_lines(group.instance, terminal)
    for run in () if table == "instances" else group.runs.values():
        front = group.front(run)
        if table == "jobs":
            for schedule in front.schedules or run.partials:
                yield from ("", *terminal.wrap(run_name(run.algorithm, run.seed), *outcome(schedule)))
                yield from _job_table(schedule, terminal)
        elif table is None and (lone := lone_schedule(run)):
            yield from ("", *terminal.wrap(*_schedule_phrases(lone, front)))
            yield from gantt_lines(lone, terminal)
            if lone.instance.jobs and lone.instance.job_count <= _MOST_LISTED_JOBS:
                yield from ("", *_job_table(lone, terminal))
        else:
            yield from ("", *terminal.wrap(*_front_phrases(front, run)))
            if front.points:
                yield from _front_table(front, group.instance, terminal)


def _instance_phrases(group: Group) -> Iterator[str]:
    yield f"instance {group.name}" if group.name else "unnamed instance"
    if instance := group.instance:
        yield counted(instance.job_count, "job")
        yield counted(instance.machine_count, "machine")
        yield counted(instance.slot_count, "slot") + (
            f" of {instance.slot_minutes:g} min" if instance.slot_minutes else ""
        )
        if clock := Clock.of(instance):
            yield f"from {clock.label(0)}"
            yield str(clock.zone or "")


def _front_phrases(front: Front, run: Run) -> Iterator[str]:
    yield f"{run_name(run.algorithm, run.seed)}: {counted(len(front.points), 'point')}"
    if front.horizon:
        yield "horizons {} to {}".format(*front.horizon)
    if front.proven:
        yield "proven optimal"
    if run.partials:
        yield counted(len(run.partials), "partial schedule")
    if front.seconds is not None:
        yield f"{front.seconds:.2f} s"


def _schedule_phrases(schedule: Schedule, front: Front) -> Iterator[str]:
    yield run_name(front.algorithm, front.seed)
    yield from outcome(schedule)
    for row in trade_offs(front):
        if row.saving > 0:
            share = f" ({percent(row.share)})" if row.share else ""
            scope = " of its shard" if front.horizon else ""
            yield f"saves {money(row.saving, schedule.instance)}{share} against the fastest plan{scope}"
    if schedule.status == "optimal":
        yield "proven cheapest by then"
    elif schedule.bound is not None:
        yield f"not proven cheapest: the lower bound is {money(schedule.bound, schedule.instance)}"


def _slot_column(title: str, slots: list[int], label: Callable[[int], str] | None) -> Column:
    if label is None:
        return Column(title, list(map(str, slots)))
    times = list(map(label, slots))
    longest = max(map(len, times), default=0)
    return Column(title.ljust(longest), [time.ljust(longest) for time in times])


def _front_table(front: Front, instance: Instance | None, terminal: Terminal) -> Iterator[str]:
    rows, clock = trade_offs(front), Clock.of(instance)
    amount = money_format((row.cost for row in rows), instance.currency if instance else None)
    columns = [Column("makespan", [str(row.makespan) for row in rows])]
    if clock:
        columns.append(_slot_column("finish", [row.makespan for row in rows], clock.label))
    columns += [
        Column(with_currency("cost", instance), [amount(row.cost) for row in rows]),
        Column("saving", [amount(row.saving) for row in rows]),
        Column("%", [percent(row.share) for row in rows]),
    ]
    if not front.proven and any(row.bound is not None for row in rows):
        columns.append(Column("lower bound", ["-" if row.bound is None else amount(row.bound) for row in rows]))
    return table_lines(columns, terminal)


def _job_table(schedule: Schedule, terminal: Terminal) -> Iterator[str]:
    instance, jobs = schedule.instance, placed_jobs(schedule)
    clock = Clock.of(instance)
    label = partial(clock.short_label, last=schedule.makespan) if clock else None
    # One amount sets the decimals: jobs need not be told apart by their cost.
    amount = money_format([max((job.cost for job in jobs if job.cost != int(job.cost)), key=abs, default=0)])
    columns = [
        Column("job", [job.name for job in jobs], is_names=True),
        Column("machine", [machine_name(instance, job.machine) for job in jobs], is_names=True),
        _slot_column("start", [job.start for job in jobs], label),
        _slot_column("end", [job.end for job in jobs], label),
        Column("energy (kWh)" if price_unit(instance) else "energy", [f"{job.energy:,.10g}" for job in jobs]),
        Column(with_currency("cost", instance), [amount(job.cost) for job in jobs]),
    ]
    yield from table_lines(columns, terminal)
    if schedule.unplaced:
        first, *rest = unplaced_names(schedule)
        yield from terminal.wrap(f"not placed: {first}", *rest)
