from ...model.fields.lists import Integers, Slots

class Construction:
    machine: Slots
    start: Slots
    makespan: int
    def __init__(self, job_count: int, rates: Integers, prefix: Integers, horizon: int) -> None: ...
    def place(self, jobs: Slots, duration: int, starts: Slots) -> int: ...

def shift_blocks(
    jobs: Slots, durations: Slots, rates: Integers, prefix: Integers, machine: Slots, start: Slots, limit: int
) -> None: ...
