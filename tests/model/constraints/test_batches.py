"""Several jobs in one load: the keys, and the checker and the bill against the plain judge."""

import pickle
import random
from collections import Counter

import pytest

from bpmstp_tools import InputError, Instance, Model, Schedule
from bpmstp_tools.model.fields.lists import whole_array
from bpmstp_tools.model.words.faults import placement_faults
from tests.model.test_verdict import assert_agrees, checked
from tests.shops import batch_shop, loads_around, shop_around
from tests.sites import LEFT_OUT, TWO_JOBS, all_loads, judge, mid_site_with_schedule, random_switches, works_at
from tests.support import assert_mentions, lines, raises_mentioning, shell

KILN = TWO_JOBS | {"rates": [2], "capacities": [2], "jobs": ["cups", "jugs"], "machines": ["kiln"]}
LONG_AND_SHORT = KILN | {"durations": [3, 1]}


def random_placement(draw, record, loads):
    """Mostly made of `loads`, each of which may run. Now and then a job is left out, or joins another at random."""
    jobs, places = range(len(record["durations"])), {}
    for load in sorted(loads, key=lambda load: draw.random() / len(load)):
        if not places.keys() & load:
            places |= {job: (work.machine, work.start) for job, work in load.items()}
    places = [places.get(job, (0, 0)) for job in jobs]
    if draw.random() < 0.3:
        places[draw.choice(jobs)] = draw.choice(places)
    if "drop_costs" in record and draw.random() < 0.3:
        places[draw.choice(jobs)] = None, None
    machine, start = map(list, zip(*places, strict=True))
    return {"machine": machine, "start": start, "switches": random_switches(draw, record, machine, start)}


def judged_alike(record, instance, placement):
    """The schedule, or None if both the checker and the judge refuse it."""
    outcome, schedule = judge(record, **placement), checked(instance, **placement)
    assert (schedule is None) == (outcome is None), (record, placement)
    if schedule:
        assert_agrees(schedule, outcome)
        works = works_at(record, placement["machine"], placement["start"])
        assert schedule.end.tolist() == [-1 if work.machine == LEFT_OUT else work.end for work in works]
    return schedule


def test_loads_are_judged_as_the_plain_definition_judges_them():
    verdicts = Counter()
    for seed in range(120):
        record, draw = batch_shop(seed), random.Random(seed)
        instance, loads = Instance(**record), all_loads(record)
        for _ in range(8):
            schedule = judged_alike(record, instance, random_placement(draw, record, loads))
            verdicts[schedule and max(map(len, schedule.loads), default=0)] += 1
    assert min(verdicts[largest_load] for largest_load in (None, 1, 2, 3)) > 20


def test_planted_loads_hold_and_nearby_ones_are_judged_alike():
    refused = 0
    for seed in range(12):
        (record, plan), draw = mid_site_with_schedule(seed), random.Random(seed)
        shop_around(seed, record, plan)
        loads_around(seed, record, plan)
        instance = Instance(**record)
        assert max(map(len, judged_alike(record, instance, plan).loads)) > 1
        for job in draw.sample(range(instance.job_count), 3):
            other = draw.randrange(instance.job_count)
            moved = {key: [*plan[key][:job], plan[key][other], *plan[key][job + 1 :]] for key in ("machine", "start")}
            refused += judged_alike(record, instance, plan | moved) is None
    assert 10 < refused < 36


def test_a_profile_goes_on_while_a_longer_job_keeps_the_load():
    schedule = Schedule(Instance(**LONG_AND_SHORT, job_rates=[[4, 1], [2, 3, 0]]), [0, 0], [1, 1])
    assert (schedule.net_load(), schedule.end.tolist()) == ([0, 4, 3, 1, 0, 0], [4, 4])


def test_a_load_takes_the_largest_need_and_is_unloaded_at_its_end():
    needs = [[{"resource": 0}], [{"resource": 0, "amount": 2, "slots": 1, "at": "end"}]]
    schedule = Schedule(Instance(**LONG_AND_SHORT, resources=[{"capacity": 2}], needs=needs), [0, 0], [0, 0])
    assert schedule.resource_use() == [[1, 1, 2, 0, 0, 0]]


def test_each_job_is_late_from_the_end_of_its_load():
    instance = Instance(**LONG_AND_SHORT, due=[2, 1], late_costs=[10, 100], late_fees=[None, 7])
    bill = Schedule(instance, [0, 0], [0, 0]).bill()
    assert (bill.bought, bill.lateness, bill.late_fees) == (12, 210, 7)


@pytest.mark.parametrize(
    ("sizes", "capacity", "fits"),
    [
        ([0.1, 0.2], 0.3, True),
        ([0.1, 0.1 + 0.2], 0.4, False),
        ([1 / 3, 2 / 3], 0.9999999999999999, True),
        ([0, 0], 0, True),
        ([1e15, 1e-15], 1e15, False),
        ([None, None], 1.9, False),
        ([0, 0], None, False),
    ],
)
def test_sizes_add_up_on_every_digit(sizes, capacity, fits):
    instance = Instance(**KILN | {"sizes": sizes, "capacities": [capacity]})
    assert bool(checked(instance, machine=[0, 0], start=[0, 0])) == fits


