"""Shares the threads among the open horizons: the widest gap first, and less often the more work it has had."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...runtime._deadline import Deadline
from ..bounds import Ledger
from .bound.network import Reals

# An attempt on a horizon returns the work that it did, in units of about a nanosecond, counted and not timed.
Attempt = Callable[[Deadline], int]
# Gives a horizon's next attempt, or None if nothing is left to try.
Planner = Callable[[int], Attempt | None]

# The work that each horizon counts as having had at the start, and the gap of one with no schedule.
_FIRST_SHARE, _WIDEST = 2e7, 10.0


@dataclass(frozen=True, eq=False)
class _Turn:
    horizon: int
    attempt: Attempt
    deadline: Deadline


class Agenda:
    def __init__(self, ledger: Ledger, plan: Planner, deadline: Deadline) -> None:
        self._ledger, self._plan, self._deadline = ledger, plan, deadline
        self._spent = np.full(ledger.last + 1, _FIRST_SHARE)
        self._turn_counts = np.zeros(ledger.last + 1, np.int64)
        # A horizon's first bound and schedule also serve its neighbours, so they are made from coarse to fine.
        offsets = np.abs(np.arange(ledger.last + 1) - ledger.first)
        self._coarseness = np.where(offsets, offsets & -offsets, ledger.last)
        self._turns: list[_Turn] = []

    def work(self) -> None:
        """Make attempts until every horizon is closed or given up, or the deadline passes. For each thread to call."""
        while turn := self._next_turn():
            work = turn.attempt(turn.deadline)
            with self._ledger.changed:
                self._spent[turn.horizon] += work
                self._turn_counts[turn.horizon] += 1
                self._turns.remove(turn)
                self._ledger.changed.notify_all()

    def _next_turn(self) -> _Turn | None:
        with self._ledger.changed:
            while not self._deadline.expired:
                urgency = self._urgency()
                for turn in self._turns:
                    if not urgency[turn.horizon]:
                        turn.deadline.cancel()
                    # A second thread joins in on a horizon only when it has no other.
                    urgency[turn.horizon] *= 1e-30
                horizon = int(np.argmax(urgency))
                if not urgency[horizon]:
                    if not self._turns:
                        break
                    self._ledger.changed.wait(0.05)
                elif attempt := self._plan(horizon):
                    self._turns.append(_Turn(horizon, attempt, Deadline(parent=self._deadline)))
                    return self._turns[-1]
                elif any(turn.horizon == horizon for turn in self._turns):
                    self._ledger.changed.wait(0.05)
                else:
                    self._spent[horizon] = np.inf
        return None

    def _urgency(self) -> Reals:
        ledger = self._ledger
        is_open = ledger.is_open()
        urgency = np.where(is_open, np.clip(ledger.gaps(), 1e-5, _WIDEST) ** 0.5 / self._spent, 0.0)
        urgency *= np.where(self._turn_counts < 2, self._coarseness, 1)
        # Of horizons with one bound, the shortest goes first: a schedule that closes it closes them all.
        urgency[1:][is_open[:-1] & (ledger.lower[1:] == ledger.lower[:-1])] /= 16
        return urgency
