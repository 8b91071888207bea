"""Tables given as pandas data frames and series."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from bpmstp_tools import ImportSettings, InputError, import_plant
from tests.support import raises_mentioning

TIMES = pd.date_range("2025-06-02", periods=48, freq="h", tz="Europe/Berlin")
PRICES = pd.Series([30 if time.hour < 12 else 10.125 for time in TIMES], TIMES, name="ct/kWh")
MACHINES = pd.DataFrame({"kW": [5]})
JOBS = pd.DataFrame(
    {
        "job": ["A", "B", "C"],
        "hours": [2, 9, 1],
        "due": pd.to_datetime(["2025-06-02 14:00", None, None]),
        "pausable": [True, False, None],
    }
)


def test_a_named_index_is_a_column_and_cells_may_be_python_objects():
    jobs = pd.DataFrame(
        [
            {"job": "A", "duration": timedelta(hours=2), "due": datetime(2025, 6, 2, 14), "pausable": True},
            {"job": 7, "duration": timedelta(hours=1), "due": date(2025, 6, 2), "pausable": float("nan")},
        ]
    )
    instance = import_plant(jobs.set_index("job"), MACHINES, PRICES)
    assert (instance.jobs, instance.durations.tolist(), instance.due) == (("A", "7"), [2, 1], (14, 24))


def test_an_index_that_counts_rows_is_no_column_even_after_a_filter():
    instance = import_plant(JOBS[JOBS.hours < 9], MACHINES, PRICES)
    assert (instance.jobs, instance.durations.tolist()) == (("A", "C"), [2, 1])


def test_each_level_of_an_index_is_a_column():
    steps = pd.DataFrame({"order": ["A", "A"], "step": [1, 2], "hours": [2, 1]})
    indexed, flat = (import_plant(jobs, MACHINES, PRICES) for jobs in (steps.set_index(["order", "step"]), steps))
    assert (indexed.jobs, indexed.follows) == (flat.jobs, flat.follows)
    assert [link.job for link in indexed.follows[1]] == [0]


@pytest.mark.parametrize("jobs", [JOBS, JOBS.convert_dtypes().astype({"job": "category"})], ids=["plain", "nullable"])
def test_missing_values_are_empty_cells(jobs):
    instance = import_plant(jobs, MACHINES, PRICES)
    assert (instance.jobs, instance.durations.tolist()) == (("A", "B", "C"), [2, 9, 1])
    assert (instance.due, instance.pausable) == ((14, None, None), (True, False, None))


def test_a_series_gives_names_and_one_column():
    instance = import_plant(pd.Series({"A": 2, "B": 1}, name="hours"), pd.Series({"Saw": 5.5}, name="kW"), PRICES)
    assert (instance.jobs, instance.durations.tolist()) == (("A", "B"), [2, 1])
    assert (instance.machines, instance.rates) == (("Saw",), (5.5,))


@pytest.mark.parametrize(
    ("prices", "unit"),
    [(PRICES, None), (PRICES.rename_axis("time").reset_index(), None), (PRICES.rename(None), "ct/kWh")],
    ids=["series", "frame", "series with no name"],
)
def test_prices_keep_their_times_and_their_zone(prices, unit):
    instance = import_plant(JOBS, MACHINES, prices, ImportSettings(unit=unit))
    assert (instance.start, instance.timezone) == ("2025-06-02T00:00:00+02:00", "Europe/Berlin")
    assert (instance.slot_minutes, list(instance.prices)) == (60, PRICES.tolist())


def test_the_hour_that_comes_twice_has_two_prices():
    times = pd.date_range("2025-10-26", periods=25, freq="h", tz="Europe/Berlin")
    instance = import_plant(JOBS[["job", "hours"]], MACHINES, pd.Series(range(25), times, name="ct/kWh"))
    assert instance.prices == tuple(range(25))


@pytest.mark.parametrize(
    ("jobs", "facts"),
    [(JOBS.assign(hours=[2, None, 1]), ["row 2", "duration", "missing"]), (JOBS.iloc[:0], ["no rows"])],
    ids=["no duration", "no rows"],
)
def test_a_fault_is_named(jobs, facts):
    with raises_mentioning(InputError, "jobs", *facts):
        import_plant(jobs, MACHINES, PRICES)


@pytest.mark.parametrize("times", [["2025-06-02", None, "2025-06-02"], ["2025-06-03 00:00", None, "2025-06-02 14:00"]])
def test_a_column_of_dates_is_read_as_its_csv_is(times, tmp_path):
    jobs = JOBS.assign(due=pd.to_datetime(times))
    jobs.to_csv(tmp_path / "jobs.csv", index=False)
    forms = jobs, jobs.to_dict(), jobs.to_dict("records"), {name: jobs[name].to_numpy() for name in jobs}
    dues = {import_plant(form, MACHINES, PRICES).due for form in (tmp_path / "jobs.csv", *forms)}
    assert dues == {(24, None, 14 if ":" in times[0] else 24)}


@pytest.mark.parametrize(
    "jobs",
    [
        JOBS.to_dict(),
        JOBS.set_index("job").to_dict(),
        JOBS.set_index("job", drop=False),
        JOBS.set_index("job", drop=False).to_dict(),
        JOBS.set_index(["job", "hours"], drop=False),
    ],
)
def test_an_index_is_never_taken_for_the_values_nor_read_twice(jobs):
    assert import_plant(jobs, MACHINES, PRICES) == import_plant(JOBS, MACHINES, PRICES)


def test_a_setting_may_be_a_cell_of_a_frame():
    given, plain = (ImportSettings(slot_minutes=it, price_factor=it / 20, cap=it) for it in (np.int64(30), 30))
    assert import_plant(JOBS, MACHINES, PRICES, given) == import_plant(JOBS, MACHINES, PRICES, plain)


def test_a_zone_with_no_place_in_its_name_keeps_its_clock_changes():
    prices = pd.Series(10, pd.date_range("2025-10-25", periods=73, freq="h", tz="CET"), name="ct/kWh")
    instance = import_plant([{"job": "A", "hours": 1, "due": "2025-10-27 06:00"}], MACHINES, prices)
    assert instance.timezone and instance.due == (55,)
