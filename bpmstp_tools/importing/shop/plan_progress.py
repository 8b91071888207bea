"""How much of each job a plan says is left: as a time, as pieces, or as a percentage."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.numbers import BadCell, is_missing, is_number, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .amounts import Lengths

_LEFT = Words(
    "remain* left to_go outstanding open rest restzeit restdauer restlaufzeit restaufwand restmenge restant* "
    "verbleib* offen* pendiente* residu* rimanent*"
)
_DONE = Words(
    "done made produced complete* finished good progress fertig* gefertigt* erledigt gutmenge istmenge "
    "ruckgemeldet* fortschritt produit* realis* fait* avancement producid* hech* prodott* gereed"
)
_PIECES = words.QUANTITY | Words("*menge *stuckzahl parts")
_SHARE = Words("% percent* pct prozent pourcent*")
_WORK = Words("work run hours minutes arbeit")


def _counts_pieces(column: Column) -> bool:
    return (_PIECES | _SHARE).within(column.header) or all(cell.endswith("%") for cell in sample(column.cells))


def _is_done(column: Column) -> bool:
    cells = sample(column.cells)
    is_counted = all(cell[0].isdigit() for cell in cells)
    # A yes may be written as 1.
    is_plain = all(map(is_number, cells)) and not set(cells) <= {"0", "1"} and _DONE.are(column.header)
    return _DONE.within(column.header) and is_counted and (_counts_pieces(column) or is_plain)


def _is_left(column: Column) -> bool:
    """A plain "open" may head a time of day, and "remaining cost" is no work."""
    is_plain = not parse_header(column.header, _LEFT | _PIECES | _SHARE | words.DURATION | _WORK).left_over
    is_counted = all(cell[0].isdigit() for cell in sample(column.cells))
    return _LEFT.within(column.header) and is_plain and is_counted and not Words("open offen").are(column.header)


PROGRESS_ROLES = (
    Role("quantity left", _LEFT | _PIECES, lambda it: _is_left(it) and _counts_pieces(it), is_label=True),
    Role("quantity done", _DONE | _PIECES, _is_done, is_label=True),
    Role("remaining", _LEFT | words.DURATION, _is_left, is_label=True),
)


class Remaining:
    """Reads those columns. A time outranks a quantity."""

    def __init__(self, roles: Roles, slot_minutes: int | None, settings: ImportSettings) -> None:
        self._roles, self._slot_minutes, self._settings = roles, slot_minutes, settings
        self._lengths = (column := roles.get("remaining")) and Lengths(roles.table, column, settings)

    def has(self, row: int) -> bool:
        return any(not is_missing(it.cells[row]) for role in PROGRESS_ROLES for it in self._roles.all(role.name))

    def slots(self, row: int, whole: int, cells: Mapping[str, str]) -> Fraction | None:
        """Of a job that takes `whole` slots, and has these `cells` in the job table. None if the row does not say."""
        for role in reversed(PROGRESS_ROLES):
            if (column := self._roles.get(role.name)) and not is_missing(cell := column.cells[row]):
                try:
                    if self._lengths and role.name == "remaining":
                        return self._lengths.read(cell).stated(self._slot_minutes)
                    share = self._share(column, row, cells)
                except BadCell as problem:
                    raise self._roles.table.fault(column, row, role.name, problem) from None
                return whole * (share if role.name == "quantity left" else max(1 - share, Fraction(0)))
        return None

    def _share(self, column: Column, row: int, cells: Mapping[str, str]) -> Fraction:
        mark = self._roles.table.decimal_mark(column, self._settings)
        part, *whole = re.split(r"\s*(?:/|\bof\b|\bvon\b|\bde\b|\bsur\b)\s*", column.cells[row], maxsplit=1)
        value, unit = parse_number(part.removesuffix("%"), mark)
        if unit and not _PIECES.are(unit):
            raise BadCell(f"has the unit {shown(unit)}; give pieces or a percentage")
        if not value:
            return Fraction(0)
        if part.endswith("%") or _SHARE.within(column.header):
            return Fraction(value) / 100
        if not whole:
            beside = {it.header: it.cells[row] for it in self._roles.table.columns if it.position != column.position}
            for some in cells, beside:
                whole = whole or [cell for header, cell in some.items() if _is_quantity(header) and cell]
        if len(whole) != 1 or (total := parse_number(whole[0], mark).value) <= 0:
            raise BadCell(f'is of no known quantity; write it like "{part} of 500", or give the time "remaining"')
        return Fraction(value) / Fraction(total)


def _is_quantity(header: str) -> bool:
    return _PIECES.within(header) and not (_DONE | _LEFT | Words("scrap* reject* ausschuss* per je pro")).within(header)
