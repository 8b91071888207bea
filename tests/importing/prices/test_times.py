from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

BERLIN = ZoneInfo("Europe/Berlin")


def moments(first, count, minutes=60, zone=BERLIN):
    start = datetime.fromisoformat(first).replace(tzinfo=zone).astimezone(UTC)
    return [(start + timedelta(minutes=minutes * n)).astimezone(zone) for n in range(count)]


def table(times, header="time"):
    """Each row's price is its place in time."""
    return f"{header};EUR/MWh\n" + "".join(f"{time};{n}\n" for n, time in enumerate(times))


def newest_first(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


def assert_series(tariff, start, count, minutes=60):
    assert (tariff.start.isoformat(), tariff.prices, tariff.slot_minutes) == (start, list(range(count)), minutes)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        *(("time", f"{day} %H:%M") for day in ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%Y/%m/%d", "%d.%m.%y", "%d-%m-%Y")),
        *(("time", f"{day} %H:%M") for day in ("%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y", "%d. Januar %Y")),
        *(("time", f"%Y-%m-%d{clock}") for clock in ("T%H:%M:%S.000", " %H.%M", " %Hh%M", " %I %p", " %H:%M Uhr")),
        ("time", "%m/%d/%Y %I:%M:%S %p"),
        *(("time", pattern) for pattern in ("%H:%M %d/%m/%Y", "%a %b %d %T %Y", "%Y年%m月%d日 %H:%M", "%Y-%m-%dT%H")),
        ("time", "%Y%m%d%H%M"),
        ("Zeitpunkt", "%Y%m%dT%H%M%S"),
        ("Aikaleima", "%d.%m.%Y %H:%M"),
        ("date;time", "%Y-%m-%d;%H:%M"),
        ("date;time", "%Y-%m-%d;%H%M"),
        ("date;time", "%d.%m.%Y;%H.%M"),
        ("hour;date", "%H;%Y%m%d"),
        ("Datum;Stunde", "%d.%m.%Y 00:00;%H"),
        ("year;month;day;hour", "%Y;%m;%d;%H"),
        ("date;hour;minute", "%Y-%m-%d;%H;%M"),
        ("Aika", "%d.%m.%Y klo %H.%M"),
        ("published;time", "2025-01-14 13:00;%Y-%m-%d %H:%M"),
    ],
)
def test_spellings_of_a_time(prices, header, pattern):
    text = table([f"{moment:{pattern}}" for moment in moments("2025-01-15", 48)], header)
    assert_series(prices(text), "2025-01-15T00:00:00", 48)
    assert_series(prices(newest_first(text)), "2025-01-15T00:00:00", 48)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date;hour", "{day};{next}"),
        ("fecha;hora", "{day};H{next}"),
        ("päivä;jakso", "{day};{next}"),
        ("date;hour", "{day};{hour}-{next}"),
        ("date;hours", "{day};{hour:02}\xa0-\xa0{next:02}"),
        ("date;time", "{day};{hour:02}:00-{next:02}:00"),
        ("date;time", "{day};{next:02}:00"),
        ("date;hour ending", "{day};{next}:00"),
        ("Datum;von;bis", "{day};{hour:02}:00;{next:02}:00"),
        ("to;from;date", "{hour:02}:59;{hour:02}:00;{day}"),
        ("time", "{day} {next:02}:00"),
        ("time", "{day} {hour:02}:00-{next:02}:00"),
        ("time", "{day} {hour:02}:00 – {day} {next:02}:00"),
        ("time", "{day} Kl. {hour:02}-{next:02}"),
        ("date;from;to", "{day};{hour};{next}"),
        ("date;hour", "{once};{hour}"),
    ],
)
def test_hours_from_1_to_24_and_ranges(prices, header, row):
    days = "2025-01-15", "2025-01-16"
    rows = [row.format(day=day, once=day * (h == 0), hour=h, next=h + 1) for day in days for h in range(24)]
    assert_series(prices(table(rows, header)), "2025-01-15T00:00:00", 48)


def test_spreadsheet_serial_numbers(prices):
    assert_series(prices(table(f"{45672 + n / 96:.5f}" for n in range(8))), "2025-01-15T00:00:00", 8, 15)


def test_parts_of_a_day(prices):
    rows = [f"2025-01-15;{n / 24:.6f}" for n in range(24)]
    assert_series(prices(table(rows, "date;time")), "2025-01-15T00:00:00", 24)


def test_hours_and_their_quarters(prices):
    rows = [f"2025-01-15;{hour};{quarter}" for hour in range(1, 25) for quarter in range(1, 5)]
    assert_series(prices(table(rows, "DeliveryDate;DeliveryHour;DeliveryInterval")), "2025-01-15T00:00:00", 96, 15)


@pytest.mark.parametrize("first", [0, 1])
def test_an_hour_and_its_quarter_in_one_cell(prices, first):
    rows = [f"2025-01-15;H{first + hour}Q{quarter}" for hour in range(24) for quarter in range(1, 5)]
    assert_series(prices(table(rows, "date;product")), "2025-01-15T00:00:00", 96, 15)


