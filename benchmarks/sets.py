"""The sets of instances on which two versions of bpm-exact are compared, and the one figure that each is judged by."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from bpmstp_tools import Instance

from .data import CLASSES, PLANT_LIMITS, SITE_SECONDS, WEEK_LIMITS, Data
from .quality import gap_to, horizon_gaps, invalid_bounds
from .runs import Bench, Run


class Measure(StrEnum):
    """Less is better."""

    PROOF = "seconds to the proof"
    OPTIMUM = "gap to the optimum, %"
    CERTIFIED = "certified gap, %"


@dataclass(frozen=True)
class Trial:
    """An instance, with the time limit, the one horizon and the seed that it is solved with, if any."""

    instance: Instance
    time_limit: float | None = None
    horizon: int | None = None
    seed: int | None = None

    @property
    def flags(self) -> str:
        given = {"time-limit": self.time_limit and f"{self.time_limit:.3g}", "horizon": self.horizon, "seed": self.seed}
        return "".join(f" --{flag} {value}" for flag, value in given.items() if value)


SETS = {
    "small": Measure.PROOF,
    "mls": Measure.PROOF,
    "vls": Measure.PROOF,
    "anytime": Measure.OPTIMUM,
    "weeks": Measure.CERTIFIED,
    "plants": Measure.CERTIFIED,
    "sites": Measure.CERTIFIED,
    "standby": Measure.PROOF,
}


def trials(data: Data, name: str) -> list[Trial]:
    """The standby set is empty without outside data."""
    if name == "anytime":
        return [Trial(trial.instance, time_limit=1) for trial in trials(data, "vls")]
    if name == "weeks":
        return [Trial(instance, WEEK_LIMITS.of(instance)) for instance in data.plants(name)]
    if name == "plants":
        return [Trial(instance, PLANT_LIMITS.of(instance)) for instance in data.plants(name)]
    if name == "sites":
        return [Trial(instance, SITE_SECONDS) for instance in data.plants(name)]
    if name == "standby":
        return [Trial(instance, horizon=instance.slot_count) for instance in data.standby()]
    numbers = next(numbers for size, numbers in CLASSES.items() if size.lower() == name)
    return [Trial(data.instances[number]) for number in numbers]


def sample(whole: Sequence[Trial], count: int) -> list[Trial]:
    """So many, evenly spaced."""
    count = min(count, len(whole))
    return [whole[(2 * index + 1) * len(whole) // (2 * count)] for index in range(count)]


def score(bench: Bench, measure: Measure, run: Run) -> float | None:
    """None for a gap that the run leaves undefined."""
    if measure is Measure.PROOF:
        return run.timing.seconds
    if measure is Measure.OPTIMUM:
        return gap_to(run.front.points, bench.reference(run.instance))
    return horizon_gaps(run)[0]


def cross_check(bench: Bench, runs: Sequence[Run]) -> None:
    """No bound of a run on one instance may be above a schedule of another, or above the reference."""
    known = tuple(point for run in runs for point in run.front.points)
    for run in runs:
        if invalid_bounds(run, known + bench.data.reference.get(run.instance.name, ())):
            bench.fault(f"`{run.command}` on instance {run.instance.name}: a bound is above a known schedule")
