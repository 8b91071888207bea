"""A table of changeover times between families: a matrix, or rows of from, to, time and perhaps machine."""

from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.fields.limits import MAX_VALUES
from ...model.words.phrases import counted, listing, shown
from ..cells import words
from ..cells.measures import time_unit
from ..cells.numbers import is_missing
from ..cells.words import folded
from ..settings import ImportSettings
from ..tables.grid import Grid
from ..tables.layout import is_value
from ..tables.table import Column, Table, as_table
from .amounts import Lengths
from .downtime import headed, machine_column, named_machines
from .entries import Names
from .timeline import Timeline

_ANY = "", "any", "all", "other", "others", "alle"
_TITLE_ROWS = 10
# In seconds.
_UNITS = {"s": 1, "min": 60, "h": 3600, "slots": 0}


class ChangeoverRows(NamedTuple):
    """A row of `table` for each pair of families."""

    table: Table
    before: Column
    after: Column
    time: Column

    def families(self) -> set[str]:
        """Folded."""
        return set(map(folded, self.before.cells + self.after.cells)).difference(_ANY)


def changeover_rows(grid: Grid) -> ChangeoverRows:
    table = as_table(_melted(grid) or grid)
    before, after = headed(table, words.START, but=words.END), headed(table, words.END, but=words.START)
    rest = table.without([column for column in (before, after) if column])
    time = headed(rest, words.DURATION, words.CHANGEOVER) or next(
        (column for column in rest.columns if time_unit(column.header, whole=False) is not None), None
    )
    if not (before and after and time):
        raise InputError(
            f'{grid.label}: needs the columns "from", "to" and "time", or the same families along its top and its side'
        )
    return ChangeoverRows(table, before, after, time)


def _melted(grid: Grid) -> Grid | None:
    """A matrix as rows. Its corner, or a title, may give the unit."""
    for at, header in enumerate(grid.rows[:_TITLE_ROWS]):
        body, across = grid.rows[at + 1 :], [cell for cell in header[1:] if cell]
        down = {folded(row[0]) for row in body}
        if across and 2 * sum(folded(cell) in down for cell in across) > len(across):
            titles = [" ".join(row) for row in grid.rows[:at]]
            said = (text for text in (header[0], *titles) if time_unit(text, whole=False) is not None)
            # A column of remarks is no family.
            families = [
                (column, name)
                for column, name in enumerate(header[1:], 1)
                if name and (folded(name) in down or any(is_value(row[column]) for row in body if column < len(row)))
            ]
            cells = [
                (line, [row[0], name, row[column] if column < len(row) else ""])
                for line, row in zip(grid.lines[at + 1 :], body, strict=True)
                for column, name in families
            ]
            unit = next(said, "")
            unit = next((name for name, size in _UNITS.items() if size == time_unit(unit, whole=False)), "")
            names = ["from", "to", f"time ({unit})" if unit else "time"]
            return replace(
                grid, rows=[row for _, row in cells], lines=[line for line, _ in cells], header=names, notes=[]
            )
    return None


def read_changeovers(
    rows: ChangeoverRows, of_jobs: list[str] | None, machines: Names, timeline: Timeline, settings: ImportSettings
) -> dict[str, list[object]]:
    """The jobs' families as numbers, and each machine's matrix. The most exact row for a case counts."""
    table = rows.table
    if of_jobs is None:
        raise InputError(f'{table.label}: the jobs have no column "family" that names these families')
    numbers = {name: at for at, name in enumerate(dict.fromkeys(map(folded, of_jobs)))}
    if len(numbers) ** 2 * len(machines.all) > MAX_VALUES // 2:
        raise InputError(
            f"{table.label}: {len(numbers):,} families on {len(machines.all):,} machines are too many; merge some"
        )
    lengths, column = Lengths(table, rows.time, settings), machine_column(table, machines, [*rows[1:]])
    slots = table.read(
        rows.time,
        "changeover",
        lambda cell, row: (
            0 if is_missing(cell) or cell in "xX" else timeline.length(lengths.read(cell), table.place(row), cell)
        ),
    )
    hosts, pairs = (
        named_machines(table, column, machines),
        list(zip(*(map(folded, it.cells) for it in rows[1:3]), strict=True)),
    )
    given: list[dict[tuple[int, int], int]] = [{} for _ in machines.all]
    seen: dict[object, int] = {}
    for row in sorted(range(len(pairs)), key=lambda row: (-len(hosts[row]), sum(it not in _ANY for it in pairs[row]))):
        if seen.setdefault((pairs[row], *hosts[row]), slots[row]) != slots[row]:
            raise InputError(f"{table.place(row)}: gives a second time for this changeover; keep one")
        befores, afters = ([at for name, at in numbers.items() if it in _ANY or it == name] for it in pairs[row])
        is_named = not set(pairs[row]) & set(_ANY)
        for machine in hosts[row]:
            given[machine] |= {
                (one, other): slots[row] for one in befores for other in afters if is_named or one != other
            }
    _notice_gaps(table, of_jobs, numbers, given, rows.families())
    every = range(len(numbers))
    matrices: list[object] = [
        [[own.get((one, other), 0) for other in every] for one in every] if own else None for own in given
    ]
    return {"families": [numbers[folded(name)] for name in of_jobs], "changeovers": matrices}


def _notice_gaps(
    table: Table, of_jobs: list[str], numbers: dict[str, int], given: list[dict[tuple[int, int], int]], known: set[str]
) -> None:
    names = {numbers[folded(name)]: name for name in of_jobs if folded(name)}
    pairs = [(one, other) for one in names for other in names if one != other]
    missing = [pair for pair in pairs if any(own and pair not in own for own in given) or not any(given)]
    covered = {family for own in given for pair in own for family in pair}
    if unknown := [name for at, name in names.items() if folded(name) not in known and at not in covered and pairs]:
        raise InputError(
            f"{table.label}: has no changeover for the jobs' family {listing(unknown)}; add it, or mend the name"
        )
    if missing:
        more = f" (and {counted(len(missing) - 1, 'more pair')})" if len(missing) > 1 else ""
        before, after = (shown(names[at]) for at in missing[0])
        log.warning("%s: has no time from %s to %s%s, so that takes none", table.label, before, after, more)
