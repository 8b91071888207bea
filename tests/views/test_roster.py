"""A plan's wages and called-in shifts, in each view."""

import csv
import re

from tests.support import assert_mentions, lines, shell

NIGHTS = [{"price": 50, "spans": [[0, 2]]}, {"price": 70, "spans": [[4, 6]]}]
SHOP = {
    "format": 4,
    "durations": [2, 2],
    "rates": [2, 3],
    "prices": [1, 1, 4, 4, 2, 2],
    "jobs": ["=Gears", "<b>Pins"],
    "start": "2025-06-02T00:00",
    "slot_minutes": 60,
    "currency": "EUR",
    "resources": [{"name": "loaders", "capacity": 2, "prices": 5, "charges": NIGHTS}],
    "needs": [[{"resource": 0, "slots": 1}]] * 2,
    "families": [0, 1],
    "initial": [{"family": 1}, None],
    "changeover_costs": [[[0, 9], [4, 0]], None],
    "due": [1, None],
    "late_fees": [7, None],
}
PLAN = lines(SHOP, {"machine": [0, 1], "start": [0, 1]})


def test_the_terminal_has_the_bills_parts_and_the_roster():
    shown = shell("bpm-show --width 100", PLAN).stdout
    parts = dict(re.findall(r"(?m)^ *([a-z][a-z -]+?) +([\d.]+)$", shown.partition("bill")[2]))
    amounts = {"energy cost": 19, "wages": 10, "called-in shifts": 50, "changeover costs": 4, "late fees": 7}
    assert {name: float(amount) for name, amount in parts.items()} == amounts | {"total": 90}
    assert_mentions(shown, "1 shift called in", "loaders ... 00:00 ... 02:00 ... 50.00 ... =Gears, <b>Pins")


def test_the_roster_is_a_table_of_its_own():
    (row,) = csv.DictReader(shell("bpm-show --csv --table roster", PLAN).stdout.splitlines())
    assert list(row.values())[4:] == ["loaders", "2025-06-02 00:00", "2025-06-02 02:00", "1", "50", "'=Gears, <b>Pins"]
    by_day = lines(SHOP, {"machine": [0, 1], "start": [2, 2]})
    assert "no shift is called in" in shell("bpm-show --table roster", by_day).stdout


def test_a_picture_lists_the_shifts():
    assert "called in: 1 loaders from" in shell("bpm-plot gantt --format svg", PLAN).stdout
