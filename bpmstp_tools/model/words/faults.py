"""What is wrong with a placement, in words."""

import numpy as np

from ..fields.lists import Slots
from ..instance import Instance
from ..rules._placement import Measure
from ..rules._rules import Fault
from .terms import Terms


def placement_faults(instance: Instance, machine: Slots, start: Slots) -> list[str]:
    """All of them, for a planner."""
    faults = sorted(Measure(instance.rules, machine, start).faults, key=lambda fault: (start[fault[1]], fault[1]))
    return [_in_words(instance, machine, start, *fault) for fault in faults]


def record_fault(instance: Instance, machine: Slots, start: Slots, fault: int, job: int, before: int) -> str:
    """One of them, for someone who wrote a record: it names the entry."""
    if fault == Fault.HALF_PLACED:
        return f"machine[{job}] and start[{job}] must both be null, or neither"
    if fault == Fault.NO_SUCH_MACHINE:
        return f"machine[{job}] is {machine[job]}, out of range: machines count from 0 to {instance.machine_count - 1}"
    entry = f"machine[{job}] is {machine[job]}" if fault == Fault.WRONG_MACHINE else f"start[{job}] is {start[job]}"
    if fault == Fault.PAST_THE_SLOTS and not instance.constraints:
        end = int(start[job]) + int(instance.durations[job])
        return f"{entry}, out of range: the job would end at {end}, past the {instance.slot_count} slots"
    return f"{entry}: {_in_words(instance, machine, start, fault, job, before)}"


def _in_words(instance: Instance, machine: Slots, start: Slots, fault: int, job: int, before: int) -> str:
    terms, pair = Terms(instance), np.array([job, before], np.int32)
    end, free = instance.rules.runs(pair, machine[pair], start[pair])[1].tolist()
    name, host, begin = terms.jobs(job), terms.machines(int(machine[job])), terms.time(int(start[job]))
    match fault:
        case Fault.WRONG_MACHINE:
            return f"{name} cannot run on {host}"
        case Fault.BEFORE_RELEASE:
            return f"{name} starts at {begin}, before its release at {terms.time(instance.entry('release', job))}"
        case Fault.CLOSED:
            return f"{name} starts at {begin}, when {host} is closed"
        case Fault.UNATTENDED:
            return f"{name} starts at {begin}, when {host} is unattended"
        case Fault.CANNOT_PAUSE:
            return f"{name} starts at {begin} and is not pausable, but {host} closes before it is done"
        case Fault.LATE:
            return f"{name} ends at {terms.time(end)}, after it is due at {terms.time(instance.entry('due', job))}"
        case Fault.OVERLAP:
            return f"{name} overlaps {terms.jobs(before)}, which holds {host} until {terms.time(free)}"
        case Fault.NO_TIME_TO_CHANGE | Fault.NOBODY_TO_CHANGE:
            matrix = instance.entry("changeovers", int(machine[job]))
            slots = matrix[instance.entry("families", before)][instance.entry("families", job)]
            cause = f"{host} is closed or unattended then"
            if fault == Fault.NO_TIME_TO_CHANGE:
                cause = f"{terms.jobs(before)} holds {host} until {terms.time(free)}"
            return f"{name} needs a changeover of {terms.length(slots)} before its start at {begin}, but {cause}"
        case Fault.NO_TIME_TO_SWITCH_ON:
            return f"{name} starts at {begin}, before {host} can have warmed up"
        case Fault.NO_TIME_TO_SWITCH_OFF:
            return f"{name} ends at {terms.time(end)}, too late for {host} to be off when the prices end"
    return (
        f"{name} starts at {begin}, too late to end on {host} by {terms.time(instance.slot_count)}, when the prices end"
    )
