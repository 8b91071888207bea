"""The rows of a plan: each job, and all else that a machine does, with its energy and cost."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from ..model.bare import slot_hours
from ..model.constraints.batches import size_of
from ..model.constraints.planned import Planned, is_moved
from ..model.costs.activities import Activity, activities
from ..model.costs.bill import slots_late
from ..model.costs.decimals import without_noise
from ..model.costs.shares import exact_sum, shared_by
from ..model.costs.walk import Kind, Stretch
from ..model.fields.scalars import Amount
from ..model.fields.spans import Span
from .past import Past
from .plant import Plant

Status = Literal["done", "running", "not started"]


class Row(NamedTuple):
    """A job or, by its `kind`, something else that a machine does. A changeover has the `job` that follows it.

    It works in the spans `drawing`. `energy` is rate times hours: kWh, for rates in kW. A slot of unknown length counts
    as an hour. `cost` is the energy's, at the plain prices, plus that of being late. The past may lack these figures.
    Only the rows of a re-planned week have a `status`.

    A job in a batch has that batch's number in `batch`, as has the changeover before it. Its energy is its share.
    A row with `members` stands for a whole batch. Its kind is "job", but it has no `job` of its own.
    """

    kind: Kind
    job: int | None
    name: str
    machine: int
    start: int
    end: int
    drawing: tuple[Span, ...]
    pauses: tuple[Span, ...] = ()
    energy: Amount | None = None
    cost: Amount | None = None
    energy_cost: Amount | None = None
    late_cost: Amount | None = None
    move_cost: Amount | None = None
    due: int | None = None
    status: Status | None = None
    moved_from: Planned | None = None
    off_state: int | None = None
    is_estimated: bool = False
    batch: int | None = None
    members: tuple["Row", ...] = ()

    @property
    def late_slots(self) -> int:
        return slots_late(self.end, self.due)

    @property
    def is_closing(self) -> bool:
        """A switch off that takes no time belongs to what has just ended, so at midnight to the day before."""
        return self.kind == "switch off" and self.start == self.end

    @property
    def label(self) -> str:
        """What the operator reads."""
        if self.kind == "job":
            return self.name
        if self.kind == "changeover":
            return f"changeover to {batch_name(self.batch) if self.batch else self.name}"
        return f"({self.kind})"


def batch_name(number: int | None) -> str:
    """Only the batches of the past have no number."""
    return "past load" if number is None else f"load {number}"


def rows_of(plant: Plant, walk: list[Stretch], batches: Sequence[Sequence[int]]) -> Iterator[Row]:
    """In the order of the walk. A machine that is off and draws nothing has no row."""
    off_states = (stretch.off_state for stretch in walk if stretch.kind == "switch off")
    numbers: dict[int | None, int] = {job: place for place, jobs in enumerate(batches, 1) for job in jobs}
    for activity in activities(plant.instance, walk):
        if activity.kind != "off" or activity.rate_slots:
            off_state = next(off_states) if activity.kind == "switch off" else None
            row = _row(plant, activity, off_state, numbers.get(activity.job))
            yield from _job_rows(plant, row, activity) if activity.worked_on else [row]


def _row(plant: Plant, activity: Activity, off_state: int | None, batch: int | None) -> Row:
    """With all of the activity's energy, and with none of its jobs' own costs."""
    instance, job = plant.instance, activity.job
    energy_cost = instance.scaled.true_units.money(activity.energy_cost)
    return Row(
        kind=activity.kind,
        job=job,
        name="" if job is None else plant.jobs[job],
        machine=activity.machine,
        start=activity.start,
        end=activity.end,
        drawing=activity.drawing,
        pauses=activity.pauses,
        energy=_energy(activity.rate_slots * slot_hours(instance)),
        cost=energy_cost,
        energy_cost=energy_cost,
        late_cost=0,
        move_cost=0,
        status=plant.past and _status(activity.kind, activity.start, activity.end, plant.now),
        off_state=off_state,
        is_estimated=plant.estimated_from is not None and activity.end > plant.estimated_from,
        batch=batch,
    )


def _job_rows(plant: Plant, work: Row, activity: Activity) -> Iterator[Row]:
    """The jobs share the energy of the `work`, and its cost, by size."""
    instance, jobs = plant.instance, activity.worked_on
    in_money = instance.scaled.true_units.money
    sizes = [size_of(instance, own.job) for own in jobs]
    energies, energy_costs = shared_by(sizes, work.energy or 0), shared_by(sizes, work.energy_cost or 0)
    for (job, late_cost, move_cost), energy, energy_cost in zip(jobs, energies, energy_costs, strict=True):
        cost: Amount | None = energy_cost
        if late_cost and len(jobs) == 1:
            # The exact integers are rounded only once.
            cost = in_money(activity.energy_cost + late_cost)
        elif late_cost:
            cost = exact_sum([energy_cost, in_money(late_cost)])
        has_moved = is_moved(instance, job, work.machine, work.start)
        yield work._replace(
            job=job,
            name=plant.jobs[job],
            energy=energy,
            cost=cost,
            energy_cost=energy_cost,
            late_cost=in_money(late_cost) if late_cost else 0,
            move_cost=in_money(move_cost) if move_cost else 0,
            due=instance.entry("due", job),
            moved_from=instance.entry("planned", job) if has_moved else None,
        )


def past_rows(past: Past, first_job: int) -> Iterator[Row]:
    for switch in past.switches:
        span = switch.first, switch.end
        status: Status = "done" if switch.end <= past.now else "running"
        off_state = switch.off_state if switch.kind == "switch off" else None
        yield Row(switch.kind, None, "", switch.machine, *span, (span,), status=status, off_state=off_state)
    for job, ended in enumerate(past.jobs, first_job):
        span = ended.start, ended.end
        row = Row("job", job, ended.name, ended.machine, *span, (span,), status="done")
        yield row._replace(energy=ended.energy, cost=ended.cost, late_cost=ended.late_cost, due=ended.due)


def _status(kind: Kind, start: int, end: int, now: int) -> Status:
    """A job that the instance still has is not done."""
    if start >= now:
        return "not started"
    return "done" if end <= now and kind != "job" else "running"


_energy = lru_cache(4096)(without_noise)
