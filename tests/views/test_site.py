"""A site's plans in tables, pictures and CSV: the peak, the bill, orders, estimates and the past."""

import csv
import io
import random
import re
from decimal import Decimal

import pytest

from bpmstp_tools import Front, InputError, Instance, Schedule
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.views.bill import adding_up, bill_lines
from bpmstp_tools.views.fronts import Wishes, group_lines
from bpmstp_tools.views.orders import orders_of
from bpmstp_tools.views.plan import Plan, by_slot
from bpmstp_tools.views.plan_csv import PlanCsv
from bpmstp_tools.views.plots.front import draw_fronts
from bpmstp_tools.views.plots.gantt import draw_gantt
from bpmstp_tools.views.report.page import report_page
from bpmstp_tools.views.terminal import Terminal
from bpmstp_tools.views.text import distinct, width
from bpmstp_tools.views.times import Times
from bpmstp_tools.views.wording import Money
from tests.sites import mid_site_with_schedule
from tests.support import assert_mentions, lines, notices, raises_mentioning, shell
from tests.views.samples import REST, WEEK
from tests.views.test_plots import drawn

# Spread out, the two jobs cost 50 EUR with a peak of 200 kW. Together in the cheap hour they cost 30, with 300 kW.
PAIR = {"durations": [1, 1], "rates": [200, 100], "prices": [20, 10, 10], "slot_minutes": 60, "cost_factor": 0.01}
PAIR |= {"currency": "EUR", "format": 2, "modes": [[{"machine": 0}], [{"machine": 1}]], "release": [None, 1]}
PAIR_PLANS = {"machine": [0, 1], "start": [0, 1]}, {"machine": [0, 1], "start": [2, 2]}


def instance_of(record):
    keys = {key: value for key, value in record.items() if key not in ("format", "type", "job_columns")}
    return Instance(**keys, extra={"job_columns": record.get("job_columns")})


def week(**changes):
    return Schedule(instance_of(WEEK | changes), **REST)


def shown_lines(*schedules, columns=200, **wishes):
    group = next(by_instance([schedules[0].instance, *schedules]))
    return list(group_lines(group, Terminal(columns), Wishes(**wishes)))


def shown(*schedules, **wishes):
    return " ".join(" ".join(shown_lines(*schedules, **wishes)).split())


def csv_rows(schedule):
    table = PlanCsv()
    table.add(schedule.instance)
    header, *rows = table.table(by_instance([schedule.instance, schedule]))
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("seed", range(25))
def test_the_views_of_a_random_site_agree_with_the_model(seed):
    record, placement = mid_site_with_schedule(seed)
    schedule = Schedule(instance_of(record), **placement)
    plan = Plan(schedule)
    assert plan.peak.slot == schedule.peak().slot
    assert plan.net_load.tolist() == pytest.approx(schedule.net_load())
    assert [by_slot(use.levels).tolist() for use in plan.resources] == schedule.resource_use()
    if bill := bill_lines(plan):
        assert sum(line.amount for line in bill[:-1]) == bill[-1].amount == plan.plant.money.shown(schedule.cost)
    for by in "machine", "order":
        assert max(map(width, shown_lines(schedule, columns=80, by=by))) <= 80
    assert report_page(by_instance([schedule.instance, schedule]), "plan")
    switches = [own if own is None else [] for own in schedule.switches or ()]
    for row in csv_rows(schedule):
        if row.get("activity", "job") != "job":
            switches[int(row["machine"])].append([row["start"], "on" if row["off_state"] is None else row["off_state"]])
    again = Schedule(schedule.instance, schedule.machine, schedule.start, switches=switches or None)
    assert (again.switches, again.cost) == (schedule.switches, schedule.cost)


def test_rounded_parts_add_up_and_each_stays_within_a_cent():
    draw = random.Random(1)
    for _ in range(300):
        parts = [draw.choice([0, draw.randint(-9999, 9999)]) for _ in range(6)]
        rounded = adding_up([part / 1000 for part in parts], sum(parts) / 1000, 2)
        assert abs(1000 * sum(rounded) - sum(parts)) <= 5
        assert all(abs(1000 * value - part) < 10 for value, part in zip(rounded, parts, strict=True))
    assert sorted(adding_up([0.004] * 3, 0.012, 2)) == [0, 0, Decimal("0.01")]


