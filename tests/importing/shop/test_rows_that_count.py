"""Which rows count, and what bare numbers mean: the flags in a message lead to the right instance."""

import re

import pytest

from bpmstp_tools import InputError
from tests.support import notices

FURTHER_ROWS = (
    "ref,due,state,task,machine,hours\nM1,Tue,open,cut,Saw 1,1\n,,,trim,Saw 2,2\n"
    "M2,Wed,cancelled,cut,Saw 1,3\n,,,trim,Saw 2,4\n"
)


def advised(text, flag):
    return tuple(re.findall(rf"""--{flag} ["']([^=]+)=([^"']*)["']""", text))


def refusal(read, *tables, **settings):
    with pytest.raises(InputError) as error:
        read(*tables, **settings)
    return str(error.value)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Taakstatus", ("Gereed gemeld", "Gereed om te starten", "Gepland")),
        ("situation", ("cancelled", "", "waiting")),
        ("IsOpComplete", ("True", "False", "False")),
        ("storniert", ("x", "", "")),
        ("active", ("0", "1", "1")),
        ("not active", ("yes", "no", "no")),
    ],
)
def test_a_column_that_rules_rows_out_gets_its_filter(plant, caplog, header, cells):
    table = f"job,hours,{header}\n" + "".join(f"{job},1,{cell}\n" for job, cell in zip("ABC", cells, strict=True))
    assert len(plant(table).jobs) == 3
    where = advised(caplog.text, "where")[:1]
    caplog.clear()
    assert list(plant(table, where=where).jobs) == ["B", "C"]
    assert not notices(caplog, "all rows are read")


def test_a_blocked_machine_gets_its_filter(plant, caplog):
    machines = "machine,kW,blocked\nA,1,no\nB,2,yes\n"
    plant(machines=machines)
    assert list(plant(machines=machines, where=advised(caplog.text, "where")).machines) == ["A"]


def test_a_filter_that_leaves_out_every_job_is_refused(plant):
    assert "leaves no row" in refusal(plant, "job,hours,state\nA,1,done\n", where=(("state!", "done"),))


def test_further_rows_are_steps_and_go_with_their_order(week, caplog):
    columns = advised(refusal(week, FURTHER_ROWS), "column")
    assert len(week(FURTHER_ROWS, columns=columns)["due"]) == 4
    found = week(FURTHER_ROWS, columns=columns, where=advised(caplog.text, "where"))
    assert (found["follows"], found["due"]) == ([None, [{"job": 0}]], [None, 48])


def test_an_order_outlasts_its_first_row(plant):
    table = "order,step,hours,status\nA,10,1,open\n,20,1,open\nB,10,1,done\n,20,1,open\n"
    assert list(plant(table, where=(("status!", "done"),)).jobs) == ["A step 10", "A step 20", "B step 20"]


def test_downtime_of_unknown_statuses_and_machines_has_a_way_on(week):
    table = "asset,status,from,to\nSaw 1,WAPPR,Mon 01:00,Mon 02:00\nSaw 2,CAN,Tue,Tue\nVan,WAPPR,Wed,Wed\n"
    where = advised(refusal(week, downtime=table), "where")
    where += advised(refusal(week, downtime=table, where=where), "where")
    assert week(downtime=table, where=where)["closed"] == [[[1, 2]], None]


def test_a_calendar_of_open_times_closes_the_rest(week, caplog):
    table = "Nº,Fecha,Hora inicial,Hora final,Turno\nSaw 1,2025-06-03,5:30:00,14:30:00,1\n"
    week(downtime=table)
    found = week(downtime=table, columns=advised(caplog.text, "column"))
    assert found["closed"] == [[[0, 30], [38, 168]], None]


def test_bare_durations_get_the_flag_for_their_unit(week, caplog):
    week("job,duration\nA,90\n")
    assert advised(caplog.text, "column") == (("duration (min)", "duration"), ("duration (h)", "duration"))
    columns = advised(refusal(week, "job,duration,due\nA,240,Fri\n"), "column")[:1]
    assert week("job,duration,due\nA,240,Fri\n", columns=columns) == {"due": [120]}


def test_a_column_with_some_times_gets_the_flags_for_them(week, caplog):
    table = "job,hours,stock\nA,1,at once\nB,1,2025-06-03\n"
    week(table)
    assert week(table, columns=advised(caplog.text, "column")[1:]) == {"release": [None, 24]}


def test_numbers_that_name_machines_get_the_flag_for_that(week):
    tables = "job,machine,hours\nA,720,1\n", "Platz,name,kW\n710,Saw,1\n720,Drill,2\n"
    assert week(*tables, columns=advised(refusal(week, *tables), "column"))["modes"] == [[{"machine": 1}]]


def test_several_faults_are_numbered(week):
    assert "[fault 2 of 2]" in refusal(week, "job,hours,due,release\nA,1,soon,later\n")


def test_a_column_of_long_numbers_that_are_all_machines_binds(week):
    tables = "job,No.,hours\nA,120,1\nB,110,1\n", "name,kW\n110,1\n120,2\n"
    found = week(*tables, columns=advised(refusal(week, *tables), "column"))
    assert found["modes"] == [[{"machine": 1}], [{"machine": 0}]]


def test_a_clock_beside_a_start_is_offered_as_an_end_and_as_a_length(week):
    table = "machine,from,ESTDUR\nSaw 1,2025-06-02 08:00,2:00\n"
    end, length = advised(refusal(week, downtime=table), "column")[:2]
    assert week(downtime=table, columns=(end,))["closed"] == [[[8, 26]], None]
    assert week(downtime=table, columns=(length,))["closed"] == [[[8, 10]], None]


@pytest.mark.parametrize(
    ("table", "role", "closed"),
    [
        ("machine,date,span\nSaw 1,2025-06-03,06:00-14:00\n", ("open hours", "span"), [[0, 30], [38, 168]]),
        ("machine,date\nSaw 1,2025-06-03\n", ("open date", "date"), [[0, 24], [48, 168]]),
    ],
)
def test_open_times_may_be_ranges_of_hours_or_whole_days(week, table, role, closed):
    assert week(downtime=table, columns=(role,))["closed"] == [closed, None]


def test_a_base_quantity_is_offered_before_the_time_is_known_to_be_for_pieces(plant):
    def read(**settings):
        jobs = "job,quantity,base quantity,duration (h)\nA,200,100,3\n"
        return plant(jobs, "machine,kW\nSaw,5\n", "price\n" + "1\n" * 8, slot_minutes=60, **settings)

    advice = refusal(read).partition("may be a base quantity")[2]
    assert list(read(columns=advised(advice, "column")).durations) == [6]
