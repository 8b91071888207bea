"""Quantities and times for each piece that would change a job's time, though they have no role."""

from fractions import Fraction

from ...model.errors import log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import has_other_kind
from ..cells.numbers import is_missing, is_number
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Roles
from ..tables.table import Column
from .binding import Sign
from .cycles import OUTPUT, is_cycle
from .kinds import duration_evidence, is_text

_DONE = Words(
    "done complete* finished produced made good yield confirmed reported received gut gutmenge ist istmenge "
    "*gemeldet* fertig gefertigt* produ?ite* realise* producid* fabricad* prodott*"
)
_LEFT = Words("remaining open left outstanding balance rest restmenge offen* restant* pendiente* residu*")
_PART_OF_IT = Words("send_ahead transfer overlap* scrap* reject* weitergabe* ausschuss* base basismenge stock bestand")
_EACH = Words("each ea unit piece pc pcs stuck stk per pro je te")
# With no such words, the column after the quantity may be the pieces done if it reaches this share, and so many.
_TELLING_SHARE, _MANY_PIECES = Fraction(1, 10), 20


def _counts(column: Column) -> list[int] | None:
    """Its cells, if they are whole numbers of no unit. An empty one is 0."""
    if duration_evidence(column) or has_other_kind(column.header) or "%" in column.header:
        return None
    cells = ["0" if is_missing(cell) else cell.removesuffix(".0").removesuffix(".00") for cell in column.cells]
    return list(map(int, cells)) if all(cell.isdecimal() and len(cell) < 10 for cell in cells) else None


def reserve_partial_quantities(roles: Roles) -> None:
    """Those done, sent ahead or scrapped are not the quantity. Nor is what is left, beside a plain one."""
    counts = [it for it in roles.rest if OUTPUT.within(it.header) and not (is_text(it) or duration_evidence(it))]
    partial = [it for it in counts if (_DONE | _PART_OF_IT).within(it.header) and not _LEFT.within(it.header)]
    left = [it for it in counts if _LEFT.within(it.header)]
    roles.reserve(partial + (left if len(partial + left) < len(counts) else []))


def holds_a_quantity(roles: Roles) -> Sign:
    table, role = roles.table, "pieces" if roles.get("pieces") else "quantity"
    whole, duration = roles.get(role), roles.get("duration")

    def sign(column: Column) -> str | None:
        header, counts = column.header, _counts(column)
        if is_text(column) or words.CODE.within(header) or (counts and not any(counts)):
            return None
        if whole is None:
            if duration and is_cycle(duration) and counts and not column.counts_rows and max(counts) > 1:
                advice = table.giving("pieces", column)
                return f"may count the pieces, as {shown(duration.name)} is for one; if so, {advice}"
            is_counted = OUTPUT.within(header) and column not in roles.rest
            return f"counts pieces; if each is a job, {table.giving(role, column)}" if is_counted else None
        if (table.chosen(role) and whole.origin) or _LEFT.within(whole.header) or duration_evidence(column):
            return None
        is_said = "%" not in header and (counts is None or max(counts) > 1 or OUTPUT.within(header))
        if is_said and _LEFT.within(header) and counts != _counts(whole):
            return f"holds what is left to make; to plan only that, {table.giving(role, column)}"
        if (is_said and _DONE.within(header) and all(map(is_number, sample(column.cells)))) or (
            column.position == whole.position + 1
            and _is_part(counts, _counts(whole))
            and not _PART_OF_IT.within(header)
        ):
            formula = table.computing(role, "", "{} - max({}, 0)", whole, column)
            return f"may hold the pieces that are made; to plan only the rest, {formula}"
        if column not in roles.rest and not _LEFT.within(header):
            return "holds a second quantity, which we do not model"
        return None

    return sign


def _is_part(counts: list[int] | None, wholes: list[int] | None) -> bool:
    """As pieces that are made would be: none in some row, and never more than the whole."""
    if not counts or not wholes or all(counts):
        return False
    pairs = list(zip(counts, wholes, strict=True))
    is_telling = any(count >= _MANY_PIECES and count >= _TELLING_SHARE * whole for count, whole in pairs)
    return is_telling and all(count <= whole for count, whole in pairs)


def holds_a_time_for_pieces(roles: Roles) -> Sign:
    def sign(column: Column) -> str | None:
        is_for_each = duration_evidence(column) and _EACH.within(column.header) and not is_text(column)
        if is_for_each and roles.get("quantity") and not roles.get("cycle time"):
            return f"may hold a time for each piece; if so, {roles.table.giving('cycle time', column)}"
        return None

    return sign


def check_copies(roles: Roles) -> None:
    """In an ERP's table, a quantity is more often the pieces of one job than so many jobs."""
    table, quantity, duration = roles.table, roles.get("quantity"), roles.get("duration")
    if duration and roles.get("setup time") and not roles.get("cycle time") and not words.TOTAL.within(duration.header):
        for setup in roles.all("setup time") if not table.chosen("setup time") else ():
            notice = f"is added to {shown(duration.name)}; if that includes it, {table.ignoring(setup)}"
            log.warning("%s: %s %s", table.label, shown(setup.name), notice)
    if not (quantity and duration) or roles.get("cycle time") or roles.get("lot size") or table.chosen("quantity"):
        return
    is_qualified = bool(parse_header(quantity.header, OUTPUT | words.PERHAPS_QUANTITY).left_over)
    is_in_doubt = roles.get("setup time") or (is_qualified and (roles.get("step") or not all(quantity.cells)))
    if is_in_doubt and set(sample(quantity.cells)) - {"1"} and not words.RUNS.within(quantity.header):
        roles.stop_at(
            quantity,
            f"would make copies of each job; if it should, {table.giving('quantity', quantity)}; "
            f"if {shown(duration.name)} is for each piece, {table.giving('cycle time', duration)}",
        )
