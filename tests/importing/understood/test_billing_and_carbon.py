from pathlib import Path

import pytest

from bpmstp_tools import InputError
from tests.support import further, raises_mentioning

SETTINGS = """
jobs = "jobs.csv"
machines = "machines.csv"
prices = "tariff.csv"
from = 2025-10-31
to = 2025-11-01
timezone = "Europe/Berlin"
peak-basis = "repeating"
peak-so-far = "3 kW"
carbon = "carbon.csv"
carbon-price = "85.5 EUR/t"
"""
TABLES = {
    "week.toml": SETTINGS,
    "jobs.csv": "job,duration\nA,2 h\nB,3 h\n",
    "machines.csv": "machine,power\nSaw,5\n",
    "tariff.csv": "hours,ct/kWh,valid from,valid to\n06:00-22:00,21,2025-10-20,2025-11-05\n"
    "all other times,9,2025-10-20,2025-11-05\n",
    "carbon.csv": "hours,lb/MWh\n10:00-16:00,500\nall other times,900\n",
    "plan.csv": "job,machine,start\nA,Saw,2025-10-31 01:00\nB,Saw,2025-11-01 01:00\n",
    "tiers.csv": "up to (kW),EUR/kW/month\n4,9\n,14\n",
    "seasons.csv": "months,hours,EUR/kW/year,floor (kW)\nJun-Aug,08:00-20:00,30,\nSep-May,08:00-20:00,119,4\n",
    "one.csv": "hours,EUR/kW/day\n08:00-20:00,0.3\n",
}


@pytest.fixture(autouse=True)
def tables(imported):
    for name, text in TABLES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize("charge", ["seasons.csv", *further(["9 EUR/kW/month", "tiers.csv", "one.csv"])])
def test_they_come_back_from_what_was_understood(round_trip, charge):
    tables = round_trip("--settings", "week.toml", "--peak-charge", charge)
    assert {row["price (ct/kWh)"] for row in tables["prices"]} == {"9", "21"}
    assert {row["carbon (g/kWh)"] for row in tables["carbon"]} == {"226.796", "408.233"}


def test_they_outlast_a_re_plan(imported, round_trip):
    flags = "--settings", "week.toml", "--peak-charge", "tiers.csv", "--plan", "plan.csv"
    week, left = imported(*flags)[0], imported(*flags, "--now", "2025-10-31 12:00")[0]
    for key in "prices", "billing", "carbon", "carbon_price":
        assert left[key] == week[key]
    assert [it["price"] for it in left["peak_charges"]] == [it["price"] for it in week["peak_charges"]]
    assert [it["band"] for it in left["billing"]] == [1, 1, 2, 2]
    round_trip(*flags, "--now", "2025-10-31 12:00")


def test_each_week_is_a_setting_that_goes_with_no_one_plan(imported):
    Path("week.toml").write_text(SETTINGS + 'each-week = true\nname = "saw"\n')
    assert [it["name"] for it in imported("--settings", "week.toml")] == ["saw 2025-10-24", "saw 2025-10-31"]
    for flag in "--plan", "--now", "--understood", "--shop":
        with raises_mentioning(InputError, "--each-week", flag):
            imported("--settings", "week.toml", flag, "x")
