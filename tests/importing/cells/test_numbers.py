from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bpmstp_tools.importing.cells.numbers import BadCell, parse_number, shown_decimal_mark
from bpmstp_tools.importing.tables.grid import stored


@pytest.mark.parametrize(
    ("cell", "value", "unit"),
    [
        ("12", "12", ""),
        ("12,5", "12.5", ""),
        ("0,123", "0.123", ""),
        ("1234,567", "1234.567", ""),
        ("1.234,5", "1234.5", ""),
        ("1,234.5", "1234.5", ""),
        ("1.234.567", "1234567", ""),
        ("1\xa0234,5", "1234.5", ""),
        ("1’234.5", "1234.5", ""),
        (".5", "0.5", ""),
        ("−3.5", "-3.5", ""),
        ("(3.5)", "-3.5", ""),
        ("3.5-", "-3.5", ""),
        ("１２", "12", ""),
        ("1.234E+02", "123.4", ""),
        ("1,5e-3", "0.0015", ""),
        ("-€3.50", "-3.5", "€"),
        ("$ -3.50", "-3.5", "$"),
        ("3,50 €/MWh", "3.5", "€/MWh"),
        ("90min", "90", "min"),
    ],
)
def test_spellings(cell, value, unit):
    assert parse_number(cell, None) == (Decimal(value), unit)


@pytest.mark.parametrize("cell", ["", "x", "nan", "inf", "1,2,3", "1.2.3", "--1", "-1-", "3 4", "1_000", "1e99", "5 %"])
def test_what_is_not_a_number(cell):
    with pytest.raises(BadCell):
        parse_number(cell, ".")


def test_three_digits_after_a_mark_need_evidence():
    with pytest.raises(BadCell, match=r"1\.234 or 1234.*--decimal"):
        parse_number("1.234", None)
    assert shown_decimal_mark(["1.234", "950"]) is None
    assert parse_number("1.234", shown_decimal_mark(["1.234", "2,5"])).value == 1234
    assert parse_number("1.234", shown_decimal_mark(["1.234", "0.250"])).value == Decimal("1.234")
    assert parse_number(stored(1.234), ",").value == Decimal("1.234")


@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_reads_back(value, marks):
    assert parse_number(f"{value:,f}".translate(str.maketrans(",.", marks)), marks[1]).value == value
