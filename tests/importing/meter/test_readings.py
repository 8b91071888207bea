"""What a meter's cells say against its headers: counters, registers, quality flags and closing midnights."""

from datetime import datetime, timedelta
from itertools import accumulate

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

HOURS = [datetime(2025, 6, 2) + timedelta(hours=at) for at in range(49)]
SUN = [0] * 7 + [2, 6, 11, 15, 18, 18, 14, 9, 4, 1] + [0] * 7
LOAD = [5, 7, 6] * 8


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def by_slot(series):
    return [*series, *[series[-1]] * (24 - len(series))]


def since_midnight(energies):
    return [(time, sum(energies[: time.hour])) for time in HOURS]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,E-Today (kWh)", since_midnight(SUN)),
        ("Zeit,PV (kWh)", since_midnight(SUN)),
        ("time,kWh", since_midnight(SUN)[::-1]),
        ("time,kWh", since_midnight(SUN)[:24]),
        ("time,kWh", [row for row in since_midnight(SUN) if 6 <= row[0].hour <= 19]),
        ("Zeit,Tagesertrag (kWh)", [(time, total * (time.hour < 20)) for time, total in since_midnight(SUN)]),
    ],
)
def test_a_yield_that_starts_again_each_day_gives_its_rises(day, header, rows):
    assert by_slot(day(solar=table(header, rows), end="2025-06-02 23:00").solar) == SUN


@pytest.mark.parametrize("header", ["time,Energy (kWh)", "time,Daily yield (kWh)", "time,Register 1 (kWh)"])
def test_readings_that_rise_and_fall_are_no_running_total(day, header):
    assert by_slot(day(solar=table(header, zip(HOURS, SUN * 2, strict=False))).solar) == SUN


@pytest.mark.parametrize("first", [0, 1])
def test_a_days_total_may_be_stamped_at_the_start_or_the_end_of_its_interval(day, first):
    totals = list(accumulate(LOAD)) * 2
    text = table("time,Used today (kWh)", [(HOURS[0], 0)] * first + list(zip(HOURS[first:], totals, strict=False)))
    assert by_slot(day(base_load=text).base_load) == LOAD


def test_a_counter_that_drops_out_is_not_reset(day):
    rows = [(time, (7000 + 3 * at) * (at != 46)) for at, time in enumerate(HOURS)]
    with raises_mentioning(InputError, "running total", "2025-06-03 22:00"):
        day(base_load=table("time,Counter (kWh)", rows))


def test_a_load_that_climbs_in_the_morning_and_drops_at_night_is_no_total(day):
    load = [4] * 5 + [8, 12, 16, 20, 25] + [30] * 8 + [4] * 6
    assert by_slot(day(base_load=table("time,kWh", zip(HOURS, load * 2, strict=False))).base_load) == load


@pytest.mark.parametrize("names", ["Import (kWh),Night (kWh)", "Peak (kWh),Shoulder (kWh)", "HT (kWh),NT (kWh)"])
def test_two_registers_stop_the_import_with_the_formula_that_adds_them(day, names):
    text = table(f"time,{names}", [(it, 8 * (it.hour > 5), 3 * (it.hour <= 5)) for it in HOURS])
    with pytest.raises(InputError, match="add") as refusal:
        day(base_load=text)
    role, formula = str(refusal.value).rpartition("--column ")[2].strip('"').split("=")
    assert day(base_load=text, columns=((role, formula),)).base_load == (3,) * 6 + (8,)


def test_power_fed_in_is_no_second_register(day):
    rows = [(it, 8 * (it.hour != 12), 3 * (it.hour == 12)) for it in HOURS]
    assert day(base_load=table("time,Import (kWh),Returned (kWh)", rows)).base_load == (8,) * 12 + (0, 8)


def flagged(header, good, bad):
    return table(f"time,kW,{header}", [(it, 0, bad) if it.hour == 9 else (it, 4, good) for it in HOURS])


@pytest.mark.parametrize(
    "marks",
    [("quality", "ok", "missing"), ("Info", "", "Wert fehlt"), ("valid", "yes", "no"), ("gap", "false", "true")],
)
def test_a_reading_that_is_marked_as_missing_is_a_gap(day, marks):
    with raises_mentioning(InputError, "09:00 ... 10:00", "--typical"):
        day(base_load=flagged(*marks))


def test_an_unknown_code_that_only_zeros_have_stops_the_import(day):
    text = flagged("Status", "W", "F")
    with raises_mentioning(InputError, '"F"', '--where "Status=W"', '--ignore-column "Status"'):
        day(base_load=text)
    assert day(base_load=text, ignore_columns=("Status",)).base_load == (4,) * 9 + (0, 4)


@pytest.mark.parametrize(("quality", "gap"), [("N", "00:00"), ("V\n400,1,20,A\n400,21,22,N\n400,23,48,A", "10:00")])
def test_nem12_marks_days_and_intervals_as_having_no_data(day, quality, gap):
    text = f"100,NEM12,202506040000,X,Y\n200,M7,E1,1,E1,N1,9,kWh,30\n300,20250601,{'2,' * 48}A\n"
    with raises_mentioning(InputError, f"no reading from Mon 2025-06-02 {gap}", "--typical"):
        day(base_load=f"{text}300,20250602,{'2,' * 48}{quality}\n900\n", timezone="Australia/Brisbane")


