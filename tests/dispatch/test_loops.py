"""One dispatcher and one strategy, under the free-running loop and the deterministic one."""

import threading

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.dispatch.bounds import FrontBounds
from bpmstp_tools.dispatch.dispatcher import Dispatcher
from bpmstp_tools.dispatch.loops import run_deterministic, run_free
from bpmstp_tools.dispatch.parameters import DispatchParams
from bpmstp_tools.dispatch.statistics import Method, Statistics
from bpmstp_tools.dispatch.strategy import Attempt, Strategy
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.heuristics.lns.sweeps import Sweeps
from bpmstp_tools.runtime._deadline import Deadline

TWINS = Instance([1], [1, 1], [9, 5, 5, 1])


def dispatcher_of(bounds, strategy):
    return Dispatcher(bounds, [], [strategy], Statistics(), Deadline(), DispatchParams())


class Given(Strategy):
    def __init__(self, *runs):
        self.runs = list(runs)

    def urgency(self, gaps, is_open):
        return np.ones(len(is_open)) * bool(self.runs)

    def attempt(self, horizon):
        return Attempt(Method.LNS, self.runs.pop(0))


def test_a_batch_is_taken_in_the_order_of_its_attempts_and_not_of_their_ends():
    second_has_ended, seen = threading.Event(), []

    def first(bounds, deadline):
        second_has_ended.wait()
        seen.append(bounds.best(4))
        bounds.offer(Schedule(TWINS, [0], [1]))
        return 1

    def second(bounds, deadline):
        bounds.offer(Schedule(TWINS, [1], [1]))
        second_has_ended.set()
        return 1

    bounds = FrontBounds(TWINS, range(1, 5))
    run_deterministic(dispatcher_of(bounds, Given(first, second)), 2)
    assert seen == [None]
    assert bounds.best(4).machine.tolist() == [0]


def test_in_the_free_running_loop_an_attempt_sees_those_before_it():
    seen = []

    def attempt(bounds, deadline):
        seen.append(bounds.best(4))
        bounds.offer(Schedule(TWINS, [0], [1]))
        return 1

    run_free(dispatcher_of(FrontBounds(TWINS, range(1, 5)), Given(attempt, attempt)))
    assert [schedule and schedule.cost for schedule in seen] == [None, 5]


@pytest.mark.parametrize("drive", [run_free, lambda dispatcher: run_deterministic(dispatcher, 2)])
def test_either_loop_drives_the_sweeps_to_the_optimal_front(drive):
    instance = Instance([2, 1], [1], [1, 2, 9, 9, 3, 1], release=[2, None])
    bounds = FrontBounds(instance, range(4, 7))
    drive(dispatcher_of(bounds, Sweeps(Improver(instance, LnsParams()), bounds, 1, 1, 300, False)))
    assert [schedule.point for schedule in bounds.schedules()] == [(6, 5), (5, 13), (4, 19)]
