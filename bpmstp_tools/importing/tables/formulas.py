"""The column that --column "ROLE (UNIT)=FORMULA" gives, and the units of the cells that go into it."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, listing, shown
from ..cells.measures import (
    SIZE_UNITS,
    compound_seconds,
    energy_unit,
    is_compound_time,
    power_unit,
    time_unit,
    without_fraction,
)
from ..cells.money import find_unit, names_money
from ..cells.numbers import LARGEST_VALUE, BadCell, is_missing, parse_number
from ..cells.words import Words, folded, same_name
from ..cells.zone_words import zone_named_in
from ..settings import ImportSettings
from .arithmetic import HEADER, BadFormula, EmptyTerm, Formula, Use
from .grid import exact
from .table import Column, Table

_ARITHMETIC = re.compile(r"^[-(\[]|[*+]|[-/(,] *\[|^[\d.,/ -]+$")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# How the size of a unit is found, and what each size is called.
_KINDS: dict[str, tuple[Callable[[str, bool], Fraction | None], dict[Fraction | int, str]]] = {
    "power": (power_unit, {1: "kW", 1000: "MW", Fraction(1, 1000): "W"}),
    "energy": (energy_unit, {1: "kWh", 1000: "MWh", Fraction(1, 1000): "Wh"}),
    "time": (time_unit, {1: "s", 60: "min", 3600: "h", 86400: "days"}),
}
# By the last word of a role: the kinds of unit that it can have, and some of them.
_WANTED = (
    (Words("duration time wait up length"), ("time", "slots"), "s, min, h, days or slots"),
    (Words("power energy"), ("power", "energy"), "W, kW, MW, Wh, kWh or MWh"),
    (Words("price cost fee wage in"), ("money",), "money, as in EUR, EUR/h or ct/kWh"),
)


class _Unit(NamedTuple):
    """Units of one `kind` are converted by their `size`."""

    kind: str
    size: Fraction
    name: str

    def equals(self, other: "_Unit") -> bool:
        return (self.kind, self.size) == (other.kind, other.size)


def is_formula(text: str, table: Table) -> bool:
    """A header of that very text wins, and so do a part of one and a position."""
    if text.isdecimal() or any(same_name(column.name, text) for column in table.columns):
        return False
    if (alone := HEADER.fullmatch(text)) and table.named(alone[1]):
        return True
    return bool(_ARITHMETIC.search(text)) and not any(text.casefold() in it.header.casefold() for it in table.columns)


def parsed(text: str) -> Formula:
    try:
        return Formula(text)
    except BadFormula as problem:
        raise InputError(f"--column: the formula {shown(text)} {problem}") from None


def with_unit(table: Table, role: str, unit: str, column: Column) -> Table:
    """With a copy of the `column` in that role. Its cells may still have units of their own."""
    if not zone_named_in(f"time ({unit})"):
        own, given = _header_unit(column, role), _given_unit(role, unit)
        if own and given and not own.equals(given):
            _notice_unconverted(table, column, own, given)
    return table.with_derived(role, unit, column.cells, [column], column.name)


def with_formula(table: Table, role: str, unit: str, text: str, whole: Table, settings: ImportSettings) -> Table:
    """With the formula's column in that role. The `whole` table also has the columns that are ignored."""
    formula = parsed(text)
    columns = {header: _column(whole, header, text) for header in formula.headers}
    if HEADER.fullmatch(text):
        (column,) = columns.values()
        if unit:
            return with_unit(table, role, unit, column)
        return table.with_column(role, column, [column])
    given = _given_unit(role, unit)
    operands = {
        header: _Operand(whole, column, [use for use in formula.uses if use.header == header], role, given, settings)
        for header, column in columns.items()
    }
    wanted = given or _inherited_unit(table, role, list(operands.values()))
    values = {header: operand.values(wanted) for header, operand in operands.items()}
    cells = _results(table, role, text, formula, values)
    return table.with_derived(role, unit or (wanted.name if wanted else ""), cells, list(columns.values()), text)


def _column(table: Table, header: str, text: str) -> Column:
    found = table.named(header)
    where = f"{table.label}: the formula {shown(text)} has {shown(header)}"
    if len(found) > 1:
        raise InputError(f"{where}, which heads several columns; name one as in [column {found[0].position}]")
    if not found:
        raise InputError(f"{where}, which is none of the columns: {listing(it.name for it in table.columns)}")
    return found[0]


def _unit_in(text: str) -> _Unit | None:
    """The one that a header names."""
    bracketed = [part.strip() for part in _BRACKETED.findall(text[:400])]
    if names_money(text):
        try:
            price = find_unit([text])
        except InputError:
            price = None
        if price:
            return _Unit(f"money {price.currency}", price.per_kwh, price.label)
        name = next(filter(names_money, bracketed), text)
        return _Unit(f"money {folded(name)}", Fraction(1), name)
    for kind, (size_of, names) in _KINDS.items():
        if (size := size_of(text, False)) is not None:
            return _Unit(kind, size, names.get(size, text)) if size else _Unit("slots", Fraction(1), "slots")
    name = next(filter(SIZE_UNITS.are, bracketed), None)
    return _Unit(folded(name), Fraction(1), name) if name else None


def _header_unit(column: Column, role: str) -> _Unit | None:
    """A bare "day" or "period" heads a price or a meter's register too."""
    unit = _unit_in(column.header)
    is_vague = unit and unit.name in ("days", "slots") and not _BRACKETED.search(column.header)
    return None if is_vague and role in ("price", "power") else unit


