"""The rows of a plan: each job, and all else that a machine does, with its energy and cost."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from ..model.constraints.planned import Planned, is_moved
from ..model.costs.activities import Activity, activities
from ..model.costs.bill import slots_late
from ..model.costs.walk import Kind, Stretch
from ..model.fields.scalars import Amount, number
from ..model.fields.spans import Span
from .past import Past
from .plant import Plant

Status = Literal["done", "running", "not started"]


class Row(NamedTuple):
    """A job or, by its `kind`, something else that a machine does. A changeover has the `job` that follows it.

    It works in the spans `drawing`. `energy` is rate times hours: kWh, for rates in kW. A slot of unknown length counts
    as an hour. `cost` is the energy's, at the plain prices, plus that of being late. The past may lack these figures.
    Only the rows of a re-planned week have a `status`.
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
        return f"changeover to {self.name}" if self.kind == "changeover" else f"({self.kind})"


def rows_of(plant: Plant, walk: list[Stretch]) -> Iterator[Row]:
    """In the order of the walk. A machine that is off and draws nothing has no row."""
    off_states = (stretch.off_state for stretch in walk if stretch.kind == "switch off")
    for activity in activities(plant.instance, walk):
        if activity.kind != "off" or activity.rate_slots:
            yield _row(plant, activity, next(off_states) if activity.kind == "switch off" else None)


def _row(plant: Plant, activity: Activity, off_state: int | None) -> Row:
    instance, job = plant.instance, activity.job
    in_money = instance.scaled.true_units.money
    hours = (instance.slot_minutes or 60) / 60
    due = moved_from = None
    if job is not None and activity.kind == "job":
        due = instance.entry("due", job)
        if is_moved(instance, job, activity.machine, activity.start):
            moved_from = instance.entry("planned", job)
    energy_cost = in_money(activity.energy_cost)
    return Row(
        kind=activity.kind,
        job=job,
        name="" if job is None else plant.jobs[job],
        machine=activity.machine,
        start=activity.start,
        end=activity.end,
        drawing=activity.drawing,
        pauses=activity.pauses,
        energy=_energy(activity.rate_slots * hours),
        cost=in_money(activity.energy_cost + activity.late_cost) if activity.late_cost else energy_cost,
        energy_cost=energy_cost,
        late_cost=in_money(activity.late_cost) if activity.late_cost else 0,
        move_cost=in_money(activity.move_cost) if activity.move_cost else 0,
        due=due,
        status=plant.past and _status(activity.kind, activity.start, activity.end, plant.now),
        moved_from=moved_from,
        off_state=off_state,
        is_estimated=plant.estimated_from is not None and activity.end > plant.estimated_from,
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
        yield row._replace(energy=ended.energy, cost=ended.cost, due=ended.due)


def _status(kind: Kind, start: int, end: int, now: int) -> Status:
    """A job that the instance still has is not done."""
    if start >= now:
        return "not started"
    return "done" if end <= now and kind != "job" else "running"


@lru_cache(4096)
def _energy(value: float) -> Amount:
    return number(float(f"{value:.15g}"), "energy")
