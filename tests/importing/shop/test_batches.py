"""Capacities, sizes and recipes in a planner's tables, and plans with loads that come back."""

import json

import pytest

from bpmstp_tools import InputError, exact_front, import_plan
from tests.replanning.shops import CHANGES, plan, shop
from tests.support import notices, raises_mentioning, shell

KILN = "kiln,kW,capacity (kg)\nKiln,10,900\n"
PARTS = "order,recipe,hours,weight (kg)\nA,Glaze,4,500\nB,Glaze,2,400\nC,Biscuit,3,200\nD,Glaze,1,100\n"


def loads(jobs=PARTS, machines=KILN, **settings):
    return shop(jobs, machines, loads=True, **settings)


def one_job(header, size, capacity_header, capacity):
    return loads(f"job,hours,{header}\nA,1,{size}\n", f"kiln,kW,{capacity_header}\nKiln,10,{capacity}\n")


def test_loads_are_made_by_weight_and_recipe(caplog):
    week = loads()
    assert (week.capacities, week.sizes, week.families) == ((900,), (500, 400, 200, 100), (0, 0, 1, 0))
    assert exact_front(week).points == ((8, 16),)
    assert len(caplog.messages) == 1
    assert notices(caplog, "sizes for 4 jobs", "loads on 1 machine", "2 recipes")


def test_without_the_flag_the_tables_keep_their_meaning(caplog):
    week = shop(PARTS, KILN)
    assert (week.capacities, week.sizes, week.families, week.format) == (None, None, None, 1)
    assert notices(caplog, '"capacity (kg)"', '"weight (kg)"', "--loads")


@pytest.mark.parametrize("machines", ["kiln,kW\nKiln,10\n", "kiln,capacity (kW)\nKiln,10\n"])
def test_a_weight_alone_gets_no_such_notice(machines, caplog):
    assert shop(PARTS, machines).rates == (10,)
    assert not notices(caplog, "--loads")


@pytest.mark.parametrize(
    ("cells", "size", "capacity"),
    [
        (("weight (kg)", "400", "capacity (t)", "1.2"), 400, 1200),
        (("weight_t", "0.4", "Capacity in kg", "1200"), 0.4, 1.2),
        (("weight", "400 kg", "max load", "2 tonnes"), 400, 2000),
        (("weight [kg]", "400", "capacity (lbs)", "1000"), 400, 453.59237),
        (("volume (l)", "250", "capacity", "2 m³"), 250, 2000),
        (("size (m3)", "1", "capacity (m³)", "2"), 1, 2),
        (("size", "1 tray", "capacity (trays)", "6"), 1, 6),
        (("size", "2", "capacity", "6"), 2, 6),
    ],
)
def test_units_of_one_kind_convert(cells, size, capacity):
    week = one_job(*cells)
    assert (week.sizes, week.capacities) == ((size,), (capacity,))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("weight (kg)", "400", "capacity (m3)", "2"), ["row 2", "is in m3", "are in kg"]),
        (("weight", "400", "capacity (t)", "2"), ["is in t", "in no unit"]),
        (("note", "x", "capacity (t)", "2"), ['no column "size" or "weight"']),
        (("weight (kg)", "400", "capacity (kg/h)", "900"), ["is a rate"]),
        (("weight (kg)", "400", "capacity (kg)", "0"), ["not above 0"]),
        (("weight (kg)", "400", "note", "x"), ["no column holds the capacity"]),
        (("weight (kg)", "1\nB,1,-4", "capacity (kg)", "9"), ["row 3", "negative"]),
        (("weight (kg)", "1\nB,1,", "capacity (kg)", "9"), ["row 3", "the size is missing"]),
    ],
)
def test_sizes_that_cannot_be_compared_are_an_error(cells, words):
    with raises_mentioning(InputError, *words):
        one_job(*cells)


def test_units_may_stand_in_a_row_of_their_own():
    week = loads("job,duration,weight\n,h,kg\nA,1,400\n", "kiln,power,capacity\n,kW,t\nKiln,10,1.2\n")
    assert (week.sizes, week.capacities) == ((400,), (1200,))


def test_a_capacity_with_no_sizes_counts_jobs():
    week = loads("job,hours\nA,2\nB,2\nC,2\n", "kiln,kW,capacity\nKiln,10,2\n")
    assert exact_front(week).points == ((4, 8),)


def test_a_job_needs_a_size_only_for_a_load_and_an_orders_is_given_once():
    jobs = "order,step,hours,machines,weight (kg)\n1,10,1,Kiln,300\n1,20,1,Kiln,\n2,10,1,Saw,\n"
    week = loads(jobs, KILN + "Saw,5,\n")
    assert (week.sizes, week.capacities) == ((300, 300, None), (900, None))


