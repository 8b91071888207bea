"""Nothing that could change the answer is guessed, or dropped in silence."""

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning


def hourly(header, cell, hours=6):
    return f"{header}\n" + "".join(
        cell(f"2025-06-{2 + hour // 24:02} {hour % 24:02}:00", hour) + "\n" for hour in range(hours)
    )


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (hourly("row,time,MW", lambda time, hour: f"{hour + 7},{time},3.5"), '"row", "MW"'),
        (hourly("time,NO2,DK1", lambda time, hour: f"{time},4,5"), '"NO2", "DK1"'),
        (hourly("time,batch,Load (kW)", lambda time, hour: f"{time},4,5"), '"batch", "Load (kW)"'),
    ],
)
def test_the_prices_are_not_found_by_elimination(prices, table, names):
    with pytest.raises(InputError) as error:
        prices(table, unit="EUR/MWh")
    assert f"--price-column: {names}" in str(error.value)


def test_a_column_that_splits_the_rows_is_named(prices, caplog):
    prices(hourly("time,source,EUR/MWh", lambda time, hour: f"{time},{'auction' if hour < 3 else 'forecast'},5"))
    assert '--where "source=auction"' in caplog.text


def test_a_closing_day_of_zeros_is_named(prices, caplog):
    assert len(prices(hourly("time,EUR/MWh", lambda time, hour: f"{time},{int(hour < 24)}", 48)).prices) == 48
    assert notices(caplog, "24 prices", "0", "--to")


@pytest.mark.parametrize(("zone", "offset"), [("Etc/GMT-3", "+03:00"), ("US/Pacific", "-07:00"), ("GMT-3", "-03:00")])
def test_a_zone_in_the_header(prices, zone, offset):
    assert prices(hourly(f"time [{zone}],EUR/MWh", lambda time, hour: f"{time},1")).start.isoformat().endswith(offset)


@pytest.mark.parametrize(("first", "second", "usual"), [("N", "Y", "N"), ("true", "false", "true")])
def test_a_flag_orders_the_hour_that_comes_twice(prices, first, second, usual):
    rows = [("01", 1, usual), ("02", 3, second), ("02", 2, first), ("03", 4, second if usual == "true" else usual)]
    table = "time,EUR/MWh,DST\n" + "".join(f"2025-10-26 {hour}:00,{price},{flag}\n" for hour, price, flag in rows)
    assert prices(table, timezone="Europe/Berlin").prices == [1, 2, 3, 4]


@pytest.mark.parametrize(("day", "hours"), [("30.03.2025", 23), ("26.10.2025", 25)])
def test_ranges_of_hours_on_a_day_of_another_length(prices, day, hours):
    table = "day;hour;EUR/MWh\n" + "".join(f"{day};{hour:02}-{hour + 1:02};{hour}\n" for hour in range(hours))
    assert prices(table, timezone="Europe/Madrid").prices == list(range(hours))


def test_a_matrix_of_quarters_under_a_title(prices):
    labels = [f"H{hour}Q{quarter}" for hour in range(1, 25) for quarter in range(1, 5)]
    table = f"Issued 29/06/2025;01/07/2025;EUR/MWh\n;{';'.join(labels)}\nSpot;{';'.join(map(str, range(100, 196)))}\n"
    tariff = prices(table)
    assert (tariff.start.isoformat(), tariff.slot_minutes, tariff.prices[-1]) == ("2025-07-01T00:00:00", 15, 195)


def test_a_start_beats_another_stamp_and_an_instant_beats_a_wall_time(prices):
    table = hourly("market time,start,EUR/MWh", lambda time, hour: f"{time}+02:00,{time}+03:00,1")
    assert prices(table).start.isoformat() == "2025-06-02T00:00:00+03:00"
    table = hourly("Interval,GMT end,EUR/MWh", lambda time, hour: f"{time},{time.replace(' 0', ' 1')},1")
    assert prices(table).start.isoformat() == "2025-06-02T09:00:00+00:00"


def test_a_day_that_no_month_has_is_no_year(prices):
    with raises_mentioning(InputError, "prices.csv:2", '"45 jun 25"', "date"):
        prices("time,EUR/MWh\n45 Jun 25 00:00,1\n45 Jun 25 01:00,2\n")


def test_tables_of_bare_numbers_are_no_series(prices):
    with raises_mentioning(InputError, '"weekday"', '"rates"', "bands"):
        prices(f'{{"rates": [0.1, 0.3], "weekday": {[[0] * 24] * 12}}}', price_column="2")
