"""A schedule as people read it: its rows with those of the past, its waits, its load and its use of resources."""

from datetime import datetime
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from ..model.constraints.steps import Waits, waits_before
from ..model.costs.load import Level, Peak, levels, peak_of
from ..model.costs.usage import power_takings, power_usage, resource_takings
from ..model.fields.scalars import Amount, of_type
from ..model.fields.series import Series, entries_of
from ..model.schedule import UNPLACED, Schedule
from .batches import with_whole_batches
from .plant import Floats, Plant
from .rows import Row, past_rows, rows_of
from .wording import resource_title, rounded

Listing = Literal["start", "machine", "order"]


class Wait(NamedTuple):
    """The time between two linked jobs, and what their link allows."""

    before: Row
    after: Row
    allowed: Waits

    @property
    def slots(self) -> int:
        return self.after.start - self.before.end


class ResourceUse(NamedTuple):
    """How much of a resource is taken over time. `ceiling` is the most that there ever is of it."""

    name: str
    levels: list[Level]
    capacity: Series
    ceiling: Amount

    @property
    def summary(self) -> str:
        return f"{rounded(max((level.amount for level in self.levels), default=0))} of {rounded(self.ceiling)}"


class Plan:
    """Each part is worked out when a view first asks for it."""

    def __init__(self, schedule: Schedule, plant: Plant | None = None) -> None:
        self.schedule = schedule
        self.instance = schedule.instance
        self.plant = plant or Plant(schedule.instance)
        self.walk = schedule.stretches()

    @cached_property
    def own_rows(self) -> list[Row]:
        """Those of the schedule: by start, then by machine."""
        batches = self.schedule.loads if self.plant.has_batches else ()
        return sorted(rows_of(self.plant, self.walk, batches), key=attrgetter("start", "machine"))

    @cached_property
    def rows(self) -> list[Row]:
        """The same, with those of the past."""
        if not self.plant.past:
            return self.own_rows
        rows = [*past_rows(self.plant.past, self.instance.job_count), *self.own_rows]
        return sorted(rows, key=attrgetter("start", "machine"))

    @cached_property
    def blocks(self) -> list[Row]:
        """What takes up a machine's time: the same rows, but with one for each batch in place of its jobs."""
        return list(with_whole_batches(self.plant, self.rows)) if self.plant.has_batches else self.rows

    @cached_property
    def batches(self) -> list[Row]:
        return [row for row in self.blocks if row.members]

    @cached_property
    def jobs(self) -> list[Row]:
        return [row for row in self.rows if row.kind == "job"]

    @cached_property
    def moved(self) -> list[Row]:
        return [row for row in self.jobs if row.moved_from]

    def listed(self, by: Listing) -> list[Row]:
        """By order, the rows that belong to none come last."""
        if by == "machine":
            return sorted(self.rows, key=attrgetter("machine"))
        if by == "start":
            return self.rows
        numbers = {job: order.number for job, order in self.plant.order_of.items()}
        return sorted(self.rows, key=lambda row: numbers.get(row.job, np.inf))

    @property
    def unplaced(self) -> list[int]:
        """The jobs that a partial schedule lacks. Those that are left out are not among them."""
        return sorted(set(np.flatnonzero(self.schedule.machine == UNPLACED).tolist()) - set(self.schedule.left_out))

    @property
    def finish(self) -> int:
        ended = self.plant.past.jobs if self.plant.past else ()
        return max([self.schedule.makespan, *(job.end for job in ended)])

    @cached_property
    def waits(self) -> dict[int | None, list[Wait]]:
        """For each job that follows others."""
        if not self.plant.orders:
            return {}
        placed = {row.job: row for row in self.jobs if row.job is not None and row.job < self.instance.job_count}
        waits: dict[int | None, list[Wait]] = {}
        for job, row in placed.items():
            for before, allowed in waits_before(self.instance, job).items():
                if before in placed:
                    waits.setdefault(job, []).append(Wait(placed[before], row, allowed))
        return waits

    @cached_property
    def machine_load(self) -> list[Level]:
        return levels(power_takings(self.walk), self.instance.slot_count)

    def exact_net_load(self) -> list[Decimal]:
        """It is not kept, as a front has many plans and decimals take much memory."""
        return power_usage(self.instance, self.walk).totals

    @cached_property
    def net_load(self) -> Floats:
        """For charts. Before now it is not a number, as the instance lacks the load of the past."""
        load = np.array(self.exact_net_load(), np.float64)
        load[: self.plant.now] = np.nan
        return load

    @cached_property
    def peak(self) -> Peak | None:
        """The peak from now on. None if no slot is left, or if the instance is not a plant's."""
        return peak_of(self.exact_net_load(), self.plant.now) if self.plant.has_peak else None

    @cached_property
    def resources(self) -> list[ResourceUse]:
        uses, slots = [], self.instance.slot_count
        for index, takings in enumerate(resource_takings(self.instance, self.walk)):
            capacity = self.instance.entry("resources", index).capacity
            ceiling = max(entries_of(capacity)[:slots], default=0)
            uses.append(ResourceUse(resource_title(self.instance, index), levels(takings, slots), capacity, ceiling))
        return uses

    @property
    def charted_slots(self) -> int:
        """A chart shows the whole period, unless that would squeeze the jobs into a corner."""
        slots = self.instance.slot_count
        last = max(self.finish, self.plant.now, self.peak.slot + 1 if self.peak else 0)
        return slots if 3 * last >= 2 * slots or self.finish <= 0 else last


def by_slot(curve: list[Level]) -> Floats:
    amounts = np.array([level.amount for level in curve], np.float64)
    return np.repeat(amounts, [level.end - level.first for level in curve])


class PlanRow(NamedTuple):
    """A row of a plan.

    activity: "job", "changeover", "switch on", "switch off", "idle" or "off".
    job, machine: their names. A changeover has the job that follows it, and the other pauses have "".
    start, end: clock times, or slots if the instance has no start and slot_minutes.
    energy: rate times hours, which is kWh for rates in kW.
    energy_cost, late_cost: in the instance's money. Energy is counted at the plain prices, and a late fee as late cost.
    cost: their sum.

    The jobs of one load share its energy and its energy cost by size.
    """

    activity: str
    job: str
    machine: str
    start: datetime | int
    end: datetime | int
    energy: Amount
    energy_cost: Amount
    late_cost: Amount
    cost: Amount


def plan_rows(schedule: Schedule, activities: bool = False) -> list[PlanRow]:
    """A row for each job of `schedule`, by start. With `activities`, also for all that happens between the jobs.

    The costs of all those rows add up to the schedule's, unless it has more parts: see `Schedule.bill`.
    """
    plan = Plan(of_type(schedule, Schedule, "schedule"))
    when = clock.at if (clock := plan.plant.times.clock) else int
    return [
        PlanRow(
            activity=row.kind,
            job=row.name,
            machine=plan.plant.machines[row.machine],
            start=when(row.start),
            end=when(row.end),
            energy=row.energy or 0,
            energy_cost=row.energy_cost or 0,
            late_cost=row.late_cost or 0,
            cost=row.cost or 0,
        )
        for row in plan.own_rows
        if activities or row.kind == "job"
    ]
