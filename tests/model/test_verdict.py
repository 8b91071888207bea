"""The checker of format 3, against a plain judge."""

import json
import random
import subprocess
import sys

import pytest

from bpmstp_tools import Bill, InputError, Instance, Schedule, read_records
from bpmstp_tools.model.fields.lists import whole_array
from bpmstp_tools.model.rules._placement import Measure
from bpmstp_tools.model.traits import Trait
from bpmstp_tools.model.words.faults import placement_faults
from tests.sites import UNTIED_KEYS, judge, mid_site_with_schedule, random_switches, site
from tests.support import assert_mentions, raises_mentioning

BASE = {"durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4, 4, 2, 2]}
OFF = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}
STANDBY = {"standby": [{"idle_rate": 1, "off": [OFF]}, None], "cap": 5}
SETTER = {"families": [0, 1], "changeovers": [[[0, 1], [1, 0]]] * 2, "resources": [{"name": "setter", "capacity": 0}]}


def trials(seeds, **options):
    """Random schedules of tiny sites, valid or not."""
    for seed in seeds:
        record, draw = site(seed, **options), random.Random(seed)
        instance = Instance(**record)
        for _ in range(12 if instance.format == 3 else 0):
            machine = [draw.randrange(instance.machine_count) for _ in record["durations"]]
            start = [draw.randrange(instance.slot_count - 1) for _ in record["durations"]]
            switches = random_switches(draw, record, machine, start)
            yield record, instance, {"machine": machine, "start": start, "switches": switches}


def checked(instance, **placement):
    try:
        return Schedule(instance, **placement)
    except InputError:
        return None


def assert_agrees(schedule, outcome):
    instance, scaled = schedule.instance, schedule.instance.scaled
    assert schedule.point == (outcome.makespan, pytest.approx(float(outcome.cost), rel=1e-11, abs=1e-9))
    assert abs(instance.money(schedule.scaled_cost) - schedule.cost) <= scaled.error + 1e-12 * abs(schedule.cost)
    assert scaled.least_cost <= schedule.scaled_cost <= scaled.most_cost <= 2**53
    assert schedule.net_load() == list(map(float, outcome.net_load))
    for resource, use in enumerate(schedule.resource_use()):
        assert use == [outcome.use[resource, slot] for slot in range(instance.slot_count)]
    bill = schedule.bill()
    assert bill.total == schedule.cost
    parts = bill.bought, bill.sold, *bill.peak_charges, bill.lateness, bill.moves
    parts += bill.wages, *bill.call_ins, bill.changeover_costs, bill.late_fees, bill.drop_costs
    assert sum(parts) == pytest.approx(bill.total, rel=1e-14, abs=1e-9)


def test_a_schedule_is_judged_as_the_plain_definition_judges_it():
    verdicts = []
    for record, instance, placement in trials(range(500), jobs=2):
        outcome, schedule = judge(record, **placement), checked(instance, **placement)
        assert (schedule is None) == (outcome is None), (record, placement)
        verdicts.append(schedule and bool(schedule.switches))
        if schedule:
            assert_agrees(schedule, outcome)
    assert min(map(verdicts.count, (None, False, True))) > 60


def test_derived_switches_are_valid_and_no_dearer_where_the_meter_is_not_shared():
    cheaper = 0
    for record, instance, placement in trials(range(150), jobs=1, keys=UNTIED_KEYS):
        assert not instance.traits & Trait.TIED
        if given := checked(instance, **placement):
            derived = Schedule(instance, given.machine, given.start)
            assert_agrees(derived, judge(record, placement["machine"], placement["start"], derived.switches))
            machines = Measure(instance.rules, given.machine, given.start).cost
            assert given.scaled_cost >= derived.scaled_cost == instance.scaled.fixed_cost + machines
            cheaper += derived.cost < given.cost
    assert cheaper > 15


