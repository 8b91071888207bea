"""EHS (Gaggero, Paolucci and Ronco, 2023): each horizon's schedule is the last one's, refitted and polished."""

from concurrent.futures import ThreadPoolExecutor

from ..model.fields.scalars import thread_count
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..runtime._deadline import Deadline
from .kernels._placement import Placement
from .kernels.problem import batch_size, compiled
from .repair import completed, polish_once, refitted

# In an instance so small that a thread takes more schedules at a time, a second one costs more than it saves.
_LARGEST_SHARED_BATCH = 28


class Chain:
    """EHS on one instance. Call `step` with falling horizons, from one thread at a time."""

    def __init__(self, instance: Instance, seed: int, threads: int | None) -> None:
        self._instance, self._seed = instance, seed
        self._last: Schedule | None = None
        is_shared = thread_count(threads) > 1 and batch_size(instance) <= _LARGEST_SHARED_BATCH
        self._helper = ThreadPoolExecutor(1) if is_shared else None

    def step(self, horizon: int, deadline: Deadline) -> Schedule | None:
        if self._last and self._last.makespan <= horizon:
            return self._last.relabel(horizon=horizon)
        schedule = self._last and refitted(self._last, horizon, polish_once, self._seed, deadline, self._helper)
        if schedule is None:
            schedule = completed(self._instance, Placement(compiled(self._instance), horizon), self._seed, deadline)
        self._last = schedule or self._last
        return schedule
