import json
import random
import sys

import pytest

from bpmstp_tools import InfeasibleError, InputError, Instance, exact_front, non_dominated, sgs_es
from bpmstp_tools.exact.parameters import FlowParams, RelaxationParams, SearchParams
from tests.exact.samples import FOR_FEW_JOBS, awkward, front_of, optimum, tiny
from tests.support import brute_force_front, further, lines, shell

FORMULATIONS = "flow", "f1", "f2"


@pytest.fixture(scope="module")
def medium():
    draw = random.Random(5)
    instance = Instance(
        [draw.randint(1, 9) for _ in range(40)], [1, 2, 2, 3, 5], [draw.randint(1, 8) for _ in range(70)]
    )
    return instance, exact_front(instance)


@pytest.mark.parametrize("seed", [*range(40), *further(range(40, 90))])
@pytest.mark.parametrize("without", [(), FOR_FEW_JOBS], ids=["all", "general"])
def test_every_formulation_equals_brute_force(seed, without):
    durations, rates, prices = tiny(seed)
    expected = [(makespan, float(cost)) for makespan, cost in brute_force_front(durations, rates, prices)]
    for formulation in ["flow"] if without else FORMULATIONS:
        if not expected:
            with pytest.raises(InfeasibleError):
                front_of(Instance(durations, rates, prices), without=without, formulation=formulation)
            continue
        front = front_of(Instance(durations, rates, prices), without=without, formulation=formulation, threads=2)
        assert list(front.points) == expected
        assert front.proven
        assert all(schedule.status == "optimal" and schedule.bound == schedule.cost for schedule in front.schedules)


@pytest.mark.parametrize("without", [(), FOR_FEW_JOBS], ids=["all", "general"])
@pytest.mark.parametrize("seed", [*range(6), *further(range(6, 12))])
def test_loose_bounds_are_closed(seed, without):
    instance = awkward(seed)
    costs = {limit: optimum(instance, limit) for limit in range(1, instance.slot_count + 1)}
    expected = {limit: instance.money(cost) for limit, cost in costs.items() if cost is not None}
    front = front_of(instance, without=without, threads=1 + seed % 3)
    assert front.points == non_dominated(expected.items())
    assert front.proven
    assert dict(front.bounds) == expected


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(
    ("durations", "rates", "prices", "points"),
    [
        ([3, 2, 1], [1], [1, 5, 2, 3, 9, 4, 8, 13, 7, 6], [(6, 24), (7, 23)]),
        ([2] * 6, [1, 2], [10, 1, 1, 10, 1, 1, 10], [(6, 72)]),
        ([3, 3, 2, 2, 2], [1, 1], [1] * 6, [(6, 12)]),
        ([2], [1], [5, -3, -1, 0, 4], [(2, 2), (3, -4)]),
        ([1], [1], [9, 2, 2, 2], [(1, 9), (2, 2)]),
        ([2], [1], [0.1, 0.2, 0.3, 0], [(2, 0.3)]),
        ([1, 1], [1, 5], [-2, 3], [(1, -12)]),
        ([3, 3, 2, 2, 2], [0, 0], [4, 1, 7, 2, 2, 9, 1, 1], [(6, 0)]),
        ([3, 3, 2, 2, 2], [1, 4], [0] * 9, [(6, 0)]),
        ([], [1], [1, 2], [(0, 0)]),
    ],
)
def test_known_answers(formulation, durations, rates, prices, points):
    front = exact_front(Instance(durations, rates, prices), formulation=formulation)
    assert list(front.points) == points
    assert front.proven


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(("durations", "slots"), [([2, 9, 9, 10], 10), ([4] * 7, 11), ([3, 3, 3, 5, 5, 5], 7)])
def test_infeasible_beyond_the_counting_bounds(formulation, durations, slots):
    with pytest.raises(InfeasibleError, match="no schedule exists"):
        front_of(Instance(durations, [1, 2, 3], list(range(slots))), without=FOR_FEW_JOBS, formulation=formulation)


def test_a_perfect_packing_is_found():
    draw, durations = random.Random(3), []
    for _ in range(8):
        first, second = draw.randint(26, 37), draw.randint(26, 37)
        durations += [first, second, 100 - first - second]
    front = exact_front(Instance(durations, [1] * 8, [1] * 110))
    assert (front.points, front.proven) == (((100, 800),), True)


@pytest.mark.parametrize("seed", range(6))
def test_prices_with_every_digit(seed):
    draw = random.Random(seed)
    durations, prices = [3, 4, 2, 5], [draw.uniform(-1, 5) for _ in range(10)]
    expected = brute_force_front(durations, [1, 3], prices)
    front = exact_front(Instance(durations, [1, 3], prices))
    assert [makespan for makespan, _ in front.points] == [makespan for makespan, _ in expected]
    assert [cost for _, cost in front.points] == pytest.approx([float(cost) for _, cost in expected], rel=1e-10)
    assert front.proven


def test_prices_that_differ_in_their_last_digit_get_no_false_proof():
    front = exact_front(Instance([1], [1], [5000000000000001, 5000000000000000]))
    assert not front.proven or front.points == ((1, 5000000000000001), (2, 5000000000000000))
    assert all(bound <= 5000000000000002 - horizon for horizon, bound in front.bounds)


def test_large_prices_that_cancel_keep_their_decimals():
    assert exact_front(Instance([1, 1], [1], [1000000000000.4, -1000000000000.1])).points == ((2, 0.3),)


