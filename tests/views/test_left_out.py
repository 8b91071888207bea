"""The jobs that a plan leaves out, in each view, and a front that begins at a makespan of 0 in every tool."""

import csv

import pytest

from tests.support import assert_mentions, lines, shell

SHOP = {
    "format": 4,
    "durations": [2, 2],
    "rates": [2],
    "prices": [1, 1, 4, 4, 2, 2],
    "jobs": ["Gears", "=Pins"],
    "start": "2025-06-02T00:00",
    "slot_minutes": 60,
    "currency": "EUR",
    "drop_costs": [20, 6],
}
PLAN = lines(SHOP, {"machine": [0, None], "start": [0, None]})


def test_the_terminal_lists_them_apart_from_the_rest_of_the_bill():
    shown = shell("bpm-show --width 100", PLAN).stdout
    assert_mentions(shown, "1 job left out for 6.00 EUR", "jobs left out ... 6.00", "total ... 10.00", "=Pins ... 6.00")
    assert "not placed" not in shown and "no plan can change" not in shown


def test_the_csv_has_a_row_for_each():
    rows = csv.DictReader(shell("bpm-show --csv", PLAN).stdout.splitlines())
    found = [(row["name"], row["machine"], row["cost"], row["drop_cost"]) for row in rows]
    assert found == [("Gears", "0", "4", ""), ("'=Pins", "", "6", "6")]


def test_the_picture_and_the_page_list_them():
    assert "left out: =Pins (6.00 EUR)" in shell("bpm-plot gantt --format svg", PLAN).stdout
    assert '["=Pins","","6.00"]' in shell("bpm-report", PLAN).stdout


@pytest.fixture(scope="module")
def front():
    return shell("bpm-exact | bpm-lns --keep --iterations 100", lines(SHOP)).stdout


@pytest.mark.parametrize(
    ("command", "fact"),
    [
        ("bpm-check", '"points":[[0,26],[2,10]]'),
        ("bpm-show", "left out"),
        ("bpm-show --csv", "exact,1,0,"),
        ("bpm-show --table jobs --markdown", "2 jobs left out"),
        ("bpm-front --deadline 0 | bpm-show", "2 jobs left out"),
        ("bpm-front --deadline 0 | bpm-plot gantt --format svg", "left out: Gears"),
        ("bpm-front --knee", '"machine"'),
        ("bpm-metrics --bound", '"gap'),
        ("bpm-metrics | bpm-compare", '"comparison"'),
        ("bpm-plot front --format svg", "<svg"),
        ("bpm-plot eaf --format svg", "<svg"),
        ("bpm-report", "2 jobs left out"),
        ("bpm-exact --stream", '"points":[[0,26],[2,10]]'),
    ],
)
def test_a_front_may_begin_at_zero(front, command, fact):
    assert fact in shell(command, front).stdout
