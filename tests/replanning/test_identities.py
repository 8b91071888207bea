"""A plan's rows find their jobs again, whatever has happened to the job table."""

import random

import pytest

from bpmstp_tools import InputError, Schedule, import_plan, replan
from bpmstp_tools.views.plan import Plan
from bpmstp_tools.views.report.row_data import RowData
from tests.replanning.shops import edited, ended, first_plan, plan, saved, shop, solved, table
from tests.support import notices, raises_mentioning

HUBS = "job,hours,customer\nHub,2,Ames\nHub,3,Byrd\nHub,4,Cole\n"


def again(before, after, starts=(0, 10, 14), as_schedule=False, **settings):
    """At 06:00, when only the first job has ended."""
    week = shop(before, **settings)
    starts = starts[: week.job_count]
    old = Schedule(week, [0] * len(starts), starts) if as_schedule else first_plan(week, *starts)
    return replan(shop(after, **settings), "Mon 06:00", old)[0]


def to_make(left):
    return list(zip(left.jobs, left.durations.tolist(), strict=True))


@pytest.mark.parametrize("as_schedule", [False, True])
@pytest.mark.parametrize(
    ("after", "new"),
    [
        ("Hub,3,Byrd\nHub,4,Cole", []),
        ("Hub,4,Cole\nHub,2,Ames\nHub,3,Byrd", []),
        ("Hub,2,Dunn\nHub,2,Ames\nHub,3,Byrd\nHub,4,Cole", [("Hub #4", 2)]),
        ("Hub,2,Dunn\nHub,3,Byrd\nHub,4,Cole", [("Hub #4", 2)]),
    ],
)
def test_namesakes_are_told_apart_by_their_cells(after, new, as_schedule):
    left = again(HUBS, f"job,hours,customer\n{after}", as_schedule=as_schedule)
    assert sorted(to_make(left)) == [("Hub #2", 3), ("Hub #3", 4), *new]
    assert (ended(left), left.history["cost"], left.history["columns"]["customer"]) == ([("Hub #1", 0, 2)], 4, ["Ames"])


@pytest.mark.parametrize(
    ("header", "before", "after", "rest"),
    [
        ("job,hours", "Hub,2\nHub,3\nHub,4", "Hub,4\nHub,3", [("Hub #3", 4), ("Hub #2", 3)]),
        ("job,hours,kW", "Hub,2,5\nHub,2,6", "Hub,2,6", [("Hub #2", 2)]),
        ("job,hours,Kunde", "Hub,2,Ames", "Hub,2,Byrd", [("Hub #2", 2)]),
        ("No.,job,hours,colour", "1,Hub,2,red\n2,Hub,2,tan", "1,Hub,2,tan", [("Hub #2", 2)]),
        ("job,hours", "Lot #7,2\nLot #8,2", "Lot #8,2\nLot #9,2", [("Lot #8", 2), ("Lot #9", 2)]),
        ("id,job,hours", "k7,Hub,2\nk8,Hub,2", "k8,Hub,2\nk9,Hub,2", [("Hub #2", 2), ("Hub #3", 2)]),
        ("id,job,hours,colour", "k7,Hub,2,red\nk8,Hub,3,tan", "k8,Hub,2,red\nk7,Hub,1,tan", [("Hub #2", 2)]),
        ("id,job,hours", "k7,Hub,2\nk8,Rim,3", "k7,Wheel hub,2\nk8,Rim,3", [("Rim", 3)]),
        ("id,order no,job,hours", "k7,50,Hub,2", "k8,50,Hub,2", [("Hub #2", 2)]),
        ("job,hours,status,note", "Hub,2,open,\nRim,3,open,", "Hub,2,closed,sent\nRim,5,open,rush", [("Rim", 5)]),
        ("job,hours,quantity", "Hub,2,2", "Hub,2,3", [("Hub #2", 2), ("Hub #3", 2)]),
        ("hours", "2\n3\n4", "4\n3\n2\n4", [("2", 4), ("1", 3), ("3", 4)]),
    ],
)
def test_only_the_job_that_has_ended_is_done(header, before, after, rest):
    left = again(f"{header}\n{before}", f"{header}\n{after}")
    assert (to_make(left), [job[1:] for job in ended(left)]) == (rest, [(0, 2)])


