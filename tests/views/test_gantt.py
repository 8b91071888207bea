import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from wcwidth import wcswidth

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.views.gantt import gantt_lines
from bpmstp_tools.views.plan import Plan
from bpmstp_tools.views.terminal import Terminal
from tests.views.samples import NAMES, plan


@st.composite
def schedules(draw):
    jobs = draw(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 90), st.integers(1, 40)), min_size=1, max_size=12))
    free, starts = [0, 0, 0], []
    for machine, wait, duration in jobs:
        starts.append(free[machine] + wait)
        free[machine] += wait + duration
    digits = draw(st.sampled_from([0, 2, 15]))
    instance = Instance(
        [duration for *_, duration in jobs],
        [1.5, 0.1, math.pi if digits == 15 else 7],
        [round(50 * math.sin(slot), digits) for slot in range(max(free) + draw(st.integers(0, 50)))],
        jobs=[NAMES[job % 5] for job in range(len(jobs))],
        machines=["a", "鋳造" * 20, "\x1b"],
        start=draw(st.sampled_from([None, "2025-10-25T13:07+02:00"])),
        slot_minutes=15,
        cost_factor=0.00025,
    )
    return Schedule(instance, [machine for machine, *_ in jobs], starts)


def test_bars_lie_under_their_prices():
    schedule = Schedule(Instance([2, 1], [1, 1], [1, 3, 2, 1]), [0, 1], [0, 3])
    assert list(gantt_lines(Plan(schedule), Terminal(26, encoding="ascii"))) == [
        "        3     ####",
        "    price     ####====",
        "        1 ____########____",
        "machine 0 [0=====]........",
        "machine 1 ............[1=]",
        "          +-------+-------",
        "     slot 0       2",
    ]


@settings(max_examples=40)
@given(schedules(), st.integers(20, 200), st.booleans(), st.sampled_from(["utf-8", "ascii"]))
def test_a_chart_fits_and_its_rows_line_up(schedule, columns, colour, encoding):
    drawn = list(gantt_lines(Plan(schedule), Terminal(columns, colour, encoding)))
    lines = [re.sub(r"\x1b\[(0|1|2|38;[\d;]+)m", "", line) for line in drawn] if colour else drawn
    assert all(0 <= wcswidth(line) <= columns and "\x1b" not in line for line in lines)
    assert encoding == "utf-8" or "".join(lines).isascii()
    assert len({wcswidth(line) for line in lines[-5:-1]}) == 1


def test_a_short_job_in_a_long_period_still_shows():
    schedule = Schedule(Instance([1, 1], [1, 1], [1] * 5000), [0, 1], [2500, 4999])
    assert [line.count("■") for line in gantt_lines(Plan(schedule), Terminal(60))][1:3] == [1, 1]


@settings(max_examples=40)
@given(schedules())
def test_the_costs_of_the_jobs_add_up(schedule):
    assert math.fsum(job.cost for job in Plan(schedule).jobs) == pytest.approx(schedule.cost, rel=1e-12, abs=1e-12)


def test_energy_is_rate_times_hours():
    assert [job.energy for job in Plan(plan(slot_minutes=15)).jobs] == [1.25, 7.5, 1.25, 1.875, 5]
