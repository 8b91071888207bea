"""People, tools and moulds that machines share: the table of them, and the cells that say who needs which."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from logging import INFO

import numpy as np

from ...model.constraints.resources import Need, Resource
from ...model.errors import log
from ...model.fields.series import shortest, spread
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import is_compound_time
from ..cells.moments import DAY_NAMES, Calendar, weekday
from ..cells.numbers import BadCell, is_missing, is_number, parse_number, with_plain_spaces
from ..cells.stamps import wall_text
from ..cells.words import Words, folded
from ..cells.zones import DAY
from ..settings import ImportSettings
from ..tables.calendars import with_named_days
from ..tables.headings import zone_of
from ..tables.layout import sample
from ..tables.roles import Role, Roles, Test, holds_clocks
from ..tables.table import Column, Table
from .amounts import Lengths
from .downtime import holds_times
from .entries import loose_name
from .kinds import duration_evidence, is_text
from .shifts import (
    SHIFT_ROLES,
    UNREAD_CLOCKS,
    find_on_and_off,
    find_shift_length,
    holds_hours,
    hours_test,
    read_calendars,
)
from .timeline import Timeline

CHANGE = words.CHANGEOVER | Words("chang* swap* set setting *wechsel")
_HEADS = Words("capacity kapazitat headcount heads fte kopfe personen size available verfugbar *starke")
_COUNT = words.QUANTITY | words.PERHAPS_QUANTITY | _HEADS
_NAME = words.NAME | words.CREW | words.TOOL | Words("role rolle what")
RESOURCE_ROLES = (
    Role("name", _NAME, is_label=True),
    Role("count", _COUNT | words.CREW, lambda it: (_COUNT | words.CREW).within(it.header) and _holds_counts(it)),
    *SHIFT_ROLES,
)
_BETWEEN_NEEDS = re.compile(r"\s*(?:[;+&\n]|(?<![0-9]),|,(?![0-9]))\s*|\s+(?:and|und|et)\s+(?![0-9]+ ?min)", re.I)
_BETWEEN_TOOLS = re.compile(r"\s*[;,+&\n]\s*")
_AMOUNT = r"[0-9]+(?:[.,][0-9]+)?"
_NEED = re.compile(
    rf"(?:(?P<amount>{_AMOUNT})(?: ?[x×] ?| )|(?:an?|one|eine?n?) )?(?P<name>.+?)(?:(?: [x×] ?|: "
    rf"?)(?P<after>{_AMOUNT}))?"
    r"(?: (?:(?:for|für|fuer|pendant|durante|per|voor) (?:the |die )?|\()?(?:first |ersten )?"
    r"(?P<length>[0-9][0-9.,:]* ?(?:[^\W\d].*?)?(?<![0-9])|[0-9]+:[0-9]{2}|[0-9]+ ?h ?[0-9]{2})\)?)?",
    re.IGNORECASE,
)
_NOTHING = Words("none no nobody keine? keiner nein niemand aucun")


def _holds_counts(column: Column) -> bool:
    return all(map(is_number, sample(column.cells))) and not any(
        ":" in cell or "-" in cell[1:] for cell in column.cells
    )


def _key(name: str) -> str:
    """The same for "loader" and "Loaders", or "Kran" and "Kräne"."""
    text = loose_name(name)
    return re.sub("(?<=[a-z]{3})(?:e?s|e?n|e)$", "", folded(text)) if text.isalpha() else text


class Resources:
    """Those of --resources, and then each tool that it lacks, of which there is one."""

    def __init__(self, table: Table | None, settings: ImportSettings) -> None:
        self._settings, self._table = settings, table
        self._names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._needed: set[int] = set()
        if table:
            self._roles = roles = _find_roles(table)
            self._calendars = read_calendars(roles, settings)
            self._of_rows = roles.table.read(roles.all("name")[0], "name", lambda cell, _: self._listed(cell))
        self._listed_count = len(self._names)

    def find(self, name: str) -> int | None:
        return self._numbers.get(loose_name(name), self._numbers.get(_key(name)))

    def _listed(self, name: str) -> int:
        if is_missing(name):
            raise BadCell("is no name")
        if self.find(name) is None:
            self._numbers[loose_name(name)] = self._numbers[_key(name)] = len(self._names)
            self._names.append(name)
        return self._numbers.get(loose_name(name), self._numbers[_key(name)])

    def is_named_in(self, column: Column) -> bool:
        """By its header, over counts, or by its cells."""
        cells = sample(column.cells, 20)
        if self.heading(column) is not None:
            return all(is_number(cell) or is_compound_time(cell) or words.is_yes_or_no(cell) for cell in cells)
        return any(map(self._names_one, cells))

    def _names_one(self, cell: str) -> bool:
        parts = map(_NEED.fullmatch, _BETWEEN_NEEDS.split(with_plain_spaces(cell)))
        return any(self.find(name) is not None for name in (cell, *(part["name"] for part in parts if part)))

    def find_needs(self, roles: Roles, role: str, fits: Test) -> None:
        """Among the columns that are left, by their cells. Unless the header `fits` the role, the user must say."""
        table = roles.table
        for column in roles.rest if self._table else ():
            cells = [cell for cell in sample(column.cells) if not (_NOTHING.are(cell) or words.NO.are(cell))]
            if not (count := sum(map(self._names_one, cells))) or not is_text(column):
                continue
            header = parse_header(column.header, words.NEEDS)
            is_plain = not (header.is_negated or header.qualifiers or words.MADE_ON.within(column.header))
            said = f"{table.label}: the column {shown(column.name)} names resources"
            doubt = f"{said}; if it is the {shown(role)}, {table.giving(role, column)}"
            if count == len(cells) and is_plain and fits(column):
                log.warning("%s, so it is read as %s; if it is not, %s", said, shown(role), table.ignoring(column))
                roles.take(role, [column])
            elif 2 * count > len(cells):
                roles.faults.add(f"{doubt}, and if not, {table.ignoring(column)}")
            else:
                log.warning("%s", doubt)

    def heading(self, column: Column) -> int | None:
        """The one that its header names."""
        name = re.sub(r"\s*[(\[].*", "", column.header)
        plain = (words.NEEDS | words.QUANTITY).rest(name)
        return next((found for it in (name, plain) if it and (found := self.find(it)) is not None), None)

    def needs(self, table: Table, column: Column, timeline: Timeline | None) -> list[list[Need]]:
        """Each row's. With no `timeline`, a need has no length."""
        heading, mark = self.heading(column), table.decimal_mark(column, self._settings)
        lengths = Lengths(table, column, self._settings)

        def length(text: str | None, row: int) -> int | None:
            if text and timeline is None:
                raise BadCell("has a time, but what a changeover needs, it needs throughout")
            return timeline.length(lengths.read(text, least=1), table.place(row), text) if text and timeline else None

        def need(text: str, row: int) -> Need:
            if heading is not None and (words.is_yes(text) or is_number(text) or is_compound_time(text)):
                is_time = is_compound_time(text) or duration_evidence(Column(column.header, 0, [text]))
                amount = "" if is_time or not is_number(text) else text
                return Need(heading, _amount(amount, mark), length(text if is_time else None, row))
            if (resource := self.find(text)) is not None:
                return Need(resource)
            parts = _NEED.fullmatch(text)
            if parts is None or (resource := self.find(parts["name"])) is None:
                raise BadCell(self._unknown(parts["name"] if parts else text))
            return Need(resource, _amount(parts["amount"] or parts["after"], mark), length(parts["length"], row))

        def read(cell: str, row: int) -> list[Need]:
            if is_missing(cell) or _NOTHING.are(cell) or words.NO.are(cell):
                return []
            texts = [cell] if self.find(cell) is not None else _BETWEEN_NEEDS.split(with_plain_spaces(cell))
            return [need(text, row) for text in texts if text]

        needs = table.read(column, "need", read)
        self._needed.update(need.resource for own in needs for need in own)
        return needs

    def _unknown(self, name: str) -> str:
        if self._table is None:
            return f"names {shown(name)}; say how many there are in a table for --resources, of name, count and hours"
        return f"names {shown(name)}, which --resources lacks; it has {listing(self._names[: self._listed_count], 12)}"

    def tools(self, column: Column, rows: list[int]) -> list[list[Need]]:
        """Each row's. `rows` has that of each job: a tool that only one job has, and no table lists, is no limit."""
        names = [
            [cell] if self.find(cell) is not None else list(filter(None, _BETWEEN_TOOLS.split(cell)))
            for cell in ("" if is_missing(cell) or _NOTHING.are(cell) else cell for cell in column.cells)
        ]
        seen: set[str] = set()
        for name in (name for row in rows for name in names[row]):
            if loose_name(name) in seen and self.find(name) is None:
                self._numbers[loose_name(name)] = len(self._names)
                self._names.append(name)
            seen.add(loose_name(name))
        needs = [[Need(found) for found in map(self.find, own) if found is not None] for own in names]
        self._needed.update(need.resource for own in needs for need in own)
        return needs

    def all(self, timeline: Timeline) -> list[Resource]:
        """Once all needs are read."""
        capacities = self._capacities(timeline) if self._table else []
        if self._table and (idle := [name for at, name in enumerate(self._names) if at not in self._needed]):
            advice = 'say what does under "needs" in the jobs, or under "changeover needs" in the machines'
            log.warning("%s: nothing needs %s; %s", self._table.label, listing(idle, 8), advice)
        for name, capacity in zip(self._names, capacities, strict=False):
            if timeline.calendar and isinstance(capacity, tuple) and log.isEnabledFor(INFO):
                log.info("%s: %s", shown(name), _rota(spread(capacity, timeline.slots), timeline.calendar))
        return [Resource(name, capacities[at] if at < len(capacities) else 1) for at, name in enumerate(self._names)]

    def _capacities(self, timeline: Timeline) -> list[float | tuple[float, ...]]:
        """Rows of one name add up, and a slot has the fewest that there are at any time in it."""
        roles, table, calendar = self._roles, self._roles.table, timeline.slot_calendar
        counts, edges = _counts(roles, self._settings), calendar.edges()
        if any(hours for own in self._calendars.values() for hours in own):
            calendar = timeline.clock(table, zone_of(table, table.columns))
        stretches = {
            (role, row): np.ravel(hours.shifts(int(edges[0]), int(edges[-1]), calendar.zone))
            for role, own in self._calendars.items()
            for row, hours in enumerate(own)
            if hours
        }
        for (_, row), own in stretches.items():
            for edge in np.setdiff1d(own, edges)[:1].tolist():
                timeline.whole(calendar.slot_at(edge), True, table.place(row), what="a shift")
        times = np.unique(np.concatenate([edges, *stretches.values()]))[:-1]
        totals = np.zeros((self._listed_count, len(times)))
        for row, resource in enumerate(self._of_rows):
            is_there = np.ones(len(times), bool)
            for role in self._calendars:
                if (role, row) in stretches:
                    is_within = np.searchsorted(stretches[role, row], times, "right") % 2 == 1
                    is_there &= is_within if role in ("hours", "staffed") else ~is_within
            totals[resource] += counts[row] * is_there
        fewest = np.minimum.reduceat(totals, np.searchsorted(times, edges[:-1]), axis=1).round(6)
        return [shortest(own) for own in fewest.tolist()]


