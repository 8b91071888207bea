"""A table of jobs: names and durations in slots."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ...model.errors import InputError, log
from ...model.limits import MAX_JOBS, MAX_SLOTS
from ...model.phrases import and_more, counted
from ...model.values import shown
from ..cells import words
from ..cells.measures import (
    OTHER_TIME_UNITS,
    SLOTS,
    compound_seconds,
    is_compound_time,
    time_unit,
    titled_unit,
    without_fraction,
)
from ..cells.numbers import BadCell, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.table import Table
from .entries import copies, without_totals
from .roles import Kind, Roles, find_roles

_HOURS_AND_MINUTES = Words("h_mm hh_mm h_min")
_METRES = Words("length_m length_mm length_cm")


def _is_duration_header(header: str) -> bool:
    if _METRES.within(header) or words.PERHAPS_QUANTITY.are(header):
        return False
    unit = time_unit(header, whole=False)
    # A lone letter or "day" is a unit only beside other words.
    return words.DURATION.within(header) or (unit is not None and (unit in (60, 3600) or "(" in header))


JOBS = Kind(
    thing="job",
    amount="duration",
    most=MAX_JOBS,
    thing_words=words.JOB,
    is_amount_header=_is_duration_header,
    unmodelled={
        "deadlines of jobs": words.DEADLINE,
        "release times": words.RELEASE,
        "a power for each job": words.POWER,
        "set-up times": words.SETUP,
        "an order among jobs": words.PRECEDENCE,
    },
    unless_amount={"a machine for each job": words.MACHINE},
)


def read_jobs(table: Table, slot_minutes: int | None, settings: ImportSettings) -> tuple[list[int], list[str] | None]:
    table = _with_joined_minutes(table)
    table, roles = without_totals(table, find_roles(table, JOBS))
    rows, names = copies(table, roles, JOBS, settings)
    lengths = _lengths(table, roles, settings)
    durations = _in_slots(table, roles, lengths, slot_minutes)
    return [durations[row] for row in rows], names


def _with_joined_minutes(table: Table) -> Table:
    """A column of hours, then one of minutes under 60, are one duration."""
    for hours, minutes in pairwise(table.columns):
        if time_unit(hours.header) == 3600 and time_unit(minutes.header) == 60:
            pairs = [(one or "0", other or "0") for one, other in zip(hours.cells, minutes.cells, strict=True)]
            if all(re.fullmatch("[0-9]+ [0-5]?[0-9]", " ".join(pair)) for pair in pairs):
                joined = replace(hours, header="duration", cells=[f"{one} h {other} min" for one, other in pairs])
                columns = [joined if column is hours else column for column in table.without([minutes]).columns]
                return replace(table, columns=columns)
    return table


def _lengths(table: Table, roles: Roles, settings: ImportSettings) -> list[tuple[Fraction, Fraction | None]]:
    """Each row's number and its unit in seconds: SLOTS where it says slots, None where it says nothing."""
    column = roles.amount
    if OTHER_TIME_UNITS.within(column.header):
        raise InputError(f"{table.label}: the unit of {shown(column.name)} is not slots, s, min, h or days; convert it")
    header_unit = time_unit(column.header, whole=False)
    if header_unit is None:
        header_unit = titled_unit(table.notes, time_unit)
    is_clock_header = _HOURS_AND_MINUTES.within(column.header)
    mark = table.decimal_mark(column, settings)
    lengths: list[tuple[Fraction, Fraction | None]] = []
    with table.reading(column, "duration") as cells:
        for row, cell in enumerate(cells):
            beside = roles.unit.cells[row] if roles.unit else ""
            if is_compound_time(cell):
                lengths.append((compound_seconds(cell, time_unit(beside) or header_unit, mark), Fraction(1)))
            else:
                value, unit = parse_number(without_fraction(cell), mark)
                if is_clock_header and not unit and value != int(value):
                    raise BadCell("could be hours and minutes, or a fraction of hours; write it as 2:30 or 2.5 h")
                # A column of units may be that of the quantity, where the header has a unit of its own.
                unit = unit or (beside if header_unit is None or time_unit(beside) is not None else "")
                if unit and time_unit(unit) is None:
                    raise BadCell(f"has the unit {shown(unit)}; use slots, s, min, h or days")
                lengths.append((Fraction(value), time_unit(unit) if unit else header_unit))
            if lengths[-1][0] <= 0:
                raise BadCell("is not above 0")
    return lengths


def _in_slots(
    table: Table, roles: Roles, lengths: list[tuple[Fraction, Fraction | None]], slot_minutes: int | None
) -> list[int]:
    durations, rounded = [], []
    for row, (value, unit) in enumerate(lengths):
        if unit is None or unit == SLOTS:
            if value.denominator > 1:
                problem = 'is not a whole number of slots; add a unit to it or to the header, as in "duration (h)"'
                raise table.fault(roles.amount, row, "duration", problem)
            slots = value
        elif slot_minutes is None:
            problem = "is a time, but the prices have no slot length; give --slot-minutes"
            raise table.fault(roles.amount, row, "duration", problem)
        else:
            # To the second, so that 0.3333 h is 20 minutes.
            slots = Fraction(max(round(value * unit), 1), 60 * slot_minutes)
            if slots.denominator > 1:
                rounded.append(row)
        if slots > MAX_SLOTS:
            raise table.fault(roles.amount, row, "duration", f"is over the limit of {MAX_SLOTS:,} slots")
        durations.append(math.ceil(slots))
    if rounded:
        first = rounded[0]
        log.warning(
            "%s: %s is rounded up to %s of %d min%s; a smaller --slot-minutes rounds less",
            *(
                table.place(first),
                shown(roles.amount.cells[first]),
                counted(durations[first], "slot"),
                slot_minutes,
            ),
            and_more(rounded),
        )
    bare = [row for row, (_, unit) in enumerate(lengths) if unit is None]
    if bare and slot_minutes is not None and (slot_minutes != 60 or len(bare) < len(lengths)):
        log.warning(
            '%s: %s has no unit, so it counts slots of %d min; for hours, head the column "duration (h)"',
            *(table.place(bare[0]), shown(roles.amount.cells[bare[0]]), slot_minutes),
        )
    return durations
