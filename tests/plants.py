"""Seeded instances of format 2, and plain judges of them that share nothing with the package."""

import math
import random
from functools import cache, partial
from itertools import product
from typing import NamedTuple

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


def mid_plant(seed: int) -> dict:
    """The arguments of an Instance of 5 to 40 untidy jobs. About nine in ten are sure to have a schedule."""
    return mid_plant_with_schedule(seed)[0]


def mid_plant_with_schedule(seed: int) -> tuple[dict, tuple[list[int], list[int]] | None]:
    """The same, and the machines and starts that it was built around; None where it was then cut short."""
    draw = random.Random(f"mid plant {seed}")
    share = draw.choice([0.2, 0.5, 0.9])
    keys = [key for key in ALL_KEYS if draw.random() < share] or [draw.choice(ALL_KEYS)]
    slack = draw.choice([0, 0, 0.05, 0.3, 1])
    record = _draw_shop(draw, keys)
    runs, slots = _plant_schedule(draw, record, slack)
    slots += min(round(slack * slots * draw.random()), max(200 - slots, 0))
    _draw_windows(draw, record, keys, runs, slots, slack)
    record["prices"] = _draw_prices(draw, slots)
    if draw.random() < 0.1:
        del record["prices"][max(slots - draw.randint(1, 3), 1) :]
        return record, None
    return record, ([run.machine for run in runs], [run.start for run in runs])


class _Run(NamedTuple):
    machine: int
    start: int
    end: int


def _draw_shop(draw: random.Random, keys: list[str]) -> dict:
    """Machines, and jobs that are orders for a number of products, so that some are alike."""
    jobs, machines, families = draw.randint(5, 40), draw.randint(1, 6), draw.randint(2, 5)
    longest = min(draw.choice([3, 6, 12]), 120 * machines // jobs)
    has_long_decimals = draw.random() < 0.6

    def rate() -> float:
        if has_long_decimals:
            return draw.randint(1, 900) / draw.choice([1, 3, 7, 9, 11])
        return draw.choice([0, 1, 2, 3, 7.5, 40])

    def modes() -> list[dict]:
        own = {"duration": lambda: draw.randint(1, longest), "rate": rate}
        return [
            {"machine": machine} | {key: make() for key, make in own.items() if draw.random() < 0.5}
            for machine in draw.sample(range(machines), draw.randint(1, machines))
        ]

    def changeovers() -> list[list[int]]:
        """A way round through a third family is often shorter than the direct one."""
        matrix = [draw.choices([0, 0, 1, 2, 6], k=families) for _ in range(families)]
        if draw.random() < 0.8:
            for family in range(families):
                matrix[family][family] = 0
        return matrix

    def off_state() -> dict:
        down = {"down_slots": draw.randint(0, 2), "down_rate": rate()}
        up = {"up_slots": draw.randint(0, 3), "up_rate": rate()}
        return {"rate": draw.choice([0, rate() / 10])} | down | up

    def standby() -> dict:
        return {"idle_rate": rate(), "off": [off_state() for _ in range(draw.randint(1, 3))]}

    def entries(makers: dict) -> dict:
        return {key: make() if draw.random() < 0.75 else None for key, make in makers.items() if key in keys}

    def one_product() -> dict:
        own = {"durations": draw.randint(1, longest)}
        if "changeovers" in keys:
            own["families"] = draw.randrange(families)
        late_costs = [0, 0.125, 40, 250 / 24, 10_000]
        makers = {"job_rates": rate, "modes": modes, "pausable": lambda: True}
        return own | entries(makers | {"late_costs": lambda: draw.choice(late_costs)})

    def one_machine() -> dict:
        return {"rates": rate()} | entries({"changeovers": changeovers, "standby": standby})

    record: dict = {}
    for count, make in (jobs, one_product), (machines, one_machine):
        kinds = [make() for _ in range(count)]
        rows = kinds if draw.random() < 0.5 else draw.choices(kinds[: count // 3 + 1], k=count)
        record |= {key: [row[key] for row in rows] for key in rows[0]}
    return record | {key: [[] for _ in range(machines)] for key in ("closed", "unattended") if key in keys}


def _plant_schedule(draw: random.Random, record: dict, slack: float) -> tuple[list[_Run], int]:
    """Each job's run, and the slots that all of them need. Adds closed and unattended spans that the runs allow."""
    jobs, machines = len(record["durations"]), range(len(record["rates"]))
    no_standby = {"off": [{"up_slots": 0, "down_slots": 0}]}
    first_off = [entry(record, "standby", machine, no_standby)["off"][0] for machine in machines]
    free = [off["up_slots"] for off in first_off]
    last_family: dict[int, int] = {}
    runs = {}

    def add_span(key: str, machine: int, first: int, most: int) -> int:
        """Its length, which is mostly 0."""
        if key not in record or most < 1 or draw.random() > 0.15:
            return 0
        length = draw.randint(1, most)
        record[key][machine].append([first, first + length])
        return length

    order = draw.sample(range(jobs), jobs)
    if "families" in record and draw.random() < 0.5:
        order.sort(key=record["families"].__getitem__)
    for job in order:
        mode = min(
            entry(record, "modes", job, [{"machine": machine} for machine in machines]),
            key=lambda mode: free[mode["machine"]],
        )
        machine, duration = mode["machine"], mode.get("duration", record["durations"][job])
        start = free[machine] + (draw.random() < slack / 2)
        start += add_span("closed", machine, start, 4)
        start += add_span("unattended", machine, start, 2)
        if matrix := entry(record, "changeovers", machine):
            family = record["families"][job]
            start += matrix[last_family[machine]][family] if machine in last_family else 0
            last_family[machine] = family
        end = start + duration
        if duration > 1 and entry(record, "pausable", job):
            end += add_span("closed", machine, start + draw.randrange(1, duration), 6)
        add_span("unattended", machine, start + 1, end - start - 1)
        runs[job] = _Run(machine, start, end)
        free[machine] = end
    return [runs[job] for job in range(jobs)], max(free[at] + first_off[at]["down_slots"] for at in machines)


def _draw_windows(draw: random.Random, record: dict, keys: list[str], runs: list[_Run], slots: int, slack: float):
    """Adds release and due times around the runs. On a coarse grid, jobs share them."""
    grid, share = draw.choice([1, 8, 24]), draw.choice([0.1, 0.5, 1])

    def room() -> int:
        return draw.randint(0, round(slack * slots))

    def release(job: int) -> int:
        return max(runs[job].start - room(), 0) // grid * grid

    def due(job: int) -> int:
        if entry(record, "late_costs", job) is not None:
            return draw.randint(1, slots + 5)
        return math.ceil((runs[job].end + room()) / grid) * grid

    for key, make in ("release", release), ("due", due):
        if key in keys:
            record[key] = [make(job) if draw.random() < share else None for job in range(len(runs))]


def _draw_prices(draw: random.Random, slots: int) -> list[float]:
    """Each holds for a few slots, as hourly prices do on shorter ones."""
    price = draw.choice(
        [
            lambda: draw.randint(1, 9),
            lambda: draw.randint(-20, 20),
            lambda: draw.randint(-3000, 25000) / 100,
            lambda: draw.uniform(-0.05, 0.4),
        ]
    )
    held = draw.choice([1, 1, 4, 12])
    prices = [price() for _ in range(0, slots, held)]
    return [prices[slot // held] for slot in range(slots)]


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
