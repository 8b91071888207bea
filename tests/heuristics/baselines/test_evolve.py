import shlex
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.algorithms.moo.moead import ParallelMOEAD
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from bpmstp_tools import InputError, Instance, NothingFoundError, Schedule, ch_front, evolve, generate
from bpmstp_tools.heuristics.baselines._evolve import Pool
from bpmstp_tools.heuristics.baselines.evolve import ALGORITHMS
from bpmstp_tools.heuristics.baselines.evolve_selection import Moead, Nsga3, directions
from bpmstp_tools.model.feasibility.horizons import least_makespan
from tests.heuristics.baselines.test_ch import STRANDING, instances
from tests.support import DEMO, brute_force_front, lines, shell

each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
(MEDIUM,) = generate(jobs=30, machines=4, slots=60, durations=(1, 5), prices=(-3, 9))
MOTHERS, FATHERS, CHILDREN = np.arange(40), np.roll(np.arange(40), 1), np.arange(40, 80)
# Ctrl-C comes when the tool reports its third generation.
INTERRUPTED_TOOL = """
import signal
from bpmstp_tools.cli.progress import Progress
from bpmstp_tools.cli.tools.evolve import main

def show(progress, generation, total):
    if generation == 3:
        signal.raise_signal(signal.SIGINT)

Progress.show = show
main()
"""


def pool_of(instance, size=80, seed=1):
    first, scaled = least_makespan(instance), instance.scaled
    return Pool(instance.durations, scaled.rates, scaled.prefix, size, first, instance.slot_count, seed)


@settings(max_examples=60)
@given(instances(), st.integers(0, 99))
def test_operators_make_valid_schedules_and_count_their_objectives_right(instance, seed):
    pool = pool_of(instance, 16, seed)
    rows = np.flatnonzero(pool.sample(np.arange(8)))
    for _ in range(4):
        children = np.setdiff1d(np.arange(16), rows)[: len(rows)]
        pool.breed(children, rows, np.roll(rows, 1), 0.6, 0.5, 0.5, 0.5)
        for row in *rows, *children:
            schedule = Schedule(instance, *pool.genomes[row])
            assert (schedule.makespan, schedule.scaled_cost) == (pool.makespan[row], pool.cost[row])
        rows = children


def families(*chances):
    """(mother, father, child) for each child that differs from its mother. A genome is [machines, starts]."""
    pool = pool_of(MEDIUM)
    assert pool.sample(MOTHERS).all()
    novel = pool.breed(CHILDREN, MOTHERS, FATHERS, *chances)
    assert (novel == (pool.genomes[CHILDREN] != pool.genomes[MOTHERS]).any(axis=(1, 2))).all()
    assert novel.sum() > 10
    return zip(*(pool.genomes[rows[novel]] for rows in (MOTHERS, FATHERS, CHILDREN)), strict=True)


def test_crossover_keeps_the_machines_that_the_parents_share():
    for mother, father, child in families(1, 0, 0, 0):
        shared = mother[0] == father[0]
        assert (child[0][shared] == mother[0][shared]).all()


def test_each_mutation_changes_only_what_it_names():
    for mother, _, child in families(0, 1, 0, 0):
        assert (child[0] != mother[0]).sum() == 1
    for mother, _, child in families(0, 0, 1, 0):
        assert (child[0] == mother[0]).all()
        assert len(set(child[0][child[1] != mother[1]])) == 1
    for mother, _, child in families(0, 0, 0, 1):
        assert (child != mother).sum() == (child[1] < mother[1]).sum() == 1


def test_nsga3_selects_as_pymoo_does():
    points = np.random.default_rng(5)
    population = points.integers(-20, 20, (30, 2)).astype(float)
    ours, theirs = Nsga3(population, np.random.default_rng(1)), ReferenceDirectionSurvival(directions(30))
    their_random = np.random.default_rng(1)
    for _ in range(12):
        children = population + points.integers(-2, 3, (30, 2))
        everyone = Population.new(F=np.concatenate((population, children)), place=np.arange(60))
        kept = theirs.do(Problem(n_obj=2), everyone, n_survive=30, random_state=their_random)
        assert ours.survivors(population, children, np.arange(30)).tolist() == kept.get("place").tolist()
        population = kept.get("F")


