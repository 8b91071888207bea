"""A table of jobs: names, durations, and what constrains each."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from ...model.constraints.resources import Need
from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.moments import Calendar
from ..cells.money import rounded_cost
from ..cells.numbers import BadCell, is_missing, is_number
from ..faults import Faults
from ..settings import ImportSettings
from ..tables.arithmetic import HEADER
from ..tables.layout import sample
from ..tables.roles import Roles
from ..tables.table import Column, Table
from .alternatives import find_alternatives, join_modes
from .batches import MAX_DURATION, SIZE, read_max_durations, read_sizes
from .binding import refuse_binding
from .costs import Costs
from .durations import Durations
from .entries import Names, copies
from .job_columns import JOBS, find_job_roles, giving_times, has_weekday
from .links import Links
from .lots import Lot, read_lots
from .machines import Machines
from .notes import NOTE, NOTES, is_note
from .plan_evidence import is_id
from .resources import Resources
from .steps import Routings
from .timeline import Timeline
from .validity import limits_the_period
from .work import read_work

# All that a job's row says beside its constraints goes into the instance, up to so many characters.
_MOST_TEXT = 10_000_000


def _finished_rows(roles: Roles) -> set[int]:
    """Those for which a formula gives a duration of 0, as all their pieces are made. No other column adds time."""
    column = roles.get("duration")
    if not (column and len(HEADER.findall(column.origin)) > 1) or roles.get("setup time") or roles.get("cycle time"):
        return set()
    if rows := [row for row, cell in enumerate(column.cells) if cell == "0"]:
        log.warning("%s: the formula gives a duration of 0, so left out%s", roles.table.place(rows[0]), and_more(rows))
    return set(rows)


class Jobs:
    """`families` are the folded names in the table of changeovers, if there is one."""

    def __init__(
        self, table: Table, machines: Machines, families: set[str], resources: Resources, settings: ImportSettings
    ) -> None:
        self._roles, name = find_job_roles(table, machines, families, resources, settings.loads)
        self._resources, self._settings, faults = resources, settings, Faults()
        self._capacities, lots = machines.capacities, read_lots(self._roles, settings)
        counts = list(map(len, lots)) if self._roles.get("cycle time") or self._roles.get("lot size") else None
        finished = _finished_rows(self._roles)
        lots = [[] if row in finished else own for row, own in enumerate(lots)]
        with faults.gathered():
            self._routings = Routings(self._roles)
            self._row_names = self._routings.names or (name.cells if name else None)
            self._alternatives = find_alternatives(self._roles, self._row_names)
            others = {row for rows in self._alternatives.values() for row in rows}
            self._routings.leave_out(others)
            others |= finished
            self.rows, self.names = copies(self._roles, JOBS, settings, self._row_names, counts, others)
        with faults.gathered():
            self.durations = Durations(self._roles, machines, lots, settings)
        faults.check()
        machines.refuse_naming(Names(self.names or [], 0))
        self.lots = (
            [lot for own in lots for lot in own if lot.row not in others]
            if counts
            else [lots[row][0] for row in self.rows]
        )

    @property
    def has_families(self) -> bool:
        return self._roles.get("family") is not None

    @property
    def size_unit(self) -> str:
        """That of the sizes and the capacities in the instance."""
        return next((size.unit for size in read_sizes(self._roles, SIZE, self._settings) if size), "")

    def families(self) -> list[str] | None:
        """Where there are none, the tools are."""
        column = self._roles.get("family") or self._roles.get("tool")
        return [column.cells[row] for row in self.rows] if column else None

    def row_names(self) -> list[str] | None:
        """Where a lot size cuts the rows: the name that each job shares with the other lots of its row."""
        names = self._row_names if self._roles.get("lot size") else None
        return names and [names[row] for row in self.rows]

    def own_columns(self) -> dict[str, list[str]]:
        """What a plan should show of each job, by header: the columns that are not used, and those that name things."""
        naming = [it for role in ("order", "step", "family", "tool", "pieces") for it in self._roles.all(role)]
        notes = self._roles.all(NOTES.name)
        # A table with such headers has said for itself which names it wants shown.
        carried = self._roles.unused + self._roles.all("id") + notes + ([] if any(map(is_note, notes)) else naming)
        columns = sorted((it for it in carried if it.header), key=lambda it: it.position)
        found = {it.header.removeprefix(NOTE): [str(it.cells[row]) for row in self.rows] for it in columns}
        if (ids := self._roles.get("id")) and not is_id(ids.header):
            # A re-plan knows the column of IDs by its header.
            found["job id"] = [str(ids.cells[row]) for row in self.rows]
        if self._roles.get("lot size") and (pieces := self._roles.get("pieces")) and pieces.header:
            found[pieces.header] = [f"{float(lot.pieces):.15g}" if lot.pieces else "" for lot in self.lots]
        if sum(len(cell) + 3 for cells in found.values() for cell in cells) > _MOST_TEXT:
            log.warning("%s: its other columns are too long to be carried into the plan", self._roles.table.label)
            return {}
        return found

    def fields(self, timeline: Timeline, costs: Costs) -> dict[str, list[Any]]:
        """The durations and the jobs' constraints, as the arguments of an Instance."""
        table, faults = self._roles.table, self._roles.faults
        refuse_binding(self._roles, limits_the_period(self._roles, timeline))
        found: dict[str, list[Any]] = {}
        with faults.gathered():
            exact = self.durations.in_slots(timeline.slot_minutes, self.lots)
            self.durations.question_bare_numbers(timeline)
            work = read_work(self._roles, exact, self.durations, timeline.slot_minutes, self._settings)
            join_modes(work, self._alternatives, self._roles)
            by_job = {key: [entries[lot] for lot in self.lots] for key, entries in work.items()}
            self._notice_long_jobs(by_job["durations"], timeline)
            by_job["follows"] = self._follows(exact, timeline)
            by_job |= self._sizes(exact)
            if self._roles.get(MAX_DURATION.name):
                found["max_durations"] = read_max_durations(self._roles, exact, timeline, self._settings)
        with faults.gathered():
            found["needs"] = self._needs(timeline)
        for key, is_due in ("release", False), ("due", True):
            with faults.gathered():
                if self._roles.get(key):
                    found[key] = timeline.times(self._roles, key, is_due)
        with faults.gathered():
            if column := self._roles.get("late cost"):
                found["late_costs"] = costs.for_a_slot(table, column, "late cost")
        with faults.gathered():
            if column := self._roles.get("late fee"):
                found["late_fees"] = costs.once(table, column, "late fee")
        with faults.gathered():
            if column := self._roles.get("drop cost"):
                found["drop_costs"] = costs.once(table, column, "drop cost")
        with faults.gathered():
            if column := self._roles.get("pausable"):
                found["pausable"] = table.read(column, "pausable", _yes_or_no)
            if column := self._roles.get("not pausable"):
                if "pausable" in found:
                    raise InputError(f"{table.label}: two columns say which jobs may pause; {table.ignoring(column)}")
                found["pausable"] = [None if it is None else not it for it in table.read(column, "answer", _yes_or_no)]
        faults.check()
        self._notice_unused_times(timeline.calendar)
        self._routings.bind_ends(found)
        self._bring_into_period(found)
        by_job |= {key: [entries[row] for row in self.rows] for key, entries in found.items()}
        self._share_costs(by_job)
        return by_job

    def _notice_long_jobs(self, durations: list[int], timeline: Timeline) -> None:
        if long := {lot.row: own for lot, own in zip(self.lots, durations, strict=True) if own > timeline.slots}:
            row, slots = next(iter(long.items()))
            notice = f"takes {slots:,} slots, and the whole period has {timeline.slots:,}{and_more(list(long))}"
            log.warning("%s: %s; check its time's unit and its quantity", self._roles.table.place(row), notice)

    def _follows(self, exact: dict[Lot, dict[int | None, Fraction]], timeline: Timeline) -> list[Any]:
        lots: dict[int, list[Lot]] = defaultdict(list)
        for lot in exact:
            lots[lot.row].append(lot)
        for first, others in self._alternatives.items():
            lots[first] += [lot for row in others for lot in lots[row]]
        links = Links(self._roles, self._routings, self.lots, self.names, self._settings)
        return links.follows(timeline, lambda row: max(-it % 1 for lot in lots[row] for it in exact[lot].values()))

    def _sizes(self, exact: dict[Lot, dict[int | None, Fraction]]) -> dict[str, list[Any]]:
        """With the capacities, which share their unit. A job needs one only if it can go in a load."""
        roles, sizes = self._roles, self._routings.filled(read_sizes(self._roles, SIZE, self._settings))
        for lot, machines in exact.items() if (column := roles.get(SIZE.name)) else ():
            if column and sizes[lot.row] is None and any(map(self._capacities.takes_batches, machines)):
                raise roles.table.fault(column, lot.row, "size", "is not a number")
        return self._capacities.keys(roles, sizes, self.lots)

    def _share_costs(self, by_job: dict[str, list[Any]]) -> None:
        """A row's lots share its costs by their pieces."""
        for job, lot in enumerate(self.lots):
            for key in ("late_costs", "late_fees", "drop_costs") if lot.share != 1 else ():
                if key in by_job and by_job[key][job]:
                    by_job[key][job] = rounded_cost(Fraction(by_job[key][job]) * lot.share)
        fees = zip(self.lots, by_job.get("late_fees", ()), strict=False)
        if rows := list(dict.fromkeys(lot.row for lot, fee in fees if fee and lot.share != 1)):
            notice = "each lot that is late pays its share of the late fee, by its pieces"
            log.warning("%s: %s%s", self._roles.table.place(rows[0]), notice, and_more(rows))

    def _notice_unused_times(self, calendar: Calendar | None) -> None:
        table, lacking = self._roles.table, [role for role in ("due", "release") if not self._roles.get(role)]
        for column in self._roles.unused:
            if lacking and calendar and not words.MADE_ON.within(column.header) and _holds_moments(column, calendar):
                advice = giving_times(table, column, lacking)
                log.warning(
                    "%s: %s is not used, so no job keeps to its times; %s", table.label, shown(column.name), advice
                )

    def tools(self) -> list[tuple[Need, ...]]:
        """Each job's."""
        columns = [self._resources.tools(column, self.rows) for column in self._roles.all("tool")]
        return [tuple(need for own in columns for need in own[row]) for row in self.rows]

    def _needs(self, timeline: Timeline) -> list[list[Need] | None]:
        """Without the tools."""
        roles = self._roles
        columns = [self._resources.needs(roles.table, column, timeline) for column in roles.all("needs")]
        return [[need for own in columns for need in own[row]] or None for row in range(len(roles.table.lines))]

    def _bring_into_period(self, found: dict[str, list[Any]]) -> None:
        """Slots count from 0."""
        table, dues = self._roles.table, found.get("due", [None] * len(self._roles.table.lines))
        for rows, notice in (
            (
                [row for row, due in enumerate(dues) if due is not None and due < 0],
                "was due before the prices begin, and counts as due then",
            ),
            (
                [row for row, cost in enumerate(found.get("late_costs", ())) if cost and dues[row] is None],
                "has a late cost, but no due time",
            ),
            (
                [row for row, fee in enumerate(found.get("late_fees", ())) if fee and dues[row] is None],
                "has a late fee, but no due time",
            ),
        ):
            if rows:
                log.warning("%s: %s%s", table.place(rows[0]), notice, and_more(rows))
        if "due" in found:
            found["due"] = [due and max(due, 0) for due in dues]
        if "release" in found:
            found["release"] = [release and max(release, 0) for release in found["release"]]


def _yes_or_no(cell: str, _: int) -> bool | None:
    if is_missing(cell):
        return None
    if not words.is_yes_or_no(cell):
        raise BadCell("is not yes or no")
    return not words.NO.are(cell)


def _holds_moments(column: Column, calendar: Calendar) -> bool:
    """Some of its cells are times within the period. Others may be words, such as "in stock"."""
    cells = sample(column.cells, 20)
    if not cells or all(map(has_weekday, cells)):
        return bool(cells)
    # Among words, a bare number or a short name is no evidence of a time.
    dated = [cell for cell in cells if re.search(r"\d[-./:]\w|\d\.? \w{3}|^\w{3,} \d", cell) and not is_number(cell)]
    return _lie_within(cells, calendar) or any(_lie_within([cell], calendar) for cell in dated)


def _lie_within(cells: list[str], calendar: Calendar) -> bool:
    """All are times, and some lie within the period."""
    try:
        day_first = calendar.day_order(cells, None)
        slots = [calendar.read(cell, True, day_first)[0] for cell in cells]
    except (BadCell, OverflowError):
        return False
    return any(0 < slot <= calendar.slots for slot in slots)
