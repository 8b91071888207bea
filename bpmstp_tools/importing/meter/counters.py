"""Readings that are a running total, which may start again each day, and the energy of each interval in them."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells.words import Words
from ..cells.zones import DAY, offsets_at
from ..prices.readings import Readings
from ..tables.table import Column, Table

_REGISTER = Words("cumul* kumul* register counter index lifetime *zahlerstand zaehlerstand meterstand")
_SINCE_RESET = Words("today daily etoday eday so_far to_date heute tages* aujourd* hoy oggi vandaag idag")
# Whatever their header says, readings that never fall are a running total if they rise so often, or if a few rises
# are each less than this share of the lowest.
_MANY_RISES, _FEW_RISES, _SMALL_RISE = 100, 6, 0.02
# A total that starts again rises at least so many times for each time that it falls.
_RISES_A_RESET = 3


def may_be_total(table: Table, column: Column, values: list[Decimal | None]) -> bool:
    """By the header, and by the readings in the file's order, which may be the newest first."""
    numbers = np.array([value for value in values if value is not None], np.float64)
    steps = np.diff(numbers)
    falls, rises = sorted((int((steps < 0).sum()), int((steps > 0).sum())))
    if falls:
        return rises >= _RISES_A_RESET * falls
    is_far_along = rises >= _FEW_RISES and np.abs(steps).max() < _SMALL_RISE * numbers.min()
    # The sun does not stay at its height, but a day's yield does.
    has_levelled = table.name == "solar" and np.count_nonzero(numbers == numbers.max()) > _RISES_A_RESET
    is_one_day = rises >= _RISES_A_RESET and (has_levelled or _SINCE_RESET.within(column.name))
    return _REGISTER.within(column.name) or bool(is_far_along or is_one_day) or rises >= _MANY_RISES


def rises_of(readings: Readings, table: Table, column: Column) -> Readings | None:
    """The energy of each interval. None if their times show that the `readings` are no running total after all."""
    values, starts, steps = readings.values, readings.starts, np.diff(readings.values)
    where = f"{table.label}: {shown(column.name)} is read as a running total"
    falls, walls = np.flatnonzero(steps < 0), starts + offsets_at(readings.zone, starts)
    is_headed = (_REGISTER | _SINCE_RESET).within(column.name)
    is_far_along = len(steps) >= _MANY_RISES and np.median(np.abs(steps)) < _SMALL_RISE * np.median(values)
    is_reset = (values[falls + 1] <= 2 * steps.max(initial=0)) & (values[falls + 1] < values[falls] / 2)
    # A total that drops out and comes back has not started again.
    is_reset &= steps.max(initial=0) < values.max() * 0.9
    if not is_headed and len(falls):
        at_midnight = (walls[falls] - 1) // DAY < walls[falls + 1] // DAY
        keeps_rising = table.name == "solar" or (steps > 0).mean() > 0.8
        if not (keeps_rising and ((is_reset & at_midnight).all() or (is_far_along and len(falls) < 3))):
            return None
    if not len(steps) or not is_reset.all():
        when = readings.text(int(starts[falls[~is_reset][0] + 1 if len(steps) else 0]))
        raise InputError(f"{where}, but does not rise at {when}; export the energy of each interval")
    log.warning("%s%s, so each interval gets its rise", where, " that is reset" * bool(len(falls)))
    steps[falls] = values[falls + 1]
    is_at_midnight = walls[falls + 1] % DAY == 0
    if len(falls) and is_at_midnight.all() and steps[falls].all() and walls[0] % DAY == 0:
        # A total that is above 0 at 00:00 has the interval that begins then.
        return replace(readings, values=np.append(values[0], steps))
    if table.name != "solar" and len(lost := falls[is_at_midnight & (steps[falls] == 0) & (falls > 0)]):
        log.warning("%s: the reset hides each day's last interval, so it gets the rise of the one before", table.label)
        steps[lost] = steps[lost - 1]
    # A reset within a gap, such as a night that is left out, leaves it a gap.
    is_known = (np.diff(values) >= 0) | (readings.ends[:-1] == starts[1:])
    return replace(readings, starts=starts[:-1][is_known], ends=starts[1:][is_known], values=steps[is_known])
