"""The columns that --loads turns on: a machine's capacity, and a job's size and max duration."""

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import BRACKETED, SIZE_UNITS, power_unit
from ..cells.numbers import BadCell, is_missing, parse_number, tidy
from ..cells.words import Words, folded
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column, Table
from .amounts import Lengths
from .cycles import LOT_SIZE, PER_PIECE
from .lots import Lot
from .timeline import Timeline

# Each with its kind, and its size among those. Any other word, such as "baskets", is a kind of its own.
_UNITS = {
    "g": ("kg", Fraction(1, 1000)),
    "t": ("kg", Fraction(1000)),
    "tonne": ("kg", Fraction(1000)),
    "lb": ("kg", Fraction("0.45359237")),
    "l": ("m3", Fraction(1, 1000)),
    "litre": ("m3", Fraction(1, 1000)),
}
_CAPACITY, _SIZE = Words("capacity max*_load kapazitat"), Words("size weight volume *gewicht")
_MOST = Words("max maximum longest")
RECIPE = Words("recipe rezept*")


def _is_capacity(column: Column) -> bool:
    is_power = power_unit(column.header, whole=False) or any(power_unit(it.split()[-1]) for it in sample(column.cells))
    return _CAPACITY.within(column.header) and not is_power


def _is_size(column: Column) -> bool:
    """A size such as "M8" is a name, and a volume with no unit is a quantity."""
    is_number = any(re.match(r"[.,]?\d", cell) for cell in sample(column.cells))
    is_quantity = LOT_SIZE.within(column.header) or folded(column.header) == "volume"
    return _SIZE.within(column.header) and is_number and not is_quantity


def _is_max_duration(column: Column) -> bool:
    is_plain = not parse_header(column.header, _MOST | words.DURATION).left_over
    return _MOST.within(column.header) and words.DURATION.within(column.header) and is_plain


# Only --loads looks for these.
CAPACITY = Role("capacity", _CAPACITY | _MOST | SIZE_UNITS | Words("load"), lambda _: False)
SIZE = Role("size", _SIZE | SIZE_UNITS | PER_PIECE, lambda _: False)
MAX_DURATION = Role("max duration", _MOST | words.DURATION, lambda _: False)
_TESTS = {CAPACITY.name: _is_capacity, SIZE.name: _is_size, MAX_DURATION.name: _is_max_duration}


def find_batch_roles(roles: Roles, *wanted: Role) -> None:
    roles.find((role.name for role in wanted), _TESTS)


def notice_unasked(jobs: Table | None, machines: Table) -> None:
    """For an import without --loads."""
    for table, role in (machines, CAPACITY), (jobs, SIZE), (jobs, MAX_DURATION):
        if table and table.chosen(role.name):
            raise InputError(f"--column gives the {role.name} of loads; add --loads too")
    capacity = next((it for it in machines.columns if _is_capacity(it) and sample(it.cells)), None)
    if capacity and jobs and (size := next(filter(_is_size, jobs.columns), None)):
        log.warning(
            "each machine takes one job at a time; to fill its %s with several, by their %s, add --loads",
            *(shown(capacity.name), shown(size.name)),
        )


class Size(NamedTuple):
    """The `unit` is "" if none is named."""

    value: Fraction
    unit: str

    def in_unit(self, unit: str) -> Fraction | None:
        """None if that is of another kind."""
        names = (name.removesuffix("s") for name in (self.unit, unit))
        (kind, own), (other_kind, other) = (_UNITS.get(name, (name, Fraction(1))) for name in names)
        return self.value * own / other if kind == other_kind else None


