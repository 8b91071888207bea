from ..plan._plan import Plan

class Gaps:
    def __init__(self, plan: Plan) -> None: ...
