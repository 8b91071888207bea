"""A table of jobs: names, durations, and what constrains each."""

import re
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ...model.constraints.resources import Need
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_JOBS
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.headers import Qualifier, parse_header
from ..cells.measures import energy_unit, time_unit
from ..cells.moments import Calendar, weekday_of
from ..cells.money import names_money, rounded_cost
from ..cells.numbers import BadCell, is_missing, is_number
from ..cells.words import Words, folded
from ..faults import Faults
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Role, Roles, Test, headed
from ..tables.table import Column, Table
from .batches import MAX_DURATION, RECIPE, SIZE, find_batch_roles, read_max_durations, read_sizes
from .costs import Costs
from .cycles import CYCLE_ROLES, find_cycles
from .durations import Durations, machine_columns
from .entries import copies
from .kinds import Kind, cell_units, duration_evidence, find_basics, find_constraints, find_name, is_text
from .links import LINK_ROLES, Links, is_wait
from .lots import Lot, read_lots
from .machines import Machines, power_evidence
from .moment_columns import take_times_of_day
from .profiles import PROFILE
from .resources import CHANGE, Resources
from .steps import ORDER, STEP, Routings, find_steps
from .summaries import drop_summaries
from .timeline import Timeline
from .work import read_work

_ENERGY = Words("energy energie energia *verbrauch consumption")
# These head other things too, so they name machines or families only if their cells do.
_PERHAPS_MACHINES = Words("line lines linie* ligne* linea* allowed eligible work_cent* workcent* arbeitsplatz cell")
_PERHAPS_FAMILY = Words(
    "tool mould mold die material colour color recipe alloy group type werkzeug farbe gruppe filament"
)
_COST = Words("cost costs price penalty fee *kosten cout")
_ONCE = Words("fee fees flat once one_off lump_sum fixed *pauschal* einmal* forfait*")
_DROP = Words("drop reject* subcontract* sub_contract* outsourc* ablehnung* fremdvergabe* sous_traitance")
_FORM = Words("form form_nr formnummer")
# Beside a plain due time, these head an earlier or a later one.
_PROMISED = Words("promis* commit* agreed wanted zugesagt* zusage* vereinbart* prometid*")
_NEEDS = words.NEEDS | words.CREW
_IN_ONE_GO = Words("continuous in_one_go uninterrupted non_stop unterbrechungsfrei ununterbrochen am_stuck durchgehend")
# All that a job's row says beside its constraints goes into the instance, up to so many characters.
_MOST_TEXT = 10_000_000


def _is_energy(column: Column) -> bool:
    has_unit = energy_unit(column.header, whole=False) or any(map(energy_unit, cell_units(column)))
    return not names_money(column.header) and bool(
        has_unit or (_ENERGY.are(column.header) and power_evidence(column) < 2)
    )


def _is_late_cost(column: Column) -> bool:
    has_money = names_money(column.header) or any(map(names_money, sample(column.cells, 20)))
    return words.LATENESS.within(column.header) and (has_money or not duration_evidence(column))


def _is_late_fee(column: Column) -> bool:
    """One for each hour is a late cost."""
    is_for_time = any(time_unit(text, False) is not None for text in (column.header, *cell_units(column)))
    return _is_late_cost(column) and _ONCE.within(column.header) and not is_for_time


def _is_drop_cost(column: Column) -> bool:
    """A margin is none, and nor is a rate of rejects or the name of a subcontractor."""
    header = column.header
    is_cost = names_money(header) or _COST.within(header)
    return _DROP.within(header) and is_cost and not parse_header(header, _DROP | _COST).left_over


def _is_time(some: Words) -> Test:
    return lambda it: some.within(it.header) and not words.QUANTITY.within(it.header) and not _is_flag(it)


def _is_promise(column: Column) -> bool:
    is_timed = all(_has_weekday(cell) or re.search(r"\d[-./ ]\w", cell) for cell in sample(column.cells))
    is_plain = not parse_header(column.header, _PROMISED).left_over
    return _PROMISED.within(column.header) and is_plain and is_timed and not is_number(sample(column.cells)[0])


def _has_weekday(cell: str) -> bool:
    return weekday_of(cell.partition(" ")[0]) is not None


def _holds_moments(column: Column, calendar: Calendar) -> bool:
    """All its cells are times, and some lie within the period."""
    cells = sample(column.cells, 20)
    if not cells or all(map(_has_weekday, cells)):
        return bool(cells)
    try:
        day_first = calendar.day_order(cells, None)
        slots = [calendar.read(cell, True, day_first)[0] for cell in cells]
    except (BadCell, OverflowError):
        return False
    return any(0 < slot <= calendar.slots for slot in slots)


def _is_power(column: Column) -> bool:
    return power_evidence(column) > 0 and not (is_text(column) and not any(cell_units(column)))


def _is_machines(column: Column) -> bool:
    return words.MACHINE.within(column.header) and duration_evidence(column) < 2 and not power_evidence(column)


def _is_only(some: Words) -> Test:
    """The header says that, and no more. "Tool life" holds no tools."""
    return lambda it: some.within(it.header) and not parse_header(it.header, some).left_over and not _is_measure(it)


