"""The column that --column "ROLE (UNIT)=FORMULA" gives, and the units of the cells that go into it."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, listing, shown
from ..cells.measures import (
    BRACKETED,
    OTHER_POWER_UNITS,
    OTHER_TIME_UNITS,
    SIZE_UNITS,
    TIME_UNIT_NAMES,
    compound_seconds,
    energy_unit,
    is_compound_time,
    power_unit,
    time_unit,
    without_fraction,
)
from ..cells.money import find_unit, names_money
from ..cells.numbers import LARGEST_VALUE, BadCell, is_missing, parse_number
from ..cells.words import TOTAL, UNIT, Words, folded, same_name
from ..cells.zone_words import zone_named_in
from ..settings import ImportSettings
from .arithmetic import HEADER, BadFormula, EmptyTerm, Formula, Use
from .grid import exact
from .table import Column, Table

_ARITHMETIC = re.compile(r"^[-(\[]|[*+]|[-/(,] *\[|^[\d.,/ -]+$")
# How the size of a unit is found, and what each size is called.
_KINDS: dict[str, tuple[Callable[[str, bool], Fraction | None], dict[Fraction | int, str]]] = {
    "power": (power_unit, {1: "kW", 1000: "MW", Fraction(1, 1000): "W"}),
    "energy": (energy_unit, {1: "kWh", 1000: "MWh", Fraction(1, 1000): "Wh"}),
    "time": (time_unit, TIME_UNIT_NAMES),
}
# By the last word of a role: the kinds of unit that it can have, and some of them.
_WANTED = (
    (Words("duration time wait up length"), ("time", "slots"), "s, min, h, days or slots"),
    (Words("due release start end from to"), ("time", "slots"), "a time zone, such as UTC"),
    (Words("power"), ("power", "energy"), "W, kW, MW, Wh, kWh or MWh"),
    (Words("energy"), ("energy",), "Wh, kWh or MWh"),
    (Words("price cost fee wage in"), ("money",), "money, as in EUR, EUR/h or ct/kWh"),
)
_COUNTS = "quantity", "pieces", "count", "cavities", "lot size", "speed"
# The cells that add nothing to a sum, where that is not "" and "-". A price that is empty may not be published yet.
_BLANKS = {"price": (), "power": ("",)}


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
    return table.with_column(role, Column(f"{role} ({unit})", 0, column.cells, column.name, column.position), [column])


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
    if given and operands:
        _refuse_other_units(table.without(list(columns.values())), role, given)
    wanted = given or _inherited_unit(table, role, formula, list(operands.values()))
    for operand in operands.values():
        operand.convert(wanted, is_inherited=not given)
    cells = _results(table, role, text, formula, operands)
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
    bracketed = [part.strip() for part in BRACKETED.findall(text[:400])]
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
    others = OTHER_POWER_UNITS if role.endswith("power") else OTHER_TIME_UNITS if role.endswith("duration") else None
    if not unit and others and (name := next(filter(others.are, folded(column.header).split()), None)):
        return _Unit(name, Fraction(1), name)
    is_vague = unit and unit.name in ("days", "slots") and not BRACKETED.search(column.header)
    return None if is_vague and role in ("price", "power") else unit


def _given_unit(role: str, text: str) -> _Unit | None:
    """A unit that the role's reader would pass over is an error."""
    unit = _unit_in(f"({text})")
    if text and (others := _units_instead(role, unit)):
        raise InputError(f"--column: {shown(text)} is no unit for the {role}; use {others}")
    return unit


def _units_instead(role: str, unit: _Unit | None) -> str:
    """Those that the role can have, or "" if it can have this one."""
    for last_word, kinds, some in _WANTED:
        if last_word.are(folded(role).split()[-1]) and not (unit and unit.kind.startswith(kinds)):
            return some
    return ""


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
        self.values: list[Fraction | None] = []

    def _read(self, cell: str) -> tuple[Fraction | None, _Unit | None]:
        if is_missing(cell):
            return None, None
        if is_compound_time(cell):
            return compound_seconds(cell, self._clock_unit, self._mark) / 3600, _unit_in("h")
        if cell.endswith("%"):
            number = Fraction(parse_number(cell[:-1], self._mark).value)
            return (number if "%" in self.column.header else number / 100), None
        value, text = parse_number(without_fraction(cell), self._mark)
        if OTHER_TIME_UNITS.are(text):
            raise BadCell(f"has the unit {shown(text)}; use s, min, h or days")
        return Fraction(value), (_unit_in(f"({text})") or _Unit(folded(text), Fraction(1), text)) if text else None

    def convert(self, wanted: _Unit | None, is_inherited: bool) -> None:
        """Sets the `values`. A cell with a unit is converted to the header's, or else to the `wanted`.

        A bare number is as it is written, unless the formula's unit `is_inherited` from another header.
        """
        own, is_rescaled = self.unit, any(use.is_rescaled for use in self.uses)
        is_alike = own and wanted and own.kind == wanted.kind
        # Where the formula has a factor such as 60, it does the converting itself.
        target = wanted if is_alike and (is_inherited or not (self._headed or is_rescaled)) else own
        is_term = not any(use.is_factor for use in self.uses)
        if target and wanted and not target.equals(wanted) and not is_rescaled and (is_alike or is_term):
            _notice_unconverted(self._table, self.column, target, wanted)
        is_in_doubt = is_alike and is_rescaled and not self._headed

        def converted(_: str, row: int) -> Fraction | None:
            value, unit = self._cells[row]
            if value and not unit and own and not self._headed and not (wanted and own.equals(wanted)):
                raise BadCell("has no unit, where other rows have one; add it")
            unit = unit or (self._headed if is_inherited else None)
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

        self.values = self._table.read(self.column, f"{shown(self.column.name)} cell", converted)


