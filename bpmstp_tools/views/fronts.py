"""An instance and its runs in the terminal: each front as a table, a lone schedule as a chart."""

from collections.abc import Callable, Iterator
from functools import partial

from ..model.front import Front, Point
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.clock import Clock
from ..model.words.phrases import counted
from ..records.runs import Group, Run
from .gantt import gantt_lines, price_lines
from .plan import all_rows, machine_name, needs_totals, outcome, row_label, totals, unplaced_names
from .savings import plan_point, telling, trade_offs
from .table import Column, table_lines
from .terminal import BOLD, DIM, Terminal
from .wording import money, money_format, percent, price_unit, rounded, run_name, with_currency

# A short bar has no room for its name, so a plan of named jobs is listed too, unless that would bury the chart.
_MOST_LISTED_JOBS = 40
# A longer front is given by this many of its points, which fit on a screen.
_MOST_POINTS, _TELLING_POINTS = 25, 20


def lone_schedule(run: Run) -> Schedule | None:
    """The run's schedule, if it has just one worth showing."""
    schedules = list(run.schedules) or run.partials
    return schedules[0] if len(schedules) == 1 else None


def group_lines(group: Group, terminal: Terminal, table: str | None, shows_all: bool = False) -> Iterator[str]:
    """`table` is "fronts", "jobs" or "instances"; None shows each run in the way that suits it."""
    yield from terminal.wrap(*_instance_phrases(group), style=BOLD)
    if group.instance and (table == "instances" or not group.runs):
        yield from price_lines(group.instance, terminal)
    for run in () if table == "instances" else group.runs.values():
        front = group.front(run)
        plan = plan_point(group, front)
        if table == "jobs":
            for schedule in front.schedules or run.partials:
                yield from ("", *terminal.wrap(run_name(run.algorithm, run.seed), *outcome(schedule)))
                yield from _job_table(schedule, terminal)
        elif table is None and (lone := lone_schedule(run)):
            yield from ("", *terminal.wrap(*_schedule_phrases(lone, front, plan)))
            yield from gantt_lines(lone, terminal)
            if shows_all or (lone.instance.jobs and lone.instance.job_count <= _MOST_LISTED_JOBS):
                yield from ("", *_job_table(lone, terminal))
            elif lone.instance.job_count:
                yield from terminal.wrap(
                    *totals(lone, all_rows(lone)) if lone.instance.late_costs else (), "--all lists the jobs", style=DIM
                )
        else:
            yield from ("", *terminal.wrap(*_front_phrases(front, run)))
            if front.points:
                yield from _front_table(front, group.instance, plan, terminal, shows_all)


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


def _schedule_phrases(schedule: Schedule, front: Front, plan: Point | None) -> Iterator[str]:
    yield run_name(front.algorithm, front.seed)
    yield from outcome(schedule)
    for row in trade_offs(front, plan):
        if row.saving > 0:
            share = f" ({percent(row.share)})" if row.share else ""
            scope = " of its shard" if front.horizon else ""
            yield f"saves {money(row.saving, schedule.instance)}{share} against the fastest plan{scope}"
        if plan and (saving := row.against_plan) is not None:
            share = f" ({percent(abs(saving / plan[1]))})" if plan[1] else ""
            amount = f"{money(abs(saving), schedule.instance)}{share}"
            yield f"saves {amount} against your plan" if saving >= 0 else f"costs {amount} more than your plan"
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


def _front_table(
    front: Front, instance: Instance | None, plan: Point | None, terminal: Terminal, shows_all: bool
) -> Iterator[str]:
    rows, clock = trade_offs(front, plan), Clock.of(instance)
    if len(rows) > _MOST_POINTS and not shows_all:
        rows = [rows[index] for index in telling(front.points, _TELLING_POINTS)]
    amount = money_format((row.cost for row in rows), instance.currency if instance else None)
    columns = [Column("makespan", [str(row.makespan) for row in rows])]
    if clock:
        columns.append(_slot_column("finish", [row.makespan for row in rows], clock.label))
    columns += [
        Column(with_currency("cost", instance), [amount(row.cost) for row in rows]),
        Column("saving", [amount(row.saving) for row in rows]),
        Column("%", [percent(row.share) for row in rows]),
    ]
    if plan:
        columns.append(Column("on plan", [amount(row.against_plan or 0) for row in rows]))
    if not front.proven and any(row.bound is not None for row in rows):
        columns.append(Column("lower bound", ["-" if row.bound is None else amount(row.bound) for row in rows]))
    yield from table_lines(columns, terminal)
    notes = ["'on plan' is the saving against your plan"] * bool(plan)
    notes += [f"{len(rows)} of {len(front.points):,} points", "--all gives every one"] * (len(rows) < len(front.points))
    if notes:
        yield from terminal.wrap(*notes, style=DIM)


def _job_table(schedule: Schedule, terminal: Terminal) -> Iterator[str]:
    instance, rows = schedule.instance, all_rows(schedule)
    clock = Clock.of(instance)
    label = partial(clock.short_label, last=max((row.end for row in rows), default=0)) if clock else None
    # One amount sets the decimals: jobs need not be told apart by their cost.
    amount = money_format([max((row.cost for row in rows if row.cost != int(row.cost)), key=abs, default=0)])
    costs = {with_currency("cost", instance): [amount(row.cost) for row in rows]}
    if instance.late_costs:
        costs = {"energy cost": [amount(row.energy_cost) for row in rows]}
        costs["late cost"] = [amount(row.late_cost) if row.activity.late_slots else "" for row in rows]
    columns = [
        Column("job", list(map(row_label, rows)), is_names=True),
        Column("machine", [machine_name(instance, row.machine) for row in rows], is_names=True),
        _slot_column("start", [row.start for row in rows], label),
        _slot_column("end", [row.end for row in rows], label),
        Column("kWh" if price_unit(instance) else "energy", [rounded(row.energy) for row in rows]),
        *map(Column, costs, costs.values()),
    ]
    yield from table_lines(columns, terminal, wraps=True)
    if needs_totals(instance) or instance.currency:
        yield from terminal.wrap(*totals(schedule, rows))
    if schedule.unplaced:
        first, *rest = unplaced_names(schedule)
        yield from terminal.wrap(f"not placed: {first}", *rest)