def test_dates_that_head_their_rows(prices, caplog):
    header, *rows = table(f"{hour % 24:02}:00" for hour in range(48)).splitlines()
    blocks = ["15.01.2025", header, *rows[:24], "16.01.2025", header, *rows[24:]]
    assert_series(prices("\n".join(blocks)), "2025-01-15T00:00:00", 48)
    one_day = "\n".join([header, *rows[:24]])
    assert_series(prices(f"Prices for 15.01.2025\n{one_day}"), "2025-01-15T00:00:00", 24)
    assert notices(caplog, '"15.01.2025"', "title", "--from")
    assert_series(prices(f"Prices for 15.01.2025\n{one_day}", begin="2025-02-01"), "2025-02-01T00:00:00", 24)
    assert prices(f"Exported 14.01.2025\n{one_day}").start is None


def test_periods_of_a_day(prices):
    rows = [f"2025-01-15;{period}" for period in range(1, 49)]
    assert_series(prices(table(rows, "Settlement Date;Settlement Period")), "2025-01-15T00:00:00", 48, 30)


def test_day_and_month(prices):
    one_day = table(f"01/02/2025 {hour}:00" for hour in range(3))
    with raises_mentioning(InputError, "2025-02-01", "2025-01-02", "--day-first", "--month-first"):
        prices(one_day)
    assert prices(one_day, day_first=True).start == datetime(2025, 2, 1)
    assert prices(one_day, day_first=False).start == datetime(2025, 1, 2)
    assert prices(table(["01/02/2025 23:00", "01/03/2025 00:00"])).start == datetime(2025, 1, 2, 23)
    assert prices(table(["01/02/2025 23:00", "02/02/2025 00:00"])).start == datetime(2025, 2, 1, 23)
    with raises_mentioning(InputError, "prices.csv:3", '"2025-02-30"', "date"):
        prices(table(["2025-02-28 23:00", "2025-02-30 00:00"]))


def test_stamps_at_the_end_of_a_slot(prices, caplog):
    quarters = table(f"{moment:%F %R}" for moment in moments("2025-01-15 00:15", 96, 15))
    assert_series(prices(quarters), "2025-01-15T00:00:00", 96, 15)
    assert "--stamps start" in caplog.text
    hours = table(f"{moment:%F %R}" for moment in moments("2025-01-15 01:00", 24))
    with raises_mentioning(InputError, "--stamps end", "--stamps start"):
        prices(hours)
    assert_series(prices(hours, stamps="end"), "2025-01-15T00:00:00", 24)
    assert_series(prices(hours, stamps="start"), "2025-01-15T01:00:00", 24)


WRITERS = {
    "time": lambda moment: f"{moment:%F %R}",
    "time (CET/CEST)": lambda moment: f"{moment:%F %R}",
    "start": lambda moment: moment.isoformat(),
    "when": lambda moment: f"{moment:%d.%m.%Y %R %Z}",
    "HourUTC;HourLocal": lambda moment: f"{moment.astimezone(UTC):%F %R};{moment:%F %R}",
    "Datum;von;Zeitzone": lambda moment: f"{moment:%F;%R;%Z}",
    "epoch;clock": lambda moment: f"{moment.timestamp():.0f};{moment:%R}",
    "from;to": lambda moment: f"{moment:%F %R};{moment + timedelta(hours=1):%F %R}",
    "start;end": lambda moment: f"{moment:%F %R};{datetime.fromtimestamp(moment.timestamp() + 3600, BERLIN):%F %R}",
    "date;hour": lambda moment: f"{moment:%F};{moment.hour}",
    "date;hour ending": lambda moment: f"{moment:%F};{moment.hour + 1}",
    "date;hora": lambda m: f"{m:%F};{(m.timestamp() - m.replace(hour=0, fold=0).timestamp()) // 3600 + 1:.0f}",
    "interval end": lambda moment: f"{datetime.fromtimestamp(moment.timestamp() + 3600, BERLIN):%F %R}",
}


@pytest.mark.parametrize("header", WRITERS)
@pytest.mark.parametrize(("start", "count"), [("2025-10-26T00:00:00+02:00", 25), ("2025-03-30T00:00:00+01:00", 23)])
def test_the_nights_when_the_clocks_change(prices, header, start, count):
    for more in 0, 24:
        text = table(map(WRITERS[header], moments(start[:10], count + more)), header)
        for tariff in prices(text), prices(newest_first(text)), prices(text, timezone="CET"):
            assert_series(tariff, start, count + more)
            assert tariff.start.tzinfo == BERLIN


@pytest.mark.parametrize("header", ["time", "time (CET)"])
def test_no_zero_is_invented_for_the_skipped_hour(prices, caplog, header):
    rows = [f"2025-03-30 {hour:02}:00,{'' if hour == 2 else hour + 1}\n" for hour in range(24)]
    assert prices(f"{header},EUR/MWh\n" + "".join(rows)).prices == [1, 2, *range(4, 25)]
    assert "no price" not in caplog.text


