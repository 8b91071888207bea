from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..fields.lists import Integers, Slots
from .layout import CalendarTables, Rows
from .site_arrays import SiteArrays

JOB_COLUMNS: tuple[str, ...]
MACHINE_COLUMNS: tuple[str, ...]

# Only those that Python code names. _rules.pxd has all.
class Fault(IntEnum):
    ALLOWED = ...
    WRONG_MACHINE = ...
    BEFORE_RELEASE = ...
    PAST_THE_SLOTS = ...
    CLOSED = ...
    CANNOT_PAUSE = ...
    LATE = ...
    HALF_PLACED = ...
    NO_SUCH_MACHINE = ...
    OVERLAP = ...
    NEVER_OFF = ...

class Rules:
    family_count: int
    job_rows: Rows
    mode_rows: Rows
    machine_rows: Rows
    # For each calendar and each time, the number of open slots before it.
    open_before: list[Slots]
    # None below format 3.
    site_arrays: SiteArrays | None
    most_uses: int
    def __init__(
        self,
        jobs: Rows,
        modes: Sequence[tuple[int, ...]],
        machines: Rows,
        off_states: Sequence[tuple[int, ...]],
        tables: Integers,
        family_count: int,
        prefix: Integers,
        calendars: Sequence[CalendarTables],
        site: SiteArrays | None,
    ) -> None: ...
    def pieces(self, profile: int, duration: int) -> list[tuple[int, int]]: ...
    def needs(self, first_need: int, need_count: int) -> list[tuple[int, int, int]]: ...
    def runs(self, jobs: Slots, machines: Slots, starts: Slots) -> tuple[NDArray[np.uint8], Slots, Integers]: ...
