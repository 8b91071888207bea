from ....model.fields.lists import Slots
from .._sequences import Sequences

class Plan:
    work: int
    def __init__(self, sequences: Sequences) -> None: ...
    def placement(self) -> tuple[Slots, Slots]: ...
