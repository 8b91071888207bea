"""Tables that a program holds, a file of settings, and times in the flags of other tools."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from bpmstp_tools import ImportSettings, InputError, import_plant
from tests.support import assert_mentions, raises_mentioning, shell

BERLIN = ZoneInfo("Europe/Berlin")
TARIFF = {"hours": ["00:00-12:00", "12:00-24:00"], "ct/kWh": np.array([30, 10.125])}
SETTINGS = ImportSettings(begin=datetime(2025, 6, 2, tzinfo=BERLIN), end=date(2025, 6, 3), slot_minutes=60)
JOBS = [
    {"job": "A", "duration": timedelta(hours=2), "due": datetime(2025, 6, 2, 14), "pausable": True},
    {"job": 7, "duration": timedelta(hours=1), "due": date(2025, 6, 2), "pausable": float("nan")},
]


def test_tables_may_be_rows_or_columns():
    instance = import_plant(JOBS, [("machine", "kW"), ("Saw", 1.125)], TARIFF, SETTINGS)
    assert (instance.jobs, instance.durations.tolist(), instance.due) == (("A", "7"), [2, 1], (14, 24))
    assert (instance.prices[12], instance.slot_count, instance.timezone) == (10.125, 48, "Europe/Berlin")
    with raises_mentioning(InputError, "jobs", "no rows"):
        import_plant([], [1], [1])


@pytest.fixture
def run(tmp_path):
    (shop := tmp_path / "shop").mkdir()
    (shop / "jobs.csv").write_text("job,hours,Truck,Note\nA,2,Tue,x\n")
    (shop / "machines.csv").write_text("machine,kW\nSaw,5\n")
    (shop / "tariff.csv").write_text("hours,ct/kWh\n00:00-12:00,30\n12:00-24:00,10\n")
    (shop / "week.toml").write_text(
        'jobs = "jobs.csv"\nmachines = "machines.csv"\nprices = "tariff.csv"\nfrom = 2025-06-02\nto = 2025-06-04\n'
        'slot-minutes = 60\ncap = "9 kW"\nbase_load = 1.125\nadd-price = [1, "1 ct/kWh"]\n[column]\ndue = "Truck"\n'
    )
    return lambda flags: shell(f"bpm-import --settings shop/week.toml {flags}", cwd=tmp_path)


def test_flags_override_a_file_of_settings_and_add_to_its_columns(run):
    (instance,) = run("--cap 7 --column family=Note").records("instance")
    assert (instance["cap"], instance["base_load"], instance["due"], instance["prices"][0]) == (7, 1.125, [48], 32)


@pytest.mark.parametrize(
    ("line", "facts"),
    [
        ("peak_carge = 3", ['"peak_carge"', "peak-charge"]),
        ("cap = 9 kW", ["line 1"]),
        ("typical = 'yes'", ["typical", "true", "false"]),
    ],
)
def test_a_faulty_setting_is_named(tmp_path, line, facts):
    (tmp_path / "week.toml").write_text(line)
    done = shell("bpm-import --settings week.toml", cwd=tmp_path)
    assert done.returncode == 2
    assert_mentions(done.stderr, "week.toml", *facts)


def test_a_horizon_may_be_a_time_and_either_end_of_a_front_can_be_picked(run, tmp_path):
    assert run("| bpm-exact --horizon 'Mon 13:00'").records("front")[0]["horizon"] == [13, 13]
    run("| bpm-exact -o front.jsonl")
    for flags, makespan in ("--cheapest", 14), ("--fastest --deadline Tue", 2):
        assert shell(f"bpm-front {flags} front.jsonl", cwd=tmp_path).records("schedule")[0]["makespan"] == makespan
