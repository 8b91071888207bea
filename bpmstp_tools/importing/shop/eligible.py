"""The machines that can run each job: which columns list them, and what those say."""

import re
from collections.abc import Callable
from dataclasses import replace

from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.numbers import BadCell, is_missing
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column, Table
from .binding import agree, is_empty
from .entries import Names
from .kinds import duration_evidence, is_text
from .machines import power_evidence

ALTERNATIVE = Words("alt alternat* backup fallback secondary ausweich* ersatz*")
# These head other things too, so they name machines only if their cells do.
_PERHAPS_MACHINES = words.WORK_CENTRE | Words("line lines linie* ligne* linea* allowed eligible cell maschinengruppe")
_OWN = words.MACHINE | _PERHAPS_MACHINES | words.GROUP
_EVERY_MACHINE = Words("any all alle beliebig tous toutes todos todas")
_NO_MACHINE = Words("keine aucune ninguna")
ELIGIBLE_ROLES = (
    Role("alternative machines", _OWN | ALTERNATIVE, takes_many=True),
    Role("machines", _OWN, None, "excluded machines", unless=Words("last next wunsch*"), takes_many=True),
    Role("excluded machines", words.MACHINE, lambda _: False),
)


def is_headed_as_machines(column: Column) -> bool:
    return words.MACHINE.within(column.header) and duration_evidence(column) < 2 and not power_evidence(column)


def machine_lists(roles: Roles, machines: Names) -> dict[str, list[Column]]:
    """The free columns that list machines, by role. Several may, such as a group and a machine of that group."""
    found = [it for it in roles.rest if sample(it.cells) and _lists_machines(it, roles, machines)]
    negated = [it for it in found if parse_header(it.header, _OWN).is_negated]
    found = [it for it in found if it not in negated]
    others = [it for it in found if ALTERNATIVE.within(it.header)]
    main = [it for it in found if it not in others]
    if roles.get("machines"):
        return {"machines": negated, "alternative machines": others}
    if not main:
        return {"machines": negated + others, "alternative machines": []}
    # Beside a column whose cells are known, one with none that are holds something else, such as a description.
    first, *more = [it for it in main if any(map(machines.listed, sample(it.cells)))] or main
    # One that disagrees with the first is left over, and is then refused as it names machines.
    agreeing = [it for it in more if agree(it, first, machines) and _is_plain(it)]
    return {"machines": [*negated, first, *agreeing], "alternative machines": others}


def with_steps_as_machines(table: Table, machines: Names) -> Table:
    """Where --column calls the steps after their machines, that column has both roles."""
    step = table.chosen("step")
    if step is None or table.chosen("machines"):
        return table
    found = machine_lists(Roles(replace(table, given={}), ()), machines)["machines"]
    return table.with_column("machines", step, []) if found == [step] else table


def _is_plain(column: Column) -> bool:
    return not parse_header(column.header, _OWN).qualifiers


def _lists_machines(column: Column, roles: Roles, machines: Names) -> bool:
    header, cells = column.header, sample(column.cells)
    is_negated = parse_header(header, words.MACHINE).is_negated
    if machines.are_named and _PERHAPS_MACHINES.within(header):
        # An order's line 1 is not the machine whose ID is 1.
        find = (
            machines.members if is_text(column) or (words.WORK_CENTRE | words.MACHINE).within(header) else machines.find
        )
        return any(find(name) for cell in cells for name in machines.split(cell)[:1])
    if is_headed_as_machines(column):
        return True
    names = [name.strip() for cell in cells for name in re.split("[,;/|]", cell)]
    known = sum(bool(machines.find(name)) for name in names)
    if is_negated or (ALTERNATIVE.within(header) and is_text(column)):
        return known > 0
    # Under any header, where no other column is headed so. The jobs' own names may be like the machines'.
    if column.position == 1 or not is_text(column) or any(map(is_headed_as_machines, roles.table.columns)):
        return False
    others = words.JOB | words.NAME | words.FAMILY | words.TOOL | words.PRECEDENCE
    return machines.are_named and not others.within(header) and 2 * known > len(names)


def read_eligible(roles: Roles, machines: Names) -> list[list[int] | None]:
    """Each row's, or None if it has no limit."""
    table, every = roles.table, set(range(len(machines.all)))

    def lists(role: str, read_cell: Callable[[str, Names], set[int]] = _listed) -> list[list[set[int]]]:
        columns = [
            table.read(it, "list of machines", lambda cell, _: read_cell(cell, machines)) for it in roles.all(role)
        ]
        return [[own[row] for own in columns if own[row]] for row in range(len(table.lines))]

    found: list[list[int] | None] = []
    rows = zip(lists("machines"), lists("alternative machines"), lists("excluded machines", _barred), strict=True)
    for row, (main, others, barred) in enumerate(rows):
        allowed = min(main, key=len, default=set()).union(*others)
        left = (allowed or every).difference(*barred)
        if not left:
            raise table.fault(
                roles.all("excluded machines")[0], row, "list of machines", "leaves no machine for the job"
            )
        found.append(sorted(left) if allowed or barred else None)
    return found


def _listed(cell: str, machines: Names) -> set[int]:
    """Empty for a cell that sets no limit."""
    if not machines.find(cell) and (is_empty(cell) or cell == "*" or _EVERY_MACHINE.are(cell)):
        return set()
    if unknown := [name for name in machines.split(cell) or [cell] if not machines.members(name)]:
        advice = machines.hint(unknown[0]) or "; write each name in full, with commas between them" * (
            unknown != [cell]
        )
        raise BadCell(f"names no machine in {shown(unknown[0])}; they are {listing(machines.all, 12)}{advice}")
    return set(machines.listed(cell))


def _barred(cell: str, machines: Names) -> set[int]:
    if not machines.find(cell) and (is_missing(cell) or words.NO.are(cell) or _NO_MACHINE.are(cell)):
        return set()
    return _listed(cell, machines) or set(range(len(machines.all)))
