"""Ranks of methods over instances, the Friedman test, and Nemenyi's comparison of pairs.

A table has a row for each instance and a column for each method, and lower is better.
"""

import math
from functools import cache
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


@cache
def _critical_range(alpha: float, methods: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.isf(alpha, methods, np.inf))
