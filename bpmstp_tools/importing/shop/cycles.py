"""Jobs that make many pieces: each takes its set-up time, and its quantity times its cycle time over its cavities."""

import re
from fractions import Fraction

from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import time_unit
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .amounts import Length, Lengths
from .kinds import cell_units, duration_evidence, is_text
from .row_units import SOME_UNITS, Basis, may_be_times, row_unit, says_basis

PER_PIECE = Words(
    "/_ea /_item per_item je_einheit pro_einheit por_pieza por_unidad per_pezzo per_stuk "
    "/_unit per_unit /_piece /_pc /_pcs /_part per_piece per_pc per_part /_stuck /_stk pro_stuck je_stuck par_piece"
)
_CYCLE = Words("cycle cycletime ct takt* zyklus* ciclo cyclus* stuckzeit shot_time")
_CAVITIES = Words("cavit* cav cavs impressions kavitat* nester *fachzahl fachigkeit empreintes cavidades impronte")
OUTPUT = words.QUANTITY | Words("amount volume lot_size batch_size *menge losgrosse parts")
LOT_SIZE = Words("lot_size batch_size losgrosse")
_SET_UP = Words(
    "setup set_up rust* prep preparation preparaci?n reglage attrezzaggio omstel* insteltijd teardown abrust* "
    "set_hours set_hrs set_time"
)
_BEFORE_THE_UNIT = re.compile(r"(?<=[0-9]) ?(?=[^\W\d])")
SETUP_TIME = Role("setup time", _SET_UP | words.DURATION, lambda _: False, takes_many=True)
CYCLE_ROLES = (
    SETUP_TIME,
    Role("lot size", LOT_SIZE | Words("max maximum pcs pieces"), lambda _: False),
    Role("cycle time", _CYCLE | PER_PIECE | words.DURATION, lambda _: False),
    Role("cavities", _CAVITIES | words.QUANTITY, lambda _: False),
    Role("pieces", OUTPUT, lambda _: False),
)


def is_cycle(column: Column) -> bool:
    if any(map(says_basis, cell_units(column))):
        return True
    if PER_PIECE.within(column.header):
        return duration_evidence(column) > 0 or words.DURATION.within(column.header)
    return (
        _CYCLE.within(column.header)
        and not is_text(column)
        and (_CYCLE.are(column.header) or duration_evidence(column) > 0)
    )


def is_setup_time(column: Column) -> bool:
    is_plain = not parse_header(column.header, SETUP_TIME.words).left_over and not words.PRICE.within(column.header)
    is_time = duration_evidence(column) > 0 or _SET_UP.are(column.header)
    return _SET_UP.within(column.header) and is_plain and is_time and not is_text(column)


def find_cycles(roles: Roles) -> None:
    """With no quantity, a cycle time is the job's duration. A lot size with no other quantity is the quantity."""
    cavities = [it for it in roles.rest if _CAVITIES.within(it.header) and not is_text(it)]
    cycles = roles.all("cycle time") or [it for it in roles.rest if is_cycle(it)]
    others = [
        it for it in roles.rest if it not in cavities + cycles and not is_text(it) and not words.RUNS.within(it.header)
    ]
    pieces = [it for it in others if OUTPUT.within(it.header) and not duration_evidence(it)]
    has_pieces, limits = (
        roles.get("pieces") or roles.get("quantity"),
        [it for it in pieces if LOT_SIZE.within(it.header)],
    )
    if roles.get("lot size") or (limits and (has_pieces or limits != pieces)):
        roles.take("lot size", limits)
        pieces = [it for it in pieces if it not in limits]
    if cycles and (pieces or has_pieces):
        for role, columns in (
            ("cycle time", cycles),
            ("cavities", cavities),
            ("pieces", pieces * (not roles.get("quantity"))),
        ):
            roles.take(role, [column for column in columns if column in roles.rest])
    elif roles.get("cycle time") or (roles.get("lot size") and not has_pieces):
        roles.take("pieces", pieces)
        roles.require("pieces")


