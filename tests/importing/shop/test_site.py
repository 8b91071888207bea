"""Steps, crews, tools, profiles and cycle times, as planners of several countries head and write them."""

import pytest

from bpmstp_tools import InputError
from tests.support import raises_mentioning

CREW = [["name", "count"], ["loaders", 2], ["crane", 1]]


def before(keys):
    return [sorted(link["job"] for link in links or ()) for links in keys["follows"]]


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ("Order,Op,hours\nA,20,1\nA,10,1\nB,10,1\nA,100,1\n", [[1], [], [], [0]]),
        ("Auftrag;Arbeitsgang;Dauer\nA;Härten;1 h\n;Anlassen;1 h\nB;Glühen;1 h\n", [[], [0], []]),
        (
            "Work order,Part,Oper "
            "No,Operation,hours\nA,Pin,10,Saw,1\nA,Pin,20,Mill,1\nA,Pin,20,Drill,1\nA,Pin,30,Pack,1\n",
            [[], [0], [0], [1, 2]],
        ),
        ("Order,Part,Op,hours\nA,Pin,10,1\nA,Pin,20,1\nA,Nut,10,1\nA,Nut,20,1\n", [[], [0], [], [2]]),
        ("job,operation,hours,qty\nA,Saw,1,2\nA,Mill,1,2\n", [[], [], [0], [1]]),
        ('job,hours,after\nA,1,\nB,1,\nC,1,"A, B"\n', [[], [], [0, 1]]),
        ("ID,Task name,hours,Predecessors\n1,Saw,1,\n2,Mill,1,1\n", [[], [0]]),
        ("order,step,hours,after\nA,1,1,\nA,2,1,\nB,1,1,A\n", [[], [0], [1]]),
    ],
)
def test_jobs_follow_their_steps_and_the_jobs_that_they_name(week, jobs, expected):
    assert before(week(jobs)) == expected


def test_only_steps_change_the_names(plant):
    assert plant("order,step,slots\n12,10,1\n12,20,1\n").jobs == ("12 step 10", "12 step 20")
    assert plant("order,step,slots\n12,Cut,1\n").jobs == ("12 / Cut",)
    assert plant("operation,slots\nCut,1\nBend,1\n").jobs == ("Cut", "Bend")
    assert plant("mould,slots,customer\nM1,1,X\nM1,1,X\n").jobs == ("M1 #1", "M1 #2")


def test_an_orders_release_binds_its_first_step_and_its_due_time_its_last(week):
    keys = week(
        "order,step,hours,release,due,late cost "
        "(EUR/h)\nA,1,1,Tue,Wed,5\nA,2,1,Tue,Wed,5\nB,1,1,,Tue,\nB,2,1,Wed,Thu,\n"
    )
    assert keys["release"] == [24, None, None, 48]
    assert keys["due"] == [None, 72, 48, 96]
    assert keys["late_costs"] == [None, 5, None, None]


def test_waits_are_rounded_to_the_safe_side(week):
    keys = week("order,step,duration,min wait (min),max wait\nA,1,90 min,,\nA,2,1 h,20,3 h\n")
    assert keys["follows"][1] == [{"job": 0, "min_wait": 1, "max_wait": 2}]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("crane; 2 loaders for 30 min", [{"resource": 1}, {"resource": 0, "amount": 2, "slots": 1}]),
        ("1 Loader für 1,5 h + Crane", [{"resource": 0, "slots": 2}, {"resource": 1}]),
        (
            "2x loader (1 h 30 min), crane for the first 2:00",
            [{"resource": 0, "amount": 2, "slots": 2}, {"resource": 1, "slots": 2}],
        ),
        ("0.5 loader", [{"resource": 0, "amount": 0.5}]),
    ],
)
def test_needs(week, cell, expected):
    assert week(f'job,hours,needs\nA,3,"{cell}"\n', resources=CREW)["needs"] == [expected]


def test_a_column_may_be_headed_by_a_resource(week):
    assert week("job,hours,Loaders\nA,3,2\nB,1,\n", resources=CREW)["needs"] == [[{"resource": 0, "amount": 2}], None]


def test_shifts_add_up_and_meet_within_a_slot(week):
    shifts = [["Name", "Anzahl", "von", "bis"], ["Lader", 2, "06:00", "14:30"], ["Lader", 1, "14:30", "21:30"]]
    (crew,) = week("job,hours,needs\nA,3,Lader\n", resources=shifts)["resources"]
    assert crew["capacity"][:24] == [0] * 6 + [2] * 8 + [1] * 7 + [0] * 3


