"""A table of the times when machines are out of service: maintenance, a breakdown, a holiday."""

import re
from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.errors import log
from ...model.fields.spans import Span, spans_of
from ...model.words.phrases import and_more, listing
from ...replanning.facts import Status
from ..cells import words
from ..cells.moments import weekday_of
from ..cells.numbers import BadCell, is_missing
from ..cells.stamps import parse_span
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Promise, Role, Roles, Test, holds_clocks
from ..tables.row_filters import leaving_out
from ..tables.table import Column, Table
from .binding import names_machines, refuse_binding
from .entries import Names
from .kinds import duration_evidence, is_text
from .moment_columns import Moments, find_span, read_lengths, span_roles
from .progress import STATUS, read_statuses
from .shifts import holds_hours
from .timeline import Timeline
from .validity import limits_the_period

_EVERY_MACHINE = Words("all any alle tous toutes todos todas plant site")
_LINE = Words("line name linie ligne")
_HOST = words.MACHINE | words.WORK_CENTRE | Words("asset* device betriebsmittel gerat aggregat")
_REPEAT = Words("repeat* recur* every frequency interval* wiederhol* turnus rhythmus haufigkeit frequen* herhal*")
_ONCE = Words("once one_off one_time never single einmal* keine nie")
_REGULAR = Words("daily weekly monthly every taglich wochentlich monatlich jede*")
MACHINE = Role("machine", _HOST | _LINE | Words("affected betroffen*"))
# A table in which --column gives one of these has the times when machines are open. Each stands for a plain role.
_OPEN_ROLES = {"open from": "from", "open hours": "hours", "open date": "date"}
_OF_A_CALENDAR = Words(
    "open opening working available availab* capacit* capacidad* kapazitat* efficien* eficiencia shift *schicht turno "
    "arbeitszeit* geoffnet offnung* ouvert* apertura"
)
# Rows that mostly last as long as shifts do may be a calendar, if there are so many.
_SHIFT_HOURS, _MANY_SHIFTS = (6, 18), 5
_MOST_FOREIGN = 8
DOWNTIME_ROLES = MACHINE, STATUS, *span_roles("from", "to"), *(Role(name, words.OPEN) for name in _OPEN_ROLES)


def _repeats(column: Column) -> bool:
    cells = [cell for cell in sample(column.cells) if not (_ONCE.are(cell) or words.NO.are(cell))]
    return bool(cells) and (_REPEAT.within(column.header) or all(map(_REGULAR.begin, cells)))


def _gives_days(column: Column) -> bool:
    is_weekday = all(weekday_of(cell) is not None for cell in sample(column.cells))
    return words.CALENDAR.within(column.header) and holds_hours(column) and not is_weekday


def holds_times(column: Column) -> bool:
    """Those at which a row was entered change nothing."""
    is_timed = any(parse_span(cell) or re.search(r"\d:\d\d", cell[:9]) for cell in sample(column.cells, 20))
    return (is_timed or words.ZONE.within(column.header)) and not words.MADE_ON.within(column.header)


def _holds_moments(column: Column) -> bool:
    has_weekdays = all(weekday_of(cell.partition(" ")[0]) is not None for cell in sample(column.cells))
    return (has_weekdays or holds_times(column)) and duration_evidence(column) < 2


def _what_times_give(table: Table, column: Column) -> str | tuple[str, ...]:
    """Beside a date with its time of day, 2:30 may be the end or the length."""
    if holds_clocks(column) and any(_has_date_and_clock(it) for it in table.columns):
        ends, lengths = (table.giving(role, column) for role in ("to", "duration"))
        return f"may give ends or lengths; for times of day {ends}, or for lengths {lengths}"
    return 'gives times; put a row\'s in "from" and "to"', "from", "to"


def _has_date_and_clock(column: Column) -> bool:
    return holds_times(column) and not holds_clocks(column) and any(":" in cell for cell in sample(column.cells))


UNREAD_TIMES: dict[Test, Promise] = {
    _repeats: 'repeats a row; write a row for each time, or put weekly times in a column "closed" of the machines',
    holds_times: _what_times_give,
    _gives_days: ('gives days; put them in "from" and "to"', "from", "to"),
}


def named_machines(roles: Roles, machines: Names) -> list[list[int]]:
    """Each row's. An empty cell, or no column, means all."""
    return [some or list(range(len(machines.all))) for some in _listed_machines(roles, machines)]