def test_moead_replaces_as_pymoo_does():
    points = np.random.default_rng(5)
    population, children = points.normal(size=(30, 2)) * [9, 900], points.normal(size=(15, 2)) * [9, 900]
    born = np.arange(0, 30, 2)
    ours, theirs = Moead(population, points), ParallelMOEAD(directions(30), n_neighbors=10)
    theirs._setup(Problem(n_obj=2))
    # The tenth neighbour is one of two that are equally far.
    assert all(set(far[:9]) < set(near) for far, near in zip(theirs.neighbors, ours.neighbours, strict=True))
    theirs.ref_dirs, theirs.neighbors, theirs.indices = ours.weights, ours.neighbours, born
    theirs.pop, theirs.ideal = Population.new(F=population, place=np.arange(30)), population.min(axis=0)
    theirs._advance(Population.new(F=children, place=np.arange(30, 45)))
    assert ours.survivors(population, children, born).tolist() == theirs.pop.get("place").tolist()


@each_algorithm
@pytest.mark.parametrize(
    ("durations", "rates", "prices"),
    [
        (DEMO["durations"], DEMO["rates"], DEMO["prices"]),
        ([3, 3, 2, 2, 2], [1, 1], [1] * 6),
        ([2, 1], [1, 5], [5, -3, -1, 0, 4]),
        ([2, 1, 1], [0, 0], [5, 4, 3, 2]),
        ([1], [1], [7]),
        ([], [], []),
    ],
)
def test_tiny_instances_are_solved_even_without_ch(algorithm, durations, rates, prices):
    front = evolve(Instance(durations, rates, prices), algorithm, generations=25, ch=False)
    assert list(front.points) == brute_force_front(durations, rates, prices)


@each_algorithm
def test_generations_improve_on_the_first_population(algorithm):
    first, later = (evolve(MEDIUM, algorithm, population=60, generations=count, ch=False) for count in (0, 60))
    assert later.points[-1][1] < 0.9 * first.points[-1][1]


@each_algorithm
def test_no_schedule_of_ch_is_lost_though_the_population_cannot_hold_them_all(algorithm):
    points = evolve(MEDIUM, algorithm, population=4, generations=3).points
    assert all(any(m <= end and c <= cost for m, c in points) for end, cost in ch_front(MEDIUM).points)


@each_algorithm
def test_a_horizon_gives_one_schedule_and_a_shard_stays_within_its_limits(algorithm):
    (only,) = evolve(MEDIUM, algorithm, 40, population=20, generations=10).schedules
    assert only.makespan <= only.horizon == 40
    shard = evolve(MEDIUM, algorithm, (35, 50), population=20, generations=10).schedules
    assert shard[0].makespan <= 35 < shard[1].makespan <= shard[-1].makespan <= 50


def test_it_finds_what_ch_cannot_and_says_when_it_finds_nothing():
    assert evolve(Instance(**STRANDING), generations=10).points[0] == (6, 72)
    with pytest.raises(NothingFoundError):
        evolve(Instance([2, 9, 9, 10], [1, 1, 1], [1] * 10))


@pytest.mark.parametrize("seconds", [1e-9, 0.1])
def test_any_time_limit_ends_an_endless_run_with_a_front(seconds):
    assert evolve(MEDIUM, generations=10**9, time_limit=seconds).points


def test_a_population_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="at most 500"):
        evolve(Instance([1] * 100_000, [1] * 100, [1] * 1000), population=501)


@each_algorithm
def test_a_seed_gives_the_same_schedules_and_another_seed_others(algorithm):
    def placements(seed):
        front = evolve(MEDIUM, algorithm, seed=seed, population=20, generations=10, ch=False)
        return [(each.machine.tolist(), each.start.tolist()) for each in front.schedules]

    assert placements(3) == placements(3) != placements(4)


def test_schedules_on_stdin_join_the_first_population():
    instance = {"durations": [1] * 12, "rates": [1], "prices": [9, 0] * 12}
    start = {"machine": [0] * 12, "start": list(range(1, 24, 2)), "status": "optimal", "algorithm": "mine"}
    done = shell("bpm-evolve --no-ch --population 2 --generations 1", lines(instance, start))
    last = done.records("schedule")[-1]
    assert (last["makespan"], last["cost"], last["algorithm"], last["status"]) == (24, 0, "nsga3", "feasible")


def test_ctrl_c_writes_the_best_so_far():
    program = shlex.join([sys.executable, "-c", INTERRUPTED_TOOL])
    done = shell(f"{program} --algorithm moead --generations 2000000000", lines(DEMO))
    assert (done.returncode, done.stderr) == (130, "")
    assert done.records("front")[0]["points"] == [[6, 24], [7, 23]]
