"""A table of machines: names and powers in kW."""

from fractions import Fraction

from ...model.errors import InputError
from ...model.limits import MAX_MACHINES
from ...model.values import shown
from ..cells import words
from ..cells.measures import OTHER_POWER_UNITS, power_unit, titled_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.table import Table
from .entries import copies, without_totals
from .roles import Kind, find_roles

_RATIO = Words("factor *faktor cos %")


def _is_power_header(header: str) -> bool:
    return (
        not names_money(header)
        and not _RATIO.within(header)
        and (words.POWER.within(header) or power_unit(header, whole=False) is not None)
    )


MACHINES = Kind(
    thing="machine",
    amount="power",
    most=MAX_MACHINES,
    thing_words=words.MACHINE,
    is_amount_header=_is_power_header,
    unmodelled={
        "machine speeds": words.SPEED,
        "power at rest": words.IDLE,
        "times when a machine is off": words.DOWNTIME,
        "set-up times": words.SETUP,
    },
    unless_amount={},
)


def read_machines(table: Table, settings: ImportSettings) -> tuple[list[float], list[str] | None]:
    table, roles = without_totals(table, find_roles(table, MACHINES))
    column = roles.amount
    header_unit = power_unit(column.header, whole=False)
    if header_unit is None and OTHER_POWER_UNITS.within(column.header):
        raise InputError(f"{table.label}: the unit of {shown(column.name)} is not W, kW or MW; give the power in kW")
    header_unit = header_unit or titled_unit(table.notes, power_unit)
    mark = table.decimal_mark(column, settings)
    powers = []
    with table.reading(column, "power") as cells:
        for row, cell in enumerate(cells):
            value, unit = parse_number(cell, mark)
            unit = unit or (roles.unit.cells[row] if roles.unit else "")
            kilowatts = power_unit(unit) if unit else header_unit or Fraction(1)
            if kilowatts is None:
                raise BadCell(f"has the unit {shown(unit)}; use W, kW or MW")
            if value < 0:
                raise BadCell("is negative")
            powers.append(float(Fraction(value) * kilowatts))
    rows, names = copies(table, roles, MACHINES, settings)
    return [powers[row] for row in rows], names
