"""Loads in a week that is planned again. The oven draws 10 kW, so an hour of it costs 2 EUR."""

import csv
import io
import random

import pytest

from bpmstp_tools import PlanError, Schedule, exact_front, import_plan, lns, replan, write_records
from tests.replanning.shops import CHANGES, ended, plan, shop, table
from tests.support import notices, shell

OVEN = "machine,kW,capacity (kg)\nOven,10,1000\n"
JOBS = "job,hours,weight (kg),max duration\nA,4,300,\nB,2,100,5 h\nC,3,200,\n"
PLAN = ["A,Oven,Mon 04:00", "B,Oven,Mon 04:00", "C,Oven,Mon 20:00"]


def oven(jobs=JOBS, machines=OVEN, **settings):
    return shop(jobs, machines, loads=True, **settings)


def with_news(more, first, second=""):
    """The plan, with cells for `more` columns in the rows of A and B."""
    return plan(f"{PLAN[0]},{first}", f"{PLAN[1]},{second}", PLAN[2], more=more)


def shares(instance):
    return [(job["name"], job["energy"], job["cost"]) for job in instance.history["jobs"]]


def test_a_load_that_is_done_is_billed_once_and_shared_by_size():
    left, rest = replan(oven(), "Mon 10:00", plan(*PLAN))
    assert ended(left) == [("A", 4, 8), ("B", 4, 8)]
    assert shares(left) == [("A", 30, 6), ("B", 10, 2)]
    assert [job["size"] for job in left.history["jobs"]] == [300, 100]
    assert (left.history["cost"], left.history["energy"], left.history["peak"], rest.cost) == (8, 40, 10, 6)
    assert (left.sizes, left.capacities) == ((200,), (1000,))


def test_each_job_of_a_load_pays_for_its_own_lateness_from_the_end_of_the_load():
    week = oven("job,hours,weight (kg),due,late cost (EUR/h)\nA,4,300,,\nB,2,100,Mon 06:00,5\nC,3,200,,\n")
    left, _ = replan(week, "Mon 10:00", plan(*PLAN))
    assert (shares(left), left.history["cost"]) == ([("A", 30, 6), ("B", 10, 12)], 18)


def test_the_short_job_of_a_running_load_is_still_running(caplog):
    left, rest = replan(oven(), "Mon 07:00", plan(*PLAN))
    assert (ended(left), left.history["cost"]) == ([], 0)
    assert (rest.loads, rest.end.tolist(), rest.cost) == ([[0, 1], [2]], [8, 8, 23], 14)
    assert (left.sizes, left.max_durations) == ((300, 100, 200), (None, 5, None))
    assert not notices(caplog, "overrun")


def test_nothing_joins_a_load_that_has_begun():
    assert exact_front(replan(oven(), "Mon 04:00", plan(*PLAN))[0]).points == ((8, 8),)
    assert exact_front(replan(oven(), "Mon 04:10", plan(*PLAN))[0]).points == ((11, 14),)


def test_a_load_from_before_the_prices_goes_on_with_what_it_has_left_and_nothing_joins_it():
    rows = plan("A,Oven,2025-06-01 23:00", "B,Oven,2025-06-01 23:00")
    left, _ = replan(oven(), "Mon 00:00", rows)
    assert left.max_durations == (None, 4, None)
    assert exact_front(left).points == ((6, 12),)


@pytest.mark.parametrize(
    ("more", "first", "second", "span"),
    [
        (",actual end", "", "Mon 07:00", (4, 7)),
        (",actual start", "", "Mon 05:00", (5, 9)),
        (",end", "Mon 08:00", "Mon 09:00", (4, 9)),
        (",end", "Mon 08:00", "Mon 06:00", (4, 8)),
        (",end,status", "Mon 07:00,done", "Mon 08:00,", (4, 7)),
        (",actual end", "Mon 07:00", "Mon 09:00", (4, 9)),
    ],
)
def test_news_of_one_job_holds_for_its_load(more, first, second, span):
    left, _ = replan(oven(), "Mon 12:00", with_news(more, first, second))
    assert ended(left) == [("A", *span), ("B", *span)]
    assert left.history["cost"] == 2 * (span[1] - span[0])


def test_a_load_runs_while_any_of_its_jobs_does(caplog):
    left, rest = replan(oven(), "Mon 07:00", with_news(",status", "running", "done"))
    assert (ended(left), rest.end.tolist()[:2]) == ([], [8, 8])
    assert notices(caplog, "row 2", "do not agree on when it ends")


def test_a_job_that_missed_its_load_is_planned_anew():
    left, rest = replan(oven(), "Mon 06:00", with_news(",status", "running", "not started"))
    assert rest is None
    assert exact_front(left).schedules[0].loads == [[0], [1, 2]]


def test_an_overrun_lifts_a_max_duration_just_so_far(caplog):
    left, rest = replan(oven(), "Mon 09:00", with_news(",end", "Mon 11:00"))
    assert (left.max_durations[1], rest.end.tolist()[:2], rest.cost) == (7, [11, 11], 20)
    assert notices(caplog, '"B"', "longer than its max duration")