def _inherited_unit(table: Table, role: str, formula: Formula, operands: list[_Operand]) -> _Unit | None:
    """For a formula that names none: the one unit of its columns, unless the arithmetic may change it.

    A mere sum may have several units of one kind, and gets the first.
    """
    measured = [(it.unit, use) for it in operands for use in it.uses if it.unit]
    if not measured or role in _COUNTS:
        return None
    first = measured[0][0]
    is_kept = all(unit.equals(first) and not (use.is_divisor or use.is_rescaled) for unit, use in measured)
    is_sum = formula.has_only_terms and all(it.unit and it.unit.kind == first.kind for it in operands)
    if not (is_kept or is_sum) or _units_instead(role, first):
        names = listing(dict.fromkeys(unit.name for unit, _ in measured))
        raise InputError(
            f"{table.label}: the formula for the {role} has columns in {names}, so its own unit is not known; "
            f'convert them in it, and write --column "{table.scope}{role} (UNIT)=FORMULA"'
        )
    return first


def _refuse_other_units(table: Table, role: str, given: _Unit) -> None:
    """A column of units is that of the cells before the formula, which may or may not convert them."""
    for column in (column for column in table.columns if UNIT.within(column.header)):
        for cell in dict.fromkeys(column.cells):
            if (unit := _unit_in(f"({cell})")) and unit.kind == given.kind and not unit.equals(given):
                raise InputError(
                    f"{table.label}: {shown(column.name)} says {shown(cell)}, and the formula's {role} is in "
                    f"{given.name}; leave out the formula's unit or, if it converts, {table.ignoring(column)}"
                )


def _results(table: Table, role: str, text: str, formula: Formula, operands: dict[str, _Operand]) -> list[str]:
    blanks = _BLANKS.get(role, ("", "-"))
    gaps: list[tuple[int, str, Fraction | None]] = []

    def result(_: str, row: int) -> str:
        cells = {header: operand.values[row] for header, operand in operands.items()}
        empty = [header for header, cell in cells.items() if cell is None]
        blank = [header for header in empty if operands[header].column.cells[row] in blanks]
        try:
            value = formula.value(cells, blank)
        except (EmptyTerm, BadCell) as problem:
            # A total need not have every figure, and its reader skips it.
            if any(TOTAL.are(column.cells[row]) for column in table.columns):
                return ""
            if isinstance(problem, BadCell):
                raise
            factors = (use.header for use in formula.uses if use.is_factor and use.header in empty)
            empty, value = [*(it for it in empty if it not in blank), *factors, *empty], None
        if empty and any(cell is not None for cell in cells.values()):
            gaps.append((row, empty[0], value))
        if value is not None and abs(value) >= LARGEST_VALUE:
            raise BadCell("gives too large a number")
        return "" if value is None else exact(value)

    cells = table.read(Column("", 0, [text] * len(table.lines)), "formula", result)
    _notice_gaps(table, role, gaps)
    return cells


def _notice_gaps(table: Table, role: str, gaps: list[tuple[int, str, Fraction | None]]) -> None:
    """Each is a row, the header of a cell that has no value, and the row's result."""
    for is_lost in False, True:
        if some := [(row, header) for row, header, value in gaps if (value is None) == is_lost]:
            row, header = some[0]
            lost = f"the row has no {role}{and_more(some)}; to count it as 0, write {shown(f'max([{header}], 0)')}"
            outcome = lost if is_lost else f"the {role} is worked out without it{and_more(some)}"
            log.warning("%s: %s has no value, so %s", table.place(row), shown(header), outcome)
