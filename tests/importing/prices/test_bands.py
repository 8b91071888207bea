"""Tariffs as suppliers write them, and what a plant pays on top. 2025-03-28 is a Friday; clocks change on Sunday."""

import pytest

from bpmstp_tools import InputError
from tests.support import raises_mentioning

FRIDAY = {"begin": "2025-03-28", "end": "2025-03-28"}
TO_SATURDAY = {"begin": "2025-03-28", "end": "2025-03-29"}
DAY = [1] * 8 + [3] * 12 + [1] * 4


@pytest.mark.parametrize(
    "table",
    [
        "days,from,to,ct/kWh\nMo-Fr,08:00,20:00,3\nMo-Fr,20:00,08:00,1\nSa-So,,,1",
        "band,when,ct/kWh\nHT,weekdays 8am-8pm,3\nNT,all other times,1",
        "band;days;hours;ct/kWh\nHT;Mon-Fri;08:00-12:00, 12:00-20:00;3\nOther;;;1\nGrundpreis;;;990",
        "from,to,Mon-Fri (ct/kWh),Weekend (ct/kWh)\n08:00,20:00,3,1\n20:00,08:00,1,1",
        "days,start,ct/kWh\nweekdays,08:00,3\nweekdays,20:00,1\nweekend,00:00,1",
        "months,days,from,to,ct/kWh\nNov-Mar,Mon-Fri,8,20,3\nApr-Oct,Mon-Fri,8,20,2\n,,other,,1",
        "days,hour,ct/kWh\n" + "".join(f"weekday,{hour},{DAY[hour]}\nweekend,{hour},1\n" for hour in range(24)),
    ],
)
def test_ways_of_writing_one_tariff(prices, table):
    assert prices(table, **TO_SATURDAY).prices == DAY + [1] * 24


def test_bands_follow_their_own_zone_over_a_clock_change(prices):
    sunday = {"begin": "2025-03-30", "end": "2025-03-30", "timezone": "Europe/Berlin"}
    assert prices("from,ct/kWh\n08:00,3\n20:00,1\n", **sunday).prices == DAY[1:]
    assert prices("from (UTC),ct/kWh\n08:00,3\n20:00,1\n", **sunday).prices == [1] * 9 + [3] * 12 + [1] * 2


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("days,ct/kWh\nMon-Fri,3", ["no band", "Sat 2025-03-29 00:00 ... Sun 2025-03-30 00:00"]),
        (
            "when,ct/kWh\nMon-Sat,3\nSat 22:00-24:00,1",
            ["prices.csv:3", "line 2", "Sat 2025-03-29 22:00"],
        ),
        ("season,from,to,ct/kWh\nwinter,00:00,24:00,3", ["prices.csv:2", '"winter"']),
        (
            "band,from,to,ct/kWh\nWeekday peak,08:00,20:00,3\nOff,20:00,08:00,1",
            ["prices.csv:2", '"Weekday peak"', '"days"'],
        ),
    ],
)
def test_a_tariff_that_leaves_something_open_is_refused(prices, table, facts):
    with raises_mentioning(InputError, *facts):
        prices(table, **TO_SATURDAY)


def test_fees_and_tax(prices, save):
    market = "time,EUR/MWh\n" + "".join(f"2025-03-28T{hour:02}:00+01:00,-10.1\n" for hour in range(24))
    fees = save("band,hours,ct/kWh\nHT,08:00-20:00,3\nNT,other times,1\n", "fees.csv")
    tariff = prices(market, add_prices=(fees, "0.1", "2 ct/kWh"), price_factor=1.19)
    assert tariff.prices == [{1: 23.8, 3: 47.6}[price] for price in DAY]
    for addition, facts in (
        ("2 p/kWh", ["--add-price", "p/kWh ... EUR/MWh"]),
        (
            save(market[:150].rpartition("\n")[0], "a.csv"),
            ["--add-price", "cover", "2025-03-28 00:00 ... 2025-03-29 00:00"],
        ),
    ):
        with raises_mentioning(InputError, *facts):
            prices(market, add_prices=(addition,))
