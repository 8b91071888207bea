"""Columns under a planner's own headers: each is read, or the message names the --column that settles it."""

import logging
import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from bpmstp_tools import InputError, import_plant
from tests.support import notices

CREW = [["name", "count"], ["loader", 2], ["setter", 1]]
MOULDS = "job,hours,mould\nA,1,M1\nB,1,M2\n"
NIGHT = [0] * 18 + [1] * 12


def table(text):
    return [line.split(",") for line in text.splitlines()]


def advised(error):
    return tuple(re.findall(r'add --column "([^=]+)=([^"]+)"', str(error.value)))


@pytest.mark.parametrize(
    "header", ["Start,Finish", "Start time,Finish time", "Since,Till", "On,Off", "Time in,Time out", "Start,Off"]
)
def test_a_shift_has_the_usual_words_for_its_ends(week, header):
    keys = week(resources=table(f"name,days,{header}\nloader,Mon,18:00,06:00"))
    assert keys["resources"][0]["capacity"] == [*NIGHT, 0]
    assert week(machines=f"machine,kW,days,{header}\nSaw,5,Mon,18:00,06:00\n")["closed"] == [[[0, 18], [30, 168]]]


@pytest.mark.parametrize("header", ["Home", "Home time"])
def test_clock_times_under_a_strange_header_are_no_length(week, header):
    for tables in (
        {"resources": table(f"name,Start,{header}\nloader,18:00,06:00")},
        {"machines": f"machine,kW,Start,{header}\nSaw,5,18:00,06:00\n"},
        {"downtime": f"machine,from,{header}\nSaw 1,Mon 18:00,06:00\n"},
    ):
        with pytest.raises(InputError) as error:
            week(**tables)
        assert advised(error)[0] == ("to", header)
        keys = week(**tables, columns=advised(error)[:1])
        if "resources" in tables:
            assert keys["resources"][0]["capacity"][6:30] == NIGHT[6:]
        else:
            assert keys["closed"][0][0] == ([18, 30] if "downtime" in tables else [6, 18])


@pytest.mark.parametrize(("header", "cell"), [("Shift length", "12:00"), ("Lasts", "12 h")])
def test_a_shift_may_have_a_length(week, header, cell):
    keys = week(resources=table(f"name,days,start,{header}\nloader,Mon,18:00,{cell}"))
    assert keys["resources"][0]["capacity"] == [*NIGHT, 0]


@pytest.mark.parametrize("header", ["Down since,Back up", "Off,On", "Out,Back", "Down,Up", "Start,Finish"])
def test_downtime_runs_from_off_to_on(week, header):
    assert week(downtime=f"machine,{header}\nSaw 1,Mon 03:00,Tue 12:00\n")["closed"] == [[[3, 36]], None]


def test_downtime_may_be_in_weekdays_and_its_end_is_no_length(week):
    assert week(downtime="machine,Down,Back\nSaw 1,Mon,Tue\n")["closed"] == [[[0, 48]], None]
    with pytest.raises(InputError, match="to=Up time"):
        week(downtime="machine,from,Up time\nSaw 1,Mon 06:00,08:00\n")


@pytest.mark.parametrize("header", ["Lunch out,Lunch in", "Out,Back"])
def test_a_break_is_not_read_as_a_shift(week, header):
    machines = f"machine,kW,{header}\nSaw,5,12:00,13:00\n"
    with pytest.raises(InputError) as error:
        week(machines=machines)
    assert week(machines=machines, columns=advised(error))["closed"][0][:2] == [[12, 13], [36, 37]]


def test_each_strange_column_is_offered_a_role(week):
    downtime = "machine,Broke,Mended\nSaw 1,Mon 03:00,Tue 12:00\n"
    with pytest.raises(InputError) as error:
        week(downtime=downtime)
    assert week(downtime=downtime, columns=advised(error))["closed"] == [[[3, 36]], None]
    crew = table("name,Bodies,Rota\nloader,3,Mon 00:00-02:00")
    with pytest.raises(InputError) as error:
        week(resources=crew)
    assert week(resources=crew, columns=advised(error))["resources"][0]["capacity"] == [3, 3, 0]


