"""The timing program against a brute force, and each operator's count of its costs against a full recount."""

import random
from itertools import combinations

import numpy as np
import pytest

from bpmstp_tools import Instance
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.operators import choice
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.heuristics.lns.timing.retiming import retime
from bpmstp_tools.runtime._deadline import Deadline
from tests.plants import ALL_KEYS, NEVER, placement_cost, plant
from tests.support import further


@pytest.mark.parametrize("batch", [0, *further([1, 2, 3])])
def test_a_sequence_gets_its_cheapest_starts(batch):
    """From any valid starts of one machine's jobs, in their order."""
    moved = 0
    for seed in range(60 * batch, 60 * batch + 60):
        record = plant(seed, jobs=1 + seed % 3, machines=1)
        instance, draw = Instance(**record), random.Random(seed)
        jobs = range(instance.job_count)
        order, costs = draw.sample(jobs, len(jobs)), {}
        for times in combinations(range(instance.slot_count), len(jobs)):
            starts = tuple(times[order.index(job)] for job in jobs)
            if (cost := placement_cost(record, [0] * len(jobs), starts)) < NEVER:
                costs[starts] = cost
        if costs:
            given = draw.choice(list(costs))
            start = retime(
                instance, np.zeros(len(jobs), np.int32), np.array(given, np.int32), instance.slot_count, Deadline()
            )
            assert costs[tuple(start.tolist())] == min(costs.values()), seed
            moved += costs[given] > min(costs.values())
    assert moved >= 15


@pytest.mark.parametrize("keys", [["job_rates"], ALL_KEYS], ids=["plain", "mixed"])
@pytest.mark.parametrize(("jobs", "machines", "slots"), [(6, 2, 20), (25, 10, 14), (70, 2, 160)])
@pytest.mark.parametrize(
    "operator",
    list(choice.shares_for(Instance([1], [1], [1]))),
    ids=lambda operator: operator.__name__,
)
def test_each_move_changes_the_cost_by_what_the_search_thinks(operator, keys, jobs, machines, slots, monkeypatch):
    """`anneal` raises InternalError if its count is not the schedule's cost. The largest size is cut into segments."""
    starts, changed = [], 0
    for seed in range(12):
        improver = Improver(Instance(**plant(seed, jobs, machines, slots, keys)), LnsParams())
        starts.append(improver.anneal(improver.dispatch(slots, Deadline()), slots, 0, 0, seed, Deadline(), 500))
    monkeypatch.setattr(choice, "OPERATORS", {operator: choice.Shares(1, 1, 1, 1)})
    for schedule in filter(None, starts):
        improver = Improver(schedule.instance, LnsParams())
        for move in range(16):
            found = improver.anneal(
                (schedule.machine, schedule.start), slots, 1 if move % 4 else 30, 0.1, move, Deadline()
            )
            assert found.scaled_cost <= schedule.scaled_cost
            changed += found.scaled_cost < schedule.scaled_cost
            schedule = found
    assert changed >= 2
