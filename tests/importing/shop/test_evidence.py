"""A column gets a role on evidence, and a row that sums others up is no job."""

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning


@pytest.mark.parametrize(
    ("table", "rates"),
    [
        ("oven,Payload (kg),Element\nA,500,90 kW\nB,700,1.1 MW\n", (90, 1100)),
        ("oven,Load [t],Connected load (kW)\nA,2,75\n", (75,)),
        ("oven,rate\nA,3\n", (3,)),
    ],
)
def test_the_power_is_found_by_its_unit(plant, table, rates):
    assert plant(machines=table).rates == rates


def test_a_column_with_no_evidence_is_asked_about(plant):
    with pytest.raises(InputError, match=r'"Teil", "Wert".*--column "duration='):
        plant("Teil,Wert\nA,3\n")
    assert plant("Teil,Wert\nA,3\n", duration_column="Wert").durations.tolist() == [3]


def test_a_second_column_of_times_is_named(plant, caplog):
    assert plant("part,curing time (h),Duration (h)\nA,7,2\n").durations.tolist() == [2]
    assert notices(caplog, "not used", '"curing time (h)"')
    with raises_mentioning(InputError, "duration", '"heating (h)"', '"cooling (h)"', "--column"):
        plant("part,heating (h),cooling (h)\nA,7,2\n")


def test_a_status_names_the_flag_that_filters(plant, caplog):
    table = "job,hours,State\nA,1,open\nB,2,shipped\n"
    assert plant(table).job_count == 2
    assert '--where "State=open"' in caplog.text
    assert plant(table, where=(("State", "open"),)).jobs == ("A",)


@pytest.mark.parametrize(
    "rows",
    [
        "A;1\nB;2\nZwischensumme KW 3;3\nC;4\nZwischensumme KW 4;4\nGesamtergebnis;7",
        "A;1\nB;2\nMontag Ergebnis;3\nC;4\nDienstag Ergebnis;4",
        "A;1\nB;2\n;3\nC;4\nTotal;7\nMax;4\nMoyenne;2,33",
        "A;1:00\nB;2:00\nC;4:00\nTotal semaine;7:00",
        "A;1\nB;2\nC;4\nMittelwert;2,333",
    ],
)
def test_summary_rows_are_no_jobs(plant, rows):
    assert plant(f"job;hours\n{rows}\n").jobs == ("A", "B", "C")


def test_errors_come_together(plant):
    with raises_mentioning(InputError, "jobs.csv:2", '"x"', "4, 5", "prices.csv", "--price-column"):
        plant("job,hours\nA,x\nB,2\nC,-1\nD,\n", prices="time,a,b\n2025-01-15 00:00,1,2\n")


@pytest.mark.parametrize(("cell", "hours"), [("P2DT1H", 49), ("2 03:00:00", 51), ("1.02:00:00", 26), ("1d 4h", 28)])
def test_durations_of_days(plant, cell, hours):
    assert plant(f"job,duration\nA,{cell}\n").durations.tolist() == [hours]


def test_rounding_is_put_in_figures_and_auto_avoids_it(plant, caplog):
    table = "job,minutes,qty\nA,45,2\nB,90,1\n"
    assert plant(table).durations.tolist() == [1, 1, 2]
    assert notices(caplog, "33.3 %", "--slot-minutes auto")
    instance = plant(table, slot_minutes="auto")
    assert (instance.slot_minutes, instance.durations.tolist(), instance.prices) == (
        15,
        [3, 3, 6],
        (100,) * 4 + (50,) * 4,
    )
    assert plant("job,minutes\nA,7\n", slot_minutes="auto").slot_minutes == 10
    assert plant("job,minutes\nA,597\n", slot_minutes="auto").slot_minutes == 60


def test_too_many_rows_are_refused_before_they_are_read(plant):
    with raises_mentioning(InputError, "jobs.csv", "rows", "100,000"):
        plant("job,hours\n" + '"unclosed,1\n' * 102_000)
