"""Seeded instances of format 2, and plain judges of them that share nothing with the package."""

import random
from functools import cache, partial
from itertools import product

NEVER = float("inf")
ALL_KEYS = [
    "release",
    "due",
    "late_costs",
    "job_rates",
    "modes",
    "pausable",
    "closed",
    "unattended",
    "changeovers",
    "standby",
]


def plant(seed, jobs=None, machines=None, slots=None, keys=ALL_KEYS):
    """The arguments of an Instance, with each of `keys` in about half of them. It may have no schedule."""
    draw = random.Random(seed)
    jobs, machines, slots = jobs or draw.randint(1, 4), machines or draw.randint(1, 3), slots or draw.randint(5, 12)
    price = draw.choice([lambda: draw.randint(1, 9), lambda: draw.randint(-6, 6), lambda: draw.randint(-99, 900) / 100])

    def rate():
        return draw.choice([0, 1, 1, 2, 3, 2.5])

    def spans():
        return [[first, first + draw.randint(0, 3)] for first in draw.choices(range(slots), k=draw.randint(0, 2))]

    def modes():
        own = {"duration": lambda: draw.randint(1, 4), "rate": rate}
        return [
            {"machine": machine} | {key: make() for key, make in own.items() if draw.random() < 0.5}
            for machine in draw.sample(range(machines), draw.randint(1, machines))
        ]

    def standby():
        off = [
            {"rate": rate(), "down_slots": draw.randint(0, 2), "down_rate": rate()}
            | {"up_slots": draw.randint(0, 2), "up_rate": rate()}
            for _ in range(draw.randint(1, 3))
        ]
        return {"idle_rate": rate(), "off": off}

    entries = {
        "release": (jobs, lambda: draw.randint(0, slots // 2)),
        "due": (jobs, lambda: draw.randint(slots // 3, slots + 1)),
        "late_costs": (jobs, lambda: draw.choice([0, 1, 4, 0.125])),
        "job_rates": (jobs, rate),
        "modes": (jobs, modes),
        "pausable": (jobs, lambda: draw.random() < 0.8),
        "closed": (machines, spans),
        "unattended": (machines, spans),
        "changeovers": (machines, lambda: [[draw.choice([0, 0, 1, 3]) for _ in range(3)] for _ in range(3)]),
        "standby": (machines, standby),
    }
    record = {
        "durations": [draw.randint(1, 3) for _ in range(jobs)],
        "rates": [rate() for _ in range(machines)],
        "prices": [price() for _ in range(slots)],
    }
    for key in [key for key in keys if draw.random() < 0.5] or [draw.choice(keys)]:
        count, make = entries[key]
        record[key] = [make() if draw.random() < 0.7 else None for _ in range(count)]
        if count > 1 and draw.random() < 0.3:
            record[key][1] = record[key][0]
    if "changeovers" in record:
        record["families"] = [draw.randint(0, 2) for _ in range(jobs)]
    return record


def exact(number):
    """In thousandths, so a cost is in millionths."""
    return round(1000 * number)


def entry(record, key, index, default=None):
    value = record[key][index] if record.get(key) else None
    return default if value is None else value


def is_within(record, key, machine, slot):
    return any(first <= slot < end for first, end in entry(record, key, machine, []))


def is_staffed(record, machine, slot):
    return not is_within(record, "closed", machine, slot) and not is_within(record, "unattended", machine, slot)


def job_outcome(record, job, machine, start):
    """Its end and its cost in millionths, by walking through its slots; or None."""
    modes = {mode["machine"]: mode for mode in entry(record, "modes", job, [{"machine": machine}])}
    if machine not in modes or start < entry(record, "release", job, 0) or not is_staffed(record, machine, start):
        return None
    left = modes[machine].get("duration", record["durations"][job])
    rate = exact(modes[machine].get("rate", entry(record, "job_rates", job, record["rates"][machine])))
    time, cost = start, 0
    while left:
        if time >= len(record["prices"]):
            return None
        if not is_within(record, "closed", machine, time):
            left, cost = left - 1, cost + rate * exact(record["prices"][time])
        elif not entry(record, "pausable", job):
            return None
        time += 1
    late = time - entry(record, "due", job, time)
    if late > 0 and entry(record, "late_costs", job) is None:
        return None
    return time, cost + max(late, 0) * 1000 * exact(entry(record, "late_costs", job, 0))


def machine_judge(record, machine, horizon, starts=None):
    """A function from a set of jobs to their least cost on the machine, by trying all that it can do at each time."""
    prices, matrix = list(map(exact, record["prices"])), entry(record, "changeovers", machine)
    free = {"idle_rate": 0, "off": [dict.fromkeys(["rate", "down_slots", "down_rate", "up_slots", "up_rate"], 0)]}
    standby = entry(record, "standby", machine, free)

    outcome_of, staffed = cache(partial(job_outcome, record)), cache(partial(is_staffed, record, machine))

    @cache
    def rest(jobs, time, state, family, switches):
        """The state is None when on. More than three switches in no time at all would go round in a circle."""
        if time > len(prices) or switches > 3:
            return NEVER

        def then(slots, rate, following):
            after = rest(jobs, time + slots, following, family, 0 if slots else switches + 1)
            return after + exact(rate) * sum(prices[time : time + slots])

        ways = [0] if not jobs and (time, state) == (len(prices), 0) else []
        if state is not None:
            off = standby["off"][state]
            return min([*ways, then(1, off["rate"], state), then(off["up_slots"], off["up_rate"], None)])
        ways.append(then(1, standby["idle_rate"], None))
        ways += [then(off["down_slots"], off["down_rate"], at) for at, off in enumerate(standby["off"])]
        for job in jobs:
            own = entry(record, "families", job, 0)
            start = time + (matrix[family][own] if matrix and family is not None else 0)
            outcome = (starts is None or starts[job] == start) and outcome_of(job, machine, start)
            if outcome and outcome[0] <= horizon and all(map(staffed, range(time, start))):
                change = exact(standby["idle_rate"]) * sum(prices[time:start])
                ways.append(change + outcome[1] + rest(jobs - {job}, outcome[0], None, own if matrix else None, 0))
        return min(ways)

    return lambda jobs: rest(frozenset(jobs), 0, 0, None, 0)


def placement_cost(record, machine, start):
    """Infinite if it breaks a rule."""
    judges = enumerate(machine_judge(record, host, NEVER, start) for host in range(len(record["rates"])))
    return sum(judge(job for job, own in enumerate(machine) if own == host) for host, judge in judges) / 10**6


def brute_force_front(record):
    front, hosts = [], range(len(record["rates"]))
    for horizon in range(len(record["prices"]) + 1):
        judges = [machine_judge(record, host, horizon) for host in hosts]
        cost = min(
            sum(judge(job for job, own in enumerate(machine) if own == host) for host, judge in enumerate(judges))
            for machine in product(hosts, repeat=len(record["durations"]))
        )
        if cost < (front[-1][1] if front else NEVER):
            front.append((horizon, cost))
    return [(makespan, cost / 10**6) for makespan, cost in front]
