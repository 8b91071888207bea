"""Some slots in which one machine does one thing."""

from typing import Literal, NamedTuple

from ..fields.scalars import Amount

Kind = Literal["job", "paused", "changeover", "idle", "switch on", "switch off", "off"]
SWITCH_KINDS = "switch on", "switch off"


class Mate(NamedTuple):
    """A job that runs in a batch beside the one that a stretch names. Its other members are as a stretch's."""

    job: int
    late_slots: int = 0
    is_moved: bool = False


class Stretch(NamedTuple):
    """The machine draws `rate` in the slots from `first` up to `end`. A switch may take no slots.

    A changeover has the `job` that follows it, and what lies before that has none. A job's last stretch has the
    `late_slots` by which it is late, and says if it `is_moved` from where it was planned. `off_state` is the one that
    the machine is in, or is switching to.

    That stretch also has the family that the machine was `set_up_for` before the job, where that has a cost, and the
    slot that the job's campaign is `held_from`, where it holds anything.

    A batch has one run of stretches, whose `job` is its longest. Those of its work and its pauses have its `mates`.
    """

    machine: int
    first: int
    end: int
    kind: Kind
    job: int | None
    rate: Amount
    late_slots: int = 0
    is_moved: bool = False
    off_state: int = 0
    set_up_for: int | None = None
    held_from: int | None = None
    mates: tuple[Mate, ...] = ()

    @property
    def jobs(self) -> tuple[int, ...]:
        """Its job, if it has one, and the mates."""
        return () if self.job is None else (self.job, *(mate.job for mate in self.mates))

    def by_job(self) -> list["Stretch"]:
        """One for each of its jobs, with that job's own lateness and move. All keep the rate of the whole batch."""
        if not self.mates:
            return [self]
        own = self._replace(mates=())
        return [own, *(own._replace(**mate._asdict(), set_up_for=None, held_from=None) for mate in self.mates)]
