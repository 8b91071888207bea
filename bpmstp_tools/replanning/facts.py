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
    STOPPED = auto()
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

    `planned` is the place before any actual start. `remaining` is the work that is left, and `expected_end` when that
    will be done.
    """

    source: str
    place: Place
    status: Status | None = None
    end: Fraction | None = None
    has_other_end: bool = False
    actual_start: Fraction | None = None
    actual_end: Fraction | None = None
    as_of: Fraction | None = None
    planned: Place | None = None
    remaining: Fraction | None = None
    expected_end: Fraction | None = None

    @property
    def is_as_written(self) -> bool:
        """Whether the status is the one that a re-plan wrote at `as_of`, and so is no news."""
        if self.as_of is None:
            return False
        return self.status is (Status.RUNNING if self.place.start < self.as_of else Status.NOT_STARTED)


class Occupation(NamedTuple):
    """A job held `machine` from slot `start` up to `end`."""

    machine: int
    start: int
    end: int


class UnknownJob(NamedTuple):
    """A job of the plan that the instance lacks. If it has begun, it has an `occupation`, and maybe its `energy`.

    With no `status`, it is only taken to have kept to the plan. Its `late_cost` is in money.
    """

    source: str
    name: str
    occupation: Occupation | None = None
    energy: float | None = None
    status: Status | None = Status.DONE
    late_cost: float | None = None


@dataclass(frozen=True)
class ReportedPlan:
    """A plan whose jobs have been matched with those of an instance, and go by their numbers there.

    `jobs` has those with a place, and `switches` are by machine. `faults` are the parts that could not be read. They
    are raised together with any that re-planning finds, so that a planner can mend all at once.

    Jobs that have `stopped`, or whose start is `cleared`, have lost the place that they had, which may be unknown.
    Those that were `left_out` had none. Of the `cancelled`, some were so before the plan was made.
    """

    label: str = ""
    jobs: Mapping[int, ReportedStatus] = field(default_factory=dict)
    cancelled: Set[int] = frozenset()
    switches: Mapping[int, Sequence[Switch]] = field(default_factory=dict)
    unknown_jobs: Sequence[UnknownJob] = ()
    faults: Sequence[str] = ()
    stopped: Mapping[int, Place] = field(default_factory=dict)
    cleared: Mapping[int, Place | None] = field(default_factory=dict)
    left_out: Set[int] = frozenset()
    cancelled_earlier: Set[int] = frozenset()

    @property
    def places(self) -> dict[int, Place]:
        return {job: report.place for job, report in self.jobs.items()}


class Request(NamedTuple):
    """The `time` to plan from, and that up to which the plan is frozen. `move_cost` is as in the key `planned`."""

    time: Fraction
    frozen_until: Fraction
    move_cost: float
