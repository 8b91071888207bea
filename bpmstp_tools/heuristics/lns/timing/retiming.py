"""The LNS's timing program, for the heuristics that have no LNS of their own."""

import threading
from weakref import WeakKeyDictionary

from ....model.fields.lists import Slots
from ....model.instance import Instance
from ....model.rules.classes import job_classes, machine_classes
from ....runtime._deadline import Deadline
from ._costs import Costs
from ._sequences import Sequences
from ._timing import Timing

_by_instance: WeakKeyDictionary[Instance, threading.local] = WeakKeyDictionary()


def retime(instance: Instance, machine: Slots, start: Slots, horizon: int, deadline: Deadline) -> Slots:
    """The earliest of the cheapest starts by `horizon`, with each machine's jobs in their present order."""
    local = _by_instance.setdefault(instance, threading.local())
    if not hasattr(local, "sequences"):
        local.sequences = Sequences(Timing(Costs(instance.rules, job_classes(instance), machine_classes(instance))))
    sequences: Sequences = local.sequences
    sequences.take_order(machine, start, horizon, deadline)
    return sequences.placement()[1]
