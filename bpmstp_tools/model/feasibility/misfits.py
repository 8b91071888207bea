"""Why a job fits nowhere, even on its own."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from ..constraints.batches import size_of
from ..constraints.calendars import Calendar
from ..constraints.initial import initial_of
from ..fields.frozen import store
from ..fields.spans import covered, spans_of
from ..instance import Instance
from ..reason import Proof, Reason, proof
from ..rules._rules import Fault
from ..rules.classes import machines_by_timing
from ..words.terms import Terms
from .capacity import earliest_ends, faults_on, hosts, least_durations, listed_hosts, open_between, windows


def misfit(instance: Instance, job: int, horizon: int) -> Reason:
    """Explain why the job fits nowhere, on any of the machines that can run it."""
    return proof(*_cause(instance, job, horizon), [job], listed_hosts(instance, job))


def _cause(instance: Instance, job: int, horizon: int) -> tuple[Proof, str]:
    """The cause is found by lifting one constraint at a time."""
    terms, machines = Terms(instance), hosts(instance, job)
    if not machines:
        return _no_host(instance, job)
    # Where the job lists no modes, one machine stands for all that have the same hours and warm-up.
    tried = (
        machines
        if instance.entry("modes", job)
        else np.intersect1d(machines_by_timing(instance).first, machines).tolist()
    )
    alone = instance.restricted([job], tried)
    begin, end = (int(times[0]) for times in windows(alone, horizon))
    duration = int(least_durations(alone)[0])
    takes = f"{terms.jobs(job)} takes {terms.length(duration)}"
    where = terms.machines(*machines)
    if alone.entry("latest_start", 0) is not None:
        if _end_with(alone, latest_start=None) <= horizon:
            latest = f"its latest start at {terms.time(alone.entry('latest_start', 0))}"
            too_late = f"no machine that can run it is able to start it by {latest}"
            return "latest_start", f"{takes}, and {too_late}; a later one would help"
        alone = replace(alone, latest_start=None)
    if alone.down and _end_with(alone, down=None) <= horizon:
        down = f"{terms.between(begin, end)} the breakdowns of {where} leave it no room"
        return "breakdown", f"{takes}, and {down}; a shorter breakdown or more time would help"
    if (soonest := _end_with(alone, due=None)) <= horizon:
        cure = "a late cost, or making it pausable," if _end_with(alone, pausable=(True,)) <= end else "a late cost"
        too_late = f"can end at {terms.time(soonest)} at the earliest, but is due at {terms.time(end)}"
        return "due_time", f"{takes} and {too_late}; {cure} would help"
    if _end_with(alone, due=None, pausable=(True,)) <= horizon:
        if (longest := _longest_stretch(alone, begin, horizon)) < duration:
            too_short = f"the longest open stretch of {where} is {terms.length(longest)}"
        else:
            too_short = f"no open stretch of {where} in which it can start is so long"
        return "no_open_stretch", f"{takes}, and {too_short}; make it pausable"
    window = terms.between(begin, horizon)
    if _end_with(alone, due=None, unattended=None) <= horizon:
        nobody = f"whenever it could start {window}, nobody attends {where}"
        return "unattended", f"{takes}, and {nobody}; longer staffed hours would help"
    if _end_with(alone, due=None, standby=None) <= horizon:
        return "warm_up", f"{takes}, which leaves {where} no time to warm up {window}; a longer period would help"
    if alone.initial and _end_with(alone, due=None, initial=None) <= horizon:
        free = min(initial_of(alone, machine).slot or 0 for machine in range(alone.machine_count))
        too_late = f"no machine that can run it is free before {terms.time(free)}, which leaves too little {window}"
        return "machine_not_free", f"{takes}, and {too_late}; a longer period would help"
    most = max(open_between(instance, [machine], begin, horizon) for machine in tried)
    cure = "an earlier release or a longer period" if instance.job_at(job).window.release else "a longer period"
    too_short = f"{window} no machine that can run it has more than {terms.length(most)}"
    return "job_too_long", f"{takes}, and {too_short}; {cure} would help"


def _no_host(instance: Instance, job: int) -> tuple[Proof, str]:
    terms, listed = Terms(instance), listed_hosts(instance, job)
    if not listed:
        return "no_machine", f"no machine can run {terms.jobs(job)}"
    if Fault.TOO_LONG in faults_on(instance, job, listed):
        most = f"may be worked on for at most {terms.length(instance.entry('max_durations', job))}"
        return "max_duration", f"{terms.jobs(job)} {most}, and takes longer on every machine that has room for it"
    largest = max(listed, key=partial(instance.entry, "capacities"))
    capacity = f"{instance.entry('capacities', largest)}, on {terms.machines(largest)}"
    room = f"the largest capacity that it can use is {capacity}"
    return "job_too_big", f"{terms.jobs(job)} has a size of {size_of(instance, job)}, and {room}; split the job"


def _end_with(alone: Instance, **keys: object) -> int:
    """The earliest end of the one job, with other `keys` in their checked form.

    A copy leaves the compiled rules behind. Unlike a new instance, it does not check and scale the prices again.
    """
    changed = copy(alone)
    store(changed, **keys)
    return int(earliest_ends(changed)[0])


def _longest_stretch(instance: Instance, begin: int, end: int) -> int:
    """The most open slots in a row that a machine has in that span."""
    calendars = {Calendar.of(instance, machine).closed for machine in range(instance.machine_count)}
    stretches = (span for closed in calendars for span in spans_of(~covered(closed, end)[begin:]))
    return max(stop - first for first, stop in stretches)
