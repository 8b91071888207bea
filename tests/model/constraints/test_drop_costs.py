import pytest

from bpmstp_tools import InputError, Instance, Model, Schedule
from tests.sites import TWO_JOBS
from tests.support import raises_mentioning


@pytest.mark.parametrize(
    ("keys", "places", "facts"),
    [
        ({"drop_costs": [None, 1]}, [None, 0], ["machine[0]", "no drop cost"]),
        ({"follows": [None, [{"job": 0}]]}, [None, 0], ["job 1 runs", "job 0, which it follows, is left out"]),
        ({"follows": [None, [{"job": 0, "max_wait": 99}]]}, [0, None], ["job 0 runs", "job 1", "longest wait"]),
    ],
)
def test_a_job_that_may_not_be_left_out_is_named(keys, places, facts):
    instance = Instance(**TWO_JOBS | {"drop_costs": [1, 1]} | keys)
    with raises_mentioning(InputError, *facts):
        Schedule(instance, places, places)
    assert Schedule(instance, places, places, status="partial").makespan == 2


def test_a_schedule_that_leaves_a_job_out_is_whole():
    model = Model([1, 1, 4])
    model.add_machine("oven", 2)
    model.add_job("gears", 2)
    pins = model.add_job("pins", 2, drop_cost=6.5)
    schedule = Schedule(model.instance(), [0, None], [0, None])
    assert (schedule.point, schedule.left_out, schedule.unplaced) == ((2, 10.5), [pins.index], 0)
    assert (schedule.bill().drop_costs, schedule.bill().unavoidable) == (6.5, 0)
    assert Schedule.from_dict(schedule.to_dict(), schedule.instance).to_dict()["start"] == [0, None]
