from .._costs import Costs
from ._standby import Standby

class LoadCosts(Costs):
    def __init__(self, plain: Costs, standby: Standby) -> None: ...
