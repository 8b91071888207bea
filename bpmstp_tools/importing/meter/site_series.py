"""The series beside the prices, as an instance has them: base load, solar power, cap, selling price and carbon."""

import math
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ...model.errors import log
from ...model.fields.series import shortest
from ..cells.moments import Calendar
from ..cells.zones import DAY, moment_at
from ..faults import Faults
from ..prices.other_prices import prices_beside
from ..prices.tariff import Tariff
from ..settings import ImportSettings, flag_of
from ..shop.timeline import Timeline
from ..sources import all_given
from ..tables.table import Table
from .loads import notice_repeats, read_cap, read_load, total_load

# The flags that give each key.
_FLAGS = {
    "base_load": ("base-load", "add-base-load"),
    "solar": ("solar",),
    "cap": ("cap",),
    "sell_prices": ("sell-price",),
    "carbon": ("carbon",),
}
FILLED_BY_TYPICAL = "base-load", "add-base-load", "solar", "carbon"


class Move(NamedTuple):
    """Under --each-week, the period lies so many `days` after the one that the tables are for.

    It is None if no flag says which that is. `series` are the names of the dated series that move too.
    """

    days: int | None
    series: Container[str]


def site_tables(tables: dict[str, Table]) -> Iterator[tuple[str, Table]]:
    """Those of these series, each with its flag."""
    flags = {flag for own in _FLAGS.values() for flag in own}
    return ((flag_of(name), table) for name, table in tables.items() if flag_of(name) in flags)


def site_series(
    tables: dict[str, Table], tariff: Tariff, timeline: Timeline, settings: ImportSettings, move: Move | None
) -> dict[str, Any]:
    """By key, those that are given."""

    def read(flag: str, source: str | Table) -> list[Any]:
        if move and move.days and isinstance(source, Table) and source.name in move.series:
            return _moved(flag, source, tariff, move.days, settings)
        return read_site_series(flag, source, tariff, timeline, settings)

    faults, found = Faults(), {}
    for key, flags in _FLAGS.items():
        with faults.gathered():
            sources = [(flag, source) for flag in flags for source in all_given(flag, tables, settings)]
            if parts := [read(*it) for it in sources]:
                notice_repeats([source for _, source in sources], parts)
                found[key] = shortest(total_load(parts))
    faults.check()
    if "solar" in found and "sell_prices" not in found:
        log.warning("solar power that the site does not use earns nothing; give its price with --sell-price")
    return found


def read_site_series(
    flag: str, source: str | Table, tariff: Tariff, timeline: Timeline, settings: ImportSettings
) -> list[Any]:
    """A value for each slot. An amount may give one for all."""
    if flag == "cap":
        return read_cap(source, timeline, settings)
    if flag == "sell-price":
        return list(map(float, prices_beside(tariff, source, flag, settings)))
    return read_load(source, flag, timeline, settings)


def earlier(tariff: Tariff, days: int) -> Tariff:
    """The slots between the same times of the clock, so many days earlier. Their prices are 0."""
    calendar = _calendar(tariff).before(days)
    return replace(tariff, prices=[0] * calendar.slots, start=moment_at(calendar.origin, calendar.zone))


def _moved(flag: str, table: Table, tariff: Tariff, days: int, settings: ImportSettings) -> list[Any]:
    """Each slot has the value of the same time on the clock, so many days earlier."""
    template = earlier(tariff, days)
    timeline = Timeline(template, settings)
    values = read_site_series(flag, table, template, timeline, settings)
    timeline.notice()
    own, then = _calendar(tariff), _calendar(template)
    slots = (math.floor(then.slots_at_wall(own.wall(slot) - days * DAY)[0]) for slot in range(own.slots))
    return [values[min(max(slot, 0), then.slots - 1)] for slot in slots]


def _calendar(tariff: Tariff) -> Calendar:
    assert tariff.start and tariff.slot_minutes
    return Calendar.starting(tariff.start, tariff.start.tzinfo, tariff.slot_minutes, len(tariff.prices))
