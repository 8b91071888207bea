"""A machine and a start for every job."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from .costs.bill import Bill, bill, true_cost
from .costs.load import Peak, peak_of
from .costs.stretch import Stretch
from .costs.switches import Switches, checked_switches
from .costs.usage import power_usage, resource_usages
from .costs.walk import stretches
from .errors import InputError
from .fields.frozen import restore_sealed, store, store_labels
from .fields.lists import Slots, listed, whole_array
from .fields.scalars import Amount, number, of_type, whole
from .instance import Instance
from .rules._placement import Measure
from .verdict import SiteVerdict
from .words.faults import record_fault
from .words.phrases import shown

Status = Literal["feasible", "optimal", "partial"]
_STATUSES = get_args(Status)
UNPLACED = -1


@dataclass(frozen=True, eq=False)
class Schedule:
    """Job j runs on `machine[j]` from slot `start[j]`. Raises InputError if it breaks a rule of its `instance`.

    `horizon` is the makespan limit that it was made for, and `bound` a lower bound on any cost within that limit.
    Only a "partial" schedule may have unplaced jobs: None in a list, UNPLACED in an int32 array.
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
        null = UNPLACED if _status(self.status) == "partial" else None
        for key in "machine", "start":
            values = listed(getattr(self, key), key)
            if len(values) != instance.job_count:
                raise InputError(f"{key} has {len(values)} entries for {instance.job_count} jobs")
            store(self, **{key: whole_array(values, key, null=null)})
        measure = Measure(instance.rules, self.machine, self.start)
        if faults := measure.faults:
            raise InputError(record_fault(instance, self.machine, self.start, *faults[0]))
        store(self, makespan=measure.makespan, scaled_cost=measure.cost, unplaced=measure.unplaced)
        if instance.rules.site_arrays or self.switches is not None:
            self._store_site_verdict(measure)
        if instance.scaled.change:
            store(self, cost=true_cost(instance, self.stretches()))
        else:
            store(self, cost=instance.money(self.scaled_cost))
        self._store_claims()

    __setstate__ = restore_sealed

    @property
    def point(self) -> tuple[int, Amount]:
        return self.makespan, self.cost

    @property
    def end(self) -> Slots:
        """When each job ends, its pauses included."""
        jobs = np.arange(self.instance.job_count, dtype=np.int32)
        return self.instance.rules.runs(jobs, self.machine, self.start)[1]

    def stretches(self) -> list[Stretch]:
        """What each machine does and draws, machine by machine and in time order."""
        return stretches(self.instance, self.machine, self.start, switches=self.switches)

    def bill(self) -> Bill:
        """The parts of its cost."""
        return bill(self.instance, self.stretches())

    def net_load(self) -> list[Amount]:
        """For each slot: the base load, less solar, plus all that the machines draw."""
        return power_usage(self.instance, self.stretches()).amounts()

    def peak(self) -> Peak | None:
        """The highest net load, and the first slot that has it. None if there are no slots."""
        return peak_of(power_usage(self.instance, self.stretches()).totals)

    def resource_use(self) -> list[list[Amount]]:
        """For each resource and slot."""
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
        if self.instance.format < 3:
            raise InputError("switches need an instance of format 3; below it, standby takes the cheapest way")
        given = None if self.switches is None else checked_switches(self.instance, self.switches)
        verdict = SiteVerdict(self.instance, measure, given)
        if fault := next(verdict.faults(), None):
            raise InputError(fault)
        store(self, switches=verdict.switches, scaled_cost=verdict.scaled_cost)

    def _store_claims(self) -> None:
        store_labels(self)
        if _status(self.status) != "partial" and self.unplaced:
            raise InputError(f"status is {self.status}, but {self.unplaced} jobs are unplaced")
        if self.bound is not None:
            store(self, bound=number(self.bound, "bound"))
        if self.horizon is not None:
            store(self, horizon=whole(self.horizon, "horizon"))
            if self.makespan > self.horizon:
                raise InputError(f"horizon is {self.horizon}, but the last job ends at {self.makespan}")


def _status(value: object) -> str:
    if not isinstance(value, str) or value not in _STATUSES:
        raise InputError(f"status is {shown(value)}; it must be feasible, optimal or partial")
    return value
