from ..timing._costs import Costs
from ._standby import Standby

class PricedCosts(Costs):
    def __init__(self, plain: Costs, standby: Standby) -> None: ...
