"""What is wrong with a schedule's switches, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..constraints.standby import last_state
from ..costs.stretch import Stretch
from ..costs.switches import Switch, Switches, power_path, power_stretches, stretch_of
from ..fields.spans import covered
from ..instance import Instance
from ..rules._placement import Measure
from ..rules.transitions import ON
from .terms import Terms


def switch_faults(instance: Instance, measure: Measure, switches: Switches) -> Iterator[str]:
    """For a placement that is otherwise valid. Each machine gets at most one."""
    for machine, own in enumerate(switches):
        if own is not None:
            stretches = list(power_stretches(instance, machine, own))
            fault = _sequence_fault(instance, stretches) or _job_fault(instance, measure, stretches)
            if fault := fault or _barred_fault(instance, measure, machine, own):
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
    # One that must be hot in the last slot may end in any state.
    is_hot = last_state(instance, last.machine) == ON
    if last.end < last.first or (not is_hot and (last.kind != "off" or last.off_state)):
        return f"is not in its first off state by {Terms(instance).time(last.end)}, when the prices end"
    return None


def _barred_fault(instance: Instance, measure: Measure, machine: int, switches: Sequence[Switch]) -> str | None:
    """A transition in a slot that does not allow it. While a job or a changeover holds the machine, it takes none."""
    barrable = [step for step in power_path(instance, machine, switches) if step[0].barred]
    if not barrable:
        return None
    jobs = measure.machine == machine
    is_held = covered(list(zip(measure.begins[jobs], measure.ends[jobs], strict=True)), instance.slot_count)
    for transition, first, end in barrable:
        is_barred = covered(transition.barred, instance.slot_count) & ~is_held
        if is_barred[first:end].any():
            kind, slot = stretch_of(machine, transition, first, end).kind, first + int(is_barred[first:end].argmax())
            is_down = covered(instance.entry("down", machine), instance.slot_count)[slot]
            doing = "be off" if kind == "off" else kind
            why = "it is down" if is_down and kind in ("idle", "switch on") else "it must be hot"
            return f"may not {doing} at {Terms(instance).time(slot)}, as {why} then"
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
