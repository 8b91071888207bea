"""The part of the prices that --from and --to ask for."""

from datetime import date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells.stamps import BadDate, day_numbers, parse_span
from ..cells.zones import DAY, instants_of, parse_zone
from ..settings import ImportSettings

# Its first instant and its end, where they are given.
Period = tuple[int | None, int | None]


def flag_wall(text: str | date | None, flag: str, settings: ImportSettings) -> tuple[int, int | None]:
    """The wall time and offset in --from or --to. A date alone takes in that whole day."""
    span = parse_span(str(text or ""))
    if span is None or span[1] or span[0].date is None:
        raise InputError(f'{flag} {shown(text)} is not a time such as 2025-10-25 or "2025-10-25 06:00"')
    day, clock, offset = span[0].date, span[0].clock, span[0].offset
    try:
        midnight = DAY * day_numbers([day], settings.day_first, several_a_day=False)[day]
    except BadDate as problem:
        raise InputError(f"{flag} {shown(text)} {problem}") from None
    return midnight + (clock if clock is not None else DAY if flag == "--to" else 0), offset


def zone_of_flags(settings: ImportSettings) -> tzinfo | None:
    if settings.timezone:
        return parse_zone(settings.timezone)
    if isinstance(settings.begin, datetime) and isinstance(settings.begin.tzinfo, ZoneInfo):
        return settings.begin.tzinfo
    offset = flag_wall(settings.begin, "--from", settings)[1]
    return None if offset is None else timezone(timedelta(seconds=offset))


def instant_of_flag(text: str | date, flag: str, settings: ImportSettings, zone: tzinfo | None) -> int:
    wall, offset = flag_wall(text, flag, settings)
    if offset is not None and zone is None:
        raise InputError(f"{flag} has an offset from UTC, but the prices have no zone; give --timezone")
    return int(instants_of(zone, np.array([wall]))[0]) if offset is None else wall - offset


def asked_period(settings: ImportSettings, zone: tzinfo | None) -> Period:
    begin = None if settings.begin is None else instant_of_flag(settings.begin, "--from", settings, zone)
    end = None if settings.end is None else instant_of_flag(settings.end, "--to", settings, zone)
    if begin is not None and end is not None and begin >= end:
        raise InputError("--to is not after --from")
    return begin, end
