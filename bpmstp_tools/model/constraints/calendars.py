"""When a machine is closed, down or unattended, and which jobs may pause while it is closed."""

from dataclasses import dataclass
from typing import NamedTuple

from ..bare import BareInstance
from ..fields.limits import check_calendar_count
from ..fields.spans import Span, covered
from ..rules.layout import Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key
from .entries import checked_spans, flag


@dataclass(frozen=True, eq=False, init=False, repr=False)
class CalendarKeys(BareInstance):
    """Spans may come in any order, and overlap."""

    pausable: tuple[bool | None, ...] | None = key("job", flag, "whether it may stop over closed slots")
    closed: tuple[tuple[Span, ...] | None, ...] | None = key(
        "machine", checked_spans, "spans [first, end] of slots in which no work is done"
    )
    unattended: tuple[tuple[Span, ...] | None, ...] | None = key(
        "machine", checked_spans, "spans in which no job starts"
    )
    down: tuple[tuple[Span, ...] | None, ...] | None = key(
        "machine", checked_spans, "spans in which it is closed, and is neither on nor warming up", format=4
    )


class Calendar(NamedTuple):
    """One machine's spans. It is `closed` while it is down too."""

    closed: tuple[Span, ...]
    unattended: tuple[Span, ...]

    @classmethod
    def of(cls, instance: CalendarKeys, machine: int) -> "Calendar":
        closed = (*(instance.entry("closed", machine) or ()), *(instance.entry("down", machine) or ()))
        return cls(closed, instance.entry("unattended", machine) or ())


def _check_size(instance: CalendarKeys) -> None:
    calendars = {Calendar.of(instance, machine) for machine in range(instance.machine_count)}
    check_calendar_count(len(calendars), instance.slot_count)


def _lay_out(instance: CalendarKeys, layout: Layout) -> None:
    numbers: dict[Calendar, int] = {}
    ever_closes = False
    for machine in range(instance.machine_count):
        calendar = Calendar.of(instance, machine)
        if calendar not in numbers:
            is_open = ~covered(calendar.closed, instance.slot_count)
            is_attended = is_open & ~covered(calendar.unattended, instance.slot_count)
            numbers[calendar] = layout.add_calendar(is_open, is_attended)
            ever_closes |= not is_open.all()
        layout.machines["calendar"][machine] = numbers[calendar]
    if instance.pausable and ever_closes:
        layout.jobs["is_pausable"] = list(map(bool, instance.pausable))


def _closed(instance: CalendarKeys, breach: Breach) -> str:
    is_down = any(first <= breach.start < end for first, end in instance.entry("down", breach.machine) or ())
    return f"{breach.job_starts}, when {breach.machine_name} is {'down' if is_down else 'closed'}"


def _unattended(_: CalendarKeys, breach: Breach) -> str:
    return f"{breach.job_starts}, when {breach.machine_name} is unattended"


def _cannot_pause(_: CalendarKeys, breach: Breach) -> str:
    return f"{breach.job_starts} and is not pausable, but {breach.machine_name} closes before it is done"


CALENDARS = Constraint(
    CalendarKeys,
    Trait.CALENDARS,
    _lay_out,
    job_columns={"is_pausable": 0},
    machine_columns={"calendar": 0},
    words={"CLOSED": _closed, "UNATTENDED": _unattended, "CANNOT_PAUSE": _cannot_pause},
    check_together=_check_size,
)
