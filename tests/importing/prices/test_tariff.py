import json

import pytest

from bpmstp_tools import ImportSettings, InputError, import_prices
from tests.support import notices, raises_mentioning


def hourly(*cells, header="price (EUR/MWh)"):
    return f"time;{header}\n" + "".join(f"2025-01-15 {hour:02}:00;{cell}\n" for hour, cell in enumerate(cells))


def test_real_exports(shared):
    expected = json.loads((shared / "prices/expected.json").read_text())
    assert len(expected) == 13
    for name, series in expected.items():
        names_no_unit = name.startswith(("energidataservice", "octopus", "pjm", "aemo"))
        settings = ImportSettings(
            price_column=series["column"],
            where=tuple((series["where"] or {}).items()),
            unit=series["unit"] if names_no_unit else None,
        )
        tariff = import_prices(shared / "prices" / name, settings)
        found = len(tariff.prices), tariff.slot_minutes, tariff.prices[0], tariff.prices[-1], tariff.unit.label
        assert found == tuple(series[key] for key in ("slots", "slot_minutes", "first", "last", "unit")), name
        assert sum(tariff.prices) == pytest.approx(series["sum"], abs=1e-4), name


@pytest.mark.parametrize(
    ("header", "cell", "money", "currency"),
    [
        ("Price (EUR/MWh)", "100", 0.1, "EUR"),
        ("Preis [€/MWh]", "100", 0.1, "EUR"),
        ("PRICE_EUR_MWH", "100", 0.1, "EUR"),
        ("priceEurPerMWh", "100", 0.1, "EUR"),
        ("SEK_per_kWh", "1,5", 1.5, "SEK"),
        ("Preis in ct/kWh", "25", 0.25, "EUR"),
        ("Euro cent per kWh", "25", 0.25, "EUR"),
        ("Prix (c€/kWh)", "25", 0.25, "EUR"),
        ("Unit rate (p/kWh)", "25", 0.25, "GBP"),
        ("Pris (öre/kWh)", "25", 0.25, "kr"),
        ("Price (cents/kWh)", "25", 25, "cents"),
        ("LBMP ($/MWHr)", "100", 0.1, "$"),
        ("price per kWh", "0,25 €", 0.25, "EUR"),
        ("price", "25 ct/kWh", 0.25, "EUR"),
        ("price per MWh", "100", 0.1, None),
    ],
)
def test_one_kilowatt_for_one_hour(plant, header, cell, money, currency):
    instance = plant("1 h\n", "1 kW\n", hourly(cell, cell, header=header))
    assert instance.rates[0] * instance.prices[0] * instance.cost_factor == pytest.approx(money)
    assert instance.currency == currency


def test_money_beside_prices_in_bare_cents_gets_the_unit_that_settles_it(plant, caplog):
    tables = "job,hours,deliver by\nA,1,2025-01-15 02:00\n", "1 kW\n", hourly(20, 30, header="rate (c/kWh)")
    with raises_mentioning(InputError, '--unit "EUR cents/kWh"'):
        plant(*tables, drop_cost="5 EUR")
    instance = plant(*tables, drop_cost="5 EUR", unit="EUR cents/kWh")
    assert (instance.currency, instance.cost_factor, instance.drop_costs, instance.due) == ("EUR", 0.01, (500,), (2,))
    assert not notices(caplog, "unconverted")


def test_the_cost_factor_carries_the_slot_length(plant):
    instance = plant("1 h\n", "1\n", hourly(100, 100), slot_minutes=15)
    assert instance.prices == (100,) * 8
    assert instance.cost_factor * sum(instance.prices[: instance.durations[0]]) == pytest.approx(0.1)


def test_units_in_a_title_or_a_column(prices):
    assert prices("Spot prices in DKK/kWh\n" + hourly(1, 2, header="price")).unit.label == "DKK/kWh"
    assert prices(hourly("1;PLN", "2;PLN", header="price per MWh;currency")).unit.label == "PLN/MWh"


