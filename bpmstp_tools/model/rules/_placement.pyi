from ..fields.lists import Slots
from ._rules import Rules

class Measure:
    makespan: int
    unplaced: int
    cost: int
    faults: list[tuple[int, int, int]]
    machine_costs: list[int]
    def __init__(self, rules: Rules, machine: Slots, start: Slots) -> None: ...
