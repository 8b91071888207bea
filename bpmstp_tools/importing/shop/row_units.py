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
from ..tables.table import Column, Table
from .binding import informs
from .kinds import duration_evidence, is_text

TIME_ROLES = "duration", "cycle time", "setup time"
SOME_UNITS = "min/piece, pieces/h or, for the whole quantity, h/lot"
_PIECE = Words(
    "piece pieces pc pcs part parts unit units item items ea each st stk stuck teil teile pieza* pezz? pz stuk*"
)
_LOT = Words("lot batch job order op operation los auftrag lote lotto")
_FIXED = Words("fixed fix fixe flat fest")
_UNIT_HEADER = words.UNIT | Words("eh einh *einheit um")
_CODE_HEADER = _UNIT_HEADER | Words("format method basis")
_STANDARD = Words("standard std rate run cycle vorgabe*")
_LONGEST_CODE = 4


class Basis(Enum):
    """What a time is for. A RATE is no time, but the pieces that are made in one."""

    UNSAID = auto()
    PIECE = auto()
    RATE = auto()
    LOT = auto()


class RowUnit(NamedTuple):
    time: str
    basis: Basis


@lru_cache(maxsize=256)
def row_unit(text: str) -> RowUnit | None:
    first, _, second = re.sub(" (?:per|pro|je|par|por) ", " / ", folded(text)).partition(" / ")
    if not second:
        time = _FIXED.rest(first)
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


def with_row_units(table: Table) -> tuple[Table, Column | None]:
    """Each column of units goes into the cells before it. One that is for all the table's times is returned instead."""
    before = {it.copy_of or it.position: it for it in table.columns}
    free = [it for it in table.columns if it.position not in table.given]
    pairs = [(before.get(it.position - 1), it) for it in free if _are_units(table, before.get(it.position - 1), it)]
    for times, units in pairs:
        _refuse_unknown(table, times, units)
        is_shared = len(pairs) == 1 and _UNIT_HEADER.within(units.header) and not any(map(says_basis, units.cells))
        has_times = any(_is_given_as_times(table, it) or duration_evidence(it) for it in table.without([units]).columns)
        if is_shared and (has_times or not (times and _may_be_times(times))):
            return table, units
        if not (times and _may_be_times(times)):
            raise InputError(
                f"{table.label}: the column {shown(units.name)} holds units of time; put it right after its times, "
                f"and use no formula for them; to go on without it, {table.ignoring(units)}"
            )
        joined = replace(times, cells=list(map(_joined, times.cells, units.cells)))
        table = replace(table, columns=[joined if it is times else it for it in table.columns])
        if is_shared:
            return table, units
        table = table.without([units])
    return table, None


def _joined(time: str, unit: str) -> str:
    """It keeps its type, which tells how a workbook's number is read."""
    return type(time)(f"{time} {unit}") if time[-1:].isdigit() and not is_missing(unit) else time


def _is_given_as_times(table: Table, column: Column) -> bool:
    return table.given.get(column.position) in TIME_ROLES


def _may_be_times(column: Column) -> bool:
    is_count = words.QUANTITY.within(column.header) and not duration_evidence(column)
    return not (is_text(column) or is_count)


def _are_units(table: Table, times: Column | None, column: Column) -> bool:
    """By its cells, or as codes beside `times` that have no unit. A lone H or M may as well be a priority."""
    cells, is_headed = set(sample(column.cells)), _CODE_HEADER.within(column.header)
    if not cells or informs(column) or any(cell[0].isdigit() for cell in cells):
        return False
    units, has_bases = [cell for cell in cells if row_unit(cell)], any(map(says_basis, cells))
    if 2 * len(units) > len(cells) and (has_bases or (_UNIT_HEADER.within(column.header) and cells - {"m", "M"})):
        return True
    if times is None or not _may_be_times(times):
        return False
    if has_bases or time_unit(times.name, whole=False) is not None:
        return has_bases
    if any(len(cell) > 1 and time_unit(cell) in (1, 60, 3600) for cell in units):
        return len(units) == len(cells) or duration_evidence(times) > 0
    is_time = _STANDARD.within(times.name) or _is_given_as_times(table, times)
    is_time |= _UNIT_HEADER.within(column.header) and duration_evidence(times) > 0
    are_codes = all(len(it) <= _LONGEST_CODE or "/" in it for it in cells)
    return is_headed and is_time and are_codes and not any(map((_PIECE | OTHER_KINDS).are, cells))


def _refuse_unknown(table: Table, times: Column | None, units: Column) -> None:
    cells = [cell for cell in dict.fromkeys(units.cells) if not is_missing(cell)]
    unknown = [cell for cell in cells if not row_unit(cell) and time_unit(cell) is None]
    if unknown and times and _may_be_times(times):
        raise InputError(
            f"{table.label}: the column {shown(units.name)} seems to hold the units of {shown(times.name)}, but we do "
            f"not know {listing(unknown, 6)}; in each of its cells, write a unit such as min, {SOME_UNITS}; "
            f"to go on without it, {table.ignoring(units)}"
        )
