"""A lot size cuts a quantity into jobs."""

import pytest

from bpmstp_tools import InputError
from tests.replanning.shops import CHANGES, shop
from tests.support import notices, raises_mentioning

HEADER = "job,quantity,cycle time,lot size"
STEPS = "order,step,quantity,cycle time,lot size\n7,10,400,36 s,{}\n7,20,400,36 s,{}\n"


def followed(week):
    return [[link.job for link in links or ()] for links in week.follows]


def test_all_lots_are_full_but_the_last():
    week = shop(f"{HEADER}\nA,700,36 s,300\nB,200,36 s,\nC,100,36 s,300\n")
    assert week.jobs == ("A #1", "A #2", "A #3", "B", "C")
    assert week.durations.tolist() == [3, 3, 1, 2, 1]
    assert week.extra["job_columns"]["quantity"] == ["300", "300", "100", "200", "100"]


def test_a_lot_size_with_no_other_quantity_is_the_quantity():
    assert shop("job,lot size,cycle time\nA,300,36 s\n").durations.tolist() == [3]


def test_beside_a_number_of_runs_it_cuts_nothing():
    assert shop("job,hours,batches,lot size\nA,2,3,500\n").durations.tolist() == [2, 2, 2]


def test_each_lot_takes_a_whole_duration(caplog):
    assert shop("job,hours,quantity,lot size\nA,2,700,300\n").durations.tolist() == [2, 2, 2]
    assert notices(caplog, "each lot of them takes the whole duration")


def test_lots_are_of_one_family():
    assert shop(f"{HEADER}\nA,200,36 s,100\nB,100,36 s,\n", changeovers=CHANGES).families == (0, 0, 1)
    assert shop(f"{HEADER},family\nA,200,36 s,100,x\nB,100,36 s,,x\n", changeovers=CHANGES).families == (0, 0, 0)


@pytest.mark.parametrize(("header", "energy"), [("energy (kWh)", 40), ("energy (kWh/piece)", 0.1)])
def test_lots_share_the_energy(header, energy):
    assert shop(f"{HEADER},{header}\nA,400,36 s,300,{energy}\n").job_rates == (10, 10)


@pytest.mark.parametrize(
    ("header", "weight"), [("weight (kg)", 800), ("weight (kg/piece)", 2), ("unit weight (kg)", 2)]
)
def test_lots_share_the_weight(header, weight):
    week = shop(f"{HEADER},{header}\nA,400,36 s,300,{weight}\n", "kiln,kW,capacity (t)\nK,1,1\n", loads=True)
    assert week.sizes == (600, 200)


def test_lots_share_the_costs(caplog):
    week = shop(f"{HEADER},due,late cost (EUR/h),late fee,drop cost\nA,400,36 s,300,Tue,8,20,100\n")
    assert (week.due, week.late_costs, week.late_fees, week.drop_costs) == ((48, 48), (6, 2), (15, 5), (75, 25))
    assert notices(caplog, "its share of the late fee")


@pytest.mark.parametrize("sizes", [(300, 300), ("", 300)])
def test_an_order_pays_the_flags_drop_cost_once(sizes):
    costs = shop(STEPS.format(*sizes), drop_cost=100).drop_costs
    assert (sum(costs), costs[-2:]) == (100, (75, 25))


@pytest.mark.parametrize(
    ("sizes", "links"),
    [((200, 200), [[0], [1]]), ((300, 200), [[0], [0, 1]]), ((200, ""), [[0, 1]]), (("", 200), [[0], [0]])],
)
def test_a_lot_follows_those_that_have_its_pieces(sizes, links):
    assert list(filter(None, followed(shop(STEPS.format(*sizes))))) == links


def test_another_order_follows_every_lot():
    assert followed(shop(f"{HEADER},after\nA,200,36 s,100,\nB,200,36 s,100,A\n")) == [[], [], [0, 1], [0, 1]]


@pytest.mark.parametrize(
    ("row", "words"), [("A,9,1 h,0", "not a count above 0"), ("A,,1 h,5", "no quantity"), ("A,1e9,1 h,1", "limit")]
)
def test_a_lot_size_that_cannot_cut_is_an_error(row, words):
    with raises_mentioning(InputError, words):
        shop(f"{HEADER}\nB,1,1 h,1\n{row}\n")
