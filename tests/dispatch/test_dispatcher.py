"""The order in which horizons get their turns."""

import numpy as np

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.dispatch.dispatcher import Dispatcher
from bpmstp_tools.dispatch.loops import run_free
from bpmstp_tools.dispatch.parameters import DispatchParams
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.dispatch.strategy import Attempt, Strategy
from tests.exact.samples import context_of


class LongPacking(Strategy):
    """Horizon 2 is the more urgent, and its first turn finds its first schedule after very much work."""

    can_prove = True

    def __init__(self, bounds):
        self.bounds, self.turns = bounds, []

    def urgency(self, gaps, is_open):
        return np.array([0, 0, 2.0, 1.0]) * (len(self.turns) < 2)

    def attempt(self, horizon):
        self.turns.append(horizon)
        return Attempt(Method.ANNEALING, self.pack)

    def pack(self, bounds, deadline):
        self.bounds.offer(Schedule(self.bounds.instance, [0], [0]))
        return 10**12


def test_the_search_for_a_first_schedule_does_not_cost_a_horizon_its_next_turn():
    instance = Instance([2], [1], [9, 5, 1])
    context = context_of(instance)
    bounds = context.bounds
    bounds.offer(Schedule(instance, [0], [1]))
    strategy = LongPacking(bounds)
    run_free(Dispatcher(bounds, [], [strategy], context.statistics, context.deadline, DispatchParams()))
    assert strategy.turns == [2, 2]


class Waiting(Strategy):
    """It has two attempts, and notes each in `turns`."""

    can_prove = True

    def __init__(self, first_wait, turns):
        self.first_wait, self.turns = first_wait, turns

    def urgency(self, gaps, is_open):
        return np.ones(len(is_open)) * (self.turns.count(self.first_wait) < 2)

    def attempt(self, horizon):
        self.turns.append(self.first_wait)
        return Attempt(Method.ANNEALING, lambda bounds, deadline: 1)


def test_where_all_strategies_still_wait_the_one_whose_wait_is_nearest_its_end_goes_on():
    context, turns = context_of(Instance([2], [1], [9, 5, 1])), []
    strategies = [Waiting(1000, turns), Waiting(10, turns)]
    run_free(Dispatcher(context.bounds, [], strategies, context.statistics, context.deadline, DispatchParams()))
    assert turns == [10, 10, 1000, 1000]