def _is_measure(column: Column) -> bool:
    is_counted = words.QUANTITY.within(column.header) or words.PRICE.within(column.header)
    # An X is a tick, but it may as well be a name.
    is_answer = _is_flag(column) and set(map(folded, sample(column.cells))) != {"x"}
    return is_counted or duration_evidence(column) > 1 or words.TIME.within(column.header) or is_answer


JOBS = Kind(
    thing="job",
    amount=Role("duration", words.DURATION),
    most=MAX_JOBS,
    thing_words=words.JOB,
    evidence=duration_evidence,
    constraints=(
        Role("drop cost", _DROP | _COST, _is_drop_cost),
        Role("late fee", words.LATENESS | _ONCE, _is_late_fee),
        Role("late cost", words.LATENESS, _is_late_cost, honours=Qualifier.PER_HOUR | Qualifier.PER_TIME),
        Role("not pausable", _IN_ONE_GO, lambda it: _IN_ONE_GO.within(it.header) and _is_flag(it)),
        Role(
            "pausable",
            words.PAUSABLE,
            lambda it: words.PAUSABLE.within(it.header) and duration_evidence(it) < 2,
            "not pausable",
        ),
        Role("family", words.FAMILY | _PERHAPS_FAMILY | RECIPE),
        Role(
            "due",
            words.DEADLINE | words.END | _PROMISED,
            lambda it: _is_time(words.DEADLINE)(it) and "start" not in folded(it.header),
            unless=words.RELEASE | Words("material supplier earliest"),
            is_moment=True,
        ),
        Role(
            "release",
            words.RELEASE | words.START,
            _is_time(words.RELEASE),
            unless=Words("until till bis latest"),
            is_moment=True,
        ),
        *LINK_ROLES,
        PROFILE,
        Role("energy", _ENERGY, _is_energy),
        Role("power", words.POWER, _is_power, unless=words.IDLE | words.WARM_UP, honours=Qualifier.PER_HOUR),
        Role("needs", _NEEDS, takes_many=True, is_label=True),
        Role(
            "machines",
            words.MACHINE | _PERHAPS_MACHINES,
            _is_machines,
            "excluded machines",
            unless=Words("last next wunsch*"),
        ),
        Role("excluded machines", words.MACHINE, lambda _: False),
        Role("tool", words.TOOL | _FORM, lambda it: _is_only(words.TOOL)(it) or _FORM.are(it.header), takes_many=True),
        *CYCLE_ROLES,
        SIZE,
        MAX_DURATION,
        replace(ORDER, fits=lambda _: False),
        replace(STEP, fits=lambda _: False),
    ),
    unread={
        headed(words.PRECEDENCE): 'gives an order among jobs; name those that a job follows in a column "after"',
        headed(words.SETUP): "gives set-up times, which go by family in a table for --changeovers",
        headed(
            words.PLANNED
        ): 'may be a limit or an earlier plan; head it "release" or "due", or give the file to --plan',
        headed(words.DEADLINE): "gives a latest start, which we do not model",
        headed(words.PAUSABLE): "gives a pause of its own, which we do not model",
    },
)


def _find_roles(
    table: Table, machines: Machines, families: set[str], resources: Resources, has_batches: bool
) -> tuple[Roles, Column | None]:
    """Also the column of names, which may have another role too."""

    def names_needs(column: Column) -> bool:
        if resources.is_named_in(column) and not words.TOOL.within(column.header):
            is_of_machines = any(map(machines.finder.find, sample(column.cells, 20))) and _is_machines(column)
            return resources.heading(column) is not None or (_NEEDS.within(column.header) and not is_of_machines)
        is_other = words.MACHINE.within(column.header) or words.TOOL.within(column.header) or not is_text(column)
        return words.NEEDS.within(column.header) and _is_only(_NEEDS)(column) and not is_other

    def names_machines(column: Column) -> bool:
        is_doubtful = _PERHAPS_MACHINES.within(column.header) and bool(machines.names)
        if is_doubtful or (parse_header(column.header, words.MACHINE).is_negated and not _is_machines(column)):
            return any(machines.finder.find(re.split("[,;/|]", cell)[0]) for cell in sample(column.cells))
        return _is_machines(column) or lists_machines(column)

    def lists_machines(column: Column) -> bool:
        """Under any header, where no other column is headed so. The jobs' own names may be like the machines'."""
        if column.position == 1 or not is_text(column) or any(map(_is_machines, table.columns)):
            return False
        others = words.JOB | words.NAME | words.FAMILY | words.TOOL | words.PRECEDENCE
        names = [name.strip() for cell in sample(column.cells) for name in re.split("[,;/|]", cell)]
        known = sum(bool(machines.finder.find(name)) for name in names)
        return bool(machines.names) and not others.within(column.header) and 2 * known > len(names)

    def names_families(column: Column) -> bool:
        cells = {folded(cell) for cell in sample(column.cells)}
        is_doubtful = _PERHAPS_FAMILY.within(column.header) and not _is_only(words.TOOL)(column)
        is_recipe = has_batches and _is_only(RECIPE)(column)
        return words.FAMILY.within(column.header) or is_recipe or (is_doubtful and bool(cells & families))

    own = machine_columns(table, machines)
    roles = Roles(table, [*JOBS.roles, *(Role(name, words.MACHINE, is_label=True) for name in own)])
    for name, column in own.items():
        roles.take(name, [column] if column in roles.rest else [])
    if has_batches:
        find_batch_roles(roles, SIZE, MAX_DURATION)
    find_constraints(roles, JOBS, {"machines": names_machines, "family": names_families, "needs": names_needs})
    roles.find([] if roles.get("due") else ["due"], {"due": _is_promise})
    find_cycles(roles)
    # A lone column of times is the duration, wherever it stands.
    for role in "release", "due":
        if roles.get("duration") or own or sum(duration_evidence(column) > 0 for column in roles.rest) > 1:
            take_times_of_day(roles, role)
    find_steps(roles)
    if (roles.get("step") or roles.get("after")) and not roles.get("min wait"):
        roles.take("min wait", list(filter(is_wait, roles.rest)))
    find_basics(roles, JOBS, needs_amount=not (own or roles.get("cycle time")))
    names = roles.get("order") or find_name(roles, JOBS, roles.all("tool"))
    resources.find_needs(roles, "needs", lambda it: not (CHANGE | words.TOOL).within(it.header))
    roles.close()
    drop_summaries(roles, roles.get("duration") or roles.get("pieces"))
    return roles, names and roles.table.same(names)


