"""A small shop and its plan. Slots are hours from Monday 2 June 2025, at 0.2 EUR/kWh."""

from bpmstp_tools import ImportSettings, import_plant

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
