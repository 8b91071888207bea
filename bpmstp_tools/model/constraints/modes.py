"""Which machines can run a job, how long it takes on each, and what it draws there."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..bare import BareInstance
from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import Amount, whole
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key
from .entries import members, not_negative


class Mode(NamedTuple):
    """A machine that can run a job. With no duration or rate of its own, the job's or the machine's applies."""

    machine: int
    duration: int | None = None
    rate: Amount | None = None

    def duration_for(self, job_duration: int) -> int:
        return self.duration or job_duration


def _checked_modes(value: Any, field: str, machine_count: int) -> tuple[Mode, ...]:
    modes: dict[int, Mode] = {}
    for index, item in enumerate(listed(value, field)):
        at = f"{field}[{index}]"
        machine, duration, rate = members(item, at, Mode._fields, required=1)
        machine = whole(machine, f"{at}.machine", most=machine_count - 1)
        if machine in modes:
            raise InputError(f"{field} names machine {machine} twice; a job has one mode a machine")
        if duration is not None:
            duration = whole(duration, f"{at}.duration", least=1)
        if rate is not None:
            rate = not_negative(rate, f"{at}.rate")
        modes[machine] = Mode(machine, duration, rate)
    return tuple(modes.values())


@dataclass(frozen=True, eq=False)
class ModeKeys(BareInstance):
    """A job with neither runs on any machine, at that machine's rate."""

    job_rates: tuple[Amount | None, ...] | None = key(
        "job", not_negative, "what it draws, in place of its machine's rate"
    )
    modes: tuple[tuple[Mode, ...] | None, ...] | None = key(
        "job",
        _checked_modes,
        'the only machines that can run it, as {"machine", "duration", "rate"}; the last two are optional',
        check_takes=("machine_count",),
    )


def job_rate(instance: ModeKeys, job: int, machine: int) -> Amount:
    """What the job draws on a machine that can run it."""
    for mode in instance.entry("modes", job) or ():
        if mode.machine == machine:
            return _rate(instance, job, machine, mode.rate)
    return _rate(instance, job, machine, None)


def _rate(instance: ModeKeys, job: int, machine: int, mode_rate: Amount | None) -> Amount:
    """The mode's rate, else the job's, else the machine's."""
    if mode_rate is not None:
        return mode_rate
    own_rate = instance.job_rates[job] if instance.job_rates else None
    return instance.rates[machine] if own_rate is None else own_rate


def on_machines(entries: Iterable[Sequence[Mode] | None], machines: Sequence[int]) -> list[list[Mode] | None]:
    """Entries of `modes` for an instance of only these `machines`, numbered in the order given."""
    numbers = {machine: number for number, machine in enumerate(machines)}

    def kept(modes: Sequence[Mode]) -> list[Mode]:
        return [mode._replace(machine=numbers[mode.machine]) for mode in modes if mode.machine in numbers]

    return [None if modes is None else kept(modes) for modes in entries]


def _named_rates(instance: ModeKeys) -> Iterator[Amount]:
    yield from (rate for rate in instance.job_rates or () if rate is not None)
    for modes in filter(None, instance.modes or ()):
        yield from (mode.rate for mode in modes if mode.rate is not None)


def _lay_out(instance: ModeKeys, layout: Layout) -> None:
    jobs = layout.jobs
    if instance.job_rates:
        jobs["rate"] = [NOT_GIVEN if rate is None else layout.units.rates[rate] for rate in instance.job_rates]
    if instance.modes:
        _lay_out_modes(instance, instance.modes, layout)
    draws_machine_rate = (jobs["rate"] == NOT_GIVEN) & (jobs["mode_count"] == NOT_GIVEN)
    if not draws_machine_rate.any():
        layout.machines["rate"] = 0


def _lay_out_modes(instance: ModeKeys, entries: Sequence[Sequence[Mode] | None], layout: Layout) -> None:
    """Jobs with the same modes share their rows, which are in the order of the machines."""
    scaled = layout.units.rates
    first_row: dict[tuple[tuple[int, int, int], ...], int] = {}
    firsts = [0] * instance.job_count
    for job, duration in enumerate(instance.durations.tolist()):
        if not (modes := entries[job]):
            continue
        rows = []
        for mode in modes:
            rate = _rate(instance, job, mode.machine, mode.rate)
            rows.append((mode.machine, mode.duration_for(duration), scaled[rate]))
        rows.sort()
        firsts[job] = first_row.setdefault(tuple(rows), len(layout.modes))
        if firsts[job] == len(layout.modes):
            layout.modes += rows
    layout.jobs["first_mode"] = firsts
    layout.jobs["mode_count"] = [NOT_GIVEN if modes is None else len(modes) for modes in entries]


def _wrong_machine(_: ModeKeys, breach: Breach) -> str:
    return f"{breach.job_name} cannot run on {breach.machine_name}"


MODES = Constraint(
    ModeKeys,
    Trait.JOB_MODES,
    _lay_out,
    job_columns={"rate": NOT_GIVEN, "first_mode": 0, "mode_count": NOT_GIVEN},
    words={"WRONG_MACHINE": _wrong_machine},
    rates=_named_rates,
)
