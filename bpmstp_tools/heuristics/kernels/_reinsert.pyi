from ...runtime._deadline import Deadline
from ._placement import Placement

def reinsert_jobs(placement: Placement, seed: int, deadline: Deadline | None = None) -> int: ...
