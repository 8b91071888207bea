"""What a re-plan makes of each kind of news. Slots are hours from Monday 2 June 2025, at 0.2 EUR/kWh."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from bpmstp_tools import ImportSettings, InputError, PlanError, exact_front, import_plan, import_plant, replan
from bpmstp_tools.model.constraints import as_json
from bpmstp_tools.views.plan import Plan

JOBS = "job,hours,family\nA,4,red\nB,3,blue\nC,2,blue\n"
STEPS = "order,step,hours,min wait,max wait,due\n7,Cut,4,,,Tue\n7,Bend,2,1 h,3 h,\n7,Paint,2,,,\n"
OVENS = "machine,kW\nOven,10\nKiln,20\n"
STANDBY = "machine,kW,idle power,warm-up,warm-up power\nOven,10,2,3 h,30\nKiln,20,,,\n"
PLAN = ["A,Oven,Mon 04:00", "B,Oven,Mon 10:00", "C,Kiln,Mon 20:00"]
CHANGES = [["from", "to", "time"], ["any", "any", "2 h"]]


def table(text):
    return [line.split(",") for line in text.splitlines()]


def shop(jobs=JOBS, machines=OVENS, **settings):
    period = {"begin": "2025-06-02", "end": "2025-06-03"}
    return import_plant(
        table(jobs), table(machines), table("hours,EUR/kWh\n24/7,0.2"), ImportSettings(**period | settings)
    )


def plan(*rows, more=""):
    return table("\n".join([f"job,machine,start{more}", *rows]))


def ended(instance):
    return [(job["name"], job["start"], job["end"]) for job in instance.history["jobs"]]


def test_the_past_has_its_jobs_its_cost_and_its_peak():
    week = shop(
        base_load="5 kW", solar=table("hours,kW\n08:00-12:00,50"), sell_price=0.1, peak_charge="3 EUR/kW", cap=60
    )
    left, old = replan(week, "Mon 12:00", plan(*PLAN))
    assert (left.jobs, ended(left), left.history["peak"]) == (("B", "C"), [("A", 4, 8)], 15)
    assert (left.base_load, left.cap) == ((0,) * 12 + (5,), (None,) * 12 + (60,))
    assert left.peak_charges[0].paid == 15
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_solar_that_covered_a_running_job_leaves_no_false_peak():
    week = shop(solar=table("hours,kW\n00:00-24:00,18"), peak_charge="3 EUR/kW")
    left, old = replan(week, "Mon 21:00", plan(*PLAN))
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_a_job_that_was_late_stays_late():
    week = shop("job,hours,due,late cost (EUR/h)\nA,4,Mon 06:00,5\nB,3,,\nC,2,,\n")
    (job,) = replan(week, "Mon 09:00", plan(*PLAN))[0].history["jobs"]
    assert (job["due"], job["cost"]) == (6, 4 * 10 * 0.2 + 2 * 5)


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
    assert 'cannot have started, as it follows job "7 / Cut"' in caplog.text


def test_an_overrun_holds_up_the_next_job_on_its_machine():
    left, _ = replan(shop(), "Mon 11:00", plan("A,Oven,Mon 04:00,Mon 13:00", *PLAN[1:], more=",end"))
    assert (left.release, left.latest_start) == ((4, 11, 11), (4, None, None))


def test_a_status_counts_only_if_it_was_changed_since_it_was_written():
    def left(*statuses):
        rows = (f"{row},{status},Mon 05:00" for row, status in zip(PLAN, statuses, strict=True))
        return replan(shop(), "Mon 21:00", plan(*rows, more=",status,status as of"))[0]

    assert left("running", "not started", "not started").jobs == ("C",)
    assert left("not started", "not started", "not started").jobs == ("A", "C")
    with pytest.raises(InputError, match="was made at Mon 2025-06-02 05:00, which is after --now"):
        replan(shop(), "Mon 03:00", plan(f"{PLAN[0]},running,Mon 05:00", more=",status,status as of"))


@pytest.mark.parametrize(("now", "release", "latest"), [(4, 5, 7), (6, 6, 7), (8, 8, None)])
def test_a_finished_step_binds_the_next_by_its_waits(now, release, latest, caplog):
    left, _ = replan(shop(STEPS), f"Mon {now:02}:00", plan("7 / Cut,Oven,Mon 00:00"))
    assert (left.release[0], left.entry("latest_start", 0)) == (release, latest)
    assert ("longest wait" in caplog.text) == (latest is None)


def test_a_longest_wait_that_no_machine_can_keep_is_lifted(caplog):
    week = shop(STEPS, downtime=table("from,to\nMon 04:00,Mon 12:00"))
    left, _ = replan(week, "Mon 03:00", plan("7 / Cut,Oven,Mon 00:00"))
    assert as_json(left.follows[1]) == [{"job": 0, "min_wait": 1}]
    assert "longest wait" in caplog.text


def test_the_steps_after_a_cancelled_one_follow_those_before_it():
    def left(*statuses):
        rows = (f"7 / {step},Oven,,{status}" for step, status in zip(("Cut", "Bend", "Paint"), statuses, strict=True))
        return replan(shop(STEPS), "Mon 01:00", plan(*rows, more=",status"))[0]

    assert as_json(left("", "cancelled", "").follows) == [None, [{"job": 0}]]
    assert left("", "", "cancelled").due == (None, 48)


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
    assert all(what in caplog.text for what in ("is closed", "the cap", '"crane"'))
    assert exact_front(left, threads=1).schedules[0].start.tolist()[:2] == [4, 8]


@pytest.mark.parametrize(
    ("now", "initial", "is_fixed"),
    [
        (0, {"slot": 0}, False),
        (2, {"slot": 1}, True),
        (8, {"slot": 8, "family": 0, "on": True}, False),
        (9, {"slot": 8, "family": 0, "on": True}, True),
        (14, {"slot": 14, "family": 1}, False),
    ],
)
def test_a_changeover_or_a_warm_up_that_is_under_way_goes_on(now, initial, is_fixed):
    week = shop(machines=STANDBY, changeovers=CHANGES)
    left, old = replan(week, datetime(2025, 6, 2, now), plan(*PLAN))
    assert as_json(left.initial[0]) == initial
    assert (left.entry("latest_start", 0) is not None) == is_fixed
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_a_warm_up_for_a_job_that_cannot_start_is_still_paid_for():
    week = shop(machines=STANDBY, downtime=table("machine,from,to\nOven,Mon 02:00,Mon 12:00"))
    left, _ = replan(week, "Mon 02:00", plan(*PLAN))
    assert (as_json(left.initial[0]), left.base_load) == ({"slot": 4, "on": True}, (0, 0, 30, 30, 0))


def test_with_no_plan_no_warm_up_begins_in_the_past():
    left, _ = replan(shop("job,hours,machines\nA,2,Oven\n", STANDBY), "Mon 13:00")
    assert exact_front(left, threads=1).schedules[0].switches[0][0] == (13, "on")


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
    assert '--freeze: job "B" cannot stay' in caplog.text
    assert left.planned[2] == (1, 20, 20)


def test_a_freeze_gives_way_to_a_rush_order_that_has_no_other_room(caplog):
    week = shop("job,hours,machines,due\nA,4,Oven,\nB,3,Oven,\nC,2,,\nRush,5,Oven,Mon 07:00\n")
    left, _ = replan(week, "Mon 01:00", plan(*PLAN), freeze="12 h")
    assert left.latest_start == (None, 10, None, None)


@pytest.mark.parametrize(
    ("steadiness", "message"),
    [({"freeze": "8"}, "has no unit"), ({"move_cost": "20 USD"}, "is in USD"), ({"move_cost": -1}, "is negative")],
)
def test_a_faulty_freeze_or_move_cost_is_named(steadiness, message):
    with pytest.raises(InputError, match=message):
        replan(shop(), "Mon 01:00", plan(*PLAN), **steadiness)


def test_a_finished_job_stays_in_the_past_when_the_order_list_drops_it():
    left, _ = replan(
        shop("job,hours\nB,3\nC,2\n"), "Mon 09:00", plan(f"{PLAN[0]},Mon 08:00,done", *PLAN[1:], more=",end,status")
    )
    assert (ended(left), left.history["cost"]) == ([("A", 4, 8)], 8)


def test_a_job_that_began_before_the_prices_goes_on():
    left, _ = replan(shop(), "Mon 01:00", plan("A,Oven,2025-06-01 23:00", *PLAN[1:]))
    assert (left.latest_start[0], left.modes[0][0].duration) == (0, 3)


def test_a_plan_that_is_only_late_and_over_the_cap_is_still_costed():
    week = shop("job,hours,due\nA,4,Mon 06:00\nB,3,\nC,2,\n", cap="25 kW")
    with pytest.raises(PlanError) as error:
        import_plan(plan(*PLAN[:2], "C,Kiln,Mon 10:00"), week)
    late, over, cost = error.value.faults
    assert "after it is due" in late
    assert "above the cap of 25" in over
    assert "costs 22.00 EUR, with a peak of 30 kW at Mon 2025-06-02 10:00" in cost


def test_switches_are_read_and_worked_out_anew_where_they_no_longer_fit(caplog):
    week = replace(shop(machines=STANDBY), base_load=0)

    def switches(off):
        rows = *(f"{row},job" for row in PLAN), ",Oven,Mon 00:00,switch on", f",Oven,{off},switch off"
        return import_plan(plan(*rows, more=",activity"), week).switches[0]

    assert switches("Mon 18:00") == ((0, "on"), (18, 0))
    assert "no longer fit" not in caplog.text
    assert switches("Mon 12:00") == ((0, "on"), (13, 0))
    assert "no longer fit" in caplog.text


@pytest.mark.parametrize(
    "rows",
    [
        "name,machine,start\n7 #2,Kiln,Mon 05:00\n7 #1,Oven,Mon 00:00\n7 #3,Oven,Mon 09:00",
        "order,step,machine,start\n7,Bend,Kiln,Mon 05:00\n7,Cut,Oven,Mon 00:00\n7,Paint,Oven,Mon 09:00",
    ],
)
def test_a_plan_finds_steps_by_their_older_names_and_by_two_columns(rows):
    assert import_plan(table(rows), shop(STEPS)).start.tolist() == [0, 5, 9]


@pytest.mark.parametrize(("end", "is_said"), [("Mon 11:00", True), ("Mon 08:00", False)])
def test_an_overrun_gets_a_notice(caplog, end, is_said):
    replan(shop(), "Mon 07:00", plan(f"A,Oven,Mon 04:00,{end}", more=",end"))
    assert ("taken to overrun" in caplog.text) == is_said


def test_an_order_keeps_its_mark_and_its_ended_steps():
    week = shop("order,step,hours\n" + "".join(f"{order},{step},1\n" for order in "5678" for step in ("Cut", "Bend")))
    starts = {"5": (0, 1), "6": (12, 13), "7": (2, 10), "8": (15, 16)}
    rows = [
        f"{order} / {step},Oven,Mon {hour:02}:00,{'cancelled' * (order == '6')}"
        for order, hours in starts.items()
        for step, hour in zip(("Cut", "Bend"), hours, strict=True)
    ]
    view = Plan(replan(week, "Mon 08:00", plan(*rows, more=",status"))[1])
    assert [order.title for order in view.plant.orders] == ["A: 5", "C: 7", "D: 8"]
    assert [(view.plant.step_marks[row.job], row.status) for row in view.listed("order")][:4] == [
        ("A1", "done"),
        ("A2", "done"),
        ("C1", "done"),
        ("C2", "not started"),
    ]


@pytest.mark.parametrize("more", ["", ",end"])
def test_an_offset_west_of_utc_is_no_range_of_hours(more):
    rows = [f"A,Oven,2025-06-02 03:00-04:00{',2025-06-02 07:00-04:00' * bool(more)}"]
    assert ended(replan(shop(timezone="America/New_York"), "Mon 09:00", plan(*rows, more=more))[0]) == [("A", 3, 7)]


def test_only_a_known_activity_makes_a_named_row_no_job():
    rows = "A,Oven,Mon 04:00,Harden", "B,Oven,Mon 08:00,changeover"
    assert ended(replan(shop(), "Mon 12:00", plan(*rows, more=",activity"))[0]) == [("A", 4, 8)]


@pytest.mark.parametrize("status", ["", "running,Mon 05:00", "not started,Mon 03:00"])
def test_a_job_whose_start_is_cleared_is_run_anew_with_a_notice(caplog, status):
    left, _ = replan(shop(), "Mon 06:00", plan(f"A,Oven,,{status}", *PLAN[1:], more=",status,status as of"))
    assert (left.jobs, left.release[0], left.history["cost"]) == (("A", "B", "C"), 6, 0)
    assert "any hours that it has already run are not in the week's bill" in caplog.text
