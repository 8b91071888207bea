"""A plan as a table of job, machine and start: what bpm-show --csv wrote, or what a person typed."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, get_args

import numpy as np

from ...model.constraints.history import AS_OF, CANCELLED
from ...model.costs.stretch import Kind
from ...model.costs.switches import Switch
from ...model.errors import InputError, log
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.rules._rules import Fault
from ...model.schedule import UNPLACED
from ...model.words.phrases import and_more, listing, shown
from ...model.words.terms import Terms
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import folded
from ..settings import ImportSettings
from ..tables.roles import Roles
from ..tables.table import Table
from .entries import Names, numbered
from .moment_columns import Moments, read_lengths
from .plan_columns import find_plan_roles
from .progress import State, read_states
from .steps import step_name

# Between the names in the column CANCELLED.
BETWEEN_NAMES = " | "
OTHER_END = 'the "end" does not follow from the start and the job\'s duration, which count'


class Said(NamedTuple):
    """What a job's row says beside its machine and start. The status was written at `as_of`, if that is known."""

    place: str
    state: State | None = None
    end: Fraction | None = None
    is_other_end: bool = False
    actual_start: Fraction | None = None
    actual_end: Fraction | None = None
    as_of: Fraction | None = None


class Stranger(NamedTuple):
    """A row for no known job. One that had begun has its `run`: a machine, a start and an end."""

    place: str
    name: str
    run: tuple[int, int, int] | None = None
    energy: float | None = None


@dataclass
class Rows:
    """Each job's machine and start, where it has a row. A start before the prices begin is negative.

    `faults` are those of the rows themselves. `switches` are by machine.
    """

    label: str
    machine: Slots
    start: Slots
    said: dict[int, Said] = field(default_factory=dict)
    cancelled: set[int] = field(default_factory=set)
    switches: dict[int, list[Switch]] = field(default_factory=lambda: defaultdict(list))
    strangers: list[Stranger] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, instance: Instance, label: str = "") -> "Rows":
        return cls(
            label, np.full(instance.job_count, UNPLACED, np.int32), np.full(instance.job_count, UNPLACED, np.int32)
        )


def own_columns(instance: Instance) -> dict[str, list[str]]:
    """The job table's, as the import left them in the instance."""
    columns = instance.extra.get("job_columns")
    items = columns.items() if isinstance(columns, dict) else ()
    return {header: cells for header, cells in items if isinstance(cells, list) and len(cells) == instance.job_count}


def read_rows(table: Table, instance: Instance, settings: ImportSettings, reads_status: bool = False) -> Rows:
    machines, rows = Names(instance.machines, instance.machine_count), Rows.empty(instance, table.label)
    roles = find_plan_roles(table, machines, own_columns(instance), reads_status)
    cancelled = [name for cell in _cells(roles, CANCELLED) for name in cell.split(BETWEEN_NAMES.strip()) if name]
    if activity := roles.get("activity"):
        _read_switches(roles, rows, machines, instance, settings)
        pairs = enumerate(zip(activity.cells, _cells(roles, "job"), strict=True))
        roles.keep(row for row, (kind, name) in pairs if _is_job(folded(kind), name))
    table, states, times = roles.table, read_states(roles), _Times(roles, instance, settings)
    names = list(map(step_name, _cells(roles, "job"), _cells(roles, "step")))
    jobs, seen = _job_finder(instance, names), set[int]()
    written, cleared = _cells(roles, AS_OF), list[str]()
    ended = {job["name"] for job in instance.history["jobs"]} if instance.history else set()
    for row, (name, host, energy) in enumerate(
        zip(names, _cells(roles, "machine"), _cells(roles, "energy"), strict=True)
    ):
        place, copies, found = table.place(row), jobs.find(name), machines.find(host)
        is_unplaced = not times.has_start(row) and (is_missing(host) or reads_status)
        # A status that bpm-show wrote does not outrank a start that was cleared since.
        is_stale = states[row] in (State.WAITING, State.RUNNING) and reads_status and not is_missing(written[row])
        if is_unplaced and (is_stale or states[row] in (None, State.WAITING)):
            cleared += [place] if copies and found and (is_stale or states[row] is None) else []
            continue
        if name in ended and not copies:
            continue
        if not copies:
            has_begun = states[row] in (State.RUNNING, State.DONE) and len(found) == 1
            rows.strangers.append(
                Stranger(place, name, times.run(row, found[0]) if has_begun else None, _number(energy))
            )
            continue
        job = next((job for job in copies if job not in seen), copies[0])
        if job in seen:
            rows.faults.append(f"{place}: job {shown(name)} has a row already")
        elif states[row] is State.CANCELLED:
            rows.cancelled.add(job)
        elif len(found) != 1:
            rows.faults.append(f"{place}: the machine {shown(host)} is not one of {listing(machines.all, 12)}")
        else:
            try:
                rows.start[job], said = times.read(row, job, found[0])
                rows.machine[job], rows.said[job] = found[0], said._replace(state=states[row])
            except InputError as error:
                rows.faults.append(str(error))
        seen.add(job)
    rows.cancelled.update(job for name in cancelled for job in jobs.find(name.strip()) if job not in seen)
    if cleared:
        notice = "has no start, so it is run anew; any hours that it has already run are not in the week's bill"
        log.warning("%s: %s%s", cleared[0], notice, and_more(cleared))
    times.notice()
    return rows


