import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning


def quarters(minutes=15):
    return f"time,EUR/MWh\n2025-01-15 00:00,100\n2025-01-15 00:{minutes},50\n"


def test_an_8_hour_job_on_half_hourly_prices(plant):
    assert plant("name,duration\nA,8 h\n", prices=quarters(30)).durations.tolist() == [16]


def test_a_job_is_rounded_up_with_a_notice(plant, caplog):
    assert plant("name,duration\nA,1.1 h\n", prices=quarters()).durations.tolist() == [5]
    assert notices(caplog, "jobs.csv:2", '"1.1 h"', "rounded", "5 slots", "15 min")


@pytest.mark.parametrize(
    ("header", "cell", "slots"),
    [
        ("duration", "6", 6),
        ("duration", "6.0", 6),
        ("duration (h)", "6 slots", 6),
        *(("duration", cell, 6) for cell in ("1.5 h", "1,5h", "90 min", "90m", "1:30", "01:30:00", "1h30", "1:30 h")),
        *(("duration", cell, 6) for cell in ("1 h 30 min", "PT1H30M", "5400 s", "1,5 Std.", "1.5 Hours")),
        ("duration", "1 d 2 h", 104),
        ("duration", "26:00", 104),
        *((header, "1.5", 6) for header in ("hours", "duration_h", "DurationHours", "Dauer [Std]", "Durée (heures)")),
        *((header, "90", 6) for header in ("minutes", "Bearbeitungszeit in min", "Machine time (min)")),
        ("Min. duration (h)", "2", 8),
        ("Min. duration", "2", 2),
        ("Job's duration", "2", 2),
        ("hour(s)", "2", 8),
        ("duration (hh:mm)", "1:30", 6),
        ("duration (days)", "0.5", 48),
        ("duration (h)", "0.25000000001", 1),
    ],
)
def test_durations(plant, caplog, header, cell, slots):
    assert plant(f"name;{header}\nA;{cell}\n", prices=quarters()).durations.tolist() == [slots]
    assert "rounded" not in caplog.text


@pytest.mark.parametrize(
    "table",
    [
        "name,duration\nA,3\nB,2\n",
        "A,3\nB,2",
        "3,A\n2,B\n",
        "1,A,3\n2,B,2\n",
        "DURATION , NAME \n 3 , A\n\n,\n2,B\n",
        "Week 43\n\nPlanner;Ann\nWeek;43\nAuftrag;Dauer\nA;3\nB;2\nSumme;5\n",
        "sep=;\nname;duration;\nA;3;\nB;2;\n;;\n",
        "# exported\nname\tduration\nA\t3\n# a remark\nB\t2\n",
        "Details,Values\nname,duration\nA,3\nB,2\n",
        "name,duration\n,h\nA,3\nB,2\n",
        "name,duration,unit\nA,180,min\nB,2,h\n",
        "id,customer,name,hours,remarks\n7,X,A,3,rush\n9,Y,B,2,\n",
        "| job | hours |\n|---|---|\n| A | 3 |\n| B | 2 |\n",
        "job   hours\nA     3\nB     2\n",
        "Durations in minutes\nname,duration\nA,180\nB,120\n",
        "A,3 h,1\nB,2 h,1\n",
        "# name,duration\nA,3\nB,2\n",
        "job hours\nA 3\nB 2\n",
        "Nimike,Työaika\nA,3\nB,2\n",
        "name,duration\nA,3\nname,duration\nB,2\n",
        '[{"name": "A", "hours": 3}, {"name": "B", "hours": 2}]',
        "\ufeffname,duration\rA,3\rB,2\r",
        "name\tduration\r\nA\t3\r\nB\t2\r\n".encode("utf-16"),
        "name,duration\nA,3\nB,2\n".encode("utf-16-be"),
    ],
)
def test_layouts(plant, table):
    instance = plant(table)
    assert (instance.jobs, instance.durations.tolist()) == (("A", "B"), [3, 2])


@pytest.mark.parametrize(
    "table", ["3\n2\n4\n", "duration\n3\n2\n4", "3 h\n120 min\n4:00\n", "# Source: me\n3\n2\n4", "3,2,4", "3 2 4\n"]
)
def test_bare_columns(plant, table):
    instance = plant(table)
    assert (instance.jobs, instance.durations.tolist()) == (None, [3, 2, 4])


def test_quantities_make_numbered_copies(plant, caplog):
    instance = plant("name,hours,qty\nA,3,2\nB,2,\nC,1,0\nA #1,4,1\n")
    assert instance.jobs == ("A #2", "A #3", "B", "A #1")
    assert instance.durations.tolist() == [3, 3, 2, 4]
    assert notices(caplog, "jobs.csv:3", "quantity", "1")
    assert notices(caplog, "jobs.csv:4", "quantity", "0")


@pytest.mark.parametrize(("last", "count"), [("Total hours,6", 3), (",6", 3), ("Total overhaul,5", 4), ("D,6", 4)])
def test_a_total_is_told_from_a_job(plant, caplog, last, count):
    assert plant(f"name,hours\nA,3\nB,2\nC,1\n{last}\n").job_count == count
    assert bool(notices(caplog, "jobs.csv:5", "skipped", "total")) == (count == 3)


@pytest.mark.parametrize("header", ["Changeover (h)", "start", "Latest start"])
def test_constraints_that_we_lack_are_refused(plant, header):
    table = f"name,duration,{header}\nA,3,5\n"
    with raises_mentioning(InputError, f'--ignore-column "{header}"'):
        plant(table)
    assert plant(table, ignore_columns=(header,)).durations.tolist() == [3]


