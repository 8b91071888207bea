from ..fields.lists import Integers
from ._placement import Measure
from ._rules import Rules

class SiteMeasure:
    cost: int
    is_surely_within: bool
    totals: Integers
    def __init__(self, rules: Rules, measure: Measure, waits: list[tuple[int, int, int]]) -> None: ...
