"""Quantities and times for each piece that would change a job's time, though they have no role."""

import re
from fractions import Fraction

from ...model.errors import log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import Qualifier, parse_header
from ..cells.measures import TIME_UNIT_NAMES, has_other_kind, is_compound_time, time_unit
from ..cells.numbers import is_missing, is_number
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Roles
from ..tables.table import Column
from .binding import Sign, informs
from .cycles import OUTPUT, is_cycle
from .kinds import duration_evidence, is_text

_DONE = Words(
    "done complete* finished produced made good yield confirmed reported shipped received gut gutmenge ist istmenge "
    "*gemeldet* fertig gefertigt* produ?ite* realise* producid* fabricad* prodott*"
)
_LEFT = Words("remaining open left outstanding balance rest restmenge offen* restant* pendiente* residu*")
_PART_OF_IT = Words(
    "send_ahead transfer overlap* scrap* reject* min minimum weitergabe* ausschuss* mindest* base basismenge stock "
    "bestand"
)
_BASE = Words("per base basis *basis")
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
    role = "pieces" if roles.get("pieces") else "quantity"

    def sign(column: Column) -> str | None:
        counts = _counts(column)
        if is_text(column) or words.CODE.within(column.header) or (counts and not any(counts)):
            return None
        if whole := roles.get(role):
            return _beside_the_quantity(roles, role, whole, column)
        duration, giving = roles.get("duration"), roles.table.giving
        if duration and is_cycle(duration) and counts and not column.counts_rows and max(counts) > 1:
            return f"may count the pieces, as {shown(duration.name)} is for one; if so, {giving('pieces', column)}"
        is_reserved = OUTPUT.within(column.header) and column not in roles.rest
        return f"counts pieces; if each is a job, {giving(role, column)}" if is_reserved else None

    return sign


def _beside_the_quantity(roles: Roles, role: str, whole: Column, column: Column) -> str | None:
    """Where the `whole` is a formula or what is left, the user has dealt with the pieces that are made."""
    table, header, counts = roles.table, column.header, _counts(column)
    is_derived = whole.origin and table.chosen(role)
    if is_derived or _LEFT.within(whole.header) or duration_evidence(column) or "%" in header:
        return None
    # Under "done", 0 and 1 are no and yes.
    is_count = all(map(is_number, sample(column.cells))) and (not counts or max(counts) > 1 or OUTPUT.within(header))
    if is_count and _LEFT.within(header):
        advice = f"holds what is left to make; to plan only that, {table.giving(role, column)}"
        return None if column.cells == whole.cells else advice
    is_next = column.position == whole.position + 1 and not _PART_OF_IT.within(header)
    if (is_count and _DONE.within(header)) or (is_next and _is_part(counts, _counts(whole))):
        formula = table.computing(role, "", "max({} - max({}, 0), 0)", whole, column)
        return f"may hold the pieces that are made; to plan only the rest, {formula}"
    if column in roles.rest:
        return None
    return _as_base_quantity(roles, column) or "holds a second quantity, which we do not model"


def _as_base_quantity(roles: Roles, column: Column) -> str | None:
    giving, cycle = roles.table.giving, roles.get("cycle time")
    times = cycle or (roles.get("duration") if _BASE.within(column.header) else None)
    if times is None or roles.get("cavities"):
        return None
    advice = ("" if cycle else f"{giving('cycle time', times)} and ") + giving("cavities", column)
    return f"may be a base quantity; if {shown(times.name)} is the time for so many pieces, {advice}"


def notice_base_quantities(roles: Roles) -> None:
    """A second quantity, or a column of counts such as 1, 100 and 1000."""
    whole = roles.get("pieces") or roles.get("quantity")
    for column in roles.unused if whole else ():
        counts = _counts(column)
        is_quantity = (OUTPUT | _BASE).within(column.header) and not (is_text(column) or duration_evidence(column))
        is_round = counts and set(counts) <= {1, 10, 100, 1000} and max(counts) >= 100 and not informs(column)
        is_other = (_DONE | _LEFT).within(column.header) or (counts and max(counts) <= 1)
        is_new = whole and column.cells != whole.cells and not is_other
        if (is_quantity or is_round) and is_new and (text := _as_base_quantity(roles, column)):
            log.warning("%s: %s %s", roles.table.label, shown(column.name), text)


