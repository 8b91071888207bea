import pickle

import pytest

from bpmstp_tools import InputError, Instance, Schedule
from tests.shops import shop, shop_around
from tests.sites import WARM_UP, judge, mid_site_with_schedule
from tests.support import raises_mentioning

BASE = {"durations": [1, 2], "rates": [1, 1], "prices": [1, 2, 3, 4], "jobs": ["A", "B"]}
CREW = {"resources": [{"name": "crew", "capacity": 1}]}
SHIFTS = {"capacity": 1, "charges": [{"price": 1}] * 1000}


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        ({"resources": [{"capacity": 1, "prices": [1, -2]}]}, ["resources[0].prices[1]", "negative"]),
        ({"resources": [{"capacity": 1, "charges": [{"paid": 1}]}]}, ["resources[0].charges[0].price", "missing"]),
        ({"resources": [SHIFTS] * 11}, ["charges", "11,000 ... 10,000"]),
        ({"resources": [SHIFTS], "prices": [1] * 20_000}, ["charges", "20,000 slots"]),
        (CREW | {"needs": [[{"resource": 0, "at": "End"}], None]}, ["needs[0][0].at", '"End"', '"end"']),
        ({"changeover_costs": [[[0]], None]}, ["changeover_costs[0]", "families"]),
        ({"families": [0, 1], "changeover_costs": [[[0]], None]}, ["changeover_costs[0]", "1 by 1"]),
        ({"families": [0, 0], "changeover_costs": [[[-1]], None]}, ["changeover_costs[0][0][0]", "negative"]),
        ({"late_fees": [1]}, ["late_fees", "1 entries", "2 jobs"]),
        ({"drop_costs": [1, -1]}, ["drop_costs[1]", "negative"]),
        (CREW | {"family_needs": [None]}, ["family_needs", "families"]),
        (CREW | {"families": [0, 1], "family_needs": [None]}, ["family_needs", "1 entries"]),
        (CREW | {"families": [0, 0], "family_needs": [[{"resource": 1}]]}, ["family_needs[0][0].resource"]),
        (CREW | {"families": [0, 0], "family_needs": [[{"resource": 0}] * 101]}, ["family_needs[0]", "101 ... 100"]),
        ({"down": [[[2, 1]], None]}, ["down[0][0][1]"]),
        ({"hot": [[3], None]}, ["hot[0][0]", "span"]),
    ],
)
def test_a_malformed_key_is_named(keys, facts):
    with raises_mentioning(InputError, *facts):
        Instance(**BASE | keys)


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        ({"format": 3, "resources": [{"capacity": 1, "prices": 2}]}, ["resources", '"format": 4']),
        (CREW | {"format": 3, "needs": [[{"resource": 0, "at": "end"}], None]}, ["needs", '"format": 4']),
        ({"format": 4, "sizes": [1, -1]}, ["sizes[1]", "negative"]),
    ],
)
def test_no_key_is_dropped_in_silence(keys, facts):
    with raises_mentioning(InputError, *facts):
        Instance.from_dict(BASE | keys)


def test_a_shop_comes_back_from_its_record():
    for instance in (Instance(**shop(seed)) for seed in range(40)):
        assert Instance.from_dict(instance.to_dict()) == instance == pickle.loads(pickle.dumps(instance))


def test_the_bill_is_the_judges_and_its_parts_add_up():
    for seed in range(25):
        record, plan = mid_site_with_schedule(seed)
        shop_around(seed, record, plan)
        bill = Schedule(Instance(**record), **plan).bill()
        parts = bill.bought, bill.sold, *bill.peak_charges, bill.lateness, bill.moves
        parts += bill.wages, *bill.call_ins, bill.changeover_costs, bill.late_fees, bill.drop_costs
        assert bill.total == pytest.approx(float(judge(record, **plan).cost)) == pytest.approx(sum(parts))


@pytest.mark.parametrize(
    ("keys", "switches", "facts"),
    [
        ({"down": [[[0, 1]]]}, [(0, "on"), (4, 0)], ["switch on", "slot 0", "down"]),
        ({"down": [[[4, 5]]]}, [(1, "on"), (5, 0)], ["idle", "slot 4", "down"]),
        ({"hot": [[[4, 5]]]}, [(1, "on"), (4, 0)], ["off", "slot 4", "hot"]),
        ({"down": [[[1, 2]]]}, None, ["down", "warmed up"]),
    ],
)
def test_a_broken_hot_span_or_breakdown_is_named(keys, switches, facts):
    with raises_mentioning(InputError, *facts):
        Schedule(Instance([2], [2], [1] * 6, standby=[WARM_UP], **keys), [0], [2], switches=switches and [switches])
