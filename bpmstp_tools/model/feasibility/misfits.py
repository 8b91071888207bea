"""Why a job fits nowhere, even on its own."""

from dataclasses import replace

import numpy as np

from ..fields.spans import covered, spans_of
from ..instance import Instance
from ..words.terms import Terms
from .capacity import earliest_ends, hosts, least_durations, open_slots, windows


def misfit(instance: Instance, job: int, horizon: int) -> str:
    """The cause is found by lifting one constraint at a time."""
    terms, machines = Terms(instance), hosts(instance, job)
    if not machines:
        return f"no machine can run {terms.jobs(job)}"
    alone = instance.restricted([job], machines)

    def end_with(**changes: object) -> int:
        return int(earliest_ends(replace(alone, **changes))[0])  # type: ignore[arg-type]

    begin, end = (int(ends[0]) for ends in windows(alone, horizon))
    takes = f"{terms.jobs(job)} takes {terms.length(int(least_durations(alone)[0]))}"
    where = terms.machines(*machines)
    if (soonest := end_with(due=None)) <= horizon:
        return (
            f"{takes} and can end at {terms.time(soonest)} at the earliest, but is due at {terms.time(end)}; "
            f"a late cost{', or making it pausable,' * (end_with(pausable=[True]) <= end)} would help"
        )
    window = f"between {terms.time(begin)} and {terms.time(horizon)}"
    if end_with(due=None, pausable=[True]) <= horizon:
        closures = (covered(closed, horizon)[begin:] for closed in alone.closed or ())
        longest = max(stop - first for is_closed in closures for first, stop in spans_of(~is_closed))
        if longest < least_durations(alone)[0]:
            return f"{takes}, and the longest open stretch of {where} is {terms.length(longest)}; make it pausable"
        return f"{takes}, and no open stretch of {where} in which it can start is so long; make it pausable"
    if end_with(due=None, unattended=None) <= horizon:
        return f"{takes}, and whenever it could start {window}, nobody attends {where}; longer staffed hours would help"
    if end_with(due=None, standby=None) <= horizon:
        return f"{takes}, which leaves {where} no time to warm up {window}; a longer period would help"
    most = max(int(np.diff(open_slots(alone, [at])[[begin, horizon]])[0]) for at in range(len(machines)))
    cure = "an earlier release or a longer period" if instance.entry("release", job) else "a longer period"
    return f"{takes}, and {window} no machine that can run it has more than {terms.length(most)}; {cure} would help"
