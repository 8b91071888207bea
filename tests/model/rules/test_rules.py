"""The one definition of the problem, against a plain one."""

import dataclasses
import pickle
import random

import pytest

from bpmstp_tools import InputError, Instance, Schedule
from bpmstp_tools.model.constraints import KEYS
from bpmstp_tools.model.fields.lists import whole_array
from bpmstp_tools.model.rules.classes import job_classes, machine_classes
from bpmstp_tools.model.words.faults import placement_faults
from tests.plants import NEVER, placement_cost, plant


def placements():
    for seed in range(250):
        record, draw = plant(seed, jobs=1 + seed % 3), random.Random(seed)
        instance = Instance(**record)
        for _ in range(8):
            machine = [draw.randrange(instance.machine_count) for _ in record["durations"]]
            start = [draw.randrange(instance.slot_count) for _ in record["durations"]]
            yield instance, machine, start, placement_cost(record, machine, start)


def test_a_placement_is_judged_as_the_plain_definition_judges_it():
    verdicts = []
    for instance, machine, start, cost in placements():
        verdicts.append(cost < NEVER)
        if cost == NEVER:
            with pytest.raises(InputError, match=r"^(start|machine)\[\d\] is \d+: job \d"):
                Schedule(instance, machine, start)
            continue
        assert Schedule(instance, machine, start).cost == cost
    assert min(verdicts.count(True), verdicts.count(False)) > 400


def test_costs_stay_true_where_the_numbers_must_be_rounded():
    keys = {"due": [1], "late_costs": [1e-7], "job_rates": [123456789.123]}
    instance = Instance([2], [1], [0.1, 0.2, 1e17], **keys)
    assert instance.scaled.change
    assert Schedule(instance, [0], [0]).cost == 37037036.7369001


def test_jobs_and_machines_of_one_class_can_change_places():
    swaps = 0
    for instance, machine, start, cost in placements():
        if cost < NEVER and len(set(machine_classes(instance).class_of[:2].tolist())) < min(instance.machine_count, 2):
            swaps += 1
            assert Schedule(instance, [{0: 1, 1: 0}.get(host, host) for host in machine], start).cost == cost
        if cost < NEVER and len(set(job_classes(instance).class_of[:2].tolist())) < min(instance.job_count, 2):
            swaps += 1
            swapped = ([values[1], values[0], *values[2:]] for values in (machine, start))
            assert Schedule(instance, *swapped).cost == cost
    assert swaps > 20


def test_a_restricted_instance_drops_no_field():
    given = {field.name for field in dataclasses.fields(Instance) if field.init}
    whole = {"prices", "name", "start", "timezone", "slot_minutes", "cost_factor", "currency", "extra"}
    assert given == {"durations", "rates", "jobs", "machines", *KEYS, *whole}
    for record in map(plant, range(60)):
        instance = Instance(**record, currency="EUR")
        backwards = range(instance.job_count)[::-1], range(instance.machine_count)[::-1]
        assert instance.restricted(*backwards).restricted(*backwards) == instance
    modes = [[{"machine": 0}, {"machine": 2, "rate": 7}], None]
    part = Instance([1, 2], [1, 2, 3], [1, 1], modes=modes, due=[1, 2]).restricted([0], [1, 2])
    assert (part.due, part.rates, Schedule(part, [1], [0]).cost) == ((1,), (2, 3), 7)


def test_an_instance_can_be_pickled_once_it_has_been_used():
    instance = Instance([1], [1], [1, 2], release=[1])
    schedule = Schedule(instance, [0], [1])
    assert Schedule(pickle.loads(pickle.dumps(schedule)).instance, [0], [1]).cost == 2


def test_all_faults_are_given_in_names_and_clock_times():
    names = {"jobs": ["A", "B", "C"], "machines": ["Oven"], "start": "2025-10-20T06:00", "slot_minutes": 60}
    instance = Instance([2, 2, 1], [1], [1] * 8, release=[1, None, None], due=[None, None, 5], **names)
    assert placement_faults(instance, whole_array([0, 0, 0], ""), whole_array([0, 1, 6], "")) == [
        'job "A" starts at Mon 2025-10-20 06:00, before its release at Mon 2025-10-20 07:00',
        'job "B" overlaps job "A", which holds machine "Oven" until Mon 2025-10-20 08:00',
        'job "C" ends at Mon 2025-10-20 13:00, after it is due at Mon 2025-10-20 11:00',
    ]


def test_a_pickle_with_other_scaled_numbers_is_scaled_again():
    instance = Instance([2], [3], [1, 2], release=[0])
    del vars(instance.scaled)["most_cost"]
    assert pickle.loads(pickle.dumps(instance)).dearest == Instance([2], [3], [1, 2], release=[0]).dearest