def test_recipes_are_the_families_of_the_changeovers():
    assert exact_front(loads(changeovers=CHANGES)).points == ((10, 16),)


def test_a_max_duration_keeps_a_job_out_of_a_longer_load():
    week = loads("job,duration,weight (kg),max duration\nA,4 h,1,\nB,2 h,1,3.5 h\n")
    assert (week.max_durations, exact_front(week).points) == ((None, 3), ((6, 12),))


@pytest.mark.parametrize(("most", "advice"), [("2 h", "mend one"), ("2.75 h", "--slot-minutes")])
def test_a_max_duration_that_the_job_itself_breaks_is_an_error(most, advice):
    with raises_mentioning(InputError, "row 2", "shorter than the duration", advice):
        loads(f"job,duration,weight (kg),max duration\nA,2.5 h,1,{most}\n")


def test_a_column_can_be_named_but_only_with_the_flag():
    jobs, given = "job,hours,bulk (kg)\nA,1,7\n", (("size", "bulk (kg)"),)
    assert loads(jobs, columns=given).sizes == (7,)
    with raises_mentioning(InputError, "--loads"):
        shop(jobs, KILN, columns=given)


ROWS = ["A,Kiln,Mon 00:00,Mon 04:00,1,500", "B,Kiln,Mon 00:00,Mon 04:00,1,400", "C,Kiln,Mon 04:00,Mon 07:00,2,200"]


def test_a_plan_with_loads_comes_back_with_no_notice(caplog):
    week = loads()
    caplog.clear()
    schedule = import_plan(plan(*ROWS, "D,Kiln,Mon 07:00,Mon 08:00,3,100", more=",end,load,size"), week)
    assert (schedule.loads, schedule.cost, caplog.messages) == ([[0, 1], [2], [3]], 16, [])


@pytest.mark.parametrize(
    ("row", "found", "notice"),
    [
        ("D,Kiln,Mon 07:00,,1", [[0, 1], [2], [3]], "but not the machine and start of plan: row 2"),
        ("D,Kiln,Mon 00:00,,3", [[0, 1, 3], [2]], "so they are one load"),
        ("D,,,,1", [[0, 1], [2]], "so they are apart"),
    ],
)
def test_a_load_number_that_disagrees_with_the_starts_gets_a_notice(row, found, notice, caplog):
    week = loads(machines=KILN.replace("900", "1000"), drop_cost=9)
    assert import_plan(plan(*ROWS, row, more=",end,load,size"), week).loads == found
    assert notices(caplog, "has load", notice, "only the machine and the start count")


def test_a_load_in_the_hour_that_repeats_stays_together():
    week = loads(PARTS[: PARTS.index("C,")], begin="2025-10-26", end="2025-10-26", timezone="Europe/Berlin")
    rows = (f"{job},Kiln,2025-10-26 02:00,2025-10-26 05:00" for job in "AB")
    assert import_plan(plan(*rows, more=",end"), week).start.tolist() == [2, 2]


@pytest.fixture
def tool(tmp_path):
    settings = 'jobs = "jobs.csv"\nmachines = "kilns.csv"\nprices = "prices.csv"\nloads = true\n'
    files = {"jobs.csv": PARTS, "kilns.csv": KILN, "prices.csv": "hours,EUR/kWh\n24/7,0.2\n"}
    for name, text in (files | {"week.toml": f"{settings}from = 2025-06-02\nto = 2025-06-02\n"}).items():
        (tmp_path / name).write_text(text)

    def tool(*rows):
        (tmp_path / "plan.csv").write_text("\n".join(["name,machine,start", *rows]))
        return shell("bpm-import --settings week.toml --plan plan.csv", cwd=tmp_path)

    return tool


def test_the_tool_explains_an_edited_plan_by_names(tool):
    def starting(*hours):
        return tool(*(f"{job},Kiln,Mon {hour}:00" for job, hour in zip("ABCD", hours, strict=True)))

    assert json.loads(starting(10, 10, 14, 17).stdout.splitlines()[-1])["cost"] == 16
    overfull, mixed = starting(10, 10, 14, 10), starting(10, 10, 14, 14)
    assert (overfull.returncode, mixed.returncode) == (1, 1)
    assert 'jobs "A", "B" and "D" are in one load on machine "Kiln"' in overfull.stderr
    assert "add up to 1000, above its capacity of 900" in overfull.stderr
    assert 'jobs "C" and "D" are in one load on machine "Kiln"' in mixed.stderr
    assert "different families" in mixed.stderr
