from random import Random

import pytest

from bpmstp_tools import InputError, Instance, Schedule, exchange_search
from bpmstp_tools.heuristics.kernels._exchange import exchange_jobs
from bpmstp_tools.heuristics.kernels._placement import Placement
from bpmstp_tools.heuristics.kernels.problem import arrays, compiled
from tests.heuristics import plain
from tests.heuristics.samples import PRICES, coarse_problem, schedules

SIZES = {
    "short jobs": {"count": 40},
    "many jobs": {"count": 4, "machines": 6, "slots": 50},
    "long jobs": {"count": 4, "machines": 2, "slots": 150, "longest": 60},
}


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("prices", PRICES)
def test_no_improving_move_is_left_and_neither_objective_rises(prices, size):
    gains = 0
    for seed, before in enumerate(schedules(prices, **SIZES[size])):
        after = exchange_search(before, seed=seed)
        assert after.makespan <= before.makespan
        assert not any(plain.improving_moves(after, before.makespan))
        if any(plain.improving_moves(before, before.makespan)):
            assert plain.total_cost(after) < plain.total_cost(before)
            gains += 1
        else:
            assert (after.machine.tolist(), after.start.tolist()) == (before.machine.tolist(), before.start.tolist())
    assert gains


@pytest.mark.parametrize(("problem", "skip_idle"), [(coarse_problem, False), (compiled, True)])
@pytest.mark.parametrize("prices", PRICES)
def test_the_stated_saving_equals_a_recount(prices, problem, skip_idle):
    for seed, before in enumerate(schedules(prices, 15)):
        instance = before.instance
        placement = Placement(problem(instance), instance.slot_count, before.machine, before.start)
        saved = exchange_jobs(placement, seed, None, skip_idle)
        after = Schedule(instance, *arrays(placement))
        assert saved * instance.scaled.unit == plain.total_cost(before) - plain.total_cost(after)
        assert not any(plain.improving_moves(after, instance.slot_count, skip_idle))


@pytest.mark.parametrize("prices", PRICES)
def test_a_second_search_of_a_large_schedule_finds_nothing(prices):
    """The first skips what it has seen before; the second starts afresh."""
    for seed, before in enumerate(schedules(prices, 20, machines=20, slots=300, longest=25)):
        once = exchange_search(before, seed=seed)
        assert exchange_search(once, seed=seed + 1).cost == once.cost <= before.cost


@pytest.mark.parametrize("prices", PRICES)
def test_coarse_tables_and_thousands_of_later_slots_change_no_move(prices):
    random = Random(prices)
    later_prices = tuple(PRICES[prices](random) for _ in range(9000))
    for before in schedules(prices, 5, machines=6, slots=400, longest=25):
        instance = before.instance
        longer = Instance(instance.durations, instance.rates, instance.prices + later_prices)
        results = set()
        for problem in compiled(instance), coarse_problem(instance), compiled(longer):
            placement = Placement(problem, instance.slot_count, before.machine, before.start)
            exchange_jobs(placement, 1)
            results.add(placement.buffers())
        assert len(results) == 1


def test_prices_that_must_be_rounded_never_make_a_schedule_dearer():
    for seed, sample in enumerate(schedules("positive", 40)):
        random = Random(seed)
        prices = [random.uniform(-1, 1) * 10 ** random.randint(-12, 12) for _ in sample.instance.prices]
        rates = [random.random() for _ in sample.instance.rates]
        before = Schedule(Instance(sample.instance.durations, rates, prices), sample.machine, sample.start)
        assert exchange_search(before).cost <= before.cost


def test_a_long_job_trades_places_with_many_short_ones():
    before = Schedule(Instance([60] + [1] * 55, [2, 1], [1] * 55 + [9] * 5), [0] + [1] * 55, [0, *range(55)])
    after = exchange_search(before)
    assert (after.machine.tolist(), after.cost) == ([1] + [0] * 55, 100 + 2 * 55)


def test_a_job_trades_places_with_a_shorter_one():
    before = Schedule(Instance([3, 1], [1], [9, 2, 9, 1, 1, 1]), [0, 0], [0, 5])
    after = exchange_search(before)
    assert (after.start.tolist(), after.cost) == ([3, 1], 5)


def test_a_cheaper_slot_past_the_makespan_is_not_taken():
    before = Schedule(Instance([1], [1], [5, 4, 0]), [0], [1], horizon=3)
    assert exchange_search(before).point == (2, 4)


def test_labels_survive_and_disproved_claims_do_not():
    instance = Instance([1], [1], [1, 5])
    labels = {"algorithm": "mine", "seed": 7, "horizon": 2, "extra": {"note": "x"}}
    after = exchange_search(Schedule(instance, [0], [1], status="optimal", bound=5, **labels))
    assert {key: getattr(after, key) for key in labels} == labels | {"algorithm": "mine-es"}
    assert (after.cost, after.status, after.bound) == (1, "feasible", None)
    assert exchange_search(Schedule(instance, [0], [1], bound=1)).bound == 1
    assert exchange_search(Schedule(instance, [0], [0], status="optimal", bound=1)).status == "optimal"


def test_a_partial_schedule_is_refused():
    with pytest.raises(InputError, match="unplaced"):
        exchange_search(Schedule(Instance([1, 1], [1], [1, 5]), [0, None], [1, None], status="partial"))