def notice_further_times(roles: Roles) -> None:
    """Times that are not used may be a part of each job's. Under a column of units, so may the numbers beside it."""
    table, main = roles.table, roles.get("duration") or roles.get("cycle time")
    for column in roles.unused if main else ():
        cells = sample(column.cells)
        is_beside = main and roles.get("unit") and abs(column.position - (main.copy_of or main.position)) == 1
        is_time = duration_evidence(column) or words.SETUP.within(column.header) or (is_beside and not _counts(column))
        are_lengths = all(is_number(cell) or is_compound_time(cell) for cell in cells)
        if is_time and are_lengths and re.search("[1-9]", "".join(cells)) and not informs(column):
            notice = (
                f"holds times, and adds nothing; if they take the machine too, {table.giving('setup time', column)}"
            )
            log.warning("%s: %s %s", table.label, shown(column.name), notice)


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


def holds_progress(roles: Roles) -> Sign:
    """The time that is left, or the share that is done."""
    table, duration = roles.table, roles.get("duration")

    def sign(column: Column) -> str | None:
        cells = sample(column.cells)
        if duration is None or table.chosen("duration") or all(words.is_blank(it.strip("% ")) for it in cells):
            return None
        if _LEFT.within(column.header) and duration_evidence(column) and column.cells != duration.cells:
            return f"holds the time that is left; to plan only that, {table.giving('duration', column)}"
        if _DONE.within(column.header) and "%" in column.header + cells[0]:
            whole = 100 if "%" in column.header else 1
            formula = table.computing(
                "duration", _unit_name(duration), f"{{}} * (1 - max({{}}, 0) / {whole})", duration, column
            )
            return f"holds the share that is done; to plan only the rest, {formula}"
        return None

    return sign


def _unit_name(column: Column) -> str:
    return TIME_UNIT_NAMES.get(time_unit(column.header, whole=False) or 0, "")


def notice_added_setups(roles: Roles) -> None:
    """A plain duration may include them already."""
    table, duration = roles.table, roles.get("duration")
    if duration and not (roles.get("cycle time") or table.chosen("setup time") or words.TOTAL.within(duration.header)):
        for setup in roles.all("setup time"):
            notice = f"is added to {shown(duration.name)}; if that includes it, {table.ignoring(setup)}"
            log.warning("%s: %s %s", table.label, shown(setup.name), notice)


def refuse_doubtful_copies(roles: Roles) -> None:
    """In an ERP's table, a quantity is more often the pieces of one job than so many jobs."""
    table, times = roles.table, roles.all("duration")
    quantity = min(roles.all("quantity"), key=lambda it: len(it.header), default=None)
    if not (quantity and times) or roles.get("cycle time") or roles.get("lot size") or table.chosen("quantity"):
        return
    *fixed, each = sorted(times, key=lambda it: _EACH.within(it.header))
    if OUTPUT.within(each.header) and Qualifier.PER_HOUR in roles.header(each).qualifiers:
        reading = f"if {shown(each.name)} is the rate, {table.computing('cycle time', 'h', '1 / {}', each)}"
    else:
        flags = [table.giving("cycle time", each), *(table.giving("setup time", it) for it in fixed)]
        reading = f"if {shown(each.name)} is for each piece, {' and '.join(flags)}"
    is_qualified = bool(parse_header(quantity.header, OUTPUT | words.PERHAPS_QUANTITY).left_over)
    is_in_doubt = is_qualified and (roles.get("step") or not all(quantity.cells))
    has_parts = fixed or roles.get("setup time") or Qualifier.PER_HOUR in roles.header(each).qualifiers
    if (is_in_doubt or has_parts) and set(sample(quantity.cells)) - {"1"} and not words.RUNS.within(quantity.header):
        copying = f"would make copies of each job; if it should, {table.giving('quantity', quantity)}"
        roles.stop_at(quantity, f"{copying}; {reading}", "if the time is for the whole quantity")
