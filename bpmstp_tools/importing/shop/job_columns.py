"""Which column of a table of jobs has which role."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from ...model.fields.limits import MAX_JOBS
from ..cells import words
from ..cells.headers import Qualifier, parse_header
from ..cells.measures import energy_unit, time_unit
from ..cells.moments import weekday_of
from ..cells.money import names_money
from ..cells.numbers import is_number
from ..cells.words import Words, folded
from ..tables.layout import sample
from ..tables.roles import Role, Roles, Test, headed
from ..tables.table import Column, Table
from .batches import MAX_DURATION, RECIPE, SIZE, find_batch_roles
from .binding import names_machines, refuse_binding
from .cycles import CYCLE_ROLES, find_cycles, is_cycle, is_setup_time
from .durations import machine_columns, power_columns
from .eligible import ELIGIBLE_ROLES, is_headed_as_machines, machine_lists, with_steps_as_machines
from .kinds import Kind, cell_units, duration_evidence, find_basics, find_constraints, find_name, is_text
from .links import LINK_ROLES, find_plain_waits, holds_a_wait, is_wait, names_jobs, names_steps
from .machines import Machines, power_evidence
from .moment_columns import take_times_of_day
from .notes import NOTES, is_note
from .profiles import PROFILE
from .quantities import (
    holds_a_quantity,
    holds_a_time_for_pieces,
    holds_progress,
    notice_added_setups,
    notice_base_quantities,
    notice_further_times,
    refuse_doubtful_copies,
    reserve_partial_quantities,
)
from .resources import CHANGE, Resources
from .row_units import with_row_units
from .steps import ORDER, STEP, find_steps, refuse_unread_steps
from .summaries import drop_headings, drop_summaries

_ENERGY = Words(
    "energy energie energia *verbrauch consumption consumo consommation *verbruik electricity energiebedarf"
)
_OF_ENERGY = Words("used consumed demand requirement electrique electrica elettrica")
# These head other things too, so they name families only if their cells do.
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
_TABLE_PREFIX = re.compile(r"(?:(?:[A-Z][a-z]+){2,}_|[A-Za-z_]{3,}\.)(?=[A-Za-z]{2})")
_IN_ONE_GO = Words("continuous in_one_go uninterrupted non_stop unterbrechungsfrei ununterbrochen am_stuck durchgehend")


def _is_energy(column: Column) -> bool:
    has_unit = energy_unit(column.header, whole=False) or any(map(energy_unit, cell_units(column)))
    is_plain = _ENERGY.within(column.header) and not parse_header(column.header, _ENERGY | _OF_ENERGY).left_over
    is_headed = is_plain and power_evidence(column) < 2 and not (is_text(column) or _COST.within(column.header))
    return not names_money(column.header) and bool(has_unit or (is_headed and not _is_hourly(column)))


def _is_hourly(column: Column) -> bool:
    return Qualifier.PER_HOUR in parse_header(column.header, _ENERGY).qualifiers


def _is_late_cost(column: Column) -> bool:
    has_money = names_money(column.header) or any(map(names_money, sample(column.cells, 20)))
    has_money |= _COST.within(column.header) and "/" in column.header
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
    is_timed = all(has_weekday(cell) or re.search(r"\d[-./ ]\w", cell) for cell in sample(column.cells))
    is_plain = not parse_header(column.header, _PROMISED).left_over
    return _PROMISED.within(column.header) and is_plain and is_timed and not is_number(sample(column.cells)[0])


def has_weekday(cell: str) -> bool:
    return weekday_of(cell.partition(" ")[0]) is not None


def _is_power(column: Column) -> bool:
    """A "run rate" may be a time for each piece."""
    evidence = power_evidence(column)
    is_other = (is_text(column) and not any(cell_units(column))) or (evidence == 1 and is_cycle(column))
    return evidence > 0 and not is_other


def _is_only(some: Words) -> Test:
    """The header says that, and no more. "Tool life" holds no tools."""
    return lambda it: some.within(it.header) and not parse_header(it.header, some).left_over and not _is_measure(it)


def _is_measure(column: Column) -> bool:
    is_counted = words.QUANTITY.within(column.header) or words.PRICE.within(column.header)
    # An X is a tick, but it may as well be a name.
    is_answer = _is_flag(column) and set(map(folded, sample(column.cells))) != {"x"}
    return is_counted or duration_evidence(column) > 1 or words.TIME.within(column.header) or is_answer


def giving_times(table: Table, column: Column, roles: Iterable[str]) -> str:
    return ", or ".join(f"for {role} times {table.giving(role, column)}" for role in roles)


def _limit_or_plan(table: Table, column: Column) -> str:
    flags = giving_times(table, column, ("release", "due"))
    return f"may be a limit or an earlier plan; {flags}; for a plan, give the file to --plan"


JOBS = Kind(
    thing="job",
    amount=Role("duration", words.DURATION, addend="setup time"),
    most=MAX_JOBS,
    usual_copies=1,
    thing_words=words.JOB,
    evidence=duration_evidence,
    constraints=(
        NOTES,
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
        Role("energy", _ENERGY | _OF_ENERGY, _is_energy),
        Role("power", words.POWER, _is_power, unless=words.IDLE | words.WARM_UP, honours=Qualifier.PER_HOUR),
        Role("needs", _NEEDS, takes_many=True, is_label=True),
        *ELIGIBLE_ROLES,
        Role("tool", words.TOOL | _FORM, lambda it: _is_only(words.TOOL)(it) or _FORM.are(it.header), takes_many=True),
        *CYCLE_ROLES,
        SIZE,
        MAX_DURATION,
        replace(ORDER, fits=lambda _: False),
        replace(STEP, fits=lambda _: False),
        Role("id", words.CODE, lambda _: False, is_label=True),
    ),
    unread={
        headed(words.SETUP): ("gives set-up times, which go by family in a table for --changeovers", "setup time"),
        headed(words.PLANNED): _limit_or_plan,
        headed(words.DEADLINE): "gives a latest start, which we do not model",
        headed(words.PAUSABLE): "gives a pause of its own, which we do not model",
    },
)


def find_job_roles(
    table: Table, machines: Machines, families: set[str], resources: Resources, has_batches: bool
) -> tuple[Roles, Column | None]:
    """Also the column of names, which may have another role too."""

    def names_needs(column: Column) -> bool:
        if resources.is_named_in(column) and not words.TOOL.within(column.header):
            is_of_machines = is_headed_as_machines(column) and any(map(machines.finder.members, sample(column.cells)))
            return resources.heading(column) is not None or (_NEEDS.within(column.header) and not is_of_machines)
        is_other = words.MACHINE.within(column.header) or words.TOOL.within(column.header) or not is_text(column)
        return words.NEEDS.within(column.header) and _is_only(_NEEDS)(column) and not is_other

    def names_families(column: Column) -> bool:
        cells = {folded(cell) for cell in sample(column.cells)}
        is_doubtful = _PERHAPS_FAMILY.within(column.header) and not _is_only(words.TOOL)(column)
        is_recipe = has_batches and _is_only(RECIPE)(column)
        return words.FAMILY.within(column.header) or is_recipe or (is_doubtful and bool(cells & families))

    table, units = with_row_units(_without_table_prefix(table), is_wait)
    table = with_steps_as_machines(_with_joined_minutes(table), machines.finder)
    own = machine_columns(table, machines)
    of_machines = own | power_columns(table, machines)
    roles = Roles(table, [*JOBS.roles, *(Role(name, words.MACHINE, is_label=True) for name in of_machines)])
    roles.take(NOTES.name, list(filter(is_note, roles.rest)))
    roles.take("unit", [units] if units else [])
    for name, column in of_machines.items():
        roles.take(name, [column] if column in roles.rest else [])
    if has_batches:
        find_batch_roles(roles, SIZE, MAX_DURATION)
    roles.find(["needs"], {"needs": lambda it: is_headed_as_machines(it) and names_needs(it)})
    # With a table of changeovers, a set-up time may well be the same time again.
    roles.take("setup time", [it for it in roles.rest if sample(it.cells) and is_setup_time(it) and not families])
    reserve_partial_quantities(roles)
    tests = {role: columns.__contains__ for role, columns in machine_lists(roles, machines.finder).items()}
    find_constraints(roles, JOBS, {**tests, "family": names_families, "needs": names_needs})
    roles.find([] if roles.get("due") else ["due"], {"due": _is_promise})
    find_cycles(roles)
    # A lone column of times is the duration, wherever it stands.
    for role in "release", "due":
        if roles.get("duration") or own or sum(duration_evidence(column) > 0 for column in roles.rest) > 1:
            take_times_of_day(roles, role)
    find_steps(roles)
    find_plain_waits(roles)
    find_basics(roles, JOBS, needs_amount=not (own or roles.get("cycle time")))
    names = roles.get("order") or find_name(roles, JOBS, roles.all("tool") + roles.all("id"))
    resources.find_needs(roles, "needs", lambda it: not (CHANGE | words.TOOL).within(it.header))
    refuse_doubtful_copies(roles)
    refuse_binding(
        roles,
        names_machines(roles, machines.finder, "machines", "alternative machines"),
        names_jobs(roles),
        holds_a_quantity(roles),
        holds_a_time_for_pieces(roles),
        holds_progress(roles),
        holds_a_wait(roles),
        names_steps(roles),
    )
    refuse_unread_steps(roles)
    roles.close(plan_shows_unused=True)
    notice_added_setups(roles)
    notice_further_times(roles)
    notice_base_quantities(roles)
    drop_headings(roles)
    drop_summaries(roles, roles.get("duration") or roles.get("pieces"))
    for column in roles.all("tool"):
        roles.replace(resources.without_blanks(column))
    return roles, names and roles.table.same(names)


def _is_flag(column: Column) -> bool:
    """As under "ready": yes or no, and no time."""
    return all(cell.isalpha() and (words.YES.are(cell) or words.NO.are(cell)) for cell in sample(column.cells))


def _without_table_prefix(table: Table) -> Table:
    """A query puts a table's name before every header, as in JobOper_RunQty. That of most columns tells nothing."""
    prefixes = [found[0] for it in table.columns if not it.origin and (found := _TABLE_PREFIX.match(it.header))]
    usual = max(prefixes, key=prefixes.count, default="")
    if 2 * prefixes.count(usual) <= len(table.columns):
        return table
    columns = [
        replace(it, header=it.header.removeprefix(usual), origin=it.name) if it.header.startswith(usual) else it
        for it in table.columns
    ]
    return replace(table, columns=columns)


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
