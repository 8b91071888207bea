"""A site's scaled limits and costs, against exact sums."""

import random
from fractions import Fraction
from itertools import product

import pytest

from bpmstp_tools import Instance, Schedule, lns
from bpmstp_tools.model.rules.site_arrays import POWER
from bpmstp_tools.model.scaling.limits import LimitScaler
from tests.sites import judge


def exact(number):
    return Fraction(str(number))


@pytest.mark.parametrize("lists_sums", [True, False])
def test_the_sure_cap_admits_no_wrong_load_and_the_loose_one_refuses_no_right_one(lists_sums, monkeypatch):
    if not lists_sums:
        monkeypatch.setattr("bpmstp_tools.model.scaling.limits._MOST_SUMS", 0)
    doubtful = 0
    for seed in range(60):
        draw = random.Random(seed)
        rates = [draw.choice([draw.randint(1, 9) / 7, draw.randint(1, 30) * 0.1, 1e-11, 2]) for _ in range(3)]
        base_load = draw.choice([0, 1 / 3, -0.1])
        caps = [base_load + sum(draw.sample(rates, draw.randint(0, 3))) for _ in range(4)]
        prices = [draw.choice([0, 1, draw.random()]) * (seed % 3) for _ in caps]
        instance = Instance([1] * 3, rates, prices, cap=caps, base_load=base_load)
        site = instance.rules.site_arrays
        for slot, running in product(range(4), product([0, 1], repeat=3)):
            load = exact(base_load) + sum(exact(rate) * runs for rate, runs in zip(rates, running, strict=True))
            scaled = site.base[0, slot] + instance.scaled.rates @ running
            if load <= exact(caps[slot]):
                assert scaled <= site.loose_limits[POWER, slot]
            else:
                assert scaled > site.limits[POWER, slot]
            doubtful += site.limits[POWER, slot] < scaled <= site.loose_limits[POWER, slot]
    assert 0 < doubtful < 800


def test_a_sum_is_in_doubt_only_if_its_integer_cannot_tell_it_from_one_across_the_limit():
    draw, doubts = random.Random(1), []
    for _ in range(100):
        amounts = [draw.randint(1, 400) / 100 for _ in range(3)]
        integers = {amount: round(amount * 10) for amount in amounts} | {0: 0}
        sums = [(sum(map(integers.get, terms)), sum(map(exact, terms))) for terms in product(integers, repeat=3)]
        true_limit = draw.choice(sums)[1]
        limit = LimitScaler(integers, Fraction(1, 10), terms=3).limit(true_limit)
        last_within = max(integer for integer, true in sums if true <= true_limit)
        first_over = min((integer for integer, true in sums if true > true_limit), default=2**60)
        if last_within < first_over:
            assert last_within <= limit.sure == limit.loose < first_over
        else:
            assert limit == (first_over - 1, last_within)
        doubts.append(limit.sure < limit.loose)
    assert set(doubts) == {True, False}


@pytest.mark.parametrize("seed", range(5))
def test_a_heuristic_may_meet_a_cap_exactly_in_long_decimals(seed):
    draw = random.Random(seed)
    rates = [round(draw.uniform(1, 4), 14) for _ in range(2)]
    cap = float(sum(map(exact, rates)))
    instance = Instance([3, 3], rates, [draw.random() for _ in range(3)], cap=cap)
    assert instance.scaled.change
    assert max(lns(instance, iterations=50).schedules[0].net_load()) == cap


def test_limits_are_one_where_nothing_is_rounded():
    needs = [[{"resource": 0, "amount": 0.5}], [{"resource": 0, "amount": 1.5}]]
    site = Instance([1, 1], [2, 4], [1, 1], cap=[5, 6.5], resources=[{"capacity": 1.75}], needs=needs).rules.site_arrays
    assert site.limits.tolist() == site.loose_limits.tolist() == [[2, 3], [3, 3]]


def test_costs_fit_and_stay_true_whatever_the_sites_numbers():
    rounded = 0
    for seed in range(150):
        draw = random.Random(seed)

        def size(draw=draw):
            return draw.choice([0, 1, 1, 0.125, 1 / 3, 123456.789, 1e-6, 1e14])

        def series(draw=draw):
            return [draw.choice([1, -1]) * size() for _ in range(4)]

        record = {"durations": [2, 1], "rates": [size(), size()], "prices": series(), "job_rates": [[size(), 1], None]}
        record |= {key: series() for key in ("base_load", "solar", "sell_prices") if draw.random() < 0.5}
        record["peak_charges"] = [{"price": size(), "paid": size()} for _ in range(draw.randint(0, 2))]
        record["planned"] = [{"machine": 0, "start": 0, "move_cost": size()}, None]
        start = [draw.randint(0, 2), draw.randint(0, 3)]
        instance = Instance(**record)
        schedule, scaled = Schedule(instance, [0, 1], start), instance.scaled
        true_cost = Fraction(judge(record, [0, 1], start).cost)
        noise = 1e-12 * instance.dearest
        assert -(2**53) <= scaled.least_cost <= schedule.scaled_cost <= scaled.most_cost <= 2**53
        assert abs(schedule.scaled_cost * scaled.unit - true_cost) <= scaled.error + noise
        assert abs(schedule.cost - true_cost) <= noise
        rounded += bool(scaled.change)
    assert rounded > 75
