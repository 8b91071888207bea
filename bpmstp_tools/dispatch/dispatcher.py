"""Shares the threads among the strategies, by how fast each has lately been closing gaps on this instance."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..runtime._deadline import Deadline
from .bounds import Change, FrontBounds
from .incumbents import NONE
from .parameters import DispatchParams
from .progress import Progress
from .statistics import Statistics
from .strategy import Attempt, Flags, Reals, Strategy

_WAIT_SECONDS = 0.05
# A second thread joins in on a horizon only when it has no other.
_BUSY = 1e-30


@dataclass(eq=False)
class _Account:
    """What a strategy has done. `spent` is its work on each horizon, and `load` its part of all the recent work."""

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
class Turn:
    """An attempt under way."""

    account: _Account
    horizon: int
    attempt: Attempt
    deadline: Deadline


class Dispatcher:
    """Within a strategy, the most urgent horizon goes first, and less often the more work it has had.

    The `opening` attempts come before any strategy's. loops.py has the two ways to drive it.
    """

    def __init__(
        self,
        bounds: FrontBounds,
        opening: Iterable[Attempt],
        strategies: Sequence[Strategy],
        statistics: Statistics,
        deadline: Deadline,
        params: DispatchParams,
    ) -> None:
        self.bounds, self.statistics, self._deadline, self._params = bounds, statistics, deadline, params
        self._opening = deque(opening)
        self._is_timed = self._deadline.remaining < math.inf
        self._accounts = [self._open_account(strategy) for strategy in strategies]
        self._turns: list[Turn] = []
        self._renewed_from = self.bounds.last + 1
        self._is_given_up = np.zeros(self.bounds.last + 1, bool)
        self._total = 0.0
        # The work done when a strategy that can prove last closed a horizon that has a schedule.
        self._last_closing = 0.0
        with self.bounds.changed:
            self._progress = Progress(self.bounds, self._params, self._is_timed)
            self.bounds.on_change = self._note_change

    def run_opening(self) -> None:
        """Threads that call this share the opening attempts among them."""
        while not self._deadline.expired and (attempt := self._next_opening()):
            with self.statistics.running(attempt.method):
                attempt.run(self.bounds, self._deadline)

    def next_turn(self, may_wait: bool) -> Turn | None:
        """None once every horizon is closed or given up, or the deadline has passed.

        Where no strategy has anything to try just now, it `may_wait` for the turns that are under way.
        """
        with self.bounds.changed:
            self._progress.take()
            while not self._deadline.expired and (is_open := self.bounds.is_open()).any():
                for turn in self._turns:
                    if turn.account.strategy.can_prove and not is_open[turn.horizon]:
                        turn.deadline.cancel()
                if chosen := self._choose(is_open):
                    self._turns.append(chosen)
                    chosen.account.running += 1
                    return chosen
                if not self._turns or not may_wait:
                    break
                self.bounds.changed.wait(_WAIT_SECONDS)
        return None

    def run(self, turn: Turn, bounds: FrontBounds) -> int:
        with self.statistics.running(turn.attempt.method):
            return turn.attempt.run(bounds, turn.deadline)

    def end_turn(self, turn: Turn, work: int) -> None:
        """Its strategy is credited with what this thread has done to the bounds since it last asked for a turn."""
        with self.bounds.changed:
            self._book(turn, work)
            self.bounds.changed.notify_all()

    def _next_opening(self) -> Attempt | None:
        with self.bounds.changed:
            return self._opening.popleft() if self._opening else None

    def _open_account(self, strategy: Strategy) -> _Account:
        wait = strategy.first_wait
        if not strategy.can_prove and not self._is_timed:
            wait = max(wait, self._params.untimed_wait)
        spent = np.full(self.bounds.last + 1, self._params.first_work)
        return _Account(strategy, spent, wait, strategy.first_wait)

    def _note_change(self, change: Change) -> None:
        self._progress.count(change)
        self.statistics.count(self.bounds, change)

    def _book(self, turn: Turn, work: int) -> None:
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
        has_closed = self.bounds.primal[turn.horizon] != NONE and not self.bounds.is_worth_searching(turn.horizon)
        if has_closed and account.strategy.can_prove:
            self._last_closing = self._total
        self._renew_scheduled()

    def _renew_scheduled(self) -> None:
        """The work that went into finding a horizon's first schedule does not count against making it cheap."""
        shortest = self.bounds.shortest_scheduled
        if shortest < self._renewed_from:
            for account in self._accounts:
                account.spent[shortest : self._renewed_from] = self._params.first_work
            self._is_given_up[shortest : self._renewed_from] = False
            self._renewed_from = shortest

    def _choose(self, is_open: Flags) -> Turn | None:
        gaps = self.bounds.gaps()
        best_rate = max(account.rate * account.has_work for account in self._accounts)
        for account in sorted(self._accounts, key=lambda account: self._overuse(account, best_rate)):
            if turn := self._turn_of(account, gaps, is_open):
                return turn
        return None

    def _overuse(self, account: _Account, best_rate: float) -> tuple[float, float]:
        """How long it still has to wait, and its load against the share that it has earned."""
        load = account.load + account.last_work * account.running
        share = account.rate / best_rate if best_rate and account.total else 1.0
        wait = account.wait
        if not account.strategy.can_prove:
            wait = max(wait, self._last_closing + self._params.closing_patience)
        return max(wait - self._total, 0), load / max(share, account.strategy.least_share)

    def _turn_of(self, account: _Account, gaps: Reals, is_open: Flags) -> Turn | None:
        if not account.strategy.can_prove and not self._is_timed:
            # With no time limit, the run ends once nothing that could close a horizon is left.
            is_open = is_open & ~self._is_given_up
        urgency = account.strategy.urgency(gaps, is_open) / account.spent
        busy = [turn.horizon for turn in self._turns if turn.account is account]
        for horizon in busy:
            urgency[horizon] *= _BUSY
        while urgency[horizon := int(urgency.argmax())]:
            if attempt := account.strategy.attempt(horizon):
                account.has_work = True
                return Turn(account, horizon, attempt, Deadline(parent=self._deadline))
            urgency[horizon] = 0
            if horizon not in busy:
                account.spent[horizon] = np.inf
                self._is_given_up[horizon] |= account.strategy.can_prove
        account.has_work = False
        return None
