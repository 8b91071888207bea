"""The checker, the walk, the LNS and the bound all read one table of transitions.

Hot spans and breakdowns bar only some of them, so these tests bar any in the table itself.
"""

import random
from functools import cache
from itertools import product

import pytest

from bpmstp_tools import InfeasibleError, InputError, Instance, Schedule, exact_front, lns, non_dominated
from bpmstp_tools.model.constraints import standby
from bpmstp_tools.model.rules.transitions import FIRST_OFF, ON
from tests.support import raises_mentioning

SLOTS = 9
TIES = {"apart": {}, "steps": {"follows": [None, [{"job": 0}]]}, "meter": {"peak_charges": [{"price": 0}]}}
OVEN = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}]}


@pytest.fixture
def bar(monkeypatch):
    """Call it with the spans that are barred to each (source, target)."""
    plain = standby.transitions

    def set_spans(spans):
        def transitions(instance, machine):
            return tuple(one._replace(barred=spans.get(one[:2], ())) for one in plain(instance, machine))

        monkeypatch.setattr(standby, "transitions", transitions)

    return set_spans


def drawn_case(seed, bar, tie):
    draw = random.Random(seed)
    slots, rate = lambda: draw.randint(0, 2), lambda: draw.randint(0, 4)
    off = [
        {"rate": rate(), "down_slots": slots(), "down_rate": rate(), "up_slots": slots(), "up_rate": rate()}
        for _ in range(draw.randint(1, 2))
    ]
    pairs = product(range(len(off) + 1), repeat=2)
    bar({pair: (((at := draw.randrange(SLOTS)), at + draw.randint(1, 2)),) for pair in pairs if draw.random() < 0.6})
    prices = [draw.randint(-1, 9) for _ in range(SLOTS)]
    return Instance([1, 2], [3], prices, standby=[{"idle_rate": rate(), "off": off}], **TIES[tie])


def plain_cost(instance, starts):
    """By recursion over the table. It is None if the jobs overlap or the machine has no path."""
    table, ends = (
        instance.rules.transitions_of[0],
        [start + length for start, length in zip(starts, (1, 2), strict=True)],
    )
    busy = [slot for start, end in zip(starts, ends, strict=True) for slot in range(start, end)]

    @cache
    def rest(time, state, hops):
        found = [0] if (time, state) == (SLOTS, FIRST_OFF) else []
        if time in busy and state == ON and (after := rest(time + 1, ON, 0)) is not None:
            found.append(after + 3 * instance.prices[time])
        for one in table:
            taken = range(time, time + one.slots)
            if one.source != state or hops > 2 or taken.stop > SLOTS or set(taken) & set(busy):
                continue
            if not any(first <= slot < end for slot in taken for first, end in one.barred):
                after = rest(taken.stop, one.target, 0 if taken else hops + 1)
                found += [] if after is None else [after + one.rate * sum(instance.prices[time : taken.stop])]
        return min(found, default=None)

    is_in_order = not instance.follows or ends[0] <= starts[1]
    return rest(0, FIRST_OFF, 0) if len(set(busy)) == 3 and max(ends) <= SLOTS and is_in_order else None


def costs_by_starts(instance):
    return {starts: plain_cost(instance, starts) for starts in product(range(SLOTS), repeat=2)}


@pytest.mark.parametrize("tie", TIES)
def test_the_checker_and_the_walk_keep_to_the_table(bar, tie):
    valid = 0
    for seed in range(20):
        instance = drawn_case(seed, bar, tie)
        for starts, cost in costs_by_starts(instance).items():
            if cost is None:
                with pytest.raises(InputError):
                    Schedule(instance, [0, 0], starts)
            else:
                schedule = Schedule(instance, [0, 0], starts)
                assert schedule.cost == schedule.bill().total == cost, (seed, starts)
                valid += 1
    assert valid > 100


@pytest.mark.parametrize("tie", TIES)
def test_the_lns_and_the_bound_keep_to_the_table(bar, tie):
    fronts = 0
    for seed in range(20):
        instance = drawn_case(seed, bar, tie)
        costs = costs_by_starts(instance).items()
        front = non_dominated([(max(one + 1, two + 2), cost) for (one, two), cost in costs if cost is not None])
        if not front:
            with pytest.raises(InfeasibleError):
                exact_front(instance, threads=1)
            continue
        exact = exact_front(instance, threads=1)
        assert (exact.points, exact.proven) == (front, True), seed
        assert lns(instance, iterations=400, threads=1).points[-1][1] == front[-1][1], seed
        fronts += 1
    assert fronts >= 10


def test_given_switches_are_refused_in_a_barred_slot(bar):
    bar({(FIRST_OFF, ON): ((2, 3),), (ON, ON): ((4, 5),)})
    instance = Instance([2], [2], [1] * 7, standby=[OVEN], cap=9)
    assert Schedule(instance, [0], [3], switches=[[(1, "on"), (5, 0)]]).cost == 4 + 1 + 4
    with raises_mentioning(InputError, "switches[0]", "switch on", "2"):
        Schedule(instance, [0], [3], switches=[[(2, "on"), (5, 0)]])
    with raises_mentioning(InputError, "switches[0]", "idle", "4"):
        Schedule(instance, [0], [1], switches=[[(0, "on"), (5, 0)]])