def test_a_day_of_24_rows_does_not_fit_a_change_of_the_clocks(prices):
    with raises_mentioning(InputError, "prices.csv:4", "2025-03-30 02:00", "skip"):
        prices(table(f"2025-03-30 {hour}:00" for hour in range(24)), timezone="Europe/Berlin")
    autumn = table(f"2025-10-26 {hour}:00" for hour in range(24))
    with raises_mentioning(InputError, "2025-10-26 02:00", "twice"):
        prices(autumn, timezone="Europe/Berlin")
    assert_series(prices(autumn, timezone="UTC+1"), "2025-10-26T00:00:00+01:00", 24)


def test_a_gap_is_named_beside_a_change_of_the_clocks(prices):
    times = [f"{moment:%F %R}" for moment in moments("2025-03-30", 48)]
    times.remove("2025-03-31 09:00")
    with raises_mentioning(InputError, "no price", "2025-03-31 09:00 ... 2025-03-31 10:00"):
        prices(table(times))


@pytest.mark.parametrize(("header", "suffix"), [("time (UTC)", ""), ("time", "Z"), ("time;time zone", ";UTC")])
def test_the_flag_shows_absolute_times_in_its_zone(prices, header, suffix):
    text = table([f"2025-07-01 22:00{suffix}", f"2025-07-01 23:00{suffix}"], header)
    assert_series(prices(text), "2025-07-01T22:00:00+00:00", 2)
    assert_series(prices(text, timezone="Europe/Helsinki"), "2025-07-02T01:00:00+03:00", 2)
    with pytest.raises(InputError, match="--timezone"):
        prices(text, timezone="Mars/Olympus")


@settings(max_examples=40)
@given(
    st.sampled_from(["Europe/London", "America/Chicago", "Australia/Sydney", "Asia/Kolkata", "America/Santiago"]),
    st.sampled_from(["2025-03-08", "2025-03-29", "2025-04-05", "2025-09-06", "2025-10-04", "2025-10-25", "2025-11-01"]),
    st.sampled_from([15, 30, 60]),
    st.booleans(),
)
def test_wall_times_in_a_named_zone(prices, zone, day, minutes, backwards):
    times = moments(day, 48 * 60 // minutes, minutes, ZoneInfo(zone))
    text = table((f"{moment:%F %R}" for moment in times), "start")
    tariff = prices(newest_first(text) if backwards else text, timezone=zone)
    assert_series(tariff, times[0].isoformat(), len(times), minutes)


def test_hours_followed_by_quarter_hours(prices, caplog):
    times = moments("2025-09-30", 24) + moments("2025-10-01", 96, 15)
    tariff = prices(table(f"{moment:%F %R}" for moment in times))
    assert tariff.prices == [hour for hour in range(24) for _ in range(4)] + list(range(24, 120))
    assert notices(caplog, "cut", "15 min")


def test_hourly_prices_on_quarter_hour_rows(prices):
    rows = [f"{moment:%F %R};{'-' if moment.minute else moment.hour}\n" for moment in moments("2025-01-15", 96, 15)]
    assert_series(prices("time;EUR/MWh\n" + "".join(rows)), "2025-01-15T00:00:00", 24)


BANDS = "band,from,to,ct/kWh\nnight,22:00,06:00,10\nday,06:00,17:00,20\npeak,17:00,22:00,30\n"
DAY = [10] * 6 + [20] * 11 + [30] * 5 + [10] * 2


def test_bands_repeat_by_the_wall_clock(prices):
    tariff = prices(BANDS, begin="2025-10-25", end="2025-10-26", timezone="Europe/Berlin")
    assert (tariff.prices, tariff.slot_minutes) == ([*DAY, 10, *DAY], 60)
    assert prices(BANDS, begin="2025-01-15").prices == DAY


def test_bands_must_meet(prices):
    with raises_mentioning(InputError, "prices.csv:4", "no price", "16:00 ... 17:00"):
        prices(BANDS.replace("06:00,17:00", "06:00,16:00"))
    with raises_mentioning(InputError, "prices.csv:4", "17:00", "before"):
        prices(BANDS.replace("06:00,17:00", "06:00,18:00"))


def test_hours_without_dates(prices, caplog):
    tariff = prices(table(range(1, 25), "hour"))
    assert (tariff.prices, tariff.start, tariff.slot_minutes) == (list(range(24)), None, 60)
    assert "--from" in caplog.text
    assert_series(prices(table(["23:00", "00:00", "01:00"]), begin="2025-01-15"), "2025-01-15T23:00:00", 3)


def test_days_by_hours_either_way_round(prices):
    cells = [["EUR/MWh", *(f"Hour {hour}" for hour in range(1, 25))]]
    cells += [[f"{15 + day}.01.2025", *(str(24 * day + hour) for hour in range(24))] for day in (1, 0)]
    for rows in cells, zip(*cells, strict=True):
        assert_series(prices("\n".join(map(";".join, rows))), "2025-01-15T00:00:00", 48)


def test_an_offset_that_looks_like_the_end_of_an_hour(prices):
    times = moments("2025-11-06T00:00", 24, zone=ZoneInfo("America/New_York"))
    assert_series(prices(table(time.isoformat(" ", "minutes") for time in times)), "2025-11-06T00:00:00-05:00", 24)
