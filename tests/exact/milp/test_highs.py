"""What the wrapper makes of HiGHS's answers, of which some are falsified here."""

import math
from itertools import product

import highspy
import numpy as np
import pytest

from bpmstp_tools.exact.milp.highs import minimise
from bpmstp_tools.exact.milp.program import Constraints, Program
from bpmstp_tools.runtime._deadline import Deadline


def covering(costs, sizes, least, most=math.inf):
    """The cheapest items whose sizes sum to between `least` and `most`."""
    count = len(costs)
    row = Constraints(np.zeros(count, int), np.arange(count), np.array(sizes, float), *np.array([[least], [most]]))
    return Program.of(np.array(costs, float), np.ones(count), row)


# Its optimum is 7.
FEASIBLE = covering([3, 4, 9], [2, 3, 4], 5)


def solved(program, **options):
    """The bound, and the cost of the best solution."""
    found = []
    bound = minimise(program, Deadline(), found.append, **options)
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


@pytest.mark.parametrize("scale", [1, 10**6, 10**12])
def test_the_bound_is_the_optimum_at_any_scale(scale):
    draw = np.random.default_rng(3)
    for _ in range(5):
        costs, sizes = draw.integers(scale, 20 * scale, 8), draw.integers(2, 12, 8)
        best = min(costs @ taken for taken in product((0, 1), repeat=8) if sizes @ taken >= 15)
        bound, cost = solved(covering(costs, sizes, 15))
        assert math.ceil(bound) == cost == best
