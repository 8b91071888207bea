"""A small shop and its plan. Slots are hours from Monday 2 June 2025, at 0.2 EUR/kWh."""

import csv
import io

from bpmstp_tools import ImportSettings, Schedule, import_plant, lns
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.views.plan_csv import PlanCsv
from bpmstp_tools.views.sheet import csv_lines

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


def solved(instance, start=None):
    """The cheapest schedule that a short search finds."""
    return lns(instance, instance.slot_count, starts=filter(None, [start]), iterations=5, threads=1).schedules[-1]


def saved(schedule):
    """The rows of its CSV."""
    sheet = PlanCsv()
    sheet.add(schedule.instance)
    text = "\n".join(csv_lines(sheet.table(by_instance([schedule.instance, schedule]))))
    return list(csv.DictReader(io.StringIO(text)))


def first_plan(week, *starts):
    """The CSV of the plan that has all its jobs on the first machine."""
    return saved(Schedule(week, [0] * len(starts), starts))


def edited(rows, name, **cells):
    """With these cells in the row of that job. An underscore in a header stands for a space."""
    cells = {header.replace("_", " "): cell for header, cell in cells.items()}
    return [dict.fromkeys(cells, "") | row | (cells if row["name"] == name else {}) for row in rows]