def test_a_job_s_power_can_be_dropped_and_the_machines_keep_theirs(plant):
    instance = plant("name,duration,power\nA,3,5\n", machines="machine,power\nM,7\n", ignore_columns=("power",))
    assert (instance.constraints, instance.rates) == ({}, (7,))


def test_other_columns_are_named(plant, caplog):
    plant("name,duration,colour\nA,3,red\n")
    assert 'not used: "colour"' in caplog.text


def test_only_a_job_s_unused_columns_are_said_to_be_shown_in_the_plan(plant, caplog):
    instance = plant("name,duration,colour\nA,3,red\n", machines="machine,power,maker\nM,7,Acme\n")
    assert instance.extra["job_columns"] == {"colour": ["red"]}
    said = {name: "the plan shows" in notices(caplog, "not used", name)[0] for name in ("colour", "maker")}
    assert said == {"colour": True, "maker": False}


def test_where_picks_jobs(plant):
    assert plant("name,hours,state\nA,3,done\nB,2,Open\n", where=(("State", "open"),)).jobs == ("B",)


def test_names_stay_as_they_are(plant):
    names = ("=SUM(A1)", "<b>", "$x_1$", "#12", "007", "a, b", 'say "x"', "NA", "two\nlines", "Tür")
    rows = "".join('"{}",1\n'.format(name.replace('"', '""')) for name in names)
    assert plant(f"name,duration\n{rows}").jobs == names


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Gehäuse groß", "Pièce façonnée"), "cp1252"),
        (("Корпус насоса", "Вал приводной", "Шестерня"), "cp1251"),
        (("Wał napędowy", "Łożysko", "Pierścień uszczelniający"), "cp1250"),
    ],
)
def test_code_pages(plant, caplog, names, encoding):
    table = ("name;duration\n" + "".join(f"{name};1\n" for name in names)).encode(encoding)
    assert plant(table).jobs == names
    assert notices(caplog, "jobs.csv", encoding, "--encoding")


def test_a_code_page_can_be_named(plant):
    assert plant("name;duration\nTür;1\n".encode("cp850"), encoding="cp850").jobs == ("Tür",)


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("name,duration\nA,tbd\nB,2\n", ["jobs.csv:2", "duration", '"tbd"', "number"]),
        ("name,duration\nA,\nB,2\n", ["jobs.csv:2", "duration", "missing"]),
        ("name,duration\nA,-\nB,2\n", ["jobs.csv:2", '"-"']),
        ("A,3\nB,tbd\nC,2\n", ["jobs.csv:2", '"tbd"']),
        ("about 3\n2\n", ["jobs.csv:1", '"about 3"']),
        ("name,duration\nA,0\n", ["jobs.csv:2", '"0"', "above 0"]),
        ("name,duration\nA,2.5\n", ["jobs.csv:2", '"2.5"', "whole", '"duration (h)=duration"']),
        ("name,duration\nA,2,5\n", ["jobs.csv:2", "cells", "quotes"]),
        ("name,duration\nA,3 kg\n", ["jobs.csv:2", "unit", '"kg"']),
        ("name,duration (weeks)\nA,3\n", ["unit", '"duration (weeks)"']),
        ("name,duration (min)\nA,1:30\n", ["jobs.csv:2", '"1:30"', "seconds"]),
        ("name\tduration (min)\nA\t1.200\nB\t90\n", ["jobs.csv:2", '"1.200"', "--decimal"]),
        ("name,duration\nA,1e12\n", ["jobs.csv:2", '"1e12"', "200,000"]),
        ("name,duration,quantity\nA,1,999999999999\n", ["999,999,999,999 jobs", "100,000"]),
        ("name,duration,quantity\nA,1,2.5\n", ["jobs.csv:2", "quantity", '"2.5"']),
        ("name,total hours,qty\nA,6,3\n", ['--ignore-column "qty"']),
        ("name,hours,minutes\nA,1.5,90\n", ["duration", '"hours"', '"minutes"', "--column"]),
        ("A,3,5\nB,7,9\n", ["duration", '"column 2"', '"column 3"', "--column"]),
        ("name\nJob 1\nJob 2\n", ["no column", '"name"', '--column "duration=HEADER"']),
        ('name,duration\n"A,3\nB,2\n', ["jobs.csv:2", "quotes", "end"]),
        ("name,duration\n", ["jobs.csv", "no rows"]),
        ("\n \n", ["jobs.csv", "empty"]),
    ],
)
def test_faults(plant, table, facts):
    with raises_mentioning(InputError, *facts):
        plant(table)


def test_a_time_needs_a_slot_length(plant):
    with pytest.raises(InputError, match="--slot-minutes"):
        plant("2 h\n", prices="1\n2\n")
    assert plant("2 h\n", prices="1\n2\n", slot_minutes=30).durations.tolist() == [4]


def test_cells_that_list_machines_are_the_allowed_ones_under_any_header(plant):
    machines = "machine,kW\nLathe,5\nMill,7\n"
    instance = plant('job,duration,can run on\nShaft,1,Mill\nHub,1,"Lathe, Mill"\n', machines)
    assert [mode.machine for mode in instance.modes[0]] == [1]
    assert plant("job,duration,remark\nShaft,1,Mill\nHub,1,urgent\n", machines).modes is None
