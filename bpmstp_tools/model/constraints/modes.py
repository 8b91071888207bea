"""Which machines can run a job, how long it takes on each, and what it draws there."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..bare import BareInstance
from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import LARGEST_INDEX, Amount, whole
from ..fields.series import Series, checked_series, entries_of, pieces
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, LaterEntry, key
from .entries import members, not_negative


class Mode(NamedTuple):
    """A machine that can run a job. With no duration or rate of its own, the job's or the machine's applies."""

    machine: int
    duration: int | None = None
    rate: Series | None = None

    def duration_for(self, job_duration: int) -> int:
        return self.duration or job_duration


def _checked_rate(value: Any, field: str) -> Series:
    """A list is a load profile, by worked slot."""
    return not_negative(value, field) if type(value) in (int, float) else checked_series(value, field, not_negative)


def _checked_modes(value: Any, field: str, machine_count: int) -> tuple[Mode, ...]:
    modes: dict[int, Mode] = {}
    for index, item in enumerate(listed(value, field)):
        at = f"{field}[{index}]"
        machine, duration, rate = members(item, at, Mode._fields, required=1)
        machine = whole(machine, f"{at}.machine", most=machine_count - 1)
        if machine in modes:
            raise InputError.at(field, f"names machine {machine} twice; a job has one mode a machine")
        if duration is not None:
            duration = whole(duration, f"{at}.duration", least=1)
        if rate is not None:
            rate = _checked_rate(rate, f"{at}.rate")
        modes[machine] = Mode(machine, duration, rate)
    return tuple(modes.values())


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ModeKeys(BareInstance):
    """A job with neither runs on any machine, at that machine's rate."""

    job_rates: tuple[Series | None, ...] | None = key(
        "job", _checked_rate, "what it draws, in place of its machine's rate; a list has it by worked slot"
    )
    modes: tuple[tuple[Mode, ...] | None, ...] | None = key(
        "job",
        _checked_modes,
        'the only machines that can run it, as {"machine", "duration", "rate"}; the last two are optional',
        check_takes=("machine_count",),
    )


def job_rate(instance: ModeKeys, job: int, machine: int) -> Series:
    """What the job draws on a machine that can run it."""
    for mode in instance.entry("modes", job) or ():
        if mode.machine == machine:
            return _rate(instance, job, machine, mode.rate)
    return _rate(instance, job, machine, None)


def _rate(instance: ModeKeys, job: int, machine: int, mode_rate: Series | None) -> Series:
    """The mode's rate, else the job's, else the machine's."""
    if mode_rate is not None:
        return mode_rate
    own_rate = instance.job_rates[job] if instance.job_rates else None
    return instance.rates[machine] if own_rate is None else own_rate


def least_duration(instance: ModeKeys, job: int) -> int:
    duration = int(instance.durations[job])
    return min((mode.duration_for(duration) for mode in instance.entry("modes", job) or ()), default=duration)


def keys_with_profiles(instance: ModeKeys) -> list[str]:
    keys = []
    if instance.job_rates and tuple in map(type, instance.job_rates):
        keys.append("job_rates")
    if instance.modes and tuple in {type(mode.rate) for modes in filter(None, instance.modes) for mode in modes}:
        keys.append("modes")
    return keys


def _traits(instance: ModeKeys) -> dict[str, Trait]:
    return dict.fromkeys(keys_with_profiles(instance), Trait.JOB_MODES | Trait.PROFILES)


def on_machines(entries: Iterable[Sequence[Mode] | None], machines: Sequence[int]) -> list[list[Mode] | None]:
    """Entries of `modes` for an instance of only these `machines`, numbered in the order given."""
    numbers = {machine: number for number, machine in enumerate(machines)}

    def kept(modes: Sequence[Mode]) -> list[Mode]:
        return [mode._replace(machine=numbers[mode.machine]) for mode in modes if mode.machine in numbers]

    return [None if modes is None else kept(modes) for modes in entries]


def _named_rates(instance: ModeKeys) -> Iterator[Amount]:
    of_modes = [mode.rate for modes in filter(None, instance.modes or ()) for mode in modes]
    for rate in dict.fromkeys((*(instance.job_rates or ()), *of_modes)):
        if rate is not None:
            yield from entries_of(rate)


def _rate_and_profile(rate: Series | None, duration: int, layout: Layout) -> tuple[int, int]:
    """The columns of those names. In a batch, a profile goes on past the job's own duration."""
    scaled = layout.units.rates
    if not isinstance(rate, tuple):
        return NOT_GIVEN if rate is None else scaled[rate], NOT_GIVEN
    rows = pieces(tuple(scaled[entry] for entry in rate), LARGEST_INDEX if layout.has_batches else duration)
    return max(own for _, own in rows), layout.add_table(rows) if len(rows) > 1 else NOT_GIVEN


def _lay_out(instance: ModeKeys, layout: Layout) -> None:
    jobs = layout.jobs
    if instance.job_rates:
        given = zip(instance.job_rates, instance.durations.tolist(), strict=True)
        columns = [_rate_and_profile(rate, duration, layout) for rate, duration in given]
        jobs["rate"], jobs["profile"] = zip(*columns, strict=True)
    if instance.modes:
        _lay_out_modes(instance, instance.modes, layout)
    draws_machine_rate = (jobs["rate"] == NOT_GIVEN) & (jobs["mode_count"] == NOT_GIVEN)
    if not draws_machine_rate.any():
        layout.machines["rate"] = 0


def _lay_out_modes(instance: ModeKeys, entries: Sequence[Sequence[Mode] | None], layout: Layout) -> None:
    """Jobs with the same modes share their rows, which are in the order of the machines."""
    first_row: dict[tuple[tuple[int, ...], ...], int] = {}
    firsts = [0] * instance.job_count
    for job, duration in enumerate(instance.durations.tolist()):
        if not (modes := entries[job]):
            continue
        rows = []
        for mode in modes:
            rate = _rate(instance, job, mode.machine, mode.rate)
            slots = mode.duration_for(duration)
            rows.append((mode.machine, slots, *_rate_and_profile(rate, slots, layout)))
        rows.sort()
        firsts[job] = first_row.setdefault(tuple(rows), len(layout.modes))
        if firsts[job] == len(layout.modes):
            layout.modes += rows
    layout.jobs["first_mode"] = firsts
    layout.jobs["mode_count"] = [NOT_GIVEN if modes is None else len(modes) for modes in entries]


def _wrong_machine(_: ModeKeys, breach: Breach) -> str:
    return f"{breach.job_name} cannot run on {breach.machine_name}"


def _later_entry(instance: ModeKeys) -> LaterEntry | None:
    return next(
        (LaterEntry(name, "a list for a rate, a load profile", 3) for name in keys_with_profiles(instance)), None
    )


MODES = Constraint(
    ModeKeys,
    Trait.JOB_MODES,
    _lay_out,
    job_columns={"rate": NOT_GIVEN, "profile": NOT_GIVEN, "first_mode": 0, "mode_count": NOT_GIVEN},
    words={"WRONG_MACHINE": _wrong_machine},
    rates=_named_rates,
    traits=_traits,
    later_entry=_later_entry,
)
