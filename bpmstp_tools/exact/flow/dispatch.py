"""Shares the threads among the strategies, by how fast each has lately been closing gaps on this instance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...runtime._deadline import Deadline
from ..bounds import NONE, Change
from ..statistics import Method
from .bound.network import Reals
from .context import Context
from .progress import Progress

_WAIT_SECONDS = 0.05
# A second thread joins in on a horizon only when it has no other.
_BUSY = 1e-30


class Attempt(NamedTuple):
    """`run` returns the work that it did. Work is counted and not timed, so that one thread repeats itself."""

    method: Method
    run: Callable[[Deadline], int]


class Strategy(Protocol):
    """One kind of attempts. `is_needed` if a horizon cannot be given up while it has something left to try there.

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
    running: int = 0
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

    def __init__(self, context: Context, strategies: Sequence[Strategy]) -> None:
        self._bounds, self._deadline = context.bounds, context.deadline
        self._params, self._statistics = context.params.dispatch, context.statistics
        self._is_timed = self._deadline.remaining < math.inf
        self._accounts = [self._open_account(strategy) for strategy in strategies]
        self._turns: list[_Turn] = []
        self._renewed_from = self._bounds.last + 1
        self._is_given_up = np.zeros(self._bounds.last + 1, bool)
        self._total = 0.0
        # The work done when a needed strategy last closed a horizon that has a schedule.
        self._last_closing = 0.0
        with self._bounds.changed:
            self._progress = Progress(self._bounds, self._params, self._is_timed)
            self._bounds.on_change = self._note_change

    def run(self) -> None:
        """Make attempts until every horizon is closed or given up, or the deadline passes. For each thread to call."""
        with self._statistics.running(Method.DISPATCH):
            while turn := self._next_turn():
                with self._statistics.running(turn.attempt.method):
                    work = turn.attempt.run(turn.deadline)
                with self._bounds.changed:
                    self._end_turn(turn, work)
                    self._bounds.changed.notify_all()

    def _open_account(self, strategy: Strategy) -> _Account:
        wait = strategy.first_work
        if not strategy.is_needed and not self._is_timed:
            wait = max(wait, self._params.untimed_wait)
        spent = np.full(self._bounds.last + 1, self._params.first_work)
        return _Account(strategy, spent, wait, strategy.first_work)

    def _note_change(self, change: Change) -> None:
        self._progress.count(change)
        self._statistics.count(self._bounds, change)

    def _end_turn(self, turn: _Turn, work: int) -> None:
        account, params = turn.account, self._params
        self._turns.remove(turn)
        account.running -= 1
        account.spent[turn.horizon] += work
        account.total += work
        self._total += work
        kept = math.exp(-work / max(params.memory * account.total, params.least_memory))
        account.recent_work = kept * account.recent_work + work
        account.recent_progress = kept * account.recent_progress + self._progress.take()
        kept = math.exp(-work / max(params.load_memory * self._total, params.least_memory))
        for other in self._accounts:
            other.load *= kept
        account.load += work
        account.last_work = work
        has_closed = self._bounds.primal[turn.horizon] != NONE and not self._bounds.is_worth_searching(turn.horizon)
        if has_closed and account.strategy.is_needed:
            self._last_closing = self._total
        self._renew_scheduled()

    def _renew_scheduled(self) -> None:
        """The work that went into finding a horizon's first schedule does not count against making it cheap."""
        shortest = self._bounds.shortest_scheduled
        if shortest < self._renewed_from:
            for account in self._accounts:
                account.spent[shortest : self._renewed_from] = self._params.first_work
            self._is_given_up[shortest : self._renewed_from] = False
            self._renewed_from = shortest

    def _next_turn(self) -> _Turn | None:
        with self._bounds.changed:
            self._progress.take()
            while not self._deadline.expired and (is_open := self._bounds.is_open()).any():
                for turn in self._turns:
                    if turn.account.strategy.is_needed and not is_open[turn.horizon]:
                        turn.deadline.cancel()
                if chosen := self._choose(is_open):
                    self._turns.append(chosen)
                    chosen.account.running += 1
                    return chosen
                if not self._turns:
                    break
                self._bounds.changed.wait(_WAIT_SECONDS)
        return None

    def _choose(self, is_open: NDArray[np.bool_]) -> _Turn | None:
        gaps = self._bounds.gaps()
        best_rate = max(account.rate * account.has_work for account in self._accounts)
        for account in sorted(self._accounts, key=lambda account: self._overuse(account, best_rate)):
            if turn := self._turn_of(account, gaps, is_open):
                return turn
        return None

    def _overuse(self, account: _Account, best_rate: float) -> tuple[bool, float]:
        """Whether it still has to wait, and its load against the share that it has earned."""
        load = account.load + account.last_work * account.running
        share = account.rate / best_rate if best_rate and account.total else 1.0
        wait = account.wait
        if not account.strategy.is_needed:
            wait = max(wait, self._last_closing + self._params.closing_patience)
        return self._total < wait, load / max(share, account.strategy.least_share)

    def _turn_of(self, account: _Account, gaps: Reals, is_open: NDArray[np.bool_]) -> _Turn | None:
        if not account.strategy.is_needed and not self._is_timed:
            # With no time limit, the run ends once nothing that could close a horizon is left.
            is_open = is_open & ~self._is_given_up
        urgency = account.strategy.urgency(gaps, is_open) / account.spent
        busy = [turn.horizon for turn in self._turns if turn.account is account]
        for horizon in busy:
            urgency[horizon] *= _BUSY
        while urgency[horizon := int(urgency.argmax())]:
            if attempt := account.strategy.attempt(horizon):
                account.has_work = True
                return _Turn(account, horizon, attempt, Deadline(parent=self._deadline))
            urgency[horizon] = 0
            if horizon not in busy:
                account.spent[horizon] = np.inf
                self._is_given_up[horizon] |= account.strategy.is_needed
        account.has_work = False
        return None
