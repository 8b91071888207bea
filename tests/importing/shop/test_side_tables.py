"""Downtime, changeovers and plans account for their columns too. The week is that of the fixture."""

import pytest

from bpmstp_tools import ImportSettings, InputError, import_plan, replan
from tests.support import assert_mentions, notices, raises_mentioning, shell

FAMILIES = "job,hours,family\nA,1,oak\nB,1,ash\n"


@pytest.mark.parametrize(
    "table",
    [
        "machine;date;from;to\nSaw 1;2025-06-03;22:00;02:00",
        "machine;date;time\nSaw 1;2025-06-03;22:00-02:00",
        "machine;when\nSaw 1;Tue 22:00 - 02:00",
        "machine;from;to\nSaw 1;2025-06-03 22:00;02:00",
        "Anlage;Startdatum;Startzeit;Enddatum;Endzeit\nSaw 1;03.06.2025;22:00;04.06.2025;02:00",
        "machine;from;time;to;time\nSaw 1;2025-06-03;22:00;2025-06-04;02:00",
        "Maschine;Datum;Uhrzeit;Dauer (min)\nSaw 1;03.06.2025;22:00;240",
        "machine;date;from;hours\nSaw 1;45811;22:00;4\nTotal;;;4",
        "asset;start;length\nSaw 1;Tue 22:00;4 h",
        "machine;from;to;hours\nSaw 1;Tue 22:00;Wed 02:00;4",
        "machine;from (UTC);to\nSaw 1;2025-06-03 20:00;2025-06-04 00:00",
        "All times in UTC;;\nmachine;from;to\nSaw 1;2025-06-03 20:00;2025-06-04 00:00",
        "machine;from;to;Status\nSaw 1;Tue 22:00;Wed 02:00;geplant\nSaw 2;Mon;Mon;storniert",
        "machine;from;to;cancelled;repeat\nSaw 1;Tue 22:00;Wed 02:00;no;once\nSaw 2;Mon;Mon;yes;",
    ],
)
def test_a_span_in_any_layout(week, table):
    assert week(downtime=table + "\n") == {"closed": [[[46, 50]], None]}


def test_all_day_in_place_of_a_time_is_the_whole_date(week):
    assert week(downtime="machine;date;from;to\nSaw 1;2025-06-03;all day;\nSaw 2;2025-06-02;01:00;02:00\n") == {
        "closed": [[[24, 48]], [[1, 2]]]
    }


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("from,to,Turnus\nMon,Mon,14 Tage", ['"Turnus"', "repeats"]),
        ("from,to,note\nMon,Mon,weekly", ['"note"', "repeats"]),
        ("what,from,to\nSaww 1,Mon,Mon", ["downtime.csv:2", '"Saww 1"', '"Saw 1"', '"Saw 2"']),
        ("all machines except,from,to\nSaw 1,Mon,Mon", ['"all machines except"', "negation"]),
        ("from,to,status\nMon,Mon,perhaps", ["downtime.csv:2", '"perhaps"', "planned", "running", "done", "cancelled"]),
        ("from,to,hours\nMon 08:00,Mon 10:00,7", ["downtime.csv:2", "duration", '"7"', "start", "end"]),
        ("date,hours\n2025-06-03,4", ["downtime.csv:2", "duration", '"4"', "start", "end"]),
    ],
)
def test_what_could_change_a_downtime_is_refused(week, table, facts):
    with raises_mentioning(InputError, *facts):
        week(downtime=table + "\n")


