"""Keeping a plan steady."""

from datetime import datetime, timedelta

import pytest

from bpmstp_tools import ImportSettings, exact_front, import_plant, replan
from tests.replanning.shops import CHANGES, JOBS, PLAN, STANDBY, plan, shop, table
from tests.support import notices


def test_with_nothing_changed_nothing_moves():
    tariff = table("hours,EUR/kWh\n06:00-22:00,0.3\n22:00-06:00,0.1")
    settings = ImportSettings(begin="2025-06-02", end="2025-06-03", changeovers=CHANGES, peak_charge="1 EUR/kW")
    week = import_plant(table(JOBS), table(STANDBY), tariff, settings)
    first = exact_front(week, 48, threads=1).schedules[-1]
    places = dict(zip(week.jobs, zip(first.machine, first.start, strict=True), strict=True))
    for chains in False, True:
        schedule = first
        for hour in range(1, first.makespan, 3):
            left, old = replan(
                schedule.instance if chains else week, datetime(2025, 6, 2) + timedelta(hours=hour), schedule
            )
            schedule = exact_front(left, 48, starts=[old], threads=1).schedules[-1]
            assert list(zip(schedule.machine, schedule.start, strict=True)) == [places[name] for name in left.jobs]
            assert left.history["cost"] + schedule.cost == pytest.approx(first.cost)


def test_a_freeze_keeps_what_can_stay_and_a_move_has_its_price(caplog):
    week = shop(downtime=table("machine,from,to\nOven,Mon 09:00,Mon 12:00"))
    left, _ = replan(week, "Mon 01:00", plan(*PLAN), freeze=timedelta(hours=12), move_cost="20 EUR")
    assert left.latest_start == (4, None, None)
    assert notices(caplog, "--freeze", '"B"')
    assert not notices(caplog, "--freeze", '"A"')
    assert left.planned[2] == (1, 20, 20)


def test_a_freeze_gives_way_to_a_rush_order_that_has_no_other_room(caplog):
    week = shop("job,hours,machines,due\nA,4,Oven,\nB,3,Oven,\nC,2,,\nRush,5,Oven,Mon 07:00\n")
    left, _ = replan(week, "Mon 01:00", plan(*PLAN), freeze="12 h")
    assert left.latest_start == (None, 10, None, None)
