"""Several jobs in one load, in the terminal, the CSV and the picture. test_report.py has the page."""

import csv
import random
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from bpmstp_tools import InfeasibleError, Instance, Schedule, exact_front, plan_rows
from bpmstp_tools.model.costs.shares import shared_by
from bpmstp_tools.views.batches import layers
from bpmstp_tools.views.plan import Plan
from bpmstp_tools.views.plots.canvas import render
from bpmstp_tools.views.plots.gantt import draw_gantt
from tests.shops import batch_shop
from tests.support import assert_mentions, lines, shell

# Every price is 10 ct/kWh. The saw has no capacity.
SHOP = {
    "format": 4,
    "jobs": ["Gears harden", "Gears temper", "=Pins harden", "=Pins temper", "<b>Shafts", "$Bolts$"],
    "machines": ["Vacuum", "Temper", "Saw"],
    "durations": [4, 2, 3, 2, 2, 3],
    "rates": [100, 50, 10],
    "prices": [10] * 12,
    "start": "2025-06-02T00:00",
    "slot_minutes": 60,
    "cost_factor": 0.01,
    "currency": "EUR",
    "capacities": [1000, 800, None],
    "sizes": [500, 500, 320, 320, 100, 7],
    "families": [0, 1, 0, 1, 1, 2],
    "follows": [None, [{"job": 0}], None, [{"job": 2}], None, None],
    "due": [None, 10, 3, None, 12, None],
    "late_costs": [None, None, 500, None, None, None],
    "job_columns": {"Recipe": ["<i>H1", "T2", "<i>H1", "T2", "T2", ""]},
}
# By hand, in EUR. Load 1 has both hardenings: 400 kWh for 40, and the pins end with the gears, 1 h late, for 5.
# Load 2 has the gears and the shafts, and load 3 the pins: each is 100 kWh for 10. The bolts cost 3. That makes 68.
# The loads are 82 %, 75 % and 40 % full.
PLACES = {"machine": [0, 1, 0, 1, 1, 2], "start": [0, 5, 0, 8, 5, 1]}
PLAN = lines(SHOP, PLACES)
# Planned again at 06:00. Load 1 is over, the next is running, and the pins' tempering has moved.
WEEK = {key: SHOP[key] for key in SHOP if not isinstance(SHOP[key], list) or len(SHOP[key]) != 6} | {
    "jobs": ["Gears temper", "=Pins temper", "<b>Shafts"],
    "durations": [2, 2, 2],
    "sizes": [500, 320, 100],
    "families": [1, 1, 1],
    "job_columns": {},
    "planned": [None, {"machine": 1, "start": 7, "move_cost": 200}, None],
    "history": {
        "now": 6,
        "cost": 45,
        "jobs": [
            {"name": "Gears harden", "machine": 0, "start": 0, "end": 4, "cost": 24.39},
            {"name": "=Pins harden", "machine": 0, "start": 0, "end": 4, "cost": 20.61, "due": 3},
        ],
    },
}
REST = lines(WEEK, {"machine": [1, 1, 1], "start": [5, 8, 5]})
OVEN = {"format": 4, "durations": [3, 2], "rates": [2], "prices": [1] * 8, "capacities": [2]}
TOGETHER = {"machine": [0, 0], "start": [1, 1]}
# After a changeover, the load works in slots 1, 4 and 5. A loader is called in for it.
PAUSED = lines(
    OVEN
    | {"pausable": [True, True], "closed": [[[2, 4]]], "families": [0, 0], "changeovers": [[[0, 1], [1, 0]]]}
    | {"initial": [{"family": 1}], "needs": [[{"resource": 0}]] * 2}
    | {"resources": [{"name": "loader", "capacity": 1, "charges": [{"price": 9}]}]},
    TOGETHER,
)


def table(plan, *keys):
    return [tuple(map(row.get, keys)) for row in csv.DictReader(shell("bpm-show --csv", plan).stdout.splitlines())]


def listed(plan, flags=""):
    """The rows of the list of jobs, each without its empty cells."""
    shown = shell(f"bpm-show --table jobs --width 200 {flags}", plan).stdout
    return [re.split(r"  +", line.strip()) for line in shown.splitlines()]


def test_the_chart_has_one_bar_for_each_load_over_how_full_it_is():
    shown = shell("bpm-show --width 131", PLAN).stdout
    assert "cost 68.00 EUR, 3 loads (66% full on average)" in shown
    assert_mentions(shown, "peak 110 kW", "energy 630 kWh", "1 job is late", "power (kW)")
    chart = shown.splitlines()
    at = next(at for at, line in enumerate(chart) if line.lstrip().startswith("Vacuum"))
    assert chart[at : at + 4] == [
        "    Vacuum " + "[load 1, 82%: A1,B1".ljust(39, "─") + "!" + "·" * 80,
        "  how full " + "▇" * 40,
        "    Temper " + "·" * 50 + "[2:A2,<b>Shafts────]" + "·" * 10 + "[load 3, 40%: B2───]" + "·" * 20,
        "  how full " + " " * 50 + "▆" * 20 + " " * 10 + "▄" * 20,
    ]
    assert "load (kW)" not in shown and shown.count("how full") == 2


