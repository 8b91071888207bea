"""The names that --timezone and a record's timezone take."""

import json
from pathlib import Path

import pytest

from bpmstp_tools import InputError
from bpmstp_tools.importing.cells import zones
from tests.support import DEMO, mentions, notices, raises_mentioning, shell

NO_ZONES = ["__init__/x", "Europe/__init__/x", "a/" * 3000 + "x", "x" * 5000, "Europe", "zone.tab", "../UTC", "a\0b"]


@pytest.mark.parametrize("name", [*NO_ZONES, "Factory", "factory"], ids=lambda name: ascii(name[:20]))
def test_what_is_no_zone_is_refused(plant, name: str) -> None:
    with raises_mentioning(InputError, "--timezone", "Europe/Berlin"):
        plant(timezone=name)


def test_a_record_with_no_such_zone_is_bad_input() -> None:
    stream = "".join(json.dumps(DEMO | {"timezone": name}) for name in NO_ZONES)
    done = shell("bpm-check", stream)
    assert done.returncode == 1
    assert [mentions(line, "timezone", "Europe/Berlin") for line in done.stderr.splitlines()] == [True] * len(NO_ZONES)


@pytest.mark.parametrize(("name", "count"), {"EST": 1, "mst": 1, "HST": 1, "GMT": 1, "CET": 0, "UTC-5": 0}.items())
def test_a_name_of_standard_time_gets_one_notice(plant, save, caplog, name: str, count: int) -> None:
    fees = save("hours,EUR/MWh\n00:00-12:00,1\n12:00-24:00,2\n", "fees.csv")
    plant(timezone=name, add_prices=[str(fees)])
    assert len(notices(caplog, name, "summer time")) == count


@pytest.mark.parametrize("name", ["localtime", "posixrules"])
def test_a_computers_own_name_becomes_the_zones_or_is_refused(plant, tmp_path: Path, monkeypatch, name: str) -> None:
    database = tmp_path / "zoneinfo"
    database.mkdir()
    monkeypatch.setattr(zones, "TZPATH", [str(database)])
    with raises_mentioning(InputError, "--timezone", f'"{name}"', "Europe/Berlin"):
        plant(timezone=name)
    (database / name).symlink_to(database / "posix/Asia/Tokyo")
    assert plant(timezone=name).timezone == "Asia/Tokyo"


@pytest.mark.parametrize("name", ["posix/Europe/Rome", "right/Europe/Rome", "europe/rome", "Rome"])
def test_the_stored_name_is_the_one_that_every_computer_knows(plant, name: str) -> None:
    assert plant(timezone=name).timezone == "Europe/Rome"


@pytest.mark.parametrize("name", ["EST", "Factory"])
def test_a_stored_name_that_the_flag_doubts_still_opens(name: str) -> None:
    record = DEMO | {"timezone": name, "start": "2025-07-01T00:00", "slot_minutes": 60}
    done = shell("bpm-sgh | bpm-show --csv", json.dumps(record))
    assert (done.returncode, done.stderr) == (0, "")
    assert "2025-07-01 0" in done.stdout


@pytest.mark.parametrize(
    ("title", "header", "due", "is_moved"),
    [
        ("Orders of PST Castings", "due", 36, False),
        ("EST. 1952 Smith & Sons", "due", 36, False),
        ("CST Open Orders", "due", 36, False),
        ("Times shown are CST", "due", 44, True),
        ("Date/Time (Europe/London)", "due", 37, True),
        ("Orders for CST", "due", 36, False),
        ("Customer: GMT", "due", 36, False),
        ("Central Steel Tubing (CST)", "due", 36, False),
        ("UTC Aerospace, open orders", "due", 36, False),
        ("Sales in US/Pacific region", "due", 36, False),
        ("Commandes de cet été", "due", 36, False),
        ("Orders", "due West", 36, False),
        ("Orders", "DUE WEST", 36, False),
        ("Orders", "due BST line", 36, False),
        ("Orders", "due (CET/CEST)", 36, False),
        ("All times in CST", "due", 44, True),
        ("Due dates are Eastern Time", "due", 42, True),
        ("Zeitzone: Europe/London", "due", 37, True),
        ("Orders (UTC+03:00)", "due", 35, True),
        ("Orders", "due (PDT)", 45, True),
        ("Orders", "due_utc", 38, True),
    ],
)
def test_a_zone_counts_only_where_it_is_said_of_times(week, caplog, title, header, due, is_moved):
    assert week(f"{title}\njob;hours;{header}\nA;2;2025-06-03 12:00\n")["due"] == [due]
    assert len(notices(caplog, "jobs.csv", "shown in Europe/Berlin")) == is_moved


def test_a_word_that_is_not_taken_for_a_zone_is_named(week, caplog):
    week("Backlog (MST)\njob;hours;release;due\nA;2;Mon;Tue\n")
    assert len(notices(caplog, '"MST"', "--timezone jobs:UTC-07:00")) == 1


def test_hours_and_cells_in_another_zone_get_one_notice(week, caplog):
    machines = "machine;kW;hours (UTC)\nSaw;5;04:00-12:00\nMill;5;04:00-12:00\n"
    week("job;hours;due\nA;2;2025-06-03 12:00 EST\n", machines)
    assert [len(notices(caplog, name, "shown in")) for name in ("jobs.csv", "machines.csv")] == [1, 1]


@pytest.mark.parametrize(
    "table", ["from (UTC),ct/kWh\n08:00,3\n20:00,1\n", "Prices (EET)\ntime,ct/kWh\n2025-06-02,1\n2025-06-03,1\n"]
)
def test_prices_in_another_zone_get_a_notice(prices, caplog, table):
    prices(table, begin="2025-06-02", end="2025-06-02", timezone="Europe/Rome", slot_minutes=60)
    assert notices(caplog, "prices.csv", "shown in Europe/Rome")
