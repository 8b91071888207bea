"""Made-up tight shops. Each is built round a plan, and its limits leave that plan next to no room."""

import random
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from bpmstp_tools import Instance, Schedule

SHORTEST, LONGEST = 6, 23
MOST_STEPS = 4
# In slots, at most: a longest wait beyond the plan's wait, and a due time after the plan's end.
WAIT_ROOM, DUE_ROOM = 3, 24
# With shifts, the machines close for the last third of each day of quarter hours, and jobs pause.
DAY, OPEN_A_DAY = 96, 64
FAMILIES = 4
# The chance that a job goes on with an order where it could. The others begin orders, which makes some waits long.
GOING_ON = 0.9


class Shape(NamedTuple):
    """`load` is the share of its open slots in which the plan has each machine work or change over."""

    jobs: int
    machines: int
    load: float
    has_shifts: bool
    has_crew: bool
    has_changeovers: bool


class _Work(NamedTuple):
    """A job of the plan."""

    start: int
    end: int
    machine: int
    duration: int
    family: int


def drawn_shape(seed: int) -> Shape:
    """Sixty jobs on five machines. Any eight seeds in a row have every mix of shifts, a crew and changeovers."""
    return Shape(60, 5, random.Random(seed).uniform(0.85, 0.95), bool(seed & 1), bool(seed & 2), bool(seed & 4))


def tight_shop(name: str, shape: Shape, seed: int) -> Schedule:
    """The plan. The prices of its instance end with it."""
    draw, families = random.Random(seed), range(FAMILIES)
    changeovers = [[draw.randint(1, 2) * shape.has_changeovers * (old != new) for new in families] for old in families]
    works = sorted(work for machine in range(shape.machines) for work in _fill(draw, shape, machine, changeovers))
    slots = max(work.end for work in works)
    keys = _orders(draw, works)
    keys["modes"] = [[{"machine": machine} for machine in _hosts(draw, shape, work)] for work in works]
    if shape.has_shifts:
        nights = [[first, first + DAY - OPEN_A_DAY] for first in range(OPEN_A_DAY, slots, DAY)]
        keys |= {"closed": [nights] * shape.machines, "pausable": [True] * len(works)}
    if shape.has_crew:
        keys |= _crew(draw, shape, works)
    if shape.has_changeovers:
        keys |= {"families": [work.family for work in works], "changeovers": [changeovers] * shape.machines}
    rates = [5 * draw.randint(4, 32) for _ in range(shape.machines)]
    prices = [round(100 + 50 * np.sin(slot / 4) + draw.uniform(-20, 20)) for slot in range(slots)]
    instance = Instance([work.duration for work in works], rates, prices, name, **keys)
    return Schedule(instance, [work.machine for work in works], [work.start for work in works])


def _fill(draw: random.Random, shape: Shape, machine: int, changeovers: list[list[int]]) -> list[_Work]:
    """One machine's jobs. All machines have about as much work, and the idle slots fall at random between the jobs."""
    count = shape.jobs // shape.machines
    durations = [draw.randint(SHORTEST, LONGEST) for _ in range(count)]
    while abs(2 * sum(durations) - count * (SHORTEST + LONGEST)) > SHORTEST:
        durations[draw.randrange(count)] = draw.randint(SHORTEST, LONGEST)
    families = [draw.randrange(FAMILIES) for _ in range(count)]
    setups = [changeovers[old][new] for old, new in zip([families[0], *families], families, strict=False)]
    idle = Counter(draw.choices(range(count), k=round((sum(durations) + sum(setups)) * (1 / shape.load - 1))))
    works, time = [], 0
    for index, (duration, family, setup) in enumerate(zip(durations, families, setups, strict=True)):
        time += idle[index] + setup
        while _slot(shape, time) - _slot(shape, time - setup) > setup:
            time += 1
        works.append(_Work(_slot(shape, time), _slot(shape, time + duration - 1) + 1, machine, duration, family))
        time += duration
    return works


def _slot(shape: Shape, open_slots: int) -> int:
    """The open slot that has so many before it."""
    return open_slots + shape.has_shifts * (open_slots // OPEN_A_DAY) * (DAY - OPEN_A_DAY)


def _hosts(draw: random.Random, shape: Shape, work: _Work) -> list[int]:
    return sorted({work.machine, draw.randrange(shape.machines) if draw.random() < 0.5 else work.machine})


def _orders(draw: random.Random, works: list[_Work]) -> dict[str, Any]:
    """Each job goes on with one of the two open orders whose last steps have most lately ended, if there is one."""
    follows: list[Any] = [None] * len(works)
    steps_by_last: dict[int, int] = {}
    for job, work in enumerate(works):
        ended = [last for last, steps in steps_by_last.items() if steps < MOST_STEPS and works[last].end <= work.start]
        steps_by_last[job] = 1
        if ended and draw.random() < GOING_ON:
            before = draw.choice(sorted(ended, key=lambda last: works[last].end)[-2:])
            follows[job] = [{"job": before, "max_wait": work.start - works[before].end + draw.randint(0, WAIT_ROOM)}]
            steps_by_last[job] += steps_by_last.pop(before)
    due = [work.end + draw.randint(0, DUE_ROOM) if job in steps_by_last else None for job, work in enumerate(works)]
    return {"follows": follows, "due": due}


def _crew(draw: random.Random, shape: Shape, works: list[_Work]) -> dict[str, Any]:
    """Every job needs a loader for its first slots. There are just as many as the plan needs at once."""
    lengths = [draw.randint(1, 3) for _ in works]
    use: Counter[int] = Counter()
    for work, length in zip(works, lengths, strict=True):
        is_open = (slot for slot in range(work.start, work.end) if not shape.has_shifts or slot % DAY < OPEN_A_DAY)
        use.update(list(is_open)[:length])
    needs = [[{"resource": 0, "slots": length}] for length in lengths]
    return {"resources": [{"name": "loaders", "capacity": max(use.values())}], "needs": needs}
