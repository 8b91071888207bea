import random

import numpy as np

from bpmstp_tools import Instance, exact_front, sgh
from bpmstp_tools.exact.flow.search.subproblem import Subproblem


def test_a_part_saves_the_whole_what_it_saves_itself():
    draw = random.Random(7)
    instance = Instance(range(1, 19), [1, 2, 2, 3, 4, 5], [draw.randint(-2, 9) for _ in range(45)])
    whole, savings = sgh(instance, 36), []
    for seed in range(8):
        part = Subproblem(whole, np.arange(18), np.ones(6), seed)
        assert 1 < part.instance.machine_count < 6
        better = exact_front(part.instance, 36, gap=0.01).schedules[-1]
        merged = part.merged(better)
        assert merged.makespan <= 36
        assert whole.cost - merged.cost == part.schedule.cost - better.cost
        savings.append(whole.cost - merged.cost)
    assert max(savings) > 0
