"""A header is read whole, and every column is used or named. The week is that of the fixture."""

import logging
import re
import shlex
from datetime import date, datetime

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

ON_SECOND = {"modes": [[{"machine": 1}]]}


def following(error, **settings):
    """The settings with the first flag that an error advises."""
    flag, value = shlex.split(re.search(r'--[\w-]*column "[^"]*"', str(error.value))[0])
    return settings | ({"columns": (tuple(value.split("=")),)} if flag == "--column" else {"ignore_columns": (value,)})


@pytest.mark.parametrize(
    "header",
    ["not pausable", "Uninterruptible", "no pause", "cannot be paused", "nicht unterbrechbar", "unterbrechungsfrei"],
)
def test_a_negated_flag_is_turned_round(week, header):
    assert week(f"job,hours,{header}\nA,2,yes\nB,2,no\n") == {"pausable": [False, True]}


@pytest.mark.parametrize(
    "header",
    [
        "forbidden machines",
        "not on machine",
        "not on",
        "gesperrte Maschinen",
        "Ausschlussmaschine",
        "all machines but",
        "unsuitable machines",
        "except",
    ],
)
def test_negated_machines_are_the_others(week, header):
    assert week(f"job,hours,{header}\nA,2,Saw 1\n") == ON_SECOND


@pytest.mark.parametrize(
    ("header", "key"),
    [
        *(
            (it, "closed")
            for it in (
                "closed hours",
                "off hours",
                "unavailable hours",
                "Sperrzeiten",
                "Nichtarbeitszeit",
                "maintenance hours",
                "breaks",
            )
        ),
        *((it, "unattended") for it in ("unstaffed", "unmanned hours", "no operator", "nicht besetzt", "lights out")),
    ],
)
def test_negated_hours_are_the_closed_ones(week, header, key):
    assert week(machines=f"machine,kW,{header}\nSaw,5,Tue 12:15-13:00\n") == {key: [[[36, 37]]]}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("preferred machine", "Saw 2"),
        ("Ausweichmaschine", "Saw 2"),
        ("payment due", "Fri"),
        ("material delivery", "Fri"),
        ("Zahlungstermin", "Fri"),
    ],
)
def test_a_qualifier_is_asked_about_and_both_answers_work(week, header, cell):
    table = f"job,hours,{header}\nA,2,{cell}\n"
    with raises_mentioning(InputError, f'"{header}"', "--column", "--ignore-column") as error:
        week(table)
    assert week(table, **following(error)) in (ON_SECOND, {"due": [120]})
    assert week(table, ignore_columns=(header,)) == {}


@pytest.mark.parametrize("columns", ["hours,kWh per tonne", "hours,Energie (kWh/kg)", "kW,min/m", "hours,kWh je Tonne"])
def test_an_amount_for_each_of_something_else_is_refused(week, columns):
    with pytest.raises(InputError, match=" is per "):
        week(f"job,{columns}\nA,2,30\n")


def test_other_words_get_a_notice_and_filler_none(week, caplog):
    week("Auftrag,Bearbeitungszeit (Std),Liefertermin,Energie pro Auftrag (kWh),not before\nA,2,Fri,4,Tue\n")
    assert "not understood" not in caplog.text
    assert week("job,hours,customer deadline\nA,2,Fri\n") == {"due": [120]}
    assert notices(caplog, '"customer deadline"', '"due"', '"customer"')


def test_any_column_takes_any_role_and_all_are_listed(week, caplog):
    caplog.set_level(logging.INFO, "bpmstp_tools")
    given = ("due", "Lorry"), ("duration", "Oven"), ("downtime:to", "Lorry")
    found = week("job,Oven,Lorry,x\nA,2,Tue,y\n", downtime="from,Lorry\nMon 01:00,Mon 03:00\n", columns=given)
    assert found == {"due": [48], "closed": [[[1, 3]]] * 2}
    assert '"job": name, "Oven": duration, "Lorry": due, "x": not used' in caplog.text
    with raises_mentioning(InputError, '"colour"', "is no role"):
        week(columns=(("colour", "job"),))


def test_advice_on_a_shared_header_touches_one_table(week):
    tables = {"jobs": "job,hours,due\nA,2,Tue\n", "downtime": "from,to,due\nMon 01:00,Mon 03:00,2025-06-09\n"}
    with pytest.raises(InputError, match="downtime:due") as error:
        week(**tables)
    assert week(**following(error, **tables)) == {"due": [48], "closed": [[[1, 3]]] * 2}