def test_planted_schedules_hold_and_nearby_ones_are_judged_alike():
    rounded = refused = 0
    for seed in range(50):
        (record, placement), draw = mid_site_with_schedule(seed), random.Random(seed)
        instance = Instance(**record)
        if instance.format < 3:
            continue
        assert_agrees(Schedule(instance, **placement), judge(record, **placement))
        rounded += bool(instance.scaled.change)
        for job in draw.sample(range(instance.job_count), 3):
            start = [
                max(own + draw.choice([-1, 1]) * (index == job), 0) for index, own in enumerate(placement["start"])
            ]
            outcome, schedule = (
                judge(record, **placement | {"start": start}),
                checked(instance, **placement | {"start": start}),
            )
            assert (schedule is None) == (outcome is None)
            refused += schedule is None
    assert rounded > 10
    assert 50 < refused < 140


@pytest.mark.parametrize(
    ("keys", "is_valid"),
    [
        ({"rates": [0.1, 0.2], "cap": 0.3}, True),
        ({"rates": [0.1, 0.20000000000000004], "cap": 0.3}, False),
        ({"rates": [0.1, 0.2], "cap": 0.29999999999999993}, False),
        ({"rates": [1e-9, 1e15], "cap": 1e15, "prices": [0.123456789] * 6}, False),
        ({"rates": [1e-9, 1e15], "cap": 1e15, "prices": [0.123456789] * 6, "solar": 1e-9}, True),
        ({"resources": [{"capacity": 1}], "needs": [[{"resource": 0, "amount": a}] for a in (1 / 3, 2 / 3)]}, True),
        ({"resources": [{"capacity": 1}], "needs": [[{"resource": 0, "amount": a}] for a in (1, 1e-30)]}, False),
        (
            {"resources": [{"capacity": 1}], "needs": [[{"resource": 0, "amount": a}] for a in (0.1234567, 0.8765433)]},
            True,
        ),
    ],
)
def test_a_limit_is_judged_on_every_digit(keys, is_valid):
    assert bool(checked(Instance(**BASE | keys), machine=[0, 1], start=[0, 0])) == is_valid


@pytest.mark.parametrize(
    ("keys", "placement", "facts"),
    [
        (
            {"cap": 4},
            ([0, 1], [0, 0]),
            ["slot 0 ... slot 2", "5", "cap ... 4", "jobs 0 and 1"],
        ),
        (STANDBY | {"cap": 6}, ([0, 1], [1, 0]), ["slot 0", "7", "cap ... 6", "job 1", "standby", "machine 0"]),
        (
            {"resources": [{"name": "crane", "capacity": 1}], "needs": [[{"resource": 0}]] * 2},
            ([0, 1], [0, 1]),
            ["slot 1", '2 ... "crane" ... 1', "jobs 0 and 1"],
        ),
        (
            SETTER | {"changeover_needs": [[{"resource": 0}]] * 2},
            ([0, 0], [0, 3]),
            ["slot 2", '"setter"', "changeover", "machine 0"],
        ),
        (
            {"follows": [None, [{"job": 0}]]},
            ([0, 1], [0, 1]),
            ["job 1 ... slot 1", "job 0 ... slot 2", "follow"],
        ),
        (
            {"follows": [None, [{"job": 0, "min_wait": 2}]]},
            ([0, 1], [0, 3]),
            ["job 1 ... slot 3", "wait", "2 slots", "job 0"],
        ),
        (
            {"follows": [None, [{"job": 0, "max_wait": 1}]]},
            ([0, 1], [0, 4]),
            ["job 1 ... slot 4", "2 slots", "job 0", "most ... 1 slot"],
        ),
        ({"latest_start": [None, 1]}, ([0, 1], [0, 2]), ["job 1 ... slot 2", "latest start ... slot 1"]),
        (
            {"initial": [{"slot": 1}, None]},
            ([0, 1], [0, 0]),
            ["job 0 ... slot 0", "machine 0 ... slot 1", "free"],
        ),
        (
            SETTER | {"initial": [{"family": 1}, None]},
            ([0, 1], [0, 0]),
            ["job 0", "changeover", "1 slot", "slot 0", "machine 0 ... slot 0"],
        ),
        (STANDBY | {"initial": [{"slot": 7}, None]}, ([1, 1], [0, 2]), ["machine 0", "slot 7", "off"]),
    ],
)
def test_a_fault_is_said_in_a_planners_words(keys, placement, facts):
    instance = Instance(**BASE | keys)
    (said,) = placement_faults(instance, *(whole_array(values, "") for values in placement))
    assert_mentions(said, *facts)
    with raises_mentioning(InputError, *facts):
        Schedule(instance, *placement)


