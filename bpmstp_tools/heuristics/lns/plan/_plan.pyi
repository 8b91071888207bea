from ..timing._costs import Costs
from ..timing._sequences import Sequences
from ._usage import Usage

class Plan(Sequences):
    is_tied: bool
    work: int
    def __init__(self, costs: Costs, usage: Usage, is_tied: bool) -> None: ...
