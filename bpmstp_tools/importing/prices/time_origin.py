"""Whether a row's time or number marks the start of its slot or the end."""

from dataclasses import replace

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.words.phrases import shown
from ..cells import words
from ..cells.zones import DAY, HOUR
from ..settings import ImportSettings
from ..tables.table import Table
from .row_times import RowTimes, usual_step
from .time_columns import Form, TimeColumn


def _stamps(table: Table, *edges: str) -> str:
    return " or ".join(f"--stamps {table.scope}{edge}" for edge in edges)


def said_to_end(times: TimeColumn, settings: ImportSettings) -> bool | None:
    if settings.stamps:
        return settings.stamps == "end"
    return True if times.is_end else False if words.START.within(times.column.header) else None


def marks_ends(table: Table, times: RowTimes, main: TimeColumn, settings: ImportSettings) -> bool:
    if (said := said_to_end(main, settings)) is not None:
        return said
    clocks = main.clocks()
    step = usual_step(times.walls)
    is_settlement = main.form == Form.MOMENT and words.SETTLEMENT.within(main.column.header)
    if is_settlement or (DAY in clocks and 0 not in clocks):
        return True
    first, last = (times.walls.min(), times.walls.max()) if times.dated else (times.walls[0], times.walls[-1])
    if step is None or first % DAY != step or (step >= HOUR and main.is_absolute):
        # Markets stamp the start, but meters and inverters differ.
        if times.dated and table.kind in ("base-load", "solar"):
            table.notice_once(
                f"each time is read as the start of its interval; if it marks the end, give {_stamps(table, 'end')}"
            )
        return False
    if last % DAY:
        log.warning(
            "%s: the first time is one step after midnight; if times mark ends, give %s",
            table.label,
            _stamps(table, "end"),
        )
        return False
    if step >= HOUR:
        # A market's day also runs from 01:00 to 00:00 on the clock of the next zone to the east.
        raise InputError(
            f"{table.label}: the times run from {step // HOUR:02}:00 to midnight, so they may mark the end of each "
            f"slot; give {_stamps(table, 'end', 'start')}"
        )
    log.warning(
        "%s: the times are read as the end of each slot; if they are not, give %s", table.label, _stamps(table, "start")
    )
    return True


def numbered_times(table: Table, times: RowTimes, column: TimeColumn, settings: ImportSettings) -> RowTimes | None:
    """Rows numbered as hours or periods of their day, from 0 or from 1."""
    counts = column.clocks()
    header, most = column.column.header, int(counts.max())
    is_hours = words.HOUR.within(header) and (times.dated or words.folded(header) != "time")
    if not times.dated and not is_hours:
        if len(breaks := np.flatnonzero(np.diff(counts) != 1)):
            raise table.fault(column.column, breaks[0] + 1, "slot", f"does not follow {counts[breaks[0]]}")
        return None
    step = HOUR
    if times.dated and (most > 25 or not is_hours):
        # A day is an hour longer or shorter when the clocks change.
        fitting = [size for size in (3600, 1800, 900, 300) if DAY - HOUR - size <= most * size <= DAY + HOUR]
        if not fitting and not settings.slot_seconds:
            raise InputError(f"{table.label}: how long is one of {shown(column.column.name)}? Give --slot-minutes")
        step = fitting[0] if fitting else settings.slot_seconds
    from_one = said_to_end(column, settings)
    if from_one is None:
        if counts.min() > 1 and most * step < DAY:
            raise InputError(
                f"{table.label}: does {shown(column.column.name)} count from 0 or from 1? "
                f"Give {_stamps(table, 'start', 'end')}"
            )
        from_one = bool(counts.min() > 0)
        if from_one and most * step < DAY and not settings.stamps:
            log.warning(
                "%s: number 1 is read as starting at 00:00; if it does not, give %s",
                table.label,
                _stamps(table, "start"),
            )
    if times.dated and step == HOUR:
        counts = _hours_passed(counts, times.walls, column.column.cells)
    shift = (counts - from_one) * step
    if times.dated:
        return replace(times, shift=shift, step=step)
    return replace(times, walls=shift, step=step)


def _hours_passed(counts: Integers, days: Integers, labels: list[str]) -> Integers:
    """Markets differ in which hour gets a letter, as in 2, 2A, 3. So the days of a clock change are numbered anew."""
    distinct, sizes = np.unique(days, return_counts=True)
    odd_days = [np.flatnonzero(days == day).tolist() for day in distinct[np.isin(sizes, (23, 25))]]
    odd_days = [
        rows for rows in odd_days if np.ptp(counts[rows]) == 23 and len({labels[it] for it in rows}) == len(rows)
    ]
    passed = counts.copy()
    for rows in odd_days if any(len(rows) == 25 for rows in odd_days) else ():
        rows.sort(key=lambda row: (counts[row], len(labels[row]), labels[row]))
        passed[rows] = counts[rows[0]] + np.arange(len(rows))
    return passed
