"""The period of --from and --to, moved to each week that the prices reach."""

from dataclasses import replace
from datetime import date, tzinfo
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.words.phrases import counted
from ..cells.zones import DAY, instants_of, moment_at, offsets_at
from ..prices.coverage import Coverage
from ..prices.period import flag_wall, instant_of_flag
from ..settings import ImportSettings

_WEEK = 7 * DAY
# 5 January 1970, as a wall time.
_A_MONDAY = 4 * DAY


class Week(NamedTuple):
    """The period between two instants. It lies so many `days` after that of --from, or None without that flag."""

    begin: int
    end: int
    zone: tzinfo | None
    days: int | None

    @property
    def first_day(self) -> date:
        return moment_at(self.begin, self.zone).date()

    def asked_for(self, settings: ImportSettings) -> ImportSettings:
        """With this week as --from and --to."""
        return replace(settings, begin=moment_at(self.begin, self.zone), end=moment_at(self.end, self.zone))


def weeks_within(coverage: Coverage, settings: ImportSettings) -> list[Week]:
    """Those between the first price and the last, in time order. Some may have gaps."""
    zone, (begin, end) = coverage.zone, _template(settings, coverage.zone)
    first, last = int(coverage.starts[0]), int(coverage.ends[-1])
    # A wall time is within a day of its instant.
    moves = _WEEK * np.arange((first - begin) // _WEEK, (last - begin + DAY) // _WEEK + 1)
    begins, ends = (instants_of(zone, wall + moves).tolist() for wall in (begin, end))
    days = [move // DAY if settings.begin else None for move in moves.tolist()]
    weeks = (Week(begin, end, zone, own) for begin, end, own in zip(begins, ends, days, strict=True))
    return [week for week in weeks if first <= week.begin and week.end <= last]


def _template(settings: ImportSettings, zone: tzinfo | None) -> tuple[int, int]:
    """The wall times of the period that the tables are for. By default it lasts a week, and begins on a Monday."""
    if settings.begin is None and settings.end is not None:
        raise InputError("--each-week moves the period from --from to --to; give --from too")
    begin = _A_MONDAY if settings.begin is None else _wall(settings.begin, "--from", settings, zone)
    end = begin + _WEEK if settings.end is None else _wall(settings.end, "--to", settings, zone)
    if end <= begin:
        raise InputError("--to is not after --from")
    if end - begin > _WEEK:
        raise InputError(
            f"--from and --to are {(end - begin) / DAY:.4g} days apart, so the instances of --each-week would overlap; "
            "let them give one week at most, that of your tables, as the prices say which weeks there are"
        )
    return begin, end


def _wall(text: str | date, flag: str, settings: ImportSettings, zone: tzinfo | None) -> int:
    wall, offset = flag_wall(text, flag, settings)
    if offset is None:
        return wall
    return instant_of_flag(text, flag, settings, zone) + int(offsets_at(zone, np.array([wall - offset]))[0])


def named(weeks: list[Week]) -> str:
    """As in "3 weeks (2025-03-03, 2025-06-02 to 2025-06-09)". Each goes by its first day."""
    runs: list[list[date]] = []
    for day in (week.first_day for week in weeks):
        if runs and (day - runs[-1][-1]).days == 7:
            runs[-1][1:] = [day]
        else:
            runs.append([day])
    return f"{counted(len(weeks), 'week')} ({', '.join(' to '.join(map(str, run)) for run in runs)})"
