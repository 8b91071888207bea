"""Both solvers on untidy plants that are too large for a brute force."""

import pytest

from tests.exact.mid_plants import TIME_LIMITS, check_solvers
from tests.support import further

PLANTS_IN_A_BATCH = 12
LEAST_JUDGED = PLANTS_IN_A_BATCH // 4


def is_judged(seed: int, time_limit: float) -> bool:
    """Check both solvers, and tell whether they gave schedules and bounds to check."""
    try:
        return all(check_solvers(seed, iterations=300, time_limit=time_limit, threads=1 + seed % 2))
    except Exception as error:
        error.add_note(f"on mid_plant({seed})")
        raise


@pytest.mark.parametrize("batch", [1, *further([0, 2, 3])])
def test_schedules_hold_at_their_stated_costs_and_refute_no_claim(batch: int) -> None:
    seeds = range(PLANTS_IN_A_BATCH * batch, PLANTS_IN_A_BATCH * (batch + 1))
    judged: set[int] = set()
    for time_limit in TIME_LIMITS:
        judged |= {seed for seed in seeds if seed not in judged and is_judged(seed, time_limit)}
        if len(judged) >= LEAST_JUDGED:
            break
    assert len(judged) >= LEAST_JUDGED, "too little was found to judge"
