"""The constraints, a module each, and here all of them together. bpm-records(5) gives the meaning of their keys.

Stored pickles look for Mode, OffState and Standby here.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, get_args

from ..errors import InputError
from ..fields.frozen import store
from ..fields.limits import check_state_count
from ..fields.lists import listed
from ..fields.scalars import Amount
from ..traits import Trait
from ..words.phrases import shown
from .batches import BATCHES, BatchKeys
from .calendars import CALENDARS, CalendarKeys
from .changeovers import CHANGEOVERS, changeover_states
from .declaration import Constraint, LaterEntry, Owner
from .drop_costs import DROP_COSTS, DropCostKeys
from .entries import as_json as as_json
from .history import HISTORY, HistoryKeys
from .initial import INITIAL
from .latest_start import LATEST_START, LatestStartKeys
from .meter import METER, MeterKeys
from .modes import MODES
from .modes import Mode as Mode
from .planned import PLANNED, PlannedKeys
from .resource_rows import RESOURCES
from .resources import ResourceKeys
from .standby import STANDBY, StandbyKeys, power_states
from .standby import OffState as OffState
from .standby import Standby as Standby
from .steps import STEPS, StepKeys
from .time_windows import TIME_WINDOWS, TimeWindowKeys

# The order of the keys follows from this. Made-up names depend on it, so no two may change places.
# They are laid out in this order too, and STEPS reads which jobs are optional.
CONSTRAINTS: tuple[Constraint[Any], ...] = (
    *(TIME_WINDOWS, MODES, CALENDARS, CHANGEOVERS, STANDBY),
    *(METER, RESOURCES, DROP_COSTS, STEPS, INITIAL, PLANNED, LATEST_START, HISTORY, BATCHES),
)

_DECLARED = {name: key for constraint in CONSTRAINTS for name, key in constraint.keys.items()}
JOB_KEYS = tuple(name for name, key in _DECLARED.items() if key.owner == "job")
MACHINE_KEYS = tuple(name for name, key in _DECLARED.items() if key.owner == "machine")
SITE_KEYS = tuple(name for name, key in _DECLARED.items() if key.owner == "site")
KEYS = JOB_KEYS + MACHINE_KEYS + SITE_KEYS
# The first format that has each.
FORMATS = {name: key.format or one.format for one in CONSTRAINTS for name, key in one.keys.items()}
_values_of = attrgetter(*KEYS)
_KEYS_OF = [(constraint, frozenset(constraint.keys)) for constraint in CONSTRAINTS]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Constrained(
    HistoryKeys,
    LatestStartKeys,
    PlannedKeys,
    ResourceKeys,
    MeterKeys,
    StandbyKeys,
    BatchKeys,
    CalendarKeys,
    DropCostKeys,
    StepKeys,
    TimeWindowKeys,
):
    """A bare instance with the keys of every constraint, checked."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (given := self.constraints):
            store(self, _format=1)
            return
        store(self, **{name: _checked_key(self, name, values) for name, values in given.items()})
        for key in self.extra.keys() & KEYS:
            if FORMATS[key] <= self.format:
                raise InputError.at(
                    "extra", f"has the key {key}, which format {self.format} would read as a constraint"
                )
        for constraint in constraints_of(given):
            if constraint.check_together:
                constraint.check_together(self)
        check_state_count(changeover_states(self) * power_states(self), self.slot_count)

    @property
    def constraints(self) -> dict[str, Any]:
        """The keys of formats 2 to 4 that it uses, with their entries."""
        return {key: entries for key, entries in zip(KEYS, _values_of(self), strict=True) if entries is not None}

    @property
    def format(self) -> int:
        """The lowest that holds it."""
        return self._format

    @cached_property
    def _format(self) -> int:
        return max([1, *(FORMATS[key] for key in self.constraints), *(one.format for one in later_entries(self))])


def later_entries(instance: Constrained) -> list[LaterEntry]:
    found = (one.later_entry(instance) for one in constraints_of(instance.constraints) if one.later_entry)
    return list(filter(None, found))


def penalties(instance: Constrained) -> Counter[Amount]:
    """Each cost in the unit of the late costs that a schedule can pay, and how often."""
    counts: Counter[Amount] = Counter()
    for constraint in constraints_of(instance.constraints):
        counts.update(constraint.penalties(instance) if constraint.penalties else {})
    return counts


def constraints_of(keys: Collection[str]) -> list[Constraint[Any]]:
    """Those that have one of the keys."""
    return [constraint for constraint, own in _KEYS_OF if not own.isdisjoint(keys)]


def traits_by_key(instance: Constrained) -> dict[str, Trait]:
    """What each of its keys brings."""
    if not (given := instance.constraints):
        return {}
    traits: dict[str, Trait] = {}
    for constraint, own in _KEYS_OF:
        if not own.isdisjoint(given):
            traits |= dict.fromkeys(own, constraint.trait)
            traits |= constraint.traits(instance) if constraint.traits else {}
    return {key: traits[key] for key in given}


def other_rates(instance: Constrained) -> Iterator[Amount]:
    """Every rate that its keys name."""
    for constraint in CONSTRAINTS:
        if constraint.rates:
            yield from constraint.rates(instance)


def described_keys() -> str:
    """For the docstring of Instance."""
    lines = []
    for owner in get_args(Owner):
        lines += ["These are the whole site's:" if owner == "site" else f"These have an entry for each {owner}:", ""]
        lines += [f"{name}: {key.meaning}." for name, key in _DECLARED.items() if key.owner == owner]
        lines.append("")
    return "\n".join(line and f"    {line}" for line in lines)


def _checked_key(instance: Constrained, name: str, value: Any) -> object:
    key = _DECLARED[name]
    check = key.check
    for attribute in key.check_takes:
        check = partial(check, **{attribute: getattr(instance, attribute)})
    return check(value, name) if key.owner == "site" else _checked_entries(instance, name, value, check)


def _checked_entries(instance: Constrained, name: str, values: Any, check: Callable[..., object]) -> tuple[object, ...]:
    key = _DECLARED[name]
    owners = _names(instance, key.owner)
    values = listed(values, name)
    if len(values) != len(owners):
        raise InputError.at(name, f"has {len(values)} entries for {len(owners)} {key.owner}{'s' * (len(owners) != 1)}")
    entries: list[object] = []
    try:
        for index, value in enumerate(values):
            is_default = value is None and key.has_default
            entries.append(None if is_default else check(value, f"{name}[{index}]"))
    except InputError as error:
        raise error.within(f"{key.owner} {shown(owners[len(entries)])}") from None
    return tuple(entries)


def _names(instance: Constrained, owner: Owner) -> Sequence[object]:
    if owner == "job":
        return instance.jobs or range(instance.job_count)
    return instance.machines or range(instance.machine_count)
