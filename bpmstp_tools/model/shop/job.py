"""One job."""

from dataclasses import dataclass

from ..constraints import Constrained
from ..constraints.batches import size_of
from ..constraints.modes import Mode
from ..constraints.planned import Planned
from ..constraints.resources import Need
from ..constraints.steps import Link
from ..constraints.time_windows import TimeWindow
from ..fields.scalars import Amount
from ..fields.series import Series


@dataclass(frozen=True)
class Job:
    """With no `modes`, every machine can run it."""

    duration: int
    rate: Series | None
    modes: tuple[Mode, ...] | None
    window: TimeWindow
    is_pausable: bool
    family: int
    needs: tuple[Need, ...] = ()
    follows: tuple[Link, ...] = ()
    latest_start: int | None = None
    planned: Planned | None = None
    drop_cost: Amount | None = None
    size: Amount = 1
    max_duration: int | None = None

    @classmethod
    def of(cls, instance: Constrained, index: int) -> "Job":
        return cls(
            duration=int(instance.durations[index]),
            rate=instance.entry("job_rates", index),
            modes=instance.entry("modes", index),
            window=TimeWindow.of(instance, index),
            is_pausable=bool(instance.entry("pausable", index)),
            family=instance.entry("families", index) or 0,
            needs=instance.entry("needs", index) or (),
            follows=instance.entry("follows", index) or (),
            latest_start=instance.entry("latest_start", index),
            planned=instance.entry("planned", index),
            drop_cost=instance.entry("drop_costs", index),
            size=size_of(instance, index),
            max_duration=instance.entry("max_durations", index),
        )
