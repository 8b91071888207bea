"""A plan as a table of job, machine and start: what bpm-show --csv wrote, or what a person typed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import get_args

from ...model.constraints.batches import has_batches
from ...model.constraints.history import AS_OF, CANCELLED
from ...model.costs.stretch import SWITCH_KINDS, Kind
from ...model.costs.switches import Switch
from ...model.errors import InputError, log
from ...model.instance import Instance
from ...model.words.phrases import and_more, listing, shown
from ...replanning import identities
from ...replanning.facts import Place, ReportedPlan, ReportedStatus, Status, UnknownJob
from ...replanning.identities import Identity
from ...replanning.placements import in_batches
from ...replanning.runs import duration_on
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.words import folded
from ..settings import ImportSettings
from ..tables.roles import Roles
from ..tables.table import Table
from .entries import Names, loose_name, numbered, unmarked
from .moment_columns import Moments
from .own_columns import BETWEEN_NAMES, own_columns
from .plan_batches import notice_numbers, with_shared_start
from .plan_cancelled import rowless_jobs
from .plan_columns import carried_columns, find_plan_roles
from .plan_evidence import Listed
from .plan_progress import Remaining
from .plan_roll import ReadPlan, namesakes_of, roll_call
from .plan_times import Times
from .progress import read_statuses
from .steps import step_name


def read_plan(table: Table, instance: Instance, settings: ImportSettings, now: Fraction | None = None) -> ReadPlan:
    """A row that cannot be read is one of the plan's faults. Only a re-plan has a `now`, and reads the statuses."""
    machines = Names(instance.machines, instance.machine_count)
    roles = find_plan_roles(table, machines, own_columns(instance), now is not None, has_batches(instance))
    cancelled = BETWEEN_NAMES.join(filter(None, _cells(roles, CANCELLED)))
    former = identities.from_cell(" ".join(_cells(roles, identities.FORMER)))
    switches = {}
    if activity := roles.get("activity"):
        switches = _read_switches(roles, machines, instance, settings)
        pairs = enumerate(zip(activity.cells, _cells(roles, "job"), strict=True))
        roles.keep(row for row, (kind, name) in pairs if _is_job(folded(kind), name))
    ended = {job["name"] for job in (instance.history or {}).get("jobs", ())} - set(instance.jobs or ())
    roles.keep(row for row, name in enumerate(_names(roles, instance)) if name not in ended)
    reader = _Rows(roles, instance, machines, settings, now)
    reader.read(cancelled, former)
    return ReadPlan(reader.roll, reader.plan(switches))


