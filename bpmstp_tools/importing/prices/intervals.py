"""Rows with times become one unbroken series of intervals; a gap or a clash is an error."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.words.phrases import and_more, counted, listing
from ..cells.clock import Clock
from ..cells.stamps import wall_text
from ..cells.zones import DAY, HOUR, offsets_at
from ..faults import UncoveredError
from ..tables.layout import is_value, sample
from ..tables.table import Column, Table, holds_numbers
from .period import Period
from .row_times import RowTimes, is_steady, usual_step
from .slots import Intervals


class OutsidePeriodError(UncoveredError):
    """No price lies in the period that was asked for."""


@dataclass(frozen=True)
class PricedRows:
    """The rows of `table`, with their times. `prices` has None where `column` has no price."""

    table: Table
    column: Column
    prices: list[Decimal | None]
    times: RowTimes
    clock: Clock
    noun: str = "price"

    def when(self, instant: int) -> str:
        return self.clock.text(instant) if self.times.dated else wall_text(instant % DAY)[11:]


def in_time_order(rows: PricedRows, period: Period, slot_seconds: int) -> tuple[Integers, Integers, Integers]:
    """The rows that have a price, when each ends, and the rows that have none. Only a clash in `period` is an error."""
    instants = rows.clock.instants
    order = np.argsort(instants, kind="stable")
    has_price = np.array([price is not None for price in rows.prices])[order]
    priced, blank = order[has_price], order[~has_price]
    priced = _without_repeats(rows, priced, period)
    starts = instants[priced]
    blank = blank[~np.isin(instants[blank], starts)]
    return priced, starts + _lengths(rows, priced, instants[blank], slot_seconds), blank


def as_intervals(rows: PricedRows, period: Period, slot_seconds: int) -> Intervals:
    """The rows that touch `period`. Faults outside it do not matter."""
    instants = rows.clock.instants
    priced, ends, blank = in_time_order(rows, period, slot_seconds)
    starts = instants[priced]
    inside = _within(starts, ends, period)
    if not inside.any():
        held = f"{rows.when(starts[0])} to {rows.when(ends[-1])}"
        raise OutsidePeriodError(f"{rows.table.label}: no price is between --from and --to; the prices run from {held}")
    priced, starts, ends = priced[inside], starts[inside], ends[inside]
    blank = blank[_within(instants[blank], instants[blank] + 1, period)]
    for at in np.flatnonzero(ends[:-1] != starts[1:])[:1]:
        raise _break(rows, int(ends[at]), int(priced[at + 1]), blank)
    _report_blanks(rows, instants[blank], int(starts[0]), int(ends[-1]))
    return Intervals(np.append(starts, ends[-1]), [rows.prices[row] or Decimal(0) for row in priced.tolist()])


def _within(starts: Integers, ends: Integers, period: Period) -> NDArray[np.bool_]:
    begin, end = period
    return (ends > (-(2**62) if begin is None else begin)) & (starts < (2**62 if end is None else end))


def _without_repeats(rows: PricedRows, priced: Integers, period: Period) -> Integers:
    starts = rows.clock.instants[priced]
    repeats = np.flatnonzero(np.diff(starts) == 0) + 1
    relevant = repeats[_within(starts[repeats], starts[repeats] + 1, period)]
    for at in relevant.tolist():
        if rows.prices[priced[at]] != rows.prices[priced[at - 1]]:
            raise _clash(rows, int(priced[at - 1]), int(priced[at]))
    if len(relevant):
        place = rows.table.place(priced[relevant[0]])
        log.warning("%s: repeats an earlier time and %s, so it is skipped%s", place, rows.noun, and_more(relevant))
    return np.delete(priced, repeats)


def _clash(rows: PricedRows, one: int, other: int) -> InputError:
    table, times = rows.table, rows.times
    walls = times.walls + times.shift
    if walls[one] != walls[other] and times.offsets[one] == times.offsets[other]:
        row = min(one, other, key=lambda row: int(walls[row]))
        return InputError(
            f"{table.place(row)}: has a {rows.noun} for {wall_text(walls[row])}, "
            f"when the clocks of {rows.clock.zone} skip "
            f"that time; remove the row, or give another --timezone{f' {table.scope}ZONE' * bool(table.scope)}"
        )
    when = rows.when(rows.clock.instants[one])
    telling = [
        column
        for column in table.columns
        if column.position != rows.column.position and column.cells[one] != column.cells[other]
    ]
    # Names tell series apart better than numbers, and few values better than many.
    telling.sort(key=lambda column: (any(map(is_value, sample(column.cells, 9))), len(set(column.cells))))
    if telling and (2 * len(set(telling[0].cells)) <= len(table.lines) or not holds_numbers(sample(telling[0].cells))):
        column = telling[0]
        return InputError(
            f"{table.label}: holds several {rows.noun}s for {when}; pick a series with "
            f"{table.keeping(column, column.cells[one])}, "
            f"from: {listing(sorted(set(column.cells)))}"
        )
    advice = "remove one" if rows.clock.zone else "remove one or, if the clocks went back, give --timezone"
    return InputError(f"{table.place(max(one, other))}: a second {rows.noun} for {when}; {advice}")


def _lengths(rows: PricedRows, priced: Integers, blanks: Integers, slot_seconds: int) -> Integers:
    """How long each price holds. Only evidence in the file lets a price reach over more than the usual step."""
    starts = rows.clock.instants[priced]
    stated = None if rows.times.stated is None else rows.times.stated[priced]
    steps = np.diff(starts)
    usual = rows.times.step or usual_step(np.concatenate((starts, blanks))) or slot_seconds
    if stated is None and not usual:
        raise InputError(f"{rows.table.label}: one {rows.noun} does not tell how long a slot is; give --slot-minutes")
    wall_steps = np.diff(starts + offsets_at(rows.clock.zone, starts))
    lengths = np.full(len(starts), usual, np.int64) if stated is None else stated.copy()
    steady = is_steady(steps)
    if stated is None:
        reaches = steady | ((wall_steps == usual) & (usual > HOUR))
    else:
        # Publishers write all kinds of ends on the rows where the clocks change.
        at_change = (wall_steps != steps) & (steps == np.roll(steps, 1))
        has_blanks = np.searchsorted(blanks, starts[1:]) > np.searchsorted(blanks, starts[:-1])
        reaches = (wall_steps == stated[:-1]) | at_change | (steady & has_blanks)
    lengths[:-1] = np.where(reaches, steps, lengths[:-1])
    if len(steps) and reaches[-1] and (stated is None or stated[-2] != steps[-1] or stated[-1] <= 0):
        lengths[-1] = lengths[-1] if stated is not None and wall_steps[-1] == stated[-2] else steps[-1]
    for at in np.flatnonzero(lengths <= 0)[:1]:
        raise InputError(f"{rows.table.place(priced[at])}: the interval ends before it starts")
    return lengths


def _break(rows: PricedRows, end: int, following: int, blank: Integers) -> InputError:
    table, start = rows.table, int(rows.clock.instants[following])
    if start < end:
        return InputError(f"{table.place(following)}: starts at {rows.when(start)}, before the row before it ends")
    row = next(iter(blank[rows.clock.instants[blank] == end]), following)
    advice = (
        "fill it in, or take a part with --from or --to" if rows.times.dated else "fill it in, or add a column of ends"
    )
    if start - end == HOUR and rows.times.dated:
        offsets = offsets_at(rows.clock.zone, np.array([end - 2 * HOUR, start + HOUR]))
        if rows.clock.zone is None and end % DAY < 4 * HOUR:
            advice += "; if the clocks went forward, give --timezone"
        elif offsets[0] > offsets[1]:
            return UncoveredError(
                f"{table.place(row)}: the hour from {rows.when(end)} comes twice that night; {advice}"
            )
    kind = UncoveredError if rows.times.dated else InputError
    return kind(f"{table.place(row)}: no price from {rows.when(end)} to {rows.when(start)}; {advice}")


def _report_blanks(rows: PricedRows, blanks: Integers, start: int, end: int) -> None:
    label, early, late = rows.table.label, int((blanks < start).sum()), int((blanks >= end).sum())
    if early:
        log.warning("%s: no prices before %s; dropped %s", label, rows.when(start), counted(early, "row"))
    if late:
        log.warning("%s: no prices yet from %s; dropped %s", label, rows.when(end), counted(late, "row"))
    if between := len(blanks) - early - late:
        log.warning("%s: %d rows have no price, as the prices are for longer slots than the rows", label, between)
