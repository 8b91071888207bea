"""When each row of a price table starts, on the file's own clock."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.fields.lists import Integers
from ..cells.zones import DAY, HOUR

NO_OFFSET = 10**6
# So many equal steps in a row are a resolution, and not a run of gaps: a day of hours, on its shortest day.
_STEADY_STEPS = 22
# Fewer will do where the file begins or ends with them.
_STEPS_AT_AN_END = 4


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


def is_steady(steps: Integers) -> NDArray[np.bool_]:
    run = np.cumsum(np.diff(steps, prepend=-1) != 0)
    least = np.where((run == run.min(initial=len(run))) | (run == run.max(initial=0)), _STEPS_AT_AN_END, _STEADY_STEPS)
    return np.asarray((np.bincount(run)[run] >= least) & (steps <= HOUR))


def lengths_before(ends: Integers) -> Integers | None:
    """How long each row lasts, if they are stamped with their ends and the resolution changes."""
    distinct, places = np.unique(ends, return_inverse=True)
    steps = np.diff(distinct)
    steady = np.flatnonzero(is_steady(steps))
    if len(np.unique(steps[steady])) < 2:
        return None
    resolutions = steps[steady[np.searchsorted(steady, np.arange(len(steps))).clip(max=len(steady) - 1)]]
    return np.append(resolutions[0], np.minimum(steps, resolutions))[places]


def unwrapped(walls: Integers) -> Integers:
    """Times of day as times from day 0, where a fall back to an earlier time starts the next day."""
    days = np.array(list(accumulate((np.diff(walls) < -2 * HOUR).tolist(), initial=0)), np.int64)
    running = walls + DAY * days
    is_one_day_unsorted = len(np.unique(walls)) == len(walls) and np.ptp(running) >= DAY
    return walls if is_one_day_unsorted else running
