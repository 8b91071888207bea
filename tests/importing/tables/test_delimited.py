import pytest

from bpmstp_tools import InputError
from bpmstp_tools.importing.tables.delimited import split_text
from tests.support import raises_mentioning


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("job,hours,needs\nA,2,hoist; fitter\nB,3,hoist; fitter\n", ["B", "3", "hoist; fitter"]),
        ("Orders; May\njob,hours,needs\n1,2,a;b\n2,3,a;b\n", ["2", "3", "a;b"]),
        ("job|hours|needs\nA|2|a; b\nB|3|a; b\n", ["B", "3", "a; b"]),
        ("job;hours;machines\nA;2,5;M1, M2, M3\n", ["A", "2,5", "M1, M2, M3"]),
        ("Prices, EUR\n00:00;1,5\n01:00;2,5\n", ["01:00", "2,5"]),
        ("Plant A, hall 2\nname, size;power, kW\nSaw, big;2\n", ["Saw, big", "2"]),
    ],
)
def test_a_mark_within_cells_is_not_the_separator(text, last):
    assert split_text(text, "jobs.csv").rows[-1] == last


def test_a_typed_text_does_not_settle_the_decimal_mark_of_bare_numbers(plant):
    table = "machine;kW;idle power;warm-up;warm-up power\nKiln;1.200;5;1.5 h;9\n"
    with raises_mentioning(InputError, '"1.200"', "--decimal"):
        plant(machines=table)
    assert plant(machines=table.replace(";5;", ";0.5;")).rates == (1.2,)