def _listed_machines(roles: Roles, machines: Names) -> list[list[int]]:
    """Each row's, or none for a row that is for all."""

    table, column = roles.table, roles.get("machine")
    if column is None:
        return [[]] * len(table.lines)
    values = dict.fromkeys(column.cells)
    found = {cell: machines.find(cell) if _means_all(cell) else machines.listed(cell) for cell in values}
    unknown = [cell for cell in values if not (found[cell] or _means_all(cell))]
    # A row that lists a known machine too must stay.
    foreign = [cell for cell in unknown if not any(map(machines.members, machines.split(cell)))][:_MOST_FOREIGN]
    advice = f"; if it is not planned here, {leaving_out(table, column, foreign)}" if foreign else ""

    def read(cell: str, _: int) -> list[int]:
        if found[cell] or _means_all(cell):
            return found[cell]
        raise BadCell(f"is none of {listing(machines.all, 12)}{machines.hint(cell) or advice * (cell in foreign)}")

    return table.read(column, "machine", read)


def _means_all(cell: str) -> bool:
    return is_missing(cell) or cell == "*" or (_EVERY_MACHINE.begin(cell) and not words.BUT.within(cell))


def find_machine_column(roles: Roles, machines: Names) -> None:
    """By its header, or else as its cells name machines, if only nearly."""

    def names_one(cell: str) -> bool:
        return bool(machines.find(cell) or get_close_matches(cell, machines.all[:200], 1, 0.8))

    headed = [column for column in roles.rest if _HOST.within(column.header)]
    named = [column for column in roles.rest if any(map(names_one, sample(column.cells, 20)))]
    found = [it for it in headed if _HOST.are(it.header)] or [it for it in headed if it in named] or headed
    # Of an ID and a name, one is enough. The other is refused later if it names other machines.
    found = [it for it in found if any(map(machines.listed, sample(it.cells)))][:1] or found
    roles.take("machine", (found or [it for it in named if _LINE.within(it.header)] or named)[: len(found) or 1])


def _find_roles(table: Table, machines: Names, timeline: Timeline) -> Roles:
    roles = Roles(table, DOWNTIME_ROLES)
    roles.find(["status"])
    roles.find_pair(words.OFF, words.ON, _holds_moments)
    find_span(roles, "from", "to", but=next(filter(_repeats, roles.rest), None))
    find_machine_column(roles, machines)
    roles.refuse(UNREAD_TIMES)
    if table.lines and not (roles.get("date") or roles.get("hours")):
        roles.require("from")
    if roles.get("from") and not roles.get("duration"):
        # An end that is not known yet leaves its whole column empty.
        if not roles.get("to"):
            roles.take("to", [it for it in roles.rest if words.END.within(it.header) and not sample(it.cells)][:1])
        roles.require("to")
    refuse_binding(roles, names_machines(roles, machines, "machine"), limits_the_period(roles, timeline))
    roles.close()
    if not roles.get("machine") and any(map(is_text, roles.rest)):
        log.warning(
            "%s: each row closes all machines; if a column names them, %s", table.label, table.giving("machine")
        )
    return roles


class Downtime(NamedTuple):
    """The spans of the rows that are `for_all` machines, and for each machine those of the rows that name it."""

    for_all: list[Span]
    by_machine: list[list[Span]]

    @staticmethod
    def joined(several: list["Downtime"]) -> "Downtime":
        by_machine = zip(*(it.by_machine for it in several), strict=True)
        return Downtime([*chain(*(it.for_all for it in several))], [[*chain(*own)] for own in by_machine])