def read_sizes(roles: Roles, role: Role, settings: ImportSettings) -> list[Size | None]:
    """Each row's capacity or size. The unit is the cell's, or else the header's."""
    table, column = roles.table, roles.get(role.name)
    if column is None:
        return [None] * len(table.lines)
    header = PER_PIECE.rest(column.header) if PER_PIECE.within(column.header) else folded(column.header)
    named = [word for word in re.findall(r"m [23]|\S+", header) if SIZE_UNITS.are(word)]
    bracketed = BRACKETED.findall(column.header)
    usual, mark = next(iter(named + bracketed), ""), table.decimal_mark(column, settings)

    def read(cell: str, _: int) -> Size | None:
        if is_missing(cell):
            return None
        number, power = re.subn(r"(?<=m)[23]$", "", tidy(cell))
        value, unit = parse_number(number if power else cell, mark)
        if value < 0 or (role is CAPACITY and not value):
            raise BadCell("is negative" if value else "is not above 0; for one job at a time, leave it empty")
        return Size(Fraction(value), folded(unit + tidy(cell)[len(number) :] or usual).replace(" ", ""))

    if "/" in header:
        raise InputError(f"{table.label}: {shown(column.name)} is a rate, and no {role.name}; {table.ignoring(column)}")
    return table.read(column, role.name, read)


class Capacities:
    """Those of the machines' table. `rows` has the row of each machine."""

    def __init__(self, roles: Roles, rows: Sequence[int], settings: ImportSettings) -> None:
        self._roles, self._rows, self._given = roles, rows, read_sizes(roles, CAPACITY, settings)

    def keys(
        self, jobs: Roles | None, sizes: Sequence[Size | None], lots: Sequence[Lot]
    ) -> dict[str, list[float | None]]:
        """The capacities and the sizes, in the unit of the first size. `sizes` are by row of the `jobs`."""
        first = next(filter(None, sizes), None)
        if not any(self._given):
            return {}
        capacities = self._in_unit(self._roles, CAPACITY, self._given, first)
        found = {"capacities": [None if (it := capacities[row]) is None else float(it) for row in self._rows]}
        if jobs and first:
            own, header = self._in_unit(jobs, SIZE, sizes, first), jobs.all(SIZE.name)[0].header
            is_per_piece = PER_PIECE.within(header) or Words("unit piece each").within(header)
            amounts = ((own[lot.row], (lot.pieces or 1) if is_per_piece else lot.share) for lot in lots)
            found["sizes"] = [None if size is None else _rounded(size * times) for size, times in amounts]
        return found

    def takes_batches(self, machine: int | None) -> bool:
        """None stands for any machine."""
        return any(self._given) if machine is None else self._given[self._rows[machine]] is not None

    @staticmethod
    def _in_unit(roles: Roles, role: Role, sizes: Sequence[Size | None], first: Size | None) -> list[Fraction | None]:
        def read(_: str, row: int) -> Fraction | None:
            if (size := sizes[row]) is None:
                return None
            if first is None and size.unit not in ("", "jobs", "orders"):
                raise BadCell(f'is in {size.unit}, and the jobs have no column "size" or "weight"; add one')
            if (value := size.in_unit(first.unit) if first else size.value) is None:
                assert first
                own, other = (f"in {unit}" if unit else "in no unit" for unit in (size.unit, first.unit))
                raise BadCell(f"is {own}, and the jobs' sizes are {other}; give both in units of one kind")
            return value

        return roles.table.read(roles.all(role.name)[0], role.name, read)


def _rounded(size: Fraction) -> float:
    """Down, so that the lots of an order that just fills a load still fit in one."""
    return float(Fraction(math.floor(size * 10**9), 10**9))


def read_max_durations(
    roles: Roles, durations: Mapping[Lot, Mapping[int | None, Fraction]], timeline: Timeline, settings: ImportSettings
) -> list[int | None]:
    """By row, rounded down. `durations` are each lot's on its machines, in slots that are not yet rounded."""
    table, column = roles.table, roles.all(MAX_DURATION.name)[0]
    lengths, least = Lengths(table, column, settings), dict[int, Fraction]()
    for lot, own in durations.items():
        least.setdefault(lot.row, min(own.values()))

    def read(cell: str, row: int) -> int | None:
        if is_missing(cell):
            return None
        most = lengths.read(cell, least=1).stated(timeline.slot_minutes)
        if most < least[row]:
            raise BadCell("is shorter than the duration; mend one")
        if most < math.ceil(least[row]):
            raise BadCell("is shorter than the duration, once that fills its last slot; give shorter --slot-minutes")
        return min(timeline.whole(most, False, table.place(row), cell), max(timeline.slots, math.ceil(least[row])))

    return table.read(column, MAX_DURATION.name, read)