@pytest.mark.parametrize("order", [1, -1])
def test_a_midnight_that_keeps_the_date_of_its_day_closes_it(day, caplog, order):
    rows = [(f"{it:%Y-%m-%d} {(it.hour + 1) % 24:02}:00", it.hour) for it in HOURS[:48]]
    assert day(base_load=table("time,kW", rows[::order])).base_load == tuple(range(24))
    assert notices(caplog, "00:00", "--stamps base-load:start")


def test_the_header_is_the_one_below_the_last_title(day):
    titles = "Meter report\nKind of reading: power, energy used, meter time\nDetails\n"
    assert day(base_load=titles + table("time,usage (kWh)", [(it, 6) for it in HOURS])).base_load == 6


@pytest.mark.parametrize(
    ("blank", "formula"),
    [("", "[Wirkarbeit (kWh)] + [Schätzung]"), ("-", "max([Wirkarbeit (kWh)], 0) + max([Schätzung], 0)")],
)
def test_a_column_that_fills_the_gaps_is_offered(day, blank, formula):
    text = table(
        "time,Wirkarbeit (kWh),Schätzung", [(it, blank, 9) if it.hour == 2 else (it, 4, blank) for it in HOURS]
    )
    with raises_mentioning(InputError, "02:00 ... 03:00", f'--column "base-load:power={formula}"'):
        day(base_load=text)
    assert day(base_load=text, columns=(("base-load:power", formula),)).base_load == (4, 4, 9, 4)


def test_typical_is_not_offered_where_no_other_day_can_stand_in(day):
    with pytest.raises(InputError, match="export more days") as refusal:
        day(base_load=table("time,kW", [(it, 4) for it in HOURS if it.hour != 2]))
    assert "add --typical" not in str(refusal.value)


def test_the_edge_that_is_assumed_is_named_and_the_dark_needs_no_reading(day, caplog):
    text = table("time,PV (kW)", [(it, SUN[it.hour]) for it in HOURS[:24]])
    assert by_slot(day(solar=text).solar) == SUN
    assert notices(caplog, "start of its interval", "--stamps solar:end")
    assert by_slot(day(solar=text, series_settings=(("stamps", "solar:end"),)).solar) == [*SUN[1:], 0]


def test_an_export_that_ends_in_the_night_says_nothing_of_the_next_day(day):
    with raises_mentioning(InputError, "no reading from Tue 2025-06-03 07:00"):
        day(solar=table("time,PV (kW)", [(it, SUN[it.hour]) for it in HOURS[:24]]), end="2025-06-03")


@pytest.mark.parametrize(
    ("header", "formula"),
    [
        ("time,a_sum_kW,a_first_kW,b_sum_kW,b_first_kW", "[a_sum_kW] + [b_sum_kW]"),
        ("time,T0 (kWh),T1 (kWh),T2 (kWh),Oven (kWh)", "[T1 (kWh)] + [T2 (kWh)]"),
        ("time,Hall 1 (kW),Hall 2 (W),Oven (kW),Site (kW)", "[A] + [B]"),
        (",Oven,Line 1,Site,Line 2\ntime,kW,kW,kW,kW", "[column 3] + [column 5]"),
    ],
)
def test_a_sum_is_spelt_out_only_for_parts_of_one_amount(day, header, formula):
    with raises_mentioning(InputError, f'--column "base-load:power={formula}"'):
        day(base_load=table(header, [(it, 1, 2, 3, it.hour) for it in HOURS]))


def test_columns_that_share_a_header_are_listed_by_position(day):
    text = table(",Oven,Site\ntime,kW,kW", [(it, 1, 2) for it in HOURS])
    with raises_mentioning(InputError, '"column 3" (headed "Site / kW")'):
        day(base_load=text)
    assert day(base_load=text, columns=(("base-load:power", "column 3"),)).base_load == 2


def test_a_unit_that_makes_the_site_huge_is_questioned(day, caplog):
    text = table("time,value", [(it, 30_000) for it in HOURS])
    with raises_mentioning(InputError, "base-load:W", "base-load:Wh"):
        day(base_load=text)
    day(base_load=text, series_settings=(("unit", "base-load:kWh"),))
    assert notices(caplog, "30,000 kW", "--unit base-load:Wh")


def test_an_unknown_column_that_counts_only_by_day_is_left_out_with_a_notice(day, caplog):
    rows = [(it, 0, 3) if 10 < it.hour < 15 else (it, 5, 0) for it in HOURS]
    assert day(base_load=table("time,Import (kWh),Myynti (kWh)", rows)).base_load == (5,) * 11 + (0,) * 4 + (5,)
    assert notices(caplog, "second register", "[Import (kWh)] + [Myynti (kWh)]")
    with raises_mentioning(InputError, "[Import (kWh)] + [HT (kWh)]"):
        day(base_load=table("time,Import (kWh),HT (kWh)", rows))


def test_a_meter_that_is_given_twice_gets_a_notice(day, save, caplog):
    meter = save(table("time,kW", [(it, 4) for it in HOURS]), "meter.csv")
    assert day(base_load=meter, add_base_load=(meter,)).base_load == 8
    assert notices(caplog, "meter.csv", "counts twice")
