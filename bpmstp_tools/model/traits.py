"""The few ways in which an instance can differ from the thesis's problem. Methods are chosen by these alone."""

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
