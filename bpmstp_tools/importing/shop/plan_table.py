"""A plan as a table of job, machine and start: what bpm-show --csv wrote, or what a person typed."""

import re
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.schedule import UNPLACED
from ...model.words.phrases import and_more, listing, shown
from ...model.words.terms import Terms
from ..cells import words
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing
from ..settings import ImportSettings
from ..tables.table import Column, Table
from .downtime import headed, machine_column
from .entries import Names

_ACTIVITY = words.Words("activity")
_DATE = words.Words("date day datum tag")


class Rows(NamedTuple):
    """Each job's machine and start, where it has a row. A start before the prices begin is negative.

    `faults` are those of the rows themselves, and `strangers` the places and names of rows for no known job.
    """

    machine: Slots
    start: Slots
    faults: list[str]
    strangers: list[tuple[str, str]]


def read_rows(table: Table, instance: Instance, settings: ImportSettings) -> Rows:
    if activity := headed(table, _ACTIVITY):
        table = table.keep(row for row, cell in enumerate(activity.cells) if cell.lower() in ("job", ""))
    jobs, machines = Names(instance.jobs, instance.job_count), Names(instance.machines, instance.machine_count)
    names, hosts, starts, ends = _columns(table, machines)
    rows = Rows(*np.full((2, instance.job_count), UNPLACED, np.int32), [], [])  # type: ignore[call-arg]
    times, seen = _Times(table, instance, starts, ends, settings), Counter[int]()
    for row, (name, host) in enumerate(zip(names.cells, hosts.cells, strict=True)):
        place, copies = table.place(row), jobs.find(name)
        if is_missing(host) and is_missing(starts.cells[row]):
            continue
        if not copies:
            rows.strangers.append((place, name))
            continue
        job = next((job for job in copies if not seen[job]), copies[0])
        seen[job] += 1
        if seen[job] > 1:
            rows.faults.append(f"{place}: job {shown(name)} has a row already")
        elif len(found := machines.find(host)) != 1:
            rows.faults.append(f"{place}: the machine {shown(host)} is not one of {listing(machines.all, 12)}")
        else:
            try:
                rows.start[job], rows.machine[job] = times.start(row, job, found[0]), found[0]
            except BadCell as problem:
                rows.faults.append(str(table.fault(starts, row, "start", problem)))
    times.notice()
    return rows


def _columns(table: Table, machines: Names) -> tuple[Column, Column, Column, Column | None]:
    if not any(column.header for column in table.columns) and len(table.columns) >= 3:
        return table.columns[0], table.columns[1], table.columns[2], None
    starts, ends = headed(table, words.START), headed(table, words.END, but=words.START)
    hosts = machine_column(table, machines, [starts, ends])
    names = headed(table.without([it for it in (starts, ends, hosts) if it]), words.NAME, words.JOB, words.CODE)
    if not (names and hosts and starts):
        have = listing(column.name for column in table.columns)
        raise InputError(f'{table.label}: a plan needs the columns "job", "machine" and "start"; it has {have}')
    if days := headed(table.without([starts, *([ends] if ends else [])]), _DATE):
        cells = [
            f"{day} {time}" if len(time) < 12 else time for day, time in zip(days.cells, starts.cells, strict=True)
        ]
        starts, ends = Column(starts.header, starts.position, cells), None
    return names, hosts, starts, ends


class _Times:
    """Reads starts. A spreadsheet drops the offset that tells the two hours apart on the night the clocks go back."""

    def __init__(
        self, table: Table, instance: Instance, starts: Column, ends: Column | None, settings: ImportSettings
    ) -> None:
        self._table, self._instance, self._starts, self._ends = table, instance, starts, ends
        self._calendar = Calendar.of(instance)
        cells = filter(None, starts.cells)
        self._day_first = self._calendar.day_order(cells, settings.day_first) if self._calendar else None
        self._rounded: list[int] = []
        self._held: list[tuple[int, int, int]] = []
        self._latest = 0

    def start(self, row: int, job: int, machine: int) -> int:
        """Of two readings: the one that gives the row's end, overlaps no row above, and keeps the rows in order."""
        readings = self._read(self._starts.cells[row], False)
        if any(reading.denominator > 1 for reading in readings):
            self._rounded.append(row)
        ends = {round(reading): self._end(job, machine, round(reading)) for reading in readings}
        start = (
            min(ends, key=lambda start: self._doubts(row, machine, start, ends[start])) if len(ends) > 1 else min(ends)
        )
        self._held.append((machine, start, ends[start]))
        self._latest = start
        return start

    def notice(self) -> None:
        if self._rounded:
            length = Terms(self._instance).length(1)
            place, more = self._table.place(self._rounded[0]), and_more(self._rounded)
            log.warning("%s: the start is moved to the nearest slot of %s%s; see --slot-minutes", place, length, more)

    def _read(self, cell: str, day_end: bool) -> list[Fraction]:
        if self._calendar is None:
            if not re.fullmatch("[0-9]{1,9}", cell):
                raise BadCell("is not the number of a slot, and the prices have no dates")
            return [Fraction(cell)]
        return [
            min(max(reading, Fraction(-(2**30))), Fraction(2**30))
            for reading in self._calendar.read(cell, day_end, self._day_first)
        ]

    def _end(self, job: int, machine: int, start: int) -> int:
        return int(self._instance.rules.runs(*np.array([[job], [machine], [start]], np.int32))[1][0])

    def _doubts(self, row: int, machine: int, start: int, end: int) -> tuple[bool, ...]:
        try:
            is_other_end = self._ends is not None and end not in self._read(self._ends.cells[row], True)
        except BadCell:
            is_other_end = False
        overlaps = any(host == machine and first < end and start < last for host, first, last in self._held)
        return is_other_end, overlaps, start < self._latest
