"""Ranks of methods over instances, the Friedman test, and Nemenyi's and Wilcoxon's comparisons of pairs.

A table has a row for each instance and a column for each method, and lower is better.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .staircase import Floats


class Friedman(NamedTuple):
    """The result of the Friedman test, with Nemenyi's comparison of pairs."""

    statistic: float
    p_value: float
    critical_difference: float
    """Two mean ranks that are further apart than this differ at the chosen level."""
    pair_p_values: Floats
    """Nemenyi's p-value for each two methods, already adjusted for the number of pairs."""


def rank_rows(table: Floats) -> Floats:
    """Each method's rank on each instance, from 1. Tied methods share the mean of their ranks."""
    beaten_by = (table[:, None, :] < table[:, :, None]).sum(axis=2)
    tied = (table[:, None, :] == table[:, :, None]).sum(axis=2)
    return np.asarray(beaten_by + (tied + 1) / 2, dtype=np.float64)


def friedman_test(table: Floats, alpha: float = 0.01) -> Friedman:
    """Whether the methods differ, with the correction for ties. It needs SciPy."""
    from scipy.stats import chi2, studentized_range

    instances, methods = table.shape
    if instances < 2 or methods < 2:
        raise ValueError("the Friedman test needs two methods and two instances")
    # scipy.stats.friedmanchisquare refuses two methods, and gives NaN when every instance is a tie.
    centred = rank_rows(table) - (methods + 1) / 2
    variation = float(np.sum(centred**2))
    statistic = (methods - 1) * float(np.sum(centred.sum(axis=0) ** 2)) / variation if variation else 0.0
    error = math.sqrt(methods * (methods + 1) / (12 * instances))
    means = centred.mean(axis=0)
    first, second = np.triu_indices(methods, 1)
    pairs = np.ones((methods, methods))
    pairs[first, second] = pairs[second, first] = studentized_range.sf(
        np.abs(means[first] - means[second]) / error, methods, np.inf
    )
    return Friedman(statistic, float(chi2.sf(statistic, methods - 1)), _critical_range(alpha, methods) * error, pairs)


class Wilcoxon(NamedTuple):
    """The signed-rank test of one pair of methods."""

    p_value: float
    holm_p_value: float
    """Adjusted for the number of pairs, by Holm's method."""
    better: int | None
    """The method whose wins have the larger sum of ranks, unless the sums are equal."""


def wilcoxon_tests(table: Floats) -> dict[frozenset[int], Wilcoxon]:
    """For each two methods, two-sided and paired by instance. An instance on which they tie is left out."""
    from scipy.stats import rankdata, wilcoxon

    pairs = list(combinations(range(table.shape[1]), 2))
    p_values, winners = [], []
    for first, second in pairs:
        differences = np.array([without_noise(value) for value in table[:, first] - table[:, second]])
        decided = differences[differences != 0]
        p_values.append(float(wilcoxon(differences).pvalue) if len(decided) else 1.0)
        balance = np.sum(np.sign(decided) * rankdata(np.abs(decided)))
        winners.append(None if balance == 0 else first if balance < 0 else second)
    results = map(Wilcoxon, p_values, holm_adjusted(p_values), winners)
    return dict(zip(map(frozenset, pairs), results, strict=True))


def holm_adjusted(p_values: Sequence[float]) -> list[float]:
    """The lowest of n is multiplied by n, the next by n - 1, and so on. None falls below one that was lower."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return list(map(float, np.minimum(adjusted, 1)))


def without_noise(value: float) -> float:
    """Round to twelve digits, so that the order in which a mean was summed never breaks a tie."""
    return float(f"{value:.12g}")


@cache
def _critical_range(alpha: float, methods: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.isf(alpha, methods, np.inf))
