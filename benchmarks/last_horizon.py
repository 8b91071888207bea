"""A run at an instance's last horizon, beside a published cost."""

from dataclasses import dataclass

from bpmstp_tools import Instance

from .quality import cost_by, invalid_bounds
from .runs import EXACT, Bench, Run
from .tables import Cells, figure, label, published

# The exit code of a run that has no schedule.
NO_SCHEDULE = 1


@dataclass(frozen=True)
class Comparison:
    """`theirs` is None where the authors have no schedule."""

    run: Run
    theirs: float | None

    @property
    def ours(self) -> float | None:
        return cost_by(self.run.front.points, self.run.instance.slot_count)

    @property
    def excess(self) -> float | None:
        """In per cent."""
        return None if self.ours is None or not self.theirs else 100 * (self.ours - self.theirs) / abs(self.theirs)

    def cells(self) -> Cells:
        instance, bounds = self.run.instance, dict(self.run.front.bounds or ())
        bound = self.ours if self.run.front.proven else bounds.get(instance.slot_count)
        return [
            *label("instance", instance.name),
            *label("jobs, slots", f"{instance.job_count} / {instance.slot_count}"),
            *figure("cost", self.ours, 1),
            *published(self.theirs, 1),
            *figure("bound", bound, 1),
            *figure("seconds", self.run.timing.seconds, 1),
        ]


def compare(bench: Bench, instance: Instance, seconds: float, theirs: float | None) -> Comparison:
    command = bench.limited(f"{EXACT} --horizon {instance.slot_count}", seconds)
    run = bench.attempt(command, instance, excused=NO_SCHEDULE)
    is_denied = "no schedule exists" in run.timing.stderr
    if theirs is not None and (is_denied or invalid_bounds(run, ((instance.slot_count, theirs),))):
        bench.fault(f"instance {instance.name}: a bound is above the published cost")
    return Comparison(run, theirs)