def test_a_unit_is_never_guessed(prices, caplog):
    with pytest.raises(InputError, match="--unit DKK/MWh"):
        prices(hourly(1, 2, header="SpotPriceDKK"))
    with pytest.raises(InputError, match="several units"):
        prices(hourly("1 ct/kWh", "2 ct/kWh"))
    with pytest.raises(InputError, match="another unit"):
        prices(hourly("1 ct", "2 €", header="price per kWh"))
    with raises_mentioning(InputError, "--unit", '"EUR"', "EUR/MWh"):
        prices(hourly(1, 2), unit="EUR")
    assert prices(hourly(1, 2), unit="ct/kWh").unit.label == "ct/kWh"
    assert notices(caplog, "EUR/MWh ... ct/kWh", "unconverted")


@pytest.mark.parametrize("blank", ["-", "", "N/A", "n/e"])
def test_unpublished_prices_are_dropped_with_a_notice(prices, caplog, blank):
    assert prices(hourly(5, 6, blank, blank)).prices == [5, 6]
    assert notices(caplog, "2025-01-15 02:00", "dropped", "2 rows")


@pytest.mark.parametrize("table", [hourly(5, "", 7), hourly(5, 6, 7, 8).replace("2025-01-15 01:00;6\n", "")])
def test_a_gap_is_an_error_that_names_the_time(prices, table):
    with raises_mentioning(InputError, "prices.csv:3", "no price", "2025-01-15 01:00 ... 2025-01-15 02:00"):
        prices(table)
    assert prices(table, begin="2025-01-15 02:00").prices[0] == 7


def test_several_price_columns_are_listed(prices):
    table = hourly("1;3", "2;4", header="DK1 (EUR/MWh);DK2 (EUR/MWh)")
    with pytest.raises(InputError, match=r'--price-column: "DK1 \(EUR/MWh\)", "DK2'):
        prices(table)
    for choice in "DK2 (EUR/MWh)", "dk2", "3":
        assert prices(table, price_column=choice).prices == [3, 4]
    with pytest.raises(InputError, match="fits several"):
        prices(table, price_column="EUR")


def test_several_zones_are_listed(prices):
    rows = [f"2025-01-15 0{hour}:00,{zone},{hour + more}\n" for hour in (0, 1) for zone, more in (("N", 1), ("S", 5))]
    table = "time,zone,EUR/MWh\n" + "".join(rows)
    with raises_mentioning(InputError, '--where "zone=N"', '"N"', '"S"'):
        prices(table)
    assert prices(table, where=(("Zone", "s"),)).prices == [5, 6]
    with raises_mentioning(InputError, '"W" ... "N"', '"zone"', '"S"'):
        prices(table, where=(("zone", "W"),))


def test_other_numbers_are_not_prices(prices):
    assert prices(hourly("900;1", "950;2", header="Load (MW);EUR/MWh")).prices == [1, 2]
    with raises_mentioning(InputError, '"Consumption (kWh)"', "--price-column"):
        prices(hourly(900, 950, header="Consumption (kWh)"))


@pytest.mark.parametrize("last", ["Total;11", "Average;5,5", "Source: the exchange"])
def test_a_last_row_that_is_no_price(prices, caplog, last):
    assert prices(f"{hourly(5, 6)}{last}\n").prices == [5, 6]
    assert "csv:4: skipped" in caplog.text


def test_overlapping_downloads(prices, caplog):
    assert prices(hourly(5, 6) + hourly(5, 6, 7)).prices == [5, 6, 7]
    assert notices(caplog, "prices.csv:5", "repeats")
    with raises_mentioning(InputError, "prices.csv:6", "second price", "2025-01-15 01:00"):
        prices(hourly(5, 6) + hourly(5, 9))


@pytest.mark.parametrize(
    "table", ["1.5\n-2\n3\n", "price\n1,5\n-2\n3\n-\n", "slot,price\n1,1.5\n2,-2\n3,3\nTotal,2.5\n", "[1.5, -2, 3]"]
)
def test_a_bare_column_is_taken_in_order(plant, table):
    instance = plant(prices=table)
    assert (instance.prices, instance.cost_factor, instance.start) == ((1.5, -2, 3), 1, None)