class _Rows:
    """Matches the rows with the jobs, and then sorts them by what they report."""

    def __init__(
        self, roles: Roles, instance: Instance, machines: Names, settings: ImportSettings, now: Fraction | None
    ) -> None:
        self._roles, self._instance, self._machines, self._settings, self._now = (
            roles,
            instance,
            machines,
            settings,
            now,
        )
        self._statuses, self._times = read_statuses(roles), Times(roles, instance, settings)
        self._remaining = Remaining(roles, int(instance.slot_minutes or 0) or None, settings)
        self._cells = {role: _cells(roles, role) for role in ("machine", "energy", "late cost", "load", AS_OF)}
        found = enumerate(map(machines.find, self._cells["machine"]))
        self._hosts = {row: own[0] for row, own in found if len(own) == 1}
        self._reports: dict[int, ReportedStatus] = {}
        self._cleared: dict[int, Place | None] = {}
        self._left_out, self._cancelled, self._cancelled_earlier = set[int](), set[int](), set[int]()
        self._unknown, self._faults, self._run_anew = list[UnknownJob](), list[str](), list[str]()
        self._loads: list[tuple[str, str, Place | None]] = []

    def read(self, cancelled: str, former: list[Identity]) -> None:
        """The arguments are what the plan's last columns say of jobs that have no row."""
        own = list(_identities(self._roles, self._instance))
        names, seen = namesakes_of(self._instance, own), Counter[object]()
        rows = []
        for row, identity in enumerate(own):
            # Rows that differ in their cells are namesakes, of which the job table may have lost some.
            key = loose_name(identity.name), identity.serial, *identity.cells.values()
            seen[key] += 1
            if 0 < names.count(identity) < seen[key] and not self._is_over(row):
                self._faults.append(f"{self._roles.table.place(row)}: job {shown(identity.name)} has a row already")
            else:
                rows.append(row)
        listed = [self._listed(row, own[row]) for row in rows]
        rowless = list(rowless_jobs(self._roles.table.label, cancelled, former, own, names))
        hosts = {at: self._hosts[row] for at, row in enumerate(rows) if row in self._hosts}
        self.roll, job_of = roll_call(self._instance, listed + rowless, hosts, self._now is not None)
        self._times.instance = self.roll.instance
        for row, job in zip(rows, job_of, strict=False):
            try:
                self._read_row(row, job, own[row].name)
            except InputError as error:
                self._faults.append(str(error))
        jobs = zip(rowless, job_of[len(rows) :], strict=True)
        self._cancelled_earlier = {job for it, job in jobs if job is not None and it.is_cancelled}

    def plan(self, switches: dict[int, list[Switch]]) -> ReportedPlan:
        if sources := self._run_anew:
            log.warning(
                "%s: has no start, so it is run anew; any hours that it has already run are not in the week's bill, "
                'unless you give the time "remaining"%s',
                *(sources[0], and_more(sources)),
            )
        instance, times, reports = self.roll.instance, self._times, self._reports
        times.notice()
        notice_numbers(instance, self._loads)
        for batch in in_batches(instance, {job: place for job, place in times.planned.items() if job in reports}):
            reports |= with_shared_start(times.in_one_batch({job: reports[job] for job in batch}))
        return ReportedPlan(
            label=self._roles.table.label,
            jobs=reports,
            cancelled=self._cancelled | self._cancelled_earlier,
            switches=switches,
            unknown_jobs=self._unknown,
            faults=self._faults,
            cleared=self._cleared,
            left_out=self._left_out,
            cancelled_earlier=self._cancelled_earlier,
        )

    def _is_over(self, row: int) -> bool:
        return self._statuses[row] is Status.DONE and self._now is not None

    def _status(self, row: int) -> Status | None:
        """None for one that bpm-show may have written, as the job may have begun or ended since."""
        status = self._statuses[row]
        is_written = status in (Status.NOT_STARTED, Status.RUNNING) and not is_missing(self._cells[AS_OF][row])
        return None if is_written and self._now is not None else status

    def _listed(self, row: int, identity: Identity) -> Listed:
        source, status, times = self._roles.table.place(row), self._status(row), self._times
        overrun = partial(times.overrun, row, self._hosts.get(row))
        if self._now is None or status is Status.NOT_STARTED:
            return Listed(source, identity, overrun=overrun)
        start, end = times.span(row)
        has_begun = status is not None or (start is not None and start < self._now)
        is_closed = status in (Status.DONE, Status.CANCELLED)
        is_closed |= has_begun and status is None and (end is None or end <= self._now) and not self._remaining.has(row)
        return Listed(source, identity, has_begun, is_closed, status is Status.CANCELLED, overrun)

    def _read_row(self, row: int, job: int | None, name: str) -> None:
        source, status, host = self._roles.table.place(row), self._status(row), self._cells["machine"][row]
        machine, has_start = self._hosts.get(row), self._times.has_start(row)
        is_unplaced = not has_start and (is_missing(host) or self._now is not None)
        if job is None:
            has_begun = self._now is not None and status not in (Status.NOT_STARTED, Status.CANCELLED)
            occupation = self._times.occupation(row, machine) if has_begun and machine is not None else None
            is_reported = status is not None or self._times.has_facts(row)
            said = (status or Status.RUNNING) if is_reported else None
            if self._now is not None or not is_unplaced:
                energy, late_cost = (_number(self._cells[role][row]) for role in ("energy", "late cost"))
                self._unknown.append(UnknownJob(source, name, occupation, energy, said, late_cost))
        elif status is Status.CANCELLED:
            self._cancelled.add(job)
        elif is_unplaced and status in (None, Status.NOT_STARTED, Status.STOPPED):
            self._read_unplaced(row, job, machine)
        elif machine is None:
            raise InputError(f"{source}: the machine {shown(host)} is not one of {listing(self._machines.all, 12)}")
        else:
            self._reports[job] = self._with_remaining(
                row, job, self._times.report(row, job, machine, self._statuses[row])
            )
            self._loads.append((source, self._cells["load"][row], self._times.planned[job]))

    def _read_unplaced(self, row: int, job: int, machine: int | None) -> None:
        """Its end may still tell where it was."""
        source, instance = self._roles.table.place(row), self.roll.instance
        place = None if machine is None else self._times.place_by_end(row, job, machine)
        left = self._slots_left(row, job, machine or 0)
        if left is not None and 0 < left < duration_on(instance, job, machine or 0):
            if place is None or self._now is None or place.start >= self._now:
                raise InputError(f"{source}: a part of it is done; give its machine and start, which the bill needs")
            self._reports[job] = ReportedStatus(source, place, Status.STOPPED, remaining=left)
            return
        was_left_out = machine is None and self._times.span(row)[1] is None and self._statuses[row] is None
        if was_left_out and instance.entry("drop_costs", job) is not None:
            self._left_out.add(job)
        else:
            self._cleared[job] = place
        if machine is not None and self._status(row) is not Status.NOT_STARTED:
            self._run_anew.append(source)
        if machine is None or self._now is None:
            self._loads.append((source, self._cells["load"][row], None))

    def _slots_left(self, row: int, job: int, machine: int) -> Fraction | None:
        """A quantity is of the whole job, with any part that ran before an earlier stop."""
        if job >= self._instance.job_count:
            return None
        return self._remaining.slots(row, duration_on(self._instance, job, machine), self.roll.jobs[job].cells)

    def _with_remaining(self, row: int, job: int, report: ReportedStatus) -> ReportedStatus:
        machine, start = report.place
        left, whole = self._slots_left(row, job, machine), duration_on(self.roll.instance, job, machine)
        is_reported = report.actual_start is not None or self._statuses[row] is Status.RUNNING
        is_due = self._now is not None and start < self._now
        has_not_begun = self._status(row) is Status.NOT_STARTED or not (is_due or self._roles.get("quantity done"))
        if left == 0 and has_not_begun and not is_reported and report.status is not Status.DONE:
            advice = 'set its status to "done", or empty that cell'
            raise InputError(f"{report.source}: has not begun, but nothing of it is remaining; {advice}")
        is_waiting = report.status is Status.STOPPED and not is_due and not is_reported
        if is_waiting or (left is not None and left == whole and not is_reported and report.status is not Status.DONE):
            return report._replace(status=Status.NOT_STARTED, as_of=None if is_due else report.as_of)
        if report.status is Status.STOPPED and left is None:
            raise InputError(
                f'{report.source}: has stopped; give the time "remaining" or the "quantity done", or clear its start '
                "to run it anew"
            )
        is_stale = left is not None and is_due and report.status is Status.NOT_STARTED and report.is_as_written
        return report._replace(remaining=left, status=None if is_stale else report.status)