def test_half_a_cent_rounds_up():
    assert list(map(Money(instance_of(WEEK)), (1.535, 1.005, -0.001))) == ["1.54 EUR", "1.01 EUR", "0.00 EUR"]


def test_a_saving_says_that_the_peak_rises_and_is_not_charged():
    text = " ".join(shell("bpm-front --deadline 3 | bpm-show", lines(PAIR, *PAIR_PLANS)).stdout.split())
    assert "peak 300 kW at slot 2" in text
    assert_mentions(text, "saves ... 20.00 EUR ... 40.0% ... fastest", "100 kW higher", "no peak charge")
    rows = csv.DictReader(io.StringIO(shell("bpm-show --csv", lines(PAIR, *PAIR_PLANS)).stdout))
    assert [(row["peak"], row["peak_at"], row["peak_change"]) for row in rows] == [
        ("200", "0", "0"),
        ("300", "2", "100"),
    ]


def test_a_saving_is_a_share_of_the_bill_and_of_what_a_plan_can_change():
    instance = instance_of(PAIR | {"base_load": 125, "peak_charges": [{"price": 0}]})
    mine, found = Schedule(instance, **PAIR_PLANS[0], algorithm="plan"), Schedule(instance, **PAIR_PLANS[1])
    text = shown(mine, found)
    assert_mentions(text, "20.0% ... bill ... 40.0% ... change", "your plan", "100 kW", "site ... 50.00 EUR")
    assert "no peak charge" not in text


def test_a_front_gives_each_plans_peak():
    instance = instance_of(PAIR)
    text = shown(*(Schedule(instance, **placement) for placement in PAIR_PLANS))
    assert "3 30.00 20.00 40.0% 300 (+100) 2" in text
    assert "no peak charge" in text


FACTS = (
    "now Sat 25 Oct 10:00, 1 job done, 1 running, 3 not started, 1 job moved",
    "cost 992.35 EUR (412.35 done + 580.00 to come)",
    "peak to come 110 kW at Sat 25 Oct 10:00, peak so far 100 kW",
    "2 jobs are late",
    "the site pays 120.00 EUR from now on",
    "prices from Mon 27 Oct 00:00 on are estimates",
)


def test_the_terminal_shows_a_replanned_week():
    text = shown(week())
    bill = "energy bought 522.00 energy sold -2.00 peak charge (110 kW; 100 kW paid for) 30.00 late cost 10.00"
    bill += " move cost 20.00 to come 580.00 done 412.35 total 992.35"
    change = "Discs Vacuum, Sat 25 Oct 20:00 Quench, Sat 25 Oct 22:00"
    chart = "▼ now", "✓Castings", "►A1", "»Discs", "cap 150 kW", "solar up to 30 kW", "loader: 1 of 2"
    table = "done, 4 h late", "(paused) Quench Sun 02:00 CEST Sun 02:00 CET", "Mon 24:00 400 est. 80.00"
    assert [words for words in (*FACTS, bill, change, *chart, *table) if words not in text] == []


def test_the_pictures_show_a_replanned_week():
    schedule = week()
    text = " ".join(" ".join(drawn(draw_gantt, schedule)[1]).split())
    legend = "estimated prices base load machines solar net load cap peak 110 kW", "done running late moved wait"
    change = "Discs from Vacuum, Sat 25 Oct 20:00 to Quench, Sat 25 Oct 22:00"
    assert [words for words in (*FACTS, *legend, change, "loader: 1 of 2", "A: A-17") if words not in text] == []
    group = next(by_instance([schedule.instance, Front([(60, 700), (97, 580)], instance="week 43")]))
    assert {"cost to come (EUR)", f"{FACTS[-1]} (hatched)"} <= set(drawn(draw_fronts, group)[1])