def test_flags_give_a_bare_column_its_clock(plant):
    flags = {"begin": "2025-07-01 06:00", "slot_minutes": 30, "timezone": "europe/rome", "unit": "EUR/kWh"}
    instance = plant(prices="1\n2\n3\n", **flags)
    assert (instance.start, instance.timezone, instance.cost_factor) == (
        "2025-07-01T06:00:00+02:00",
        "Europe/Rome",
        0.5,
    )


@pytest.mark.parametrize(
    ("table", "facts"),
    [
        ("1\n-\n3\n", ["prices.csv:2", "price", "missing"]),
        ("slot,price\n1,5\n3,6\n", ["prices.csv:3", "slot", '"3" ... 1']),
        ("1,50\n2,40\n3,45\n4,41\n", ['"1,50"', "header"]),
        ("EUR/MWh\n1\n2\n", ["--slot-minutes"]),
        (hourly(5, "#VALUE!", 7), ["prices.csv:3", "price", '"#VALUE!"']),
        (hourly("-", "-"), ['"price (EUR/MWh)"', "no prices"]),
        (hourly(5, 6) + "yesterday;7\n", ["prices.csv:4", "time", '"yesterday"']),
        ("time,price\nearly,1\nlate,2\n", ["prices.csv:2", "time", '"early"']),
        ("when,price\n14/Okt/2025 1h,1\n14/Okt/2025 0h,2\n", ["prices.csv:2", "time", '"14/Okt/2025 1h"']),
        ("2025-01-15 00:00,0,50\n2025-01-15 01:00,1,25\n", ['"column 2"', '"column 3"', "--price-column"]),
        ("{}\n{}", ["prices.csv", "no list"]),
        ("<html><body>Sign in</body></html>", ["web page"]),
        ('{"data": [', ["prices.csv:1", "JSON"]),
        ('{"error": "no data"}', ["prices.csv", "no list"]),
    ],
)
def test_faults(prices, table, facts):
    with raises_mentioning(InputError, *facts):
        prices(table)


def test_from_and_to(prices):
    table = hourly(*range(24)) + "2025-01-16 00:00;24\n"
    assert prices(table, begin="2025-01-15 05:30", end="15.01.2025 08:00").prices == [6, 7]
    assert prices(table, end="2025-01-15").prices == list(range(24))
    with raises_mentioning(InputError, "--from", "2025-01-15 00:00 ... 2025-01-16 01:00"):
        prices(table, begin="2026-01-01")


def test_longer_slots_take_the_mean(prices, caplog):
    assert prices(hourly(1, 2, 4, 8, 9), slot_minutes=120).prices == [1.5, 6]
    assert notices(caplog, "60 min", "dropped")
    assert prices(hourly(3, 6), slot_minutes=40).prices == [3, 4.5, 6]


def test_the_slot_limit_comes_before_the_slots(prices):
    with raises_mentioning(InputError, "110,450,880 slots", "200,000"):
        prices("from,to,EUR/MWh\n1980-01-01 00:01,2190-01-01 00:00,5\n", slot_minutes=1)


START = 1736899200
TIMES = "2025-01-15T00:00Z", "2025-01-15T01:00Z"


@pytest.mark.parametrize(
    "document",
    [
        {"data": [{"start_timestamp": 1000 * (START + 3600 * n), "price": 5 + n, "unit": "Eur/MWh"} for n in (0, 1)]},
        {"unix_seconds": [START, START + 3600], "price": [5, 6], "unit": "EUR / MWh"},
        {"unit": "EUR/MWh", "series": [[1000 * START, 5], [1000 * START + 3600000, 6]]},
        {"unit": "EUR/MWh", "prices": dict(zip(TIMES, (5, 6), strict=True))},
        {"today": [{"at": TIMES[0], "EUR_per_MWh": 5}], "tomorrow": [{"at": TIMES[1], "EUR_per_MWh": 6}]},
        {"currency": "EUR", "unit": "MWh", "rows": [{"from": TIMES[n], "area": {"DE": 5 + n}} for n in (1, 0)]},
    ],
)
def test_json_shapes(prices, document):
    tariff = prices(json.dumps(document))
    assert (tariff.prices, tariff.start.timestamp(), tariff.unit.label) == ([5, 6], START, "EUR/MWh")