@pytest.mark.parametrize(
    ("columns", "cells", "due"),
    [
        ("due date,due time", "2025-06-03,09:00", 33),
        ("Lieferdatum,Uhrzeit", "03.06.2025,9:00", 33),
        ("due,time", "Tue,", 48),
        ("due (UTC)", "2025-06-03 09:00", 35),
        ("due", "31.12.9999", None),
    ],
)
def test_due_times(week, columns, cells, due):
    assert week(f"job,duration (h),{columns}\nA,2,{cells}\n").get("due", [None]) == [due]


def test_midnight_in_a_workbook_is_no_whole_day(week, workbook):
    rows = [["job", "hours", "due"], ["A", 1, datetime(2025, 6, 4)], ["B", 1, date(2025, 6, 4)]]
    assert week(workbook(Jobs=rows)) == {"due": [48, 72]}


@pytest.mark.parametrize(
    "table",
    [
        "machine;kW;hours Mon-Tue\nSaw;5;06:00-14:00\n",
        "Maschine;kW;Arbeitstage;Arbeitszeit\nSaw;5;Mo-Di;6-14\n",
        "machine;kW;days;from;to\nSaw;5;1,2;06:00;14:00\n",
        "Maschine;kW;Mo;Di;Mi;Do;Fr\nSaw;5;6-14;6-14;frei;-;\n",
        "machine;kW;Mon;Tue;Wed;hours\nSaw;5;x;x;;06:00-14:00\n",
        "machine;kW;Mon start;Mon end;Tue start;Tue end\nSaw;5;6:00;14:00;6:00;14:00\n",
        "machine;kW;shift 1;shift 2\nSaw;5;Mon-Tue 06:00-10:00;Mon-Tue 10:00-14:00\n",
        "machine;kW;shift;day;start;end\nSaw;5;early;Monday;06:00;14:00\nsaw\xa0;;late;Tuesday;06:00;14:00\n",
        "Maschine;kW;Montag;Dienstag\nSaw;5;6-14;6-14\n",
        "machine;kW;hours;Tue\nSaw;5;06:00-14:00;6-14\n",
        "machine;kW;days;shift start;shift length (h)\nSaw;5;Mon-Tue;06:00;8\n",
        "machine;kW;hours incl. breaks;unattended\nSaw;5;Mon-Tue 06:00-14:00;yes\n",
        "machine;kW;hours (UTC)\nSaw;5;Mon-Tue 04:00-12:00\n",
    ],
)
def test_a_calendar_in_any_layout(week, table):
    assert week(machines=table) == {"closed": [[[0, 6], [14, 30], [38, 168]]]}


def test_namesakes_with_the_same_hours_stay_two_machines(week):
    assert len(week(machines="machine,kW,hours\nSaw,5,06:00-14:00\nSaw,5,06:00-14:00\n")["closed"]) == 2


@pytest.mark.parametrize(
    "columns", ["Mon,Tue\nSaw,5,8,8", "rota\nSaw,5,Mon-Fri 06:00-14:00", "hours,days per week\nSaw,5,6-14,5"]
)
def test_a_calendar_that_is_not_read_is_refused(week, columns):
    with raises_mentioning(InputError, "machines.csv", "calendar", "--ignore-column"):
        week(machines=f"machine,kW,{columns}\n")


def test_a_negation_of_something_else_does_not_turn_the_column_round(week):
    assert week(machines="machine,power (kW) without fan\nSaw,5\n") == {}
    for header in "hours except Sat", "hours not on weekends":
        with raises_mentioning(InputError, f'"{header}"', "negation", '"closed"'):
            week(machines=f"machine,kW,{header}\nSaw,5,06:00-14:00\n")


def test_a_break_from_and_to_is_closed(week):
    assert week(machines="machine,kW,break from,break to\nSaw,5,12:00,13:00\n")["closed"][0][:2] == [[12, 13], [36, 37]]


@pytest.mark.parametrize("role", ["closed", "hours"])
def test_a_given_role_does_not_turn_a_negation_twice(week, role):
    table = "machine,kW,non-working hours\nSaw,5,Tue 12:00-13:00\n"
    assert week(machines=table, columns=((role, "non-working hours"),)) == {"closed": [[[36, 37]]]}
