from ..plan._plan import Plan

class Selection:
    def __init__(self, plan: Plan) -> None: ...
