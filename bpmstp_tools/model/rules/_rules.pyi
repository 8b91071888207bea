from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..fields.lists import Integers, Slots

class Fault(IntEnum):
    ALLOWED = 0
    WRONG_MACHINE = 1
    BEFORE_RELEASE = 2
    PAST_THE_SLOTS = 3
    CLOSED = 4
    UNATTENDED = 5
    CANNOT_PAUSE = 6
    LATE = 7
    HALF_PLACED = 8
    NO_SUCH_MACHINE = 9
    OVERLAP = 10
    NO_TIME_TO_CHANGE = 11
    NOBODY_TO_CHANGE = 12
    NO_TIME_TO_SWITCH_ON = 13
    NO_TIME_TO_SWITCH_OFF = 14

class Rules:
    def __init__(
        self,
        jobs: ArrayLike,
        modes: ArrayLike,
        machines: ArrayLike,
        off_states: ArrayLike,
        changeovers: ArrayLike,
        family_count: int,
        prefix: ArrayLike,
        calendars: Sequence[Sequence[ArrayLike]],
    ) -> None: ...
    def runs(self, jobs: Slots, machines: Slots, starts: Slots) -> tuple[NDArray[np.uint8], Slots, Integers]: ...
    def earliest_ends(self, jobs: Slots, machines: Slots) -> Slots: ...
