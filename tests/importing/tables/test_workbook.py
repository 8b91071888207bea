import io
import random
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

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
    with raises_mentioning(InputError, "[Jobs]:4", "duration", '"#REF!"', "formula"):
        plant(workbook(Jobs=[[], ["name", "hours"], ["A", 1], ["B", "#REF!"]], Notes=[["x"]]))


def test_a_cell_in_a_far_corner_is_refused(prices, workbook):
    with raises_mentioning(InputError, "sheet", "limit", "cells"):
        prices(workbook(lambda book: book.active.cell(1_000_000, 16_000, 1), Sheet=HOURS))


def test_damaged_files(prices, workbook):
    book = workbook(Sheet=HOURS)
    for data in book[: len(book) // 2], b"PK\x03\x04", b"\xd0\xcf\x11\xe0" + bytes(600):
        with raises_mentioning(InputError, "workbook", "damaged"):
            prices(data)
    with pytest.raises(InputError, match="binary data"):
        prices(random.Random(1).randbytes(5000))


def test_a_workbook_is_read_as_it_looks(plant, workbook, caplog):
    def change(book):
        book["Jobs"]["B2"].number_format = book["Jobs"]["B3"].number_format = r'#,##0\ "min";[Red]-0'
        book["Jobs"].row_dimensions[3].hidden = True
        book["Machines"].merge_cells("C2:C3")

    jobs = [["job", "duration"], ["A", 120], ["B", 60]]
    book = workbook(change, Jobs=jobs, Machines=[["machine", "power", "unit"], ["M", 2, "MW"], ["N", 3]])
    instance = plant(book, book)
    assert (instance.durations.tolist(), instance.rates) == ([2, 1], (2000, 3000))
    assert notices(caplog, "[Jobs]:3", "hidden")


@pytest.mark.parametrize("row", [["#REF!", "#REF!"], ["B", "=B2*2"]])
def test_a_row_of_failed_formulas_is_not_lost(plant, workbook, row):
    with raises_mentioning(InputError, "jobs.csv:3", "duration", "formula"):
        plant(workbook(Jobs=[["job", "hours"], ["A", 1], row]))


def test_an_open_document_is_read_as_it_looks(plant, caplog):
    def cell(text, attributes='office:value-type="string"'):
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    rows = [
        ("", cell("job") + cell("duration")),
        ("", cell("A") + cell("24:00", 'office:value-type="time" office:time-value="PT24H00M00S"')),
        (' table:visibility="filter"', cell("B") + cell("120 min", 'office:value-type="float" office:value="120"')),
    ]
    spaces = " ".join(
        f'xmlns:{it}="urn:oasis:names:tc:opendocument:xmlns:{it}:1.0"' for it in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row{attributes}>{cells}</table:table-row>" for attributes, cells in rows)
    sheet = f'<office:body><office:spreadsheet><table:table table:name="Jobs">{body}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{sheet}</office:body></office:document-content>"
        )
    assert plant(data.getvalue()).durations.tolist() == [24, 2]
    assert notices(caplog, "jobs.csv:3", "hidden")
    with zipfile.ZipFile(data, "a") as archive:
        archive.writestr("styles.xml", '<number display-factor="1000"/>')
    with raises_mentioning(InputError, "format", "thousands", "xlsx"):
        plant(data.getvalue())


def formatted(*codes):
    """Gives the cells of column B these number formats, from the second row."""

    def change(book):
        for row, code in enumerate(codes, 2):
            book.active.cell(row, 2).number_format = code

    return change


def test_a_format_that_scales_does_not_change_the_amount(plant, workbook, caplog):
    change = formatted('0.0," MW"', '[>=1000]#,##0.00,, "MW";0" W"', '#,##0" kW"', '0,"k"', "#,##0,")
    rows = [["machine", "power (kW)"], *zip("ABCDE", [1849, 2_500_000, 1200, 3000, 4000], strict=True)]
    assert plant(machines=workbook(change, Sheet=rows)).rates == (1849, 2500, 1200, 3000, 4000)
    assert len(notices(caplog, "format", "thousands")) == 1


def test_the_last_date_means_never(week, workbook):
    rows = [["job", "due", "hours"], ["A", 2958465.999995, 1], ["B", 2958465, 1], ["C", 45811.5, 1]]
    assert week(workbook(formatted(*["d/m/yy h:mm"] * 3), Sheet=rows))["due"] == [None, None, 36]


def test_fractions_of_a_second_count_in_a_cycle_time(plant, workbook):
    rows = [["job", "cycle time", "quantity"], ["A", 0.4 / 86400, 90_000], ["B", 62.25 / 86400, 14_400]]
    assert plant(workbook(formatted("mm:ss.0", "[mm]:ss.00"), Sheet=rows)).durations.tolist() == [10, 249]
    assert plant("job;cycle time;quantity\nA;00:00,4;90000\nB;0:01:02.25;14400\n").durations.tolist() == [10, 249]