def test_the_csv_of_a_replanned_week_is_a_whole_plan():
    rows = csv_rows(week())
    assert [(row["name"] or row["activity"], row["status"], row["Customer"]) for row in rows] == [
        ("switch on", "done", None),
        ("Castings", "done", "MAN"),
        ("A-17 harden", "running", "Acme"),
        ("switch off", "not started", None),
        ("A-17 temper", "not started", "Acme"),
        ("Discs", "not started", "=Rolls"),
        ("switch on", "not started", None),
        ("Bolts", "not started", "<b>"),
        ("switch off", "not started", None),
    ]
    assert list(rows[5].items())[4:] == [
        *(("energy", 500), ("cost", 110), ("energy_cost", 100), ("late_cost", 10)),
        *(("activity", "job"), ("off_state", None), ("status", "not started"), ("due", "2025-10-26 06:00+01:00")),
        *(("moved_from_machine", "Vacuum"), ("moved_from_start", "2025-10-25 20:00+02:00"), ("move_cost", 20)),
        *(("estimated", "no"), ("Customer", "=Rolls"), ("job Status", "rush")),
        *(("job serial", "3"), ("job mark", "")),
    ]
    assert [row["estimated"] for row in rows] == ["no"] * 6 + ["yes"] * 3


def test_a_week_with_nothing_left_to_do_is_shown():
    keys = "durations", "rates", "prices", "start", "slot_minutes", "machines", "history", "standby"
    schedule = Schedule(instance_of({key: WEEK[key] for key in keys} | {"durations": []}), [], [])
    assert "ends Sat 2025-10-25 04:00" in shown(schedule)
    assert b"Castings" in report_page(by_instance([schedule.instance, schedule]), "plan")


def test_malformed_extras_are_named(caplog):
    assert "Status" not in str(csv_rows(week(job_columns={"Status": ["one"]})))
    assert notices(caplog, "job_columns", "not shown")
    with raises_mentioning(InputError, "history.switches", "1"):
        Plan(week(history=WEEK["history"] | {"switches": [None]}))


def test_a_due_time_past_the_calendar_stays_a_slot():
    assert Times(instance_of(WEEK)).moment(10**9) == "slot 1000000000"


def test_an_order_is_a_connected_set_named_by_what_its_jobs_share():
    names = [
        "Gear 7 / join",
        "Lone",
        "Gear 7 / left",
        "Gear 7 / right",
        "saw",
        "Gear 71 step 10",
        "drill",
        "Gear 71 step 15",
    ]
    links = {0: [2, 3], 6: [4], 7: [5]}
    follows = [[{"job": job} for job in links.get(own, ())] for own in range(8)]
    orders = orders_of(Instance([1] * 8, [1], [1] * 8, jobs=names, follows=follows))
    assert [(order.title, order.jobs) for order in orders] == [
        ("A: Gear 7", [2, 3, 0]),
        ("B: saw", [4, 6]),
        ("C: Gear 71", [5, 7]),
    ]


def test_a_plan_is_listed_by_order_or_by_machine():
    done = shell("bpm-show --by order --width 200", lines(WEEK, REST), env={"LC_ALL": "C"})
    assert done.stderr == ""
    text = " ".join(done.stdout.split())
    assert re.search(r"A: A-17 \.+>Vacuum=+\]-+\[Quench=*\]\.", text)
    assert "running A2 A-17 temper Quench Sat 16:00 Sat 22:00 2 h after A1 (max 4 h) Castings" in text
    names = [row.name for row in Plan(week()).listed("machine") if row.kind == "job"]
    assert names == ["Castings", "A-17 harden", "Bolts", "A-17 temper", "Discs"]


@pytest.mark.parametrize("columns", [9, 16, 24])
def test_shortened_names_still_differ(columns):
    names = [
        f"Vacuum furnace in the {side} hall, line {line} of the works" for side in ("north", "south") for line in "12"
    ]
    short = distinct(names, columns)
    assert len(set(short)) == 4
    assert max(map(width, short)) <= columns
