"""Which jobs have begun or ended, by each kind of news."""

import pytest

from bpmstp_tools import InputError, replan
from tests.replanning.shops import PLAN, STEPS, ended, plan, shop
from tests.support import notices


@pytest.mark.parametrize(
    ("more", "row", "done", "duration"),
    [
        (",end", "A,Oven,Mon 04:00,Mon 09:30", [], 6),
        (",status", "A,Oven,Mon 04:00,running", [], 6),
        (",actual start", "A,Oven,Mon 04:00,Mon 06:00", [], None),
        (",actual end", "A,Oven,Mon 04:00,Mon 06:00", [("A", 4, 6)], None),
        (",Ist-Beginn,Ist-Ende", "A,Oven,Mon 04:00,Mon 01:00,Mon 07:00", [("A", 1, 7)], None),
        (",end,status", "A,Oven,Mon 07:00,Mon 11:00,done", [("A", 7, 9)], None),
        (",end", "A,Oven,Mon 04:00,Mon 06:00", [("A", 4, 8)], None),
    ],
)
def test_what_happened_outranks_what_was_planned(more, row, done, duration):
    left, _ = replan(shop(), "Mon 09:00", plan(row, *PLAN[1:], more=more))
    assert ended(left) == done
    assert done or (left.modes[0][0].duration, left.release[0]) == (duration, left.latest_start[0])


def test_a_job_that_has_not_started_holds_up_its_later_steps(caplog):
    rows = "7 / Cut,Oven,Mon 00:00,not started", "7 / Bend,Kiln,Mon 05:00,", "7 / Paint,Kiln,Mon 20:00,"
    left, old = replan(shop(STEPS), "Mon 09:00", plan(*rows, more=",status"))
    assert (ended(left), left.release, old) == ([], (9, 9, 9), None)
    assert notices(caplog, "row 3", '"7 / Cut"', '"actual start"')


def test_an_overrun_holds_up_the_next_job_on_its_machine():
    left, _ = replan(shop(), "Mon 11:00", plan("A,Oven,Mon 04:00,Mon 13:00", *PLAN[1:], more=",end"))
    assert (left.release, left.latest_start) == ((4, 11, 11), (4, None, None))


def test_a_status_counts_only_if_it_was_changed_since_it_was_written():
    def left(*statuses):
        rows = (f"{row},{status},Mon 05:00" for row, status in zip(PLAN, statuses, strict=True))
        return replan(shop(), "Mon 21:00", plan(*rows, more=",status,status as of"))[0]

    assert left("running", "not started", "not started").jobs == ("C",)
    assert left("not started", "not started", "not started").jobs == ("A", "C")
    with pytest.raises(InputError, match=r"row 2.*Mon 2025-06-02 05:00.*--now"):
        replan(shop(), "Mon 03:00", plan(f"{PLAN[0]},running,Mon 05:00", more=",status,status as of"))


@pytest.mark.parametrize(("end", "has_notice"), [("Mon 11:00", True), ("Mon 08:00", False)])
def test_an_overrun_gets_a_notice(caplog, end, has_notice):
    replan(shop(), "Mon 07:00", plan(f"A,Oven,Mon 04:00,{end}", more=",end"))
    assert bool(notices(caplog, "row 2", '"end"')) == has_notice