def _identities(roles: Roles, instance: Instance) -> Iterator[Identity]:
    carried = carried_columns(roles, own_columns(instance))
    dues = [column for column in roles.all("figure") if column.header == "due"]
    own = (_cells(roles, role) for role in (identities.SERIAL, identities.MARK, identities.FINGERPRINT))
    for row, (name, serial, mark, fingerprint) in enumerate(zip(_names(roles, instance), *own, strict=True)):
        cells = {header: unmarked(column.cells[row]) for header, column in carried.items()}
        cells |= {"due": dues[0].cells[row]} if dues and not fingerprint else {}
        yield Identity(name, identities.read_serial(serial), mark, fingerprint, cells)


def _names(roles: Roles, instance: Instance) -> list[str]:
    """A plan may name the jobs by another column of their table, for example if it was made before they had steps."""
    names = list(map(step_name, map(unmarked, _cells(roles, "job")), _cells(roles, "step")))
    finder = Names(instance.jobs, instance.job_count)
    if roles.get(identities.FINGERPRINT) or all(map(finder.find, names)):
        return names
    others = (Names(numbered(cells), instance.job_count) for cells in own_columns(instance).values())
    best = max((finder, *others), key=lambda it: sum(bool(name and it.find(name)) for name in names))
    if best is finder:
        return names
    seen = set[int]()
    for row, name in enumerate(names):
        if copies := best.find(name):
            job = next((job for job in copies if job not in seen), copies[0])
            names[row] = finder.all[job]
            seen.add(job)
    return names


def _is_job(activity: str, name: str) -> bool:
    """A row with a name is a job's, unless its activity is one of the others that bpm-show writes."""
    return activity in ("job", "") or (bool(name) and activity not in get_args(Kind))


def _cells(roles: Roles, role: str) -> list[str]:
    return column.cells if (column := roles.get(role)) else [""] * len(roles.table.lines)


def _number(cell: str) -> float | None:
    with suppress(BadCell):
        return float(parse_number(cell, "," if "." not in cell else ".").value)
    return None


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
