"""Each row's start, length and offset from UTC, put together from its time columns."""

from dataclasses import replace

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.words.phrases import shown
from ..cells import words
from ..cells.stamps import BadDate, day_numbers
from ..cells.weekly_text import closing_time, opening_time
from ..cells.zone_words import zone_named_in
from ..cells.zones import ABBREVIATIONS, DAY, HOUR
from ..settings import ImportSettings
from ..tables.table import Table
from .row_times import NO_OFFSET, RowTimes, lengths_before, usual_step
from .time_columns import Form, TimeColumn
from .time_origin import marks_ends, numbered_times, said_to_end


def read_times(
    table: Table, main: list[TimeColumn], found: list[TimeColumn], settings: ImportSettings
) -> RowTimes | None:
    """None for rows that are only numbered, in slots of no known length. Every row of `main` has a time."""
    first, last = main[0], main[-1]
    dated = first.form not in (Form.CLOCK, Form.COUNT)
    days = _days(table, first, 0, settings, last.form != Form.DATE) if dated else np.zeros(len(table.lines), np.int64)
    may_end = said_to_end(last, settings) is not False and not last.is_absolute
    if dated and not last.has_ranges and (last.form == Form.CLOCK or (last.form == Form.MOMENT and may_end)):
        last = _with_closing_midnights(table, last, days)
    clocks = last.clocks()
    zone = zone_named_in(last.column.header) or zone_named_in(first.column.header)
    times = RowTimes(days + clocks, np.zeros_like(days), last.offsets(NO_OFFSET), zone=zone, dated=dated)
    times = _with_zone_column(table, times)
    if last.form == Form.COUNT:
        return numbered_times(table, replace(times, walls=days), last, settings)
    if str(times.zone) == "UTC":
        times = replace(times, offsets=np.where(times.offsets == NO_OFFSET, 0, times.offsets))
    others = [other for other in found if other not in main and all(other.spans)]
    others = [other for other in others if other.form != Form.DATE or (other.is_end and last.form == Form.MOMENT)]
    stated = _stated(table, times, last, others, settings)
    if stated is None and last.form != Form.DATE and marks_ends(table, times, last, settings):
        step = usual_step(times.walls) or settings.slot_seconds or HOUR
        stated = lengths_before(times.walls)
        times = replace(times, shift=times.shift - (step if stated is None else stated), step=step)
    elif stated is not None and (times.walls % 900 == 60).any():
        starts = list(map(opening_time, times.walls.tolist()))
        ends = [closing_time(opening_time(end)) for end in (times.walls + stated).tolist()]
        times, stated = replace(times, walls=np.array(starts)), np.subtract(ends, starts)
    return replace(times, stated=stated, local_offsets=_local_offsets(table, times, last, others, settings))


def _with_closing_midnights(table: Table, times: TimeColumn, days: Integers) -> TimeColumn:
    """A time of 00:00 that follows the last hour of its own date is 24:00. The newest row may come first."""
    clocks, stamps, spans = times.clocks(), times.stamps(), list(times.spans)
    is_last = (clocks[1:-1] >= DAY - HOUR) & (days[2:] == days[:-2])
    below = np.flatnonzero(is_last & (clocks[:-2] > 0) & (clocks[:-2] < clocks[1:-1]) & (clocks[2:] == 0)) + 2
    above = np.flatnonzero(is_last & (clocks[2:] > 0) & (clocks[2:] < clocks[1:-1]) & (clocks[:-2] == 0))
    rows = [*below.tolist(), *above.tolist()]
    for row in rows:
        spans[row] = stamps[row]._replace(clock=DAY), None
    if rows and times.form == Form.MOMENT and not times.is_end:
        log.warning(
            "%s: 00:00 is read as the end of its date; if the times mark starts, give --stamps %sstart",
            *(table.place(rows[0]), table.scope),
        )
    return replace(times, spans=spans)


def _with_zone_column(table: Table, times: RowTimes) -> RowTimes:
    for column in table.columns:
        if words.ZONE.within(column.header) and not words.END.within(column.header):
            names = {cell.lower() for cell in column.cells}
            if len(names) == 1 and (zone := zone_named_in(column.cells[0])):
                return replace(times, zone=zone)
            if names <= ABBREVIATIONS.keys():
                return replace(times, offsets=np.array([ABBREVIATIONS[cell.lower()] for cell in column.cells]))
    return times


def _days(table: Table, times: TimeColumn, half: int, settings: ImportSettings, several_a_day: bool = True) -> Integers:
    """Midnight of each row's date. The starts and ends of a column tell the order of day and month together."""
    starts = [stamp.date or "" for stamp in times.stamps(0)]
    ends = [stamp.date or start for stamp, start in zip(times.stamps(1), starts, strict=True)]
    try:
        numbers = day_numbers(starts + ends, settings.day_first, several_a_day)
    except BadDate as problem:
        row = (starts + ends).index(problem.text) % len(starts)
        raise InputError(f"{table.place(row)}: the date {shown(problem.text)} {problem}") from None
    return DAY * np.array([numbers[text] for text in (ends if half else starts)], np.int64)


def _ahead(table: Table, times: RowTimes, other: TimeColumn, half: int, settings: ImportSettings) -> Integers:
    """How far another column's wall time is ahead of each row's. For a time of day, less than a day."""
    clocks = other.clocks(half)
    if other.stamps(half)[0].date is None:
        return (clocks - times.walls) % DAY
    try:
        return _days(table, other, half, settings) + clocks - times.walls
    except InputError:
        return (clocks - times.walls) % DAY


def _stated(
    table: Table, times: RowTimes, main: TimeColumn, others: list[TimeColumn], settings: ImportSettings
) -> Integers | None:
    """The length of each row, where it has an end."""
    lengths = _ahead(table, times, main, 1, settings) if main.has_ranges else None
    for other in others if lengths is None and not main.is_end else ():
        is_unnamed = not any(some.within(other.column.header) for some in (words.START, words.TIME))
        if other.is_absolute == main.is_absolute and (other.is_end or is_unnamed):
            ahead = _ahead(table, times, other, 0, settings)
            meets_next = np.isin((times.walls + ahead) % DAY, times.walls % DAY).mean() > 0.5 and np.median(ahead) > 0
            if other.is_end or meets_next:
                lengths = ahead
                break
    if lengths is None:
        return None
    # An end of 05:59 or 05:59:59 stands for 06:00, and 00:00 to 00:00 for a whole day.
    lengths = lengths + np.select([lengths % 60 == 59, lengths % 300 == 240], [1, 60], 0)
    return np.where(lengths == 0, DAY, lengths)


def _local_offsets(
    table: Table, times: RowTimes, main: TimeColumn, others: list[TimeColumn], settings: ImportSettings
) -> Integers | None:
    """Offsets from UTC, where the rows give the local time beside it."""
    if times.offsets.any():
        return None
    for other in others:
        is_local = not other.is_absolute or other.offsets(0).any()
        if is_local and other.is_end == main.is_end:
            ahead = (_ahead(table, times, other, 0, settings) + 10 * HOUR) % DAY - 10 * HOUR
            if len(np.unique(ahead)) <= 2 and not (ahead % 900).any():
                return ahead
    return None
