"""Qualified headers of bands, zones in titles, nested documents, and where a table ends."""

import json
from datetime import datetime, timedelta

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

FRIDAY_AND_SATURDAY = {"begin": "2025-06-06", "end": "2025-06-07", "slot_minutes": 60}
HOURS = ",".join(f"{hour:02}-{hour + 1:02}" for hour in range(24))


@pytest.mark.parametrize(
    "table",
    [
        "außer an Tagen;Zeit;ct/kWh\nSa-So;08:00-10:00;30\n;sonst;10",
        "hours (Mon-Fri);ct/kWh\n08:00-10:00;30\nall other times;10",
        "days;hours ending;ct/kWh\nFri;9-10;30\n;all other times;10",
        "weekdays;from;to;ct/kWh\n1-5;08:01;10:00;30\n1-5;10:01;08:00;10\n6-7;00:00;24:00;10",
        "band;Mon-Fri;Sat-Sun;ct/kWh\nred;08:00-10:00;;30\ngreen;00:00-08:00, 10:00-24:00;all day;10",
        "date;from;to;ct/kWh\n;00:00;24:00;10\n2025-06-06;08:00;10:00;30",
    ],
)
def test_bands_honour_their_headers(prices, table):
    assert prices(table + "\n", **FRIDAY_AND_SATURDAY).prices == [10] * 8 + [30] * 2 + [10] * 38


def test_a_price_for_some_days_is_not_that_of_all(prices):
    with raises_mentioning(InputError, "no band", "Sat 2025-06-07 00:00"):
        prices("from,to,weekday price (ct/kWh)\n00:00,24:00,9\n", **FRIDAY_AND_SATURDAY)


def test_a_band_may_begin_a_minute_after_the_last(prices):
    assert prices("hours,ct/kWh\n00:00-06:00,1\n06:01-23:59,2\n").prices == [1] * 6 + [2] * 18


@pytest.mark.parametrize(
    ("title", "hour"),
    [
        ("Times are Central Standard Time", 7),
        ("Delivery hours in UTC", 1),
        ("Australian Eastern Standard Time", 15),
        ("utc_offset: none", 0),
    ],
)
def test_a_zone_in_the_title_goes_before_the_flag(prices, title, hour):
    table = f"{title}\ntime,EUR/MWh\n2025-06-02 00:00,1\n2025-06-02 01:00,2\n"
    assert prices(table, timezone="Europe/London").start.hour == hour


def test_letters_may_mark_the_hour_that_comes_twice(prices):
    rows = "".join(f"2025-10-26 {time},{at}\n" for at, time in enumerate(["01:00", "02:00 A", "02:00 B", "03:00"]))
    assert prices(f"time,EUR/MWh\n{rows}", timezone="Europe/Berlin").prices == [0, 1, 2, 3]


def test_end_stamps_follow_a_change_of_resolution(prices):
    minutes = [*range(15, 601, 15), *range(660, 2401, 60)]
    rows = "".join(f"{datetime(2025, 6, 2) + timedelta(minutes=it)},{it}\n" for it in minutes)
    tariff = prices(f"time,EUR/MWh\n{rows}", stamps="end")
    assert (tariff.start, tariff.prices[39:45]) == (datetime(2025, 6, 2), [600, 660, 660, 660, 660, 720])


def test_a_list_of_fees_adds_up(prices, save):
    fees = save("Posten;ct/kWh\nNetz;4\nSteuer;1,5\nSumme;5,5\n", "fees.csv")
    assert prices("time,EUR/MWh\n2025-06-02 00:00,1\n2025-06-02 01:00,2\n", add_prices=(fees,)).prices == [56, 57]


@pytest.mark.parametrize("below", ["\nday,volume (MWh)\n2025-06-02,900\n", "\nSpread,1\n", "\nSummary\nHours,2\n"])
def test_a_table_ends_where_something_else_begins(prices, below):
    assert prices(f"time,EUR/MWh\n2025-06-02 00:00,1\n2025-06-02 01:00,2\n{below}").prices == [1, 2]


def test_a_second_table_is_no_jobs(plant, caplog):
    assert plant("job,hours\nA,2\n\nOur ovens\nmachine,kW\nKiln,40\n").jobs == ("A",)
    assert notices(caplog, "jobs.csv:4", "another table")


def test_a_matrix_ends_where_its_days_come_again(prices):
    def block(title, day, value):
        return f"{title}\ndate,Average,{HOURS}\n2025-06-0{day},7.5{f',{value}' * 24}\n\n"

    table = block("EUR/MWh", 2, 1) + block("EUR/MWh", 3, 2) + block("Volumes", 2, 900)
    assert prices(table).prices == [1] * 24 + [2] * 24


def test_days_along_the_top_take_their_year_from_the_title(prices):
    rows = "".join(f"H{hour},EUR/MWh,1,2\n" for hour in range(1, 25))
    tariff = prices(f"Results 2026-01-01\nHour,Unit,Wed 31/12,Thu 01/01\n{rows}")
    assert (tariff.start, tariff.prices) == (datetime(2025, 12, 31), [1] * 24 + [2] * 24)


def test_a_row_keeps_its_parents_keys(prices):
    def area(name, price):
        return {"area": name, "mean": price + 0.5, "hours": [{"hour": hour, "price": price} for hour in range(24)]}

    document = json.dumps({"result": {"day": "2025-06-02", "areas": [area("North", 1), area("South", 2)]}})
    with pytest.raises(InputError, match="area=North"):
        prices(document, unit="EUR/MWh")
    tariff = prices(document, unit="EUR/MWh", where=(("area", "South"),))
    assert (tariff.start, tariff.prices) == (datetime(2025, 6, 2), [2] * 24)


def test_a_schema_is_not_data(prices):
    schema = "".join(f'<xs:element name="f{at}" minOccurs="0"/>' for at in range(9))
    rows = "".join(f"<r><time>2025-06-02T0{hour}:00</time><price>{hour}</price></r>" for hour in range(4))
    document = f'<set><xs:schema xmlns:xs="urn:x">{schema}</xs:schema>{rows}</set>'
    assert prices(document, unit="EUR/MWh").prices == [0, 1, 2, 3]
