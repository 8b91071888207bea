"""A small plant on the night the clocks go back, whose names try to be something other than text."""

from bpmstp_tools import Instance, Schedule

NAMES = ["=SUM(A1)", "<b>", "$x_1$", "鋳造", "\x1b[31mred"]
PLANT = {
    "durations": [3, 2, 2, 2, 3],
    "rates": [10, 2.5],
    "prices": [80.1, 60.25, -5.5, 0, 20, 45.3, 90, 120.75, 30, 10],
    "name": "plant",
    "jobs": NAMES,
    "machines": ["_kiln", "窯"],
    "start": "2025-10-26T00:00+02:00",
    "timezone": "Europe/Berlin",
    "slot_minutes": 60,
    "cost_factor": 0.001,
    "currency": "EUR",
}
# By hand: 10 x 134.85 + 10 x 20 + 2.5 x (140.35 - 5.5 + 155.3), over 1000.
FAST = {"machine": [0, 0, 1, 1, 1], "start": [0, 3, 0, 2, 4], "algorithm": "hand", "cost": 2.273875}
# 10 x 14.5 + 10 x 40 + 2.5 x (140.35 - 5.5 + 155.3), over 1000.
CHEAP = {"machine": [0, 0, 1, 1, 1], "start": [2, 8, 0, 2, 4], "algorithm": "hand", "cost": 1.270375}


def plan(placement=CHEAP, **changes):
    return Schedule(Instance(**PLANT | changes), placement["machine"], placement["start"], algorithm="hand")


# Planned again on Saturday at 10:00. The clocks go back on Sunday, in slots 50 and 51. Every price is 20 ct/kWh.
WEEK = {
    "format": 3,
    "name": "week 43",
    "durations": [8, 6, 10, 4],
    "rates": [100, 50],
    "prices": [20] * 97,
    "jobs": ["A-17 harden", "A-17 temper", "Discs", "Bolts"],
    "machines": ["Vacuum", "Quench"],
    "start": "2025-10-24T00:00+02:00",
    "timezone": "Europe/Berlin",
    "slot_minutes": 60,
    "cost_factor": 0.01,
    "currency": "EUR",
    "follows": [None, [{"job": 0, "max_wait": 4}], None, None],
    "standby": [
        {"idle_rate": 0, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 2, "up_rate": 0}]},
        None,
    ],
    "initial": [{"slot": 30, "on": True}, None],
    "pausable": [False, False, True, False],
    "closed": [None, [[50, 51]]],
    "due": [None, None, 55, None],
    "late_costs": [None, None, 500, None],
    "base_load": [0] * 34 + [10],
    "solar": [0] * 60 + [30, 30, 0],
    "sell_prices": 5,
    "cap": [None] * 34 + [150],
    "peak_charges": [{"price": 300, "paid": 100}],
    "resources": [{"name": "loader", "capacity": 2}],
    "needs": [[{"resource": 0, "slots": 1}]] * 4,
    "planned": [
        None,
        {"machine": 1, "start": 40, "move_cost": 900},
        {"machine": 0, "start": 44, "move_cost": 2000},
        None,
    ],
    "estimated_from": 73,
    "job_columns": {"Customer": ["Acme", "Acme", "=Rolls", "<b>"], "Status": ["", "", "rush", ""]},
    "history": {
        "now": 34,
        "cost": 412.345,
        "peak": 100,
        "jobs": [{"name": "Castings", "machine": 0, "start": 6, "end": 28, "due": 24}],
        "switches": [[[4, "on"]], None],
        "columns": {"Customer": ["MAN"]},
    },
}
# By hand, in EUR. Bought: 2,000 kWh of jobs and 610 of base load. Sold: 40 kWh. The peak is 10 kW above what is paid.
# Discs is 2 h late, and has moved. 522 - 2 + 30 + 10 + 20 is 580.
REST = {"machine": [0, 1, 1, 0], "start": [30, 40, 46, 93], "switches": [[[38, 0], [91, "on"], [97, 0]], None]}
