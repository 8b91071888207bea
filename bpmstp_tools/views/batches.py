"""A batch as people see it. They call it a load: one row or bar, with its jobs, its recipe and how full it is."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from statistics import fmean
from typing import NamedTuple

from ..model.constraints.batches import takes_batches
from ..model.costs.decimals import EXACT, as_decimal
from ..model.costs.shares import exact_sum
from ..model.fields.scalars import Amount
from ..model.schedule import Schedule
from ..model.words.phrases import counted
from .plant import Plant
from .rows import Row, batch_name
from .wording import percent


class Fill(NamedTuple):
    """The sizes in a batch add up to `size`."""

    size: Amount
    capacity: Amount

    @property
    def share(self) -> float:
        """A machine with a capacity of 0 has no room left, so it is full."""
        return min(self.size / self.capacity, 1) if self.capacity else 1

    @property
    def percent(self) -> str:
        return percent(self.share, 0)

    @property
    def phrase(self) -> str:
        return f"{size_text(self.size)} of {size_text(self.capacity)}, {self.percent}"


class Layer(NamedTuple):
    """A batch's bar is filled from the bottom. The job of `row` lies from `low` to `high`, where the top is 1."""

    row: Row
    low: float
    high: float


def with_whole_batches(plant: Plant, rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, with one in the place of each batch's jobs. Those jobs must be neighbours."""

    def batch_of(row: Row) -> tuple[int, int, int | None] | None:
        is_in_one = row.kind == "job" and takes_batches(plant.instance, row.machine)
        return (row.machine, row.start, row.batch) if is_in_one else None

    for batch, group in groupby(rows, batch_of):
        own = tuple(group)
        yield from [_whole(own)] if batch else own


def _whole(members: tuple[Row, ...]) -> Row:
    """It is late if any of its jobs is, and likewise moved. Only in the past can its jobs' ends differ."""
    last = max(members, key=lambda row: row.end)
    return last._replace(
        job=None,
        name=batch_name(last.batch),
        energy=exact_sum([row.energy for row in members]),
        cost=exact_sum([row.cost for row in members]),
        energy_cost=exact_sum([row.energy_cost for row in members]),
        late_cost=exact_sum([row.late_cost for row in members]),
        move_cost=exact_sum([row.move_cost for row in members]),
        due=min((row.due for row in members if row.late_slots and row.due is not None), default=None),
        moved_from=next((row.moved_from for row in members if row.moved_from), None),
        members=members,
    )


def fill_of(plant: Plant, machine: int, jobs: Iterable[int | None]) -> Fill | None:
    """None if the history lacks a size."""
    size = exact_sum([plant.sizes.get(job) for job in jobs])
    return None if size is None else Fill(size, plant.instance.entry("capacities", machine))


def batch_fill(plant: Plant, batch: Row) -> Fill | None:
    return fill_of(plant, batch.machine, (row.job for row in batch.members))


def mean_fill(plant: Plant, schedule: Schedule) -> str:
    """Each batch counts alike, whatever its machine's capacity. Empty if there is none."""
    fills = (fill_of(plant, int(schedule.machine[jobs[0]]), jobs) for jobs in schedule.loads)
    shares = [fill.share for fill in fills if fill]
    return percent(fmean(shares), 0) if shares else ""


def batches_phrase(plant: Plant, schedule: Schedule) -> str:
    """Empty if the schedule has no batch."""
    if not plant.has_batches or not (count := len(schedule.loads)):
        return ""
    how_full = f"{mean_fill(plant, schedule)} full{' on average' * (count > 1)}"
    return f"{counted(count, 'load')}{' to come' if plant.past else ''} ({how_full})"


def size_text(size: Amount | None) -> str:
    """With all its digits, as the operator weighs by it."""
    return "" if size is None else f"{as_decimal(size).normalize(EXACT):,f}"


def size_cell(plant: Plant, row: Row) -> str:
    """How full a batch is, or a job's size."""
    if row.members:
        return fill.phrase if (fill := batch_fill(plant, row)) else ""
    return size_text(plant.sizes.get(row.job)) if row.kind == "job" else ""


def recipe_of(plant: Plant, batch: Row) -> str:
    """The name that the job table gives its family, or else the family's number. Empty if it has neither."""
    jobs = [row.job for row in batch.members if row.job is not None]
    if plant.recipe_header:
        names = plant.own_columns[plant.recipe_header]
        return next((names[job] for job in jobs if names[job]), "")
    family = plant.instance.entry("families", jobs[0]) if jobs[0] < plant.instance.job_count else None
    return "" if family is None else str(family)


def layers(plant: Plant, batch: Row) -> list[Layer]:
    """Jobs share the whole bar if the history lacks their sizes, or says that they overfilled the machine."""
    fill = batch_fill(plant, batch)
    if fill and (room := max(fill)):
        heights = [(plant.sizes[row.job] or 0) / room for row in batch.members]
    else:
        heights = [1 / len(batch.members)] * len(batch.members)
    tops = list(accumulate(heights))
    return list(map(Layer, batch.members, [0, *tops], tops))


def headings(plant: Plant, batch: Row) -> list[str]:
    """What a bar may say of the batch itself, from the longest to the shortest."""
    number = "" if batch.batch is None else str(batch.batch)
    if not (fill := batch_fill(plant, batch)):
        return [batch.name]
    short = [f"{number}: {fill.percent}", batch.name, number] if number else [fill.percent]
    return [f"{batch.name}, {fill.percent}", *short]


def job_names(plant: Plant, job: Row) -> tuple[str, str]:
    """Its long and its short name on a bar. A step of an order has its mark in both."""
    if not (mark := plant.step_marks.get(job.job)):
        return job.name, job.name
    return f"{mark} {job.name}" if plant.instance.jobs else mark, mark
