from ....model.rules._rules import Rules
from ..parameters import SiteParams

class Load:
    def __init__(self, rules: Rules, rate: float, slot_cost: float, params: SiteParams) -> None: ...
