"""The LNS on one schedule at one horizon."""

import math
import threading
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...model.errors import InternalError
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.rules.classes import job_classes, machine_classes
from ...model.schedule import UNPLACED, Schedule
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..repair import polish_once, refitted
from ._fitting import Fitting
from ._state import SearchState
from .parameters import LnsParams
from .plan._plan import Plan
from .plan._usage import Usage
from .scales import Scales
from .timing._costs import Costs
from .urgency import by_urgency

if TYPE_CHECKING:
    from ._annealing import Annealing

# Each job's machine and start, of which some may be UNPLACED or past the horizon.
Placement = tuple[Slots, Slots]
# The kernels count the work of their inner loops, and take about so many times that.
_SLOWER = 1.4
# What an annealing takes in Python, and for each job where it has switches to check.
_CALL_WORK, _SWITCHES_WORK = 200_000, 10_000
# What a step of EHS takes for each duration and each machine-slot.
_REFITTING_WORK = 12


class Improver:
    """For one instance. Any thread may use it, and a result depends only on the arguments."""

    def __init__(self, instance: Instance, params: LnsParams) -> None:
        self.instance, self.params, self.scales = instance, params, Scales.of(instance)
        self.job_classes, self.machine_classes = job_classes(instance), machine_classes(instance)
        self.is_tied = bool(instance.traits & Trait.TIED)
        self._local = _OfThread()

    @property
    def work(self) -> int:
        """What this thread has done so far, in units of about a nanosecond."""
        kernels = self._local.kernels
        return self._local.python_work + (int(_SLOWER * kernels.plan.work) if kernels else 0)

    def dispatch(self, horizon: int, deadline: Deadline) -> Placement:
        """A first placement, whatever it costs: the most urgent job first, each where it ends soon."""
        kernels, order = self._kernels, by_urgency(self.instance, self.scales.durations, horizon)
        if self.is_tied:
            nowhere = np.full(self.instance.job_count, UNPLACED, np.int32)
            kernels.fitting.fit(nowhere, nowhere, horizon, deadline)
            kernels.fitting.insert_waiting(order, self.params.first_delay_weight * self.scales.slot_cost, deadline)
        else:
            # Appending prices no start, which keeps it quick at the limits of size.
            kernels.plan.append_all(order, self.scales.durations, horizon, deadline)
        return kernels.plan.placement()

    def anneal(
        self, start: Placement, horizon: int, rounds: int, heat: float, seed: int, deadline: Deadline, patience: int = 0
    ) -> Schedule | None:
        """The best schedule met from `start`, or None if no plan was valid.

        `heat` sets the first temperature. Until a plan is valid, it takes up to `patience` rounds more.
        """
        kernels, instance = self._kernels, self.instance
        self._local.python_work += _CALL_WORK + _SWITCHES_WORK * instance.job_count * bool(instance.standby)
        kernels.fitting.fit(*start, horizon, deadline)
        kernels.fitting.insert_waiting(self._urgent, 0, deadline)
        kernels.annealing.run(rounds, self._temperature(heat), seed % 2**64, deadline, patience)
        if not (found := kernels.state.best()):
            return None
        machine, starts, switches, cost = found
        schedule = own_schedule(instance, machine, starts, switches=switches)
        if schedule.scaled_cost != cost:
            raise InternalError(f"the LNS counted a cost of {cost} for a schedule that costs {schedule.scaled_cost}")
        return schedule

    def refit(self, schedule: Schedule, horizon: int, seed: int, deadline: Deadline) -> Schedule:
        """A step of EHS, or the same schedule if that fails. Its moves span the whole schedule."""
        self._local.python_work += self.refitting_work(horizon)
        return refitted(schedule, horizon, polish_once, seed, deadline) or schedule

    def refitting_work(self, horizon: int) -> int:
        return _REFITTING_WORK * len(self.job_classes.sizes) * self.instance.machine_count * horizon

    def tidy(self, schedule: Schedule, deadline: Deadline) -> Schedule:
        """No dearer and no longer, with jobs as early as is free, and those of a class in their input order."""
        if not self.instance.job_count:
            return schedule
        kernels = self._kernels
        kernels.fitting.fit(schedule.machine, schedule.start, schedule.makespan, deadline)
        kernels.fitting.tidy(deadline)
        kernels.state.reset()
        found = kernels.state.best()
        # The switches were chosen afresh, one wait at a time. Under a shared meter that can be dearer.
        if not found or found[3] > schedule.scaled_cost:
            found = schedule.machine, schedule.start, schedule.switches, schedule.scaled_cost
        machine, start, switches, _ = found
        order = np.lexsort((machine, start, self.job_classes.class_of))[self._rank]
        return own_schedule(self.instance, machine[order], start[order], switches=switches)

    def _temperature(self, heat: float) -> float:
        """Where machines are tied, a narrower and hotter range of temperatures does best."""
        if self.is_tied:
            has_steps = Trait.STEPS in self.instance.traits
            heat = math.sqrt(heat) * (self.params.steps_heat if has_steps else self.params.site_heat)
        return heat * self.scales.job_cost

    @cached_property
    def _urgent(self) -> Slots:
        return by_urgency(self.instance, self.scales.durations, self.instance.slot_count)

    @cached_property
    def _rank(self) -> Slots:
        return np.argsort(self.job_classes.members).astype(np.int32)

    @property
    def _kernels(self) -> "_Kernels":
        self._local.kernels = self._local.kernels or _Kernels(self)
        return self._local.kernels


class _Kernels:
    """Those of one thread."""

    def __init__(self, improver: Improver) -> None:
        instance, scales, params = improver.instance, improver.scales, improver.params
        costs = Costs(instance.rules, improver.job_classes, improver.machine_classes)
        usage = Usage(instance.rules, scales.rate, scales.slot_cost, params.penalties)
        self.plan = Plan(costs, usage, improver.is_tied)
        self.state = SearchState(self.plan, scales, params.annealing)
        self.fitting = Fitting(self.state)
        self._instance, self._params = instance, params

    @cached_property
    def annealing(self) -> "Annealing":
        """Many small instances are proven before any annealing, so its operators load only now."""
        from ._annealing import Annealing
        from .operators.choice import shares_for

        shares = shares_for(self._instance)
        operators = [operator(self.state, self._params.operators) for operator in shares]
        return Annealing(self.state, operators, list(shares.values()), self._params.annealing)


class _OfThread(threading.local):
    """A thread sets its kernels up when it first needs them."""

    kernels: _Kernels | None = None
    python_work = 0
