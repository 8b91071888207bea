"""Job shops in the FJSPLIB, OR-Library and Taillard formats.

All begin with a line of the numbers of jobs and machines. Our word for their job is an order, and for their operation
a step. Lines of words between the shops of a file are passed over.

FJSPLIB: for each order, its number of steps. For each step, a count, and so many pairs of a machine and a duration.
OR-Library: a line for each order, with a machine and a duration for each step.
Taillard: a line of durations for each order, and then a line of machines for each.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model.errors import InputError
from ...model.fields.limits import check_size
from ...model.words.phrases import counted, shown

_NUMBER = re.compile(r"-?[0-9]{1,18}(?:\.[0-9]*)?")
_NAME = re.compile(r"(?i)\W*instance\s+(\S+)\s*")
# Taillard's files have these between the parts of one shop.
_PART_TITLE = re.compile(r"(?i)\W*(times|machines)\W*")
# A line that could be a shop's first. It and these limits, in characters, spare a long table the search for one.
_COUNTS = re.compile(r"(?m)^[ \t]*[0-9]+[ \t]+[0-9][0-9. \t]*$")
_LONGEST_PREFACE, _LONGEST_SHOP = 1 << 15, 1 << 21

# Each machine that can do it, from 0, with its duration there.
Step = dict[int, int]


class JobShop(NamedTuple):
    """Each of `orders` is a list of its steps. `name` is the one that the file gives, if any."""

    name: str | None
    format: str
    machines: int
    orders: list[list[Step]]


class _Row(NamedTuple):
    """A line of numbers, and its place for messages."""

    place: str
    cells: list[str]

    def whole_numbers(self) -> list[int]:
        for cell in self.cells:
            if not re.fullmatch(r"[0-9]{1,9}(?:\.0*)?", cell):
                raise InputError(f"{self.place}: {shown(cell)} is not a whole number from 0")
        return [int(float(cell)) for cell in self.cells]


@dataclass
class _Block:
    """The rows of one shop."""

    name: str | None
    head: _Row
    rows: list[_Row] = field(default_factory=list)


class _Choice(NamedTuple):
    """A machine for a step, as the file numbers it."""

    machine: int
    duration: int
    place: str


_Orders = list[list[list[_Choice]]]


class _Format(NamedTuple):
    """`first_machine` is the usual number of that machine. `read` takes the rows, and the number of orders."""

    name: str
    first_machine: int
    read: Callable[[_Block, int], _Orders]


def read_job_shops(text: str, label: str) -> list[JobShop]:
    """The shops in the text of the file `label`."""
    if not (blocks := list(_blocks(text, label))):
        raise InputError(f"{label}: no job shop here; one begins with a line of its numbers of jobs and machines")
    return list(map(_job_shop, blocks))


def is_job_shop(text: str) -> bool:
    """Whether it begins with a whole shop. A table of bare numbers is none, as its rows are all of one length."""
    block = next(_blocks(text[:_LONGEST_SHOP], ""), None) if _COUNTS.search(text[:_LONGEST_PREFACE]) else None
    if block is None or not any(3 < len(row.cells) != len(block.head.cells) for row in block.rows):
        return False
    try:
        _job_shop(block)
    except InputError:
        return False
    return True


def _blocks(text: str, label: str) -> Iterator[_Block]:
    block, name = None, None
    for number, line in enumerate(text.split("\n"), 1):
        cells = re.findall(r'[^\s,;"]+', line.partition("#")[0])
        if 2 * sum(map(bool, map(_NUMBER.fullmatch, cells))) > len(cells):
            if block:
                block.rows.append(_Row(f"{label}:{number}", cells))
            else:
                block, name = _Block(name, _Row(f"{label}:{number}", cells)), None
            continue
        if block and cells and not _PART_TITLE.fullmatch(line):
            # A line of numbers with no rows under it is part of the words, such as a citation's year and pages.
            yield from [block] if block.rows else []
            block = None
        if named := _NAME.fullmatch(line):
            name = named[1]
    if block:
        yield block


def _job_shop(block: _Block) -> JobShop:
    """The first format that fits. If none does, the fault is that of the likeliest."""
    counts = block.head._replace(cells=block.head.cells[:2]).whole_numbers()
    if len(counts) < 2 or not all(counts):
        raise InputError(f"{block.head.place}: expected the numbers of jobs and machines")
    orders, machines = counts
    check_size(orders, machines, 0)
    faults = []
    for candidate in _likely_formats(block, orders, machines):
        try:
            steps = _numbered(candidate.read(block, orders), machines, candidate.first_machine)
            return JobShop(block.name, candidate.name, machines, steps)
        except InputError as error:
            faults.append(InputError(f"{error} (read in the {candidate.name} format)"))
    raise faults[0]


def _likely_formats(block: _Block, orders: int, machines: int) -> list[_Format]:
    """By the usual length of the rows. Only FJSPLIB has a third number in its first line, and no more."""
    lengths = sorted(len(row.cells) for row in block.rows) or [0]
    usual = lengths[len(lengths) // 2]
    if len(block.head.cells) == 3:
        return [_FJSPLIB]
    if usual == machines and len(block.rows) > orders:
        return [_TAILLARD, _FJSPLIB]
    return [_OR_LIBRARY, _FJSPLIB] if usual == 2 * machines else [_FJSPLIB, _OR_LIBRARY]


def _fjsplib(block: _Block, orders: int) -> _Orders:
    """An order may run over several lines, but it begins on a new one."""
    rows = iter(block.rows)
    found: _Orders = []
    place, numbers = block.head.place, list[int]()

    def take() -> int:
        nonlocal place
        if not numbers:
            if (row := next(rows, None)) is None:
                raise InputError(f"{place}: the numbers end before job {len(found) + 1} of {orders} is whole")
            place = row.place
            numbers.extend(reversed(row.whole_numbers()))
        return numbers.pop()

    for _ in range(orders):
        found.append([[_Choice(take(), take(), place) for _ in range(take())] for _ in range(take())])
        if numbers:
            raise InputError(f"{place}: {counted(len(numbers), 'number')} too many after job {len(found)}")
        if not all(found[-1]):
            raise InputError(f"{place}: a step of job {len(found)} has no machine")
    for row in rows:
        raise InputError(f"{row.place}: more lines than the {counted(orders, 'job')} take")
    return found


def _or_library(block: _Block, orders: int) -> _Orders:
    _check_rows(block, orders, orders)
    found = []
    for row in block.rows:
        if len(numbers := row.whole_numbers()) % 2:
            raise InputError(f"{row.place}: {len(numbers)} numbers are no pairs of a machine and a duration")
        found.append([[_Choice(numbers[at], numbers[at + 1], row.place)] for at in range(0, len(numbers), 2)])
    return found


def _taillard(block: _Block, orders: int) -> _Orders:
    _check_rows(block, 2 * orders, orders)
    found = []
    for times, route in zip(block.rows[:orders], block.rows[orders:], strict=True):
        if len(times.cells) != len(route.cells):
            counts = f"{counted(len(route.cells), 'machine')} for {counted(len(times.cells), 'duration')}"
            raise InputError(f"{route.place}: {counts}")
        pairs = zip(route.whole_numbers(), times.whole_numbers(), strict=True)
        found.append([[_Choice(machine, duration, route.place)] for machine, duration in pairs])
    return found


def _check_rows(block: _Block, wanted: int, orders: int) -> None:
    if len(block.rows) != wanted:
        lines = f"{counted(wanted, 'line')} of numbers, and it has {len(block.rows)}"
        raise InputError(f"{block.head.place}: a shop of {counted(orders, 'job')} needs {lines}")


def _numbered(orders: _Orders, machines: int, usual_first: int) -> list[list[Step]]:
    """Copies of each format count the machines from 0 or from 1. The lowest or the highest number tells which."""
    choices = [choice for order in orders for step in order for choice in step]
    used = {choice.machine for choice in choices}
    first = usual_first if (0 in used) == (machines in used) else int(machines in used)
    for choice in choices:
        if not first <= choice.machine < first + machines:
            known = f"the machines are {first} to {first + machines - 1}"
            raise InputError(f"{choice.place}: there is no machine {choice.machine}; {known}")
    for step in (step for order in orders for step in order):
        if len({choice.machine for choice in step}) < len(step):
            raise InputError(f"{step[0].place}: a step names one machine twice")
    return [[{choice.machine - first: choice.duration for choice in step} for step in order] for order in orders]


_FJSPLIB = _Format("FJSPLIB", 1, _fjsplib)
_OR_LIBRARY = _Format("OR-Library", 0, _or_library)
_TAILLARD = _Format("Taillard", 1, _taillard)
