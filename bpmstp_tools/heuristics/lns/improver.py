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
    from .overlaps._search import OverlapSearch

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
        # The overlap search and the tabu search are for steps. They place every job, and each alone.
        self.has_fixed_steps = instance.traits & (Trait.STEPS | Trait.OPTIONAL_JOBS | Trait.BATCHES) == Trait.STEPS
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
        self._cool(horizon, rounds, heat, seed % 2**64, deadline, patience)
        if not (found := kernels.state.best()):
            return None
        machine, starts, switches, cost = found
        schedule = own_schedule(instance, machine, starts, switches=switches)
        if schedule.scaled_cost != cost:
            raise InternalError(f"the LNS counted a cost of {cost} for a schedule that costs {schedule.scaled_cost}")
        return schedule

    def separate(
        self, start: Placement, horizon: int, rounds: int, seed: int, deadline: Deadline, patience: int = 0
    ) -> Placement:
        """The overlap search's cheapest placement with no conflict, or else its last. An annealing has to follow.

        With no `rounds`, it ends at the first that has none. It leaves out standby, and what changeovers take.
        """
        search, work = self._kernels.overlap_search, self.params.overlaps.round_work
        began = search.work
        placement = search.run(*start, horizon, rounds * work, patience * work, seed % 2**64, deadline)
        self._local.python_work += _CALL_WORK + int(_SLOWER * (search.work - began))
        return placement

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
        order = np.lexsort((machine, start, start == UNPLACED, self.job_classes.class_of))[self._rank]
        return own_schedule(self.instance, machine[order], start[order], switches=switches)

    def _cool(self, horizon: int, rounds: int, heat: float, seed: int, deadline: Deadline, patience: int) -> None:
        """Anneal this thread's plan. If it pays for a dear peak or pays late fees, it begins hotter."""
        kernels, cooling, dear, factor = self._kernels, self.params.cooling, self.params.dear_peak, self._factor(heat)
        peak_cost = dear.rate_share * self.scales.rate * kernels.usage.charged_price()
        if rounds and peak_cost > self.scales.job_cost:
            hot_rounds = int(dear.share * rounds)
            kernels.annealing.run(hot_rounds, factor * peak_cost, dear.first, seed, deadline, patience)
            if found := kernels.state.best():
                kernels.fitting.fit(found[0], found[1], horizon, deadline)
            rounds, cooling, patience = rounds - hot_rounds, dear.second, 0
        stake = max(self.scales.job_cost, self.params.fee_heat * self._fee_paid())
        cooling = cooling._replace(last_share=cooling.last_share * self.scales.job_cost / stake)
        kernels.annealing.run(rounds, factor * stake, cooling, seed, deadline, patience)

    def _fee_paid(self) -> float:
        """The median of the late fees that this thread's plan pays, or 0. Its pauses are left out."""
        jobs = self.instance.rules.job_rows
        if not jobs["late_fee"].any():
            return 0
        _, start = self._kernels.plan.placement()
        fees = jobs["late_fee"][(start != UNPLACED) & (start + self.scales.durations > jobs["due"])]
        return float(np.median(fees)) if len(fees) else 0

    def _factor(self, heat: float) -> float:
        """The first temperature, in job costs. Where machines are tied, a narrower and hotter range does best."""
        if self.is_tied:
            is_tight = self.instance.traits & (Trait.STEPS | Trait.OPTIONAL_JOBS)
            heat = math.sqrt(heat) * (self.params.steps_heat if is_tight else self.params.site_heat)
        return heat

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
        self._costs = Costs(instance.rules, improver.job_classes, improver.machine_classes)
        self.usage = Usage(instance.rules, scales.rate, scales.slot_cost, params.penalties)
        self.plan = Plan(self._costs, self.usage, improver.is_tied)
        self.state = SearchState(self.plan, scales, params.annealing)
        self.fitting = Fitting(self.state)
        self._instance, self._scales, self._params = instance, scales, params

    @cached_property
    def annealing(self) -> "Annealing":
        """Many small instances are proven before any annealing, so its operators load only now."""
        from ._annealing import Annealing
        from .operators.choice import shares_for

        shares = shares_for(self._instance)
        params = self._params.operators_for(self._instance.traits)
        operators = [operator(self.state, params) for operator in shares]
        return Annealing(self.state, operators, list(shares.values()), self._params.annealing)

    @cached_property
    def overlap_search(self) -> "OverlapSearch":
        from .overlaps._chains import Chain
        from .overlaps._conflicts import Conflicts
        from .overlaps._layout import Layout
        from .overlaps._search import OverlapSearch

        scales, params = self._scales, self._params.overlaps
        layout = Layout(Usage(self._instance.rules, scales.rate, scales.slot_cost, params.penalties))
        return OverlapSearch(Chain(Conflicts(layout, scales.duration, params), self._costs), scales, params)


class _OfThread(threading.local):
    """A thread sets its kernels up when it first needs them."""

    kernels: _Kernels | None = None
    python_work = 0