@pytest.mark.parametrize(
    ("switches", "facts"),
    [
        ([None], ["switches ... 1", "2 machines"]),
        ([[], [[0, "on"]]], ["switches[1]", "null", "standby"]),
        ([[[0, "up"]], None], ["switches[0][0][1]", '"up"', '"on"']),
        ([[[0, 1]], None], ["switches[0][0][1]", "1", "most 0"]),
        ([[0, "on"], None], ["switches[0][0]", "0", '[slot, "on"]']),
        ([None, None], ["machine 0", "not on", "slot 1", "job 0"]),
        ([[[0, "on"], [0, 0]], None], ["machine 0", "off", "slot 0 ... slot 1"]),
        ([[[0, "on"], [2, "on"]], None], ["machine 0", "slot 2", "already"]),
        ([[[0, "on"]], None], ["machine 0", "off state", "slot 6"]),
    ],
)
def test_wrong_switches_are_named(switches, facts):
    with raises_mentioning(InputError, *facts):
        Schedule(Instance(**BASE | STANDBY), [0, 0], [1, 3], switches=switches)


def test_switches_are_decisions_in_format_3_alone():
    instance = Instance(**BASE | STANDBY)
    derived = Schedule(instance, [0, 0], [1, 3])
    assert (derived.switches, derived.cost) == ((((0, "on"), (5, 0)), None), 26)
    assert Schedule(instance, [0, 0], [1, 3], switches=[[[0, "on"], [6, 0]], None]).cost == 28
    with raises_mentioning(InputError, "switches", "format 3"):
        Schedule(Instance(**BASE, standby=STANDBY["standby"]), [0, 0], [1, 3], switches=derived.switches)


def test_the_bill_has_its_parts_and_the_peak_its_slot():
    keys = {"base_load": 1, "solar": [0, 0, 0, 0, 5], "sell_prices": 0.5, "due": [1, None], "late_costs": [7, None]}
    keys |= {"peak_charges": [{"price": 3, "paid": 0.5}], "planned": [None, {"machine": 1, "start": 0, "move_cost": 9}]}
    schedule = Schedule(Instance(**BASE | keys, cost_factor=10), [0, 1], [0, 1])
    assert (schedule.net_load(), schedule.peak()) == ([3, 6, 4, 1, -4, -4], (6, 1))
    parts = {"bought": 290, "sold": -40, "peak_charges": (165,), "lateness": 70, "moves": 90}
    assert schedule.bill() == Bill(**parts, total=575, unavoidable=75)


def test_the_outside_checker_agrees(shared):
    lines = []
    for number, (record, instance, placement) in enumerate(trials(range(120), jobs=2)):
        if schedule := checked(instance, **placement):
            claims = {"instance": str(number), "algorithm": "a", "makespan": schedule.makespan, "cost": schedule.cost}
            lines += [{"type": "instance", "format": 3, "name": str(number)} | record]
            lines += [{"type": "schedule"} | claims | placement]
    stream = "\n".join(map(json.dumps, lines))
    done = subprocess.run([sys.executable, shared / "verify.py"], input=stream, text=True, capture_output=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_another_programs_schedules_have_their_stated_costs(shared):
    records = read_records(shared / "sites/sites.jsonl", shared / "sites/reference.jsonl")
    assert sum(isinstance(record, Schedule) for record in records) == 24
