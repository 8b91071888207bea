from ....model.rules._rules import Rules
from ..parameters import PenaltyParams

class Usage:
    def __init__(self, rules: Rules, rate: float, slot_cost: float, params: PenaltyParams) -> None: ...