def test_the_list_of_jobs_is_a_loading_list():
    rows = listed(PLAN)
    at = rows.index(["load 1", "Vacuum", "Mon 00:00", "Mon 04:00", "<i>H1", "820 of 1,000, 82%", "400", "45.00"])
    assert rows[at + 1 : at + 4] == [
        ["A1", "+ Gears harden", "500"],
        ["B1", "+ =Pins harden", "320", "Mon 03:00", "1 h late (5.00)"],
        ["$Bolts$", "Saw", "Mon 01:00", "Mon 04:00", "7", "30", "3.00"],
    ]


def test_a_narrow_loading_list_gives_up_its_energy():
    assert [" kWh " in shell(f"bpm-show --width {width}", PLAN).stdout for width in (130, 110)] == [True, False]


def test_a_wait_counts_from_the_end_of_the_load():
    row = ["B2", "=Pins temper", "Temper", "Mon 08:00", "Mon 10:00", "3", "320", "4 h after B1"]
    assert row in listed(PLAN, "--by order")


@pytest.mark.parametrize(
    ("flag", "facts"),
    [("--markdown", [r"\<i\>H1", "820 of 1,000, 82%"]), ("--latex", [r"\textless{}i", r"820 of 1,000, 82\%"])],
)
def test_documents_have_the_loading_list_as_text(flag, facts):
    assert_mentions(shell(f"bpm-show {flag}", PLAN).stdout, "load 1", *facts)


def test_the_csv_shares_each_load_by_size():
    assert table(PLAN, "name", "end", "load", "size", "energy", "energy_cost", "cost") == [
        ("Gears harden", "2025-06-02 04:00", "1", "500", "243.902439", "24.390244", "24.390244"),
        ("'=Pins harden", "2025-06-02 04:00", "1", "320", "156.097561", "15.609756", "20.609756"),
        ("$Bolts$", "2025-06-02 04:00", "", "7", "30", "3", "3"),
        ("Gears temper", "2025-06-02 07:00", "2", "500", "83.333333", "8.333333", "8.333333"),
        ("<b>Shafts", "2025-06-02 07:00", "2", "100", "16.666667", "1.666667", "1.666667"),
        ("'=Pins temper", "2025-06-02 10:00", "3", "320", "100", "10", "10"),
    ]


@pytest.mark.parametrize(
    ("keys", "costs", "fill"),
    [
        ({}, ["3", "3"], "2 of 2, 100%"),
        ({"sizes": [0, 1]}, ["0", "6"], "1 of 2, 50%"),
        ({"sizes": [0, 0]}, ["3", "3"], "0 of 2, 0%"),
        ({"sizes": [0, 0], "capacities": [0]}, ["3", "3"], "0 of 0, 100%"),
        ({"sizes": [0.1, 0.2], "capacities": [0.3]}, ["2", "4"], "0.3 of 0.3, 100%"),
        ({"prices": [-1] * 8, "sizes": [0.5, 1.5]}, ["-1.5", "-4.5"], "2 of 2, 100%"),
    ],
)
def test_odd_sizes(keys, costs, fill):
    plan = lines(OVEN | keys, TOGETHER)
    assert [cost for (cost,) in table(plan, "cost")] == costs
    assert any(fill in row for row in listed(plan))


def test_shares_add_up_and_are_near_their_true_values():
    draw = random.Random(1)
    for _ in range(500):
        sizes = [draw.choice([0, 1, 0.1, draw.randint(1, 999)]) for _ in range(draw.randint(1, 9))] + [3]
        total = draw.choice([0, 1, 10**17 + 1, round(draw.uniform(-1, 1), 7), float(f"{draw.randint(1, 99)}e-30")])
        shares, weights = (list(map(Fraction, map(str, own))) for own in (shared_by(sizes, total), sizes))
        assert sum(shares) == Fraction(str(total))
        for share, weight in zip(shares, weights, strict=True):
            assert abs(share - sum(shares) * weight / sum(weights)) <= (abs(total) / 10**5 if weight else 0)


def exactly(amounts):
    return sum(Decimal(str(amount)) for amount in amounts)


def test_the_rows_of_random_shops_add_up_to_their_bills():
    shared = 0
    for seed in range(60):
        try:
            schedules = exact_front(Instance(**batch_shop(seed)), threads=1).schedules
        except InfeasibleError:
            continue
        for schedule in schedules:
            rows, plan = plan_rows(schedule, activities=True), Plan(schedule)
            bill = schedule.bill()
            assert exactly(row.late_cost for row in rows) == exactly([bill.lateness, bill.late_fees])
            assert exactly(row.move_cost for row in plan.jobs) == exactly([bill.moves])
            if not (schedule.instance.base_load or schedule.instance.solar):
                assert exactly(row.cost for row in rows) == exactly([bill.bought, bill.lateness, bill.late_fees])
                shared += any(len(jobs) > 1 for jobs in schedule.loads)
            ends = {job: end for job, end in enumerate(schedule.end.tolist()) if end >= 0}
            assert {row.job: row.end for row in plan.jobs} == ends
            numbered = [(batch.batch, [row.job for row in batch.members]) for batch in plan.batches]
            assert numbered == list(enumerate(schedule.loads, 1))
    assert shared >= 10


