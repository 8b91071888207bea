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