def _rota(counts: Sequence[float], calendar: Calendar) -> str:
    """As in "Mon-Fri 06:00-14:00 (2), 14:00-22:00 (1); Sat 06:00-14:00 (1)"."""
    days: dict[int, list[str]] = {day: [] for day in calendar.days()}
    for (day, count), run in groupby(range(len(counts)), lambda slot: (calendar.wall(slot) // DAY, counts[slot])):
        slots = list(run)
        begin, end = (wall_text(calendar.wall(slot))[11:] for slot in (slots[0], slots[-1] + 1))
        days[day] += [f"{begin}-{end.replace('00:00', '24:00')} ({count:g})"] if count else []
    parts = []
    for hours, alike in groupby(days, days.__getitem__):
        first, *others = (DAY_NAMES[weekday(day)] for day in alike)
        parts += [f"{'-'.join([first, *others[-1:]])} {', '.join(hours)}"] if hours else []
    return "; ".join(parts)


def _amount(text: str | None, mark: str | None) -> float | None:
    value = parse_number(text, mark).value if text else Decimal(1)
    if value < 0:
        raise BadCell("is negative")
    return None if value == 1 else float(value)


def _counts(roles: Roles, settings: ImportSettings) -> list[float]:
    if (column := roles.get("count")) is None:
        return [1] * len(roles.table.lines)
    mark = roles.table.decimal_mark(column, settings)
    amounts = roles.table.read(column, "count", lambda cell, _: None if is_missing(cell) else _amount(cell, mark))
    return [1 if amount is None else amount for amount in amounts]


def _find_roles(table: Table) -> Roles:
    roles = Roles(with_named_days(table.without_total()), RESOURCE_ROLES)
    roles.find(["count"])
    find_on_and_off(roles)
    if not roles.get("count"):
        # The header is enough, so that a faulty cell is named.
        roles.find(["count"], {"count": lambda it: words.QUANTITY.are(it.header)})
    texts = [it for it in roles.rest if is_text(it) and not (holds_hours(it) and not _NAME.within(it.header))]
    named = [it for it in texts if words.NAME.are(it.header)] or [it for it in texts if _NAME.within(it.header)]
    roles.take("name", (named or texts or [it for it in roles.rest if _NAME.within(it.header)])[:1])
    roles.find((role.name for role in SHIFT_ROLES), {"hours": hours_test(roles)})
    find_shift_length(roles)
    roles.take("hours", [it for it in roles.rest if not it.header and holds_hours(it) and not _holds_counts(it)])
    if not roles.get("count"):
        roles.take("count", [it for it in roles.rest if not it.header and sample(it.cells) and _holds_counts(it)])
    roles.require("name")
    roles.refuse(
        {
            holds_clocks: UNREAD_CLOCKS,
            lambda it: holds_hours(it) and not _holds_counts(it): (UNREAD_CLOCKS[0], "hours"),
            lambda it: holds_times(it) or holds_hours(it): UNREAD_CLOCKS[0],
            lambda it: not (roles.get("count") or is_text(it) or words.CODE.within(it.header)): (
                "has numbers",
                "count",
            ),
        }
    )
    roles.close()
    return roles
