"""The keys that format 2 adds to an instance, and the checks of their entries. bpm-records(5) gives their meaning."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import LARGEST_NUMBER, Amount, number, whole
from ..fields.spans import Span
from ..traits import Trait
from ..words.phrases import shown

Matrix = tuple[tuple[int, ...], ...]

JOB_KEYS = "release", "due", "late_costs", "job_rates", "modes", "pausable", "families"
MACHINE_KEYS = "closed", "unattended", "changeovers", "standby"
KEYS = JOB_KEYS + MACHINE_KEYS
TRAITS = {
    **dict.fromkeys(("release", "due", "late_costs"), Trait.TIME_WINDOWS),
    **dict.fromkeys(("job_rates", "modes"), Trait.JOB_MODES),
    **dict.fromkeys(("pausable", "closed", "unattended"), Trait.CALENDARS),
    **dict.fromkeys(("families", "changeovers"), Trait.CHANGEOVERS),
    "standby": Trait.STANDBY,
}


class Mode(NamedTuple):
    """A machine that can run a job. With no duration or rate of its own, the job's or the machine's applies."""

    machine: int
    duration: int | None = None
    rate: Amount | None = None


class OffState(NamedTuple):
    """A power-saving state: what it draws, and the slots and the rate of going down into it and of coming up again."""

    rate: Amount
    down_slots: int
    down_rate: Amount
    up_slots: int
    up_rate: Amount


class Standby(NamedTuple):
    """What a machine draws when it is on but not working, and its off states. It begins and ends in the first."""

    idle_rate: Amount
    off: tuple[OffState, ...]


def checked_constraints(given: Mapping[str, Any], jobs: Sequence[object], machines: Sequence[object]) -> dict[str, Any]:
    """Each of the `given` keys as a tuple of checked entries. `jobs` and `machines` are their names, for messages."""
    readers: dict[str, Callable[[Any, str], object]] = {
        "release": whole,
        "due": whole,
        "late_costs": _rate,
        "job_rates": _rate,
        "modes": lambda value, field: _modes(value, field, len(machines)),
        "pausable": _flag,
        "families": whole,
        "closed": _spans,
        "unattended": _spans,
        "changeovers": _matrix,
        "standby": _standby,
    }
    checked = {}
    for key, values in given.items():
        noun, names = ("job", jobs) if key in JOB_KEYS else ("machine", machines)
        if len(values := listed(values, key)) != len(names):
            raise InputError(f"{key} has {len(values)} entries for {len(names)} {noun}{'s' * (len(names) != 1)}")
        entries: list[Any] = []
        try:
            for index, value in enumerate(values):
                is_default = value is None and key != "families"
                entries.append(None if is_default else readers[key](value, f"{key}[{index}]"))
        except InputError as error:
            raise InputError(f"{noun} {shown(names[len(entries)])}: {error}") from None
        checked[key] = tuple(entries)
    _check_families(checked.get("families"), checked.get("changeovers", ()), machines)
    return checked


def as_json(value: Any) -> Any:
    """A checked key or entry, as a record holds it."""
    if isinstance(value, Mode | OffState | Standby):
        return {key: as_json(item) for key, item in value._asdict().items() if item is not None}
    return [as_json(item) for item in value] if isinstance(value, tuple) else value


def other_rates(checked: Mapping[str, Any]) -> Iterator[Amount]:
    """Every rate that the keys name."""
    yield from (rate for rate in checked.get("job_rates", ()) if rate is not None)
    yield from (mode.rate for modes in checked.get("modes", ()) for mode in modes or () if mode.rate is not None)
    for standby in filter(None, checked.get("standby", ())):
        yield standby.idle_rate
        yield from (rate for off in standby.off for rate in (off.rate, off.down_rate, off.up_rate))


def _rate(value: Any, field: str) -> Amount:
    if (rate := number(value, field, LARGEST_NUMBER)) < 0:
        raise InputError(f"{field} is {rate}; it cannot be negative")
    return rate


def _flag(value: Any, field: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{field} is {shown(value)}, not true or false")
    return bool(value)


def _spans(value: Any, field: str) -> tuple[Span, ...]:
    spans = []
    for index, span in enumerate(listed(value, field)):
        if not hasattr(span, "__len__") or len(listed(span, f"{field}[{index}]")) != 2:
            raise InputError(f"{field}[{index}] is {shown(span)}, not a span [first, end]")
        first = whole(span[0], f"{field}[{index}][0]")
        spans.append((first, whole(span[1], f"{field}[{index}][1]", least=first)))
    return tuple(spans)


def _matrix(value: Any, field: str) -> Matrix:
    rows = [listed(row, f"{field}[{index}]") for index, row in enumerate(listed(value, field))]
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(f"{field}[{index}] has {len(row)} entries; the matrix must be {len(rows)} by {len(rows)}")
    return tuple(
        tuple(whole(slots, f"{field}[{before}][{after}]") for after, slots in enumerate(row))
        for before, row in enumerate(rows)
    )


def _members(value: Any, field: str, keys: Sequence[str], required: int) -> list[Any]:
    """An object's values for `keys`. A key that is not among them may be a misspelt constraint, so it is refused."""
    members = value._asdict() if isinstance(value, Mode | OffState | Standby) else value
    if not isinstance(members, Mapping):
        raise InputError(f"{field} is {shown(value)}, not an object with the keys {', '.join(keys)}")
    for key in members.keys() - set(keys):
        raise InputError(f"{field} has the key {shown(key)}; its keys are {', '.join(keys)}")
    for key in keys[:required]:
        if members.get(key) is None:
            raise InputError(f"{field}.{key} is missing")
    return [members.get(key) for key in keys]


def _modes(value: Any, field: str, machine_count: int) -> tuple[Mode, ...]:
    modes: dict[int, Mode] = {}
    for index, item in enumerate(listed(value, field)):
        at = f"{field}[{index}]"
        machine, duration, rate = _members(item, at, Mode._fields, required=1)
        machine = whole(machine, f"{at}.machine", most=machine_count - 1)
        if machine in modes:
            raise InputError(f"{field} names machine {machine} twice; a job has one mode a machine")
        duration = None if duration is None else whole(duration, f"{at}.duration", least=1)
        modes[machine] = Mode(machine, duration, None if rate is None else _rate(rate, f"{at}.rate"))
    return tuple(modes.values())


def _standby(value: Any, field: str) -> Standby:
    idle_rate, states = _members(value, field, Standby._fields, required=2)
    off = []
    for index, item in enumerate(listed(states, f"{field}.off")):
        at = f"{field}.off[{index}]"
        pairs = zip(OffState._fields, _members(item, at, OffState._fields, required=5), strict=True)
        members: list[Any] = [(whole if key.endswith("slots") else _rate)(it, f"{at}.{key}") for key, it in pairs]
        off.append(OffState(*members))
    if not off:
        raise InputError(f"{field}.off is empty; the machine needs a state in which to begin and end")
    return Standby(_rate(idle_rate, f"{field}.idle_rate"), tuple(off))


def _check_families(families: Sequence[int] | None, matrices: Sequence[Matrix | None], names: Sequence[object]) -> None:
    highest = max(families or (), default=-1)
    for index, matrix in enumerate(matrices):
        about = f"machine {shown(names[index])}: changeovers[{index}]"
        if matrix is not None and families is None:
            raise InputError(f"{about} needs the key families, with a family for each job")
        if matrix is not None and len(matrix) <= highest:
            raise InputError(f"{about} is {len(matrix)} by {len(matrix)}, and the families go up to {highest}")
