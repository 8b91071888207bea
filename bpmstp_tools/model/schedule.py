"""A machine and a start for every job."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from .constraints.batches import takes_batches
from .constraints.drop_costs import broken_requirements, left_out
from .costs.stretch import Stretch
from .costs.switches import Switches, checked_switches
from .errors import InputError
from .fields.frozen import restore_sealed, store, store_labels
from .fields.lists import Slots, listed, whole_array
from .fields.scalars import Amount, number, of_type, text, whole
from .instance import Instance
from .recording.costs import is_cost_of
from .recording.keys import arguments, as_plain, of_kind, with_extra
from .recording.notices import Notify, log_notice, notify_of_unused
from .rules._placement import Measure
from .words.phrases import shown

# The walk, the bill and the site's verdict load on first use, as the thesis's problem needs none of them.
if TYPE_CHECKING:
    from .costs.bill import Bill
    from .costs.load import Peak

Status = Literal["feasible", "optimal", "partial"]
_STATUSES = get_args(Status)
UNPLACED = -1


@dataclass(frozen=True, eq=False)
class Schedule:
    """Job j runs on `machine[j]` from slot `start[j]`. Raises InputError if it breaks a rule of its `instance`.

    `horizon` is the makespan limit that it was made for, and `bound` a lower bound on any cost within that limit.
    A job with no place has None in a list, and UNPLACED in an int32 array. With a drop cost it is `left_out`.
    Otherwise it is `unplaced`, which only a "partial" schedule allows.
    `status` is "optimal" if the cost equals that bound. `algorithm` and `seed` name its run, and `extra` holds a
    record's unknown keys. `scaled_cost` is the cost as an exact integer, in the units of `instance.scaled`,
    which may be rounded. `cost` never is. Both are the whole site's bill.

    `switches` says when each standby machine begins to go on or off, as in bpm-records(5). With none given, each takes
    the path that is cheapest at the plain prices. Only format 3 with standby has them; otherwise they are None.
    """

    instance: Instance = field(repr=False)
    machine: Slots
    start: Slots
    _: KW_ONLY
    switches: Switches | None = field(default=None, repr=False)
    algorithm: str | None = None
    seed: int | None = None
    horizon: int | None = None
    status: Status = "feasible"
    bound: Amount | None = None
    extra: Mapping[str, Any] = field(default_factory=dict, repr=False)
    makespan: int = field(init=False)
    cost: Amount = field(init=False)
    scaled_cost: int = field(init=False, repr=False)
    unplaced: int = field(init=False, repr=False)

    if TYPE_CHECKING:
        # The constructor takes any sequences; the attributes are their checked forms.
        def __init__(
            self,
            instance: Instance,
            machine: ArrayLike,
            start: ArrayLike,
            *,
            switches: Sequence[Sequence[Sequence[int | str]] | None] | None = None,
            algorithm: str | None = None,
            seed: int | None = None,
            horizon: int | None = None,
            status: Status = "feasible",
            bound: Amount | None = None,
            extra: Mapping[str, Any] = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        instance = of_type(self.instance, Instance, "instance")
        null = UNPLACED if _status(self.status) == "partial" or instance.drop_costs else None
        for key in "machine", "start":
            values = listed(getattr(self, key), key)
            if len(values) != instance.job_count:
                raise InputError.at(key, f"has {len(values)} entries for {instance.job_count} jobs")
            store(self, **{key: whole_array(values, key, null=null)})
        measure = Measure(instance.rules, self.machine, self.start)
        if measure.faults:
            from .words.faults import record_fault

            raise record_fault(instance, measure)
        store(self, makespan=measure.makespan, scaled_cost=measure.cost, unplaced=measure.unplaced)
        if instance.rules.site_arrays or self.switches is not None:
            self._store_site_verdict(measure)
        if instance.scaled.change:
            from .costs.bill import true_cost

            store(self, cost=true_cost(instance, self.stretches()))
        else:
            store(self, cost=instance.money(self.scaled_cost))
        self._store_claims()

    __setstate__ = restore_sealed

    @classmethod
    def from_dict(cls, record: Mapping[str, Any], instance: Instance) -> Self:
        """The schedule of a `record` as json.loads gives it, for its `instance`. A wrong cost raises InputError."""
        name = of_kind("schedule", record).get("instance")
        if name is not None and text(name, "instance") != of_type(instance, Instance, "instance").name:
            raise InputError.at("instance", f"is {shown(name)}, but the instance is named {shown(instance.name)}")
        return cls.decode(record, of_type(instance, Instance, "instance"), log_notice)

    def to_dict(self) -> dict[str, Any]:
        """Its record, for json.dumps."""
        return as_plain(self.as_object())

    @classmethod
    def decode(cls, fields: Mapping[str, Any], instance: Instance, notify: Notify) -> Self:
        given = arguments("schedule", fields)
        if instance.format >= 3:
            given["switches"] = given["extra"].pop("switches", None)
        schedule = cls(instance, **given)
        if fields.get("makespan") is not None and number(fields["makespan"], "makespan") != schedule.makespan:
            raise InputError.at("makespan", f"is {fields['makespan']}, but the last job ends at {schedule.makespan}")
        if fields.get("cost") is not None and not is_cost_of(cost := number(fields["cost"], "cost"), schedule):
            from .recording.release_2 import is_release_2_cost

            fault = InputError.at("cost", f"is {fields['cost']}, but the jobs cost {schedule.cost}")
            if not is_release_2_cost(cost, instance, schedule.machine, schedule.start):
                raise fault
            notify("cost", f"{fault}; release 2 missed a cheaper way through standby, and such costs are corrected")
        notify_of_unused("schedule", schedule.extra, fields, notify)
        return schedule

    def as_object(self) -> dict[str, Any]:
        """Its record's keys in their written order. Arrays stay NumPy's."""
        fields: dict[str, Any] = {"type": "schedule", "instance": self.instance.name}
        fields["algorithm"] = self.algorithm or "unknown"
        keys = "seed", "horizon", "makespan", "cost", "machine", "start", "switches", "status", "bound"
        fields |= {key: getattr(self, key) for key in keys}
        if self.unplaced or self.left_out:
            for key in "machine", "start":
                fields[key] = [None if value == UNPLACED else value for value in fields[key].tolist()]
        return with_extra(fields, self.extra)

    @property
    def point(self) -> tuple[int, Amount]:
        return self.makespan, self.cost

    @property
    def left_out(self) -> list[int]:
        """The jobs that do not run, and whose drop costs it pays."""
        return left_out(self.instance, self.machine)

    @property
    def end(self) -> Slots:
        """When each job ends, its pauses included. All the jobs of a load end together."""
        ends = Measure(self.instance.rules, self.machine, self.start).ends
        return np.where(self.machine == UNPLACED, self.machine, ends)

    @property
    def loads(self) -> list[list[int]]:
        """The jobs of each load on the machines that have a capacity, by start and then by machine."""
        found: dict[tuple[int, int], list[int]] = {}
        for job, (start, machine) in enumerate(zip(self.start.tolist(), self.machine.tolist(), strict=True)):
            if machine != UNPLACED and takes_batches(self.instance, machine):
                found.setdefault((start, machine), []).append(job)
        return [found[place] for place in sorted(found)]

    def stretches(self) -> list[Stretch]:
        """What each machine does and draws, machine by machine and in time order."""
        from .costs.walk import stretches

        return stretches(self.instance, self.machine, self.start, switches=self.switches)

    def bill(self) -> "Bill":
        """The parts of its cost."""
        from .costs.bill import bill

        return bill(self.instance, self.stretches())

    def net_load(self) -> list[Amount]:
        """For each slot: the base load, less solar, plus all that the machines draw."""
        from .costs.usage import power_usage

        return power_usage(self.instance, self.stretches()).amounts()

    def peak(self) -> "Peak | None":
        """The highest net load, and the first slot that has it. None if there are no slots."""
        from .costs.load import peak_of
        from .costs.usage import power_usage

        return peak_of(power_usage(self.instance, self.stretches()).totals)

    def resource_use(self) -> list[list[Amount]]:
        """For each resource and slot."""
        from .costs.usage import resource_usages

        return [usage.amounts() for usage in resource_usages(self.instance, self.stretches())]

    def relabel(self, **labels: Any) -> "Schedule":
        """The same placement with other `labels`: algorithm, seed, horizon, status, bound or extra."""
        if not labels.keys() <= {"algorithm", "seed", "horizon", "status", "bound", "extra"}:
            raise TypeError(f"cannot relabel {', '.join(labels)}")
        twin = object.__new__(type(self))
        store(twin, **vars(self) | labels)
        twin._store_claims()
        return twin

    def _store_site_verdict(self, measure: Measure) -> None:
        from .verdict import SiteVerdict

        if self.instance.format < 3:
            raise InputError.at("switches", "need an instance of format 3; below it, standby takes the cheapest way")
        given = None if self.switches is None else checked_switches(self.instance, self.switches)
        verdict = SiteVerdict(self.instance, measure, given)
        if fault := next(verdict.faults(), None):
            raise InputError(fault)
        store(self, switches=verdict.switches, scaled_cost=verdict.scaled_cost)

    def _store_claims(self) -> None:
        store_labels(self)
        if _status(self.status) != "partial":
            self._check_whole()
        if self.bound is not None:
            store(self, bound=number(self.bound, "bound"))
        if self.horizon is not None:
            store(self, horizon=whole(self.horizon, "horizon"))
            if self.makespan > self.horizon:
                raise InputError.at("horizon", f"is {self.horizon}, but the last job ends at {self.makespan}")

    def _check_whole(self) -> None:
        instance = self.instance
        if self.unplaced and instance.drop_costs:
            job = next(job for job, cost in enumerate(instance.drop_costs) if cost is None and self.machine[job] < 0)
            raise InputError.at(f"machine[{job}]", "is null, but that job has no drop cost, so it must run")
        if self.unplaced:
            raise InputError.at("status", f"is {self.status}, but {self.unplaced} jobs are unplaced")
        if instance.drop_costs and (fault := next(broken_requirements(instance, self.machine), None)):
            raise InputError(fault, field="machine")


def _status(value: object) -> str:
    if not isinstance(value, str) or value not in _STATUSES:
        raise InputError.at("status", f"is {shown(value)}; it must be feasible, optimal or partial")
    return value