def _given_unit(role: str, text: str) -> _Unit | None:
    """A unit that the role's reader would pass over is an error."""
    unit = _unit_in(f"({text})")
    for last_word, kinds, some in _WANTED if text else ():
        if last_word.are(folded(role).split()[-1]) and not (unit and unit.kind.startswith(kinds)):
            raise InputError(f"--column: {shown(text)} is no unit for the {role}; use {some}")
    return unit


def _notice_unconverted(table: Table, column: Column, own: _Unit, wanted: _Unit) -> None:
    log.warning(
        "%s: %s is in %s, but --column takes its numbers as %s, unconverted",
        *(table.label, shown(column.name), own.name, wanted.name),
    )


class _Operand:
    """A column in a formula. `unit` is that of its header, or else of its first cell that has one."""

    def __init__(
        self, table: Table, column: Column, uses: list[Use], role: str, given: _Unit | None, settings: ImportSettings
    ) -> None:
        self._table, self.column, self.uses = table, column, uses
        self._headed, self._mark = _header_unit(column, role), table.decimal_mark(column, settings)
        # Under this unit, 0:45 may be 45 seconds. That is likely of a time for each piece.
        clock = self._headed or (given if given and (given.size == 1 or any(it.is_factor for it in uses)) else None)
        self._clock_unit = clock.size if clock and clock.kind == "time" else None
        self._cells = table.read(column, f"{shown(column.name)} cell", lambda cell, _: self._read(cell))
        self.unit = self._headed or next((unit for _, unit in self._cells if unit), None)

    def _read(self, cell: str) -> tuple[Fraction | None, _Unit | None]:
        if is_missing(cell):
            return None, None
        if is_compound_time(cell):
            return compound_seconds(cell, self._clock_unit, self._mark) / 3600, _unit_in("h")
        if cell.endswith("%"):
            number = Fraction(parse_number(cell[:-1], self._mark).value)
            if "%" in self.column.header:
                return number, None
            return number / 100, None
        value, text = parse_number(without_fraction(cell), self._mark)
        return Fraction(value), (_unit_in(f"({text})") or _Unit(folded(text), Fraction(1), text)) if text else None

    def values(self, wanted: _Unit | None) -> list[Fraction | None]:
        """A bare number is as it is written. One with a unit is converted to the header's, or else to the `wanted`."""
        own, is_rescaled = self.unit, any(use.is_rescaled for use in self.uses)
        is_alike = own and wanted and own.kind == wanted.kind
        # Where the formula has a factor such as 60, it does the converting itself.
        target = wanted if is_alike and not self._headed and not is_rescaled else own
        is_term = not any(use.is_factor for use in self.uses)
        if target and wanted and not target.equals(wanted) and not is_rescaled and (is_alike or is_term):
            _notice_unconverted(self._table, self.column, target, wanted)
        is_in_doubt = is_alike and is_rescaled and not self._headed

        def convert(_: str, row: int) -> Fraction | None:
            value, unit = self._cells[row]
            if value and not unit and own and not self._headed and not (wanted and own.equals(wanted)):
                raise BadCell("has no unit, where other rows have one; add it")
            if not (value and unit and target):
                return value
            if unit.kind != target.kind:
                raise BadCell(f"cannot be converted to {target.name}, which the column has")
            if is_in_doubt and wanted and not unit.equals(wanted):
                raise BadCell(
                    f"is not in {wanted.name}, and the formula may or may not convert it; "
                    f"give the formula the unit ({unit.name}), and leave out any factor that converts"
                )
            return value * unit.size / target.size

        return self._table.read(self.column, f"{shown(self.column.name)} cell", convert)


def _inherited_unit(table: Table, role: str, operands: list[_Operand]) -> _Unit | None:
    """For a formula that names none: the one unit of its columns, unless the arithmetic may change it."""
    measured = [(it.unit, use) for it in operands for use in it.uses if it.unit]
    if not measured or role in ("quantity", "pieces", "count", "cavities", "lot size", "speed"):
        return None
    first = measured[0][0]
    if any(not unit.equals(first) or use.is_divisor or use.is_rescaled for unit, use in measured):
        names = listing(dict.fromkeys(unit.name for unit, _ in measured))
        raise InputError(
            f"{table.label}: the formula for the {role} has columns in {names}, so its own unit is not known; "
            f'convert them in it, and write --column "{table.scope}{role} (UNIT)=FORMULA"'
        )
    return _given_unit(role, first.name) and first


def _results(
    table: Table, role: str, text: str, formula: Formula, values: dict[str, list[Fraction | None]]
) -> list[str]:
    gaps: list[tuple[int, str, Fraction | None]] = []

    def result(_: str, row: int) -> str:
        cells = {header: own[row] for header, own in values.items()}
        empty = [header for header, cell in cells.items() if cell is None]
        try:
            value = formula.value(cells)
        except EmptyTerm:
            header = next((it.header for it in formula.uses if it.is_factor and it.header in empty), empty[0])
            raise BadCell(f"lacks {shown(header)}; fill it in, or write max([{header}], 0) to count it as 0") from None
        if 0 < len(empty) < len(cells):
            gaps.append((row, empty[0], value))
        if value is not None and abs(value) >= LARGEST_VALUE:
            raise BadCell("gives too large a number")
        return "" if value is None else exact(value)

    cells = table.read(Column("", 0, [text] * len(table.lines)), "formula", result)
    for is_blank, outcome in (False, f"the {role} is worked out without it"), (True, f"the row has no {role}"):
        if some := [(row, header) for row, header, value in gaps if (value is None) == is_blank]:
            log.warning("%s: %s is empty, so %s%s", table.place(some[0][0]), shown(some[0][1]), outcome, and_more(some))
    return cells
