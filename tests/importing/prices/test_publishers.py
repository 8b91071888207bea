"""Made-up prices in the layouts of real publishers, on an ordinary day and on both nights when the clocks change."""

import json
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest

from bpmstp_tools import InputError


class Slot(NamedTuple):
    start: datetime
    end: datetime
    utc: datetime
    price: float
    comma: str
    hour_ending: int
    period: int


def slots(first, zone, minutes, days=2):
    def midnight(day):
        return datetime.combine(day, time(), ZoneInfo(zone)).astimezone(UTC)

    step, begin = timedelta(minutes=minutes), midnight(first)
    found = []
    for n in range((midnight(first + timedelta(days)) - begin) // step):
        utc, price = begin + n * step, round(31.25 + 1.37 * n - 9 * (n % 7), 2)
        start, end = (moment.astimezone(ZoneInfo(zone)) for moment in (utc, utc + step))
        period = (utc - midnight(start.date())) // step + 1
        found.append(Slot(start, end, utc, price, str(price).replace(".", ","), start.hour + 1, period))
    return found


def rows(head, row, tail=""):
    return lambda slots: "".join([f"{head}\n", *(row.format(**slot._asdict()) + "\n" for slot in slots), tail])


def newest_first(write):
    return lambda slots: write(slots[::-1])


def document(build):
    return lambda slots: json.dumps(build(slots), default=datetime.isoformat)


def day_rows(slots):
    return [(day, list(own)) for day, own in groupby(slots, lambda slot: slot.start.date())]


def lettered(slots):
    def stamp(moment):
        is_twice = moment.replace(fold=0).utcoffset() > moment.replace(fold=1).utcoffset()
        return f"{moment:%d.%m.%Y} " + ("2" + "AB"[moment.fold] if is_twice else f"{moment:%H}") + f"{moment::%M:%S}"

    lines = (f"{stamp(slot.start)},{stamp(slot.end)},{slot.price}" for slot in slots)
    return "\n".join(["Zeit von [CET/CEST],Zeit bis [CET/CEST],Preis [EUR/MWh]", *lines])


def periods_across(slots):
    lines = ["Date,Zone," + ",".join(map(str, range(1, 101)))]
    for day, own in day_rows(slots):
        lines += [f"{day},{zone}," + ",".join(str(sign * s.price) for s in own) for zone, sign in (("N", 1), ("S", -1))]
    return "\n".join(lines)


def today_and_tomorrow(slots):
    lists = [[{"total": s.price, "tax": 1, "startsAt": s.start} for s in own] for _, own in day_rows(slots)]
    return {"data": {"homes": [{"priceInfo": dict(zip(("today", "tomorrow"), lists, strict=True))}]}}


BERLIN, LONDON, CHICAGO, NEW_YORK = "Europe/Berlin", "Europe/London", "America/Chicago", "America/New_York"
EUR, GBP, USD = {"unit": "EUR/MWh"}, {"unit": "GBP/MWh"}, {"unit": "USD/MWh"}
# The zone, the minutes of a slot, the flags that are needed, and the writer.
LAYOUTS = {
    "ENTSO-E in UTC": (BERLIN, 60, {}, rows(
        "DateTime(UTC)\tResolutionCode\tSequence\tPrice[Currency/MWh]\tCurrency\tUpdateTime(UTC)",
        "{utc:%F %T}\tPT60M\t1\t{price}\tEUR\t{utc:%F} 12:01:11",
    )),
    "a pandas series": (BERLIN, 60, EUR, rows(",0", "{start},{price}")),
    "SMARD in English": (BERLIN, 60, {}, rows(
        "Start date;End date;Germany/Luxembourg [€/MWh]", "{start:%b %d, %Y %I:%M %p};{end:%b %d, %Y %I:%M %p};{price}"
    )),
    "Netztransparenz": (BERLIN, 60, {}, rows(
        "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh", "{start:%d.%m.%Y;%R;%Z};{end:%R;%Z};{comma}"
    )),
    "Nord Pool": (BERLIN, 15, EUR | {"price_column": "SE3"}, rows(
        "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)",
        "{start:%d.%m.%Y %T};{end:%d.%m.%Y %T};{price};7",
    )),
    "APG": (BERLIN, 15, {}, lettered),
    "OMIE": (BERLIN, 15, EUR | {"price_column": "6"}, rows(
        "MARGINALPDBC;", "{start:%Y;%m;%d};{period};7.5;{price};", "*\n"
    )),
    "ESIOS": (BERLIN, 60, EUR, rows("id;name;geoid;value;datetime", "600;Precio SPOT;3;{price};{start:%FT%T%z}")),
    "GME": (BERLIN, 15, {}, rows("Data;Ora;Periodo;€/MWh", "{start:%d/%m/%Y};{hour_ending};{period};{comma}")),
    "periods across": (BERLIN, 15, EUR | {"where": (("Zone", "N"),)}, periods_across),
    "Elexon": (LONDON, 30, GBP, newest_first(rows(
        "StartTime,SettlementDate,SettlementPeriod,Price,Volume", "{utc:%FT%TZ},{start:%F},{period},{price},1234.5"
    ))),
    "Elexon by period": (LONDON, 30, {}, rows(
        "Settlement Date,Settlement Period,Volume(MWh),Price(£/MWh)", "{start:%d/%m/%Y},{period},1234.5,{price}"
    )),
    "ERCOT": (CHICAGO, 60, USD | {"timezone": CHICAGO}, rows(
        "DeliveryDate,HourEnding,SettlementPointPrice", "{start:%m/%d/%Y},{hour_ending:02}:00, {price}"
    )),
    "ISO New England": (NEW_YORK, 60, USD, rows(
        '"C","Hourly LMP Report"\n"H","Date","Hour Ending","Location ID","Locational Marginal Price"\n'
        '"H","Date","HE","String","Number"',
        '"D","{start:%m/%d/%Y}","{hour_ending:02}","4000",{price}',
        '"T","48 lines"\n',
    )),
    "AESO": ("America/Denver", 60, {"unit": "CAD/MWh", "timezone": "America/Edmonton"}, newest_first(rows(
        "Pool Price\n\nDate (HE),Price ($),AIL Demand (MW)", '"{start:%m/%d/%Y} {hour_ending:02}","{price}","9876.0"'
    ))),
    "AEMO's archive": ("Australia/Brisbane", 30, {"unit": "AUD/MWh", "timezone": "UTC+10"}, rows(
        "C,NEMP.WORLD,TRADINGPRICE,AEMO,PUBLIC,2025/11/07,14:05:07\nI,TRADING,PRICE,3,SETTLEMENTDATE,RUNNO,PERIODID,RRP",
        'D,TRADING,PRICE,3,"{end:%Y/%m/%d %T}",1,{period},{price}',
        'C,"END OF REPORT",579\n',
    )),
    "a unit in words": (BERLIN, 60, {}, rows("start,EuroPerMegawattHour", "{start:%FT%R}:01{start:%z},{price}")),
    "Tibber": (BERLIN, 60, {"unit": "EUR/kWh", "price_column": "total"}, document(today_and_tomorrow)),
    "Octopus": (LONDON, 30, {"unit": "p/kWh", "price_column": "inc_vat"}, document(lambda slots: {"results": [
        {"value_exc_vat": 1, "value_inc_vat": s.price, "valid_from": s.start, "valid_to": s.end} for s in slots[::-1]
    ]})),
    "a pandas table by columns": (BERLIN, 60, EUR, document(lambda slots: {
        "time": dict(enumerate(1000 * int(slot.utc.timestamp()) for slot in slots)),
        "price": dict(enumerate(slot.price for slot in slots)),
    })),
    "rows under column names": (BERLIN, 60, {}, document(lambda slots: {
        "columns": ["load", "EUR/MWh"],
        "index": [slot.start for slot in slots] + [slots[-1].end],
        "data": [[900, slot.price] for slot in slots] + [[900, float("nan")]],
    })),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(prices, name):
    zone, minutes, flags, write = LAYOUTS[name]
    changes = [date(2025, 3, 8), date(2025, 11, 1)] if "America" in zone else [date(2025, 3, 29), date(2025, 10, 25)]
    for first in date(2025, 1, 15), *changes:
        expected = slots(first, zone, minutes)
        tariff = prices(write(expected), **flags)
        assert (tariff.prices, tariff.slot_minutes) == ([slot.price for slot in expected], minutes)
        assert tariff.start == (expected[0].utc if tariff.start.tzinfo else datetime.combine(first, time()))


def test_a_row_of_hours_for_each_series(prices):
    lines = ["Node," + ",".join(f"HE {hour}" for hour in range(1, 25))]
    lines += [f"{node}," + ",".join(str(base + hour) for hour in range(24)) for node, base in (("A", 50), ("B", 70))]
    flags = USD | {"begin": "2025-01-15"}
    assert prices("\n".join(lines), where=(("Node", "B"),), **flags).prices == list(range(70, 94))
    with pytest.raises(InputError, match='--where "Node=A"'):
        prices("\n".join(lines), **flags)


def test_a_total_under_numbered_hours(prices):
    text = rows("date,hour,EUR/MWh", "{start:%F},{period},{price}", "Total,600,99\n")
    assert len(prices(text(slots(date(2025, 1, 15), BERLIN, 60))).prices) == 48
