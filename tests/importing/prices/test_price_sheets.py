"""A supplier's sheet of bands, levies and notes, as --add-price takes it."""

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

BANDS = "item,price,unit,hours\nDay,2,ct/kWh,01:00-22:00\nNight,1,ct/kWh,all other times\n"


@pytest.fixture
def with_fees(prices, save):
    market = "time,EUR/MWh\n2025-01-15 00:00,100\n2025-01-15 01:00,50\n"
    return lambda sheet, **settings: prices(market, add_prices=(save(sheet, "fees.csv"),), **settings).prices


def test_rows_with_no_times_add_to_every_band(with_fees, caplog):
    sheet = BANDS + "Levy,3,EUR/MWh,\nOther duties,4,EUR/MWh,24/7\nRent,90,EUR/yr,\n\nPlus 20 % VAT,,,\n"
    assert with_fees(sheet) == [117, 77]
    assert notices(caplog, "fees.csv:4", "added to every band")
    assert notices(caplog, "fees.csv:8", "note", "--price-factor")


def test_a_fee_may_share_the_dates_of_the_bands(with_fees):
    rows = "Day,01:00-22:00,2", "Night,all other times,1", "Levy,,3"
    assert with_fees("item,hours,ct/kWh,valid from\n" + "".join(f"{row},2025-01-01\n" for row in rows)) == [140, 100]


@pytest.mark.parametrize(
    ("rows", "fact"),
    [
        ("VAT,20,%,\n", "--price-factor"),
        ("Low voltage,3,ct/kWh,\nHigh voltage,2,ct/kWh,\n", "exclude each other"),
        ("Shoulder,3,ct/kWh,\n", "has a price and no times"),
    ],
)
def test_a_row_with_no_times_that_is_no_plain_fee_is_refused(with_fees, rows, fact):
    with raises_mentioning(InputError, fact):
        with_fees(BANDS + rows)


def test_another_price_beside_the_named_one_is_no_condition(with_fees):
    named = {"columns": (("add-price:price (ct/kWh)", "net"),)}
    assert with_fees("fee,net,gross\nLevy,1,1.2\nDuty,2,2.4\n", **named) == [130, 80]
    with raises_mentioning(InputError, "exclude each other"):
        with_fees("fee,net,Grenzwert\nGrid,1,0\nGrid,2,2500\n", **named)
