"""Columns of times, of powers and of energy, with their units from the cells, the header or the title."""

from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells.measures import (
    OTHER_POWER_UNITS,
    OTHER_TIME_UNITS,
    SLOTS,
    compound_seconds,
    energy_unit,
    is_compound_time,
    power_unit,
    time_unit,
    titled_unit,
    without_fraction,
)
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.grid import Grid
from ..tables.table import Column, Table

_HOURS_AND_MINUTES = Words("h_mm hh_mm h_min")
_NO_SLOT_LENGTH = "is a time, but the prices have no slot length; give --slot-minutes"


class Length(NamedTuple):
    """A number, and its unit in seconds: SLOTS where it says slots, None where it says nothing."""

    value: Fraction
    unit: Fraction | None

    def slots(self, slot_minutes: int | None) -> Fraction:
        """Not rounded, but to the second, so that 0.3333 h is 20 minutes."""
        if not self.unit or not self.value:
            return self.value
        if slot_minutes is None:
            raise BadCell(_NO_SLOT_LENGTH)
        return Fraction(max(round(self.value * self.unit), 1), 60 * slot_minutes)

    def stated(self, slot_minutes: int | None) -> Fraction:
        """The same, for a length that needs a unit unless slots are hours."""
        if self.unit is None and self.value and slot_minutes not in (None, 60):
            raise BadCell("has no unit; add one to it or to the header, such as min or h")
        return self.slots(slot_minutes)


def giving_unit(table: Table, role: str, column: Column) -> str:
    """Advice on a column of times that has no unit."""
    minutes, hours = (table.giving(f"{role} ({unit})", column) for unit in ("min", "h"))
    return f"for minutes {minutes}, or for hours {hours}"


class Lengths:
    """Reads the cells of one column of times. With its `role`, an error has the flag that gives it a unit."""

    def __init__(
        self, table: Table, column: Column, settings: ImportSettings, header: str | None = None, role: str = ""
    ) -> None:
        self._advice = giving_unit(table, role, column) if role else 'add one to it or to the header, such as "(h)"'
        header = column.header if header is None else header
        if OTHER_TIME_UNITS.within(header):
            raise InputError(
                f"{table.label}: the unit of {shown(column.name)} is not slots, s, min, h or days; convert it"
            )
        self._unit = time_unit(header, whole=False)
        if self._unit is None:
            self._unit = titled_unit(table.notes, time_unit)
        self._is_clock, self._mark = _HOURS_AND_MINUTES.within(header), table.decimal_mark(column, settings)

    def read(self, cell: str, beside: str = "", least: int = 0) -> Length:
        """`beside` is the row's cell in a column of units. With a `least` of 1, it must be above 0."""
        if is_compound_time(cell):
            length = Length(compound_seconds(cell, time_unit(beside) or self._unit, self._mark), Fraction(1))
        else:
            value, unit = parse_number(without_fraction(cell), self._mark)
            if self._is_clock and not unit and value != int(value):
                raise BadCell("could be hours and minutes, or a fraction of hours; write it as 2:30 or 2.5 h")
            # A column of units may be that of the quantity, where the header has a unit of its own.
            unit = unit or (beside if self._unit is None or time_unit(beside) is not None else "")
            if unit and time_unit(unit) is None:
                raise BadCell(f"has the unit {shown(unit)}; use slots, s, min, h or days")
            length = Length(Fraction(value), time_unit(unit) if unit else self._unit)
        if length.value < 0 or (least and not length.value):
            raise BadCell("is not above 0" if least else "is negative")
        if length.unit in (None, SLOTS) and length.value.denominator > 1:
            lacking = "has no unit, and " * (length.unit is None)
            raise BadCell(f"{lacking}is not a whole number of slots; {self._advice}")
        return length


def typed_length(text: str, settings: ImportSettings) -> Length:
    """A flag's value, read as a cell is."""
    column = Column("", 1, [text])
    return Lengths(Table(Grid("", [[text]], [1]), [column], [1], []), column, settings).read(text)


def read_powers(
    table: Table,
    column: Column,
    what: str,
    settings: ImportSettings,
    units: Column | None = None,
    is_needed: bool = False,
) -> list[float | None]:
    """In kW or, if `what` is "energy", in kWh. That is also the unit where none is named in the whole column."""
    unit_of, names = (energy_unit, "Wh, kWh or MWh") if what == "energy" else (power_unit, "W, kW or MW")
    header_unit = unit_of(column.header, whole=False)
    if header_unit is None and OTHER_POWER_UNITS.within(column.header):
        raise InputError(f"{table.label}: the unit of {shown(column.name)} is not {names}; convert it")
    header_unit, mark = header_unit or titled_unit(table.notes, unit_of), table.decimal_mark(column, settings)
    named: set[Fraction] = set()
    bare = []

    def power(cell: str, row: int) -> float | None:
        if is_missing(cell) and not is_needed:
            return None
        value, unit = parse_number(cell, mark)
        unit = unit or (units.cells[row] if units else "")
        if (size := unit_of(unit) if unit else header_unit or Fraction(1)) is None:
            raise BadCell(f"has the unit {shown(unit)}; use {names}")
        if value < 0:
            raise BadCell("is negative")
        if unit:
            named.add(size)
        elif value and not header_unit:
            bare.append(row)
        return float(Fraction(value) * size)

    powers = table.read(column, what, power)
    if bare and named and 1 not in named:
        raise table.fault(column, bare[0], what, "has no unit, where other rows have one; add it")
    return powers
