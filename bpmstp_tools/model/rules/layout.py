"""Lays an instance out as the arrays of _rules.pxd, where the problem is defined."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..fields.lists import Integers
from ..fields.scalars import LARGEST_INDEX
from ..fields.spans import Span, covered
from ._rules import Rules

if TYPE_CHECKING:
    from ..instance import Instance

_NOT_GIVEN = -1


def compile_rules(instance: "Instance") -> Rules:
    """Families are numbered afresh, without those that no job has."""
    families, family_of = np.unique(instance.families, return_inverse=True) if instance.families else ((), 0)
    jobs, modes = _jobs(instance, family_of)
    rate_of, slots = instance.scaled.units.rates, instance.slot_count
    calendars: dict[tuple[Any, Any], int] = {}
    matrices: dict[Any, int] = {}
    machines = []
    off_states: list[Any] = []
    for machine, rate in enumerate(instance.scaled.rates.tolist()):
        hours = instance.entry("closed", machine), instance.entry("unattended", machine)
        matrix, standby = instance.entry("changeovers", machine), instance.entry("standby", machine)
        first = matrices.setdefault(matrix, len(matrices)) * len(families) ** 2 if matrix else _NOT_GIVEN
        idle_rate, states = (rate_of[standby.idle_rate], standby.off) if standby else (0, ())
        calendar = calendars.setdefault(hours, len(calendars))
        machines.append((rate, calendar, idle_rate, first, len(off_states), len(states)))
        off_states += [
            (rate_of[off], min(down, slots + 1), rate_of[down_rate], min(up, slots + 1), rate_of[up_rate])
            for off, down, down_rate, up, up_rate in states
        ]
    changeovers = [np.minimum(np.array(matrix)[np.ix_(families, families)], slots + 1) for matrix in matrices]
    tables = [_calendar(closed, unattended, instance.scaled.prices) for closed, unattended in calendars]
    return Rules(jobs, modes, machines, off_states, changeovers, len(families), instance.scaled.prefix, tables)


def _jobs(instance: "Instance", family_of: Integers | int) -> tuple[Integers, list[tuple[int, int, int]]]:
    units = instance.scaled.units

    def column(entries: Sequence[Any] | None, default: int, scaled: dict[Any, int] | None = None) -> list[int] | int:
        return [default if it is None else scaled[it] if scaled else it for it in entries] if entries else default

    jobs = np.empty((instance.job_count, 9), np.int64)
    columns = (
        instance.durations,
        column(instance.job_rates, _NOT_GIVEN, units.rates),
        column(instance.release, 0),
        column(instance.due, LARGEST_INDEX),
        column(instance.late_costs, _NOT_GIVEN, units.late_costs),
        column(instance.pausable, 0),
        family_of,
        0,
        _NOT_GIVEN,
    )
    for index, values in enumerate(columns):
        jobs[:, index] = values
    modes: list[tuple[int, int, int]] = []
    for job, own in enumerate(instance.modes or ()):
        if own is not None:
            duration, rate = jobs[job, :2].tolist()
            jobs[job, -2:] = len(modes), len(own)
            modes += sorted(
                (mode.machine, mode.duration or duration, rate if mode.rate is None else units.rates[mode.rate])
                for mode in own
            )
    return jobs, modes


def _calendar(closed: Iterable[Span] | None, unattended: Iterable[Span] | None, prices: Integers) -> list[Integers]:
    slots = len(prices)
    if not closed and not unattended:
        every = np.arange(slots + 1)
        return [every, every, every, np.append(0, np.cumsum(prices))]
    is_open = ~covered(closed, slots)
    open_before, attended_before, prefix = (
        np.append(0, np.cumsum(values)) for values in (is_open, is_open & ~covered(unattended, slots), prices[is_open])
    )
    return [open_before, np.append(np.flatnonzero(is_open), slots), attended_before, prefix]
