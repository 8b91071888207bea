"""Both solvers on untidy plants that are too large for a brute force."""

import pytest

from tests.exact.mid_plants import check_solvers

PLANTS_IN_A_BATCH = 12


@pytest.mark.parametrize("batch", range(4))
def test_schedules_hold_at_their_stated_costs_and_refute_no_claim(batch: int) -> None:
    checked = []
    for seed in range(PLANTS_IN_A_BATCH * batch, PLANTS_IN_A_BATCH * (batch + 1)):
        try:
            checked.append(check_solvers(seed, iterations=300, time_limit=0.4, threads=1 + seed % 2))
        except Exception as error:
            error.add_note(f"on mid_plant({seed})")
            raise
    assert sum(map(all, checked)) >= PLANTS_IN_A_BATCH // 4, f"too little was found to judge: {checked}"
