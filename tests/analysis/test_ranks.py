import math

import numpy as np
import pytest
from scipy import stats

from bpmstp_tools.analysis.ranks import friedman_test, holm_adjusted, rank_rows, wilcoxon_tests


@pytest.mark.parametrize("methods", [3, 4, 6])
def test_ranks_and_the_test_agree_with_scipy_under_ties(methods):
    table = np.random.default_rng(methods).integers(0, 5, size=(15, methods)) + np.arange(methods) // 2
    np.testing.assert_array_equal(rank_rows(table), stats.rankdata(table, axis=1))
    assert friedman_test(table)[:2] == pytest.approx(tuple(stats.friedmanchisquare(*table.T)))


def test_two_methods_give_the_normal_form_of_the_sign_test():
    test = friedman_test(np.array([[1.0, 2.0]] * 9 + [[2.0, 1.0]]))
    expected = 2 * stats.norm.sf((9 - 1) / math.sqrt(10))
    assert (test.statistic, test.p_value, test.pair_p_values[0, 1]) == pytest.approx((6.4, expected, expected))


def test_the_critical_difference_matches_the_table_of_the_studentized_range():
    # Four groups at 5 % and infinite freedom: q = 3.633.
    test = friedman_test(np.random.default_rng(1).random((14, 4)), alpha=0.05)
    assert test.critical_difference == pytest.approx(3.633 / math.sqrt(2) * math.sqrt(4 * 5 / (6 * 14)), abs=1e-3)


def test_nothing_but_ties_is_no_evidence():
    test = friedman_test(np.ones((5, 3)))
    assert (test.statistic, test.p_value, test.pair_p_values.min()) == (0, 1, 1)


def test_holm_multiplies_each_by_the_number_left_and_keeps_their_order():
    assert holm_adjusted([0.04, 0.01, 0.03, 0.005, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm_adjusted([0.6, 0.7]) == [1, 1]


def test_wilcoxon_gives_the_exact_p_values_of_each_pair():
    """Of the 2**8 ways to sign eight ranks, one has a sum of 0 on one side, and two more have at most 2."""
    ranks = np.arange(1.0, 9)
    table = np.column_stack([np.zeros(8), ranks, np.where(ranks == 2, 2, -ranks), np.zeros(8)])
    tests = wilcoxon_tests(table)
    assert tests[frozenset((0, 1))] == pytest.approx((2 / 256, 6 * 2 / 256, 0))
    assert tests[frozenset((0, 2))].p_value == pytest.approx(6 / 256) and tests[frozenset((0, 2))].better == 2
    assert tests[frozenset((0, 3))] == (1, 1, None)