def _is_flag(column: Column) -> bool:
    """As under "ready": yes or no, and no time."""
    return all(cell.isalpha() and (words.YES.are(cell) or words.NO.are(cell)) for cell in sample(column.cells))


class Jobs:
    """`families` are the folded names in the table of changeovers, if there is one."""

    def __init__(
        self, table: Table, machines: Machines, families: set[str], resources: Resources, settings: ImportSettings
    ) -> None:
        self._roles, name = _find_roles(_with_joined_minutes(table), machines, families, resources, settings.loads)
        self._resources, self._settings, faults = resources, settings, Faults()
        self._capacities, lots = machines.capacities, read_lots(self._roles, settings)
        counts = list(map(len, lots)) if self._roles.get("cycle time") or self._roles.get("lot size") else None
        with faults.gathered():
            self._routings = Routings(self._roles)
            self._row_names = self._routings.names or (name.cells if name else None)
            self.rows, self.names = copies(self._roles, JOBS, settings, self._row_names, counts)
        with faults.gathered():
            self.durations = Durations(self._roles, machines, lots, settings)
        faults.check()
        self.lots = [lot for own in lots for lot in own] if counts else [lots[row][0] for row in self.rows]

    @property
    def has_families(self) -> bool:
        return self._roles.get("family") is not None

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
        columns = sorted((it for it in self._roles.unused + naming if it.header), key=lambda it: it.position)
        found = {it.header: [str(it.cells[row]) for row in self.rows] for it in columns}
        if self._roles.get("lot size") and (pieces := self._roles.get("pieces")) and pieces.header:
            found[pieces.header] = [f"{float(lot.pieces):.15g}" if lot.pieces else "" for lot in self.lots]
        if sum(len(cell) + 3 for cells in found.values() for cell in cells) > _MOST_TEXT:
            log.warning("%s: its other columns are too long to be carried into the plan", self._roles.table.label)
            return {}
        return found

    def fields(self, timeline: Timeline, costs: Costs) -> dict[str, list[Any]]:
        """The durations and the jobs' constraints, as the arguments of an Instance."""
        table, faults = self._roles.table, Faults()
        found: dict[str, list[Any]] = {}
        with faults.gathered():
            exact = self.durations.in_slots(timeline.slot_minutes, self.lots)
            work = read_work(self._roles, exact, self.durations.goes_by_pieces, timeline.slot_minutes, self._settings)
            by_job = {key: [entries[lot] for lot in self.lots] for key, entries in work.items()}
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

    def _follows(self, exact: dict[Lot, dict[int | None, Fraction]], timeline: Timeline) -> list[Any]:
        lots: dict[int, list[Lot]] = defaultdict(list)
        for lot in exact:
            lots[lot.row].append(lot)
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
                advice = ", or ".join(f"for {role} times {table.giving(role, column)}" for role in lacking)
                log.warning("%s: %s holds times, and binds nothing; %s", table.label, shown(column.name), advice)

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


def _with_joined_minutes(table: Table) -> Table:
    """A column of hours, then one of minutes under 60, are one duration."""
    for hours, minutes in pairwise(table.columns):
        if time_unit(hours.header) == 3600 and time_unit(minutes.header) == 60:
            pairs = [(one or "0", other or "0") for one, other in zip(hours.cells, minutes.cells, strict=True)]
            if all(re.fullmatch("[0-9]+ [0-5]?[0-9]", " ".join(pair)) for pair in pairs):
                joined = replace(hours, header="duration", cells=[f"{one} h {other} min" for one, other in pairs])
                columns = [joined if column is hours else column for column in table.without([minutes]).columns]
                return replace(table, columns=columns)
    return table
