"""A plain plan for the kilns and furnaces of furnaces.py. Like planner.py it uses no solver, so that draws stay fixed.

The orders of a load stay together for all their steps, and go from one step to the next with no wait.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from itertools import accumulate

from ..constraints.steps import routes_of
from ..fields.series import entries_of
from ..instance import Instance

Order = Sequence[int]
# A load is filled from at most so many of the orders that are next in line.
_MOST_TRIED = 30


def plan_loads(shop: Instance) -> tuple[list[int | None], list[int | None]]:
    """Each job's machine and start, or None for both where the plan has no room for its order."""
    orders: list[Order] = list(routes_of(shop))
    orders += [[job] for job in sorted(set(range(shop.job_count)).difference(*orders))]
    orders.sort(key=lambda order: _release(shop, order))
    lines: dict[tuple[int, ...], deque[Order]] = defaultdict(deque)
    for order in orders:
        lines[tuple(shop.entry("families", job) for job in order)].append(order)
    plan = _Plan(shop)
    while waiting := [line for line in lines.values() if line]:
        plan.load_from(min(waiting, key=lambda line: _release(shop, line[0])))
    return plan.machine, plan.start


def _release(shop: Instance, order: Order) -> int:
    return shop.entry("release", order[0]) or 0


class _Plan:
    """The loads that have a place so far. Any machine of a job's modes has room for that job alone."""

    def __init__(self, shop: Instance) -> None:
        self.machine: list[int | None] = [None] * shop.job_count
        self.start: list[int | None] = [None] * shop.job_count
        self._shop = shop
        standby = (shop.entry("standby", machine) for machine in range(shop.machine_count))
        self._free = [own.off[0].up_slots if own else 0 for own in standby]
        # Each load takes a loader in its first slot, and the plan counts only on those who are always there.
        self._loaders = min(entries_of(shop.resources[0].capacity)) if shop.resources else shop.machine_count
        self._loads_begun: Counter[int] = Counter()

    def load_from(self, line: deque[Order]) -> None:
        """Take one load's orders from a line of orders of the same recipes, and place them if the slots allow."""
        machines = [min(self._hosts(job), key=self._free.__getitem__) for job in line[0]]
        ready = max(self._free[machines[0]], _release(self._shop, line[0]))
        steps = list(zip(*self._take(line, machines, ready), strict=True))
        times = list(accumulate((int(self._shop.durations[list(jobs)].max()) for jobs in steps), initial=0))
        first = max(ready, *(self._free[machine] - time for machine, time in zip(machines, times, strict=False)))
        while any(self._loads_begun[first + time] >= self._loaders for time in times[:-1]):
            first += 1
        if first + times[-1] > self._shop.slot_count:
            return
        for step, (jobs, machine) in enumerate(zip(steps, machines, strict=True)):
            self._free[machine] = first + times[step + 1]
            self._loads_begun[first + times[step]] += 1
            for job in jobs:
                self.machine[job], self.start[job] = machine, first + times[step]

    def _hosts(self, job: int) -> Sequence[int]:
        return [mode.machine for mode in self._shop.entry("modes", job) or ()] or range(self._shop.machine_count)

    def _take(self, line: deque[Order], machines: list[int], ready: int) -> list[Order]:
        """By first fit, the orders that are there at the time `ready` and that all those machines have room for."""
        room = min(self._shop.entry("capacities", machine) for machine in machines)
        taken, passed = [], []
        for order in [line.popleft() for _ in range(min(len(line), _MOST_TRIED))]:
            size = self._shop.entry("sizes", order[0])
            if size <= room and _release(self._shop, order) <= ready:
                taken.append(order)
                room -= size
            else:
                passed.append(order)
        line.extendleft(reversed(passed))
        return taken
