from ._rules import Rules
from .values import Slots

def copy_plain_integers(values: list[object], out: Slots, least: int) -> bool: ...

class Measure:
    makespan: int
    unplaced: int
    cost: int
    faults: list[tuple[int, int, int]]
    machine_costs: list[int]
    def __init__(self, rules: Rules, machine: Slots, start: Slots) -> None: ...
