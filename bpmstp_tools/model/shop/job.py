"""One job."""

from dataclasses import dataclass

from ..constraints import Constrained
from ..constraints.modes import Mode
from ..constraints.time_windows import TimeWindow
from ..fields.scalars import Amount


@dataclass(frozen=True)
class Job:
    """With no `modes`, every machine can run it."""

    duration: int
    rate: Amount | None
    modes: tuple[Mode, ...] | None
    window: TimeWindow
    is_pausable: bool
    family: int

    @classmethod
    def of(cls, instance: Constrained, index: int) -> "Job":
        return cls(
            duration=int(instance.durations[index]),
            rate=instance.entry("job_rates", index),
            modes=instance.entry("modes", index),
            window=TimeWindow.of(instance, index),
            is_pausable=bool(instance.entry("pausable", index)),
            family=instance.entry("families", index) or 0,
        )
