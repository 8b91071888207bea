"""What bpm-lns promises of a front, and what it and bpm-exact promise of a schedule."""

import re
from functools import partial

import pytest

from bpmstp_tools import Instance, NothingFoundError, Schedule, ehs, exact_front, generate, lns, non_dominated
from tests.plants import ALL_KEYS, brute_force_front, plant
from tests.support import further, lines, shell

SOLVERS = pytest.mark.parametrize("solve", [partial(lns, iterations=2000), exact_front], ids=["lns", "exact"])


@pytest.mark.parametrize("source", ["bpm-gen --jobs 30 --slots 90", *further(["bpm-gen --suite plants | sed -n 7p"])])
def test_the_same_seed_gives_the_same_bytes_on_any_number_of_threads(source):
    runs = [
        shell(f"{source} | bpm-lns --iterations 6000 {flags}").stdout
        for flags in ("--threads 1", "--threads 3", "--threads 1 --seed 2")
    ]
    one, three, other = (re.sub(r'"(seconds|seed)":[\d.]+', "", run) for run in runs)
    assert one.count("schedule") > 10
    assert one == three != other


def test_starts_are_never_worsened_and_are_soon_bettered():
    (instance,) = generate(jobs=40, machines=4, slots=120)
    starts = ehs(instance)
    brief, longer = (lns(instance, starts=starts.schedules, iterations=count).points for count in (1, 20_000))
    assert non_dominated(brief + starts.points) == brief
    assert non_dominated(longer + starts.points) == longer != starts.points


@pytest.mark.parametrize("seed", [1, 7])
def test_in_format_1_it_is_nowhere_worse_than_ehs_with_the_same_seed(seed):
    (instance,) = generate(jobs=120, machines=8, slots=200)
    ours = lns(instance, iterations=1, seed=seed).points
    assert non_dominated(ours + ehs(instance, seed=seed).points) == ours


def test_tiny_plants_get_their_optimal_fronts():
    cases = [(record, front) for record in map(plant, range(300, 340)) if (front := brute_force_front(record))]
    assert (
        sum(list(lns(Instance(**record), iterations=3000).points) == front for record, front in cases) >= len(cases) - 1
    )


def test_jobs_that_a_first_placement_leaves_out_are_fitted_in():
    durations = [26, 37, 37, 30, 31, 39, 28, 35, 37, 27, 33, 40]
    assert lns(Instance(durations, [1] * 4, [1] * 100, due=[100] * 12), iterations=5000).points == ((100, 400),)


def test_finding_nothing_is_not_called_infeasible():
    with pytest.raises(NothingFoundError, match="found nothing"):
        lns(Instance([4] * 7, [1, 2, 3], [1] * 11), iterations=100)


def test_with_no_limit_it_ends_by_itself():
    done = shell("bpm-lns | bpm-check", lines({"format": 2} | plant(3, 4, 2, 20, ALL_KEYS)))
    assert (done.returncode, done.stderr, len(done.records("front"))) == (0, "", 1)


@SOLVERS
def test_jobs_sit_early_and_copies_run_in_their_order(solve):
    instance = Instance([2] * 8, [1], [1] * 10 + [9] * 5 + [1] * 15)
    assert solve(instance, 30).schedules[-1].start.tolist() == [0, 2, 4, 6, 8, 15, 17, 19]
    late = Instance([1, 1, 1], [1], [1] * 12, release=[None, None, 9])
    assert solve(late).schedules[-1].start.tolist() == [0, 1, 9]


@SOLVERS
def test_a_start_that_is_not_bettered_comes_back_as_it_was(solve):
    instance = Instance([1, 1, 1], [1], [1] * 12, release=[None, None, 9])
    (found,) = solve(instance, starts=[Schedule(instance, [0, 0, 0], [7, 3, 9])]).schedules
    assert found.start.tolist() == [7, 3, 9]
