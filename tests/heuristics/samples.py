"""Seeded random instances and schedules, with every kind of price."""

from random import Random

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.heuristics.kernels._problem import Problem

PRICES = {
    "positive": lambda random: random.randint(1, 8),
    "tied": lambda random: random.choice((0, 0, 1)),
    "mixed": lambda random: random.randint(-6, 6),
    "negative": lambda random: random.randint(-9, -1),
    "decimal": lambda random: random.randint(-40, 200) / 100,
}
RATES = (0, 0.5, 1, 1, 2, 3, 7)


def random_schedule(random, prices, machines=3, slots=24, longest=6):
    """Jobs and idle slots dropped at random, and the instance that they make."""
    rates = [random.choice(RATES) for _ in range(random.randint(1, machines))]
    slot_count, density = random.randint(max(slots // 3, 1), slots), random.choice((0.3, 0.6, 0.9))
    jobs = []
    for machine in range(len(rates)):
        slot = 0
        while slot < slot_count:
            duration = min(random.randint(1, random.choice((min(3, longest), longest))), slot_count - slot)
            if not jobs or random.random() < density:
                jobs.append((duration, machine, slot))
            slot += duration
    random.shuffle(jobs)
    durations, machine, start = zip(*jobs, strict=True)
    return Schedule(Instance(durations, rates, [PRICES[prices](random) for _ in range(slot_count)]), machine, start)


def schedules(prices, count, **sizes):
    return [random_schedule(Random(f"{prices} {index}"), prices, **sizes) for index in range(count)]


def coarse_problem(instance):
    """The kernels' view of an instance, with the tables in blocks, as only a large one would have them."""
    scaled = instance.scaled
    budget = len(set(instance.durations.tolist())) * instance.slot_count
    return Problem(instance.durations.tobytes(), scaled.rates.tobytes(), scaled.prefix.tobytes(), budget)
