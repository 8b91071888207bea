import numpy as np

from bpmstp_tools import Instance
from bpmstp_tools.model.feasibility.capacity import earliest_ends
from bpmstp_tools.model.rules._rules import Fault
from tests.plants import ALL_KEYS, plant


def test_the_earliest_end_is_the_least_over_every_machine_and_start():
    misfits = 0
    for seed in range(400):
        instance = Instance(**plant(seed, keys=[key for key in ALL_KEYS if key != "standby"]))
        never = instance.slot_count + 1
        grid = np.indices((instance.job_count, instance.machine_count, instance.slot_count), np.int32)
        faults, ends, _ = instance.rules.runs(*grid.reshape(3, -1))
        least = np.where(faults == Fault.ALLOWED, ends, never).reshape(instance.job_count, -1).min(axis=1)
        assert earliest_ends(instance).tolist() == least.tolist()
        misfits += (least == never).sum()
    assert misfits > 20
