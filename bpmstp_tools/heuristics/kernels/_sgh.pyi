from ...runtime._deadline import Deadline
from ._placement import Placement

def place_jobs(
    placement: Placement, seed: int, deadline: Deadline | None = None, first_slots: list[int] | None = None
) -> bool: ...
def place_jobs_evicting(placement: Placement, seed: int, deadline: Deadline | None = None) -> bool: ...
