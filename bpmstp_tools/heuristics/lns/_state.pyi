from ...model.costs.switches import Switches
from ...model.fields.lists import Slots
from .parameters import AnnealingParams
from .plan._plan import Plan
from .scales import Scales

class SearchState:
    def __init__(self, plan: Plan, scales: Scales, params: AnnealingParams) -> None: ...
    def reset(self) -> None: ...
    def best(self) -> tuple[Slots, Slots, Switches | None, int] | None: ...
