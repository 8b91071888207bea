import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

from bpmstp_tools.views.sheet import csv_lines
from bpmstp_tools.views.table import Column, table_lines
from bpmstp_tools.views.terminal import Terminal
from bpmstp_tools.views.text import printable, shorten
from bpmstp_tools.views.wording import money_format
from tests.support import lines, shell


def test_controls_are_spelled_out():
    assert printable("a\x1b[2J\x9b\n\u202eb é鋳") == r"a\x1b[2J\x9b\n\u202eb é鋳"


@given(st.text("ab 鋳é\u0301", max_size=30), st.integers(0, 20))
def test_shortened_text_fits(text, columns):
    assert wcswidth(shorten(text, columns)) <= columns


def test_numbered_names_keep_their_numbers():
    assert shorten("Gear housings batch 12", 10) == "Gear h… 12"


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1", "-2+3", "@x", " =1"])
def test_a_formula_is_marked_as_text_and_a_negative_number_is_not(name):
    assert list(csv.reader(csv_lines([[name, -2.5, None]]))) == [["'" + name, "-2.5", ""]]


def test_other_names_come_back_from_csv_unchanged():
    names = ['a,"b"', "two\nlines", "<b>", "$x_1$", "鋳造"]
    assert list(csv.reader(csv_lines([names]))) == [names]


def test_a_wide_table_is_split_and_loses_no_figure():
    columns = [Column("name", ["鋳造" * 30, "b"], is_names=True)]
    columns += [Column(f"column{index}", [f"{index}.25", f"{index}.75"]) for index in range(9)]
    lines = list(table_lines(columns, Terminal(columns=40)))
    assert max(map(wcswidth, lines)) <= 40
    assert all(cell in " ".join(lines) for column in columns[1:] for cell in column.cells)
    assert len({wcswidth(line) for line in lines[:3]}) == 1


@pytest.mark.parametrize(
    ("amounts", "written"),
    [([1200, 5], ["1,200", "5"]), ([12.5, 3], ["12.50", "3.00"]), ([7.1234, 7.1231], ["7.1234", "7.1231"])],
)
def test_money_has_the_decimals_that_tell_amounts_apart(amounts, written):
    assert list(map(money_format(amounts), amounts)) == written


@pytest.mark.parametrize(
    ("variables", "colour", "encoding"),
    [
        ({"LANG": "de_DE.UTF-8"}, True, "utf-8"),
        ({"LANG": "de_DE.UTF-8", "NO_COLOR": "1"}, False, "utf-8"),
        ({"LANG": "de_DE.UTF-8", "LC_ALL": "C", "TERM": "dumb"}, False, "ascii"),
        ({"LANG": "de_DE.ISO-8859-1", "NO_COLOR": ""}, True, "iso8859-1"),
    ],
)
def test_the_environment_sets_colour_and_encoding(monkeypatch, variables, colour, encoding):
    monkeypatch.setattr("os.environ", variables | {"COLUMNS": "61", "LINES": "9"})
    assert Terminal.detect(True) == Terminal(61, colour, encoding)
    assert not Terminal.detect(False).colour


def test_a_page_takes_a_cost_beyond_64_bits(tmp_path):
    plan = lines({"durations": [1], "rates": [1], "prices": [-1e74]}, {"machine": [0], "start": [0]})
    assert shell("bpm-report -o page.html", plan, cwd=tmp_path).returncode == 0
