"""Dates and clock times as people and markets write them.

A wall time is a count of seconds from 1970-01-01 00:00 on a clock of any zone; an instant is one on the UTC clock.
"""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .calendar_words import MONTH_WORDS
from .numbers import tidy
from .words import folded
from .zones import ABBREVIATIONS, DAY, EPOCH, HOUR

_LONGEST = 120

_CLOCK = r"""(?P<hour>[0-9]{1,2})
    (?:(?:[:h]|\.(?=[0-9]{2}(?![0-9]|[./-][0-9]{2,4}\ )))(?P<minute>[0-9]{2})
       (?:[:.](?P<second>[0-9]{2})(?P<fraction>[.,][0-9]+)?)?|(?=\ ?(?:[ap]\.?m|uhr)))
    \ ?(?:(?P<half>[ap])\.?m\.?|uhr|h)?"""
_ZONE = r"""\ ?\(?(?:(?:utc|gmt)?\ ?(?P<offset>[-+][0-9]{2}(?::?[0-9]{2})?|(?<=[tc])[-+][0-9])|(?P<zone>[a-z]{1,4}))\)?
    (?:\[[a-z_/]+\])?"""
_NUMERIC_DATE = r"[0-9]{1,4}[-./]\ ?[0-9]{1,2}[-./]\ ?(?:[0-9]{4}|[0-9]{1,2})\.?"
_WORDED_DATE = r"""[0-9]{1,2}(?:st|nd|rd|th|er|\.)?[-\ ]?(?:de\ )?[^\W\d_]{3,10}\.?,?[-\ ]?(?:de\ )?(?:[0-9]{2}){1,2}
    |[^\W\d_]{3,10}\.?\ [0-9]{1,2}(?:st|nd|rd|th)?,?\ [0-9]{4}"""
_STAMP = re.compile(
    rf"""(?:(?:[^\W\d_]{{2,10}}\.?,?\ )??(?P<date>{_NUMERIC_DATE}|{_WORDED_DATE}|[12][09][0-9]{{6}}(?![0-9]))
    (?:$|[t_]|,?\ (?:-\ |at\ |klo?\.?\ )?))?(?:{_CLOCK}(?:{_ZONE})?)?""",
    re.VERBOSE,
)
_COMPACT = re.compile(r"^(20[0-9]{6})t?([0-9]{2})([0-9]{2})(?:00)?(z?)$")
# Rarer spellings, and how each is written in a common one.
_RESPELLINGS = (
    (r"^([0-9]{4})[年년] ?([0-9]{1,2})[月월] ?([0-9]{1,2})[日일] ?", r"\1-\2-\3 "),
    (rf"^([0-9]{{1,2}}:[0-9:]+),? ({_NUMERIC_DATE})$", r"\2 \1"),
    (r"^\w{3} (\w{3} [0-9]{1,2}) ([0-9:]{8}) ([0-9]{4})$", r"\1 \3 \2"),
    (r"(gmt[-+][0-9]{4}) \(.*\)$", r"\1"),
    (r"(?<=[ap]m)-(?=[0-9])", " - "),
    (rf"^({_NUMERIC_DATE}) (?:kl\.? )?([0-9]{{1,2}}) ?- ?([0-9]{{1,2}})$", r"\1 \2:00 - \3:00"),
    # PVGIS gives the minute, in UTC, at which it samples each hour.
    (r"^(20[0-9]{6}):([0-9]{2})[0-9]{2}$", r"\1t\2:00z"),
    # A star or a letter marks the hour that comes twice.
    (rf"^({_NUMERIC_DATE}[t ][0-9]{{1,2}})[x*]?$", r"\1:00"),
    (r"(?<![^ ])(0?[1-3])[ab](?=:[0-9]{2})", r"\1"),
    (r"(?<![^ t])(0?[1-4]:[0-9]{2}(?::00)?) ?[ab*](?= |-|$)", r"\1"),
)
_RANGE_MARK = re.compile(r" (?:-|to|bis|/) |(?<=[:.h][0-9]{2})-(?=[0-9]{1,2}[:.h][0-9]{2}$)|(?<=[0-9z])/(?=[0-9]{4}-)")
_HOUR_RANGE = re.compile(r"([0-9]{1,2})h? ?- ?([0-9]{1,2}) ?(?:h|uhr)?")


class Stamp(NamedTuple):
    """The parts that were written: a date as text, seconds since midnight, and seconds ahead of UTC."""

    date: str | None
    clock: int | None
    offset: int | None = None


Span = tuple[Stamp, Stamp | None]


def parse_span(cell: str) -> Span | None:
    """A time, or a start and an end. None if it is neither."""
    if len(cell) > _LONGEST or len(cell) < 3:
        return None
    text = " ".join(tidy(cell).lower().split())
    if (span := _parse_span(text)) or not re.search("[0-9]", text):
        return span
    respelled = text
    for pattern, common in _RESPELLINGS:
        respelled = re.sub(pattern, common, respelled)
    return None if respelled == text else _parse_span(respelled.strip())


def west_of_utc(span: Span) -> Stamp | None:
    """The other reading of a range such as 2025-11-06 04:00-05:00: one time, with its offset."""
    start, end = span
    if not start.date or start.offset is not None or end is None or end.date or end.clock is None:
        return None
    return start._replace(offset=-end.clock)


