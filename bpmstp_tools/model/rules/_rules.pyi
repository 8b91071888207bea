from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..fields.lists import Integers, Slots
from .layout import CalendarTables, Rows

JOB_COLUMNS: tuple[str, ...]
MACHINE_COLUMNS: tuple[str, ...]

# Only those that Python code names. _rules.pxd has all.
class Fault(IntEnum):
    ALLOWED = ...
    WRONG_MACHINE = ...
    BEFORE_RELEASE = ...
    PAST_THE_SLOTS = ...
    CANNOT_PAUSE = ...
    LATE = ...
    HALF_PLACED = ...
    NO_SUCH_MACHINE = ...
    OVERLAP = ...

class Rules:
    family_count: int
    job_rows: Rows
    mode_rows: Rows
    machine_rows: Rows
    # For each calendar and each time, the number of open slots before it.
    open_before: list[Slots]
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
    ) -> None: ...
    def runs(self, jobs: Slots, machines: Slots, starts: Slots) -> tuple[NDArray[np.uint8], Slots, Integers]: ...
