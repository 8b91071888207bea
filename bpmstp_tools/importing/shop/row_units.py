"""Units that stand in a column of their own, such as MIN, h/piece or parts/hr, and go with the times before them."""

import re
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ...model.errors import InputError
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.measures import OTHER_KINDS, time_unit
from ..cells.numbers import is_missing
from ..cells.words import Words, folded
from ..tables.layout import sample
from ..tables.roles import Test
from ..tables.table import Column, Table
from .binding import informs
from .kinds import duration_evidence, is_text

_TIME_ROLES = "duration", "cycle time", "setup time"
SOME_UNITS = "min/piece, pieces/h or, for the whole quantity, h/lot"
_PIECE = Words(
    "piece pieces pc pcs part parts unit units item items ea each st stk stuck teil teile pieza* pezz? pz stuk*"
)
_LOT = Words("lot batch job order op operation los auftrag lote lotto")
_FIXED = Words("fixed fix fixe flat fest")
_UNIT_HEADER = words.UNIT | Words("eh einh *einheit um")
_CODE_HEADER = _UNIT_HEADER | Words("format method basis")
_STANDARD = Words("standard std rate run cycle vorgabe*")
_OF_TIMES = _STANDARD | words.DURATION | Words("basis")
_LONGEST_CODE = 4
_USUAL_SECONDS = 1, 60, 3600


class Basis(Enum):
    """What a time is for. A RATE is no time, but the pieces that are made in one."""

    UNSAID = auto()
    PIECE = auto()
    RATE = auto()
    LOT = auto()


class RowUnit(NamedTuple):
    """What a cell in a column of units says: the unit of `time`, and the `basis` on which it is given."""

    time: str
    basis: Basis


@lru_cache(maxsize=256)
def row_unit(text: str) -> RowUnit | None:
    first, _, second = re.sub(" (?:per|pro|je|par|por) ", " / ", folded(text)).partition(" / ")
    if not second:
        # "Fix D" is a job's name.
        time = rest if _is_plain(rest := _FIXED.rest(first)) else first
        found = RowUnit(time, Basis.UNSAID if time == first else Basis.LOT)
    elif _PIECE.are(first):
        found = RowUnit(second, Basis.RATE)
    elif (_PIECE | _LOT).are(second):
        found = RowUnit(first, Basis.PIECE if _PIECE.are(second) else Basis.LOT)
    else:
        return None
    return found if time_unit(found.time) else None


def says_basis(text: str) -> bool:
    return (unit := row_unit(text)) is not None and unit.basis is not Basis.UNSAID


def with_row_units(table: Table, is_wait: Test) -> tuple[Table, Column | None]:
    """Each column of units goes into the cells before it. One that is for all the table's times is returned too."""
    before = {it.copy_of or it.position: it for it in table.columns if may_be_times(it)}
    free = [(before.get(it.position - 1), it) for it in table.columns if it.position not in table.given]
    pairs = [(times, it) for times, it in free if _are_units(it) or (times and _are_units_of(table, times, it))]
    for times, units in pairs:
        if times:
            _refuse_unknown(table, times, units)
        is_shared = len(pairs) == 1 and _UNIT_HEADER.within(units.header) and not any(map(says_basis, units.cells))
        has_times = any(_is_time(table, it) for it in table.without([units]).columns)
        if times and (not (is_shared and has_times) or is_wait(times)):
            joined = replace(times, cells=list(map(_joined, times.cells, units.cells)))
            table = replace(table, columns=[joined if it is times else it for it in table.columns])
        if is_shared:
            return table, units
        if times is None:
            raise InputError(
                f"{table.label}: the column {shown(units.name)} holds units of time; put it right after its times, "
                f"and use no formula for them; to go on without it, {table.ignoring(units)}"
            )
        table = table.without([units])
    return table, None


def _joined(time: str, unit: str) -> str:
    """It keeps its type, which tells how a workbook's number is read."""
    return type(time)(f"{time} {unit}") if time[-1:].isdigit() and not is_missing(unit) else time


def _is_time(table: Table, column: Column) -> bool:
    return table.given.get(column.position) in _TIME_ROLES or duration_evidence(column) > 0


def may_be_times(column: Column) -> bool:
    is_count = words.QUANTITY.within(column.header) and not duration_evidence(column)
    return not (is_text(column) or is_count)


def _codes(column: Column) -> set[str]:
    """Its different cells, if they may be units."""
    cells = set(sample(column.cells))
    return set() if informs(column) or any(cell[0].isdigit() for cell in cells) else cells


def _is_plain(cell: str) -> bool:
    """A lone H or M may as well be a priority, and a day a shift."""
    return len(cell) > 1 and time_unit(cell) in _USUAL_SECONDS


def _are_units(column: Column) -> bool:
    """Wherever it stands."""
    cells = _codes(column)
    if len(cells) > 1 and any(map(_is_plain, cells)) and all(time_unit(cell) in _USUAL_SECONDS for cell in cells):
        return True
    is_said = any(map(says_basis, cells)) or (_UNIT_HEADER.within(column.header) and not cells <= {"m", "M"})
    return is_said and 2 * sum(row_unit(cell) is not None for cell in cells) > len(cells)


def _are_units_of(table: Table, times: Column, column: Column) -> bool:
    """Some cells are units, or the header says that they are codes for those `times`."""
    cells, header = _codes(column), column.header
    lacks_unit = time_unit(times.name, whole=False) is None
    if any(map(says_basis, cells)) and (_CODE_HEADER.within(header) or any("/" in it and row_unit(it) for it in cells)):
        return True
    if lacks_unit and any(map(_is_plain, cells)) and (all(map(row_unit, cells)) or _is_time(table, times)):
        return True
    are_codes = all(len(it) <= _LONGEST_CODE or "/" in it for it in cells)
    if not (cells and are_codes and _CODE_HEADER.within(header)) or any(map((_PIECE | OTHER_KINDS).are, cells)):
        return False
    if _OF_TIMES.within(header):
        return _is_time(table, times) or _OF_TIMES.within(times.name)
    is_headed = _is_time(table, times) if _UNIT_HEADER.within(header) else _STANDARD.within(times.name)
    return lacks_unit and is_headed


def _refuse_unknown(table: Table, times: Column, units: Column) -> None:
    if unknown := [cell for cell in units.distinct if not row_unit(cell) and time_unit(cell) is None]:
        raise InputError(
            f"{table.label}: the column {shown(units.name)} seems to hold the units of {shown(times.name)}, but we do "
            f"not know {listing(unknown, 6)}; in each of its cells, write a unit such as min, {SOME_UNITS}; "
            f"to go on without it, {table.ignoring(units)}"
        )
