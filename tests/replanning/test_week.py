"""Re-planning from typed facts alone, with no table."""

from fractions import Fraction

import pytest

from bpmstp_tools import Instance, PlanError
from bpmstp_tools.replanning.facts import Occupation, Place, ReportedPlan, ReportedStatus, Request, Status, UnknownJob
from bpmstp_tools.replanning.week import planned_again

WEEK = Instance([2, 2, 3, 1], [2, 3], [1, 1, 4, 4, 2, 2, 5, 5], jobs=list("ABCD"), due=[None, 1, None, None])
AT_SLOT_4 = Request(time=Fraction(4), frozen_until=Fraction(4), move_cost=0)


def test_each_job_can_be_traced_to_its_former_number():
    reports = {
        1: ReportedStatus("B", Place(0, 0), Status.DONE),
        2: ReportedStatus("C", Place(0, 3)),
        3: ReportedStatus("D", Place(1, 6)),
    }
    unknown = UnknownJob("X", "X", Occupation(1, 1, 3), energy=1.5)
    plan = ReportedPlan("plan", reports, cancelled={0}, unknown_jobs=[unknown])
    left, old_plan, kept, ended = planned_again(WEEK, plan, AT_SLOT_4)
    assert (kept, ended) == ([2, 3], [1, None])
    assert (left.jobs, left.history["cancelled"]) == (("C", "D"), ["A"])
    assert [(job["name"], job["cost"]) for job in left.history["jobs"]] == [("B", 2 * 2), ("X", 0.75 * 5)]
    assert (left.history["cost"], old_plan.cost) == (4 + 3.75, 2 * 8 + 3 * 5)


def test_the_readers_faults_are_raised_with_those_of_the_facts():
    reports = {0: ReportedStatus("line 3", Place(0, 6), actual_start=Fraction(6))}
    with pytest.raises(PlanError) as error:
        planned_again(WEEK, ReportedPlan("plan", reports, faults=["line 2: unreadable"]), AT_SLOT_4)
    unread, impossible = error.value.faults
    assert unread == "line 2: unreadable"
    assert all(fact in impossible for fact in ("line 3", "--now"))
