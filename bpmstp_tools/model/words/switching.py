"""What is wrong with a schedule's switches, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..costs.stretch import Stretch
from ..costs.switches import Switches, power_stretches
from ..instance import Instance
from ..rules._placement import Measure
from .terms import Terms


def switch_faults(instance: Instance, measure: Measure, switches: Switches) -> Iterator[str]:
    """For a placement that is otherwise valid. Each machine gets at most one."""
    for machine, own in enumerate(switches):
        if own is not None:
            stretches = list(power_stretches(instance, machine, own))
            if fault := _sequence_fault(instance, stretches) or _job_fault(instance, measure, stretches):
                yield f"switches[{machine}]: {Terms(instance).machines(machine)} {fault}"


def _sequence_fault(instance: Instance, stretches: Sequence[Stretch]) -> str | None:
    for stay, switch in zip(stretches[::2], stretches[1::2], strict=False):
        is_on = stay.kind == "idle"
        if stay.end < stay.first or is_on == (switch.kind == "switch on"):
            terms = Terms(instance)
            cannot = f"cannot {switch.kind} at {terms.time(switch.first)}"
            if stay.end < stay.first:
                return f"{cannot}, as it is not ready until {terms.time(stay.first)}"
            return f"{cannot}, as it is {'on' if is_on else 'off'} already"
    last = stretches[-1]
    if last.kind != "off" or last.off_state or last.end < last.first:
        return f"is not in its first off state by {Terms(instance).time(last.end)}, when the prices end"
    return None


def _job_fault(instance: Instance, measure: Measure, stretches: Sequence[Stretch]) -> str | None:
    is_off = np.ones(instance.slot_count, np.bool_)
    for stretch in stretches:
        if stretch.kind == "idle":
            is_off[stretch.first : stretch.end] = False
    off_before = np.concatenate(([0], np.cumsum(is_off)))
    jobs = np.flatnonzero(measure.machine == stretches[0].machine)
    for job in jobs[off_before[measure.ends[jobs]] > off_before[measure.begins[jobs]]].tolist():
        terms, begin = Terms(instance), int(measure.begins[job])
        slot = begin + int(is_off[begin:].argmax())
        what = "the changeover to " if slot < measure.start[job] else ""
        return f"is not on at {terms.time(slot)}, as it must be for {what}{terms.jobs(job)}"
    return None
