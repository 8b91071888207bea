"""Which column of a table holds the carbon intensity, and its values in g/kWh."""

import re
from dataclasses import replace
from decimal import Decimal

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells.carbon import CARBON_UNITS, grams_a_kwh, without_gas
from ..cells.money import names_money
from ..cells.numbers import BadCell, is_missing, parse_number, parse_typed
from ..cells.words import Words
from ..prices.band_table import CARBON
from ..prices.price_column import describes_unit, is_label
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.table import Column, Table, holds_numbers
from .power_column import given_unit, unit_in

_INTENSITY = Words("*intensit* taux rate factor *faktor facteur moer")
_MASS = Words("t ton* kg kt mt lb lbs")
_SHARE = Words("% perc* share anteil free low zero renewable*")
# RTE's mark for a value that it lacks.
_NO_DATA = "ND"
# No grid is so clean in g/kWh, and none so dirty in kg/kWh.
_MOST_KILOGRAMS = 2
# Burning peat or lignite gives about half as much.
_MOST_GRAMS = 2500


def typed_carbon(text: str, settings: ImportSettings) -> float:
    """The amount of --carbon, in g/kWh."""
    try:
        value, unit = parse_typed(without_gas(text), settings.decimal)
        if (size := grams_a_kwh(unit, whole=True) if unit else Decimal(1)) is None or value < 0:
            raise BadCell(f'is not a carbon intensity such as "400 g/kWh"; use {CARBON_UNITS}')
        if not unit and 0 < value < _MOST_KILOGRAMS:
            raise BadCell("could be in g/kWh or in kg/kWh; add its unit")
    except BadCell as problem:
        raise InputError(f"--carbon {shown(text)} {problem}") from None
    _question_size(value * size, "--carbon")
    return float(value * size)


def find_carbon_column(table: Table) -> Column:
    """`table` is without its time columns. Of two measures, such as direct and life cycle, the user picks one."""
    numeric = [column for column in table.columns if holds_numbers(sample(_cells(column)))]
    found = [it for it in numeric if _names_unit(it) or not (is_label(it) or _is_other_quantity(it.header))]
    for is_better in (
        lambda it: _names_unit(it) or CARBON.words.within(it.header),
        lambda it: _names_unit(it) or _INTENSITY.within(it.header),
    ):
        found = list(filter(is_better, found)) or found
    if len(found) == 1:
        return found[0]
    if not numeric:
        raise InputError(f"{table.label}: has no column of numbers for the carbon intensity")
    doubt = "several columns could be" if found else "no column is plainly"
    raise InputError(
        f"{table.label}: {doubt} the carbon intensity; pick one with --column carbon=HEADER: "
        f"{table.choices(found or numeric)}"
    )


def _cells(column: Column) -> list[str]:
    # A workbook's number keeps its type, which says what its point means.
    return ["" if it == _NO_DATA else without_gas(it) if "co" in it.lower() else it for it in column.cells]


def _names_unit(column: Column) -> bool:
    return any(map(grams_a_kwh, (column.header, *sample(column.cells, 3))))


def _is_other_quantity(header: str) -> bool:
    return _SHARE.within(header) or names_money(header) or (bool(unit_in(header)) and not _is_for_energy(header))


def _is_for_energy(header: str) -> bool:
    return bool(re.search(r"(?i)(?:/|\bper\b) ?[kmg]wh", header))


def read_carbon_cells(table: Table, column: Column, settings: ImportSettings) -> list[Decimal | None]:
    """Each row's g/kWh. Its unit is that of --unit, else the cell's, the header's, a column's or the title's."""
    column = replace(column, cells=_cells(column))
    given, headed = given_unit(table, settings, grams_a_kwh, CARBON_UNITS), grams_a_kwh(column.header)
    mark, units = table.decimal_mark(column, settings), next(filter(describes_unit, table.columns), None)
    titled = set(filter(None, map(grams_a_kwh, table.notes)))
    usual = given or headed or (titled.pop() if len(titled) == 1 else None)
    unstated: list[Decimal] = []

    def read(cell: str, row: int) -> Decimal | None:
        if is_missing(cell):
            return None
        value, text = parse_number(cell, mark)
        text = text or (units.cells[row] if units and not (given or headed) else "")
        size = grams_a_kwh(text) if text else usual
        if text and not size:
            raise BadCell(f"has the unit {shown(text)}; use {CARBON_UNITS}")
        if value < 0:
            raise BadCell("is negative")
        unstated.extend(() if size else [value])
        return value * (given or size or 1)

    values = table.read(column, "carbon intensity", read)
    if not (known := [value for value in values if value is not None]):
        raise InputError(f"{table.label}: {shown(column.name)} holds no carbon intensities")
    if given and headed and given != headed:
        log.warning("%s: %s is read as %s, unconverted", table.label, shown(column.name), settings.unit)
    if any(unstated):
        _take_for_grams(table, column, max(unstated))
    _question_size(max(known), table.label)
    return values


def _take_for_grams(table: Table, column: Column, largest: Decimal) -> None:
    """Numbers with no unit are g/kWh only if their header and their size fit."""
    advice = f"give one of {CARBON_UNITS}, as in --unit {table.scope}g/kWh"
    is_plain = not column.header or (CARBON.words | _INTENSITY).within(column.header)
    has_other_unit = _is_for_energy(column.header) or _MASS.within(column.header)
    if not is_plain or has_other_unit or largest < _MOST_KILOGRAMS:
        raise InputError(f"{table.label}: names no unit that is known for {shown(column.name)}; {advice}")
    log.warning("%s: names no unit, so %s is read as g/kWh; to settle it, %s", table.label, shown(column.name), advice)


def _question_size(grams: Decimal, label: str) -> None:
    if grams > _MOST_GRAMS:
        log.warning("%s: reaches %s g/kWh, which is more than any grid has; check its unit", label, f"{grams:,.0f}")
