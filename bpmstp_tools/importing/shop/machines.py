"""A table of machines: names, powers in kW, speeds, hours and standby."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...model.constraints import OffState, Standby
from ...model.errors import log
from ...model.fields.limits import MAX_MACHINES
from ...model.fields.spans import Span
from ..cells import words
from ..cells.measures import has_other_kind, power_unit, time_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, is_missing, is_number, parse_number
from ..cells.weekly_text import is_hours, parse_hours
from ..cells.words import Words
from ..faults import Faults
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.table import Column, Table
from .amounts import Lengths, read_powers
from .entries import Names, copies
from .roles import Kind, find_roles
from .summaries import without_summaries
from .timeline import Timeline

_RATIO = Words("factor *faktor cos %")
# With no unit of power, these head a cost or a capacity as often as a power.
_VAGUE_POWER = Words("rate rates load energy")
_OTHER_RATE = Words("hourly hour labour labor cost max* capacity")
_SPEED_UNIT = Words("/ per pro rpm")
# A larger number is more likely a percentage, or a speed in some unit.
_FASTEST = 10


def cell_units(column: Column) -> Iterator[str]:
    for cell in sample(column.cells, 20):
        with suppress(BadCell):
            if unit := parse_number(cell, ".").unit:
                yield unit


def power_evidence(column: Column) -> int:
    header = column.header
    if names_money(header) or _RATIO.within(header) or has_other_kind(header):
        return 0
    if power_unit(header, whole=False) is not None or any(map(power_unit, cell_units(column))):
        return 2
    is_other = _VAGUE_POWER.within(header) and _OTHER_RATE.within(header) and "kwh" not in header.lower()
    return int(words.POWER.within(header) and not is_other)


def _is_hours(column: Column) -> bool:
    """A column of numbers headed "hours" counts those that a machine has run."""
    cells = sample(column.cells)
    is_count = all(is_number(cell) and not is_hours(cell) for cell in cells) and time_unit(column.header, False) == 3600
    return words.OPEN.within(column.header) and not is_count and not power_evidence(column)


MACHINES = Kind(
    thing="machine",
    amount="power",
    most=MAX_MACHINES,
    thing_words=words.MACHINE,
    evidence=power_evidence,
    constraints={
        "warm-up power": lambda column: words.WARM_UP.within(column.header) and power_evidence(column) > 0,
        "warm-up": lambda column: words.WARM_UP.within(column.header) and not has_other_kind(column.header),
        "idle power": lambda column: words.IDLE.within(column.header) and time_unit(column.header, False) is None,
        "speed": lambda column: words.SPEED.within(column.header),
        "staffed": lambda column: words.STAFFED.within(column.header) and _names_hours(column),
        "hours": lambda column: not words.SETUP.within(column.header) and _is_hours(column),
    },
    unread={
        words.DOWNTIME: "gives times when a machine is off, which go in a table for --downtime",
        words.SETUP: "gives set-up times, which go in a table for --changeovers",
        words.IDLE: "gives a time at rest, which we do not model",
    },
)


def _names_hours(column: Column) -> bool:
    """A column headed "operator" may name people."""
    return "operator" not in column.header.lower() or any(map(is_hours, sample(column.cells)))


class Machines:
    """Lists have an entry for each machine, copies included."""

    def __init__(self, table: Table, settings: ImportSettings) -> None:
        self._roles = roles = without_summaries(find_roles(table, MACHINES, settings.power_column, {}))
        self._settings, table, faults = settings, roles.table, Faults()
        with faults.gathered():
            self._rows, self.names = copies(roles, MACHINES, settings)
        with faults.gathered():
            powers = read_powers(table, roles.columns["amount"], "power", settings, roles.get("unit"), is_needed=True)
        with faults.gathered():
            speeds = self._speeds()
        faults.check()
        self.rates = [powers[row] or 0 for row in self._rows]
        self.speeds = [speeds[row] for row in self._rows]
        self.finder = Names(self.names, len(self.rates))

    def constraints(self, timeline: Timeline) -> dict[str, list[Any]]:
        faults = Faults()
        found: dict[str, list[Any]] = {}
        for key, role in ("closed", "hours"), ("unattended", "staffed"):
            with faults.gathered():
                if column := self._roles.get(role):
                    found[key] = self._outside(column, role, timeline)
        with faults.gathered():
            found["standby"] = self._standby(timeline)
        faults.check()
        return {key: [entries[row] for row in self._rows] for key, entries in found.items()}

    def _speeds(self) -> list[Fraction]:
        table, column = self._roles.table, self._roles.get("speed")
        if column is None:
            return [Fraction(1)] * len(table.lines)
        mark, has_unit = table.decimal_mark(column, self._settings), _SPEED_UNIT.within(column.header)

        def speed(cell: str, _: int) -> Fraction:
            if is_missing(cell):
                return Fraction(1)
            value, unit = parse_number(cell.strip("x×% "), mark)
            is_share = "%" in cell or ("%" in column.header and value > 2)
            if unit or has_unit or (value > _FASTEST and not is_share):
                raise BadCell("is not a factor such as 1.5, nor a percentage such as 80%; or use --ignore-column")
            if value <= 0:
                raise BadCell("is not above 0")
            return Fraction(value) / (100 if is_share else 1)

        return table.read(column, "speed", speed)

    def _outside(self, column: Column, what: str, timeline: Timeline) -> list[list[Span] | None]:
        table = self._roles.table

        def spans(cell: str, row: int) -> list[Span] | None:
            if is_missing(cell):
                return None
            hours = parse_hours(cell, column.cells)
            if hours.names_holidays:
                log.warning("%s: holidays are not known; give them with --downtime", table.place(row))
            return timeline.outside(hours, table.place(row), cell) or None

        return table.read(column, what, spans)

    def _standby(self, timeline: Timeline) -> list[Standby | None]:
        """One off state, which draws nothing and is reached at once."""
        table, settings = self._roles.table, self._settings
        idle, warming, own = (
            read_powers(table, column, role, settings, self._roles.get("unit") if role == "amount" else None)
            if (column := self._roles.get(role))
            else [None] * len(table.lines)
            for role in ("idle power", "warm-up power", "amount")
        )
        slots: list[int | None] = [None] * len(table.lines)
        if column := self._roles.get("warm-up"):
            lengths = Lengths(table, column, settings)
            slots = table.read(
                column,
                "warm-up",
                lambda cell, row: (
                    None if is_missing(cell) else timeline.length(lengths.read(cell), table.place(row), cell)
                ),
            )
        for given, assumed in (idle, "idles for nothing; give its idle power"), (warming, "warms up at its full power"):
            for row in [row for row, length in enumerate(slots) if length and given[row] is None][:1]:
                log.warning("%s: a machine with a warm-up and no such figure %s", table.place(row), assumed)
        return [
            Standby(rest or 0, (OffState(0, 0, 0, length or 0, (full if up is None else up) or 0),))
            if rest or length
            else None
            for rest, length, up, full in zip(idle, slots, warming, own, strict=True)
        ]
