"""The LNS on one schedule at one horizon."""

import threading
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...model.costs.switches import Switches
from ...model.feasibility.capacity import least_durations
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.rules.classes import job_classes, machine_classes
from ...model.schedule import UNPLACED, Schedule
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..repair import polish_once, refitted
from ._costs import Costs
from ._search import RuinAndRecreate
from ._sequences import Sequences
from ._timing import Timing
from .parameters import LnsParams

if TYPE_CHECKING:
    from .site.search import SiteSearch

# Each job's machine and start, of which some may be UNPLACED or past the horizon.
Placement = tuple[Slots, Slots]
# The kernels count the work of their inner loops, and take about so many halves of that.
_SLOWER = 3
# What an annealing takes in Python.
_CALL_WORK = 200_000
# What a step of EHS takes for each duration and each machine-slot.
_REFITTING_WORK = 12


class _Kernels(NamedTuple):
    """Those of one thread."""

    sequences: Sequences
    search: RuinAndRecreate
    # The work done outside them.
    counted: list[int]


class Improver:
    """For one instance. Any thread may use it, and a result depends only on the arguments."""

    def __init__(self, instance: Instance, params: LnsParams) -> None:
        self.instance, self.params = instance, params
        self._job_classes, self._machine_classes = job_classes(instance), machine_classes(instance)
        self._local = threading.local()
        self.is_tied = bool(instance.traits & Trait.TIED and instance.job_count)
        rates = instance.scaled.units.rates
        mean_rate = _mean(instance.scaled.rates if instance.scaled.rates.any() else list(rates.values()))
        rows = instance.rules.job_rows
        own = np.where(rows["rate"] > 0, rows["rate"], mean_rate)
        self._durations = least_durations(instance).astype(np.int32)
        # How much energy each job takes, which is how much the prices matter to it.
        self._sizes = self._durations * own.astype(float)
        self._job_cost = _mean(self._sizes) * _mean(np.abs(instance.scaled.prices))

    @property
    def work(self) -> int:
        """What this thread has done so far, in units of about a nanosecond."""
        if hasattr(self._local, "site"):
            return self._site.work
        if not hasattr(self._local, "kernels"):
            return 0
        return self._kernels.sequences.work * _SLOWER // 2 + self._kernels.counted[0]

    def dispatch(self, horizon: int, deadline: Deadline) -> Placement:
        """A first placement, whatever it costs: by due time and then longest first, each job where it ends soonest."""
        if self.is_tied:
            return self._site.dispatch(horizon, deadline)
        instance, nowhere = self.instance, np.full(self.instance.job_count, UNPLACED, np.int32)
        dues = [horizon if due is None else min(due, horizon) for due in instance.due or [None] * instance.job_count]
        if instance.latest_start:
            dues = np.minimum(dues, instance.rules.job_rows["latest_start"] + self._durations).tolist()
        releases = [release or 0 for release in instance.release or [0] * instance.job_count]
        sequences = self._kernels.sequences
        sequences.load(nowhere, nowhere, horizon, deadline)
        order = np.lexsort(np.array([-instance.durations, releases, dues])).astype(np.int32)
        sequences.dispatch(order, self._durations, deadline)
        return sequences.placement()

    def anneal(
        self, start: Placement, horizon: int, rounds: int, heat: float, seed: int, deadline: Deadline, patience: int = 0
    ) -> Schedule | None:
        """The best schedule met from `start`, or None if some job never found a place.

        `heat` is the first temperature, in mean job costs. While jobs wait, it takes up to `patience` rounds more.
        """
        if self.is_tied:
            return self._site.anneal(start, horizon, rounds, heat, seed, deadline, patience)
        sequences, search, counted = self._kernels
        counted[0] += _CALL_WORK
        sequences.load(*start, horizon, deadline)
        hot = heat * self._job_cost
        found = search.run(rounds, hot, self.params.cooling * hot, seed % 2**64, deadline, patience)
        return found and own_schedule(self.instance, found[0], found[1])

    def refit(self, schedule: Schedule, horizon: int, seed: int, deadline: Deadline) -> Schedule:
        """A step of EHS, or the same schedule if that fails. Its moves span the whole schedule."""
        self._kernels.counted[0] += self.refitting_work(horizon)
        return refitted(schedule, horizon, polish_once, seed, deadline) or schedule

    def refitting_work(self, horizon: int) -> int:
        return _REFITTING_WORK * len(self._job_classes.sizes) * self.instance.machine_count * horizon

    def tidy(self, schedule: Schedule, deadline: Deadline) -> Schedule:
        """No dearer and no longer, with jobs as early as is free, and those of a class in their input order."""
        if not self.instance.job_count:
            return schedule
        if self.is_tied:
            return self._in_input_order(*self._site.tidy(schedule, deadline))
        sequences = self._kernels.sequences
        sequences.load(schedule.machine, schedule.start, schedule.makespan, deadline)
        sequences.tidy(deadline)
        return self._in_input_order(*sequences.placement())

    def _in_input_order(self, machine: Slots, start: Slots, switches: Switches | None = None) -> Schedule:
        order = np.lexsort((machine, start, self._job_classes.class_of))[self._rank]
        return own_schedule(self.instance, machine[order], start[order], switches=switches)

    @cached_property
    def _rank(self) -> Slots:
        return np.argsort(self._job_classes.members).astype(np.int32)

    @property
    def _site(self) -> "SiteSearch":
        if not hasattr(self._local, "site"):
            from .site.search import Scales, SiteSearch

            scales = Scales(self._durations, self._sizes, self._job_cost)
            params = self.params.steps if Trait.STEPS in self.instance.traits else self.params.site
            self._local.site = SiteSearch(self.instance, self._new_costs(), scales, params)
        site: SiteSearch = self._local.site
        return site

    def _new_costs(self) -> Costs:
        return Costs(self.instance.rules, self._job_classes, self._machine_classes)

    @property
    def _kernels(self) -> _Kernels:
        if not hasattr(self._local, "kernels"):
            sequences = Sequences(Timing(self._new_costs()))
            self._local.kernels = _Kernels(sequences, RuinAndRecreate(sequences, self._sizes, self.params.round), [0])
        kernels: _Kernels = self._local.kernels
        return kernels


def _mean(values: ArrayLike) -> float:
    """As a scale, so never 0."""
    return float(np.sum(values, dtype=float)) / max(np.size(values), 1) or 1.0
