from collections.abc import Sequence

from ....model.fields.lists import Slots
from ....model.rules._rules import Rules
from .network import Reals
from .states import States

class Arcs:
    size: int
    most_states: int
    def __init__(self, rules: Rules, jobs: Slots, machines: Slots, states: Sequence[States], last: int) -> None: ...
    def cheapest(self, horizon: int) -> Reals: ...