def _is_job(activity: str, name: str) -> bool:
    """A row with a name is a job's, unless its activity is one of the others that bpm-show writes."""
    return activity in ("job", "") or (bool(name) and activity not in get_args(Kind))


def _cells(roles: Roles, role: str) -> list[str]:
    return column.cells if (column := roles.get(role)) else [""] * len(roles.table.lines)


def _number(cell: str) -> float | None:
    with suppress(BadCell):
        return float(parse_number(cell, "," if "." not in cell else ".").value)
    return None


def _job_finder(instance: Instance, names: list[str]) -> Names:
    """A plan may know the jobs by another column of their table, as one from before they had steps does."""
    finder = Names(instance.jobs, instance.job_count)
    if all(map(finder.find, names)):
        return finder
    others = (Names(numbered(cells), instance.job_count) for cells in own_columns(instance).values())
    return max((finder, *others), key=lambda it: sum(bool(name and it.find(name)) for name in names))


def _read_switches(roles: Roles, rows: Rows, machines: Names, instance: Instance, settings: ImportSettings) -> None:
    """One that cannot be read is left out, so that the machine's no longer fit."""
    starts = Moments(roles, "start", Calendar.of(instance), settings)
    cells = zip(*(_cells(roles, role) for role in ("activity", "machine", "off state")), strict=True)
    for row, (activity, host, state) in enumerate(cells):
        if folded(activity) in ("switch on", "switch off") and len(found := machines.find(host)) == 1:
            with suppress(BadCell):
                for slot in starts.read(row)[:1]:
                    is_on = folded(activity) == "switch on"
                    rows.switches[found[0]].append((round(slot), "on" if is_on else int(_number(state) or 0)))
    for switches in rows.switches.values():
        switches.sort(key=lambda switch: switch[0])


class _Times:
    """Reads a row's times. A spreadsheet drops the offset that tells the two hours apart as the clocks go back."""

    def __init__(self, roles: Roles, instance: Instance, settings: ImportSettings) -> None:
        self._table, self._instance = roles.table, instance
        self._moments = {
            role: Moments(roles, role, Calendar.of(instance), settings, is_end=role.endswith("end"))
            for role in ("start", "end", "actual start", "actual end", AS_OF)
            if roles.get(role) or role == "start" or (role == "end" and roles.get("hours"))
        }
        self._lengths: list[Fraction | None] = [None] * len(roles.table.lines)
        with suppress(InputError):
            self._lengths = read_lengths(roles, int(instance.slot_minutes or 0) or None, settings)
        self._filled = {role: column.cells for role in self._moments if (column := roles.get(role))}
        self._rounded: list[int] = []
        self._held: list[tuple[int, int, int]] = []

    def has_start(self, row: int) -> bool:
        return not is_missing(self._moments["start"].column.cells[row]) or bool(self._fact(row, "actual start"))

    def read(self, row: int, job: int, machine: int) -> tuple[int, Said]:
        """An actual start goes before the planned one, and an end that only follows from that is not given."""
        actual = next(iter(self._readings(row, "actual start")), None)
        readings = self._readings(row, "start") or ([] if actual is None else [actual])
        if not readings:
            raise self._table.fault(self._moments["start"].column, row, "start", "is not a time")
        stated = self._stated_ends(row, readings)
        start = self._best_start(readings, stated, job, machine)
        reading, own_end = min(readings, key=lambda it: abs(it - start)), self._end(job, machine, start)
        end = min(stated, key=lambda it: abs(it - own_end)) + start - reading if stated else None
        is_other_end = end is not None and own_end > 0 and not -1 < end - own_end <= 0
        if (reading if actual is None else actual).denominator > 1:
            self._rounded.append(row)
        said = Said(
            place=self._table.place(row),
            end=end if actual is None or is_other_end else None,
            is_other_end=is_other_end,
            actual_start=actual,
            actual_end=max(self._readings(row, "actual end", reading if actual is None else actual), default=None),
            as_of=max(self._readings(row, AS_OF), default=None),
        )
        return start if actual is None else round(actual), said

    def run(self, row: int, machine: int) -> tuple[int, int, int] | None:
        with suppress(InputError):
            starts = self._readings(row, "actual start") or self._readings(row, "start")
            if starts and (ends := self._readings(row, "actual end", starts[0]) or self._stated_ends(row, starts)):
                return machine, round(starts[0]), round(max(*ends, starts[0]))
        return None

    def notice(self) -> None:
        if rows := self._rounded:
            length = Terms(self._instance).length(1)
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
            overlaps = any(host == machine and first < ends[start] and start < last for host, first, last in self._held)
            return ends[start] not in stated, overlaps, bool(self._held) and start < self._held[-1][1]

        start = min(ends, key=doubts) if len(ends) > 1 else min(ends)
        self._held.append((machine, start, ends[start]))
        return start

    def _stated_ends(self, row: int, starts: list[Fraction]) -> list[Fraction]:
        if "end" in self._moments:
            with suppress(BadCell):
                return self._moments["end"].read(row, starts[0])
        return [] if (length := self._lengths[row]) is None else [start + length for start in starts]

    def _end(self, job: int, machine: int, start: int) -> int:
        """0 where it cannot run from then."""
        faults, ends, _ = self._instance.rules.runs(*np.array([[job], [machine], [start]], np.int32))
        return 0 if faults[0] in (Fault.CLOSED, Fault.CANNOT_PAUSE) else int(ends[0])
