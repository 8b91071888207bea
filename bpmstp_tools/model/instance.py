"""The problem: jobs, machines and prices."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import ArrayLike

from .constraints import (
    JOB_KEYS,
    MACHINE_KEYS,
    Constrained,
    as_json,
    described_keys,
    later_entries,
    other_rates,
    penalties,
    traits_by_key,
)
from .constraints.history import history_on
from .constraints.meter import meter_numbers
from .constraints.modes import on_machines
from .constraints.planned import planned_on
from .constraints.resource_rows import resource_numbers
from .constraints.steps import among_jobs
from .errors import InputError
from .fields.frozen import restore_sealed, store
from .fields.scalars import Amount, text
from .recording.keys import (
    OPTIONAL,
    REQUIRED,
    arguments,
    as_plain,
    constraint_keys,
    of_kind,
    with_extra,
)
from .recording.notices import Notify, log_notice, looks_like_a_constraint, notify_of_unused
from .rules._rules import Rules
from .rules.compiler import compile_rules
from .scaling import Reach, Scaled, scale
from .traits import Trait

# These load on first use, as the thesis's problem needs none of them.
if TYPE_CHECKING:
    from .shop.job import Job
    from .shop.machine import Machine
    from .shop.site import Site


@dataclass(frozen=True, eq=False)
class Instance(Constrained):
    """Jobs of whole-slot `durations`, machines that draw `rates`, and one of `prices` a slot.

    A job costs its machine's rate, times the prices of its slots, times `cost_factor`. With no `name`, one is made
    from the numbers. Raises InputError if anything is malformed.

    jobs, machines: their names.
    start, timezone, slot_minutes: the ISO time of slot 0, the zone to show times in, and the length of a slot.
    currency: that of the costs.
    extra: a record's unknown keys.

    The constraints are as in bpm-records(5), and None is the default. A series is one number, or a list by slot whose
    last entry holds from there on.
    """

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
            extra: Mapping[str, Any] = ...,
            **constraints: Any,
        ) -> None: ...

    def __post_init__(self) -> None:
        super().__post_init__()
        store(self, name=text("" if self.name is None else self.name, "name") or self._made_up_name())
        store(self, work=int(self.durations.sum(dtype="int64")))
        self._store_scaled()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "rules"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from another release may hold its scaled numbers in another form."""
        restore_sealed(self, state)
        if vars(self.scaled).keys() != Scaled.__dataclass_fields__.keys():
            self._store_scaled()

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """The instance of a `record` as json.loads gives it. A constraint counts only if its "format" has it."""
        return cls.decode(of_kind("instance", record), log_notice)

    def to_dict(self) -> dict[str, Any]:
        """Its record, for json.dumps."""
        return as_plain(self.as_object())

    @classmethod
    def decode(cls, fields: Mapping[str, Any], notify: Notify) -> Self:
        given = arguments("instance", fields)
        if keys := constraint_keys("instance", fields):
            del given["extra"]["format"]
            given |= {key: given["extra"].pop(key, None) for key in keys}
        instance = cls(**given)
        for field_name, what, needed in later_entries(instance):
            if needed > (fields.get("format") or 1):
                raise InputError.at(field_name, f'has {what}; that needs "format": {needed}')
        notify_of_unused("instance", instance.extra, fields, notify)
        return instance

    def as_object(self) -> dict[str, Any]:
        """Its record's keys in their written order. Arrays stay NumPy's."""
        fields: dict[str, Any] = {"type": "instance", "format": self.format if self.format > 1 else None}
        fields |= {key: getattr(self, key) for key in ("name", *REQUIRED["instance"], *OPTIONAL["instance"])}
        fields |= {key: as_json(entries) for key, entries in self.constraints.items()}
        if self.cost_factor == 1:
            del fields["cost_factor"]
        return with_extra(fields, self.extra)

    @property
    def ignored(self) -> tuple[str, ...]:
        """The keys of `extra` that look like constraints. No solver keeps to them."""
        given = {key: value for key, value in self.extra.items() if isinstance(key, str) and value is not None}
        return tuple(key for key, value in given.items() if looks_like_a_constraint(key, value))

    @cached_property
    def traits(self) -> Trait:
        """How it differs from the thesis's problem."""
        traits = Trait.NONE
        for own in traits_by_key(self).values():
            traits |= own
        return traits

    def job_at(self, index: int) -> "Job":
        from .shop.job import Job

        return Job.of(self, index)

    def machine_at(self, index: int) -> "Machine":
        from .shop.machine import Machine

        return Machine.of(self, index)

    @property
    def site(self) -> "Site":
        from .shop.site import Site

        return Site.of(self)

    @cached_property
    def rules(self) -> Rules:
        return compile_rules(self, self.scaled)

    def _store_scaled(self) -> None:
        store(self, scaled=scaled_with(self, ()))

    def _reach(self) -> Reach:
        least = most = self.work
        for duration, modes in zip(self.durations.tolist(), self.modes or (), strict=False):
            if modes:
                durations = [mode.duration_for(duration) for mode in modes]
                least += min(durations) - duration
                most += max(durations) - duration
        most += self.slot_count * sum(map(bool, self.standby or ()))
        most = min(most, self.machine_count * self.slot_count)
        least = 0 if self.drop_costs or self.capacities else min(least, most)
        reach = Reach(least, most, self.machine_count, penalties(self))
        if self.format < 3:
            return reach
        return reach._replace(meter=meter_numbers(self), resources=resource_numbers(self))

    def restricted(self, jobs: Sequence[int], machines: Sequence[int]) -> "Instance":
        """The instance of only these `jobs` and `machines`, numbered in the order given.

        Links to other jobs are dropped. All else is kept, the whole site included.
        """
        picked: dict[str, Any] = {"durations": self.durations[list(jobs)]}
        for kept, keys in (jobs, ("jobs", *JOB_KEYS)), (machines, ("rates", "machines", *MACHINE_KEYS)):
            picked |= {key: [self.entry(key, at) for at in kept] for key in keys if getattr(self, key) is not None}
        if "modes" in picked:
            picked["modes"] = on_machines(picked["modes"], machines)
        if "planned" in picked:
            picked["planned"] = planned_on(picked["planned"], machines)
        if "follows" in picked:
            picked["follows"] = among_jobs(picked["follows"], jobs)
        if self.history:
            picked["history"] = history_on(self.history, machines)
        return replace(self, **picked)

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

    def _made_up_name(self) -> str:
        content = ascii(self._content()).encode()
        return f"i-{zlib.crc32(content):08x}{zlib.crc32(content[::-1]) >> 16:04x}"


def scaled_with(instance: Instance, more_rates: Iterable[Amount]) -> Scaled:
    """The instance's numbers as integers, in units that hold `more_rates` too."""
    others = [*other_rates(instance), *more_rates]
    late_costs = list(filter(None, (*(instance.late_costs or ()), *(instance.late_fees or ()))))
    return scale(instance.rates, instance.prices, instance.cost_factor, instance._reach(), others, late_costs)


Instance.__doc__ = f"{Instance.__doc__}\n{described_keys()}"
