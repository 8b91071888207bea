"""Jobs that make many pieces: each takes its quantity times its cycle time, over its cavities."""

from fractions import Fraction

from ..cells import words
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .amounts import Length, Lengths
from .kinds import cell_units, duration_evidence, is_text

PER_PIECE = Words(
    "/_unit per_unit /_piece /_pc /_pcs /_part per_piece per_pc per_part /_stuck /_stk pro_stuck je_stuck par_piece"
)
_CYCLE = Words("cycle cycletime ct takt* zyklus* ciclo cyclus* stuckzeit shot_time")
_CAVITIES = Words("cavit* cav cavs impressions kavitat* nester *fachzahl fachigkeit empreintes cavidades impronte")
_OUTPUT = words.QUANTITY | Words("amount volume lot_size batch_size *menge losgrosse parts")
# These count whole runs, whatever the duration is called.
_RUNS = Words("copies repeat repeats repetitions runs batches loads chargen")
LOT_SIZE = Words("lot_size batch_size losgrosse")
CYCLE_ROLES = (
    Role("lot size", LOT_SIZE | Words("max maximum pcs pieces"), lambda _: False),
    Role("cycle time", _CYCLE | PER_PIECE | words.DURATION, lambda _: False),
    Role("cavities", _CAVITIES | words.QUANTITY, lambda _: False),
    Role("pieces", _OUTPUT, lambda _: False),
)


def _is_cycle(column: Column) -> bool:
    if PER_PIECE.within(column.header):
        return duration_evidence(column) > 0 or words.DURATION.within(column.header)
    return (
        _CYCLE.within(column.header)
        and not is_text(column)
        and (_CYCLE.are(column.header) or duration_evidence(column) > 0)
    )


def find_cycles(roles: Roles) -> None:
    """With no quantity, a cycle time is the job's duration. A lot size with no other quantity is the quantity."""
    cavities = [it for it in roles.rest if _CAVITIES.within(it.header) and not is_text(it)]
    cycles = roles.all("cycle time") or [it for it in roles.rest if _is_cycle(it)]
    others = [
        it for it in roles.rest if it not in cavities + cycles and not is_text(it) and not _RUNS.within(it.header)
    ]
    pieces = [it for it in others if _OUTPUT.within(it.header) and not duration_evidence(it)]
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
    return read_counts(roles, roles.get("pieces") or roles.get("quantity"), "quantity", settings)


def cycle_lengths(roles: Roles, settings: ImportSettings) -> list[Length | None]:
    """Each row's whole time, if it has a cycle time."""
    table, column = roles.table, roles.all("cycle time")[0]
    lengths, units = Lengths(table, column, settings), roles.get("unit")
    pieces, cavities = (
        read_pieces(roles, settings),
        read_counts(roles, roles.get("cavities"), "number of cavities", settings),
    )

    def read(cell: str, row: int) -> Length | None:
        if is_missing(cell):
            return None
        cycle = lengths.read(cell, units.cells[row] if units and not any(cell_units(column)) else "", least=1)
        if not cycle.unit:
            raise BadCell('has no unit; add one to it or to the header, as in "cycle time (s)"')
        if (count := pieces[row]) is None:
            raise BadCell("has no quantity beside it")
        return cycle._replace(value=cycle.value * count / (cavities[row] or 1))

    return table.read(column, "cycle time", read)


def read_counts(roles: Roles, column: Column | None, what: str, settings: ImportSettings) -> list[Fraction | None]:
    if column is None:
        return [None] * len(roles.table.lines)
    mark = roles.table.decimal_mark(column, settings)

    def read(cell: str, _: int) -> Fraction | None:
        if is_missing(cell):
            return None
        value, unit = parse_number(cell, mark)
        if value <= 0 or (unit and not (_OUTPUT | _CAVITIES | Words("x ea st fach")).are(unit)):
            raise BadCell("is not a count above 0")
        return Fraction(value)

    return roles.table.read(column, what, read)
