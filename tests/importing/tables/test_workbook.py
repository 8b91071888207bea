import random
from datetime import date, datetime, time, timedelta

import pytest

from bpmstp_tools import InputError

HOURS = [["time", "EUR/MWh"], [datetime(2025, 1, 15), 1.234], [datetime(2025, 1, 15, 0, 59, 59, 998000), 0.1 + 0.2]]


def test_cells_of_dates_and_numbers(prices, workbook):
    tariff = prices(workbook(Sheet=[[], *([None, *row] for row in HOURS)]))
    assert (tariff.start, tariff.slot_minutes, tariff.prices) == (datetime(2025, 1, 15), 60, [1.234, 0.3])


def test_a_merged_date_and_times_up_to_24(prices, workbook):
    def change(book):
        book.active.merge_cells("A2:A25")
        book.active["B25"].number_format = "h:mm"

    rows = [[date(2025, 1, 15), time(hour) if hour < 24 else 1, hour] for hour in range(1, 25)]
    tariff = prices(workbook(change, Sheet=[["date", "time", "EUR/MWh"], *rows]))
    assert (tariff.start, tariff.prices) == (datetime(2025, 1, 15), list(range(1, 25)))


def test_durations_in_time_cells(plant, workbook):
    jobs = workbook(Sheet=[["job", "duration"], [4711, time(2)], ["B", timedelta(1.5)]])
    instance = plant(jobs)
    assert (instance.jobs, instance.durations.tolist()) == (("4711", "B"), [2, 36])


def test_one_workbook_for_all_three(plant, workbook):
    book = workbook(
        Notes=[["Read me"]], Preise=HOURS, Two=[["machine", "kW"], ["M", 5]], Jobs=[["name", "h"], ["A", 2]]
    )
    instance = plant(book, book, book)
    assert (instance.jobs, instance.machines, instance.prices) == (("A",), ("M",), (1.234, 0.3))


def test_sheets_that_are_alike_are_listed(prices, workbook):
    book = workbook(North=HOURS, South=[*HOURS[:2], [HOURS[2][0], 9]])
    with pytest.raises(InputError, match='--prices-sheet: "North", "South"'):
        prices(book)
    assert prices(book, prices_sheet="south").prices == [1.234, 9]


def test_an_error_cell_names_its_sheet_and_row(plant, workbook):
    with pytest.raises(InputError, match=r"\[Jobs\]:4: the duration is missing"):
        plant(workbook(Jobs=[[], ["name", "hours"], ["A", 1], ["B", "#REF!"]], Notes=[["x"]]))


def test_a_cell_in_a_far_corner_is_refused(prices, workbook):
    with pytest.raises(InputError, match="over the limit"):
        prices(workbook(lambda book: book.active.cell(1_000_000, 16_000, 1), Sheet=HOURS))


def test_damaged_files(prices, workbook):
    book = workbook(Sheet=HOURS)
    for data in book[: len(book) // 2], b"PK\x03\x04", b"\xd0\xcf\x11\xe0" + bytes(600):
        with pytest.raises(InputError, match="not a readable workbook"):
            prices(data)
    with pytest.raises(InputError, match="binary data"):
        prices(random.Random(1).randbytes(5000))
