import random

from bpmstp_tools.model import pareto
from bpmstp_tools.model.pareto import Staircase


def plain_filter(steps):
    """The first of each point that no other point is as good as."""
    points = {step[:2] for step in steps}
    best = [(x, y) for x, y in points if sum(a <= x and b <= y for a, b in points) == 1]
    return [next(step for step in steps if step[:2] == point) for point in sorted(best)]


def test_it_keeps_what_the_definition_keeps_at_once_or_one_by_one():
    draw = random.Random(1)
    for _ in range(300):
        steps = [(draw.randrange(6), draw.randrange(6), label) for label in range(draw.randrange(12))]
        one_by_one = Staircase()
        for step in steps:
            one_by_one.add(step)
        assert list(one_by_one) == list(Staircase(steps)) == plain_filter(steps)


def test_the_lowest_step_within_a_limit():
    stairs = Staircase([(2, 9), (4, 5), (6, 1)])
    assert [stairs.lowest(limit) for limit in (1, 2, 5, 7)] == [None, (2, 9), (4, 5), (6, 1)]
    stairs.remove((4, 5))
    assert stairs.lowest(5) == (2, 9)


def test_a_staircase_of_many_blocks_is_the_same(monkeypatch):
    monkeypatch.setattr(pareto, "_BLOCK_STEPS", 2)
    draw = random.Random(2)
    for _ in range(60):
        stairs, kept = Staircase(), []
        for label in range(40):
            first = draw.randrange(30)
            step = first, 30 - first - draw.choice([0, 0, 0, 1, 2, 9]), label
            stairs.add(step)
            kept = plain_filter([*kept, step])
            if draw.random() < 0.2:
                stairs.remove(kept.pop(draw.randrange(len(kept))))
            limit = draw.randrange(30)
            assert (list(stairs), len(stairs)) == (kept, len(kept))
            assert stairs.lowest(limit) == max((step for step in kept if step[0] <= limit), default=None)