def test_a_gap_in_money_holds_where_the_cost_passes_through_zero():
    draw = random.Random(2)
    prices = [draw.randint(0, 900) / 100 - slot / 7 for slot in range(70)]
    instance = Instance(range(1, 20), [1, 2, 3, 5], [round(price, 2) for price in prices], cost_factor=0.1)
    front = exact_front(instance, abs_gap=2, threads=1)
    gaps = [min(cost for end, cost in front.points if end <= horizon) - bound for horizon, bound in front.bounds]
    assert front.points[0][1] > 0 > front.points[-1][1]
    assert 0.2 < max(gaps) <= 2


def test_rounded_numbers_prove_nothing_but_keep_valid_bounds():
    draw = random.Random(1)
    durations, rates, prices = [3, 2, 2], [draw.random(), draw.random()], [draw.random() for _ in range(7)]
    front = exact_front(Instance(durations, rates, prices))
    assert not front.proven
    assert {schedule.status for schedule in front.schedules} == {"feasible"}
    for makespan, cost in brute_force_front(durations, rates, prices):
        assert cost * (1 - 1e-4) < dict(front.bounds)[makespan] <= cost


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_one_horizon_gives_the_shortest_of_its_cheapest_schedules(formulation):
    instance = Instance([2, 1], [1], [9, 9, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1])
    front = exact_front(instance, 11, formulation=formulation)
    assert (front.points, front.proven, front.horizon) == (((5, 3),), True, (11, 11))


def test_shards_merge_into_the_front(medium):
    instance, whole = medium
    shards = [exact_front(instance, (first, first + 9)) for first in range(35, 70, 10)]
    assert all(shard.proven for shard in shards)
    assert non_dominated(point for shard in shards for point in shard.points) == whole.points


def assert_claims_hold(front, optimal):
    def cheapest(limit):
        return min(cost for makespan, cost in optimal.points if makespan <= limit)

    assert all(bound <= cheapest(limit) for limit, bound in front.bounds if limit >= optimal.points[0][0])
    for schedule in front.schedules:
        assert schedule.bound <= cheapest(schedule.horizon)
        assert (schedule.status == "optimal") == (schedule.bound == schedule.cost)
    assert not front.proven or front.points == optimal.points


@pytest.mark.parametrize("formulation", ["flow", "f2"])
def test_a_gap_is_kept_at_every_horizon(medium, formulation):
    instance, optimal = medium
    front = exact_front(instance, (50, 58), gap=0.05, formulation=formulation)
    assert_claims_hold(front, optimal)
    assert not front.proven
    for limit, bound in front.bounds:
        assert min(cost for makespan, cost in front.points if makespan <= limit) <= 1.05 * bound


@pytest.mark.parametrize("seconds", [1e-6, 0.003, 0.03])
def test_a_time_limit_leaves_a_schedule_and_true_claims(medium, seconds):
    instance, optimal = medium
    front = exact_front(instance, time_limit=seconds)
    assert front.points
    assert_claims_hold(front, optimal)


def test_starts_are_never_made_worse(medium):
    instance, _ = medium
    heuristic = sgs_es(instance)
    for formulation in FORMULATIONS:
        front = exact_front(instance, starts=heuristic.schedules, formulation=formulation, time_limit=1e-6)
        assert non_dominated(front.points + heuristic.points) == front.points


@pytest.mark.parametrize(
    "params", [FlowParams(search=SearchParams(most_arcs=3)), FlowParams(relaxation=RelaxationParams(most_rows=3))]
)
def test_a_network_too_large_to_prove_ends_with_true_claims(medium, params):
    instance, optimal = medium
    front = front_of(instance, params=params, threads=2)
    assert not front.proven
    assert_claims_hold(front, optimal)
    assert front.bounds[-1][1] > 0.8 * optimal.points[-1][1]


def test_one_thread_repeats_itself_and_more_give_the_same_points(medium):
    instance, optimal = medium
    first, second = (exact_front(instance, threads=1) for _ in range(2))
    assert [s.start.tolist() for s in first.schedules] == [s.start.tolist() for s in second.schedules]
    assert exact_front(instance, threads=5, seed=9).points == first.points == optimal.points


@pytest.mark.parametrize(
    "arguments", [{"gap": -1}, {"gap": 1}, {"time_limit": 0}, {"formulation": "f3"}, {"starts": [None]}, {"threads": 0}]
)
def test_bad_arguments(medium, arguments):
    with pytest.raises(InputError):
        exact_front(medium[0], **arguments)


def test_a_start_of_another_instance_is_refused(medium):
    with pytest.raises(InputError, match="same instance"):
        exact_front(Instance([1], [1], [1]), starts=medium[1].schedules)


@pytest.mark.parametrize("numbers", [range(1, 61), *further([[64], [83]])], ids=["the first sixty", "64", "83"])
def test_public_fronts(shared, numbers):
    optimal, selected = shared / "benchmark" / "optimal.jsonl", ",".join(map(str, numbers))
    done = shell(f"bpm-import --benchmark {shared}/benchmark/public --select {selected} | bpm-exact -q")
    expected = {record["instance"]: record["points"] for record in map(json.loads, optimal.read_text().splitlines())}
    fronts = done.records("front")
    assert len(fronts) == len(numbers)
    assert all(front["proven"] and front["points"] == expected[front["instance"]] for front in fronts)
    # The checker takes any record whose status is optimal for a schedule.
    without_status = lines(*({key: value for key, value in front.items() if key != "status"} for front in fronts))
    stream = lines(*done.records("instance"), *done.records("schedule")) + without_status
    assert shell(f"{sys.executable} {shared}/verify.py {optimal}", stream).returncode == 0
