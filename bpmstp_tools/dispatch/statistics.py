"""What each method has done in one run."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, dataclass
from enum import StrEnum

import numpy as np

from .bounds import Change, FrontBounds


class Method(StrEnum):
    """docs/exact.md describes each."""

    OPENING = "first schedules and bounds"
    DISPATCH = "choosing and waiting"
    VOLUME = "volume algorithm"
    COLUMN_GENERATION = "column generation"
    FIXING = "reduced-cost fixing"
    GROUP = "group relaxation"
    STATE_SPACE = "state-space relaxation"
    ANNEALING = "simulated annealing"
    REPAIR = "repair of near misses"
    BRANCH_AND_PRICE = "branch and price"
    ENUMERATION = "path enumeration"
    BRANCH_AND_CUT = "branch and cut"
    LAGRANGIAN_HEURISTIC = "Lagrangian heuristic"
    ROUNDING = "rounding"
    LNS = "LNS"
    FEASIBILITY_LNS = "LNS for a first schedule"
    SWEEPS = "sweeps"
    WARM_STARTS = "warm starts"
    OVERLAPS = "overlap search"
    TABU_SEARCH = "tabu search"


@dataclass
class Tally:
    """`closed` counts horizons. `raised` and `improved` count updates, each of which may serve many horizons."""

    calls: int = 0
    seconds: float = 0
    closed: int = 0
    raised: int = 0
    improved: int = 0


class _Current(threading.local):
    """The method that a thread is running, and since when."""

    method: Method | None = None
    since = 0.0


class Statistics:
    """Any thread may count. A method's seconds leave out those of the methods that it calls."""

    def __init__(self) -> None:
        self._tallies: defaultdict[Method, Tally] = defaultdict(Tally)
        self._current, self._lock = _Current(), threading.Lock()

    @contextmanager
    def running(self, method: Method) -> Iterator[None]:
        caller = self._current.method
        self._switch_to(method, calls=1)
        try:
            yield
        finally:
            self._switch_to(caller, calls=0)

    def count(self, bounds: FrontBounds, change: Change) -> None:
        """Credit an update of the bounds to the method that made it."""
        if self._current.method is None:
            return
        at = change.horizons
        with self._lock:
            tally = self._tallies[self._current.method]
            tally.closed += int(np.count_nonzero(change.is_open & (bounds.dual[at] > bounds.cutoffs[at])))
            tally.improved += change.is_schedule
            tally.raised += not change.is_schedule

    def table(self) -> list[str]:
        """Its lines, with the methods that took longest first."""
        with self._lock:
            rows = sorted(self._tallies.items(), key=lambda row: -row[1].seconds)
        line = "{:<27}{:>8}{:>9}{:>17}{:>15}{:>20}".format
        lines = [line("method", "calls", "seconds", "horizons closed", "bounds raised", "schedules improved")]
        for method, tally in rows:
            calls, seconds, *counts = astuple(tally)
            lines.append(line(method.value, calls, f"{seconds:.3f}", *counts))
        return lines

    def _switch_to(self, method: Method | None, calls: int) -> None:
        current, now = self._current, time.perf_counter()
        with self._lock:
            if current.method:
                self._tallies[current.method].seconds += now - current.since
            if method:
                self._tallies[method].calls += calls
        current.method, current.since = method, now