@pytest.mark.parametrize(
    ("header", "before", "after", "fact"),
    [
        ("job,hours", "Hub,2\nHub,2\nHub,2", "Hub,2\nHub,2", '"cancelled"'),
        ("job,hours", "Hub,2\nHub,3", "Hub,5\nHub,3", "duration"),
        ("job,hours,due,customer", "Hub,2,Mon,Ames", "Hub,2,Tue,Ames", "due time"),
        ("job,hours,order no", "Hub,2,50\nHub,3,50", "Hub,3,50\nHub,5,50", "duration"),
        ("job,hours,for", "Hub,2,Ames", "Hub,2,Byrd", '"for"'),
        ("job,hours,note", "Hub,2,Ames\nHub,2,Byrd", "Hub,2,Byrd\nHub,2,Cole", '"note"'),
    ],
)
def test_what_is_not_clear_is_an_error_that_an_id_settles(header, before, after, fact):
    with raises_mentioning(InputError, "row 1", fact, '"id"'):
        again(f"{header}\n{before}", f"{header}\n{after}")
    week = shop(f"{header}\n{before}")
    rows = first_plan(week, *(0, 10, 14)[: week.job_count])
    rows = [row | {"id": f"k{number}"} for number, row in enumerate(rows)]
    jobs = [f"{row},k{number}" for number, row in enumerate(after.splitlines(), 1)]
    left, _ = replan(shop("\n".join([f"{header},id", *jobs])), "Mon 06:00", rows)
    assert (left.job_count, len(ended(left))) == (len(jobs), 1)


def test_a_finished_job_with_a_new_note_gets_a_notice(caplog):
    again("job,hours,note\nHub,2,rush\nRim,3,", "job,hours,note\nHub,2,sent\nRim,3,")
    assert notices(caplog, "row 1", '"Hub"', '"id"')


def test_ids_that_only_count_the_rows_are_not_believed():
    with raises_mentioning(InputError, "row 1", "ID"):
        again("id,job,hours\n1,Hub,2\n2,Hub,3", "id,job,hours\n1,Hub,3")


def test_any_column_can_be_the_id():
    left = again("job,hours,tag\nHub,2,p\nHub,2,q", "job,hours,tag\nHub,3,p\nHub,2,r", columns=[("id", "tag")])
    assert to_make(left) == [("Hub #3", 2)]


def test_lots_keep_their_places_when_the_orders_are_sorted():
    header = "order,step,cycle time (min),quantity,lot size\n"
    orders = "7,10,1,120,60\n7,20,1,120,60\n", "8,10,1,60,\n"
    left = again(header + "".join(orders), header + "".join(orders[::-1]), starts=(0, 10, 1, 11, 12))
    assert [name for name, *_ in ended(left)] == ["7 step 10 #1", "7 step 20 #1"]
    assert [left.jobs[link.job] for link in left.follows[left.jobs.index("7 step 20 #2")]] == ["7 step 10 #2"]


def test_lots_with_an_id_outlast_a_new_due_time():
    jobs = "id,job,cycle time (min),quantity,lot size,due\nk7,Hub,1,300,120,"
    assert to_make(again(jobs + "Mon", jobs + "Tue")) == [("Hub #2", 2), ("Hub #3", 1)]


def test_a_load_keeps_a_job_whose_namesake_has_left_the_table():
    def week(*customers):
        jobs = "job,hours,weight (kg),customer\n" + "".join(f"Hub,2,10,{it}\n" for it in customers)
        return shop(jobs, "machine,kW,capacity (kg)\nOven,10,20", loads=True)

    left, _ = replan(week("Cole", "Byrd"), "Mon 06:00", first_plan(week("Ames", "Byrd", "Cole"), 0, 0, 10))
    assert (left.extra["job_columns"]["customer"], left.history["cost"]) == (["Cole"], 4)


@pytest.mark.parametrize("as_schedule", [False, True])
def test_a_late_job_that_leaves_the_table_leaves_its_cost_in_the_bill(as_schedule):
    header, rim = "job,hours,kW,due,late cost (EUR/h)\n", "Rim,3,,,\n"
    week = shop(f"{header}Hub,2,50,Mon 01:00,7\n{rim}")
    old = Schedule(week, [0, 0], [0, 10])
    for now in "Mon 06:00", "Mon 07:00":
        left, old = replan(shop(header + rim), now, old if as_schedule else saved(old))
        assert left.history["cost"] == 2 * 50 * 0.2 + 7


def test_a_plan_is_costed_against_a_sorted_table():
    rows = first_plan(shop(HUBS), 0, 10, 14)
    assert import_plan(rows, shop(HUBS.replace("Ames", "Amis"))).start.tolist() == [0, 10, 14]
    assert import_plan(rows, shop("job,hours,customer\nHub,4,Cole\nHub,3,Byrd\nHub,2,Ames")).start.tolist() == [
        14,
        10,
        0,
    ]


