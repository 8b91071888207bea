"""Numbers with too many digits, against exact fractions."""

import random
from fractions import Fraction

import pytest

from bpmstp_tools import InputError, Instance, Schedule, exact_front
from bpmstp_tools.model.scaling import COST_LIMIT
from tests.judge import Judge, fraction
from tests.plants import mid_plant_with_schedule


def without_noise(value):
    """The same record with thirteen digits, all of which the package takes as meant."""
    if isinstance(value, dict):
        return {key: without_noise(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_noise(item) for item in value]
    return float(f"{value:.13g}") if isinstance(value, float) else value


def long_decimal_plant(seed):
    """A plant with room to move, with late costs of any size, and a placement of it."""
    record, placement = mid_plant_with_schedule(seed)
    draw = random.Random(seed)
    record["prices"] += [draw.uniform(-3, 9) for _ in range(draw.choice([0, 5]))]
    if "late_costs" in record:
        size = 10 ** draw.randint(-3, 12)
        record["late_costs"] = [cost and cost * size for cost in record["late_costs"]]
    record["cost_factor"] = draw.choice([1, 0.00025])
    return without_noise(record), placement


def neighbours(instance, machine, start, draw):
    """The placement, and some that random moves of one job lead to."""
    yield Schedule(instance, machine, start)
    for _ in range(6):
        moved = list(start)
        moved[draw.randrange(len(moved))] += draw.choice([-1, 1, 2, 5])
        try:
            yield Schedule(instance, machine, moved)
        except InputError:
            continue
        start = moved


def test_costs_are_true_and_scaled_ones_are_within_the_error():
    rounded = with_standby = 0
    closest = Fraction(0)
    for seed in range(150):
        record, placement = long_decimal_plant(seed)
        if placement is None:
            continue
        instance, judge = Instance(**record), Judge(record)
        scaled = instance.scaled
        assert -COST_LIMIT <= scaled.least_cost <= scaled.most_cost <= COST_LIMIT
        for schedule in neighbours(instance, *placement, random.Random(seed)):
            cost = judge.point(schedule.machine, schedule.start)[1]
            assert scaled.least_cost <= schedule.scaled_cost <= scaled.most_cost, seed
            if not scaled.change:
                assert schedule.cost == pytest.approx(float(cost), rel=1e-11), seed
                continue
            assert float(schedule.cost) == float(cost), seed
            miss = abs(schedule.scaled_cost * scaled.unit - cost)
            assert miss <= scaled.error, seed
            assert scaled.true_bound(schedule.scaled_cost) <= schedule.cost, seed
            rounded += 1
            with_standby += bool(instance.standby)
            closest = max(closest, miss / scaled.error)
    assert rounded > 100 and with_standby > 40
    assert closest > 0.3


def test_the_error_is_reached_where_every_slot_is_off_the_same_way():
    rate, prices = 1.000000000004, [123456789, 123456791]
    instance = Instance([2], [0.7], prices, job_rates=[rate])
    schedule = Schedule(instance, [0], [0])
    miss = fraction(rate) * sum(prices) - schedule.scaled_cost * instance.scaled.unit
    assert miss == instance.scaled.error > 0


@pytest.mark.parametrize("due", [None, 5, 70])
def test_a_late_cost_that_cannot_apply_takes_no_digits(due):
    instance = Instance([1], [200 / 7, 20], [6, 6, 5, 2, 6], due=[due], late_costs=[10**9])
    front = exact_front(instance, threads=1)
    assert (front.points, front.proven) == (((1, 120), (3, 100), (4, 40)), True)


def test_a_job_is_late_by_no_more_than_the_slots_after_its_due_time():
    instance = Instance([1, 1], [1], [0] * 1000, due=[998, 999], late_costs=[3, 10**13 + 1])
    assert not instance.scaled.change
    assert instance.money(instance.scaled.most_cost) == 2 * 3 + 10**13 + 1


def test_a_month_of_orders_keeps_its_prices():
    """The rates are energies over durations, as in a table of orders."""
    draw = random.Random(1)
    durations = [draw.randint(3, 30) for _ in range(500)]
    prices = [draw.randint(-900, 21000) / 100 for _ in range(2976)]
    instance = Instance(
        durations,
        [75] * 5,
        prices,
        job_rates=[4 * draw.choice([90, 250, 330]) / duration for duration in durations],
        due=[96 * draw.randint(8, 31) for _ in durations],
        late_costs=[draw.choice([25_000, 80_000, 450_000]) for _ in durations],
        cost_factor=0.00025,
    )
    scaled = instance.scaled
    assert scaled.change
    assert (scaled.prices / scaled.prices.max() * max(prices)).tolist() == pytest.approx(prices, rel=1e-12)
    # The energy alone costs about 11,000.
    assert scaled.error < 2


def test_long_rates_and_long_prices_share_the_digits():
    draw = random.Random(2)
    rates = [draw.uniform(10, 99) for _ in range(4)]
    prices = [draw.uniform(10, 99) for _ in range(100)]
    assert 0 < Instance([5] * 20, rates, prices).scaled.change < 1e-5


@pytest.mark.parametrize(("rate", "price"), [(0, 0.1234567890123), (0.1234567890123, 0), (5e-324, 1e-300), (1e74, 3)])
@pytest.mark.parametrize("late_costs", [[1e-300, 1], [1e74, 0.3], [1 / 3, 1e6]])
def test_extreme_numbers_fit(rate, price, late_costs):
    record = {"durations": [1, 1], "rates": [rate], "prices": [price, 7 * price], "due": [0, 1]}
    record = without_noise(record | {"late_costs": late_costs})
    instance = Instance(**record)
    assert instance.scaled.most_cost <= COST_LIMIT
    cost = Judge(record).point([0, 0], [0, 1])[1]
    assert Schedule(instance, [0, 0], [0, 1]).cost == pytest.approx(float(cost), rel=1e-12)
