"""Which columns of a price table tell the time, and what each of their cells says."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto
from functools import cache
from itertools import pairwise

import numpy as np

from ...model.errors import InputError
from ...model.fields.lists import Integers
from ...model.words.phrases import shown
from ..cells import words
from ..cells.measures import energy_unit, power_unit
from ..cells.money import names_money
from ..cells.numbers import is_number, tidy
from ..cells.stamps import Span, Stamp, parse_span, west_of_utc
from ..cells.zone_words import zone_named_in
from ..cells.zones import DAY, HOUR
from ..tables.layout import sample
from ..tables.table import Column, Table, holds_numbers

_Reader = Callable[[str], Span | None]
_SERIAL_OF_1970 = 25569
_ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()
# "7", "H7", "Hour 7", "7 h", and "3A" and "3B" for the hour that comes twice.
_COUNT = re.compile(r"(?:[^\W\d_]{1,8}[ _]?)?([0-9]{1,6})(?:[.,]0+)? ?(?:[abhx*]|uhr)?", re.IGNORECASE)
_TIME_LIKE = re.compile(r"[0-9]:[0-9]{2}|\b20[0-9]{2}\b")


class Form(Enum):
    """A date with a time, a date, a time of day, or the number of an hour or a period."""

    MOMENT = auto()
    DATE = auto()
    CLOCK = auto()
    COUNT = auto()


@dataclass(frozen=True, eq=False)
class TimeColumn:
    """`spans` has None where a cell is not a time. For a COUNT of hours or periods, a stamp's `clock` is the count."""

    column: Column
    form: Form
    spans: list[Span | None]

    @property
    def is_end(self) -> bool:
        header = self.column.header
        return words.END.within(header) and not words.START.within(header) and not self.has_ranges

    @property
    def has_ranges(self) -> bool:
        return any(span[1] for span in self.spans[:9] if span)

    @property
    def is_absolute(self) -> bool:
        has_offsets = all(span[0].offset is not None for span in self.spans if span)
        return has_offsets or str(zone_named_in(self.column.header)) == "UTC"

    def stamps(self, half: int = 0) -> list[Stamp]:
        """The starts or, for `half` 1, the ends."""
        return [span[half] or span[0] for span in self.spans if span]

    def clocks(self, half: int = 0) -> Integers:
        return np.array([stamp.clock or 0 for stamp in self.stamps(half)], np.int64)

    def offsets(self, default: int) -> Integers:
        return np.array([default if stamp.offset is None else stamp.offset for stamp in self.stamps()], np.int64)

    def keep(self, table: Table, rows: list[int]) -> "TimeColumn":
        return replace(self, column=table.same(self.column), spans=[self.spans[row] for row in rows])


def find_time_columns(table: Table) -> list[TimeColumn]:
    chosen = table.chosen("time")
    # A column of ends repeats the column of starts.
    readers = cache(parse_span), cache(_from_epoch)
    found = [times for column in table.columns if (times := _stamps_in(column, column is chosen, *readers))]
    forms = {times.form for times in found}
    if Form.MOMENT not in forms and Form.CLOCK not in forms:
        others = table.without([times.column for times in found]).columns
        found += _counts_in([chosen] if chosen in others else others, Form.DATE in forms, chosen in others)
    if chosen and all(times.column is not chosen for times in found):
        raise InputError(f"{table.label}: --time-column {shown(chosen.name)} does not hold times")
    if not found:
        for column in table.columns:
            cells = sample(column.cells)
            if cells and not holds_numbers(cells) and (_is_headed_time(column) or all(map(_TIME_LIKE.search, cells))):
                problem = "is not a time that we can read; write it like 2025-10-25 14:00, or use --ignore-column"
                raise table.fault(column, column.cells.index(cells[0]), "time", problem)
    return found


def _is_headed_time(column: Column) -> bool:
    header = column.header
    is_time = words.TIME.within(header) or words.END.within(header) or words.HOUR.are(header)
    return is_time and not words.PRICE.within(header) and not _names_amount(header)


def _names_amount(header: str) -> bool:
    return names_money(header) or bool(power_unit(header, whole=False) or energy_unit(header, whole=False))


