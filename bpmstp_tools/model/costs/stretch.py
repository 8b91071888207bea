"""Some slots in which one machine does one thing."""

from typing import Literal, NamedTuple

from ..fields.scalars import Amount

Kind = Literal["job", "paused", "changeover", "idle", "switch on", "switch off", "off"]
SWITCH_KINDS = "switch on", "switch off"


class Stretch(NamedTuple):
    """The machine draws `rate` in the slots from `first` up to `end`. A switch may take no slots.

    A changeover has the `job` that follows it, and what lies before that has none. A job's last stretch has the
    `late_slots` by which it is late, and says if it `is_moved` from where it was planned. `off_state` is the one that
    the machine is in, or is switching to.

    That stretch also has the family that the machine was `set_up_for` before the job, where that has a cost, and the
    slot that the job's campaign is `held_from`, where it holds anything.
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
