from datetime import date, datetime, time, timedelta

import pytest

from benchmarks.year_bill import ZONE, Contract, Reading, electricity_bill, hourly_prices
from bpmstp_tools import (
    ImportSettings,
    InputError,
    Instance,
    Saving,
    Schedule,
    baseline_plan,
    exact_front,
    import_weeks,
    saving_of,
    total_saving,
)
from tests.support import notices, raises_mentioning


def day(first, peaks, billing=({"period": "month", "share": 0.25},), price=2.5, **keys):
    """Two hours with free power. Both jobs run at once before, and in turn after. They draw `peaks` together."""
    instance = Instance(
        [1, 1],
        peaks,
        [0, 0],
        name=first,
        start=f"{first}T00:00",
        slot_minutes=60,
        **{"peak_charges": [{"price": price, "paid": 10}] * len(billing or [0]), **keys},
        extra={"billing": list(billing)} if billing else {},
    )
    return Schedule(instance, [0, 1], [0, 0], algorithm="baseline"), Schedule(instance, [0, 1], [0, 1])


def test_a_saving_has_both_bills_by_their_parts():
    keys = {"solar": [0, 8], "sell_prices": 1, "peak_charges": [{"price": 3}], "due": [1, 1], "late_fees": [0, 7]}
    instance = Instance([1, 1], [4, 6], [5, 2], slot_minutes=30, extra={"carbon": [400, 100]}, **keys)
    saving = saving_of(Schedule(instance, [0, 1], [0, 0]), Schedule(instance, [0, 1], [0, 1]))
    paid = [{part: amount for part, amount in side.bill.items() if amount} for side in (saving.before, saving.after)]
    assert paid == [
        {"bought": 50, "sold": -8, "peak_charges": 30},
        {"bought": 20, "sold": -2, "peak_charges": 12, "late_fees": 7},
    ]
    figures = [(side.cost, side.kwh, side.peak, side.carbon) for side in (saving.before, saving.after)]
    assert figures == [(72, 5, 10, 0.002), (37, 2, 4, 0.0008)]
    assert (saving.saving, saving.in_peak_charges) == (35, 18)
    assert Saving.from_dict(saving.to_dict()) == saving


def test_a_peak_charge_counts_once_a_period_in_full_on_the_highest_peak():
    """The full price is 10. January's peaks are 50 before and 30 after, from different days. February's, 22 and 12."""
    total = total_saving([day("2025-01-06", [25, 25]), day("2025-01-13", [30, 5]), day("2025-02-03", [12, 10])])
    assert (total.before.cost, total.after.cost, total.instances) == (400 + 120, 200 + 20, 3)
    assert [(part.period, part.periods, part.saving) for part in total.periodic] == [("month", 2, 300)]


@pytest.mark.parametrize(
    ("billing", "before"),
    [
        ([{"period": "year", "share": 1}], 100),
        ([{"period": "day"}], 100 + 50 + 50),
        ([{"period": None, "share": 1}], 100 + 50 + 50),
        (None, 100 + 50 + 50),
        ([{"period": "fortnight"}], 100 + 50 + 50),
        ([{"period": "month"}, {"period": "month"}], 2 * (100 + 50)),
        ([{"period": "month", "band": 0}, {"period": "year", "band": 1}], 100 + 50 + 100),
    ],
)
def test_each_charge_has_its_own_billing_period(billing, before):
    days = [("2025-01-06", [25, 25]), ("2025-01-13", [15, 15]), ("2025-02-03", [15, 15])]
    assert total_saving(day(*one, billing) for one in days).before.cost == before


def test_a_charge_belongs_to_the_month_of_its_own_slots():
    charges = [{"price": 1, "spans": [[0, 1]]}, {"price": 1, "spans": [[1, 2]]}]
    instance = Instance(
        [1], [7], [0, 0], "turn", start="2025-01-31T23:00", slot_minutes=60, peak_charges=charges,
        extra={"billing": [{"period": "month"}] * 2},
    )  # fmt: skip
    turn = Schedule(instance, [0], [0]), Schedule(instance, [0], [1])
    total = total_saving([turn, day("2025-02-03", [2, 3], [{"period": "month"}], peak_charges=[{"price": 1}])])
    assert (total.before.cost, total.after.cost) == (7 + 5, 7)


def test_what_cannot_be_added_up_is_said(caplog):
    with raises_mentioning(InputError, "EUR", "USD"):
        total_saving([day("2025-01-06", [1, 1], currency="EUR"), day("2025-01-13", [1, 1], currency="USD")])
    with raises_mentioning(InputError, "different instances"):
        saving_of(day("2025-01-06", [1, 1])[0], day("2025-01-13", [1, 1])[0])
    total_saving([day("2025-01-06", [1, 1]), day("2025-01-06", [2, 2])])
    assert notices(caplog, "overlap")


def test_one_job_over_a_year_saves_what_a_plain_sum_gives(shared):
    """It runs for three hours, from Sunday 00:00 at the earliest. So its weeks have both clock changes."""
    export = shared / "shops/entsoe_fr_2021.csv"
    settings = ImportSettings(
        begin="2025-11-03", end="2025-11-09", peak_charge="2 EUR/kW/month", peak_so_far="0 kW", peak_basis="repeating"
    )
    jobs, machines = [["job", "duration", "release"], ["Melt", "3 h", "2025-11-09 00:00"]], [["power (kW)"], [100]]
    weeks = list(import_weeks(jobs, machines, export, settings))
    total = total_saving((baseline_plan(it, threads=1), exact_front(it, it.slot_count).schedules[-1]) for it in weeks)

    prices, at_once, cheapest, lengths = hourly_prices(export), [], [], set()
    for week in range(51):
        sunday = date(2021, 1, 10) + timedelta(weeks=week)
        begin, end = (datetime.combine(sunday + timedelta(days), time(), ZONE) for days in (0, 1))
        hours = [hour for hour in prices if begin <= hour < end]
        runs = [hours[first : first + 3] for first in range(len(hours) - 2)]
        at_once += runs[0]
        cheapest += min(runs, key=lambda run: sum(map(prices.get, run)))
        lengths.add(len(hours))
    before, after = (
        electricity_bill([Reading(hour, 1, 100) for hour in hours], prices, Contract(2, 0))
        for hours in (at_once, cheapest)
    )
    assert (lengths, total.instances) == ({23, 24, 25}, 51)
    assert (total.before.cost, total.saving) == (pytest.approx(before, abs=1e-5), pytest.approx(before - after))