def _stamps_in(column: Column, is_chosen: bool, parse: _Reader, from_epoch: _Reader) -> TimeColumn | None:
    cells = sample(column.cells, 60)
    readers = [parse]
    if holds_numbers(cells):
        # 12.30 and 45955.5 are times only under a header that says so.
        is_headed = is_chosen or _is_headed_time(column)
        readers = [parse, from_epoch, _from_serial] if is_headed else [] if column.header else [from_epoch]
        if is_headed and any(0 < _float(cell) < 1 for cell in cells) and all(_float(cell) <= 1 for cell in cells):
            readers = [_from_part_of_day]
        if not column.header and column.position == 1 and sum(not is_number(cell) for cell in cells) < 2:
            readers.append(_from_serial)
    for reader in readers:
        if 2 * sum(reader(cell) is not None for cell in cells) > len(cells):
            spans = _with_offsets(list(map(reader, column.cells)))
            stamps = [span[0] for span in spans if span]
            if 2 * sum(stamp.date is not None for stamp in stamps) <= len(stamps):
                return TimeColumn(column, Form.CLOCK, [span if span and not span[0].date else None for span in spans])
            is_timed = any(stamp.clock or stamp.offset is not None for stamp in stamps) or any(
                s and s[1] for s in spans
            )
            dated = [span if span and span[0].date else None for span in spans]
            return TimeColumn(column, Form.MOMENT if is_timed else Form.DATE, dated)
    return None


def _with_offsets(spans: list[Span | None]) -> list[Span | None]:
    """Where most rows have an offset, one whose time and offset look like a range has it too."""
    ranges = [row for row, span in enumerate(spans) if span and span[1]]
    if ranges and 2 * len(ranges) < len(spans):
        offsets = {span[0].offset for span in spans if span}
        for row in ranges:
            if (span := spans[row]) and (stamp := west_of_utc(span)) and stamp.offset in offsets:
                spans[row] = stamp, None
    return spans


def _span_at(seconds: int, offset: int | None) -> Span:
    return Stamp(date.fromordinal(_ORDINAL_OF_1970 + seconds // DAY).isoformat(), seconds % DAY, offset), None


def _float(cell: str) -> float:
    try:
        return float(tidy(cell).replace(",", "."))
    except ValueError:
        return math.nan


def _from_epoch(cell: str) -> Span | None:
    """Seconds, or their thousandths down to nanoseconds, since 1970, in the years 2001 to 2099."""
    value = _float(cell)
    return next((_span_at(round(value / unit), 0) for unit in (1, 1e3, 1e6, 1e9) if 1e9 <= value / unit < 4.1e9), None)


def _from_serial(cell: str) -> Span | None:
    """A spreadsheet's count of days, in the years 2000 to 2099."""
    value = _float(cell)
    return _span_at(60 * round((value - _SERIAL_OF_1970) * 1440), None) if 36526 <= value < 73051 else None


def _from_part_of_day(cell: str) -> Span | None:
    value = _float(cell)
    return (Stamp(None, 60 * round(value * 1440)), None) if 0 <= value <= 1 else None


def _count(cell: str) -> int | None:
    match = _COUNT.fullmatch(tidy(cell[:40]))
    return int(match[1]) if match else None


def _counts_in(columns: list[Column], has_dates: bool, is_chosen: bool) -> list[TimeColumn]:
    """The column that numbers the hours or periods, if there is one."""
    ranked = []
    for column in columns:
        cells = sample(column.cells, 60)
        if 2 * sum(_count(cell) is not None for cell in cells) <= len(cells) or words.PRICE.within(column.header):
            continue
        first = [_count(cell) or 0 for cell in column.cells[:4]]
        steps = {later - earlier for earlier, later in pairwise(first)}
        counts_up = len(first) == 4 and ((steps == {1} and first[0] <= 1) or (has_dates and steps == {-1}))
        is_headed = words.HOUR.within(column.header) or words.PERIOD.within(column.header)
        is_alone = len(columns) == 1 and not is_chosen
        if not is_alone and not _names_amount(column.header) and (is_chosen or is_headed or (counts_up and has_dates)):
            ranked.append((is_headed, len(set(column.cells)), -column.position, column))
    if not ranked:
        return []
    column = max(ranked)[-1]
    counts = list(map(cache(_count), column.cells))
    known = [count for count in counts if count is not None]
    # Times such as 0730. One large number alone is more likely the sum in a row of totals.
    if has_dates and sum(count > 300 for count in known) > 1 and all(count % 100 < 60 for count in known[:-1]):
        clocks = [None if count is None or count > 2400 else count // 100 * HOUR + count % 100 * 60 for count in counts]
        return [TimeColumn(column, Form.CLOCK, _spans_of(clocks))]
    return [TimeColumn(column, Form.COUNT, _spans_of(counts))]


def _spans_of(clocks: list[int | None]) -> list[Span | None]:
    return [None if clock is None else (Stamp(None, clock), None) for clock in clocks]