def test_numbers_and_letters_stay_all_week_and_pass_to_no_other_job():
    def week(orders):
        return shop("order,step,hours\n" + "".join(f"{order},{step},1\n" for order in orders for step in "123"))

    def marks(schedule):
        return {job["name"]: job["mark"] for job in RowData(Plan(schedule).plant).data()["jobs"]}

    rows = first_plan(week("PQR"), 0, 1, 2, 20, 21, 22, 30, 31, 32)
    first = {row["name"]: (row["job serial"], row["job mark"]) for row in rows}
    rows = saved(solved(*replan(week("Q"), "Mon 06:00", edited(rows, "Q step 2", status="cancelled"))))
    last = solved(*replan(week("SQ"), "Mon 06:00", rows))
    found = {row["name"]: (row["job serial"], row["job mark"]) for row in saved(last)}
    kept = {name: first[name] for name in ("P step 1", "P step 2", "P step 3", "Q step 1", "Q step 3")}
    assert found == kept | {f"S step {step}": (str(9 + step), f"D{step}") for step in (1, 2, 3)}
    assert marks(last) == {name: mark for name, (_, mark) in found.items()}
    alone = solved(again(HUBS, "job,hours,customer\nHub,4,Cole"))
    assert marks(alone) == {"Hub #3": "#3", "Hub #1": "#1"}


@pytest.mark.parametrize("name", ["A | B", "A|B", "| A; =B &c=%7C"])
def test_a_cancelled_job_stays_out_whatever_its_name(name):
    week = shop(f"job,hours\nA,1\n{name},2\nB,3")
    rows = first_plan(week, 20, 22, 30)
    rows = edited(rows, rows[1]["name"], status="cancelled")
    for now in "Mon 01:00", "Mon 02:00", "Mon 03:00":
        left, old = replan(week, now, rows)
        assert left.jobs == ("A", "B")
        rows = saved(old)


def test_a_cancelled_job_stays_out_when_a_namesake_takes_its_row():
    rows = edited(first_plan(shop(HUBS), 10, 14, 20), "Hub #1", status="cancelled")
    rows = saved(replan(shop(HUBS), "Mon 01:00", rows)[1])
    left, _ = replan(shop(HUBS.replace("\n", "\nHub,2,Dunn\n", 1)), "Mon 02:00", rows)
    assert left.extra["job_columns"]["customer"] == ["Dunn", "Byrd", "Cole"]


def test_a_typed_plan_has_only_the_names_to_go_by(caplog):
    rows = plan("Hub #1,Oven,Mon 00:00", "Hub #2,Oven,Mon 10:00")
    assert to_make(replan(shop("job,hours\nHub,2\nHub,3"), "Mon 06:00", rows)[0]) == [("Hub #2", 3)]
    assert notices(caplog, "row 2", '"Hub #1"', '"id"')
    with raises_mentioning(InputError, "row 2", '"id"'):
        replan(shop("job,hours\nHub,5\nHub,2\nHub,3"), "Mon 06:00", rows)


@pytest.mark.parametrize("seed", range(3))
def test_three_days_of_namesakes_make_each_order_once_and_add_up(seed):
    draw = random.Random(seed)
    period = {"end": "2025-06-06", "base_load": "3 kW", "peak_charge": "1 EUR/kW"}
    hours, releases, listed, dropped, names = {}, {}, [], set(), {}

    def week(customers):
        rows = (f"Hub,{hours[it]},{it},{releases[it]}" for it in customers)
        return shop("\n".join(["job,hours,customer,release", *rows]), **period)

    def order(day):
        for _ in range(4):
            customer = f"c{len(hours)}"
            hours[customer] = draw.randint(3, 5)
            releases[customer] = f"2025-06-{2 + day + draw.randint(0, 1):02} {draw.randint(7, 23):02}:00"
            listed.append(customer)

    order(0)
    rows = saved(solved(week(listed)))
    for day in 1, 2, 3:
        now = f"2025-06-{2 + day:02} 06:00"
        done = [row["customer"] for row in rows if row["end"] <= now]
        waiting = [row["customer"] for row in rows if row["start"] >= now]
        dropped.update(waiting[:1])
        listed[:] = [it for it in listed if it not in dropped and (it not in done or draw.random() < 0.3)]
        order(min(day, 2))
        draw.shuffle(listed)
        past = {row["customer"]: (row["machine"], row["start"]) for row in rows if row["start"] < now}
        schedule = solved(*replan(week(listed), now, rows))
        rows = saved(schedule)
        assert sorted(row["customer"] for row in rows) == sorted(hours.keys() - dropped)
        assert {row["customer"]: (row["machine"], row["start"]) for row in rows if row["start"] < now} == past
        for row in rows:
            assert names.setdefault(row["customer"], (row["name"], row["job serial"])) == (
                row["name"],
                row["job serial"],
            )
        assert len({name for name, _ in names.values()}) == len({serial for _, serial in names.values()}) == len(names)
        lived = week([row["customer"] for row in rows])
        typed = [[name, row["machine"], row["start"]] for name, row in zip(lived.jobs, rows, strict=True)]
        whole = import_plan(table("job,machine,start") + typed, lived)
        assert schedule.instance.history["cost"] + schedule.cost == pytest.approx(whole.cost)
