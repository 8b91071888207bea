"""Which columns of a plan hold what: those that bpm-show --csv wrote, and those that a person typed or added."""

from collections.abc import Collection

from ...model.constraints.history import AS_OF, CANCELLED
from ...replanning.identities import FINGERPRINT, FORMER, MARK, SERIAL
from ..cells import words
from ..cells.words import Words, folded
from ..tables.roles import Role, Roles
from ..tables.table import Column, Table
from .downtime import MACHINE, find_machine_column, holds_times
from .entries import Names
from .moment_columns import find_span, span_roles, take_times_of_day
from .plan_progress import PROGRESS_ROLES
from .progress import STATUS
from .steps import STEP, is_step, order_column

# What bpm-show --csv works out from a plan, or copies from the jobs.
_FIGURES = Words(
    "instance algorithm seed makespan cost energy power price currency slot late due deadline release* family"
)
_WRITTEN = Words("moved_from_machine moved_from_start estimated")
_EDGE = words.START | words.END
_ACTUAL = Words("actual* real act ist tatsachlich* reel* effettiv* werkelijk*")
_STARTED = Words("started began begun iststart istbeginn gestartet begonnen")
_ENDED = Words("ended finished completed istende beendet fertiggemeldet")
_ENDS = words.END | Words("completion")


def _actual(name: str, edge: Words, alone: Words) -> Role:
    def fits(column: Column) -> bool:
        is_headed = _ACTUAL.within(column.header) and edge.within(column.header)
        return is_headed or (alone.within(column.header) and holds_times(column))

    return Role(name, _ACTUAL | edge | alone, fits, is_moment=True)


def _exactly(name: str) -> Role:
    return Role(name, Words(name.replace(" ", "_")), lambda it: folded(it.header) == name, is_label=True)


# Only a plan that we wrote has these.
OUR_HEADERS = "activity", "off state", "energy", "late cost", AS_OF, CANCELLED, SERIAL, MARK, FINGERPRINT, FORMER
_OWN_ROLES = tuple(map(_exactly, OUR_HEADERS))
PLAN_ROLES = (
    Role("job", words.NAME, is_label=True),
    STEP,
    *_OWN_ROLES,
    _exactly("load"),
    Role("figure", _FIGURES, takes_many=True, is_label=True),
    MACHINE,
    STATUS,
    *PROGRESS_ROLES,
    _actual("actual start", words.START, _STARTED),
    _actual("actual end", _ENDS, _ENDED),
    *span_roles("start", "end"),
)


def find_plan_roles(
    table: Table, machines: Names, own_headers: Collection[str], reads_status: bool, has_batches: bool
) -> Roles:
    """`own_headers` are those of the job table's columns that a plan's CSV carries."""
    roles = Roles(table, PLAN_ROLES)
    if not any(column.header for column in table.columns) and not table.given:
        for role, column in zip(("job", "machine", "start"), table.columns, strict=False):
            roles.take(role, [column])
    roles.find(role.name for role in _OWN_ROLES)
    if has_batches:
        roles.find(["load"])
        roles.take("figure", [it for it in roles.rest if folded(it.header) == "size"])
    if {"name", "machine", "start"} <= {folded(column.header) for column in table.columns}:
        roles.take("figure", [it for it in roles.rest if _is_carried(it, own_headers) or _WRITTEN.are(it.header)])
    roles.find(role.name for role in PROGRESS_ROLES if reads_status)
    roles.find(["figure"], {"figure": lambda it: _FIGURES.within(it.header) and not _EDGE.within(it.header)})
    for role in "actual start", "actual end":
        roles.find([role])
        take_times_of_day(roles, role)
    roles.find(["status"] if reads_status else [])
    find_span(roles, "start", "end")
    roles.take("start", [it for it in roles.rest if words.START.are(it.header) and not roles.get("start")])
    find_machine_column(roles, machines)
    _find_job(roles, has_steps=any(is_step(Column(header, 0, ["1"])) for header in own_headers))
    for role in "job", "machine", *(["start"] if not (roles.get("hours") or roles.get("actual start")) else []):
        roles.require(role)
    roles.take("figure", [it for it in roles.rest if it.header in own_headers])
    roles.refuse({holds_times: ('gives times; put a job\'s in "start" and "end"', "start", "end")})
    roles.close()
    return roles


def carried_columns(roles: Roles, own_headers: Collection[str]) -> dict[str, Column]:
    """The plan's column for each of those headers that it has."""
    labels = [*roles.all("figure"), *roles.all("job"), *roles.all("step")]
    found = {column.header.casefold(): column for column in labels}
    pairs = ((it, found.get(f"job {it}".casefold()) or found.get(it.casefold())) for it in own_headers)
    return {
        header: column
        for header, column in pairs
        if column and (column.header.startswith("job ") or not _is_written(header))
    }


def _is_written(header: str) -> bool:
    """Whether the column of that header is the plan's own."""
    return header.casefold() in ("name", "cost", "due", "size", "instance", "algorithm", "seed", "makespan")


def _is_carried(column: Column, own_headers: Collection[str]) -> bool:
    """One whose header the CSV has for itself is carried with "job " before it."""
    is_reserved = column.header.casefold() in ("name", "machine", "start", "end", "status")
    return column.header.startswith("job ") or (column.header in own_headers and not is_reserved)


def _find_job(roles: Roles, has_steps: bool) -> None:
    """Where the jobs are steps, a typed plan may give the order and the step in two columns."""
    steps = list(filter(is_step, roles.rest)) if has_steps and not roles.get("job") else []
    if steps and (order := order_column(roles.rest)) and not words.NAME.are(order.header):
        roles.take("job", [order])
        roles.take("step", steps[:1])
    for some in words.NAME, words.JOB, words.CODE:
        named = [column for column in roles.rest if some.within(column.header) and not roles.get("job")]
        roles.take("job", [column for column in named if some.are(column.header)] or named)
