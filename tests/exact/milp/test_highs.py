"""What the wrapper makes of HiGHS's answers, of which some are falsified here."""

import math
from itertools import product

import highspy
import numpy as np
import pytest

from bpmstp_tools.exact.milp.builder import Builder
from bpmstp_tools.exact.milp.highs import can_prove, minimise
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.milp.highs_range import TRIALS


def covering(costs, sizes, least, most=math.inf):
    """The cheapest items whose sizes sum to between `least` and `most`."""
    builder = Builder()
    builder.add(builder.rows(1, least, most), builder.variables(len(costs), costs, 1, is_whole=True), sizes)
    return builder.program()


# Its optimum is 7.
FEASIBLE = covering([3, 4, 9], [2, 3, 4], 5)


def solved(program, **options):
    """The bound, and the cost of the best solution."""
    found = []
    bound = minimise(program, Deadline(), found.append, **options).bound
    return bound, min(map(program.cost_of, found), default=None)


def test_an_infeasible_program_has_an_infinite_bound():
    assert solved(covering([1, 1, 1], [2, 4, 6], 5, 5)) == (math.inf, None)


def test_infeasible_is_confirmed_without_presolve(monkeypatch):
    class FaultyPresolve(highspy.Highs):
        is_presolved = True

        def run(self):
            self.is_presolved = self.getOptions().presolve != "off"
            return None if self.is_presolved else super().run()

        def getModelStatus(self):
            return highspy.HighsModelStatus.kInfeasible if self.is_presolved else super().getModelStatus()

    monkeypatch.setattr(highspy, "Highs", FaultyPresolve)
    bound, cost = solved(FEASIBLE)
    assert math.ceil(bound) == cost == 7


def test_infeasible_is_not_believed_beside_a_solution(monkeypatch):
    class Denying(highspy.Highs):
        def getModelStatus(self):
            return highspy.HighsModelStatus.kInfeasible

    monkeypatch.setattr(highspy, "Highs", Denying)
    assert solved(FEASIBLE, start=np.ones(3))[0] == -math.inf


@pytest.mark.parametrize("status", ["kOptimal", "kTimeLimit"])
@pytest.mark.parametrize("excess", [1e-6, 0.03, 0.5, 100])
def test_a_bound_that_is_too_high_never_passes_the_solution(monkeypatch, status, excess):
    class Overstating(highspy.Highs):
        def getModelStatus(self):
            return getattr(highspy.HighsModelStatus, status)

        def getInfo(self):
            info = super().getInfo()
            info.mip_dual_bound = 7 + excess
            return info

    monkeypatch.setattr(highspy, "Highs", Overstating)
    bound, cost = solved(FEASIBLE)
    assert bound <= cost == 7


@pytest.mark.parametrize("scale", [1, 10**6, 10**11])
def test_the_bound_is_the_optimum_at_any_trusted_scale(scale):
    draw = np.random.default_rng(3)
    for _ in range(5):
        costs, sizes = draw.integers(scale, 20 * scale, 8), draw.integers(2, 12, 8)
        best = min(costs @ taken for taken in product((0, 1), repeat=8) if sizes @ taken >= 15)
        bound, cost = solved(covering(costs, sizes, 15))
        assert math.ceil(bound) == cost == best


def balanced(cost=1, factor=1, least=1, is_whole=False):
    """Minimise cost * y, where y = factor * x and the binary x is at least `least`."""
    builder = Builder()
    x, y = builder.variables(1, 0, 1, is_whole=True), builder.variables(1, cost, math.inf, is_whole=is_whole)
    builder.add(builder.rows(1, 0, 0), [x, y], [[factor], [-1]])
    builder.add(builder.rows(1, least), x)
    return builder.program()


@pytest.mark.parametrize(
    ("numbers", "is_trusted"),
    [
        ({"cost": 10**8}, True),
        ({"cost": 10**9}, False),
        ({"cost": -(10**9)}, False),
        ({"cost": 10**13, "is_whole": True}, True),
        ({"cost": 10**14, "is_whole": True}, False),
        ({"factor": 10**4}, True),
        ({"factor": 10**5}, False),
        ({"cost": 2**13, "factor": 2**-13}, True),
        ({"cost": 2**16, "factor": 2**-16}, False),
    ],
)
def test_beyond_the_measured_range_highs_gives_solutions_and_no_claims(numbers, is_trusted):
    found, optimum = [], numbers.get("cost", 1) * numbers.get("factor", 1)
    bound = minimise(balanced(**numbers), Deadline(), found.append).bound
    assert found
    assert np.ceil(bound) == (optimum if is_trusted else -math.inf)
    assert solved(balanced(**numbers, least=2)) == (math.inf if is_trusted else -math.inf, None)


@pytest.mark.parametrize("instances", TRIALS)
def test_no_trusted_bound_is_above_the_true_optimum(instances):
    trials = [trial for seed in range(6) for trial in TRIALS[instances](seed) if can_prove(trial.program)]
    assert max(trial.excess for trial in trials) == 0
