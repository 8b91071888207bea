"""Loads, solar, caps and peak charges, from made-up files in the shapes that meters and suppliers use."""

from datetime import datetime, timedelta

import pytest

from bpmstp_tools import InputError
from tests.support import notices, raises_mentioning

MONDAY = datetime(2025, 6, 2)
QUARTERS = [MONDAY + timedelta(minutes=15 * at) for at in range(96)]
QUARTER = timedelta(minutes=15)
# The load is as many kW as the hour of the day.
HOURS = tuple(range(24))
FLAT = "hours,ct/kWh\n24/7,20\n"


def rows(header, line, times=QUARTERS):
    return "\n".join([header, *map(line, times)]) + "\n"


def german(number):
    return f"{number:.3f}".replace(".", ",")


def total(time):
    return 5000 + sum(earlier.hour / 4 for earlier in QUARTERS if earlier < time)


EXPORTS = {
    "kW": rows("time,Load (kW)", lambda it: f"{it},{it.hour}"),
    "whole readings before the times": rows("Load (kW),time", lambda it: f"{it.hour},{it}"),
    "Wh, spelt out": rows("Start,Usage (watt-hours),Cost (EUR)", lambda it: f"{it},{250 * it.hour},1.5"),
    "ends, beside feed-in and reactive energy": rows(
        "Datum;Uhrzeit;Bezug [kWh];Einspeisung [kWh];Blindarbeit [kvarh]",
        lambda it: f"{it:%d.%m.%Y};{it + QUARTER:%H:%M};{german(it.hour / 4)};0,100;{german(it.minute)}",
    ),
    "a column of units": rows("Von;Bis;Wert;Einheit", lambda it: f"{it};{it + QUARTER};{german(it.hour / 4)};KWH"),
    "rows for each direction": rows("time,kind,value", lambda it: f"{it},Import (kW),{it.hour}\n{it},Export (kW),3"),
    "below a table about the meter": rows(
        "meter;kind;from;to;unit\n17;load;a;b;W\ntime;value", lambda it: f"{it};{1000 * it.hour}"
    ),
    "both kW and kWh": rows("time,kWh,kW", lambda it: f"{it},{it.hour / 4},{it.hour}"),
    "UTC, newest first": rows(
        "time,power_W", lambda it: f"{it - timedelta(hours=2)}Z,{1000 * it.hour}", QUARTERS[::-1]
    ),
    "a running total": rows("time,reading (kWh)", lambda it: f"{it},{total(it)}", [*QUARTERS, MONDAY + timedelta(1)]),
    "a column for each half hour": "site,date,"
    + ",".join(f"kWh_{at}" for at in range(1, 49))
    + "\n"
    + "Works,2025-06-02,"
    + ",".join(str(at // 2 / 2) for at in range(48))
    + "\n",
    "one day with no date": rows("time,kWh", lambda it: f"{it:%H:%M},{it.hour / 4}"),
}


@pytest.mark.parametrize("shape", EXPORTS)
def test_a_meters_export_becomes_power(day, shape):
    assert day(base_load=EXPORTS[shape]).base_load == HOURS


def test_nem12_gives_its_channel_of_power_taken(day):
    def channel(name, values):
        day = f"300,20250602,{','.join(map(str, values))},A,,,20250603010101,"
        return f"200,N1,B1E1,{name},{name},{name},S1,kWh,30,\n{day}\n"

    text = "100,NEM12,202506030101,A,B\n" + channel("B1", [9] * 48) + channel("E1", [at // 2 / 2 for at in range(48)])
    assert day(base_load=text + "900\n", timezone="Australia/Brisbane").base_load == HOURS


def test_of_blocks_for_each_day_and_series_the_first_series_is_read(day):
    def block(kind, half, factor):
        times = QUARTERS[48 * half :][:48]
        return "\n" + rows(
            f"{kind} period,{kind} (kWh)", lambda it: f"{it} to {it + QUARTER},{factor * it.hour}", times
        )

    blocks = (block(kind, half, factor) for half in (0, 1) for kind, factor in (("Delivered", 0.25), ("Received", 1)))
    assert day(base_load="Usage report\n" + "".join(blocks)).base_load == HOURS


def test_another_series_has_its_own_stamps_and_unit(day):
    text = rows("time,value", lambda it: f"{it + timedelta(hours=1)},{it.hour}", QUARTERS[::4])
    with pytest.raises(InputError, match="--unit base-load:kW"):
        day(base_load=text)
    with pytest.raises(InputError, match="--stamps base-load:end"):
        day(base_load=text, series_settings=(("unit", "base-load:kW"),))
    assert (
        day(base_load=text, series_settings=(("unit", "base-load:kW"), ("stamps", "base-load:end"))).base_load == HOURS
    )


def test_other_dates_stand_in_only_when_asked_and_by_the_clock(day):
    winter = [datetime(2025, 1, 6) + timedelta(hours=at) for at in range(14 * 24) if at != 5]
    text = rows("time,kW", lambda it: f"{it},{it.hour + 100 * it.weekday() + 2 * (it.day > 12)}", winter)
    with pytest.raises(InputError, match="add --typical"):
        day(base_load=text)
    assert day(base_load=text, typical=True).base_load == tuple(hour + 1 + (hour == 5) for hour in HOURS)


def test_a_meter_that_keeps_standard_time_is_noticed(day, caplog):
    spring = [datetime(2025, 3, 24) + timedelta(hours=at) for at in range(7 * 24)]
    loads = day(base_load=rows("time,kW", lambda it: f"{it},{it.hour}", spring), begin="2025-03-30", end="2025-03-30")
    assert loads.base_load == tuple(range(23))
    assert "UTC+01:00" in caplog.text


def test_typical_solar_comes_from_the_nearest_days_of_the_year(day):
    year = [datetime(2019, 1, 1) + timedelta(hours=at) for at in range(0, 365 * 24) if at // 24 % 30 < 9]
    text = rows("time,P,T2m", lambda it: f"{it:%Y%m%d:%H}10,{1000 * it.month * (it.hour == 10)},7.5", year)
    solar = day(solar=text + "\nP: PV system power (W)\n", typical=True, begin="2025-07-03", end="2025-07-03").solar
    assert solar[12] == pytest.approx(7, abs=0.2)
    assert sum(solar) == solar[12]


def test_a_year_with_no_number_is_typical_and_on_standard_time(day):
    line = "{0.month},{0.day},{0.hour},{1},{2}".format
    text = rows(
        "Month,Day,Hour,DC Output (W),AC Output (W)", lambda it: line(it, 9, 500 * (it.hour == 11)), QUARTERS[::4]
    )
    assert day(solar=text).solar == (0,) * 12 + (0.5, 0)


def test_a_forecast_may_leave_out_the_night(day):
    text = rows("time,PV (kW)", lambda it: f"{it},{min(it.hour - 6, 18 - it.hour)}", QUARTERS[24:76:4])
    assert day(solar=text).solar == (0,) * 7 + (1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1, 0)


@pytest.mark.parametrize(
    ("cap", "expected"),
    [
        ("0.4 MW", 400),
        ("from,to,kW\n02:30,04:00,120\n", (None, None, 120, 120, None)),
        ("from,to,cap\nMon 01:00,Mon 03:00,120\n2025-06-02 02:00,2025-06-02 04:00,90 kW\n", (None, 120, 90, 90, None)),
        ("days,hours,Limit (kW)\nMon-Fri,01:00-02:00,500\n,,300\n", (300, 500, 300)),
        ("time,kW\n2025-06-02 01:00,80\n2025-06-02 01:30,70\n2025-06-02 02:00,90\n", (None, 70, 90, None)),
    ],
)
def test_a_slot_gets_the_lowest_cap_within_it(day, cap, expected):
    assert day(cap=cap).cap == expected


@pytest.mark.parametrize(
    ("charge", "money"),
    [("119 EUR/kW", 119), ("119 €/kW/year", 119), ("9000 EUR/MW", 9), ("30 ct/kW/day", 9), (12.125, 12.125)],
)
def test_a_peak_charge_is_money_for_each_kilowatt(day, charge, money):
    instance = day(peak_charge=charge, peak_so_far="0.2 MW", end="2025-06-04", slot_minutes=15)
    assert instance.peak_charges[0].price * instance.cost_factor == pytest.approx(money)
    assert instance.peak_charges[0].paid == 200


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"prices": "band,hours,price\nAll,24/7,20 ct/kWh\nDemand charge,,12 EUR/kW\n"}, [(12, None)]),
        ({"prices": "Zone;Zeiten;Preis;Einheit\nHT;24/7;20;ct/kWh\nLeistungspreis;;119,5;EUR/kW/a\n"}, [(119.5, None)]),
        ({"prices": "hours,ct/kWh,Demand (EUR/kW)\n00:00-17:00,20,\n17:00-24:00,30,8\n"}, [(8, ((17, 24),))]),
        ({"peak_charge": "hours,EUR/kW\n,3\n07:00-09:00,8\n17:00-19:00,8\n"}, [(3, None), (8, ((7, 9), (17, 19)))]),
        ({"add_prices": ([["fee", "price"], ["Grid", "3 ct/kWh"], ["Capacity", "40 EUR/kW"]],)}, [(40, None)]),
    ],
)
def test_tariffs_and_bands_give_peak_charges(day, tables, expected):
    instance = day(**tables)
    assert [(round(it.price * instance.cost_factor, 6), it.spans) for it in instance.peak_charges] == expected


def test_selling_prices_are_in_the_unit_of_the_prices(day):
    assert day(sell_price="80 EUR/MWh").sell_prices == 8
    assert day(sell_price="hours,EUR/kWh\n00:00-02:00,0.05\n02:00-24:00,0.07\n").sell_prices == (5, 5, 7)


WEEK_BEFORE = rows(
    "time,EUR/MWh", lambda it: f"{it},{it.hour + it.day}", [MONDAY + timedelta(hours=at - 336) for at in range(338)]
)


@pytest.mark.parametrize(("later", "third"), [("typical", 24.5), ("5 ct/kWh", 50), (FLAT, 200)])
def test_later_prices_follow_the_published_ones(day, later, third):
    instance = day(WEEK_BEFORE, later_prices=later, add_prices=(1,))
    assert (instance.prices[:3], instance.slot_count, instance.estimated_from) == ((3, 4, third + 1), 24, 2)


def test_a_week_may_lie_wholly_after_the_published_prices(day):
    instance = day(WEEK_BEFORE, later_prices="typical", begin="2025-06-10", end="2025-06-10")
    assert (instance.prices[0], instance.estimated_from) == (23.5, 0)


@pytest.mark.parametrize(
    ("settings", "facts"),
    [
        ({"cap": "400 kWh"}, ["--cap", '"400 kWh"', "power"]),
        ({"base_load": "eighty"}, ["--base-load", '"eighty"', "file", "amount"]),
        ({"peak_charge": "12 ct/kWh"}, ["--peak-charge", '"12 ct/kWh"', "EUR/kW"]),
        ({"peak_charge": "12 USD/kW"}, ["--peak-charge", "USD/kW ... ct/kWh"]),
        ({"prices": "band,hours,ct/kWh\nAll,24/7,20\nLeistungspreis,,119\n"}, ["prices.csv:3", '"119"', "unit", "kW"]),
        (
            {"base_load": rows("time,Feed-in (kW)", lambda it: f"{it},1")},
            ['"Feed-in (kW)"', "--column base-load:power=HEADER"],
        ),
        (
            {"base_load": rows("time,Hall 1 (kW),Hall 2 (kW)", lambda it: f"{it},1,2")},
            ['"Hall 1 (kW)"', '"Hall 2 (kW)"', "--column"],
        ),
        (
            {"base_load": rows("time,kW", lambda it: f"{it},1", QUARTERS[:40] + QUARTERS[44:])},
            ["Mon 2025-06-02 10:00 ... Mon 2025-06-02 11:00", "--typical"],
        ),
    ],
)
def test_what_is_unclear_is_refused(day, settings, facts):
    with raises_mentioning(InputError, *facts):
        day(**settings)


BANDS = "hours,{}\n06:00-12:00,{}\n12:00-18:00,5\n"


@pytest.mark.parametrize(
    ("flag", "key", "text"),
    [
        ("peak_charge", "peak_charges", BANDS.format("EUR/kW", 4)),
        ("base_load", "base_load", BANDS.format("kW", 4) + "other times,0\n"),
        ("cap", "cap", BANDS.format("kW", 4)),
    ],
)
def test_a_total_is_no_band(day, flag, key, text):
    assert getattr(day(**{flag: text + "Total,9\n"}), key) == getattr(day(**{flag: text}), key)


@pytest.mark.parametrize(
    ("flag", "text"),
    [
        ("peak_charge", BANDS.format("EUR/kW", "")),
        ("base_load", BANDS.format("kW", "n/a") + "other times,0\n"),
        ("cap", "from,to,kW\nMon 06:00,Mon 08:00,\nMon 12:00,Mon 13:00,5\n"),
    ],
)
def test_a_row_with_no_amount_is_named(day, caplog, flag, text):
    day(**{flag: text})
    assert notices(caplog, f"{flag}.csv:2", "no amount")


def test_mistyped_hours_do_not_turn_their_column_into_a_label(week, save):
    bands = save("days,hours,kW\nMon-Fri,07:00-15:00,30\n,at nite,10\n", "load.csv")
    with raises_mentioning(InputError, "load.csv:3", '"at nite"'):
        week(base_load=bands)


@pytest.mark.parametrize(
    ("settings", "ending"),
    [
        ({"price_factor": 1}, '20 to 20 ct/kWh in "ct/kWh"'),
        ({"add_prices": (5,)}, '25 to 25 ct/kWh in "ct/kWh", including --add-price'),
        ({"add_prices": (5,), "price_factor": 1.2}, "including --add-price and --price-factor"),
    ],
)
def test_the_summary_says_what_the_prices_include(day, caplog, settings, ending):
    day(**settings)
    assert caplog.messages[-1].endswith(ending)
