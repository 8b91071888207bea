from enum import IntEnum

from ..fields.lists import Slots
from ._rules import Rules

class Filling(IntEnum):
    WORK = 0
    PAUSE = 1
    CHANGEOVER = 2
    WAIT = 3

class Measure:
    rules: Rules
    machine: Slots
    start: Slots
    begins: Slots
    ends: Slots
    holds: Slots
    leaders: Slots
    mates: Slots
    makespan: int
    unplaced: int
    cost: int
    fees: int
    faults: list[tuple[int, int, int]]
    stretches: list[tuple[int, int, int, int, int, int]]
    def __init__(self, rules: Rules, machine: Slots, start: Slots, is_traced: bool = False) -> None: ...
