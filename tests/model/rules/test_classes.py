import pytest

from bpmstp_tools import Instance
from bpmstp_tools.model.rules.classes import job_classes, machine_classes

BASE = {"durations": [2, 2], "rates": [1, 1], "prices": [1, 2, 3, 4]}
OFF = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 2}


def class_counts(keys):
    instance = Instance(**BASE | keys)
    return len(job_classes(instance).sizes), len(machine_classes(instance).sizes)


def test_without_constraints_classes_rise_by_duration_and_by_rate():
    instance = Instance([3, 1, 3, 2], [7, 0.5, 7], [1] * 9)
    jobs, machines = job_classes(instance), machine_classes(instance)
    assert (jobs.class_of.tolist(), jobs.members.tolist()) == ([2, 0, 2, 1], [1, 3, 0, 2])
    assert (machines.class_of.tolist(), machines.first.tolist()) == ([1, 0, 1], [1, 0])


@pytest.mark.parametrize(
    "keys",
    [
        {"release": [0, None]},
        {"due": [4, 9], "late_costs": [1, None]},
        {"late_costs": [1, 2]},
        {"pausable": [True, False]},
        {"pausable": [True, False], "closed": [[[4, 6]], None]},
        {"families": [0, 1]},
        {"rates": [1, 2], "job_rates": [3, 3]},
        {"closed": [[[0, 1], [1, 2]], [[0, 2]]], "unattended": [[[0, 1]], None]},
        {"modes": [[{"machine": 0}, {"machine": 1}], [{"machine": 1, "duration": 2}, {"machine": 0, "rate": 1}]]},
        {"standby": [{"idle_rate": 1, "off": [OFF]}] * 2},
        {"families": [0, 0], "changeovers": [[[1, 2], [3, 4]], [[1, 0], [0, 0]]]},
    ],
)
def test_what_changes_no_schedule_parts_no_class(keys):
    assert class_counts(keys) == (1, 1)


@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ({"release": [0, 1]}, (2, 1)),
        ({"due": [3, 4]}, (2, 1)),
        ({"due": [3, 3], "late_costs": [0, None]}, (2, 1)),
        ({"rates": [1, 2], "job_rates": [3, None]}, (2, 2)),
        ({"pausable": [True, False], "closed": [[[1, 2]], None]}, (2, 2)),
        ({"unattended": [[[1, 2]], None]}, (1, 2)),
        ({"modes": [[{"machine": 0}], [{"machine": 1}]]}, (2, 2)),
        ({"modes": [[], None]}, (2, 1)),
        ({"families": [0, 1], "changeovers": [[[0, 1], [1, 0]], [[0, 1], [2, 0]]]}, (2, 2)),
        ({"standby": [{"idle_rate": 1, "off": [OFF]}, {"idle_rate": 1, "off": [OFF | {"up_rate": 3}]}]}, (1, 2)),
    ],
)
def test_what_can_change_a_schedule_does(keys, counts):
    assert class_counts(keys) == counts
