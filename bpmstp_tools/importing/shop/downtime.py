"""A table of the times when machines are out of service: maintenance, a breakdown, a holiday."""

from ...model.errors import InputError, log
from ...model.fields.spans import Span
from ...model.words.phrases import and_more, listing
from ..cells import words
from ..cells.numbers import BadCell, is_missing
from ..faults import Faults
from ..tables.table import Column, Table
from .entries import Names
from .timeline import Timeline

_EVERY_MACHINE = words.Words("all any alle tous toutes todos todas plant site")
_DATE = words.Words("date day datum tag fecha data jour")
_LINE = words.Words("line name linie ligne")


def headed(table: Table, *choices: words.Words, but: words.Words | None = None) -> Column | None:
    """The one column whose header has the first of these words that any has."""
    for some in choices:
        found = [it for it in table.columns if some.within(it.header) and not (but and but.within(it.header))]
        found = [column for column in found if some.are(column.header)] or found
        if len(found) > 1:
            names = listing(column.name for column in found)
            raise InputError(f"{table.label}: the columns {names} could be the same thing; keep one")
        if found:
            return found[0]
    return None


def named_machines(table: Table, column: Column | None, machines: Names) -> list[list[int]]:
    """Each row's. An empty cell, or no column, means all."""

    def read(cell: str, _: int) -> list[int]:
        names = [cell] if machines.find(cell) else cell.replace(";", ",").split(",")
        if all(found := [machines.find(name.strip()) for name in names]):
            return [machine for some in found for machine in some]
        if is_missing(cell) or cell == "*" or _EVERY_MACHINE.begin(cell):
            return list(range(len(machines.all)))
        raise BadCell(f"is none of {listing(machines.all, 12)}")

    return table.read(column, "machine", read) if column else [read("", 0)] * len(table.lines)


def machine_column(table: Table, machines: Names, taken: list[Column | None]) -> Column | None:
    """By its header, or else as its cells name machines."""
    rest = table.without([column for column in taken if column])
    named = [column for column in rest.columns if any(map(machines.find, filter(None, column.cells)))]
    return headed(rest, words.MACHINE) or next((it for it in named if _LINE.within(it.header) or len(named) == 1), None)


def read_downtime(table: Table, machines: Names, timeline: Timeline) -> list[list[Span]]:
    """Each machine's closed spans. A row with no end lasts to that of the prices, and a date alone is a whole day."""
    first, last = headed(table, words.START), headed(table, words.END, but=words.START)
    if not first and not last:
        first = last = headed(table, _DATE)
    if not first or not last:
        names = listing(column.name for column in table.columns)
        raise InputError(f'{table.label}: needs the columns "from" and "to", and perhaps "machine"; it has {names}')
    hosts_column, faults = machine_column(table, machines, [first, last]), Faults()
    if (day := headed(table.without([first, last]), _DATE)) and first is not last:
        first, last = (_on_day(day, column) for column in (first, last))
    with faults.gathered():
        hosts = named_machines(table, hosts_column, machines)
    with faults.gathered():
        begins = timeline.times(table, first, "start", day_end=False, rounds_up=False)
    with faults.gathered():
        ends = timeline.times(table, last, "end", day_end=True, rounds_up=True)
    faults.check()
    closed: list[list[Span]] = [[] for _ in machines.all]
    outside = []
    for row, (begin, end) in enumerate(zip(begins, ends, strict=True)):
        if begin is not None and end is not None and end < begin:
            faults.add(f"{table.place(row)}: ends before it starts")
        span = max(begin or 0, 0), timeline.slots if end is None else min(end, timeline.slots)
        outside += [row] * (span[0] >= span[1])
        for machine in hosts[row] if span[0] < span[1] else ():
            closed[machine].append(span)
    faults.check()
    if outside:
        log.warning("%s: lies outside the period of the prices%s", table.place(outside[0]), and_more(outside))
    return closed


def _on_day(days: Column, times: Column) -> Column:
    cells = [
        f"{day} {time}".strip() if len(time) <= len("12:00:00 am") else time
        for day, time in zip(days.cells, times.cells, strict=True)
    ]
    return Column(times.header, times.position, cells)