def read_downtime(table: Table, machines: Names, timeline: Timeline, settings: ImportSettings) -> Downtime:
    """A row with no end lasts to that of the prices, and a date alone is a whole day."""
    is_open = any(map(table.chosen, _OPEN_ROLES))
    table = replace(table, given={at: _OPEN_ROLES.get(role, role) for at, role in table.given.items()})
    roles = _find_roles(table, machines, timeline)
    if table.lines and words.TOTAL.are(table.columns[0].cells[-1]) and not machines.find(table.columns[0].cells[-1]):
        log.warning("%s: skipped as a total", table.place(-1))
        roles.keep(range(len(table.lines) - 1))
    statuses = read_statuses(roles)
    if cancelled := [row for row, status in enumerate(statuses) if status is Status.CANCELLED]:
        log.warning("%s: is cancelled, so it is left out%s", table.place(cancelled[0]), and_more(cancelled))
        roles.keep(row for row, status in enumerate(statuses) if status is not Status.CANCELLED)
    with roles.faults.gathered():
        hosts = _listed_machines(roles, machines)
    with roles.faults.gathered():
        spans = read_spans(roles, timeline, settings, is_open)
    roles.faults.check()
    if is_open:
        return _outside_open_times(hosts, spans, len(machines.all), timeline.slots)
    _question_open_times(roles, spans, timeline)
    found = Downtime([], [[] for _ in machines.all])
    for some, span in zip(hosts, spans, strict=True):
        for own in [found.by_machine[machine] for machine in some] or [found.for_all]:
            own += [span] * (span[0] < span[1])
    if outside := [row for row, span in enumerate(spans) if span[0] >= span[1]]:
        is_moved = timeline.calendar and timeline.calendar.moved_days
        period = "--from and --to and moves with it, so it is in no week" if is_moved else "the prices"
        log.warning("%s: lies outside the period of %s%s", roles.table.place(outside[0]), period, and_more(outside))
    return found


def _outside_open_times(hosts: list[list[int]], spans: list[Span], count: int, slots: int) -> Downtime:
    """A machine that no row is for stays open."""
    is_closed: dict[int, NDArray[np.bool_]] = defaultdict(lambda: np.ones(slots, bool))
    for some, (first, end) in zip(hosts, spans, strict=True):
        for machine in some or range(count):
            is_closed[machine][first : max(end, 0)] = False
    return Downtime([], [list(spans_of(is_closed[it])) if it in is_closed else [] for it in range(count)])


def _question_open_times(roles: Roles, spans: list[Span], timeline: Timeline) -> None:
    """A calendar of dated shifts looks just like downtime, and means the opposite."""
    table, (shortest, longest) = roles.table, _SHIFT_HOURS
    shifts = sum(shortest <= (end - first) * (timeline.slot_minutes or 0) / 60 <= longest for first, end in spans)
    is_headed = any(_OF_A_CALENDAR.within(column.header) for column in table.columns)
    offers = [table.giving(role, column) for role, plain in _OPEN_ROLES.items() if (column := roles.get(plain))]
    if offers and (is_headed or (shifts >= _MANY_SHIFTS and 2 * shifts > len(spans))):
        notice = "each row closes its machine; if the rows are the only times when it is open"
        log.warning("%s: %s, %s", table.label, notice, offers[0])


def read_spans(roles: Roles, timeline: Timeline, settings: ImportSettings, is_open: bool = False) -> list[Span]:
    """Rounded outwards or, for times when a machine `is_open`, inwards."""
    table, length_column = roles.table, roles.get("duration")
    starts, ends = (Moments(roles, role, timeline.calendar, settings, role == "to") for role in ("from", "to"))
    begins = table.read(starts.column, "start", lambda _, row: min(starts.read(row), default=None))
    stops = table.read(ends.column, "end", lambda _, row: max(ends.read(row, begins[row]), default=None))
    spans = []
    for row, length in enumerate(read_lengths(roles, timeline.slot_minutes, settings)):
        begin, end, place = begins[row], stops[row], table.place(row)
        if length_column and length is not None and begin is not None:
            is_whole_days = not length * (timeline.slot_minutes or 0) % (24 * 60)
            has_start = roles.get("from") or roles.get("hours") or ":" in starts.column.cells[row]
            if end is None or (not roles.get("to") and not roles.get("hours") and (has_start or is_whole_days)):
                end = begin + length
            elif abs(end - begin - length) > 1:
                problem = f"is not that from the row's start to its end; mend it, or {table.ignoring(length_column)}"
                raise table.fault(length_column, row, "duration", problem)
        elif length_column and not roles.get("to") and not roles.get("hours"):
            log.warning("%s: has no duration, so it lasts to the end of its day, or else of the prices", place)
        elif begin is not None and end is None:
            log.warning("%s: has no end, so it lasts to the end of the prices", place)
        if begin is None and end is None:
            roles.faults.add(f"{place}: has no times; for the whole period, give its first day")
        elif begin is not None and end is not None and end < begin:
            roles.faults.add(f"{place}: ends before it starts")
        first = timeline.whole(begin or Fraction(0), is_open, place, starts.column.cells[row])
        end = Fraction(timeline.slots) if end is None else end
        last = timeline.whole(end, not is_open, place, ends.column.cells[row], "its end")
        spans.append((max(first, 0), min(last, timeline.slots)))
    return spans
