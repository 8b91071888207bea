"""Plans that come back. The shop's weekend has a clock change: Sunday 26 October 2025 has 25 hours."""

import csv
import io
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from bpmstp_tools import InputError, PlanError, exact_front, import_plan, plan_rows, replan
from tests.replanning import shops
from tests.support import notices, shell

BERLIN = ZoneInfo("Europe/Berlin")
HOURS = [datetime(2025, 10, 24, 22, tzinfo=UTC) + timedelta(hours=hour) for hour in range(49)]
# The cheapest hour is the second 02:00.
PRICES = {time: Decimal(f"{3 * abs(hour - 27) + 10}.25") for hour, time in enumerate(HOURS)}
TABLES = {
    "prices": "time,EUR/MWh\n"
    + "".join(f"{time.astimezone(BERLIN).isoformat()},{at}\n" for time, at in PRICES.items()),
    "jobs": 'job,hours,due,late cost (EUR/h),machines\n"Ring, 12""",5,,,Vac\n=Stift,1,,,Air\n007,3,Sat 02:00,1.5,\n',
    "machines": "oven,kW,hours\nVac,110.5,\nAir,60,Sat 06:00-14:00; Sun\n",
}
IMPORT = "bpm-import -q --jobs jobs.csv --machines machines.csv --prices prices.csv --timezone Europe/Berlin"
PLAN = 'job,machine,start\n007,Vac,Sat 00:00\n"Ring, 12""",Vac,Sat 10:00\n=Stift,Air,Sun 08:00\n'


@pytest.fixture
def shop(plant):
    return plant(**TABLES, timezone="Europe/Berlin")


@pytest.fixture
def best(shop, tmp_path):
    """The cheapest schedule as a record, and the rows of its CSV."""
    done = shell(f"{IMPORT} | bpm-exact -q | bpm-front --deadline Sun | tee best | bpm-show --csv", cwd=tmp_path)
    return shell("cat best", cwd=tmp_path).records("schedule")[0], list(csv.DictReader(io.StringIO(done.stdout)))


def test_each_row_costs_what_the_tables_say(best):
    schedule, rows = best
    for row in rows:
        start, end = (datetime.fromisoformat(row[key]) for key in ("start", "end"))
        paid = sum(price for time, price in PRICES.items() if start <= time < end)
        hours_late = (end - HOURS[2]) // timedelta(hours=1) if row["name"] == "007" else 0
        power = {"Vac": Decimal("110.5"), "Air": 60}[row["machine"]]
        assert Decimal(row["cost"]) == power * paid / 1000 + Decimal("1.5") * hours_late
    assert sum(Decimal(row["cost"]) for row in rows) == Decimal(str(schedule["cost"]))
    assert "2025-10-26 02:00+01:00" in [row["start"] for row in rows]


