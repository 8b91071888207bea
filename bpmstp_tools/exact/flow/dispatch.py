"""Shares the threads among the kinds of work, by how fast each has lately been closing gaps on this instance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...runtime._deadline import Deadline
from ..bounds import FrontBounds
from .bound.network import Reals

# An attempt returns the work that it did, in units of about a nanosecond. Work is counted and not timed, so that one
# thread repeats itself exactly.
Attempt = Callable[[Deadline], int]

# The work that each horizon counts as having had at the start.
_FIRST_SHARE = 2e7
# A kind of work is judged by about its last tenth, and by at least this much of it.
_MEMORY, _LEAST_MEMORY = 0.1, 5e7
# The shares are kept to over about this last part of all the work.
_LOAD_MEMORY = 0.25
# With no time limit, work that closes no horizon waits for so much of the rest, which often ends the run.
_UNTIMED_WAIT = 3e9
_WAIT_SECONDS = 0.05


class Strategy(Protocol):
    """One kind of work. `is_needed` if a horizon cannot be given up while it has something left to try there.

    Its first attempt waits until the others have done `first_work`. However little it has gained of late, it gets
    `least_share` of what the best one gets.
    """

    is_needed: bool
    first_work: float
    least_share: float

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        """For each horizon; 0 where it has nothing to do."""

    def attempt(self, horizon: int) -> Attempt | None:
        """None if nothing is left to try there."""


@dataclass(eq=False)
class _Account:
    """What a strategy has done: on each horizon, in all, and in its last attempts. `load` is its part of late."""

    strategy: Strategy
    spent: Reals
    wait: float
    last_work: float
    load: float = 0
    has_work: bool = True
    total: float = 0
    recent_work: float = 0
    recent_progress: float = 0

    @property
    def rate(self) -> float:
        return self.recent_progress / (self.recent_work + 1)


@dataclass(frozen=True, eq=False)
class _Turn:
    """An attempt under way."""

    account: _Account
    horizon: int
    attempt: Attempt
    deadline: Deadline


class Dispatcher:
    """Within a strategy, the most urgent horizon goes first, and less often the more work it has had."""

    def __init__(self, bounds: FrontBounds, strategies: Sequence[Strategy], deadline: Deadline) -> None:
        self._bounds, self._deadline = bounds, deadline
        self._is_timed = deadline.remaining < math.inf
        waits = [max(it.first_work, _UNTIMED_WAIT * (not it.is_needed and not self._is_timed)) for it in strategies]
        self._accounts = [
            _Account(one, np.full(bounds.last + 1, _FIRST_SHARE), wait, one.first_work)
            for one, wait in zip(strategies, waits, strict=True)
        ]
        self._turns: list[_Turn] = []
        self._renewed_from = bounds.last + 1

    def work(self) -> None:
        """Make attempts until every horizon is closed or given up, or the deadline passes. For each thread to call."""
        while turn := self._next_turn():
            self._bounds.take_progress()
            work = turn.attempt(turn.deadline)
            with self._bounds.changed:
                self._settle(turn, work, self._bounds.take_progress())
                self._bounds.changed.notify_all()

    def _settle(self, turn: _Turn, work: int, progress: float) -> None:
        account = turn.account
        self._turns.remove(turn)
        account.spent[turn.horizon] += work
        account.total += work
        kept = math.exp(-work / max(_MEMORY * account.total, _LEAST_MEMORY))
        account.recent_work = kept * account.recent_work + work
        account.recent_progress = kept * account.recent_progress + progress
        kept = math.exp(-work / max(_LOAD_MEMORY * sum(other.total for other in self._accounts), _LEAST_MEMORY))
        for other in self._accounts:
            other.load *= kept
        account.load, account.last_work = account.load + work, work
        self._renew_scheduled()

    def _renew_scheduled(self) -> None:
        """The work that went into finding a horizon's first schedule does not count against making it cheap."""
        shortest = self._bounds.shortest_scheduled
        for account in self._accounts:
            account.spent[shortest : self._renewed_from] = _FIRST_SHARE
        self._renewed_from = shortest

    def _next_turn(self) -> _Turn | None:
        with self._bounds.changed:
            while not self._deadline.expired:
                is_open = self._bounds.is_open()
                for turn in self._turns:
                    if turn.account.strategy.is_needed and not is_open[turn.horizon]:
                        turn.deadline.cancel()
                if chosen := self._choose(is_open):
                    self._turns.append(chosen)
                    return chosen
                if not self._turns:
                    break
                self._bounds.changed.wait(_WAIT_SECONDS)
        return None

    def _choose(self, is_open: NDArray[np.bool_]) -> _Turn | None:
        gaps = self._bounds.gaps()
        best = max(account.rate * account.has_work for account in self._accounts)

        done = sum(account.total for account in self._accounts)

        def overuse(account: _Account) -> tuple[bool, float]:
            load = account.load + account.last_work * sum(turn.account is account for turn in self._turns)
            share = account.rate / best if best and account.total else 1.0
            return done < account.wait, load / max(share, account.strategy.least_share)

        turns = (self._turn_of(account, gaps, is_open) for account in sorted(self._accounts, key=overuse))
        return next(filter(None, turns), None)

    def _turn_of(self, account: _Account, gaps: Reals, is_open: NDArray[np.bool_]) -> _Turn | None:
        if not account.strategy.is_needed and not self._is_timed:
            # With no time limit, the run ends once nothing that could close a horizon is left.
            is_open = is_open & ~np.isinf(sum(other.spent for other in self._accounts))
        urgency = account.strategy.urgency(gaps, is_open) / account.spent
        busy = [turn.horizon for turn in self._turns if turn.account is account]
        # A second thread joins in on a horizon only when it has no other.
        urgency[busy] *= 1e-30
        while urgency[horizon := int(urgency.argmax())]:
            if attempt := account.strategy.attempt(horizon):
                account.has_work = True
                return _Turn(account, horizon, attempt, Deadline(parent=self._deadline))
            urgency[horizon] = 0
            if horizon not in busy:
                account.spent[horizon] = np.inf
        account.has_work = False
        return None
