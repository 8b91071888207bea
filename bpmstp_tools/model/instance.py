"""The problem: jobs, machines and prices."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .constraints import JOB_KEYS, KEYS, MACHINE_KEYS, TRAITS, Matrix, Mode, Standby, checked_constraints, other_rates
from .errors import InputError
from .fields.frozen import restore_sealed, store, store_extra
from .fields.limits import check_constraint_size, check_size
from .fields.lists import Slots, listed, numbers, whole_array
from .fields.scalars import LARGEST_NUMBER, Amount, number, text
from .fields.spans import Span
from .rules._rules import Rules
from .rules.layout import compile_rules
from .scaling import Reach, Scaled, late_slots, scale
from .traits import Trait
from .words.phrases import shown


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs of whole-slot `durations`, machines that draw `rates`, and one of `prices` a slot.

    A job costs its machine's rate, times the prices of its slots, times `cost_factor`. With no `name`, one is made
    from the numbers. Raises InputError if anything is malformed.

    jobs, machines: their names.
    start, timezone, slot_minutes: the ISO time of slot 0, the zone to show times in, and the length of a slot.
    currency: that of the costs.
    extra: a record's unknown keys.

    The constraints are lists as in bpm-records(5), in which None is the default. These have an entry for each job:

    release, due: it starts at this slot or later, and ends by this time.
    late_costs: the cost of each slot late, in the unit of rate times price, which makes `due` soft.
    job_rates: what it draws, in place of its machine's rate.
    modes: the only machines that can run it, as {"machine", "duration", "rate"}; the last two are optional.
    pausable: whether it may stop over closed slots.
    families: a number from 0, for the changeovers.

    And these for each machine:

    closed, unattended: spans [first, end] of slots in which no work is done, and in which no job starts.
    changeovers: a matrix of slots, from family by to family.
    standby: {"idle_rate", "off": [{"rate", "down_slots", "down_rate", "up_slots", "up_rate"}, ...]}.
    """

    durations: Slots
    rates: tuple[Amount, ...]
    prices: tuple[Amount, ...]
    name: str = ""
    _: KW_ONLY
    jobs: tuple[str, ...] | None = None
    machines: tuple[str, ...] | None = None
    start: str | None = None
    timezone: str | None = None
    slot_minutes: Amount | None = None
    cost_factor: Amount = 1
    currency: str | None = None
    release: tuple[int | None, ...] | None = field(default=None, repr=False)
    due: tuple[int | None, ...] | None = field(default=None, repr=False)
    late_costs: tuple[Amount | None, ...] | None = field(default=None, repr=False)
    job_rates: tuple[Amount | None, ...] | None = field(default=None, repr=False)
    modes: tuple[tuple[Mode, ...] | None, ...] | None = field(default=None, repr=False)
    pausable: tuple[bool | None, ...] | None = field(default=None, repr=False)
    families: tuple[int, ...] | None = field(default=None, repr=False)
    closed: tuple[tuple[Span, ...] | None, ...] | None = field(default=None, repr=False)
    unattended: tuple[tuple[Span, ...] | None, ...] | None = field(default=None, repr=False)
    changeovers: tuple[Matrix | None, ...] | None = field(default=None, repr=False)
    standby: tuple[Standby | None, ...] | None = field(default=None, repr=False)
    extra: Mapping[str, Any] = field(default_factory=dict, repr=False)
    work: int = field(init=False, repr=False)
    scaled: Scaled = field(init=False, repr=False)

    if TYPE_CHECKING:
        # The constructor takes any sequences; the attributes are their checked forms.
        def __init__(
            self,
            durations: ArrayLike,
            rates: ArrayLike,
            prices: ArrayLike,
            name: str = "",
            *,
            jobs: Sequence[str] | None = None,
            machines: Sequence[str] | None = None,
            start: str | None = None,
            timezone: str | None = None,
            slot_minutes: Amount | None = None,
            cost_factor: Amount = 1,
            currency: str | None = None,
            release: Sequence[Any] | None = None,
            due: Sequence[Any] | None = None,
            late_costs: Sequence[Any] | None = None,
            job_rates: Sequence[Any] | None = None,
            modes: Sequence[Any] | None = None,
            pausable: Sequence[Any] | None = None,
            families: Sequence[Any] | None = None,
            closed: Sequence[Any] | None = None,
            unattended: Sequence[Any] | None = None,
            changeovers: Sequence[Any] | None = None,
            standby: Sequence[Any] | None = None,
            extra: Mapping[str, Any] = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        self._store_numbers()
        self._store_names()
        self._store_clock()
        store_extra(self)
        self._store_constraints()
        store(self, name=text("" if self.name is None else self.name, "name") or self._made_up_name())
        store(self, work=int(self.durations.sum(dtype="int64")))
        others, late_costs = list(other_rates(self.constraints)), list(filter(None, self.late_costs or ()))
        store(self, scaled=scale(self.rates, self.prices, self.cost_factor, self._reach(), others, late_costs))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "rules"}

    __setstate__ = restore_sealed

    @property
    def constraints(self) -> dict[str, Any]:
        """The keys of format 2 that it uses, with their entries. With none, it is of format 1."""
        return {key: entries for key in KEYS if (entries := getattr(self, key)) is not None}

    @cached_property
    def traits(self) -> Trait:
        """How it differs from the thesis's problem."""
        traits = Trait.NONE
        for key in self.constraints:
            traits |= TRAITS[key]
        return traits

    def entry(self, key: str, index: int) -> Any:
        """The entry of the constraint `key` for the job or the machine `index`, or None."""
        entries = getattr(self, key)
        return None if entries is None else entries[index]

    @cached_property
    def rules(self) -> Rules:
        return compile_rules(self)

    def _reach(self) -> Reach:
        least = most = self.work
        for duration, modes in zip(self.durations.tolist(), self.modes or (), strict=False):
            if modes:
                durations = [mode.duration or duration for mode in modes]
                least += min(durations) - duration
                most += max(durations) - duration
        most += self.slot_count * sum(map(bool, self.standby or ()))
        most = min(most, self.machine_count * self.slot_count)
        terms = zip(self.due or (), self.late_costs or (), strict=False)
        return Reach(min(least, most), most, late_slots(terms, self.slot_count))

    def restricted(self, jobs: Sequence[int], machines: Sequence[int]) -> "Instance":
        """The instance of only these `jobs` and `machines`, numbered in the order given. All else is kept."""
        picked: dict[str, Any] = {"durations": self.durations[list(jobs)]}
        for kept, keys in (jobs, ("jobs", *JOB_KEYS)), (machines, ("rates", "machines", *MACHINE_KEYS)):
            picked |= {key: [self.entry(key, at) for at in kept] for key in keys if getattr(self, key) is not None}
        if "modes" in picked:
            numbers = {machine: at for at, machine in enumerate(machines)}
            picked["modes"] = [
                modes and [mode._replace(machine=numbers[mode.machine]) for mode in modes if mode.machine in numbers]
                for modes in picked["modes"]
            ]
        return replace(self, **picked)

    @property
    def job_count(self) -> int:
        return len(self.durations)

    @property
    def machine_count(self) -> int:
        return len(self.rates)

    @property
    def slot_count(self) -> int:
        return len(self.prices)

    def money(self, scaled_cost: int) -> Amount:
        """A `scaled_cost` in the instance's own money."""
        return self.scaled.units.money(scaled_cost)

    @cached_property
    def dearest(self) -> float:
        """No schedule's cost is larger in size."""
        scaled = self.scaled
        return float(max(-scaled.least_cost, scaled.most_cost) * scaled.unit + scaled.error)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Instance) and self.name == other.name and self._content() == other._content()
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def _content(self) -> tuple[object, ...]:
        problem = self.durations.tolist(), self.rates, self.prices, self.cost_factor, self.currency
        labels = self.jobs, self.machines, self.start, self.timezone, self.slot_minutes
        return *problem, *labels, *self.constraints.items()

    def _store_numbers(self) -> None:
        durations, rates, prices = (listed(getattr(self, key), key) for key in ("durations", "rates", "prices"))
        check_size(len(durations), len(rates), len(prices))
        store(
            self,
            durations=whole_array(durations, "durations", least=1),
            rates=numbers(rates, "rates"),
            prices=numbers(prices, "prices"),
            cost_factor=_positive(self.cost_factor, "cost_factor"),
        )
        for index, rate in enumerate(self.rates):
            if rate < 0:
                raise InputError(f"rates[{index}] is {rate}; a rate cannot be negative")
        if self.job_count and not (self.rates and self.prices):
            key, what = ("prices", "slot") if self.rates else ("rates", "machine")
            raise InputError(f"{key} is empty; the jobs need at least one {what}")

    def _store_names(self) -> None:
        for key, count, counted in ("jobs", self.job_count, "durations"), ("machines", self.machine_count, "rates"):
            if getattr(self, key) is not None:
                names = listed(getattr(self, key), key)
                if len(names) != count:
                    raise InputError(f"{key} has {len(names)} names for {count} {counted}")
                store(self, **{key: tuple(text(name, f"{key}[{index}]") for index, name in enumerate(names))})
        for key in "currency", "start", "timezone":
            if getattr(self, key) is not None:
                store(self, **{key: text(getattr(self, key), key)})

    def _store_constraints(self) -> None:
        if not (given := self.constraints):
            return
        for key in self.extra.keys() & KEYS:
            raise InputError(f"extra has the key {key}, which would be read as a constraint beside {next(iter(given))}")
        jobs, machines = self.jobs or range(self.job_count), self.machines or range(self.machine_count)
        store(self, **checked_constraints(given, jobs, machines))
        indices = range(self.machine_count)
        calendars = {(self.entry("closed", at), self.entry("unattended", at)) for at in indices}
        families = len(set(self.families or ())) + 1 if any(self.changeovers or ()) else 1
        power_states = max((len(standby.off) + 1 for standby in self.standby or () if standby), default=1)
        check_constraint_size(len(calendars), families * power_states, self.slot_count)

    def _made_up_name(self) -> str:
        content = ascii(self._content()).encode()
        return f"i-{zlib.crc32(content):08x}{zlib.crc32(content[::-1]) >> 16:04x}"

    def _store_clock(self) -> None:
        if self.slot_minutes is not None:
            store(self, slot_minutes=_positive(self.slot_minutes, "slot_minutes"))
        if self.start is not None:
            try:
                datetime.fromisoformat(self.start)
            except ValueError:
                raise InputError(f"start is {shown(self.start)}, not an ISO time such as 2025-10-25T00:00") from None
        if self.timezone is not None:
            from zoneinfo import ZoneInfo

            try:
                ZoneInfo(self.timezone)
            except (KeyError, ValueError, OSError, TypeError, RecursionError):
                raise InputError(f"timezone is {shown(self.timezone)}, not a name such as Europe/Berlin") from None


def _positive(value: Any, key: str) -> Amount:
    checked = number(value, key, LARGEST_NUMBER)
    if checked <= 0:
        raise InputError(f"{key} is {checked}; it must be above 0")
    return checked
