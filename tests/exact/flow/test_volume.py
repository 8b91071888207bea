"""The volume algorithm, against the certificate and the linear optimum."""

import numpy as np
import pytest

from bpmstp_tools.exact.flow.bound._volume import LANES, Ascent
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.parameters import FlowParams, VolumeParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.flow.cases import KINDS, cases


def ascent_of(network, horizons, starts, target, params):
    steps, targets = np.full(len(horizons), params.bold_step), np.full(len(horizons), target)
    ascent = Ascent(network, np.array(horizons, np.int32), np.array(starts), targets, steps, params)
    ascent.run(Deadline())
    return ascent


def certified(network, horizon, multipliers):
    return Reduction(network, horizon, multipliers, Deadline()).certify()[horizon]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("count", "passes"), [(LANES, 0), (LANES, 20), (5, 20)])
def test_each_lane_has_the_bound_that_its_multipliers_certify(kind, count, passes):
    draw = np.random.default_rng(1)
    for _, _, reduction, best in cases(kind)[:8]:
        network = reduction.network
        horizons = draw.integers(reduction.horizon, network.last + 1, count).tolist()
        starts = draw.uniform(0, 5 * network.slot_cost, (count, len(network.job_counts)))
        ascent = ascent_of(network, horizons, starts, best + 1, VolumeParams(passes=passes))
        # The lanes have single precision, and the certificate rounds up.
        noise = 1e-4 * network.slot_cost
        for horizon, start, found, bound in zip(horizons, starts, ascent.multipliers, ascent.bounds, strict=True):
            assert -noise <= certified(network, horizon, found) - bound <= 1 + noise
            assert certified(network, horizon, start) <= bound + 1 + noise


@pytest.mark.parametrize("kind", KINDS)
def test_it_comes_near_the_linear_optimum(kind):
    """Shortfalls are from the bound of column generation, in slots' costs."""
    before, after = [], []
    for _, _, reduction, best in cases(kind)[:12]:
        network, horizon = reduction.network, reduction.horizon
        multipliers = Multipliers(network, FlowParams())
        before.append(reduction.bound - certified(network, horizon, multipliers.best(horizon, Deadline())))
        for _ in range(5):
            (found,), _ = multipliers.ascend([horizon], np.array([best + round(network.slot_cost)]), Deadline())
            multipliers.keep(found, Reduction(network, horizon, found, Deadline()).certify())
        after.append(reduction.bound - certified(network, horizon, found))
        assert 0 <= after[-1] <= 1 + 0.05 * network.slot_cost
    assert sum(after) <= 0.02 * sum(before) > 0


@pytest.mark.parametrize("horizons", [[], [5] * (LANES + 1), [-1], [10**6]])
def test_horizons_that_fit_no_lanes_are_refused(horizons):
    network = cases("standby")[0].reduction.network
    with pytest.raises(ValueError, match="horizon"):
        ascent_of(network, horizons, np.zeros((len(horizons), len(network.job_counts))), 0, VolumeParams())