def test_a_job_table_keeps_its_own_size_and_load_unless_there_are_capacities():
    own = OVEN | {"job_columns": {"Size": ["S", "L"], "load": ["", ""]}}
    apart = lines(own | {"capacities": None, "sizes": [1, 2]}, {"machine": [0, 0], "start": [0, 3]})
    assert shell("bpm-show --csv", apart).stdout.startswith("name,machine,start,end,energy,cost,Size,load\n")
    assert ",cost,load,size,job Size,job load\n" in shell("bpm-show --csv", lines(own, TOGETHER)).stdout


def test_a_job_with_no_place_has_its_size_and_no_load():
    half = {"machine": [0, None], "start": [0, None]}
    for plan in lines(OVEN | {"drop_costs": [9, 9]}, half), lines(OVEN, half | {"status": "partial"}):
        assert table(plan, "name", "load", "size") == [("0", "1", "1"), ("1", "", "1")]
        assert "1 load (50% full)" in shell("bpm-show", plan).stdout


def test_a_changeover_a_pause_and_a_shift_come_once_for_a_load():
    rows = listed(PAUSED)
    at = rows.index(["changeover to load 1", "0", "0", "1", "0", "0"])
    assert rows[at + 1 : at + 6] == [
        ["load 1", "0", "1", "6", "0", "2 of 2, 100%", "6", "6"],
        ["+ 0", "1"],
        ["+ 1", "1"],
        ["(paused)", "0", "2", "4"],
        ["wages, shifts and changeover costs are in the bill, and not in the rows"],
    ]
    assert ["loader", "slot 0", "slot 8", "1", "9", "0, 1"] in rows
    assert "loader: 1 of 1" in shell("bpm-show", PAUSED).stdout


def test_the_past_has_its_loads_too():
    rows = listed(REST)
    assert ["past load", "Vacuum", "Mon 00:00", "Mon 04:00", "45.00", "done"] in rows
    assert ["load 1", "Temper", "Mon 05:00", "Mon 07:00", "1", "600 of 800, 75%", "100", "10.00", "running"] in rows
    assert ["+ =Pins temper", "320", "moved"] in rows
    assert_mentions(shell("bpm-show", REST).stdout, "2 loads to come", "2 jobs done, 2 running", "1 job moved")
    assert table(REST, "load", "size") == [("", ""), ("", ""), ("1", "500"), ("1", "100"), ("2", "320")]
    ended = [job | {"size": size} for job, size in zip(WEEK["history"]["jobs"], (500, 320), strict=True)]
    sized = lines(WEEK | {"history": WEEK["history"] | {"jobs": ended}}, {"machine": [1, 1, 1], "start": [5, 8, 5]})
    assert ["past load", "Vacuum", "Mon 00:00", "Mon 04:00", "820 of 1,000, 82%", "45.00", "done"] in listed(sized)


def test_a_front_says_how_many_loads_each_plan_has():
    shop = OVEN | {"durations": [1, 1], "prices": [1, 5, 1], "release": [0, 1], "due": [1, None], "late_costs": [9, 0]}
    shown = shell("bpm-exact | bpm-show --width 200", lines(shop)).stdout
    assert re.search(r"loads +full", shown) and re.search(r"^ +2 +12 .* 2 +50% ", shown, re.MULTILINE)


def test_the_picture_has_one_outline_for_each_load_and_a_layer_for_each_job():
    schedule, outlines = Schedule(Instance.from_dict(SHOP), **PLACES), []

    def draw(canvas):
        draw_gantt(canvas, schedule)
        (loads,) = canvas.figure.findobj(lambda artist: artist.get_gid() == "loads")
        outlines.extend(tuple(path.get_extents().intervalx) for path in loads.get_paths())

    picture = render(draw, "svg", size=None, dpi=100, title=None).decode()
    assert outlines == [(0, 4), (5, 7), (8, 10)]
    assert_mentions(picture, "load 1, 82%", "B1 =Pins harden", "&lt;b&gt;Shafts", "net power", "2 (75%): A2")
    plan = Plan(schedule)
    assert [layer[1:] for layer in layers(plan.plant, plan.batches[1])] == [(0, 0.625), (0.625, 0.75)]


@pytest.mark.parametrize("plan", [REST, PAUSED], ids=["re-planned", "paused"])
def test_a_small_picture_has_the_loads_headings(plan):
    done = shell("bpm-plot gantt --format svg --size 8x3", plan)
    assert done.stderr == "" and "load 1, " in done.stdout
