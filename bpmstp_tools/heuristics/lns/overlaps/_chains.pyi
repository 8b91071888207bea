from ..timing._costs import Costs
from ._conflicts import Conflicts

class Chain:
    def __init__(self, conflicts: Conflicts, plain: Costs) -> None: ...
