"""The judge against the brute force, and the mid-sized plants against the judge."""

import random
from collections import Counter
from itertools import permutations

import pytest

from tests.judge import BrokenRuleError, Judge
from tests.plants import ALL_KEYS, NEVER, mid_plant, mid_plant_with_schedule, placement_cost, plant


def test_the_judge_agrees_with_the_brute_force() -> None:
    draw, holds = random.Random(1), Counter()
    for record in map(plant, range(300)):
        for _ in range(5):
            machine = [draw.randrange(len(record["rates"])) for _ in record["durations"]]
            start = [draw.randrange(len(record["prices"])) for _ in record["durations"]]
            expected = placement_cost(record, machine, start)
            holds[expected < NEVER] += 1
            if expected < NEVER:
                assert float(Judge(record).point(machine, start)[1]) == expected
            else:
                with pytest.raises(BrokenRuleError):
                    Judge(record).point(machine, start)
    assert min(holds[True], holds[False]) > 200


def test_most_mid_plants_have_their_planted_schedule_and_many_have_no_room() -> None:
    spare_slots = []
    for record, planted in map(mid_plant_with_schedule, range(100)):
        if planted:
            makespan, _ = Judge(record).point(*planted)
            spare_slots.append(len(record["prices"]) - makespan)
    assert 80 < len(spare_slots) < 100
    assert spare_slots.count(0) > 25


def breaks_the_triangle_inequality(matrix: list[list[int]]) -> bool:
    return any(matrix[a][c] > matrix[a][b] + matrix[b][c] for a, b, c in permutations(range(len(matrix)), 3))


def test_mid_plants_are_untidy() -> None:
    records = [mid_plant(seed) for seed in range(100)]
    matrices = [matrix for record in records for matrix in record.get("changeovers", []) if matrix]
    assert records == [mid_plant(seed) for seed in range(100)]
    assert all(sum(any(record.get(key, [])) for record in records) > 20 for key in ALL_KEYS)
    assert sum(map(breaks_the_triangle_inequality, matrices)) > 20
    assert sum(min(record["prices"]) < 0 for record in records) > 20
    assert sum(any(len(str(rate)) > 15 for rate in record["rates"]) for record in records) > 20
