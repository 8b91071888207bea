from ....model.instance import Instance
from .._state import SearchState
from ..parameters import OperatorParams

class Operator:
    def __init__(self, state: SearchState, params: OperatorParams) -> None: ...
    @staticmethod
    def supports(instance: Instance) -> bool: ...
