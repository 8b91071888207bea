"""The order in which horizons get their turns."""

import numpy as np

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.exact.flow.dispatch import Attempt, Dispatcher
from bpmstp_tools.exact.statistics import Method
from tests.exact.samples import context_of


class LongPacking:
    """Horizon 2 is the more urgent, and its first turn finds its first schedule after very much work."""

    is_needed, first_work, least_share = True, 0.0, 1.0

    def __init__(self, bounds):
        self.bounds, self.turns = bounds, []

    def urgency(self, gaps, is_open):
        return np.array([0, 0, 2.0, 1.0]) * (len(self.turns) < 2)

    def attempt(self, horizon):
        self.turns.append(horizon)
        return Attempt(Method.ANNEALING, self.pack)

    def pack(self, deadline):
        self.bounds.offer(Schedule(self.bounds.instance, [0], [0]))
        return 10**12


def test_the_search_for_a_first_schedule_does_not_cost_a_horizon_its_next_turn():
    instance = Instance([2], [1], [9, 5, 1])
    context = context_of(instance)
    bounds = context.bounds
    bounds.offer(Schedule(instance, [0], [1]))
    strategy = LongPacking(bounds)
    Dispatcher(context, [strategy]).run()
    assert strategy.turns == [2, 2]
