"""What the machines draw in each slot, against a plain judge."""

from collections import Counter
from itertools import pairwise

import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.model.costs.activities import activities
from bpmstp_tools.model.costs.bill import true_cost
from bpmstp_tools.model.costs.load import levels
from bpmstp_tools.model.costs.usage import power_takings
from bpmstp_tools.model.costs.walk import stretches
from tests.judge import Judge, fraction
from tests.plants import entry, is_within, mid_plant_with_schedule


def walk_of(schedule):
    return stretches(schedule.instance, schedule.machine, schedule.start)


@pytest.fixture(scope="module")
def walks():
    found = []
    for record, placement in map(mid_plant_with_schedule, range(80)):
        if placement:
            schedule = Schedule(Instance(**record), *placement)
            found.append((record, schedule, walk_of(schedule)))
    return found


def test_the_stretches_of_a_small_plan():
    off = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 2, "up_rate": 9}
    instance = Instance(
        [3, 1],
        [4, 6],
        [1] * 14,
        modes=[None, [{"machine": 1, "rate": 8}]],
        pausable=[True, False],
        closed=[None, [[4, 6]]],
        due=[6, None],
        late_costs=[5, None],
        families=[0, 1],
        changeovers=[None, [[0, 2], [0, 0]]],
        standby=[None, {"idle_rate": 1, "off": [off]}],
    )
    assert [stretch[:7] for stretch in walk_of(Schedule(instance, [1, 1], [3, 11]))] == [
        (1, 0, 1, "off", None, 0, 0),
        (1, 1, 3, "switch on", None, 9, 0),
        (1, 3, 4, "job", 0, 6, 0),
        (1, 4, 6, "paused", 0, 0, 0),
        (1, 6, 8, "job", 0, 6, 2),
        (1, 8, 9, "idle", None, 1, 0),
        (1, 9, 11, "changeover", 1, 1, 0),
        (1, 11, 12, "job", 1, 8, 0),
        (1, 12, 12, "switch off", None, 0, 0),
        (1, 12, 14, "off", None, 0, 0),
    ]


def test_the_stretches_cost_what_the_schedule_costs(walks):
    kinds = set()
    for record, schedule, walk in walks:
        instance = schedule.instance
        assert true_cost(instance, walk) == schedule.cost
        assert schedule.cost == pytest.approx(float(Judge(record).point(schedule.machine, schedule.start)[1]), rel=1e-9)
        parts = activities(instance, walk)
        assert sorted(part.job for part in parts if part.kind == "job") == list(range(instance.job_count))
        cost = sum(part.energy_cost + sum(own.late_cost for own in part.worked_on) for part in parts)
        assert instance.scaled.true_units.money(cost) == schedule.cost
        kinds.update(stretch.kind for stretch in walk)
    assert len(kinds) == 7


def test_no_slot_is_filled_twice_and_a_standby_machine_fills_all(walks):
    for record, _, walk in walks:
        for machine in range(len(record["rates"])):
            own = [stretch for stretch in walk if stretch.machine == machine]
            assert all(one.end <= other.first for one, other in pairwise(own))
            if entry(record, "standby", machine):
                assert sum(stretch.end - stretch.first for stretch in own) == len(record["prices"])
            for stretch in own:
                closed = {is_within(record, "closed", machine, slot) for slot in range(stretch.first, stretch.end)}
                assert stretch.kind not in ("job", "paused") or closed == {stretch.kind == "paused"}


def test_the_site_load_is_the_sum_in_each_slot(walks):
    for record, _, walk in walks:
        drawn = Counter()
        for stretch in walk:
            drawn.update(dict.fromkeys(range(stretch.first, stretch.end), fraction(stretch.rate)))
        curve = levels(power_takings(walk), len(record["prices"]))
        by_slot = [level.amount for level in curve for _ in range(level.first, level.end)]
        assert by_slot == [float(drawn[slot]) for slot in range(len(record["prices"]))]


def test_the_way_between_jobs_is_the_cheapest_by_the_true_numbers():
    """The late cost rounds the prices to 0, and by those staying off would do as well as idling."""
    off = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 0, "up_rate": 0}
    standby = [{"idle_rate": 2, "off": [off]}]
    instance = Instance([1], [1], [1, -3, 4, -5], due=[1], late_costs=[1e30], standby=standby)
    assert not instance.scaled.prices.any() or not instance.scaled.units.rates[2]
    assert Schedule(instance, [0], [0]).cost == 1 + 2 * (-3 - 5)
