"""Every view lists what a re-plan has changed."""

import pytest

from bpmstp_tools import Schedule, replan
from bpmstp_tools.views.changes import changes
from bpmstp_tools.views.plan import Plan
from bpmstp_tools.views.plan_tables import change_table
from bpmstp_tools.views.summary import progress
from bpmstp_tools.views.terminal import Terminal
from tests.replanning.shops import PLAN, edited, plan, saved, shop, table


def changed_week():
    jobs = "job,hours,due,drop cost\nSlow,4,Mon 08:00,\nHalt,6,,\n" + "".join(
        f"{name},1,,{cost}\n" for name, cost in zip(("Move", "Wipe", "Stop", "Out", "In", "New"), "   99 ", strict=True)
    )
    week = shop(jobs, downtime=table("machine,from,to\nKiln,Mon 04:00,Mon 08:00"))
    rows = (
        *("Slow,Oven,Mon 03:00,Mon 09:00,,", "Halt,Kiln,Mon 00:00,,,2 h", "Move,Oven,Mon 12:00,,,"),
        *("Wipe,Oven,,Mon 14:00,,", "Stop,Oven,Mon 14:00,,cancelled,", "Out,Oven,Mon 15:00,,,"),
        *("In,,,,,", "Gone,Oven,Mon 16:00,,,"),
    )
    left, _ = replan(week, "Mon 06:00", plan(*rows, more=",end,status,remaining"))
    return Schedule(left, [0, 1, 0, 0, None, 0, 0], [3, 8, 20, 21, None, 22, 23])


def test_each_kind_of_change_is_listed():
    view = Plan(changed_week())
    assert [tuple(text.replace("Mon 2 Jun ", "") for text in change) for change in changes(view)] == [
        ("moved", "Move", "Oven, 12:00", "Oven, 20:00"),
        ("start cleared", "Wipe", "Oven, 13:00", "Oven, 21:00"),
        ("stopped", "Halt", "Kiln, 00:00", "Kiln, 08:00"),
        ("left out", "Out", "Oven, 15:00", ""),
        ("taken in", "In", "", "Oven, 22:00"),
        ("overrunning", "Slow", "end 07:00", "end 09:00"),
        ("new", "New", "", "Oven, 23:00"),
        ("cancelled", "Stop", "", ""),
        ("removed", "Gone", "", ""),
    ]
    shown = " ".join(change_table(view, Terminal.detect(False, columns=120)))
    assert all(fact in shown for fact in ("start cleared", "Gone", '"Slow" runs past its due time'))
    assert {"1 job moved", "1 job stopped", "1 limit lifted"} <= set(progress(view))


def test_yesterdays_changes_are_not_listed_again():
    week = shop()
    rows = saved(replan(week, "Mon 01:00", plan(*PLAN[:2], f"{PLAN[2]},cancelled", more=",status"))[1])
    view = Plan(replan(week, "Mon 02:00", rows)[1])
    assert (changes(view), progress(view)[-1]) == ([], "no job moved")


@pytest.mark.parametrize(("news", "start"), [({"start": ""}, 30), ({"actual_start": "Mon 05:00"}, 5)])
def test_no_job_moved_is_said_only_where_it_is_true(news, start):
    rows = saved(replan(shop(), "Mon 01:00", plan(*PLAN))[1])
    left, _ = replan(shop(), "Mon 06:00", edited(rows, "A", **news))
    view = Plan(Schedule(left, [0, 0, 1], [start, 10, 20]))
    assert "no job moved" not in progress(view)
    assert [change.name for change in changes(view)] == ["A"]