def test_a_tool_is_one_unless_more_are_listed_and_is_the_family(week):
    keys = week(
        "job,hours,Mould\nA,1,M1\nB,1,M1\nC,1,M2\nD,1,M3\n",
        "machine,kW,set up for,changeover needs\nPress,5,M9,setter\n",
        resources=[["name", "count"], ["setter", 1], ["M2", 2]],
        changeovers="from,to,time\nany,any,1 h\n",
    )
    assert [(it["name"], it["capacity"]) for it in keys["resources"]] == [("setter", 1), ("M2", 2), ("M1", 1)]
    assert (keys["families"], keys["initial"]) == ([0, 0, 1, 2], [{"family": 3}])
    assert keys["changeover_needs"] == [[{"resource": 0}]]


@pytest.mark.parametrize(
    ("profile", "rates"),
    [
        ("180 kW for 1 h, then 60 kW", [180, 60, 30]),
        ("0,5 h bei 100 kW, danach 20 kW", [60, 20, 10]),
        ("1.5 h @ 0.1 MW; 1 h @ 40 kW", [100, 70, 20]),
    ],
)
def test_a_profile_keeps_its_energy(week, profile, rates):
    assert week(f'job,hours,profile\nA,2.5,"{profile}"\n')["job_rates"] == [rates]


@pytest.mark.parametrize(
    "jobs",
    [
        "Part,Order Qty,Cycle Time (sec),Cavities\nCap,960,30,4\n",
        "Artikel;Menge;Zykluszeit [s];Kavitäten\nKappe;1440;7,5;1,5\n",
        "part,quantity,time per piece\nCap,40,3 min\n",
    ],
)
def test_pieces_with_a_cycle_time_are_one_job(plant, jobs):
    assert plant(jobs).durations.tolist() == [2]


def test_a_cycle_time_with_no_quantity_is_the_duration(plant):
    assert plant("load,cycle time (h)\nA,2\n").durations.tolist() == [2]


def test_the_tables_own_columns_are_kept_for_the_plan(plant):
    instance = plant("job,slots,qty,customer\nA,1,2,North\n")
    assert instance.extra == {"job_columns": {"customer": ["North", "North"]}}


@pytest.mark.parametrize(
    ("jobs", "facts"),
    [
        ("job,hours,needs\nA,1,forklift\n", ["jobs.csv:2", '"forklift"', "--resources"]),
        ("order,step,hours,max wait\nA,1,1,2 h\nA,2,1,\n", ["jobs.csv:2", '"2 h"', "later step"]),
        ("order,step,hours,max wait after\nA,1,1,2 h\nA,2,1,\n", ['"max wait after"', "after", "--column"]),
        ("order,step,hours,max wait\nA,1,1.25,\nA,2,1,10 min\n", ["jobs.csv:3", "max wait", "--slot-minutes"]),
        ("order,step,hours\nA,10,1\nA,Pack,1\n", ["jobs.csv:3", "step", "number"]),
        ("part,qty,cycle time\nA,100,30\n", ["jobs.csv:2", '"30"', "unit"]),
        ("job,hours,profile\nA,2,180 kW then 60 kW\n", ["jobs.csv:2", '"180 kW then 60 kW"', "time"]),
    ],
)
def test_what_is_unclear_is_refused(week, jobs, facts):
    with raises_mentioning(InputError, *facts):
        week(jobs, resources=CREW)


def test_a_total_is_no_resource(week):
    keys = week("job,hours,needs\nA,1,crane\n", resources=[*CREW, ["Total", 3]])
    assert [it["name"] for it in keys["resources"]] == ["loaders", "crane"]


def test_a_faulty_count_is_named(week):
    with raises_mentioning(InputError, "row 4", "count", '"about 2"'):
        week("job,hours,needs\nA,1,crane\n", resources=[*CREW, ["setter", "about 2"]])


def test_phrases_may_have_no_break_spaces(week):
    jobs = "job,hours,needs,profile\nA,3,2 loaders for 1 h,9 kW for 2 h then 4 kW\n"
    keys = week(jobs.replace(" ", "\u00a0"), resources=CREW)
    assert (keys["job_rates"], keys["needs"]) == ([[9, 9, 4]], [[{"resource": 0, "amount": 2, "slots": 1}]])
