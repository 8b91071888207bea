import decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.model.scaling import COST_LIMIT


def cost(instance, start):
    return Schedule(instance, [0], [start]).cost


def test_decimal_ties_stay_ties():
    instance = Instance([2], [1], [0.1, 0.2, 0.3, 0])
    assert cost(instance, 0) == cost(instance, 2) == 0.3


def test_float_noise_is_dropped_without_a_word():
    scaled = Instance([1], [1], [0.1 + 0.2, 0.1 + 0.2 - 0.3, 1.1 * 3]).scaled
    assert (scaled.prices.tolist(), scaled.unit, scaled.change) == ([1, 0, 11], Fraction(3, 10), 0)


def test_prices_that_are_all_tiny_are_not_noise():
    assert cost(Instance([1], [1], [3e-20, 1e-20]), 1) == 1e-20


def test_whole_costs_are_integers():
    assert repr(cost(Instance([2], [2.5], [100, 300], cost_factor=0.001), 0)) == "1"


def test_the_callers_decimal_context_does_not_matter():
    with decimal.localcontext(prec=2):
        assert cost(Instance([1], [1], [1.2345, 1]), 0) == 1.2345


@pytest.mark.parametrize("prohibitive", [1e18, 10**30])
def test_a_prohibitive_price_does_not_hide_the_others(prohibitive):
    instance = Instance([2], [1], [0.1, 0.2, 0.3, 0, prohibitive])
    assert instance.scaled.change == 1
    assert [cost(instance, start) for start in range(3)] == [0.3, 0.5, 0.3]


amounts = st.builds(lambda digits, power: float(f"{digits}e{power}"), st.integers(-(10**9), 10**9), st.integers(-9, 30))


@given(st.lists(amounts.map(abs), min_size=1, max_size=3), st.lists(amounts, min_size=1, max_size=6), st.data())
def test_scaled_costs_fit_and_true_costs_are_right(rates, prices, data):
    duration = data.draw(st.integers(1, len(prices)))
    instance = Instance([duration] * len(rates), rates, prices)
    scaled = instance.scaled
    assert instance.work * int(scaled.rates.max()) * int(abs(scaled.prices).max()) <= COST_LIMIT
    terms = [Fraction(str(rate)) * Fraction(str(price)) for rate in rates for price in prices[:duration]]
    schedule = Schedule(instance, range(len(rates)), [0] * len(rates))
    assert abs(Fraction(schedule.cost) - sum(terms)) <= 2e-12 * sum(map(abs, terms))
