"""The timing program against a brute force, and the search's own count of its costs against a full recount."""

import random
from itertools import combinations

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.plants import ALL_KEYS, NEVER, placement_cost, plant


@pytest.mark.parametrize("batch", range(4))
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
            sequences = Improver(instance, LnsParams())._kernels.sequences
            sequences.load(np.zeros(len(jobs), np.int32), np.array(given, np.int32), instance.slot_count, Deadline())
            assert costs[tuple(sequences.placement()[1].tolist())] == min(costs.values()), seed
            moved += costs[given] > min(costs.values())
    assert moved >= 15


@pytest.mark.parametrize("keys", [["job_rates"], ALL_KEYS], ids=["plain", "mixed"])
@pytest.mark.parametrize(("jobs", "machines", "slots"), [(6, 2, 20), (25, 10, 14), (70, 2, 160)])
def test_each_move_changes_the_cost_by_what_the_search_thinks(keys, jobs, machines, slots):
    """A run of one round is one move. The largest size has sequences that are cut into segments."""
    changed = 0
    for seed in range(12):
        instance = Instance(**plant(seed, jobs, machines, slots, keys))
        improver = Improver(instance, LnsParams())
        sequences, search, _ = improver._kernels
        schedule = improver.anneal(improver.dispatch(slots, Deadline()), slots, 1, 0, seed, Deadline(), 500)
        for move in range(40 if schedule else 0):
            sequences.load(schedule.machine, schedule.start, slots, Deadline())
            before = Schedule(instance, *sequences.placement())
            machine, start, saving = search.run(1 if move % 4 else 30, 1e3, 1, move, Deadline())
            schedule = Schedule(instance, machine, start)
            assert before.scaled_cost - schedule.scaled_cost == saving, (seed, move)
            changed += saving != 0
    assert changed >= 5
