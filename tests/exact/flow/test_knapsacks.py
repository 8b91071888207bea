"""The bound with loads, against a plain search through every filling."""

import itertools
import random

import numpy as np
import pytest

from bpmstp_tools import Instance
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.test_batches import kiln_shop


def best_filling(record, worth, machine, start, end):
    """The most that a load of that span earns, or None if no job takes the whole of it."""
    jobs, earned = [job for job, first in enumerate(record["release"]) if first <= start], []
    for family in set(record["families"]):
        own = [job for job in jobs if record["families"][job] == family and record["durations"][job] <= end - start]
        if any(record["durations"][job] == end - start for job in own):
            earned += [
                sum(worth[job] - record["late_costs"][job] * max(end - record["due"][job], 0) for job in load)
                for count in range(len(own) + 1)
                for load in itertools.combinations(own, count)
                if sum(record["sizes"][job] for job in load) <= record["capacities"][machine]
            ]
    return max(earned, default=None)


def lagrangian_bound(record, worth, horizon):
    bound = sum(worth)
    for machine, rate in enumerate(record["rates"]):
        shortest = [0]
        for end in range(1, horizon + 1):
            fillings = [(start, best_filling(record, worth, machine, start, end)) for start in range(end)]
            loads = [
                shortest[start] + rate * sum(record["prices"][start:end]) - earned
                for start, earned in fillings
                if earned is not None
            ]
            shortest.append(min([shortest[-1], *loads]))
        bound += shortest[-1]
    return bound


@pytest.mark.parametrize("seed", range(6))
def test_multipliers_prove_what_whole_fillings_give(seed):
    """The search may stop a thousandth short of a knapsack's value, on the safe side."""
    record, draw = kiln_shop(seed), random.Random(seed)
    record["sizes"] = [min(size, 4) for size in record["sizes"]]
    network = Network(Instance(**record), 12, Deadline())
    multipliers = np.array([draw.randint(-2, 25) for _ in network.job_counts], float)
    plain = lagrangian_bound(record, multipliers[network.class_of_job].tolist(), 12)
    assert plain - 1 <= Reduction(network, 12, multipliers, Deadline()).certify(12)[12] <= plain


def ascended(instance, target):
    """The volume algorithm's bound at the last horizon. The instance's numbers must be whole and have no factor."""
    last = instance.slot_count
    network = Network(instance, last, Deadline())
    (found,), _ = Multipliers(network, FlowParams()).ascend([last], np.array([target]), Deadline())
    return Reduction(network, last, found, Deadline()).certify(last)[last]


@pytest.mark.parametrize(("jobs", "loads"), [(20, 10), (70, 70 * 0.435)])
def test_the_bound_sees_that_only_two_jobs_fit_unless_there_are_too_many_to_search(jobs, loads):
    instance = Instance([1] * jobs, [1], [100] * 40 + [101], capacities=[1000], sizes=list(range(400, 400 + jobs)))
    assert ascended(instance, 51 * jobs) == pytest.approx(100 * loads, rel=0.01)


def test_a_first_step_is_not_left_out_for_nothing_where_its_order_is_paid_for_at_the_end():
    instance = Instance([3, 1], [1], [10] * 4 + [11], capacities=[1], follows=[None, [{"job": 0}]], drop_costs=[0, 99])
    assert ascended(instance, 41) == 40
