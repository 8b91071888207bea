"""The kernels that search a site whose machines are tied together, and what they are handed."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.costs.switches import Switches
from ....model.errors import InternalError
from ....model.fields.lists import Slots
from ....model.instance import Instance
from ....model.schedule import UNPLACED, Schedule
from ....runtime._deadline import Deadline
from ...found import own_schedule
from .._costs import Costs
from .._sequences import Sequences
from .._timing import Timing
from ..parameters import SiteParams
from ._annealing import Annealing
from ._fitting import Fitting
from ._gaps import Gaps
from ._load import Load
from ._orders import Orders
from ._plan import Plan
from ._prices import LoadCosts
from ._standby import Standby

_Placement = tuple[Slots, Slots]
# What an annealing takes in Python, and for each job where it has switches to check.
_CALL_WORK, _SWITCHES_WORK = 200_000, 10_000
# The kernels count the work of their inner loops, and take about so many times that.
_SLOWER = 1.25


class Scales(NamedTuple):
    """What is typical of an instance's jobs, in its scaled units."""

    durations: Slots
    # How much energy each job takes, which is how much the prices matter to it.
    sizes: NDArray[np.float64]
    job_cost: float


class SiteSearch:
    """For one thread. `Improver` says what its methods do."""

    def __init__(self, instance: Instance, costs: Costs, scales: Scales, params: SiteParams) -> None:
        self._instance, self._durations, self._params, self._counted = instance, scales.durations, params, 0
        self._job_cost, duration = scales.job_cost, float(scales.durations.mean())
        self._slot_cost = scales.job_cost / duration
        load = Load(instance.rules, float(scales.sizes.mean()) / duration, self._slot_cost, params)
        self._plan = Plan(Sequences(Timing(LoadCosts(costs, Standby(load)))))
        orders = Orders(Gaps(self._plan))
        self._fitting = Fitting(orders)
        self._annealing = Annealing(orders, scales.sizes, scales.job_cost, duration, params)

    @property
    def work(self) -> int:
        return int(_SLOWER * self._plan.work) + self._counted

    def dispatch(self, horizon: int, deadline: Deadline) -> _Placement:
        nowhere = np.full(self._instance.job_count, UNPLACED, np.int32)
        self._fitting.load(nowhere, nowhere, horizon, deadline)
        self._fitting.dispatch(self._by_urgency, self._params.first_haste * self._slot_cost, deadline)
        return self._plan.placement()

    def anneal(
        self, start: _Placement, horizon: int, rounds: int, heat: float, seed: int, deadline: Deadline, patience: int
    ) -> Schedule | None:
        self._counted += _CALL_WORK + _SWITCHES_WORK * self._instance.job_count * bool(self._instance.standby)
        self._fitting.load(*start, horizon, deadline)
        self._fitting.dispatch(self._by_urgency, 0, deadline)
        hot = self._params.heat * math.sqrt(heat) * self._job_cost
        cold = self._params.cooling * hot
        if not (found := self._annealing.run(rounds, hot, cold, seed % 2**64, deadline, patience)):
            return None
        machine, starts, switches, cost = found
        schedule = own_schedule(self._instance, machine, starts, switches=switches)
        if schedule.scaled_cost != cost:
            raise InternalError(f"the LNS counted a cost of {cost} for a schedule that costs {schedule.scaled_cost}")
        return schedule

    def tidy(self, schedule: Schedule, deadline: Deadline) -> tuple[Slots, Slots, Switches | None]:
        """The switches are chosen afresh, one wait at a time. If that is dearer, the schedule stays as it is."""
        self._fitting.load(schedule.machine, schedule.start, schedule.makespan, deadline)
        self._fitting.tidy(deadline)
        found = self._annealing.run(0, 1, 1, 0, deadline)
        if found and found[3] <= schedule.scaled_cost:
            return found[:3]
        return schedule.machine, schedule.start, schedule.switches

    @cached_property
    def _by_urgency(self) -> Slots:
        """The jobs by their latest starts, so that each comes after all that it follows."""
        instance, jobs, site = self._instance, self._instance.rules.job_rows, self._instance.rules.site_arrays
        assert site
        ends = np.minimum(jobs["due"], instance.slot_count)
        latest = np.minimum(ends - self._durations, jobs["latest_start"]).tolist()
        firsts, links, durations = site.first_before.tolist(), site.links_before.tolist(), self._durations.tolist()
        for job in reversed(site.order.tolist()):
            for before, min_wait, _ in links[firsts[job] : firsts[job + 1]]:
                latest[before] = min(latest[before], latest[job] - min_wait - durations[before])
        return np.argsort(latest, kind="stable").astype(np.int32)
