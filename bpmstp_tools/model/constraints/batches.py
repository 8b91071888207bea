"""Machines that take several jobs at once. Jobs that start together on one are a *batch*, which users call a load."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..fields.scalars import LARGEST_INDEX, Amount, whole
from ..rules.layout import Layout
from ..scaling.limits import as_shown, common_unit
from ..traits import Trait
from ..words.breach import Breach
from .changeovers import ChangeoverKeys
from .declaration import Constraint, key
from .entries import not_negative

# The rules add sizes up exactly, in two words of so many bits. That holds any number of 37 digits.
_WORD_BITS, _MOST_DIGITS = 62, 37
_ANY_SIZE = 2**62


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BatchKeys(ChangeoverKeys):
    """A machine with no capacity takes one job at a time, of any size."""

    capacities: tuple[Amount | None, ...] | None = key(
        "machine", not_negative, "it takes several jobs of one family at once, whose sizes add up to at most this"
    )
    sizes: tuple[Amount | None, ...] | None = key("job", not_negative, "what it takes of a capacity; by default 1")
    max_durations: tuple[int | None, ...] | None = key("job", whole, "the most slots for which it may be worked on")


def takes_batches(instance: BatchKeys, machine: int) -> bool:
    return instance.entry("capacities", machine) is not None


def has_batches(instance: BatchKeys) -> bool:
    return any(capacity is not None for capacity in instance.capacities or ())


def size_of(instance: BatchKeys, job: int) -> Amount:
    size: Amount | None = instance.entry("sizes", job)
    return 1 if size is None else size


def total_size(instance: BatchKeys, jobs: Iterable[int]) -> Amount:
    """Added up in the decimals that the record shows."""
    total = sum((as_shown(size_of(instance, job)) for job in jobs), Fraction(0))
    return int(total) if total.denominator == 1 else float(total)


def whole_volumes(instance: BatchKeys) -> tuple[list[int], dict[int, int]]:
    """Each job's size, and the capacity of each machine that has one, as integers that compare as they do."""
    capacities = {machine: as_shown(it) for machine, it in enumerate(instance.capacities or ()) if it is not None}
    sizes = [size_of(instance, job) for job in range(instance.job_count)]
    largest = max(capacities.values())
    fitting = {size: shown for size in set(sizes) if (shown := as_shown(size)) <= largest}
    unit = common_unit(fitting.values())
    integers = {size: shown // unit for size, shown in fitting.items()}
    total = sum(integers.get(size, 0) for size in sizes)
    rooms = {machine: min(capacity // unit, total) for machine, capacity in capacities.items()}
    too_big = max(rooms.values()) + 1
    return [integers.get(size, too_big) for size in sizes], rooms


def _check_digits(instance: BatchKeys) -> None:
    if has_batches(instance) and max(whole_volumes(instance)[1].values()) >= 10**_MOST_DIGITS:
        raise InputError.at("sizes", f"need over {_MOST_DIGITS} digits to be added up exactly; round the smallest")


def _lay_out(instance: BatchKeys, layout: Layout) -> None:
    jobs, machines = layout.jobs, layout.machines
    if instance.max_durations:
        jobs["max_duration"] = [LARGEST_INDEX if most is None else most for most in instance.max_durations]
    if not has_batches(instance):
        return
    sizes, capacities = whole_volumes(instance)
    volumes = sorted({*sizes, *capacities.values()})
    first = layout.add_table([divmod(volume, 2**_WORD_BITS)[::-1] for volume in volumes])
    entries = {volume: first + 2 * rank for rank, volume in enumerate(volumes)}
    jobs["size"] = [entries[size] for size in sizes]
    for machine, capacity in capacities.items():
        machines["takes_batches"][machine], machines["capacity"][machine] = True, entries[capacity]
    if instance.families:
        jobs["recipe"] = np.unique(instance.families, return_inverse=True)[1]


def _traits(instance: BatchKeys) -> dict[str, Trait]:
    batches = Trait.BATCHES if has_batches(instance) else Trait.NONE
    return {"capacities": batches, "sizes": batches, "max_durations": Trait.JOB_MODES}


def _too_big(instance: BatchKeys, breach: Breach) -> str:
    takes = f"{breach.machine_name} takes at most {instance.entry('capacities', breach.machine)}"
    return f"{breach.job_name} has a size of {size_of(instance, breach.job)}, and {takes}"


def _too_long(instance: BatchKeys, breach: Breach) -> str:
    most = breach.terms.length(instance.entry("max_durations", breach.job))
    if breach.before < 0:
        longer = f"it takes longer on {breach.machine_name}"
    else:
        longer = f"{breach.terms.jobs(breach.before)}, which is in its load on {breach.machine_name}, takes longer"
    return f"{breach.job_name} may be worked on for at most {most}, and {longer}"


def _in_one_load(breach: Breach, jobs: Iterable[int]) -> str:
    terms = breach.terms
    return f"{terms.jobs(*sorted(jobs))} are in one load on {breach.machine_name} at {terms.time(breach.start)}"


def _mixed_recipes(_: BatchKeys, breach: Breach) -> str:
    return f"{_in_one_load(breach, (breach.job, breach.before))}, but are of different families"


def _overfull(instance: BatchKeys, breach: Breach) -> str:
    above = f"above its capacity of {instance.entry('capacities', breach.machine)}"
    sizes = f"their sizes add up to {total_size(instance, breach.batch)}"
    return f"{_in_one_load(breach, breach.batch)}, and {sizes}, {above}"


BATCHES = Constraint(
    BatchKeys,
    Trait.BATCHES,
    _lay_out,
    format=4,
    job_columns={"size": 0, "recipe": 0, "max_duration": LARGEST_INDEX},
    machine_columns={"takes_batches": 0, "capacity": _ANY_SIZE},
    words={"TOO_BIG": _too_big, "TOO_LONG": _too_long, "MIXED_RECIPES": _mixed_recipes, "OVERFULL": _overfull},
    check_together=_check_digits,
    traits=_traits,
)
