"""A plan as a table of job, machine and start: what bpm-show --csv wrote, or what a person typed."""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from typing import get_args

from ...model.constraints.batches import has_batches, takes_batches
from ...model.constraints.history import AS_OF, CANCELLED
from ...model.costs.stretch import SWITCH_KINDS, Kind
from ...model.costs.switches import Switch
from ...model.errors import InputError, log
from ...model.instance import Instance
from ...model.rules._rules import Fault
from ...model.words.phrases import and_more, listing, shown
from ...model.words.terms import Terms
from ...replanning.facts import Occupation, Place, ReportedPlan, ReportedStatus, Status, UnknownJob
from ...replanning.placements import in_batches
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import folded
from ..settings import ImportSettings
from ..tables.roles import Roles
from ..tables.table import Table
from .entries import Names, numbered
from .moment_columns import Moments, read_lengths
from .own_columns import BETWEEN_NAMES, own_columns
from .plan_batches import notice_numbers, with_shared_start
from .plan_columns import find_plan_roles
from .progress import read_statuses
from .steps import step_name


def read_plan(table: Table, instance: Instance, settings: ImportSettings, reads_status: bool = False) -> ReportedPlan:
    """A row that cannot be read is one of the plan's faults. Only a re-plan `reads_status`."""
    machines = Names(instance.machines, instance.machine_count)
    roles = find_plan_roles(table, machines, own_columns(instance), reads_status, has_batches(instance))
    listed = [name for cell in _cells(roles, CANCELLED) for name in cell.split(BETWEEN_NAMES.strip()) if name]
    switches = {}
    if activity := roles.get("activity"):
        switches = _read_switches(roles, machines, instance, settings)
        pairs = enumerate(zip(activity.cells, _cells(roles, "job"), strict=True))
        roles.keep(row for row, (kind, name) in pairs if _is_job(folded(kind), name))
    statuses, times = read_statuses(roles), _Times(roles, instance, settings)
    names = list(map(step_name, _cells(roles, "job"), _cells(roles, "step")))
    jobs, written = _job_finder(instance, names), _cells(roles, AS_OF)
    ended = {job["name"] for job in instance.history["jobs"]} if instance.history else set()
    reports: dict[int, ReportedStatus] = {}
    unknown_jobs: list[UnknownJob] = []
    numbers, numbered_rows = _cells(roles, "load"), list[tuple[str, str, Place | None]]()
    seen, cancelled = set[int](), set[int]()
    faults, cleared = list[str](), list[str]()
    rows = zip(names, _cells(roles, "machine"), _cells(roles, "energy"), statuses, strict=True)
    for row, (name, host, energy, status) in enumerate(rows):
        source, copies, found = roles.table.place(row), jobs.find(name), machines.find(host)
        is_unplaced = not times.has_start(row) and (is_missing(host) or reads_status)
        # A status that bpm-show wrote does not outrank a start that was cleared since.
        is_stale = status in (Status.NOT_STARTED, Status.RUNNING) and reads_status and not is_missing(written[row])
        if is_unplaced and (is_stale or status in (None, Status.NOT_STARTED)):
            cleared += [source] if copies and found and (is_stale or status is None) else []
            numbered_rows += [(source, numbers[row], None)] if copies and not (found and reads_status) else []
            continue
        if name in ended and not copies:
            continue
        if not copies:
            has_begun = status in (Status.RUNNING, Status.DONE) and len(found) == 1
            occupation = times.occupation(row, found[0]) if has_begun else None
            unknown_jobs.append(UnknownJob(source, name, occupation, _number(energy)))
            continue
        job = next((job for job in copies if job not in seen), copies[0])
        if job in seen:
            faults.append(f"{source}: job {shown(name)} has a row already")
        elif status is Status.CANCELLED:
            cancelled.add(job)
        elif len(found) != 1:
            faults.append(f"{source}: the machine {shown(host)} is not one of {listing(machines.all, 12)}")
        else:
            try:
                reports[job] = times.report(row, job, found[0], status)
                numbered_rows.append((source, numbers[row], times.planned[job]))
            except InputError as error:
                faults.append(str(error))
        seen.add(job)
    cancelled.update(job for name in listed for job in jobs.find(name.strip()) if job not in seen)
    if cleared:
        notice = "has no start, so it is run anew; any hours that it has already run are not in the week's bill"
        log.warning("%s: %s%s", cleared[0], notice, and_more(cleared))
    times.notice()
    notice_numbers(instance, numbered_rows)
    for batch in in_batches(instance, times.planned):
        reports |= with_shared_start(times.in_one_batch({job: reports[job] for job in batch}))
    return ReportedPlan(table.label, reports, cancelled, switches, unknown_jobs, faults)


def _is_other_end(stated: Fraction | None, end: int) -> bool:
    """An `end` of 0 is not known."""
    return stated is not None and end > 0 and not -1 < stated - end <= 0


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
    """A plan may name the jobs by another column of their table, for example if it was made before they had steps."""
    finder = Names(instance.jobs, instance.job_count)
    if all(map(finder.find, names)):
        return finder
    others = (Names(numbered(cells), instance.job_count) for cells in own_columns(instance).values())
    return max((finder, *others), key=lambda it: sum(bool(name and it.find(name)) for name in names))


def _read_switches(
    roles: Roles, machines: Names, instance: Instance, settings: ImportSettings
) -> dict[int, list[Switch]]:
    """By machine. A switch that cannot be read is left out, so that the others do not fit and are worked out anew."""
    switches: dict[int, list[Switch]] = defaultdict(list)
    starts = Moments(roles, "start", Calendar.of(instance), settings)
    cells = zip(*(_cells(roles, role) for role in ("activity", "machine", "off state")), strict=True)
    for row, (activity, host, state) in enumerate(cells):
        if folded(activity) in SWITCH_KINDS and len(found := machines.find(host)) == 1:
            with suppress(BadCell):
                for slot in starts.read(row)[:1]:
                    is_on = folded(activity) == "switch on"
                    switches[found[0]].append((round(slot), "on" if is_on else int(_number(state) or 0)))
    return {machine: sorted(own, key=lambda switch: switch[0]) for machine, own in switches.items()}


class _Times:
    """Reads a row's times.

    A time has two readings in the hour that repeats as the clocks go back, since a spreadsheet drops its UTC offset.
    `planned` has each job's place by the column "start".
    """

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

    def occupation(self, row: int, machine: int) -> Occupation | None:
        with suppress(InputError):
            starts = self._readings(row, "actual start") or self._readings(row, "start")
            if starts and (ends := self._readings(row, "actual end", starts[0]) or self._stated_ends(row, starts)):
                return Occupation(machine, round(starts[0]), round(max(*ends, starts[0])))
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
            held = [(first, last) for host, first, last in self._held if host == machine]
            joined = [last for first, last in held if first == start and takes_batches(self._instance, machine)]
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
        fault, end = self._instance.rules.fault_and_end(job, machine, start)
        return 0 if fault in (Fault.CLOSED, Fault.CANNOT_PAUSE) else end
