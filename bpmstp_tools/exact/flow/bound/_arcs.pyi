from collections.abc import Iterable

from ....model.fields.lists import Integers, Slots
from ....model.rules._rules import Rules
from ....runtime._deadline import Deadline
from ._knapsacks import Knapsacks
from .network import Reals
from .states import States

class Arcs:
    size: int
    last: int
    goes_on: bool
    most_states: int
    def __init__(
        self,
        rules: Rules,
        jobs: Slots,
        machines: Slots,
        states: Iterable[States],
        last: int,
        goes_on: bool,
        has_uses: bool,
        is_metered: bool,
        knapsacks: Knapsacks,
    ) -> None: ...
    def cheapest(self, horizon: int, deadline: Deadline) -> Reals: ...

def changeovers_of(rules: Rules, machine: int, jobs: Slots) -> tuple[Integers, Integers, Integers]: ...
