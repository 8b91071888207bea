"""A year's electricity bill from a load and ENTSO-E's price file. It shares no code with the package."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Paris")


class Contract(NamedTuple):
    """In EUR: for each kW of a month's peak above `free_kw`, and for each kWh that is fed in."""

    peak_price: float
    free_kw: float
    sell_price: float = 0


class Reading(NamedTuple):
    """The site draws `kw` for so many `hours`, from an aware time on."""

    start: datetime
    hours: float
    kw: float


def hourly_prices(export: Path) -> dict[datetime, float]:
    """In EUR/kWh, by the hour's start in UTC. The hour that the clocks skip has a row with no price."""
    with export.open(encoding="utf-8") as file:
        rows = [row for row in list(csv.reader(file))[1:] if row[1]]
    first = datetime.strptime(rows[0][0][:16], "%d.%m.%Y %H:%M").replace(tzinfo=ZONE).astimezone(UTC)
    return {first + timedelta(hours=hour): float(row[1]) / 1000 for hour, row in enumerate(rows)}


def electricity_bill(readings: Iterable[Reading], prices: dict[datetime, float], contract: Contract) -> float:
    total, peaks = 0.0, defaultdict[tuple[int, int], float](float)
    for start, hours, kw in readings:
        price = prices[start.astimezone(UTC).replace(minute=0)] if kw > 0 else contract.sell_price
        total += kw * hours * price
        local = start.astimezone(ZONE)
        peaks[local.year, local.month] = max(peaks[local.year, local.month], kw)
    return total + contract.peak_price * sum(max(peak - contract.free_kw, 0) for peak in peaks.values())
