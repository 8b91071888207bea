"""The series beside the prices, as an instance has them: base load, solar power, cap, selling price and carbon."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...model.errors import log
from ...model.fields.series import shortest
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

    It is None if no flag says which that is. `series` has the week's values, by the name of each table.
    """

    days: int | None
    series: Mapping[str, list[Any]]


def site_tables(tables: dict[str, Table]) -> Iterator[tuple[str, Table]]:
    """Those of these series, each with its flag."""
    flags = {flag for own in _FLAGS.values() for flag in own}
    return ((flag_of(name), table) for name, table in tables.items() if flag_of(name) in flags)


def site_series(
    tables: dict[str, Table], tariff: Tariff, timeline: Timeline, settings: ImportSettings, move: Move | None
) -> dict[str, Any]:
    """By key, those that are given."""

    def read(flag: str, source: str | Table) -> list[Any]:
        if move and isinstance(source, Table):
            return move.series[source.name]
        values = read_site_series(flag, source, tariff, timeline, settings)
        if isinstance(source, Table) and set(values) == {None}:
            log.warning("%s: no cap falls in the period of the prices", source.label)
        return values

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
