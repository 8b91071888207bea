"""An edited plan's switches. The oven warms up in two slots and cools down in one, and runs jobs at 4 and at 10."""

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.model.costs.fitting import FittedPaths, fitted_switches

OFF = {"rate": 0, "down_slots": 1, "down_rate": 1, "up_slots": 2, "up_rate": 4}
OVEN = Instance([2, 2], [5], [1] * 16, standby=[{"idle_rate": 1, "off": [OFF]}], base_load=0)
PLACEMENT = np.array([[0, 0], [4, 10]], np.int32)


@pytest.mark.parametrize(
    ("given", "fitted"),
    [
        ([(0, "on"), (6, 0), (8, "on"), (14, 0)], [(0, "on"), (6, 0), (8, "on"), (14, 0)]),
        ([(3, "on"), (14, 0)], [(2, "on"), (14, 0)]),
        ([(0, "on"), (6, 0), (6, "on"), (14, 0)], [(0, "on"), (14, 0)]),
        ([(0, "on"), (7, "on"), (14, 0)], [(0, "on"), (14, 0)]),
        ([(0, "on"), (14, 1)], [(0, "on"), (12, 0)]),
        ([(0, "on")], [(0, "on"), (12, 0)]),
    ],
)
def test_only_the_waits_whose_switches_do_not_fit_are_mended(given, fitted, caplog):
    switches = fitted_switches(OVEN, *PLACEMENT, {0: given}, "plan.csv")
    assert Schedule(OVEN, *PLACEMENT, switches=switches).switches == (tuple(fitted),)
    assert ("plan.csv" in caplog.text and "machine 0" in caplog.text) == (given != fitted)


@pytest.mark.parametrize(
    ("given", "needed_at", "begun"),
    [
        (None, 4, [("off", 0, 2), ("switch on", 2, 4)]),
        (None, None, [("off", 0, 3)]),
        ([(0, "on"), (14, 0)], 4, [("switch on", 0, 2), ("idle", 2, 3)]),
    ],
)
def test_a_wait_is_cut_at_now_but_a_switch_is_not(given, needed_at, begun):
    path = FittedPaths(OVEN, 0, given).begun_before(3, 0, False, needed_at)
    assert [(stretch.kind, stretch.first, stretch.end) for stretch in path] == begun


def test_a_machine_that_worked_sooner_than_it_can_warm_up_was_on_already():
    (stretch,) = FittedPaths(OVEN, 0, None).through(0, 1, is_on=False, must_be_on=True)
    assert (stretch.kind, stretch.first, stretch.end) == ("idle", 0, 1)
