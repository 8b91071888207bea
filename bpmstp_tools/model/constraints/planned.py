"""Where an earlier plan had each job, and what moving it costs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..bare import BareInstance
from ..fields.scalars import LARGEST_INDEX, Amount, whole
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from .declaration import Constraint, key
from .entries import members, not_negative


class Planned(NamedTuple):
    """Any other machine or start costs `move_cost`, in the unit of the late costs."""

    machine: int
    start: int
    move_cost: Amount


def _checked_planned(value: Any, field: str, machine_count: int) -> Planned:
    machine, start, move_cost = members(value, field, Planned._fields, required=3)
    return Planned(
        whole(machine, f"{field}.machine", most=machine_count - 1),
        whole(start, f"{field}.start"),
        not_negative(move_cost, f"{field}.move_cost"),
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class PlannedKeys(BareInstance):
    """A job with no entry is free to go anywhere."""

    planned: tuple[Planned | None, ...] | None = key(
        "job",
        _checked_planned,
        '{"machine", "start", "move_cost"}: any other machine or start costs so much',
        check_takes=("machine_count",),
    )


def is_moved(instance: PlannedKeys, job: int, machine: int, start: int) -> bool:
    planned = instance.entry("planned", job)
    return planned is not None and (planned.machine, planned.start) != (machine, start)


def planned_on(entries: Iterable[Planned | None], machines: Sequence[int]) -> list[Planned | None]:
    """Entries of `planned` for an instance of only these `machines`. A job whose own is gone must pay to move."""
    numbers = {machine: number for number, machine in enumerate(machines)}

    def kept(planned: Planned) -> Planned:
        if planned.machine in numbers:
            return planned._replace(machine=numbers[planned.machine])
        return planned._replace(machine=0, start=LARGEST_INDEX)

    return [planned and kept(planned) for planned in entries]


def _lay_out(instance: PlannedKeys, layout: Layout) -> None:
    jobs = layout.jobs
    for job, planned in enumerate(instance.planned or ()):
        if planned and planned.move_cost:
            jobs["planned_machine"][job] = planned.machine
            jobs["planned_start"][job] = planned.start
            jobs["move_cost"][job] = layout.units.late_costs[planned.move_cost]
            layout.machines["plan"][planned.machine] = planned.machine + 1


def _move_costs(instance: PlannedKeys) -> Counter[Amount]:
    return Counter(planned.move_cost for planned in instance.planned or () if planned and planned.move_cost)


PLANNED = Constraint(
    PlannedKeys,
    Trait.MOVE_COSTS,
    _lay_out,
    format=3,
    job_columns={"planned_machine": NOT_GIVEN, "planned_start": NOT_GIVEN, "move_cost": 0},
    machine_columns={"plan": 0},
    penalties=_move_costs,
)
