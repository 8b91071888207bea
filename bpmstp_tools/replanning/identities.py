"""What a job is known by all week: its name, its number, its mark in an order, and a fingerprint of its figures."""

import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from string import ascii_uppercase
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ..model.constraints.entries import members
from ..model.constraints.steps import routes_of
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import text, whole
from ..model.instance import Instance
from ..model.words.clock import Clock
from ..model.words.phrases import shown

# The last columns of a plan's CSV.
SERIAL, MARK, FINGERPRINT, FORMER = "job serial", "job mark", "job fingerprint", "former jobs"
# The fingerprint of a job that the job table no longer has.
REMOVED = "removed"
# Beside a digit, these two would be read as digits.
_LETTERS = ascii_uppercase.replace("I", "").replace("O", "")
_MARK = re.compile(f"([{_LETTERS}]{{1,4}})([1-9][0-9]{{0,4}})")
_CELL = "cell."


class Identity(NamedTuple):
    """`serial` counts from 1, and is 0 where a plan gives none. `cells` are the job table's own, by header.

    The `mark` C2 is that of the second step of order C.
    """

    name: str
    serial: int = 0
    mark: str = ""
    fingerprint: str = ""
    cells: Mapping[str, str] = {}

    @property
    def rest(self) -> int | None:
        """For the part of a job that ran before a stop: the minutes that were left. Slots, if they have no length."""
        found = re.fullmatch("part-([1-9][0-9]{0,8})", self.fingerprint)
        return int(found[1]) if found else None

    def part(self, name: str, rest: int) -> "Identity":
        return self._replace(name=name, mark="", fingerprint=f"part-{rest}")

    def as_object(self, with_cells: bool = False) -> dict[str, Any]:
        given = self._asdict() | {"cells": dict(self.cells) if with_cells else None}
        return {key: value for key, value in given.items() if value or key == "name"}


def identities_of(instance: Instance) -> list[Identity]:
    """Those of the jobs, and then of the ended jobs, without their cells. A week's first plan numbers them in turn."""
    history = instance.history or {}
    names = [*(instance.jobs or map(str, range(instance.job_count))), *(job["name"] for job in history.get("jobs", ()))]
    recorded = {it.name: it for it in _recorded(instance, "identities")}
    if recorded and all(name in recorded for name in names):
        return [recorded[name] for name in names]
    routes = history.get("orders") or [[names[job] for job in jobs] for jobs in routes_of(instance)]
    marks = {name: step_mark(order, step) for order, own in enumerate(routes) for step, name in enumerate(own)}
    # A re-plan changes the figures of the jobs, so theirs cannot be worked out afterwards.
    prints = [""] * len(names) if history else _fingerprints(instance)
    return [Identity(name, job + 1, marks.get(name, ""), prints[job]) for job, name in enumerate(names)]


def former_jobs(instance: Instance) -> list[Identity]:
    """Those that were cancelled or removed before they ran. No other job gets their names or numbers."""
    return _recorded(instance, "former")


def _recorded(instance: Instance, key: str) -> list[Identity]:
    found = []
    try:
        for index, item in enumerate(listed((instance.history or {}).get(key) or (), key)):
            at = f"{key}[{index}]"
            name, serial, mark, fingerprint, cells = members(item, at, Identity._fields, 2, True)
            if not isinstance(cells or {}, Mapping):
                raise InputError.at(f"{at}.cells", "is not an object")
            cells = {header: text(cell, f"{at}.cells") for header, cell in (cells or {}).items()}
            words = text(mark or "", f"{at}.mark"), text(fingerprint or "", f"{at}.fingerprint")
            found.append(Identity(text(name, f"{at}.name"), whole(serial, f"{at}.serial"), *words, cells))
    except InputError as error:
        raise InputError(f"instance {shown(instance.name)}: history.{error}") from None
    return found


def _fingerprints(instance: Instance) -> list[str]:
    """The first half is of the duration and the due time. The second is of the release, power, size and machines."""
    clock, minutes = Clock.of(instance), instance.slot_minutes or 1

    def when(key: str, job: int) -> object:
        slot = instance.entry(key, job)
        return clock.stamp(slot) if clock and slot else slot

    found = []
    for job, duration in enumerate(instance.durations.tolist()):
        modes = [(it.machine, (it.duration or 0) * minutes, it.rate) for it in instance.entry("modes", job) or ()]
        others = when("release", job), instance.entry("job_rates", job), instance.entry("sizes", job), modes
        found.append(f"{_digest(duration * minutes, when('due', job))}-{_digest(*others)}")
    return found


def _digest(*values: object) -> str:
    """In consonants, which no spreadsheet takes for a number or a date."""
    return f"{zlib.crc32(ascii(values).encode()):08x}"[:6].translate(str.maketrans("0123456789ae", "ghjklmnpqrst"))


def order_letter(order: int) -> str:
    """As a spreadsheet names its columns."""
    higher, last = divmod(order, len(_LETTERS))
    return (order_letter(higher - 1) if higher else "") + _LETTERS[last]


def step_mark(order: int, step: int) -> str:
    """Both count from 0."""
    return f"{order_letter(order)}{step + 1}"


def marked_orders(identities: Iterable[Identity]) -> list[list[str]]:
    """The names of each order's jobs, each at the place of its mark. A place that no job has is empty."""
    orders: list[list[str]] = []
    for identity in identities:
        if place := _place_of(identity.mark):
            order, step = place
            orders += [[] for _ in range(order + 1 - len(orders))]
            orders[order] += [""] * (step + 1 - len(orders[order]))
            orders[order][step] = identity.name
    return orders


def _place_of(mark: str) -> tuple[int, int] | None:
    if not (found := _MARK.fullmatch(mark)):
        return None
    order = 0
    for letter in found[1]:
        order = order * len(_LETTERS) + _LETTERS.index(letter) + 1
    return order - 1, int(found[2]) - 1


def with_marks(instance: Instance, jobs: Sequence[Identity], others: Iterable[Identity]) -> list[Identity]:
    """The identities of the instance's `jobs`. A new step gets its order's next mark, and a new order a new letter."""
    found = list(jobs)
    steps = list(map(len, marked_orders([*jobs, *others])))
    for route in routes_of(instance):
        order = next((place[0] for job in route if (place := _place_of(jobs[job].mark))), len(steps))
        steps += [0] * (order == len(steps))
        for job in route:
            if not _place_of(jobs[job].mark):
                found[job] = jobs[job]._replace(mark=step_mark(order, steps[order]))
                steps[order] += 1
    return found


def as_cell(former: Iterable[Identity]) -> str:
    """Each is a query string, which has nothing that a spreadsheet would change or split."""
    return " ".join(
        urlencode(it.as_object() | {_CELL + header: cell for header, cell in it.cells.items()}) for it in former
    )


def from_cell(cell: str) -> list[Identity]:
    found = []
    for entry in cell.split():
        own = dict(parse_qsl(entry, keep_blank_values=True))
        cells = {key.removeprefix(_CELL): value for key, value in own.items() if key.startswith(_CELL)}
        words = own.get("mark", ""), own.get("fingerprint", "")
        found.append(Identity(own.get("name", ""), read_serial(own.get("serial", "")), *words, cells))
    return found


def read_serial(cell: str) -> int:
    """0 if it is none."""
    found = re.fullmatch("([0-9]{1,7})(?:[.,]0+)?", cell)
    return int(found[1]) if found else 0