def read_pieces(roles: Roles, settings: ImportSettings) -> list[Fraction | None]:
    return read_counts(roles, roles.get("pieces") or roles.get("quantity"), "quantity", settings, may_be_zero=True)


def cycle_lengths(roles: Roles, settings: ImportSettings) -> list[Length | None]:
    """Each row's whole time, if it has a cycle time."""
    table, column = roles.table, roles.all("cycle time")[0]
    lengths, units = Lengths(table, column, settings), units_of(roles, column)
    pieces, cavities = (
        read_pieces(roles, settings),
        read_counts(roles, roles.get("cavities"), "number of cavities", settings),
    )

    has_own_units = any(cell_units(column))
    parts = [_BEFORE_THE_UNIT.split(cell, maxsplit=1) for cell in column.cells]
    has_bases = any(says_basis(own[-1]) for own in parts)

    def read(cell: str, row: int) -> Length | None:
        if is_missing(cell):
            return None
        basis = Basis.PIECE
        if has_bases:
            if (unit := row_unit(parts[row][-1])) is None or unit.basis is Basis.UNSAID:
                raise BadCell(f"does not say what it is for, as other rows do; give it a unit such as {SOME_UNITS}")
            cell, basis = type(cell)(f"{parts[row][0]} {unit.time}"), unit.basis
        may_be_zero = roles.get("setup time") and basis is not Basis.RATE
        cycle = lengths.read(cell, "" if has_own_units else units[row], least=0 if may_be_zero else 1)
        if not cycle.unit:
            raise BadCell('has no unit; add one to it or to the header, as in "cycle time (s)"')
        if basis is Basis.LOT:
            return cycle
        if (count := pieces[row]) is None:
            raise BadCell("has no quantity beside it")
        each = 1 / cycle.value if basis is Basis.RATE else cycle.value
        return cycle._replace(value=each * count / (cavities[row] or 1))

    return table.read(column, "cycle time", read)


def setup_lengths(roles: Roles, settings: ImportSettings) -> list[Length | None]:
    """Each row's, in seconds. Several columns, such as a set-up and a teardown, add up."""

    def seconds(column: Column) -> list[Fraction]:
        lengths, units = Lengths(roles.table, column, settings), units_of(roles, column)

        def read(cell: str, row: int) -> Fraction:
            value, unit = Length(Fraction(0), None) if is_missing(cell) else lengths.read(cell, units[row])
            if value and not unit:
                raise BadCell(f"has no unit; for minutes, {roles.table.giving('setup time (min)', column)}")
            return value * (unit or 0)

        return roles.table.read(column, "set-up time", read)

    columns = list(map(seconds, roles.all("setup time")))
    totals = (sum(own[row] for own in columns) for row in range(len(roles.table.lines)))
    return [Length(Fraction(total), Fraction(1)) if total else None for total in totals]


def units_of(roles: Roles, times: Column) -> list[str]:
    """Each row's, from the table's column of units. If that follows other times, these keep their header's unit."""
    if units := roles.get("unit"):
        before = (it for it in roles.table.columns if (it.copy_of or it.position) == units.position - 1)
        if not (time_unit(times.header, whole=False) and any(it is not times and may_be_times(it) for it in before)):
            return units.cells
    return [""] * len(times.cells)


def read_counts(
    roles: Roles, column: Column | None, what: str, settings: ImportSettings, may_be_zero: bool = False
) -> list[Fraction | None]:
    if column is None:
        return [None] * len(roles.table.lines)
    mark = roles.table.decimal_mark(column, settings)

    def read(cell: str, _: int) -> Fraction | None:
        if is_missing(cell):
            return None
        value, unit = parse_number(cell, mark)
        if (
            value < 0
            or not (value or may_be_zero)
            or (unit and not (OUTPUT | _CAVITIES | Words("x ea st fach")).are(unit))
        ):
            raise BadCell("is not a count above 0")
        return Fraction(value)

    return roles.table.read(column, what, read)
