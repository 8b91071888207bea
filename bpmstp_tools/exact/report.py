"""What a ledger lets us claim, in the instance's own money."""

from dataclasses import dataclass

import numpy as np

from ..model.schedule import Schedule
from ..model.values import Amount
from .bounds import NONE, Ledger


@dataclass(frozen=True)
class Standing:
    """`gap` is the most by which any horizon's schedule can exceed its optimum, as a fraction."""

    closed: int
    horizons: int
    gap: float
    # Horizons with no schedule, and no proof that there is none.
    undecided: int


def standing(ledger: Ledger) -> Standing:
    with ledger.changed:
        gaps, is_open = ledger.gaps()[ledger.first :], ledger.is_open()[ledger.first :]
    known = np.isfinite(gaps)
    return Standing(int((~is_open).sum()), len(is_open), float(gaps[known].max(initial=0)), int((~known).sum()))


def is_proven(ledger: Ledger) -> bool:
    """Every horizon is closed with no gap, and no schedule could end sooner at its cost."""
    with ledger.changed:
        is_tight = bool(np.array_equal(ledger.lower[ledger.first :], ledger.upper[ledger.first :]))
        shortest = ledger.best(ledger.first)
        return is_tight and (shortest is None or _is_settled(ledger, shortest)) and not _rounding(ledger)


def schedules(ledger: Ledger, horizon: int, *, settled_only: bool = False) -> list[Schedule]:
    """The non-dominated schedules for `horizon` and below, longest first, with their claims.

    With `settled_only`, it stops at the first that later work could change.
    """
    found = []
    with ledger.changed:
        while horizon >= ledger.first and (schedule := ledger.best(horizon)):
            if settled_only and not (ledger.lower[horizon] == schedule.scaled_cost and _is_settled(ledger, schedule)):
                break
            # It is given for the longest horizon at which its best bound holds.
            bound = int(ledger.lower[max(schedule.makespan, ledger.first)])
            limit = int(np.flatnonzero(ledger.lower[: horizon + 1] == bound)[-1])
            is_optimal = bound == schedule.scaled_cost and not _rounding(ledger)
            status = "optimal" if is_optimal else "feasible"
            found.append(schedule.relabel(horizon=limit, bound=_money(ledger, bound), status=status, extra={}))
            horizon = schedule.makespan - 1
    return found


def bounds(ledger: Ledger) -> tuple[tuple[int, Amount], ...]:
    """A lower bound for each horizon that may have a schedule."""
    with ledger.changed:
        lower = ledger.lower.tolist()
    horizons = range(ledger.first, ledger.last + 1)
    return tuple((horizon, _money(ledger, lower[horizon])) for horizon in horizons if lower[horizon] != NONE)


def _is_settled(ledger: Ledger, schedule: Schedule) -> bool:
    return schedule.makespan == 0 or bool(ledger.lower[schedule.makespan - 1] > schedule.scaled_cost)


def _money(ledger: Ledger, bound: int) -> Amount:
    return ledger.instance.money(bound) - _rounding(ledger)


def _rounding(ledger: Ledger) -> float:
    """The most by which rounding the rates and the prices can have changed a schedule's cost."""
    change = ledger.instance.scaled.change
    return 3 * change * ledger.instance.dearest if change else 0
