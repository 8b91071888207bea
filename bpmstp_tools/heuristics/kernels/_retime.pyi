from ...runtime._deadline import Deadline
from ._placement import Placement

def retime_machines(placement: Placement, deadline: Deadline | None = None) -> int: ...
