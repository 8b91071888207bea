from ._gaps import Gaps

class Orders:
    def __init__(self, gaps: Gaps) -> None: ...