def test_a_crew_is_read_and_its_hours_are_told(week, caplog):
    caplog.set_level(logging.INFO, "bpmstp_tools")
    week(resources=table("Who,Heads,Works\nloader,2,Mon-Fri 06:00-14:00\nloader,1,Sat 20:00-24:00"))
    assert notices(caplog, '"loader"', "Mon-Fri 06:00-14:00 (2)", "Sat 20:00-24:00 (1)")
    assert notices(caplog, '"loader"', "0 ... 2", "44 h")


def test_cells_that_name_resources_are_needs(week):
    keys = week("job,hours,Loading\nA,2,2 loaders for 1 h\nB,2,\n", resources=CREW)
    assert keys["needs"] == [[{"resource": 0, "amount": 2, "slots": 1}], None]


@pytest.mark.parametrize("header", ["Mould change by", "Who swaps"])
def test_cells_that_name_resources_are_changeover_needs(week, header):
    keys = week(MOULDS, f"machine,kW,{header}\nP,5,Setter\n", resources=CREW, changeovers="machine,time\nP,1 h\n")
    assert keys["changeover_needs"] == [[{"resource": 1}]]


@pytest.mark.parametrize(
    ("tables", "advice"),
    [
        ({"machines": "machine,kW,Minder\nP,5,setter\n"}, ("changeover needs", "Minder")),
        ({"jobs": "job,hours,Not for\nA,1,loader\n"}, ("needs", "Not for")),
        ({"jobs": "job,hours,Help\nA,1,loader\nB,1,loader\nC,1,crane\n"}, ("needs", "Help")),
    ],
)
def test_resources_in_a_doubtful_column_are_an_error(week, tables, advice):
    with pytest.raises(InputError) as error:
        week(**tables, resources=CREW)
    assert advised(error) == (advice,)


def test_a_promise_is_the_due_time_unless_there_is_another(week):
    assert week("job,hours,Promised\nA,1,Tue\n")["due"] == [48]
    assert week("job,hours,Promised date\nA,1,2025-06-03\n")["due"] == [48]
    assert week("job,hours,Promised,Due\nA,1,Tue,Mon\n")["due"] == [24]
    assert "due" not in week("job,hours,Promised by\nA,1,Anna\n")


@pytest.mark.parametrize(("cell", "is_told"), [("Wed", True), ("2025-06-04 10:00", True), ("2024-06-04", False)])
def test_unused_times_within_the_period_get_a_notice(week, caplog, cell, is_told):
    assert "due" not in week(f"job,hours,Truck\nA,1,{cell}\n")
    assert ('--column "due=Truck"' in caplog.text) == is_told


@pytest.mark.parametrize(
    ("changes", "first", "second"),
    [
        ("Press,Mould change time\nSaw 1,1 h\nSaw 2,2 h\n", [[0, 1], [1, 0]], [[0, 2], [2, 0]]),
        ("Mould on,Mould off,time\nM2,M1,1 h\nM1,M2,2 h\n", [[0, 1], [2, 0]], [[0, 1], [2, 0]]),
        ("to,time\nM2,1 h\nM1,2 h\n", [[0, 1], [2, 0]], [[0, 1], [2, 0]]),
    ],
)
def test_changeovers_need_not_name_both_sides(week, changes, first, second):
    assert week(MOULDS, changeovers=changes)["changeovers"] == [first, second]


def test_a_lone_column_of_families_is_not_dropped(week):
    with pytest.raises(InputError) as error:
        week(MOULDS, changeovers="Mould,time\nM1,1 h\nM2,2 h\n")
    assert advised(error) == (("changeovers:to", "Mould"),)


def test_a_max_wait_that_is_cut_says_why(week, caplog):
    keys = week("order,step,hours,max wait\nA,1,1.5,\nA,2,1,2 h\n")
    assert keys["follows"][1] == [{"job": 0, "max_wait": 1}]
    assert notices(caplog, "jobs.csv:3", "max wait ... 60 min", "padded ... 30 min")
    assert "falls inside" not in caplog.text


def test_datetimes_keep_their_named_zone():
    first = datetime(2025, 6, 2, tzinfo=ZoneInfo("Europe/Vienna"))
    prices = {"time": [first + timedelta(hours=hour) for hour in range(4)], "EUR/MWh": [1, 2, 3, 4]}
    instance = import_plant(table("job,hours\nA,1"), table("machine,kW\nSaw,5"), prices)
    assert (instance.timezone, instance.start) == ("Europe/Vienna", "2025-06-02T00:00:00+02:00")
