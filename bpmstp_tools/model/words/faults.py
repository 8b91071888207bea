"""What is wrong with a placement, in words. Each constraint has the words for its own faults."""

from collections.abc import Callable

from ..constraints import CONSTRAINTS
from ..constraints.drop_costs import broken_requirements
from ..costs.switches import Switches
from ..errors import InputError
from ..fields.lists import Slots
from ..instance import Instance
from ..rules._placement import Measure
from ..rules._rules import Fault
from ..rules.batches import batch_of
from ..scope import THESIS
from ..verdict import SiteVerdict
from .breach import Breach
from .terms import Terms


def placement_faults(instance: Instance, machine: Slots, start: Slots, switches: Switches | None = None) -> list[str]:
    """Every fault, in a planner's words. Switches, the cap and resources are judged only if nothing else is wrong."""
    measure = Measure(instance.rules, machine, start)
    if not measure.faults and instance.rules.site_arrays:
        return [*broken_requirements(instance, machine), *SiteVerdict(instance, measure, switches).faults()]
    faults = sorted(measure.faults, key=lambda fault: (start[fault[1]] if fault[1] >= 0 else -1, fault[1]))
    return [_in_words(instance, measure, *fault) for fault in faults]


def record_fault(instance: Instance, measure: Measure) -> InputError:
    """Its first fault, in words for someone who wrote a record: the message names the entry."""
    machine, start, (fault, job, before) = measure.machine, measure.start, measure.faults[0]
    if fault == Fault.NEVER_OFF:
        return InputError(f"initial[{before}]: {_in_words(instance, measure, fault, job, before)}")
    if fault == Fault.HALF_PLACED:
        return InputError.at(f"machine[{job}]", f"and start[{job}] must both be null, or neither")
    if fault == Fault.NO_SUCH_MACHINE:
        problem = f"is {machine[job]}, out of range: machines count from 0 to {instance.machine_count - 1}"
        return InputError.at(f"machine[{job}]", problem)
    is_of_machine = fault in (Fault.WRONG_MACHINE, Fault.TOO_BIG)
    path, value = (f"machine[{job}]", machine[job]) if is_of_machine else (f"start[{job}]", start[job])
    if fault == Fault.PAST_THE_SLOTS and THESIS.supports(instance):
        end = int(start[job]) + int(instance.durations[job])
        problem = f"is {value}, out of range: the job would end at {end}, past the {instance.slot_count} slots"
        return InputError.at(path, problem)
    return InputError.at(path, f"is {value}: {_in_words(instance, measure, fault, job, before)}")


def _in_words(instance: Instance, measure: Measure, fault: int, job: int, before: int) -> str:
    if fault == Fault.NEVER_OFF:
        return WORDS[Fault.NEVER_OFF](instance, Breach.of_machine(Terms(instance), before))
    machine, start = int(measure.machine[job]), int(measure.start[job])
    end, free = measure.ends[[job, before]].tolist()
    breach = Breach(Terms(instance), job, machine, start, end, before, free, batch_of(measure, job))
    return WORDS[Fault(fault)](instance, breach)


def _overlap(_: Instance, breach: Breach) -> str:
    return f"{breach.job_name} overlaps {breach.terms.jobs(breach.before)}, which {breach.holds_machine}"


def _past_the_slots(instance: Instance, breach: Breach) -> str:
    last = breach.terms.time(instance.slot_count)
    return f"{breach.job_starts}, too late to end on {breach.machine_name} by {last}, when the prices end"


WORDS: dict[Fault, Callable[[Instance, Breach], str]] = {
    Fault.OVERLAP: _overlap,
    Fault.PAST_THE_SLOTS: _past_the_slots,
    **{Fault[name]: words for constraint in CONSTRAINTS for name, words in constraint.words.items()},
}
