"""What becomes of a dated series beside the prices, such as solar power, that does not cover every week."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...model.errors import InputError, log
from ..cells.zones import DAY, moment_at
from ..faults import UncoveredError
from ..meter.loads import has_dated_caps
from ..meter.site_series import FILLED_BY_TYPICAL, read_site_series, site_tables
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..shop.timeline import Timeline
from ..tables.table import Table
from .notices import Notices
from .periods import Week, named

Values = list[Any]


def series_by_week(
    tables: dict[str, Table], tariffs: Mapping[Week, Tariff], settings: ImportSettings, notices: Notices
) -> dict[Week, dict[str, Values]]:
    """For each week that all the series cover, their values by the names of their tables."""
    read = {it.name: _Series(flag, it, settings, notices).by_week(tariffs) for flag, it in site_tables(tables)}
    weeks = [week for week in tariffs if all(week in own for own in read.values())]
    return {week: {name: own[week] for name, own in read.items()} for week in weeks}


class _Series:
    """It moves if it covers the period of --from and --to, and none of the other weeks. Else it keeps its dates."""

    def __init__(self, flag: str, table: Table, settings: ImportSettings, notices: Notices) -> None:
        self._flag, self._table, self._settings, self._notices = flag, table, settings, notices

    def by_week(self, tariffs: Mapping[Week, Tariff]) -> dict[Week, Values]:
        found: dict[Week, Values] = {}
        gaps: dict[Week, UncoveredError] = {}
        for week, tariff in tariffs.items():
            try:
                with self._notices.of(week if found or gaps else None):
                    found[week] = self._read(tariff)
            except UncoveredError as error:
                gaps[week] = error
        if gaps and all(week.days == 0 for week in found) and (moved := self._moved(tariffs)):
            _notice_move(self._table)
            return moved
        label, first_gap = self._table.label, next(iter(gaps.values()), None)
        if gaps and self._flag == "cap":
            log.warning("%s: its rows keep their dates, so there is no cap in %s", label, named(list(gaps)))
            return found | {week: [None] for week in gaps}
        if not found:
            raise InputError(f"--each-week: --{self._flag} covers none of the weeks, nor --from to --to: {first_gap}")
        if gaps:
            can_fill = self._flag in FILLED_BY_TYPICAL and not self._settings.typical
            cure = "; to let its other dates stand in, add --typical" * can_fill
            log.warning("%s: does not cover %s, which --each-week skips%s", label, named(list(gaps)), cure)
        return found

    def _read(self, tariff: Tariff) -> Values:
        """Rows of caps with dates cover a period if any of them falls in it."""
        timeline = Timeline(tariff, self._settings)
        values = read_site_series(self._flag, self._table, tariff, timeline, self._settings)
        timeline.notice()
        if set(values) == {None} and has_dated_caps(self._table, self._settings):
            raise UncoveredError(f"{self._table.label}: no cap falls in the period")
        return values

    def _moved(self, tariffs: Mapping[Week, Tariff]) -> dict[Week, Values] | None:
        """None if it does not cover the period of --from and --to, or there is none."""
        with suppress(UncoveredError), self._notices.of(None):
            return {week: self._moved_by(week.days, it) for week, it in tariffs.items() if week.days is not None}
        return None

    def _moved_by(self, days: int, tariff: Tariff) -> Values:
        """Each slot has the value of the same time on the clock, so many days earlier."""
        own = Timeline(tariff, self._settings).slot_calendar
        then = own.before(days)
        values = self._read(replace(tariff, prices=[0] * then.slots, start=moment_at(then.origin, then.zone)))
        slots = (math.floor(then.slots_at_wall(own.wall(slot) - days * DAY)[0]) for slot in range(own.slots))
        return [values[min(max(slot, 0), then.slots - 1)] for slot in slots]


def _notice_move(table: Table) -> None:
    sun = ", whatever the season; for each week's own sun, give a whole year, with --typical if it is another"
    log.warning(
        "%s: covers the period of --from and --to and no other week of the prices, so every week has its values%s",
        *(table.label, sun * (table.name == "solar")),
    )
