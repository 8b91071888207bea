"""A dual bound above a known schedule is a fault of our own, which withdraws the run's claims."""

import numpy as np
import pytest

from bpmstp_tools import Instance, InternalError, Schedule, exact_front
from bpmstp_tools.dispatch.bounds import FrontBounds
from bpmstp_tools.dispatch.incumbents import NONE
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from tests.exact.samples import new_run
from tests.support import DEMO

INSTANCE = Instance(DEMO["durations"], DEMO["rates"], DEMO["prices"])
# It ends at 6, and costs 24.
SCHEDULE = Schedule(INSTANCE, [0, 0, 0], [0, 3, 5])
RAISES = {
    "one": lambda bounds, horizon, bound: bounds.raise_bound(horizon, bound),
    "many": lambda bounds, horizon, bound: bounds.raise_bounds(np.full(horizon + 1, bound)),
}


@pytest.mark.parametrize("way", RAISES)
@pytest.mark.parametrize("is_bound_first", [False, True])
@pytest.mark.parametrize(("horizon", "bound"), [(6, 25), (10, 25), (6, NONE)])
def test_a_bound_above_a_schedule_is_an_error_in_either_order(way, is_bound_first, horizon, bound):
    bounds = FrontBounds(INSTANCE, range(6, 11))
    updates = [lambda: bounds.offer(SCHEDULE), lambda: RAISES[way](bounds, horizon, bound)]
    first, second = updates[::-1] if is_bound_first else updates
    first()
    with pytest.raises(InternalError, match="horizon 6 is above"):
        second()


@pytest.mark.parametrize("way", RAISES)
def test_a_bound_that_meets_a_schedule_closes_its_horizon(way):
    bounds = FrontBounds(INSTANCE, range(6, 11))
    bounds.offer(SCHEDULE)
    RAISES[way](bounds, 6, 24)
    assert bounds.is_open()[6:8].tolist() == [False, True]


@pytest.fixture
def false_bounds(monkeypatch):
    certify = Reduction.certify
    monkeypatch.setattr(Reduction, "certify", lambda *arguments: certify(*arguments) + 10)


def test_a_failed_run_keeps_its_schedules_and_claims_nothing(false_bounds):
    run = new_run(INSTANCE, starts=[SCHEDULE])
    with pytest.raises(InternalError):
        list(run.search())
    assert [(one.point, one.status, one.bound) for one in run.take()] == [((6, 24), "feasible", None)]
    assert (run.claims().proven, run.claims().bounds) == (False, None)


def test_the_error_has_the_best_front(false_bounds):
    with pytest.raises(InternalError) as caught:
        exact_front(INSTANCE, starts=[SCHEDULE.relabel(status="optimal", bound=24, horizon=6)], threads=1)
    front = caught.value.front
    assert (front.points, front.proven, front.bounds) == (((6, 24),), False, None)
    assert [(one.status, one.bound) for one in front.schedules] == [("feasible", None)]
