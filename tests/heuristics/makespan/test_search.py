import random
from itertools import pairwise

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.heuristics.makespan._graph import Graph
from bpmstp_tools.heuristics.makespan.parameters import MakespanParams
from bpmstp_tools.heuristics.makespan.search import MakespanSearch, supports
from bpmstp_tools.model.rules.classes import machines_by_timing
from bpmstp_tools.runtime._deadline import Deadline
from tests.sites import layouts, site

# Fisher and Thompson's 6 x 6 job shop (1963), whose least makespan is 55: each order's machines and durations.
FT06 = [
    ((2, 0, 1, 3, 5, 4), (1, 3, 6, 7, 3, 6)),
    ((1, 2, 4, 5, 0, 3), (8, 5, 10, 10, 10, 4)),
    ((2, 3, 5, 0, 1, 4), (5, 4, 8, 9, 1, 7)),
    ((1, 0, 2, 3, 4, 5), (5, 5, 5, 3, 8, 9)),
    ((2, 1, 4, 5, 0, 3), (9, 3, 5, 4, 3, 1)),
    ((1, 3, 5, 0, 4, 2), (3, 3, 9, 10, 4, 1)),
]


def job_shop(slots=80):
    return Instance(
        [duration for _, durations in FT06 for duration in durations],
        [1] * 6,
        [1] * slots,
        modes=[[{"machine": machine}] for machines, _ in FT06 for machine in machines],
        follows=[[{"job": job - 1}] if job % 6 else None for job in range(36)],
    )


def searched(instance, work, goal=0, seed=1):
    placement = MakespanSearch(instance, goal, seed, MakespanParams()).run(work, Deadline())
    return placement and Schedule(instance, *placement)


def random_links(draw, jobs, share):
    return [
        [{"job": other, "min_wait": draw.randint(0, 1)} for other in range(job) if draw.random() < share + (job == 1)]
        for job in range(jobs)
    ]


def test_it_reaches_a_published_optimum():
    assert searched(job_shop(), 20_000_000).makespan == 55


def test_it_equals_a_brute_force_on_tiny_shops_and_finds_nothing_where_there_is_nothing():
    shortest = []
    for seed in range(50):
        record = site(seed, jobs=4, machines=2, slots=9, keys=["initial", "latest_start", "planned", "profiles"])
        record.pop("standby", None)
        record["follows"] = random_links(random.Random(seed), 4, 0.2)
        if [] in record.get("modes", ()):
            continue
        instance = Instance(**record)
        assert supports(instance)
        found = searched(instance, 3_000_000)
        shortest.append(min((max(work.end for work in layout.works) for layout in layouts(record)), default=None))
        assert (found and found.makespan) == shortest[-1], seed
    assert 5 < shortest.count(None) < len(shortest) - 25


def recount(instance, sequences):
    """The makespan of those sequences with every job as early as it can be, or None if they make a cycle."""
    before = {after: job for jobs in sequences for job, after in pairwise([None, *jobs])}
    machines = {job: machine for machine, jobs in enumerate(sequences) for job in jobs}
    ends = {None: 0}
    for _ in machines:
        for job in machines.keys() - ends.keys():
            machine, links = machines[job], instance.follows[job] or ()
            if before[job] in ends and all(link.job in ends for link in links):
                change = before[job] is not None and instance.families[job] != instance.families[before[job]]
                start = max(ends[before[job]] + change, instance.release[job], *(ends[j] + w for j, w, _ in links))
                duration = instance.modes[job][machine].duration
                for first, end in instance.entry("closed", machine) or ():
                    start = end if first - duration < start < end else start
                ends[job] = start + duration
    return max(ends.values()) if len(ends) > len(machines) else None


@pytest.mark.parametrize("has_closed_hours", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_moves_are_all_that_make_no_cycle_and_their_estimates_match_a_recount(seed, has_closed_hours):
    draw, jobs = random.Random(seed), range(10)
    instance = Instance(
        [1] * 10,
        [1] * 3,
        [1] * 90,
        modes=[[{"machine": machine, "duration": draw.randint(2, 6)} for machine in range(3)] for _ in jobs],
        follows=random_links(draw, 10, 0.15),
        release=[draw.randint(0, 5) for _ in jobs],
        families=[0 if has_closed_hours else draw.randint(0, 1) for _ in jobs],
        changeovers=[[[0, 1], [1, 0]]] * 3,
        closed=[[[6, 8], [17, 20]], None, [[12, 13]]] if has_closed_hours else None,
    )
    machines, graph = [draw.randrange(3) for _ in jobs], Graph(instance.rules, machines_by_timing(instance))
    graph.load(np.array(jobs, np.int32), np.array(machines, np.int32))
    target = recount(instance, [[job for job in jobs if machines[job] == at] for at in range(3)]) - 1
    for job in jobs:
        rest, late = [[it for it in jobs if machines[it] == at and it != job] for at in range(3)], {}
        for machine, own in enumerate(rest):
            for at, before in enumerate([-1, *own]):
                moved = [*rest[:machine], [*own[:at], job, *own[at:]], *rest[machine + 1 :]]
                if makespan := recount(instance, moved):
                    late[machine, before] = makespan - target
        estimates = {(machine, before): lateness for machine, before, lateness in graph.estimates(job, target)}
        if has_closed_hours:
            late, estimates = ({move: value > 0 for move, value in it.items()} for it in (late, estimates))
        assert estimates == late


def test_runs_repeat_from_a_seed_and_give_other_schedules_once_at_the_goal():
    def starts(seed):
        search = MakespanSearch(job_shop(), 57, seed, MakespanParams())
        return [tuple(search.run(10**9, Deadline())[1]) for _ in range(4)]

    assert starts(1) == starts(1) != starts(2)
    assert len(set(starts(1))) > 1


def test_many_short_runs_go_on_from_each_other():
    search = MakespanSearch(job_shop(), 0, 1, MakespanParams())
    for _ in range(400):
        search.run(50_000, Deadline())
    assert search.shortest == 55


def test_of_equal_makespans_it_gives_the_one_that_takes_least_energy():
    modes = [[{"machine": machine, "rate": rate} for machine, rate in enumerate(own)] for own in ([5, 1], [2, 7])]
    instance = Instance([2, 3], [1, 1], [1] * 9, modes=modes, follows=[None, [{"job": 0}]])
    assert {tuple(searched(instance, 1_000_000, seed=seed).machine) for seed in range(8)} == {(1, 0)}


def test_a_deadline_that_has_passed_stops_it():
    deadline = Deadline()
    deadline.cancel()
    assert MakespanSearch(job_shop(), 0, 1, MakespanParams()).run(10**15, deadline) is None


@pytest.mark.parametrize(
    "keys",
    [
        {"follows": None},
        {"follows": [None, [{"job": 0, "max_wait": 1}]]},
        {"cap": 4},
        {"resources": [{"name": "crane", "capacity": 1}], "needs": [[{"resource": 0}]] * 2},
    ],
)
def test_it_does_not_claim_what_it_ignores(keys):
    assert not supports(Instance([2, 2], [2, 3], [1] * 6, **{"follows": [None, [{"job": 0}]]} | keys))
