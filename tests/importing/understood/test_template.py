import csv
import re
from pathlib import Path

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

PRICES = [{"start": f"2025-11-03 {hour:02}:00", "price (EUR/MWh)": 50 + hour} for hour in range(8)]


def fill(table, *rows):
    path = Path("new", f"{table}.csv")
    headers = path.read_text().splitlines()[0].split(",")
    with path.open("a", newline="") as file:
        csv.DictWriter(file, headers).writerows(rows)


@pytest.fixture
def template(imported):
    assert imported("--template", "new") == []
    fill("prices", *PRICES)
    return Path("new/settings.toml")


def test_a_row_in_three_tables_is_enough(imported, template, caplog):
    fill("jobs", {"name": "Shaft", "duration (h)": 2})
    fill("machines", {"name": "Saw", "power (kW)": 5})
    (instance,) = imported("--settings", template)
    assert [instance[key] for key in ("jobs", "durations", "machines", "rates")] == [["Shaft"], [2], ["Saw"], [5]]
    assert "format" not in instance
    assert len(notices(caplog, "no rows")) == 2


def test_every_column_and_every_setting_is_read(imported, round_trip, template, caplog):
    def fill_in_order(table, *rows):
        with Path("new", f"{table}.csv").open("a") as file:
            file.writelines(f"{row}\n" for row in rows)

    fill_in_order(
        "jobs",
        "A,1,4,,Saw,2025-11-03 01:00,2025-11-03 06:00,3,20,90,no,,,,red,Die,fitter,40,2",
        'B,2,,"9 kW for 1 h, then 2 kW",,,,,,90,,A,1,3,blue,Die,,50,',
    )
    fill_in_order("machines", "Saw,5,Mon-Fri,07:00-08:00,00:00-06:00,02:00-03:00,1,1,3,02:00-03:00,red,fitter,100")
    fill_in_order("downtime", "Saw,2025-11-03 06:00,2025-11-03 07:00")
    fill_in_order("changeovers", "any,any,1,10,Saw")
    fill_in_order("resources", "fitter,2,Mon-Fri,07:00-08:00,,,30,100")
    fill_in_order("cap", "2025-11-03 02:00,2025-11-03 03:00,60")
    for table in "base-load", "solar", "sell-price", "carbon":
        fill_in_order(table, *(f"{row['start']},{at % 3}" for at, row in enumerate(PRICES)))
    template.write_text(re.sub(r"(?m)^# (?!plan )([a-z-]+ = )", r"\1", template.read_text()))
    (instance,) = imported("--settings", template)
    assert not notices(caplog, "not used")
    keys = (
        "job_rates modes release due late_costs late_fees drop_costs pausable follows families family_needs needs "
        "sizes max_durations closed unattended standby hot initial changeover_needs capacities down changeovers "
        "changeover_costs resources cap base_load solar sell_prices peak_charges billing carbon carbon_price"
    )
    assert set(keys.split()) <= instance.keys()
    for table, rows in round_trip("--settings", template).items():
        assert set(rows[0]) - {"note: family", "note: tool"} <= set(
            Path("new", f"{table}.csv").read_text().splitlines()[0].split(",")
        )


def test_a_folder_must_be_named(imported):
    with raises_mentioning(InputError, "--template", "folder"):
        imported("--template", "")
    assert not list(Path().iterdir())


def test_tables_that_are_filled_in_are_not_replaced(imported, template):
    filled = Path("new/prices.csv").read_text()
    with raises_mentioning(InputError, "prices.csv", "--template"):
        imported("--template", "new")
    assert Path("new/prices.csv").read_text() == filled
