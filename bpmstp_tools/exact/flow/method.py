"""The flow method, as an anytime search: schedules and bounds across the front first, then the gaps that are left."""

import random
from collections import deque
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ...heuristics.lns.improver import Improver
from ...heuristics.lns.opening import open_front, spread_horizons
from ...model.fields.lists import Integers
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ..bounds import NONE, FrontBounds
from ..conflict import without_costs
from .dispatch import Dispatcher
from .steps import Steps
from .strategies import Closing, Deepening, Guiding, Relaxing, Spreading


class FlowSearch:
    """The search of one instance, for any number of threads."""

    def __init__(self, bounds: FrontBounds, improver: Improver, seed: int, deadline: Deadline) -> None:
        costed = Steps(bounds, seed, deadline, improver)
        free = cache(lambda: Steps(_PackingBounds(bounds, improver), seed, deadline))
        draw = random.Random(seed)
        strategies = (
            *(Relaxing(bounds, costed), Closing(bounds, costed, free), Guiding(bounds, costed)),
            *(Spreading(bounds, improver, draw), Deepening(bounds, improver, draw)),
        )
        self._dispatcher, self._deadline = Dispatcher(bounds, strategies, deadline), deadline
        spread = spread_horizons(bounds) if not bounds.instance.constraints else [bounds.last]
        self._opening: deque[Callable[[], object]] = deque(
            (
                *open_front(improver, bounds, random.Random(seed), deadline),
                *(partial(costed.estimate, horizon) for horizon in spread),
            )
        )

    def work(self) -> None:
        """For each thread to call."""
        while not self._deadline.expired:
            try:
                step = self._opening.popleft()
            except IndexError:
                return self._dispatcher.work()
            step()


class _PackingBounds(FrontBounds):
    """Whether a horizon has any schedule is the same question with nothing to pay, and a much smaller one.

    These are the bounds of that free instance. They pass their answers on to the real ones.
    """

    def __init__(self, real: FrontBounds, improver: Improver) -> None:
        super().__init__(without_costs(real.instance), range(real.first, real.last + 1))
        self._real, self._improver, self.changed = real, improver, real.changed

    def offer(self, schedule: Schedule | None) -> None:
        if schedule:
            self._real.offer(self._improver.tidy(schedule))
        super().offer(schedule)

    def raise_bounds(self, duals: Integers) -> None:
        with self.changed:
            super().raise_bounds(duals)
            self._real.raise_bounds(np.where(self.dual == NONE, NONE, -NONE))
