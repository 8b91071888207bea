"""The arrays of _tables.pxd, while the constraints fill them in."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..fields.lists import Integers
from ..fields.spans import Span, covered
from ..scaling import Scaled
from .site_arrays import SiteArrays
from .transitions import Transition

NOT_GIVEN = -1
# An array of one of the structs in _tables.pxd. Its columns have the names of the struct's fields.
Rows = NDArray[np.void]
Flags = NDArray[np.bool_]


class CalendarTables(NamedTuple):
    """The struct Calendar in _tables.pxd explains them."""

    open_before: Integers
    open_slot: Integers
    attended_before: Integers
    prefix: Integers
    longest_stretch: int

    @property
    def stretch_count(self) -> int:
        """Of open slots in a row."""
        return 1 + int(np.count_nonzero(np.diff(self.open_slot[:-1]) > 1))


class Layout:
    """Equal things get one number or one place here. So two jobs, or machines, are alike if their rows are equal."""

    def __init__(self, jobs: Rows, machines: Rows, scaled: Scaled, has_batches: bool) -> None:
        self.jobs = jobs
        self.machines = machines
        self.units = scaled.units
        self.has_batches = has_batches
        self.modes: list[tuple[int, ...]] = []
        self.transitions: list[tuple[Transition, ...]] = [()] * len(machines)
        self.calendars: list[CalendarTables] = []
        # The instance's number for each family of the rules.
        self.families: list[int] = []
        # Any longer time is cut to this, so that sums of times cannot overflow.
        self.too_long = len(scaled.prices) + 1
        self._prices = scaled.prices
        self._calendar_numbers: dict[bytes, int] = {}
        self._table_starts: dict[bytes, int] = {}
        self._cell_count = 0

    @cached_property
    def site(self) -> SiteArrays:
        return SiteArrays(len(self.jobs), self._prices)

    @property
    def tables(self) -> Integers:
        """All that were added, one after the other."""
        return np.frombuffer(b"".join(self._table_starts), np.int64)

    def add_table(self, values: ArrayLike) -> int:
        """Keep whole numbers that a column points to, and return where they begin in `Rules.tables`."""
        cells = np.asarray(values, np.int64)
        content = cells.tobytes()
        if content not in self._table_starts:
            self._table_starts[content] = self._cell_count
            self._cell_count += cells.size
        return self._table_starts[content]

    def add_barred(self, spans: Sequence[Span]) -> int:
        """Return the entry by which `Rules.allows` knows these slots."""
        return self.add_table(_sums_before(covered(spans, len(self._prices)))) if spans else NOT_GIVEN

    def add_transitions(self, transitions: Iterable[Transition]) -> int:
        """Return where they begin in `Rules.tables`."""
        rows = []
        for one in transitions:
            barred = self.add_barred(one.barred)
            rows.append((one.source, one.target, min(one.slots, self.too_long), self.units.rates[one.rate], barred))
        return self.add_table(rows)

    def add_calendar(self, is_open: Flags, is_attended: Flags) -> int:
        """Return its number. Only an open slot may be attended."""
        content = is_open.tobytes() + is_attended.tobytes()
        if content not in self._calendar_numbers:
            self._calendar_numbers[content] = len(self.calendars)
            self.calendars.append(_calendar_tables(is_open, is_attended, self._prices))
        return self._calendar_numbers[content]


def always_open(prefix: Integers) -> CalendarTables:
    every = np.arange(len(prefix))
    return CalendarTables(every, every, every, prefix, len(prefix) - 1)


def _calendar_tables(is_open: Flags, is_attended: Flags, prices: Integers) -> CalendarTables:
    slots = len(prices)
    closures = np.concatenate(([-1], np.flatnonzero(~is_open), [slots]))
    return CalendarTables(
        open_before=_sums_before(is_open),
        open_slot=np.append(np.flatnonzero(is_open), slots),
        attended_before=_sums_before(is_attended),
        prefix=_sums_before(prices[is_open]),
        longest_stretch=int(np.diff(closures).max()) - 1,
    )


def _sums_before(values: Flags | Integers) -> Integers:
    sums = np.zeros(len(values) + 1, np.int64)
    np.cumsum(values, out=sums[1:])
    return sums
