from ..parameters import OverlapParams
from ._layout import Layout

class Conflicts:
    def __init__(self, layout: Layout, duration: float, params: OverlapParams) -> None: ...
