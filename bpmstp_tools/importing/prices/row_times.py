"""When each row of a price table starts, on the file's own clock."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import accumulate
from typing import Any

import numpy as np

from ...model.fields.lists import Integers
from ..cells.zones import DAY, HOUR

NO_OFFSET = 10**6


@dataclass(frozen=True)
class RowTimes:
    """A row starts `shift` seconds after its wall time, and lasts its `stated` seconds on the wall, where it says.

    `offsets` turn walls to instants where the rows tell them, and `local_offsets` are those of the local clock. `zone`
    is the one that the header names. Rows with no date are not `dated`, and count from a day 0.
    """

    walls: Integers
    shift: Integers
    offsets: Integers
    stated: Integers | None = None
    local_offsets: Integers | None = None
    zone: tzinfo | None = None
    dated: bool = True
    step: int | None = None

    def in_order(self, rows: list[int]) -> "RowTimes":
        arrays: dict[str, Any] = {key: part[rows] for key, part in vars(self).items() if isinstance(part, np.ndarray)}
        return replace(self, **arrays)


def usual_step(times: Integers) -> int | None:
    """The commonest distance between neighbours; the smallest, in a tie."""
    steps, counts = np.unique(np.diff(np.unique(times)), return_counts=True)
    return int(steps[counts.argmax()]) if len(steps) else None


def unwrapped(walls: Integers) -> Integers:
    """Times of day as times from day 0, where a fall back to an earlier time starts the next day."""
    days = np.array(list(accumulate((np.diff(walls) < -2 * HOUR).tolist(), initial=0)), np.int64)
    running = walls + DAY * days
    is_one_day_unsorted = len(np.unique(walls)) == len(walls) and np.ptp(running) >= DAY
    return walls if is_one_day_unsorted else running