@pytest.mark.parametrize(
    ("corner", "is_turned"),
    [
        ("von/nach", False),
        ("from → to", False),
        ("nach \\ von", True),
        ("from → / to ↓", True),
        ("next/previous", True),
    ],
)
def test_the_corner_tells_which_way_a_matrix_runs(week, corner, is_turned):
    matrix = week(FAMILIES, changeovers=f"{corner},oak,ash\noak,x,1 h\nash,2 h,x\n")["changeovers"][0]
    assert matrix == ([[0, 2], [1, 0]] if is_turned else [[0, 1], [2, 0]])


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("h,oak,ash\noak,0,n/a\nash,2,0", ["changeovers.csv:2", '"n/a"', "0"]),
        (
            "from,to,strip (min),wash (min)\noak,ash,5,9",
            ['"strip (min)"', '"wash (min)"', '--column "changeovers:time=HEADER"'],
        ),
        ("from,to,hours,both ways\noak,ash,1,yes", ['"both ways"', "direction"]),
    ],
)
def test_a_mark_is_no_zero(week, table, facts):
    with raises_mentioning(InputError, *facts):
        week(FAMILIES, changeovers=table + "\n")


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("h,oak,ash\noak,,-\nash,2,", ["no time", '"oak" ... "ash"']),
        ("from,to,hours\noak,ash,\nash,oak,2", ["no time", '"oak" ... "ash"']),
        (",oak,ash\noak,0,45\nash,20,0", ["changeovers.csv:2", '"45"', "unit"]),
        ("from,to,hours,scrap (kg)\nany,any,1,30", ["not used", '"scrap (kg)"']),
    ],
)
def test_holes_and_bare_numbers_are_named(week, table, facts, caplog):
    week(FAMILIES, changeovers=table + "\n")
    assert notices(caplog, *facts)


@pytest.fixture
def shop(plant):
    period = {"begin": "2025-06-02", "end": "2025-06-03", "slot_minutes": 60}
    return plant("job,hours\nA,4\nB,2\n", "machine,kW\nSaw,5\n", "from,to,EUR/kWh\n00:00,24:00,0.2\n", **period)


def test_a_plan_with_dates_and_times_apart(shop, save, caplog):
    plan = save("job,machine,date,start,end,who\nA,Saw,2025-06-02,22:00,02:00,Al\nB,Saw,2025-06-03,06:00,09:00,Jo\n")
    assert import_plan(plan, shop).start.tolist() == [22, 30]
    assert notices(caplog, "prices.csv:3", '"end"', "duration")
    assert notices(caplog, "not used", '"who"')


def test_a_job_that_has_not_started_is_planned_anew(shop, save):
    plan = save("job,machine,start,Status\nA,Saw,Mon 01:00,nicht begonnen\nB,Saw,Mon 08:00,läuft\n")
    assert replan(shop, "Mon 09:00", plan)[0].release == (9, 8)


def test_a_planned_and_an_actual_start_are_told_apart(shop, save):
    plan = save("job,machine,Start Soll,Start Ist\nA,Saw,Mon 01:00,Mon 07:00\nB,Saw,Mon 15:00,\n")
    assert replan(shop, "Mon 09:00", plan)[0].release == (7, 9)


def test_two_starts_are_asked_about(shop, save):
    plan = save("job,machine,Start alt,Start neu\nA,Saw,Mon 01:00,Mon 07:00\nB,Saw,Mon 05:00,\n")
    with pytest.raises(InputError, match='--column "start=HEADER"'):
        replan(shop, "Mon 09:00", plan)
    for settings in ImportSettings(columns=(("start", "Start neu"),)), ImportSettings(ignore_columns=("Start alt",)):
        assert replan(shop, "Mon 09:00", plan, settings)[0].release == (7, 9)


def test_a_second_flag_gets_a_notice_and_a_bad_plan_leaves_no_instance(shop, save, tmp_path):
    command = "bpm-import --jobs gone.csv --jobs jobs.csv --machines machines.csv --prices prices.csv"
    done = shell(command, cwd=tmp_path)
    assert done.returncode == 0
    assert_mentions(done.stderr.splitlines()[0], "--jobs", '"gone.csv"', "not used")
    save("job,start\nA,0\n", "plan.csv")
    done = shell(f"{command} --plan plan.csv", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("table", ["machine,from,to\nSaw 1,Tue 06:00,", "machine,from,to,why\nSaw 1,Tue 06:00,-,pump"])
def test_a_downtime_whose_end_is_not_known_lasts_to_the_end(week, caplog, table):
    assert week(downtime=table + "\n") == {"closed": [[[30, 168]], None]}
    assert notices(caplog, "downtime.csv:2", "no end", "prices")


def test_a_whole_serial_number_among_times_gets_a_notice(week, caplog):
    assert week(downtime="machine,from,to\nSaw 1,45810.25,45810.5\nSaw 2,45811,45811\n") == {
        "closed": [[[6, 12]], [[24, 48]]]
    }
    assert notices(caplog, "downtime.csv:3", "serial", "end")