@pytest.mark.parametrize(
    ("keys", "start", "facts"),
    [
        (
            {"sizes": [0.1, 0.2], "capacities": [0.25]},
            [1, 1],
            ['"cups" ... "jugs"', '"kiln"', "slot 1", "0.3 ... 0.25"],
        ),
        ({"sizes": [1, 6], "capacities": [5]}, [0, 3], ['"jugs" ... size ... 6', '"kiln" ... 5']),
        ({"families": [0, 1]}, [1, 1], ['"cups" ... "jugs"', "load", '"kiln"', "slot 1", "families"]),
        ({"max_durations": [None, 2]}, [0, 0], ['"jugs" ... 2 slots', '"cups"', "load", '"kiln"']),
        ({"max_durations": [2, None]}, [0, 3], ['"cups" ... 2 slots', '"kiln"']),
        ({"max_durations": [2, None], "capacities": None}, [0, 3], ['"cups" ... 2 slots', '"kiln"']),
        ({"due": [None, 2]}, [0, 0], ['"jugs"', "slot 3", "due ... slot 2"]),
        ({"closed": [[[1, 2]]], "pausable": [True, False]}, [0, 0], ['"jugs"', "not pausable", '"kiln"']),
    ],
)
def test_a_fault_of_a_load_is_said_in_a_planners_words(keys, start, facts):
    instance = Instance(**LONG_AND_SHORT | keys)
    (said,) = placement_faults(instance, whole_array([0, 0], ""), whole_array(start, ""))
    assert_mentions(said, *facts)
    with raises_mentioning(InputError, *facts):
        Schedule(instance, [0, 0], start)


def test_a_wait_counts_from_the_end_of_the_load():
    follows = [None, None, [{"job": 1, "max_wait": 0}]]
    instance = Instance([3, 1, 1], [2, 2], [1] * 6, capacities=[2, None], follows=follows)
    assert Schedule(instance, [0, 0, 1], [0, 0, 3]).makespan == 4
    with raises_mentioning(InputError, "job 2 ... slot 1", "job 1 ... slot 3"):
        Schedule(instance, [0, 0, 1], [0, 0, 1])


def test_a_load_over_the_cap_names_all_its_jobs():
    with raises_mentioning(InputError, "cap ... 1", '"cups" ... "jugs"'):
        Schedule(Instance(**KILN, cap=1), [0, 0], [0, 0])


MALFORMED = [
    ({"capacities": [1, 1]}, ["capacities", "2 entries", "1 machine"]),
    ({"capacities": [-1]}, ["capacities[0]", "negative"]),
    ({"capacities": 2}, ["capacities", "list"]),
    ({"sizes": [1]}, ["sizes", "2 jobs"]),
    ({"sizes": [1, "big"]}, ["sizes[1]", '"big"']),
    ({"sizes": [True, 1]}, ["sizes[0]", "true"]),
    ({"sizes": [1, 1e-40]}, ["sizes", "digits"]),
    ({"max_durations": [1.5, None]}, ["max_durations[0]", "1.5"]),
    ({"max_durations": [None, -1]}, ["max_durations[1]", "-1"]),
]


def test_a_malformed_key_gets_one_line():
    done = shell("bpm-check --keep-going", lines(*(KILN | {"format": 4} | keys for keys, _ in MALFORMED)))
    assert done.returncode == 2
    for line, (_, facts) in zip(done.stderr.splitlines(), MALFORMED, strict=True):
        assert_mentions(line, *facts)


def test_a_shop_with_loads_comes_back_from_its_record():
    for instance in (Instance(**batch_shop(seed)) for seed in range(20)):
        assert instance.to_dict()["format"] == 4
        assert Instance.from_dict(instance.to_dict()) == instance == pickle.loads(pickle.dumps(instance))


def test_a_model_has_capacities_sizes_and_longest_durations():
    model = Model([1, 1, 4, 4])
    bench, kiln = model.add_machine("bench", 1), model.add_machine("kiln", 2, capacity=5)
    model.add_job("cups", 2, size=3, family="glaze")
    model.add_job("jugs", 1, max_duration=2, family="glaze")
    model.add_job("tiles", 1, size=4, family="bisque")
    model.add_job("boxes", 1, size=9, family="bisque")
    instance = model.instance()
    assert [instance.machine_at(machine.index).capacity for machine in (bench, kiln)] == [None, 5]
    jobs = map(instance.job_at, range(4))
    assert [(job.size, job.max_duration) for job in jobs] == [(3, None), (1, 2), (4, None), (9, None)]
    schedule = Schedule(instance, [1, 1, 1, 0], [1, 1, 0, 0])
    assert (schedule.loads, schedule.point) == ([[2], [0, 1]], (3, 13))
