from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from bpmstp_tools import ImportSettings, InputError, import_plant, import_weeks
from bpmstp_tools.model.carbon import carbon_of
from bpmstp_tools.model.fields.series import spread
from tests.support import notices, raises_mentioning

BERLIN = ZoneInfo("Europe/Berlin")
# The Monday of the week that the tables are for.
TEMPLATE = date(2025, 6, 2)
SETTINGS = ImportSettings(begin=TEMPLATE, end=TEMPLATE + timedelta(6), timezone="Europe/Berlin")
JOBS, MACHINES = [{"job": "Shaft", "duration": "2 h"}], [{"machine": "Saw", "power": 5}]


def hourly(first, days, header="price (EUR/MWh)", value=lambda time: time.day + time.hour / 4):
    begin, end = (datetime(*(first + timedelta(it)).timetuple()[:3], tzinfo=BERLIN).astimezone(UTC) for it in (0, days))
    times = [(begin + timedelta(hours=it)).astimezone(BERLIN) for it in range((end - begin) // timedelta(hours=1))]
    return [{"start": time.isoformat(), header: value(time)} for time in times]


MARCH = hourly(date(2021, 3, 13), 26)
MONDAYS = ["2021-03-15", "2021-03-22", "2021-03-29"]


def weeks(prices=MARCH, jobs=JOBS, **settings):
    return list(import_weeks(jobs, MACHINES, prices, replace(SETTINGS, **settings)))


def first_days(instances):
    return [it.start[:10] for it in instances]


def shop_of(monday):
    """Every way to write a date, for the week of that Monday."""

    def day(days, hour=0):
        return datetime(monday.year, monday.month, monday.day, hour, tzinfo=BERLIN) + timedelta(days)

    serial = (monday + timedelta(3) - date(1899, 12, 30)).days
    jobs = [
        {"job": "A", "duration": "2 h", "release": f"{day(1, 6):%d.%m. %H:%M}", "due": f"{day(6, 14):%Y-%m-%d %H:%M}"},
        {"job": "B", "duration": "3 h", "release": f"{serial}.25", "due": day(6, 20).isoformat()},
        {"job": "C", "duration": "1 h", "release": "Sun 05:00", "due": f"{day(6):%d %b %Y}"},
    ]
    machines = [{"machine": "Saw", "power": 5, "hours": "05:00-22:00", "valid from": f"{day(1):%Y-%m-%d}"}]
    tables = {
        "downtime": [{"machine": "Saw", "from": f"{day(5, 20):%Y-%m-%d %H:%M}", "to": f"{day(6, 8):%Y-%m-%d %H:%M}"}],
        "resources": [{"name": "fitter", "hours": "Sun 01:00-09:00", "valid to": f"{day(6):%Y-%m-%d}"}],
    }
    return jobs, machines, replace(SETTINGS, begin=monday, end=monday + timedelta(6), **tables)


@pytest.mark.parametrize(
    ("first", "lengths"), [(date(2021, 3, 15), [168, 167, 168]), (date(2027, 10, 18), [168, 169, 168])]
)
def test_a_week_is_the_import_of_tables_that_were_moved_by_hand(first, lengths):
    prices = hourly(first - timedelta(2), 26)
    meter = {
        "base_load": hourly(first, 26, "load (kW)"),
        "carbon": hourly(first, 26, "carbon (g/kWh)"),
        "carbon_price": "80 EUR/t",
        "peak_charge": "9 EUR/kW/month",
        "peak_basis": "repeating",
    }
    jobs, machines, settings = shop_of(TEMPLATE)
    found = list(import_weeks(jobs, machines, prices, replace(settings, **meter), "shop"))
    assert [it.slot_count for it in found] == lengths
    for number, instance in enumerate(found):
        jobs, machines, settings = shop_of(monday := first + timedelta(weeks=number))
        by_hand = import_plant(jobs, machines, prices, replace(settings, **meter), f"shop {monday}")
        assert instance.to_dict() == by_hand.to_dict()
    assert [it.due[0] for it in found] == [length - 10 for length in lengths]


def test_each_notice_is_given_once_and_there_is_one_summary(caplog):
    weeks(jobs=[{"job": "A", "duration": "100 min", "due": "2025-06-03 06:10"}], solar="5 kW")
    assert len(notices(caplog, "inside a slot")) == len(notices(caplog, "earns nothing")) == 1
    (summary,) = notices(caplog, "1 machine")
    assert summary.startswith("3 weeks, starting 2021-03-15 to 2021-03-29")


def test_without_a_period_a_week_is_monday_to_sunday_unless_a_table_has_dates():
    found = weeks(jobs=[JOBS[0] | {"due": "Tue"}], begin=None, end=None)
    assert [(it.name, it.due[0]) for it in found] == [(f"week {monday}", 48) for monday in MONDAYS]
    with raises_mentioning(InputError, "2025-06-03", "--from and --to"):
        weeks(jobs=[JOBS[0] | {"due": "2025-06-03"}], begin=None, end=None)


def test_a_short_period_is_planned_wherever_the_prices_cover_it():
    found = weeks(begin="2025-06-07 06:00", end="2025-06-08 06:00")
    assert [(it.start[5:16], it.slot_count) for it in found] == [
        ("03-13T06:00", 24),
        ("03-20T06:00", 24),
        ("03-27T06:00", 23),
        ("04-03T06:00", 24),
    ]


def test_weeks_with_a_gap_in_the_prices_or_the_fees_are_skipped_by_name(caplog):
    assert first_days(weeks([row for row in MARCH if not row["start"].startswith("2021-03-22T00")])) == MONDAYS[::2]
    assert notices(caplog, "gaps in 1 week (2021-03-22)")
    assert first_days(weeks(add_prices=[hourly(date(2021, 3, 22), 26)])) == MONDAYS[1:]
    assert notices(caplog, "skips 1 week (2021-03-15)")


def test_a_tariff_has_the_weeks_in_which_it_is_valid():
    bands = [{"hours": "06:00-22:00", "ct/kWh": 20}, {"hours": "all other times", "ct/kWh": 10}]
    with raises_mentioning(InputError, "--each-week", '"valid from" and "valid to"'):
        weeks(bands)
    found = weeks([band | {"valid from": "2021-03-15", "valid to": "2021-04-04"} for band in bands])
    assert first_days(found) == MONDAYS
    assert found[1].prices[-19:-17] == (10, 20)


def test_a_series_of_the_tables_week_alone_moves_with_it_by_the_clock(caplog):
    def by_the_clock(time):
        return 100 * time.weekday() + time.hour

    headers = {"base_load": "load (kW)", "solar": "PV (kW)", "sell_price": "EUR/MWh", "carbon": "g/kWh"}
    series = {key: hourly(TEMPLATE, 7, header, by_the_clock) for key, header in headers.items()}
    found = weeks(**series, cap=[{"from": "2025-06-08 10:00", "to": "2025-06-08 11:00", "kW": 50}])
    assert len(notices(caplog, "every week has its values")) == 5
    week, expected = found[1], tuple(row["x"] for row in hourly(date(2021, 3, 22), 7, "x", by_the_clock))
    for own in week.base_load, week.solar, week.sell_prices, carbon_of(week):
        assert spread(own, 167) == expected
    assert [it.site.cap.index(50) for it in found] == [154, 153, 154]


def test_a_series_of_some_weeks_keeps_its_dates(caplog):
    load = hourly(date(2021, 3, 22), 26, "load")
    assert first_days(weeks(base_load=load)) == MONDAYS[1:]
    assert len(notices(caplog, "names no unit")) == 1
    assert notices(caplog, "does not cover 1 week (2021-03-15)")
    assert first_days(weeks(base_load=load, typical=True)) == MONDAYS
    capped = weeks(cap=[{"from": "2021-03-23 10:00", "to": "2021-03-23 11:00", "kW": 50}])
    assert [50 in (it.cap or ()) for it in capped] == [False, True, False]
    assert notices(caplog, "no cap in 2 weeks (2021-03-15, 2021-03-29)")


def test_seasons_stay_and_the_peak_so_far_holds_in_every_month():
    charges = [
        {"months": "Jan-Mar", "hours": "08:00-20:00", "EUR/kW/month": 9},
        {"months": "Apr-Dec", "hours": "08:00-20:00", "EUR/kW/month": 4},
    ]
    found = weeks(peak_charge=charges, peak_so_far=30, cap=[{"months": "Jun", "hours": "08:00-20:00", "kW": 50}])
    assert [[(it.price, it.paid) for it in week.peak_charges] for week in found[1:]] == [
        [(9000, 30)],
        [(9000, 30), (4000, 30)],
    ]
    assert [[it["band"] for it in week.extra["billing"]] for week in found] == [[1], [1], [1, 2]]
    assert not any(any(week.site.cap) for week in found if week.cap)


@pytest.mark.parametrize(
    ("settings", "facts"),
    [
        ({"end": "2025-06-09"}, ["8 days", "overlap"]),
        ({"begin": None}, ["give --from"]),
        ({"later_prices": "typical"}, ["--later-prices"]),
        ({"prices": MARCH[:100]}, ["2021-03-13 00:00", "nowhere covers"]),
        ({"solar": hourly(date(2023, 1, 2), 2, "PV (kW)")}, ["--solar", "none of the weeks", "--typical"]),
        ({"prices": [*MARCH, MARCH[300] | {"price (EUR/MWh)": 0}]}, ["week of 2021-03-22", "second price"]),
    ],
)
def test_what_cannot_be_repeated_is_refused(settings, facts):
    with raises_mentioning(InputError, *facts):
        weeks(**settings)
