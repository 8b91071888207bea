"""The few ways in which an instance can differ from the thesis's problem. Methods say which of these they support."""

from enum import Flag, auto


class Trait(Flag):
    """Each constraint brings one. A method's `supports(instance)` compares `instance.traits` with those it takes."""

    NONE = 0
    # Where a job may lie, or what it costs there, depends on the job.
    TIME_WINDOWS = auto()
    # A job's duration or rate is not the same as that of every job of its length on every machine of that rate.
    JOB_MODES = auto()
    # A machine has slots in which it cannot work, or cannot start a job.
    CALENDARS = auto()
    # What may come next on a machine depends on what came before.
    CHANGEOVERS = auto()
    # A machine draws power between its jobs.
    STANDBY = auto()
    # What a job draws changes as it goes on.
    PROFILES = auto()
    # A job must start by some slot.
    LATEST_STARTS = auto()
    # A job costs less on one machine at one start than it otherwise would there.
    MOVE_COSTS = auto()
    # A machine is not free from slot 0, or begins set up for a family, or on.
    INITIAL_STATES = auto()
    # The bill has a part that is no machine's: `Scaled.fixed_cost`.
    BASE_LOAD = auto()
    # What a machine may draw, or what that costs, depends on the others: a cap, a peak charge, or power to sell.
    SHARED_METER = auto()
    # Jobs or changeovers on different machines need the same people or tools, which can run short or have a charge.
    SHARED_RESOURCES = auto()
    # What a job or a changeover needs has a price.
    WAGES = auto()
    # A job follows another.
    STEPS = auto()
    # A job may be left out.
    OPTIONAL_JOBS = auto()
    # A machine takes several jobs at once.
    BATCHES = auto()

    # Without these, every job has slots of some machine to itself, and each machine can be planned alone.
    TIED = SHARED_METER | SHARED_RESOURCES | STEPS | OPTIONAL_JOBS | BATCHES
