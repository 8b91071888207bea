"""The stretches of time for which a table has prices."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from ...model.fields.lists import Integers
from ..cells.zones import DAY, instants_of
from ..settings import ImportSettings
from ..tables.table import Table
from .assembly import dated_rows
from .band_table import BandTable
from .intervals import in_time_order
from .period import zone_of_flags
from .reading import bands_in, read_series_cells
from .validity import has_both_ends


class Coverage(NamedTuple):
    """Stretch i lasts from the instant `starts[i]` to `ends[i]`. They are in order, and do not touch."""

    starts: Integers
    ends: Integers
    zone: tzinfo | None

    def holds(self, begin: int, end: int) -> bool:
        return bool(((self.starts <= begin) & (end <= self.ends)).any())


def coverage_of(table: Table, settings: ImportSettings) -> Coverage | None:
    """None for prices that have no first and last date of their own."""
    if bands := bands_in(table, settings):
        return _of_bands(bands, settings)
    series = read_series_cells(table, settings)
    if not (series.times and series.times.dated):
        return None
    rows = dated_rows(series, settings)
    # In an empty period no two rows clash. Each week meets its own clashes.
    priced, ends, _ = in_time_order(rows, (0, 0), settings.slot_seconds)
    return _joined(rows.clock.instants[priced], ends, rows.clock.zone)


def _of_bands(read: BandTable, settings: ImportSettings) -> Coverage | None:
    days = [(it.days.start, it.days.stop) for it in read.bands if it.days and has_both_ends(it.days)]
    if len(days) < len(read.bands):
        return None
    zone = (zone_of_flags(settings) if settings.begin or settings.timezone else None) or read.zone
    starts, ends = (instants_of(read.zone or zone, DAY * it, repeats=False) for it in np.array(sorted(days)).T)
    return _joined(starts, ends, zone)


def _joined(starts: Integers, ends: Integers, zone: tzinfo | None) -> Coverage:
    reached = np.maximum.accumulate(ends)
    is_gap = reached[:-1] < starts[1:]
    return Coverage(starts[np.append(True, is_gap)], reached[np.append(is_gap, True)], zone)
