"""How the jobs that have begun, ended or been cancelled bind the others."""

import pytest

from bpmstp_tools import replan
from bpmstp_tools.model.constraints import as_json
from tests.replanning.shops import PLAN, STEPS, plan, shop
from tests.support import notices


@pytest.mark.parametrize(("now", "release", "latest"), [(4, 5, 7), (6, 6, 7), (8, 8, None)])
def test_a_finished_step_binds_the_next_by_its_waits(now, release, latest, caplog):
    left, _ = replan(shop(STEPS), f"Mon {now:02}:00", plan("7 / Cut,Oven,Mon 00:00"))
    assert (left.release[0], left.entry("latest_start", 0)) == (release, latest)
    assert bool(notices(caplog, '"7 / Bend"', "wait")) == (latest is None)


def test_the_steps_after_a_cancelled_one_follow_those_before_it():
    def left(*statuses):
        rows = (f"7 / {step},Oven,,{status}" for step, status in zip(("Cut", "Bend", "Paint"), statuses, strict=True))
        return replan(shop(STEPS), "Mon 01:00", plan(*rows, more=",status"))[0]

    assert as_json(left("", "cancelled", "").follows) == [None, [{"job": 0}]]
    assert left("", "", "cancelled").due == (None, 48)


def test_a_job_that_began_before_the_prices_goes_on():
    left, _ = replan(shop(), "Mon 01:00", plan("A,Oven,2025-06-01 23:00", *PLAN[1:]))
    assert (left.latest_start[0], left.modes[0][0].duration) == (0, 3)
