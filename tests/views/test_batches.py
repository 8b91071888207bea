"""Several jobs in one load, in the terminal, the CSV and the picture. test_report.py has the page."""

from tests.support import lines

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
    "planned": [None, {"machine": 1, "start": 7}, None],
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
