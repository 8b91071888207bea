"""The dates or weeks for which a row of a shop's table holds."""

import re
from collections.abc import Iterable

from ...model.fields.spans import Span
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.moments import SERIAL
from ..cells.numbers import BadCell, is_missing
from ..cells.stamps import parse_span
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column, quoted
from .binding import Sign, rows_by_cell
from .timeline import Timeline

_VALID = Words("valid* effective gultig* valable vigen* geldig")
_EXPIRY = Words("expir* obsolete")
_BESIDE = _VALID | Words("available availability in_service active verfugbar a_partir au jusqu dal al")
_FROM, _TO = words.START | Words("du dal"), words.UNTIL | _EXPIRY | Words("through thru au al jusqu")
_WEEK = Words("week weeks wk cw *woche semaine semana settimana rotation parity season saison")
_IN_TURNS = Words("odd even gerade ungerade pair* impair* summer winter sommer") | _WEEK
_NUMBERED_WEEK = re.compile(r"(?:\d{4}-?)?(?:kw|w) ?\d\d?", re.IGNORECASE)


def _holds_dates(column: Column) -> bool:
    cells = [cell for cell in sample(column.cells, 20) if not words.NEVER.within(cell)]
    is_serial = _VALID.within(column.header) and all(map(SERIAL.fullmatch, cells))
    return is_serial or all((span := parse_span(cell)) and span[0].date for cell in cells)


def _is_end(column: Column) -> bool:
    return _TO.within(column.header)


def _edge(name: str, own: Words) -> Role:
    def fits(column: Column) -> bool:
        header = parse_header(column.header, own | _BESIDE)
        is_headed = own.within(column.header) or (own is _FROM and _VALID.within(column.header) and not _is_end(column))
        return is_headed and not (header.left_over or header.qualifiers or header.is_negated) and _holds_dates(column)

    return Role(name, own | _BESIDE, fits)


VALIDITY_ROLES = _edge("valid from", _FROM), _edge("valid to", _TO)


def reserve_validity(roles: Roles) -> None:
    """For a table whose "from" and "to" are no times."""
    roles.reserve(it for it in roles.rest if _VALID.within(it.header) and _holds_dates(it))


def read_validity(roles: Roles, timeline: Timeline, versions: Iterable[list[int]] = ()) -> list[Span]:
    """The slots for which each row holds.

    Where no column gives an end, a row of some `versions` lasts until the next of them begins.
    """
    none: list[int | None] = [None] * len(roles.table.lines)
    firsts, ends = (
        timeline.times(roles, role, is_end) if roles.get(role) else none.copy()
        for role, is_end in (("valid from", False), ("valid to", True))
    )
    for rows in () if roles.get("valid to") else versions:
        starts = {row: first for row in rows if (first := firsts[row]) is not None}
        for row, own in starts.items():
            ends[row] = min((other for other in starts.values() if other > own), default=None)
    slots = timeline.slots
    return [
        (min(max(first or 0, 0), slots), slots if end is None else min(max(end, 0), slots))
        for first, end in zip(firsts, ends, strict=True)
    ]


def tells_periods_apart(roles: Roles) -> Sign:
    """Rows that are for different weeks, or namesakes with different dates, do not all hold at once."""
    namesakes = rows_by_cell(name.cells).values() if (name := roles.get("name")) else ()
    has_hours = any(map(roles.get, ("hours", "from", "days", "closed", "staffed")))

    def sign(column: Column) -> str | None:
        header, cells = (
            parse_header(column.header, _WEEK | _BESIDE | _FROM | _TO),
            list(dict.fromkeys(sample(column.cells))),
        )
        if len(set(column.cells)) < 2:
            return None
        is_headed = _WEEK.within(column.header) and not (
            header.left_over or header.qualifiers or "per" in column.header
        )
        differs = any(len({column.cells[row] for row in rows}) > 1 for rows in namesakes)
        if has_hours and (
            is_headed
            or (differs and _VALID.within(column.header))
            or all(_IN_TURNS.within(it) or _NUMBERED_WEEK.fullmatch(it) for it in cells)
        ):
            example = _keeping(roles, column, cells[:1])
            if any(map(is_missing, column.cells)):
                example += f", and then {roles.table.ignoring(column)}"
            return f"says in which weeks a row holds; keep those of the week that is planned, as with {example}"
        is_dated = cells and _holds_dates(column) and not words.MADE_ON.within(_VALID.rest(column.header))
        if is_dated and differs:
            text = "gives the rows of one name different dates"
            if roles.table.kind == "machines":
                text += "; a calendar with a row for each day or shift goes to --downtime, as a table of its own"
            return _either_edge(roles, column, text)
        return None

    return sign


def _either_edge(roles: Roles, column: Column, text: str) -> str:
    starts, ends = (roles.table.giving(role, column) for role in ("valid from", "valid to"))
    return f"{text}; if a row holds from then on, {starts}, and if until then, {ends}"


def _keeping(roles: Roles, column: Column, values: list[str]) -> str:
    """The flags that keep the rows with these values, and those with none."""
    values = list(dict.fromkeys(values + [cell for cell in column.cells if is_missing(cell)]))
    return " ".join(f"--where {quoted(f'{roles.table.name}:{column.name}={value}')}" for value in values)


def limits_the_period(roles: Roles, timeline: Timeline, is_of_machines: bool = False) -> Sign:
    """Dates of validity that leave out some of the period. Of a machine, any date within the period may bind."""

    def sign(column: Column) -> str | None:
        is_validity = (_VALID | _EXPIRY).within(column.header) and not parse_header(
            column.header, _BESIDE | _FROM | _TO
        ).left_over
        if not (timeline.calendar and _holds_dates(column) and (is_validity or is_of_machines)):
            return None
        calendar, is_end = timeline.calendar, _is_end(column)
        cells = column.distinct
        try:
            dated = [cell for cell in cells if not words.NEVER.within(cell)]
            day_first = calendar.day_order(dated, None)
            slots = {cell: calendar.read(cell, is_end or not is_validity, day_first)[0] for cell in dated}
        except (BadCell, OverflowError):
            return None
        if is_of_machines:
            is_within = any(0 < slot <= timeline.slots for slot in slots.values())
            is_record = (words.MADE_ON | Words("last letzte*")).within(column.header)
            text = "has a date within the period, and a stop goes in a table for --downtime"
            return _either_edge(roles, column, text) if is_within and not is_record else None
        lapsed = [cell for cell, slot in slots.items() if (slot < timeline.slots if is_end else slot > 0)]
        if not lapsed:
            return None
        kept = [cell for cell in cells if cell not in lapsed]
        advice = f"; to keep the others, add {_keeping(roles, column, kept)}" if kept else ""
        return f"has {shown(lapsed[0])}, so its row does not hold for the whole period{advice}"

    return sign
