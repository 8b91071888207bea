"""What a plan reports about each job. This is all that re-planning is told, whatever the plan was read from.

Times are in slots of the instance. They may be fractions, and are negative before the prices begin.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from ..model.costs.switches import Switch

END_IGNORED = 'the "end" does not follow from the start and the job\'s duration, which count'


class Status(Enum):
    """How far a job has got."""

    NOT_STARTED = auto()
    RUNNING = auto()
    DONE = auto()
    CANCELLED = auto()


class Place(NamedTuple):
    """Where and when a job starts."""

    machine: int
    start: int


class ReportedStatus(NamedTuple):
    """What the plan says of one job. Messages cite its `source`, such as a file and a line.

    The `place` has the actual start, rounded to a slot, if there is one. `has_other_end` means that the `end` is not
    the one that the start and the job's duration give. The `status` was written at `as_of`, if that is known.
    """

    source: str
    place: Place
    status: Status | None = None
    end: Fraction | None = None
    has_other_end: bool = False
    actual_start: Fraction | None = None
    actual_end: Fraction | None = None
    as_of: Fraction | None = None


class Occupation(NamedTuple):
    """A job held `machine` from slot `start` up to `end`."""

    machine: int
    start: int
    end: int


class UnknownJob(NamedTuple):
    """A job of the plan that the instance lacks. If it has begun, it has an `occupation`, and maybe its `energy`."""

    source: str
    name: str
    occupation: Occupation | None = None
    energy: float | None = None


@dataclass(frozen=True)
class ReportedPlan:
    """A plan whose jobs have been matched with those of an instance, and go by their numbers there.

    `jobs` has those with a place, and `switches` are by machine. `faults` are the parts that could not be read. They
    are raised together with any that re-planning finds, so that a planner can mend all at once.
    """

    label: str = ""
    jobs: Mapping[int, ReportedStatus] = field(default_factory=dict)
    cancelled: Set[int] = frozenset()
    switches: Mapping[int, Sequence[Switch]] = field(default_factory=dict)
    unknown_jobs: Sequence[UnknownJob] = ()
    faults: Sequence[str] = ()

    @property
    def places(self) -> dict[int, Place]:
        return {job: report.place for job, report in self.jobs.items()}


class Request(NamedTuple):
    """The `time` to plan from, and that up to which the plan is frozen. `move_cost` is as in the key `planned`."""

    time: Fraction
    frozen_until: Fraction
    move_cost: float
