from ._costs import Costs

class Timing:
    def __init__(self, costs: Costs) -> None: ...
