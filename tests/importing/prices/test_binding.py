"""Columns of price sheets that bind though they hold no price: dates of validity, thresholds and conditions."""

import pytest

from bpmstp_tools import ImportSettings, InputError, import_prices
from tests.support import raises_mentioning

FREE = "hours,ct/kWh\n24/7,0\n"


@pytest.fixture
def new_year(save):
    """The prices of the last day of 2024 and of the first of 2025."""

    def new_year(prices=FREE, fees=None, **settings):
        added = (save(fees, "fees.csv"),) if fees else ()
        settings = ImportSettings(begin="2024-12-31", end="2025-01-01", add_prices=added, **settings)
        return import_prices(save(prices), settings).prices[::24]

    return new_year


DATED = [
    ("valid from", "2024-01-01", "2025-01-01"),
    ("expires", "2024-12-31", "2025-12-31"),
    ("from,to", "2024-01-01,2024-12-31", "2025-01-01,"),
    ("Zeitraum", "01.01.2024 - 31.12.2024", "01.01.2025 - 31.12.2025"),
    ("Gültigkeit", "bis 31.12.2024", "ab 01.01.2025"),
    ("year", "2024", "2025"),
]


@pytest.mark.parametrize(("header", "old", "new"), DATED)
def test_a_row_counts_only_while_it_is_valid(new_year, header, old, new):
    assert new_year(f"hours,ct/kWh,{header}\n24/7,5,{old}\n24/7,8,{new}\n") == [5, 8]
    assert new_year(fees=f"fee,ct/kWh,{header}\nGrid,5,{old}\nLevy,1\nGrid,8,{new}\n") == [6, 9]


def test_a_tariff_that_has_expired_is_refused_with_the_flag_that_renews_it(new_year):
    tariff = "hours,ct/kWh,valid until\n24/7,5,2024-12-31\n"
    with raises_mentioning(InputError, "2025-01-01", '--ignore-column "valid until"'):
        new_year(tariff)
    assert new_year(tariff, ignore_columns=("valid until",)) == [5, 5]


def test_a_threshold_is_refused_with_the_flags_that_pick_a_row(new_year):
    tariff = "hours,up to (MWh),ct/kWh\n24/7,100,9\n24/7,900,7\n"
    with raises_mentioning(InputError, '--where "up to (MWh)=100"', '--ignore-column "up to (MWh)"'):
        new_year(tariff)
    assert new_year(tariff, where=(("up to (MWh)", "900"),), ignore_columns=("up to (MWh)",)) == [7, 7]


@pytest.mark.parametrize(
    "fees",
    [
        "hours of use,ct/kWh\nunder 2500,6\nover 2500,2\n",
        "hours of use,ct/kWh\n0-2500,6\n2500-8760,2\n",
        "Netzebene;ct/kWh\nMS;5\nNS;7\n",
        "poste,ct/kWh\nTarif A,5\nTarif B,7\n",
        "fee,ct/kWh\nLevy on the first 1 GWh,2\nLevy above 1 GWh,0.1\n",
        "fee,ct/kWh,applies\nGrid,5,no\nLevy,6,yes\n",
    ],
)
def test_fees_that_exclude_each_other_are_not_added(new_year, fees):
    with raises_mentioning(InputError, "exclude each other", "--where"):
        new_year(fees=fees)


def test_the_row_that_applies_is_picked_with_where(new_year):
    fees = "hours of use,ct/kWh\nunder 2500,6\nover 2500,2\n"
    with raises_mentioning(InputError, '--where "add-price:hours of use=under 2500"'):
        new_year(fees=fees)
    assert new_year(fees=fees, where=(("add-price:hours of use", "under 2500"),)) == [6, 6]


def test_carbon_is_priced_with_a_formula(new_year):
    formula = ("add-price:price (ct/kWh)", "[g/kWh] * 0.01")
    assert new_year(fees="hours,g/kWh\n24/7,300\n", columns=(formula,)) == [3, 3]


@pytest.mark.parametrize("header", ["g/kWh", "Emissionen (kg/MWh)", "water (l/kWh)", "CO2 per kWh"])
def test_what_is_no_money_is_not_added_to_the_prices(new_year, header):
    with raises_mentioning(InputError, header, "no currency", "--column"):
        new_year(fees=f"hours,{header}\n24/7,300\n")


def test_a_price_that_is_marked_as_missing_is_not_read(save):
    text = "time,EUR/MWh,note\n2025-03-03 00:00,7,\n2025-03-03 01:00,8,\n2025-03-03 02:00,0,not available\n"
    assert import_prices(save(text)).prices == [7, 8]


@pytest.mark.parametrize("twice", [("2", "2A", "3"), ("2", "3A", "3B"), ("2a", "2b", "3")])
@pytest.mark.parametrize("order", [1, -1])
def test_any_hour_may_have_the_letter_on_the_long_day(save, twice, order):
    rows = [f"2024-10-27,{hour},{price}" for price, hour in enumerate(["1", *twice, *range(4, 25)])]
    text = "\n".join(["date,hour,PLN/MWh", *rows[::order]])
    assert import_prices(save(text), ImportSettings(timezone="Europe/Warsaw")).prices == list(range(25))


def test_a_few_hours_at_the_end_are_a_resolution(save):
    ends = [15 * at for at in range(1, 9)] + [60 * hour for hour in range(3, 8)]
    text = "\n".join(["end,EUR/MWh", *(f"2025-03-03 {end // 60:02}:{end % 60:02},{end}" for end in ends)])
    assert import_prices(save(text), ImportSettings(slot_minutes=60)).prices == [37.5, 97.5, 180, 240, 300, 360, 420]


def test_a_zone_may_begin_a_header_of_joined_words(save):
    text = "GMTStart,EUR/MWh\n2025-03-03 00:00,7\n2025-03-03 01:00,8\n"
    assert import_prices(save(text)).start.isoformat() == "2025-03-03T00:00:00+00:00"


def test_days_along_the_top_take_their_year_from_the_day_of_publication(save):
    rows = [f"{hour},{hour},{hour + 24}" for hour in range(1, 25)]
    text = "\n".join(["EUR/MWh created 2024-12-30", "hour,Tue 31/12,Wed 01/01", *rows])
    tariff = import_prices(save(text))
    assert (str(tariff.start), tariff.prices) == ("2024-12-31 00:00:00", list(range(1, 49)))
