"""The times in the rows of a plan."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cache

from ...model.constraints.batches import takes_batches
from ...model.constraints.history import AS_OF
from ...model.errors import InputError, log
from ...model.instance import Instance
from ...model.rules._rules import Fault
from ...model.words.phrases import and_more
from ...model.words.terms import Terms
from ...replanning.facts import Occupation, Place, ReportedStatus, Status
from ...replanning.runs import WorkingHours, duration_on
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing
from ..settings import ImportSettings
from ..tables.roles import Roles
from .moment_columns import Moments, read_lengths


def _is_other_end(stated: Fraction | None, end: int) -> bool:
    """An `end` of 0 is not known."""
    return stated is not None and end > 0 and not -1 < stated - end <= 0


class Times:
    """Reads a row's times.

    A time has two readings in the hour that repeats as the clocks go back, since a spreadsheet drops its UTC offset.
    `planned` has each job's place by the column "start".
    """

    def __init__(self, roles: Roles, instance: Instance, settings: ImportSettings) -> None:
        self._table, self.instance = roles.table, instance
        self._moments = {
            role: Moments(roles, role, Calendar.of(instance), settings, is_end=role.endswith("end"))
            for role in ("start", "end", "actual start", "actual end", AS_OF)
            if roles.get(role) or role == "start" or (role == "end" and roles.get("hours"))
        }
        self._lengths: list[Fraction | None] = [None] * len(roles.table.lines)
        with suppress(InputError):
            self._lengths = read_lengths(roles, int(instance.slot_minutes or 0) or None, settings)
        self._filled = {role: column.cells for role in self._moments if (column := roles.get(role))}
        self._hours, self._planned_times = WorkingHours(instance), cache(self._read_planned_times)
        self._rounded: list[int] = []
        self._held: list[tuple[int, int, int]] = []
        self.planned: dict[int, Place] = {}

    def has_start(self, row: int) -> bool:
        return not is_missing(self._moments["start"].column.cells[row]) or bool(self._fact(row, "actual start"))

    def report(self, row: int, job: int, machine: int, status: Status | None) -> ReportedStatus:
        """An actual start replaces the planned one. The row's end is then dropped, if it only follows from the plan."""
        actual = next(iter(self._readings(row, "actual start")), None)
        readings = self._readings(row, "start") or ([] if actual is None else [actual])
        if not readings:
            raise self._table.fault(self._moments["start"].column, row, "start", "is not a time")
        stated = self._stated_ends(row, readings)
        start = self._best_start(readings, stated, job, machine)
        reading, own_end = min(readings, key=lambda it: abs(it - start)), self._end(job, machine, start)
        end = min(stated, key=lambda it: abs(it - own_end)) + start - reading if stated else None
        has_other_end = _is_other_end(end, own_end)
        if (reading if actual is None else actual).denominator > 1:
            self._rounded.append(row)
        report = ReportedStatus(
            source=self._table.place(row),
            place=Place(machine, start if actual is None else round(actual)),
            status=status,
            end=end if actual is None or has_other_end else None,
            has_other_end=has_other_end,
            actual_start=actual,
            actual_end=max(self._readings(row, "actual end", reading if actual is None else actual), default=None),
            as_of=max(self._readings(row, AS_OF), default=None),
            planned=Place(machine, start),
        )
        self.planned[job] = Place(machine, start)
        return report

    def in_one_batch(self, reports: dict[int, ReportedStatus]) -> dict[int, ReportedStatus]:
        """Of jobs that are planned together. The end of the longest follows from the plan for them all."""
        end = max(self._end(job, *self.planned[job]) for job in reports) if len(reports) > 1 else 0
        return {
            job: it._replace(has_other_end=False, end=it.end if it.actual_start is None else None)
            if end and it.has_other_end and not _is_other_end(it.end, end)
            else it
            for job, it in reports.items()
        }

    def has_facts(self, row: int) -> bool:
        return bool(self._fact(row, "actual start") or self._fact(row, "actual end"))

    def span(self, row: int) -> tuple[Fraction | None, Fraction | None]:
        """Its start and its end, as far as they can be read. Actual times come first."""
        starts, ends = list[Fraction](), list[Fraction]()
        with suppress(InputError):
            starts = self._readings(row, "actual start") or self._readings(row, "start") if self.has_start(row) else []
            ends = self._readings(row, "actual end", next(iter(starts), None))
            ends = ends or (self._stated_ends(row, starts) if starts else self._readings(row, "end"))
        return next(iter(starts), None), max(ends, default=None)

    def occupation(self, row: int, machine: int) -> Occupation | None:
        start, end = self.span(row)
        return None if start is None or end is None else Occupation(machine, round(start), round(max(end, start)))

    def overrun(self, row: int, machine: int | None, job: int) -> int:
        """The slots by which the planned end is later than the job's would be. 0 where that tells nothing."""
        starts, ends = self._planned_times(row)
        if machine is None or not ends:
            return 0
        own = [self._hours.expected_end([job], machine, start) for start in starts]
        slots = min((end - it for end in ends for it in own), key=abs)
        return min(slots, 0) if takes_batches(self.instance, machine) else slots

    def _read_planned_times(self, row: int) -> tuple[list[int], list[int]]:
        with suppress(InputError):
            if starts := self._readings(row, "start"):
                return list(map(round, starts)), list(map(math.ceil, self._stated_ends(row, starts)))
        return [], []

    def place_by_end(self, row: int, job: int, machine: int) -> Place | None:
        """Of a row whose start was cleared. None if it has no end, or one that the job's duration does not explain."""
        if (end := self.span(row)[1]) is None or takes_batches(self.instance, machine):
            return None
        starts = range(round(end) - duration_on(self.instance, job, machine), -1, -1)
        start = next((it for it in starts if 0 < self._end(job, machine, it) <= end), None)
        if not self.instance.entry("pausable", job):
            start = starts.start
        return None if start is None else Place(machine, start)

    def notice(self) -> None:
        if rows := self._rounded:
            length = Terms(self.instance).length(1)
            log.warning(
                "%s: the start is moved to the nearest slot of %s; see --slot-minutes%s",
                *(self._table.place(rows[0]), length, and_more(rows)),
            )

    def _fact(self, row: int, role: str) -> str:
        cell = self._filled[role][row] if role in self._filled else ""
        return "" if is_missing(cell) else cell

    def _readings(self, row: int, role: str, after: Fraction | None = None) -> list[Fraction]:
        if role != "start" and not self._fact(row, role):
            return []
        try:
            return self._moments[role].read(row, after)
        except BadCell as problem:
            raise self._table.fault(self._moments[role].column, row, role, problem) from None

    def _best_start(self, readings: list[Fraction], stated: list[Fraction], job: int, machine: int) -> int:
        """Of two readings: the one that gives the row's end, overlaps no row above, and keeps the rows in order."""
        ends = {round(reading): self._end(job, machine, round(reading)) for reading in readings}

        def doubts(start: int) -> tuple[bool, ...]:
            held = [(first, last) for host, first, last in self._held if host == machine]
            joined = [last for first, last in held if first == start and takes_batches(self.instance, machine)]
            overlaps = not joined and any(first < ends[start] and start < last for first, last in held)
            return max([ends[start], *joined]) not in stated, overlaps, bool(self._held) and start < self._held[-1][1]

        start = min(ends, key=doubts) if len(ends) > 1 else min(ends)
        self._held.append((machine, start, ends[start]))
        return start

    def _stated_ends(self, row: int, starts: list[Fraction]) -> list[Fraction]:
        if "end" in self._moments:
            with suppress(BadCell):
                return self._moments["end"].read(row, starts[0])
        return [] if (length := self._lengths[row]) is None else [start + length for start in starts]

    def _end(self, job: int, machine: int, start: int) -> int:
        """When the job ends, or 0 if it cannot start then."""
        fault, end = self.instance.rules.fault_and_end(job, machine, start)
        return 0 if fault in (Fault.CLOSED, Fault.CANNOT_PAUSE) else end
