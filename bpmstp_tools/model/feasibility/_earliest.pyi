from ..fields.lists import Slots
from ..rules._rules import Rules

def ends_alone(rules: Rules, jobs: Slots, machines: Slots) -> Slots: ...
