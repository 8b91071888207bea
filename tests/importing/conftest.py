import io

import pytest

from bpmstp_tools import ImportSettings, import_plant, import_prices
from bpmstp_tools.model.constraints import as_json

HOURLY = "time,price (EUR/MWh)\n2025-01-15 00:00,100\n2025-01-15 01:00,50\n"


@pytest.fixture
def save(tmp_path):
    def save(content, name="prices.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.fixture
def prices(save):
    return lambda content, **settings: import_prices(save(content), ImportSettings(**settings))


@pytest.fixture
def plant(save):
    def plant(jobs="1\n", machines="1\n", prices=HOURLY, **settings):
        files = save(jobs, "jobs.csv"), save(machines, "machines.csv"), save(prices)
        return import_plant(*files, ImportSettings(**settings))

    return plant


@pytest.fixture
def week(plant, save):
    """The constraints of a shop with two saws, by the hour from Monday 2 June 2025 in Berlin."""

    def week(jobs="job,hours\nA,2\n", machines="machine,kW\nSaw 1,5\nSaw 2,8\n", **settings):
        files = {flag: save(settings[flag], f"{flag}.csv") for flag in ("downtime", "changeovers") if flag in settings}
        period = {"begin": "2025-06-02", "end": "2025-06-08", "timezone": "Europe/Berlin", "slot_minutes": 60}
        instance = plant(jobs, machines, "from,to,EUR/kWh\n00:00,24:00,0.2\n", **period | settings | files)
        return {key: as_json(entries) for key, entries in instance.constraints.items()}

    return week


@pytest.fixture
def workbook():
    """The bytes of an xlsx file, from rows by sheet name."""
    from openpyxl import Workbook

    def workbook(change=lambda book: None, **sheets):
        book = Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(data := io.BytesIO())
        return data.getvalue()

    return workbook
