import pytest
from hypothesis import given
from hypothesis import strategies as st

from bpmstp_tools import InfeasibleError, InputError, Instance
from bpmstp_tools.model.feasibility.horizons import horizon_range
from tests.support import brute_force_front, raises_mentioning

INSTANCE = Instance([3, 2, 2], [1, 1], [1] * 9)


@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(1, 2), st.integers(1, 5))
def test_the_bounds_rule_out_no_schedule(durations, machines, slots):
    front = brute_force_front(durations, [1] * machines, [1] * slots)
    try:
        horizons = horizon_range(Instance(durations, [1] * machines, [1] * slots))
    except InfeasibleError:
        assert not front
    else:
        assert all(makespan in horizons for makespan, _ in front)


@pytest.mark.parametrize(("horizon", "limits"), [(None, range(4, 10)), (5, [5]), ((0, 5), [4, 5]), (99, [9])])
def test_horizons_are_cut_to_the_instance(horizon, limits):
    assert list(horizon_range(INSTANCE, horizon)) == list(limits)


@pytest.mark.parametrize(("horizon", "facts"), [(2, ["longest", "3 slots", "2"]), (3, ["7 slots", "2 x 3 = 6"])])
def test_infeasibility_is_explained_in_numbers(horizon, facts):
    with raises_mentioning(InfeasibleError, *facts):
        horizon_range(INSTANCE, horizon)


@pytest.mark.parametrize("horizon", [-1, 2.5, True, "5", (5, 4), (1, 2, 3), 10**30])
def test_a_bad_horizon_is_refused(horizon):
    with pytest.raises(InputError, match="horizon"):
        horizon_range(INSTANCE, horizon)
