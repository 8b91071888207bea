"""From a whole flow on a list of arcs to a schedule, with its machines' switches."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ....heuristics.found import own_schedule
from ....model.costs.switches import Switch, switches_along
from ....model.fields.lists import Integers
from ....model.rules.site_arrays import POWER
from ....model.rules.transitions import FIRST_OFF, ON
from ....model.schedule import UNPLACED, Schedule
from ....model.verdict import is_over_a_limit
from ..bound._listing import ArcList
from ..bound.network import Network
from ..bound.states import Move, MoveKind, machine_states
from ..search.batch_rows import Contents


def schedule_of(network: Network, listed: ArcList, flow: Integers, contents: Contents) -> Schedule | None:
    """None if it is over the cap or a capacity, as a search keeps to the loose limits, and HiGHS only nearly so.

    It uses the `contents` up.
    """
    instance = network.instance
    machine, start = np.full((2, instance.job_count), UNPLACED, np.int32)
    waiting = [jobs.tolist() for jobs in np.split(network.jobs, np.cumsum(network.job_counts)[:-1])]
    switches: list[list[Switch] | None] = [None] * instance.machine_count
    for host, path in zip(network.machines.tolist(), _paths(listed, flow), strict=True):
        for arc, (_, time, _, _, _, label, _) in zip(path, listed.arcs[path].tolist(), strict=True):
            for job_class in contents[arc].pop() if label > len(waiting) else [label] * (label < len(waiting)):
                job = waiting[job_class].pop(0)
                machine[job], start[job] = host, time
        if network.arcs.goes_on and instance.entry("standby", host):
            switches[host] = _switches(network, listed, host, path)
    chosen = switches if network.arcs.goes_on else None
    if is_over_a_limit(instance, machine, start, chosen):
        return None
    return own_schedule(instance, machine, start, switches=chosen)


def _paths(listed: ArcList, flow: Integers) -> Iterator[list[int]]:
    """One for each machine, class by class."""
    taken = np.repeat(np.arange(len(flow)), flow)
    for machine_class in np.unique(listed.arcs[taken, 0]):
        leaving = defaultdict(list)
        for arc in taken[listed.arcs[taken, 0] == machine_class].tolist():
            leaving[tuple(listed.arcs[arc, 1:3])].append(arc)
        source = tuple(listed.sources[machine_class])
        while leaving[source]:
            path = [leaving[source].pop()]
            while following := leaving[tuple(listed.arcs[path[-1], 3:5])]:
                path.append(following.pop())
            yield path


def _switches(network: Network, listed: ArcList, machine: int, path: list[int]) -> list[Switch]:
    """An arc that is no job is told by its states, its slots and its rate, among the moves that its slots allow."""
    instance, rules = network.instance, network.instance.rules
    by_shape = defaultdict(list)
    for move in map(Move._make, machine_states(instance, machine, network.first_jobs).moves.tolist()):
        by_shape[move.source, move.target, move.slots, move.rate].append(move)
    drawn = listed.uses[listed.uses[:, 1] == POWER]
    rates = dict(zip(drawn[:, 0].tolist(), drawn[:, 4].tolist(), strict=True))
    steps = []
    for arc in path:
        _, start, tail, end, head, job_class, _ = listed.arcs[arc].tolist()
        if job_class != len(network.job_counts):
            steps.append((start, ON, ON))
        elif start < end:
            moves = by_shape[tail, head, end - start, rates.get(arc, 0)]
            move = next(move for move in reversed(moves) if rules.is_allowed(move.barred, start, end))
            if move.kind != MoveKind.BEGIN:
                steps.append((start, move.before, move.after))
    row = rules.machine_rows[machine]
    return switches_along(ON if row["is_on"] else FIRST_OFF, steps, instance.slot_count, int(row["last_state"]))
