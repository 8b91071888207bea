"""Which format a record is read in and written in."""

import io
import json

import pytest

from bpmstp_tools import InputError, read_records, write_records
from tests.support import notices, raises_mentioning

BASE = {"durations": [1], "rates": [2], "prices": [1, 2, 3]}
OFF = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 0, "up_rate": 0}
STANDBY = {"standby": [{"idle_rate": 1, "off": [OFF]}]}
FIRST = {"machine": [0], "start": [0]}


def copied(*records):
    copy = io.StringIO()
    write_records(read_records(io.StringIO("\n".join(map(json.dumps, records)))), copy)
    return list(map(json.loads, copy.getvalue().splitlines()))


@pytest.mark.parametrize(
    ("keys", "written"), [({}, None), ({"due": [2]}, 2), ({"job_rates": [[1]]}, 3), ({"estimated_from": 0}, 3)]
)
def test_the_lowest_format_is_written(keys, written):
    (instance,) = copied(BASE | {"format": 3} | keys)
    assert instance.get("format") == written
    assert instance.items() >= keys.items()


@pytest.mark.parametrize("lower", [{}, {"format": 2, "due": [2]}])
def test_in_a_lower_format_the_keys_of_a_site_are_the_users_own(lower, caplog):
    instance, schedule = copied(BASE | lower | {"cap": 1}, FIRST | {"switches": "mine"})
    assert (instance.get("format"), instance["cap"], schedule["switches"]) == (lower.get("format"), 1, "mine")
    assert instance["name"] == copied(BASE | lower)[0]["name"]
    assert caplog.text.count('"format": 3') == 2


def test_a_profile_needs_format_3():
    with raises_mentioning(InputError, "modes", "profile", '"format": 3'):
        copied(BASE | {"format": 2, "modes": [[{"machine": 0, "rate": [1]}]]})


def test_switches_are_written_in_format_3_where_there_is_standby():
    def switches(keys):
        return copied(BASE | {"format": 3} | keys, FIRST)[1].get("switches")

    assert switches(STANDBY | {"base_load": 1}) == [[[0, "on"], [1, 0]]]
    assert switches(STANDBY) is switches({"base_load": 1}) is None


def test_switches_are_checked_and_dropped_where_the_format_is_lowered(caplog):
    instance, idling = BASE | STANDBY | {"format": 3}, FIRST | {"switches": [[[0, "on"], [2, 0]]]}
    _, schedule = copied(instance, idling | {"cost": 4})
    assert (schedule["cost"], "switches" in schedule) == (2, False)
    assert notices(caplog, "switches", "cost ... 4", "format 2")
    with raises_mentioning(InputError, "cost", "2 ... 4"):
        copied(instance, idling | {"cost": 2})
