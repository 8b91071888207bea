"""A made-up shop lives through a week, and plans again each morning from the last CSV."""

import csv
import io
import random
from datetime import datetime, timedelta

import pytest

from bpmstp_tools import ImportSettings, import_plan, import_plant, lns, replan, write_records
from tests.support import further, notices, shell

MONDAY = datetime(2025, 6, 2)
MACHINES = [
    ["machine", "kW", "idle power", "warm-up", "warm-up power", "changeover needs"],
    ["Kiln 1", 100, 30, "3 h", 120, "setter"],
    ["Kiln 2", 120, 20, "2 h", 90, "setter"],
    ["Dryer", 40, None, None, None, None],
]
TARIFF = [["hours", "ct/kWh"], ["09:00-21:00", 30], ["21:00-09:00", 14]]
SITE = {
    "begin": MONDAY,
    "slot_minutes": 60,
    "end": MONDAY + timedelta(days=7),
    "changeovers": [["from", "to", "time", "machine"], ["any", "any", "2 h", "Kiln 1; Kiln 2"]],
    "resources": [["name", "count"], ["setter", 1]],
    "base_load": "25 kW",
    "solar": [["hours", "kW"], ["10:00-16:00", 60]],
    "sell_price": "5 ct/kWh",
    "peak_charge": "2 EUR/kW",
    "peak_so_far": "150 kW",
}


def at(hour):
    return MONDAY + timedelta(hours=hour)


def hour_of(text):
    return (datetime.fromisoformat(text) - MONDAY) // timedelta(hours=1)


def order(name, draw, release):
    own = {"order": name, "family": draw.choice(["red", "white"])}
    times = {"release": at(release), "due": at(release + 50), "late cost (EUR/h)": 3}
    return [
        own | {"step": "Fire", "hours": draw.randint(7, 13), "machines": "Kiln 1; Kiln 2"} | times,
        own | {"step": "Dry", "hours": draw.randint(2, 5), "machines": "Dryer", "max wait": "12 h"},
    ]


class Shop:
    """Its tables, and its last plan as the rows of a CSV."""

    def __init__(self, seed, folder):
        self.draw, self.seed, self.folder = random.Random(seed), seed, folder
        self.jobs = [row for number in range(12) for row in order(f"No {number}", self.draw, 9 * number)]
        self.downtime = []

    def instance(self):
        return import_plant(self.jobs, MACHINES, TARIFF, ImportSettings(downtime=self.downtime, **SITE))

    def solve(self, instance, start=None):
        front = lns(
            instance, instance.slot_count, starts=filter(None, [start]), iterations=20, seed=self.seed, threads=1
        )
        self.schedule = front.schedules[-1]
        with open(self.folder / "plan.jsonl", "wb") as file:
            write_records([instance, self.schedule], file)
        self.rows = list(csv.DictReader(io.StringIO(shell("bpm-show --csv plan.jsonl", cwd=self.folder).stdout)))

    def job_rows(self):
        return [row for row in self.rows if row["activity"] == "job"]

    def overrun(self, now):
        """The firing that was to end last before now, or that is running, takes three hours more."""
        fired = [row for row in self.job_rows() if row["step"] == "Fire" and hour_of(row["start"]) < now]
        row = max(fired, key=lambda row: row["start"])
        row["end"] = str(at(hour_of(row["end"]) + 3))
        next(job for job in self.jobs if (job["order"], job["step"]) == (row["order"], "Fire"))["lived"] = 3

    def breakdown(self, now):
        """A kiln stops for 20 hours, once the job in it has ended."""
        begun = [row for row in self.job_rows() if row["machine"] == "Kiln 1" and hour_of(row["start"]) < now]
        first = max(now, *(hour_of(row["end"]) for row in begun))
        self.downtime.append({"machine": "Kiln 1", "from": at(first), "to": at(first + 20)})

    def rush_order(self, now):
        self.jobs += order("Rush", self.draw, now)

    def cancellation(self, _):
        self.cancelled = "No 11"
        for row in self.job_rows():
            row["status"] = "cancelled" if row["order"] == self.cancelled else row["status"]


def events(rows):
    return {(row["name"], row["machine"], row["activity"], hour_of(row["start"])) for row in rows}


@pytest.mark.parametrize("seed", [1, *further([2])])
def test_a_week_of_daily_plans_adds_up(seed, tmp_path, caplog):
    shop = Shop(seed, tmp_path)
    shop.solve(shop.instance())
    for day, happens in enumerate((shop.overrun, shop.breakdown, shop.cancellation, shop.rush_order, None, None), 1):
        now, before = 24 * day + 6, events(shop.rows)
        if happens:
            happens(now)
        shop.solve(*replan(shop.instance(), at(now), shop.rows, freeze="6 h", move_cost=4))
        in_the_past = {event for event in events(shop.rows) if event[-1] < now}
        # The overrun moves its machine's next switches.
        assert {event for event in in_the_past if event[0] or day > 1} <= before
        assert day == 1 or {event for event in before if event[-1] < now} <= in_the_past

    lived = [job for job in shop.jobs if job["order"] != shop.cancelled]
    assert sorted(row["name"] for row in shop.job_rows()) == sorted(f"{job['order']} / {job['step']}" for job in lived)
    shop.jobs = [job | {"hours": job["hours"] + job.get("lived", 0)} for job in lived]
    for job in shop.jobs:
        if notices(caplog, f'"{job["order"]} / {job["step"]}"', "longest wait"):
            job["max wait"] = None
    week, left = import_plan(shop.rows, shop.instance()), shop.schedule.instance
    assert left.history["cost"] + shop.schedule.cost - shop.schedule.bill().moves == pytest.approx(week.cost)
    assert left.history["peak"] == max(week.net_load()[:now])
