"""The Lagrangian bound from its definition, sharing nothing with the network."""

from fractions import Fraction
from functools import cache

from tests.plants import NEVER, entry, exact, is_staffed, job_outcome

_NO_SWITCH = dict.fromkeys(["rate", "down_slots", "down_rate", "up_slots", "up_rate"], 0)


def lagrangian_bound(record: dict, horizon: int, multipliers: list[Fraction]) -> Fraction:
    """With a multiplier for each job. All are in millionths."""
    machines = range(len(record["rates"]))
    return sum(multipliers) + sum(_shortest_path(record, machine, horizon, multipliers) for machine in machines)


def _shortest_path(record: dict, machine: int, horizon: int, multipliers: list[Fraction]) -> Fraction:
    """The machine may run any job any number of times, and earns its multiplier each time."""
    prices, matrix = list(map(exact, record["prices"])), entry(record, "changeovers", machine)
    standby = entry(record, "standby", machine, {"idle_rate": 0, "off": [_NO_SWITCH]})

    @cache
    def outcome_of(job, start):
        return job_outcome(record, job, machine, start)

    @cache
    def rest(time, state, family, switches):
        """The state is None when on. More than three switches in no time at all would go round in a circle."""
        if time > len(prices) or switches > 3:
            return NEVER

        def then(slots, rate, following):
            after = rest(time + slots, following, family, 0 if slots else switches + 1)
            return after + exact(rate) * sum(prices[time : time + slots])

        ways = [0] if (time, state) == (len(prices), 0) else []
        if state is not None:
            off = standby["off"][state]
            return min([*ways, then(1, off["rate"], state), then(off["up_slots"], off["up_rate"], None)])
        ways.append(then(1, standby["idle_rate"], None))
        ways += [then(off["down_slots"], off["down_rate"], at) for at, off in enumerate(standby["off"])]
        for job, multiplier in enumerate(multipliers):
            own = entry(record, "families", job, 0)
            start = time + (matrix[family][own] if matrix and family is not None else 0)
            outcome = outcome_of(job, start)
            if outcome and outcome[0] <= horizon and all(is_staffed(record, machine, at) for at in range(time, start)):
                change = exact(standby["idle_rate"]) * sum(prices[time:start])
                ways.append(change + outcome[1] - multiplier + rest(outcome[0], None, own if matrix else None, 0))
        return min(ways)

    return rest(0, 0, None, 0)