def clock_in(cell: str) -> int | None:
    """Seconds since midnight, if it is a time of day or a whole hour, and nothing else."""
    if re.fullmatch(r"[01]?[0-9]|2[0-4]", cell):
        return int(cell) * HOUR
    span = parse_span(cell.lower().replace("midnight", "00:00").replace("noon", "12:00"))
    return span[0].clock if span and not span[0].date and not span[1] else None


def _parse_span(text: str) -> Span | None:
    if hours := _HOUR_RANGE.fullmatch(text):
        first, last = int(hours[1]), int(hours[2])
        return (Stamp(None, first * HOUR), Stamp(None, last * HOUR)) if max(first, last) <= 24 else None
    halves = _RANGE_MARK.split(text)
    if len(halves) == 2:
        start, end = map(_parse_stamp, halves)
        if start and end and start.clock is not None and end.clock is not None:
            # 10:00-11:00 is a range, but 2025-10-25T00:00-05:00 has an offset.
            is_offset = " - " not in text and start.date and not end.date and end.clock - start.clock not in _LENGTHS
            if not is_offset and not re.search(r"[0-9]t[0-9:.]+-[0-9:]+$|:[0-9]{2}:[0-9]{2}-[0-9]{2}:[0-9]{2}$", text):
                return start, end
    stamp = _parse_stamp(text)
    return (stamp, None) if stamp else None


_LENGTHS = frozenset(minutes * 60 - back for minutes in (5, 15, 30, 60) for back in (0, DAY))


@lru_cache(maxsize=16)
def _parse_stamp(text: str) -> Stamp | None:
    match = _STAMP.fullmatch(_COMPACT.sub(r"\1t\2:\3\4", text) if text[:8].isdigit() else text)
    if not match:
        return None
    day, hour, minute, second, fraction, half, offset, zone = match.groups()
    if day and not (day[0].isdigit() and day[-1].isdigit() and day[3:5].isdigit()) and not _is_date(day):
        return None
    if hour is None:
        return Stamp(day, None) if day else None
    hours, minutes = int(hour), int(minute or 0)
    seconds = int(second or 0) + bool(fraction and fraction[1] > "4")
    # Some publishers start an interval one second after the last one ends.
    seconds -= seconds == 1
    if half:
        hours = hours % 12 + 12 * (half == "p") if hours <= 12 else 99
    clock = hours * HOUR + minutes * 60 + seconds
    if clock > DAY or minutes > 59 or seconds > 60 or (zone and zone not in ABBREVIATIONS):
        return None
    if offset:
        digits = offset[1:].replace(":", "")
        ahead = int(digits[:2]) * HOUR + int(digits[2:] or 0) * 60
        return Stamp(day, clock, -ahead if offset[0] == "-" else ahead) if ahead <= 14 * HOUR else None
    return Stamp(day, clock, ABBREVIATIONS[zone] if zone else None)


@lru_cache(maxsize=64)
def _is_date(text: str) -> bool:
    words = [word for word in folded(text).split() if word.isalpha()]
    return not words or any(word in MONTH_WORDS for word in words)


def _day_number(text: str, day_first: bool) -> int | None:
    """Days since 1970, or None if there is no such date."""
    words = folded(text).split()
    try:
        if months := [MONTH_WORDS[word] for word in words if word in MONTH_WORDS]:
            day, year = (word for word in words if word.isdigit())
            found = date(int(year) + (2000 if len(year) == 2 else 0), months[0], int(day))
        elif len(words) == 1:
            found = date.fromisoformat(text)
        else:
            one, two, three = (word for word in words if word.isdigit())
            if len(one) > 2:
                year, month, day = one, two, three
            else:
                # No country writes the month first between dots.
                day, month, year = (one, two, three) if day_first or "." in text else (two, one, three)
            found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return (found - EPOCH.date()).days if 1971 <= found.year <= 2199 else None


class BadDate(ValueError):
    """Its message completes a sentence about the date `text`."""

    def __init__(self, text: str, problem: str) -> None:
        super().__init__(problem)
        self.text = text


def day_numbers(texts: Iterable[str], day_first: bool | None, several_a_day: bool) -> dict[str, int]:
    """Days since 1970 for each date. The order of day and month is the one that fits all of them."""
    distinct = list(dict.fromkeys(texts))
    readings = {first: [_day_number(text, first) for text in distinct] for first in (True, False)}
    sound = {first: [day for day in days if day is not None] for first, days in readings.items() if None not in days}
    if not sound:
        best = min(readings.values(), key=lambda days: days.count(None))
        raise BadDate(distinct[best.index(None)], "is not a date")
    if len(sound) == 2 and sound[True] != sound[False]:
        # Prices within a day come for one day after another, and not for the 1st of each month.
        runs = {first: sum(b - a == 1 for a, b in pairwise(sorted(set(days)))) for first, days in sound.items()}
        if day_first is None and several_a_day and min(runs.values()) == 0 < max(runs.values()):
            day_first = runs[True] > 0
        if day_first is None:
            text, *days = next(row for row in zip(distinct, sound[True], sound[False], strict=True) if row[1] != row[2])
            one, other = (wall_text(day * DAY)[:10] for day in days)
            raise BadDate(text, f"could be {one} or {other}; give --day-first or --month-first")
        return dict(zip(distinct, sound[day_first], strict=True))
    return dict(zip(distinct, sound.popitem()[1], strict=True))


def wall_text(wall: int) -> str:
    return (EPOCH + timedelta(seconds=int(wall))).isoformat(" ", "seconds" if wall % 60 else "minutes")
