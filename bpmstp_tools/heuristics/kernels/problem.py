"""Between the model and the kernels: the compiled form of an instance, and placements that a kernel may change."""

from weakref import WeakKeyDictionary

import numpy as np

from ...model.fields.lists import Slots
from ...model.fields.scalars import seed_value, whole
from ...model.instance import Instance
from ...model.scope import THESIS
from ._placement import Placement
from ._problem import Problem

_compiled: WeakKeyDictionary[Instance, Problem] = WeakKeyDictionary()


def compiled(instance: Instance) -> Problem:
    """Built on first use, and kept as long as the instance is."""
    THESIS.require(instance)
    problem = _compiled.get(instance)
    if problem is None:
        scaled = instance.scaled
        problem = Problem(instance.durations.tobytes(), scaled.rates.tobytes(), scaled.prefix.tobytes())
        _compiled[instance] = problem
    return problem


def arrays(placement: Placement) -> tuple[Slots, Slots]:
    """A placement's machines and starts."""
    machine, start = placement.buffers()
    return np.frombuffer(machine, np.int32), np.frombuffer(start, np.int32)


def checked_horizon(instance: Instance, horizon: int) -> int:
    """A limit past the last slot means the last slot."""
    return min(whole(horizon, "horizon"), instance.slot_count)


def seed_bits(seed: int) -> int:
    return seed_value(seed) % 2**64


def batch_size(instance: Instance) -> int:
    """How many schedules make a task for a thread: enough to outweigh the cost of handing it over."""
    return max(1, min(32, 8192 // (instance.job_count + instance.machine_count + instance.slot_count // 8 + 1)))
