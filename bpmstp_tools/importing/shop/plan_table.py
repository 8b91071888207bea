"""A plan as a table of job, machine and start: what bpm-show --csv wrote, or what a person typed."""

from collections import Counter
from contextlib import suppress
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
from ..cells.words import Words
from ..settings import ImportSettings
from ..tables.roles import Role, Roles
from ..tables.table import Column, Table
from .downtime import MACHINE, find_machine_column, holds_times
from .entries import Names
from .moment_columns import Moments, find_span, read_lengths, span_roles
from .progress import STATUS, State, read_states

# What bpm-show --csv works out from a plan, or copies from the jobs.
_FIGURES = Words(
    "instance algorithm seed makespan cost energy power price currency slot late due deadline release* family"
)
_WRITTEN_FIRST = "name", "machine", "start", "end", "energy", "cost"
_INFORMING = {"off_state", "moved_from_machine", "moved_from_start", "move_cost", "estimated"}
_EDGE = words.START | words.END
PLAN_ROLES = (
    Role("job", words.NAME, is_label=True),
    Role("activity", Words("activity")),
    Role("figure", _FIGURES, takes_many=True, is_label=True),
    MACHINE,
    STATUS,
    *span_roles("start", "end"),
)


class Said(NamedTuple):
    """What a job's row says beside its machine and start. `end` is given only if it is not the job's own."""

    place: str
    state: State | None
    end: Fraction | None


class Rows(NamedTuple):
    """Each job's machine and start, where it has a row. A start before the prices begin is negative.

    `faults` are those of the rows themselves, and `strangers` the places and names of rows for no known job.
    """

    machine: Slots
    start: Slots
    faults: list[str]
    strangers: list[tuple[str, str]]
    said: dict[int, Said]


def read_rows(table: Table, instance: Instance, settings: ImportSettings, reads_status: bool = False) -> Rows:
    jobs, machines = Names(instance.jobs, instance.job_count), Names(instance.machines, instance.machine_count)
    roles = _find_roles(table, instance, machines, reads_status)
    table, names, hosts, states = roles.table, roles.all("job")[0], roles.all("machine")[0], read_states(roles)
    rows = Rows(*np.full((2, instance.job_count), UNPLACED, np.int32), [], [], {})  # type: ignore[call-arg]
    times, seen = _Times(roles, instance, settings), Counter[int]()
    starts = times.starts.column
    for row, (name, host) in enumerate(zip(names.cells, hosts.cells, strict=True)):
        place, copies = table.place(row), jobs.find(name)
        if (
            is_missing(starts.cells[row])
            and (is_missing(host) or reads_status)
            and states[row] in (None, State.WAITING)
        ):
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
                rows.said[job] = Said(place, states[row], times.other_ends.get(row))
            except BadCell as problem:
                rows.faults.append(str(table.fault(starts, row, "start", problem)))
    times.notice()
    return rows


def _carried_columns(roles: Roles, instance: Instance) -> list[Column]:
    """In a table that bpm-show --csv wrote: the job table's own columns, and others that only inform a reader."""
    columns, own = roles.table.columns, instance.extra.get("job_columns")
    if tuple(column.header for column in columns[: len(_WRITTEN_FIRST)]) != _WRITTEN_FIRST:
        return []
    headers = set(own) if isinstance(own, dict) else set()
    headers |= {f"job {header}" for header in headers}
    headers = (headers | _INFORMING) - {*_WRITTEN_FIRST, "activity", "status"}
    return [column for column in roles.rest if column.header in headers]


def _find_roles(table: Table, instance: Instance, machines: Names, reads_status: bool) -> Roles:
    roles = Roles(table, PLAN_ROLES)
    if not any(column.header for column in table.columns) and not table.given:
        for role, column in zip(("job", "machine", "start"), table.columns, strict=False):
            roles.take(role, [column])
    roles.take("figure", _carried_columns(roles, instance))
    roles.find(["activity"])
    if activity := roles.get("activity"):
        roles.keep(row for row, cell in enumerate(activity.cells) if cell.lower() in ("job", ""))
    roles.find(["figure"], {"figure": lambda it: _FIGURES.within(it.header) and not _EDGE.within(it.header)})
    roles.find(["status"] if reads_status else [])
    find_span(roles, "start", "end")
    find_machine_column(roles, machines)
    for some in words.NAME, words.JOB, words.CODE:
        named = [column for column in roles.rest if some.within(column.header) and not roles.get("job")]
        roles.take("job", [column for column in named if some.are(column.header)] or named)
    for role in "job", "machine", *(["start"] if not roles.get("hours") else []):
        roles.require(role)
    roles.refuse({holds_times: 'gives more times; put a job\'s in "start" and "end"'})
    roles.close()
    return roles


class _Times:
    """Reads starts. A spreadsheet drops the offset that tells the two hours apart on the night the clocks go back.

    `other_ends` has, by row, the ends that are not those of the job from its start.
    """

    def __init__(self, roles: Roles, instance: Instance, settings: ImportSettings) -> None:
        self._table, self._instance = roles.table, instance
        self.starts = Moments(roles, "start", Calendar.of(instance), settings)
        self._ends = Moments(roles, "end", Calendar.of(instance), settings, is_end=True)
        self._has_ends = bool(roles.get("end") or roles.get("hours"))
        self._lengths: list[Fraction | None] = [None] * len(roles.table.lines)
        with suppress(InputError):
            self._lengths = read_lengths(roles, int(instance.slot_minutes or 0) or None, settings)
        self.other_ends: dict[int, Fraction] = {}
        self._rounded: list[int] = []
        self._held: list[tuple[int, int, int]] = []

    def start(self, row: int, job: int, machine: int) -> int:
        """Of two readings: the one that gives the row's end, overlaps no row above, and keeps the rows in order."""
        if not (readings := self.starts.read(row)):
            raise BadCell("is not a time")
        if any(reading.denominator > 1 for reading in readings):
            self._rounded.append(row)
        ends = {round(reading): self._end(job, machine, round(reading)) for reading in readings}
        stated = self._stated_ends(row, readings)

        def doubts(start: int) -> tuple[bool, ...]:
            overlaps = any(host == machine and first < ends[start] and start < last for host, first, last in self._held)
            return ends[start] not in stated, overlaps, bool(self._held) and start < self._held[-1][1]

        start = min(ends, key=doubts) if len(ends) > 1 else min(ends)
        if stated and ends[start] > 0 and all(abs(end - ends[start]) >= 1 for end in stated):
            self.other_ends[row] = max(stated)
        self._held.append((machine, start, ends[start]))
        return start

    def notice(self) -> None:
        length = Terms(self._instance).length(1)
        for rows, notice in (
            (self._rounded, f"the start is moved to the nearest slot of {length}; see --slot-minutes"),
            (list(self.other_ends), 'the "end" does not follow from the start and the job\'s duration, which count'),
        ):
            if rows:
                log.warning("%s: %s%s", self._table.place(rows[0]), notice, and_more(rows))

    def _stated_ends(self, row: int, starts: list[Fraction]) -> list[Fraction]:
        if self._has_ends:
            with suppress(BadCell):
                return self._ends.read(row, starts[0])
        return [] if (length := self._lengths[row]) is None else [start + length for start in starts]

    def _end(self, job: int, machine: int, start: int) -> int:
        return int(self._instance.rules.runs(*np.array([[job], [machine], [start]], np.int32))[1][0])
