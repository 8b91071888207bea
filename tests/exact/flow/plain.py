"""The optimum and the Lagrangian bound from their definitions, sharing nothing with the network.

Costs are in millionths, and small enough for floats to hold them exactly.
"""

from functools import cache, reduce

import numpy as np

from tests.plants import NEVER, entry, exact, is_staffed, job_outcome

_NO_SWITCH = dict.fromkeys(["rate", "down_slots", "down_rate", "up_slots", "up_rate"], 0)


def lagrangian_bound(record: dict, horizon: int, multipliers: list[float]) -> float:
    """With a multiplier for each job. A machine may run a job any number of times, and earns that each time."""
    paths = [
        _shortest_path(record, machine, horizon, 0.0, lambda job, rest: rest - multipliers[job])
        for machine in range(len(record["rates"]))
    ]
    return sum(multipliers) + sum(paths)


def plant_optimum(record: dict, horizon: int) -> float:
    """Of one machine or two. A path has a length for each set of jobs, whose bits are its index."""
    sets = np.arange(2 ** len(record["durations"]))

    def with_job(job, rest):
        return np.where(sets >> job & 1, rest[sets ^ 1 << job], NEVER)

    no_jobs = np.where(sets, NEVER, 0)
    first, *second = (_shortest_path(record, at, horizon, no_jobs, with_job) for at in range(len(record["rates"])))
    return (first + second[0][::-1]).min() if second else first[-1]


def _shortest_path(record: dict, machine: int, horizon: int, ending, with_job):
    """Tries all that the machine can do at each time. `with_job` puts a job before the rest of a path."""
    prices, matrix = list(map(exact, record["prices"])), entry(record, "changeovers", machine)
    standby = entry(record, "standby", machine, {"idle_rate": 0, "off": [_NO_SWITCH]})

    @cache
    def job_after(job, time, wait):
        """Its end and its cost with the changeover's, or None."""
        outcome = job_outcome(record, job, machine, time + wait)
        if not outcome or outcome[0] > horizon:
            return None
        if not all(is_staffed(record, machine, slot) for slot in range(time, time + wait)):
            return None
        return outcome[0], outcome[1] + exact(standby["idle_rate"]) * sum(prices[time : time + wait])

    @cache
    def start_job(time, family):
        ways = [ending + NEVER]
        for job in range(len(record["durations"])):
            own = entry(record, "families", job, 0)
            if outcome := job_after(job, time, matrix[family][own] if matrix and family is not None else 0):
                end, cost = outcome
                ways.append(cost + with_job(job, rest(end, None, own if matrix else None, 0)))
        return reduce(np.minimum, ways)

    @cache
    def rest(time, state, family, switches):
        """The state is None when on. More than three switches in no time at all would go round in a circle."""
        if time > len(prices) or switches > 3:
            return ending + NEVER

        def then(slots, rate, following):
            after = rest(time + slots, following, family, 0 if slots else switches + 1)
            return after + exact(rate) * sum(prices[time : time + slots])

        ways = [ending] if (time, state) == (len(prices), 0) else []
        if state is not None:
            off = standby["off"][state]
            return reduce(np.minimum, [*ways, then(1, off["rate"], state), then(off["up_slots"], off["up_rate"], None)])
        ways.append(then(1, standby["idle_rate"], None))
        ways += [then(off["down_slots"], off["down_rate"], at) for at, off in enumerate(standby["off"])]
        return reduce(np.minimum, [*ways, start_job(time, family)])

    return rest(0, 0, None, 0)
