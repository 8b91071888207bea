from ...runtime._deadline import Deadline
from ._placement import Placement

def exchange_jobs(
    placement: Placement, seed: int, deadline: Deadline | None = None, skip_idle: bool = False
) -> int: ...
