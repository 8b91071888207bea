"""The order in which the jobs get their first places."""

import numpy as np

from ...model.fields.lists import Slots
from ...model.instance import Instance


def by_urgency(instance: Instance, durations: Slots, horizon: int) -> Slots:
    """Earliest due date first, then earliest release, then longest. Each job comes after all that it follows.

    A job is due when it must end for the horizon, its own due time and latest start, and for the steps that follow it.
    The optional jobs come last.
    """
    jobs = instance.rules.job_rows
    due = np.minimum(np.minimum(jobs["due"], jobs["deadline"]), jobs["latest_start"] + durations)
    ends = np.minimum(due, horizon).tolist()
    if site := instance.rules.site_arrays:
        firsts, links, lengths = site.first_before.tolist(), site.links_before.tolist(), durations.tolist()
        for job in reversed(site.order.tolist()):
            for before, min_wait, _ in links[firsts[job] : firsts[job + 1]]:
                ends[before] = min(ends[before], ends[job] - lengths[job] - min_wait)
    return np.lexsort((-instance.durations, jobs["release"], ends, jobs["is_optional"])).astype(np.int32)
