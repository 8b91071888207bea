"""The flow method, as an anytime search: schedules across the front, then bounds, then horizon after horizon."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ...heuristics.ehs import retime
from ...heuristics.sgh import split_greedy
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...model.values import Integers
from ...runtime._deadline import Deadline
from ..bounds import NONE, Ledger
from .dispatch import Agenda, Attempt
from .packing import shortest_packing
from .steps import Plan

# So many horizons get the first schedules and bounds, which hold for all between them. They lie closest together at
# the short end, where the cost falls fastest.
_FIRST_HORIZONS = 16


class FlowSearch:
    def __init__(self, ledger: Ledger, seed: int, deadline: Deadline) -> None:
        self._ledger, self._seed, self._deadline = ledger, seed, deadline
        self._costed = Plan(ledger, seed, deadline)
        self._agenda = Agenda(ledger, self._plan, deadline)
        spread = sorted(
            {round(horizon) for horizon in np.geomspace(ledger.first, ledger.last, _FIRST_HORIZONS).tolist()}
        )
        self._opening: list[Callable[[], object]] = [
            self._pack,
            *(partial(self._fill, horizon) for horizon in reversed(spread)),
            *(partial(self._costed.estimate, horizon) for horizon in reversed(spread)),
            *(partial(self._bound, horizon) for horizon in spread),
        ]

    def work(self) -> None:
        """For each thread to call."""
        while not self._deadline.expired:
            with self._ledger.changed:
                step = self._opening.pop(0) if self._opening else None
            if step is None:
                return self._agenda.work()
            step()

    def _pack(self) -> None:
        ledger = self._ledger
        if packed := shortest_packing(ledger.instance, ledger.first, ledger.last, self._seed, self._deadline):
            ledger.offer(retime(packed, deadline=self._deadline))

    def _fill(self, horizon: int) -> None:
        self._ledger.offer(split_greedy(self._ledger.instance, horizon, seed=self._seed, deadline=self._deadline))

    def _bound(self, horizon: int) -> None:
        with self._ledger.changed:
            relax = self._costed.next_attempt(horizon) if self._ledger.is_open()[horizon] else None
        if relax:
            relax(self._deadline)

    def _plan(self, horizon: int) -> Attempt | None:
        is_undecided = horizon >= self._ledger.first and self._ledger.upper[horizon] == NONE
        return (self._free if is_undecided else self._costed).next_attempt(horizon)

    @cached_property
    def _free(self) -> Plan:
        return Plan(_PackingLedger(self._ledger, self._deadline), self._seed, self._deadline)


class _PackingLedger(Ledger):
    """Whether a horizon has any schedule is the same question with nothing to pay, and a much smaller one.

    This is the ledger of that free instance. It passes its answers on to the real one.
    """

    def __init__(self, real: Ledger, deadline: Deadline) -> None:
        instance = real.instance
        free = Instance(instance.durations, [0] * instance.machine_count, [0] * real.last, "free")
        super().__init__(free, range(real.first, real.last + 1), 0)
        self._real, self._deadline, self.changed = real, deadline, real.changed

    def offer(self, schedule: Schedule | None) -> None:
        if schedule:
            self._real.offer(
                retime(Schedule(self._real.instance, schedule.machine, schedule.start), deadline=self._deadline)
            )
        super().offer(schedule)

    def raise_bounds(self, bounds: Integers) -> None:
        with self.changed:
            super().raise_bounds(bounds)
            self._real.raise_bounds(np.where(self.lower == NONE, NONE, -NONE))
