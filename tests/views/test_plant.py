"""A plant's plan in tables and charts: all that the machines do, and costs that add up."""

import csv
import io
import re
from decimal import Decimal

import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front, plan_rows
from tests.plants import plant
from tests.support import lines, shell

OFF = {"rate": 0, "down_slots": 1, "down_rate": 1, "up_slots": 2, "up_rate": 3}
SHOP = {
    **{"format": 2, "durations": [4, 2, 1], "rates": [10], "prices": [1] * 24, "jobs": ["Ring", "Pin", "Cap"]},
    **{"pausable": [True, False, False], "closed": [[[4, 6]]], "unattended": [[[20, 24]]], "families": [0, 1, 1]},
    **{"due": [None, 10, None], "late_costs": [None, 7, None], "changeovers": [[[0, 1], [1, 0]]]},
    "standby": [{"idle_rate": 2, "off": [OFF]}],
}
PLAN = lines(SHOP, {"machine": [0, 0, 0], "start": [2, 9, 12]})


def rows(command, text=PLAN):
    return list(csv.DictReader(io.StringIO(shell(command, text).stdout)))


def test_the_csv_has_a_row_a_job_unless_asked_for_all():
    assert [(row["name"], row["end"], row["late_cost"]) for row in rows("bpm-show --csv")] == [
        ("Ring", "8", "0"),
        ("Pin", "11", "7"),
        ("Cap", "13", "0"),
    ]
    assert [(row["activity"], row["start"], row["cost"]) for row in rows("bpm-show --csv --activities")] == [
        *(("switch on", "0", "6"), ("job", "2", "40"), ("changeover", "8", "2"), ("job", "9", "27")),
        *(("idle", "11", "2"), ("job", "12", "10"), ("switch off", "13", "1")),
    ]


def test_the_terminal_tells_the_operator_what_to_do():
    shown = shell("bpm-show --width 80", PLAN).stdout
    for words in "changeover to Pin", "switch on", "paused", "energy cost 81 late cost 7 total 88", "1 job is late":
        assert words in " ".join(shown.split())


def test_the_terminal_marks_closed_and_unattended_time():
    shop = {key: SHOP[key] for key in ("format", "durations", "rates", "prices", "closed", "unattended")}
    shown = shell(
        "bpm-show --width 80", lines(shop | {"unattended": [[[7, 9]]]}, {"machine": [0] * 3, "start": [0, 9, 11]})
    )
    assert re.search(r"\]░+·+˙+\[", shown.stdout)
    assert "˙ unattended  ░ closed" in shown.stdout


def test_the_picture_has_every_kind_of_mark():
    picture = shell("bpm-plot gantt --format svg", PLAN).stdout
    assert [it for it in ("closed", "unattended", "changeover", "idle", "late", "paused") if it not in picture] == []


def test_the_costs_of_all_rows_add_up():
    kinds = set()
    for seed in range(80):
        try:
            shop = plant(seed) if seed < 60 else plant(seed, 4, 1, 16, ["changeovers", "standby"])
            schedules = exact_front(Instance(**shop), threads=1).schedules
        except InfeasibleError:
            continue
        for schedule in schedules:
            parts = plan_rows(schedule, activities=True)
            assert sum(Decimal(str(row.cost)) for row in parts) == Decimal(str(schedule.cost))
            assert all(row.cost == pytest.approx(row.energy_cost + row.late_cost) for row in parts)
            kinds.update(row.activity for row in parts)
    assert kinds == {"job", "changeover", "switch on", "switch off", "idle", "off"}


def test_a_long_front_is_cut_to_telling_rows_unless_all_are_asked_for():
    front = lines({"points": [[end, 10**6 // end] for end in range(100, 400)]})
    short, whole = (shell(f"bpm-show {flag}", front).stdout for flag in ("", "--all"))
    assert len(short.splitlines()) < 30 < 300 < len(whole.splitlines())
    assert all(words in short for words in ("--all", " 100 ", " 399 "))
    assert len(rows("bpm-show --csv", front)) == 300


def test_long_names_fit_the_terminal_whole():
    name = "Gearbox housing for the second line of the northern works, with its flange and its cover"
    shown = shell("bpm-show --width 80", PLAN.replace("Ring", name)).stdout
    assert max(map(len, shown.splitlines())) <= 80
    assert set(name.split()) <= set(shown.split())