def test_a_breakdown_in_a_load_names_the_load_which_is_then_aborted_or_goes_on():
    week = oven(downtime=table("machine,from,to\nOven,Mon 07:00,Mon 12:00"))
    with pytest.raises(PlanError) as raised:
        replan(week, "Mon 07:00", plan(*PLAN))
    (fault,) = raised.value.faults
    assert 'the load of jobs "A" and "B" has begun' in fault
    left, _ = replan(week, "Mon 07:00", plan("A,Oven,", "B,Oven,", PLAN[2]))
    assert (left.history["cost"], exact_front(left).points) == (0, ((16, 8),))
    left, _ = replan(week, "Mon 07:00", with_news(",status", "", "running"))
    assert exact_front(left).points == ((15, 14),)


@pytest.mark.parametrize(("pausable", "end"), [("yes", 10), ("no", 8)])
def test_a_load_pauses_only_if_all_its_jobs_may(pausable, end):
    jobs = f"job,hours,weight (kg),pausable\nA,4,300,yes\nB,2,100,{pausable}\nC,3,200,\n"
    week = oven(jobs, downtime=table("machine,from,to\nOven,Mon 06:00,Mon 08:00"))
    left, _ = replan(week, "Mon 12:00", with_news(",status", "done", "done"))
    assert (ended(left), left.history["cost"]) == ([("A", 4, end), ("B", 4, end)], 8)


@pytest.mark.parametrize("kept", ["", "B,2,100\n"])
def test_jobs_that_the_order_list_has_dropped_are_still_billed_once(kept):
    week = oven(f"job,hours,weight (kg)\n{kept}C,3,200\n")
    rows = with_news(",end,energy,status", "Mon 08:00,30,done", "Mon 08:00,10,done")
    left, _ = replan(week, "Mon 10:00", rows)
    assert (sorted(shares(left)), left.history["cost"]) == ([("A", 30, 6), ("B", 10, 2)], 8)


def test_a_load_whose_changeover_has_begun_stays_whole():
    jobs = "job,hours,weight (kg),recipe\nA,4,300,R\nB,2,100,R\nC,1,200,S\n"
    left, _ = replan(oven(jobs, changeovers=CHANGES), "Mon 03:00", plan(*PLAN[:2], "C,Oven,Mon 00:00"))
    assert (left.release, left.latest_start) == ((4, 4), (4, 4))


def test_a_frozen_load_stays_whole_though_the_old_plan_no_longer_holds(caplog):
    jobs = "job,hours,weight (kg),after,max wait\nB,2,100,,\nA,4,300,,\nC,3,200,B,0 h\nNew,1,1,,\n"
    left, _ = replan(oven(jobs), "Mon 03:00", plan(*PLAN[:2], "C,Oven,Mon 08:00"), freeze="8 h")
    assert left.latest_start == (4, 4, 8, None)
    assert not notices(caplog, "cannot stay")


def random_week(seed):
    draw = random.Random(seed)
    rows = ["order,step,hours,weight (kg),recipe,mould,profile,needs,due,late cost (EUR/h),late fee,release"]
    for order in range(7):
        for step in 1, 2:
            needs = draw.choice(["loader for 1 h", "2 loaders for last 1 h", ""])
            profile, recipe = draw.choice(["30 kW for 1 h then 5 kW", "", "12 kW"]), draw.choice("RS")
            work = f"{draw.randint(2, 4)},{draw.randint(1, 6) * 100},{recipe},M{recipe},{profile},{needs}"
            rows.append(f"{order},{step},{work},Mon {draw.randint(8, 20)}:00,1,2,Mon 0{draw.randint(0, 9)}:00")
    machines = "machine,kW,capacity (kg),idle power,warm-up\nOven,10,1000,2,2 h\nKiln,20,1500,,\nPress,5,,,\n"
    crew = table("name,count,hours,wage,call-in\nloader,2,06:00-14:00,1,\nloader,3,14:00-06:00,2,3\nMR,2,,1,\nMS,2,,,")
    changes = table("time,cost\n1 h,3")
    return oven("\n".join(rows), machines, resources=crew, changeovers=changes, peak_charge="1 EUR/kW")


def as_csv(schedule, folder):
    with open(folder / "plan.jsonl", "wb") as file:
        write_records([schedule.instance, schedule], file)
    return list(csv.DictReader(io.StringIO(shell("bpm-show --csv plan.jsonl", cwd=folder).stdout)))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_what_is_done_and_what_is_to_come_add_up_at_every_hour(seed):
    week = random_week(seed)
    whole = lns(week, week.slot_count, iterations=5, seed=seed, threads=1).schedules[-1]
    assert max(map(len, whole.loads)) > 1
    left, rest = week, whole
    for hour in range(1, min(whole.makespan, 47)):
        now = f"2025-06-0{2 + hour // 24} {hour % 24:02}:00"
        for left, rest in replan(week, now, whole), replan(left, now, rest):  # noqa: B020
            assert left.history["cost"] + rest.cost == pytest.approx(whole.cost), now


def test_the_csv_of_each_new_plan_comes_back(tmp_path, caplog):
    week = oven()
    rows = as_csv(Schedule(week, [0, 0, 0], [4, 4, 20]), tmp_path)
    assert import_plan(rows, week).loads == [[0, 1], [2]]
    for now in "Mon 05:00", "Mon 07:00", "Mon 10:00", "Mon 19:00":
        left, rest = replan(week, now, rows)
        assert left.history["cost"] + rest.cost == 14
        rows = as_csv(rest, tmp_path)
    assert ended(left) == [("A", 4, 8), ("B", 4, 8)]
    assert [text for text in caplog.messages if text.startswith("plan")] == []