@pytest.mark.parametrize(
    ("separator", "encoding", "time"),
    [
        (",", "utf-8", None),
        (";", "utf-8-sig", "%d.%m.%Y %H:%M"),
        pytest.param(";", "cp1252", None, marks=pytest.mark.further),
        pytest.param("\t", "utf-16", "%m/%d/%Y %I:%M %p", marks=pytest.mark.further),
    ],
)
def test_a_round_trip_through_a_spreadsheet_loses_nothing(best, save, tmp_path, separator, encoding, time):
    schedule, rows = best
    for row in rows:
        row |= {key: datetime.fromisoformat(row[key]).strftime(time) for key in ("start", "end") if time}
        row |= {key: row[key].replace(".", ",") for key in ("cost", "energy") if separator == ";"}
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    save(text.getvalue().encode(encoding), "plan.csv")
    done = shell(f"{IMPORT} --plan plan.csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (read,) = done.records("schedule")
    assert [read[key] for key in ("machine", "start", "cost")] == [
        schedule[key] for key in ("machine", "start", "cost")
    ]


def test_all_faults_are_named_in_the_planners_terms(shop, save, tmp_path):
    plan = save('job,machine,start\n007,Air,Sat 01:00\n"Ring, 12""",Air,Sun 10:00\nBolt,Vac,Sun 01:00\n', "plan.csv")
    with pytest.raises(PlanError) as error:
        import_plan(plan, shop)
    expected = ("plan.csv:4", '"Bolt"'), ('"=Stift"',), ('"007"', '"Air"', "Sat 2025-10-25 01:00"), ("Ring", '"Air"')
    for fault, facts in zip(error.value.faults, expected, strict=True):
        assert all(fact in fault for fact in facts), fault
    done = shell(f"{IMPORT} --plan plan.csv", cwd=tmp_path)
    assert (done.returncode, done.records("schedule")) == (1, [])


def test_savings_are_given_against_the_plan(shop, save, tmp_path):
    mine = import_plan(save(PLAN, "plan.csv"), shop)
    solved = f"{IMPORT} --plan plan.csv | bpm-exact -q --keep"
    *_, last = csv.DictReader(io.StringIO(shell(f"{solved} | bpm-show --csv --table fronts", cwd=tmp_path).stdout))
    assert float(last["saving_against_plan"]) == pytest.approx(mine.cost - float(last["cost"]))
    assert "against your plan" in shell(f"{solved} | bpm-front --deadline Sun | bpm-show", cwd=tmp_path).stdout


def test_planning_again_keeps_what_has_begun(shop, save, caplog):
    left, old = replan(shop, "Sat 12:00", save(PLAN, "plan.csv"))
    assert left.jobs == ('Ring, 12"', "=Stift")
    assert notices(caplog, "Sat 2025-10-25 12:00", f"{left.history['cost']:.2f} EUR")
    assert old.start.tolist() == [10, 33]
    schedules = exact_front(left, starts=[old]).schedules
    assert {(one.machine[0], one.start[0]) for one in schedules} == {(0, 10)}
    assert (schedules[0].start[1], schedules[-1].start[1]) == (13, 27)
    assert [(row.job, f"{row.start:%a %H:%M%z}") for row in plan_rows(schedules[-1])] == [
        ('Ring, 12"', "Sat 10:00+0200"),
        ("=Stift", "Sun 02:00+0100"),
    ]


def test_a_new_job_needs_no_row_and_no_plan_is_needed(shop, save):
    left, old = replan(shop, "Sat 12:00", save(PLAN.rpartition("=Stift")[0], "plan.csv"))
    assert (left.release, old) == ((10, 12), None)
    assert replan(shop, "Sat 12:30")[0].release == (13, 13, 13)


def test_a_breakdown_under_a_running_job_says_what_to_do(plant, save):
    broken = plant(**TABLES, downtime=save("machine,from,to\nVac,Sat 12:00,Sat 20:00\n", "down.csv"))
    with pytest.raises(PlanError, match=r'plan.csv:3.*Ring.*"Vac".*Sat 2025-10-25 12:00.*"running"'):
        replan(broken, "Sat 12:00", save(PLAN, "plan.csv"))


@pytest.mark.parametrize(
    ("steadiness", "message"),
    [
        ({"freeze": "8"}, '--freeze "8"'),
        ({"move_cost": "20 USD"}, "--move-cost.*USD.*EUR"),
        ({"move_cost": -1}, '--move-cost "-1"'),
    ],
)
def test_a_faulty_freeze_or_move_cost_is_named(steadiness, message):
    with pytest.raises(InputError, match=message):
        replan(shops.shop(), "Mon 01:00", shops.plan(*shops.PLAN), **steadiness)


def test_a_plan_that_is_only_late_and_over_the_cap_is_still_costed():
    week = shops.shop("job,hours,due\nA,4,Mon 06:00\nB,3,\nC,2,\n", cap="25 kW")
    with pytest.raises(PlanError) as error:
        import_plan(shops.plan(*shops.PLAN[:2], "C,Kiln,Mon 10:00"), week)
    late, over, cost = error.value.faults
    assert all(fact in late for fact in ('"A"', "Mon 2025-06-02 08:00", "Mon 2025-06-02 06:00"))
    assert all(fact in over for fact in ('"B"', '"C"', " 30 ", " 25"))
    assert all(fact in cost for fact in ("22.00 EUR", "30 kW", "Mon 2025-06-02 10:00"))
