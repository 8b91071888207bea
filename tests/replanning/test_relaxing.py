"""The limits that give way to what has begun."""

from bpmstp_tools import exact_front, replan
from bpmstp_tools.model.constraints import as_json
from tests.replanning.shops import STEPS, plan, shop, table
from tests.support import notices


def test_a_longest_wait_that_no_machine_can_keep_is_lifted(caplog):
    week = shop(STEPS, downtime=table("from,to\nMon 04:00,Mon 12:00"))
    left, _ = replan(week, "Mon 03:00", plan("7 / Cut,Oven,Mon 00:00"))
    assert as_json(left.follows[1]) == [{"job": 0, "min_wait": 1}]
    assert notices(caplog, '"7 / Bend"', "wait")


def test_a_fact_relaxes_just_the_limits_that_it_breaks(caplog):
    week = shop(
        "job,hours,needs\nA,4,crane\nB,3,crane\nC,2,\n",
        "machine,kW,hours\nOven,10,04:00-09:00\nKiln,20,\n",
        cap="25 kW",
        resources=[["name"], ["crane"]],
    )
    left, _ = replan(week, "Mon 09:00", plan("A,Oven,Mon 04:00,Mon 11:00", "B,Kiln,Mon 08:00,", more=",end"))
    assert left.closed[0] == ((0, 4), (11, 28), (33, 48))
    assert left.cap[9:] == (30, 30, 25)
    assert left.resources[0].capacity[7:] == (1, 2, 2, 2, 1)
    assert notices(caplog, '"A"', '"Oven"', "Mon 2025-06-02 09:00")
    assert notices(caplog, "cap", "Mon 2025-06-02 09:00", "Mon 2025-06-02 11:00")
    assert notices(caplog, '"crane"', "Mon 2025-06-02 08:00", "Mon 2025-06-02 11:00")
    assert exact_front(left, threads=1).schedules[0].start.tolist()[:2] == [4, 8]
