"""One horizon of a plant or a site: five seconds of bpm-exact beside a minute of CP-SAT."""

import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from bpmstp_tools import Instance

from ..data import PLANT_LIMITS
from ..processes import ROOT, quoted
from ..quality import cost_by, invalid_bounds
from ..runs import EXACT, Bench
from ..tables import Cells, figure, label, table, target

SECONDS, PEER_SECONDS = 5, 60
PEER = quoted(Path(sys.executable), ROOT / "benchmarks/cpsat.py")
MODELS = "intervals", "time-indexed"
# Its exit code for an instance that its models cannot take.
NOT_MODELLED = 2
# One of each kind of constraint that the models have.
SITES = "capped", "peak", "crew", "routes", "harden-temper"


def measure(bench: Bench) -> Iterator[str]:
    if not find_spec("ortools"):
        yield "Not run: OR-Tools is not installed. `make bench PEERS=1` installs it."
        return
    plants = [
        one
        for one in bench.data.plants("plants")
        if not (one.changeovers or one.standby or one.job_count > PLANT_LIMITS.many_jobs)
    ]
    plants += [one for one in bench.data.plants("sites") if one.name.startswith(SITES)]
    given = [instance for instance in plants if bench.data.reference_schedules(instance)]
    yield (
        f"`{EXACT} --horizon N --time-limit {SECONDS}`, and OR-Tools CP-SAT on as many cores for {PEER_SECONDS} s with "
        "each model of benchmarks/cpsat.py. Its figures are its cost above ours; a dash means that it found nothing."
    )
    yield table([_row(bench, instance) for instance in bench.rows(given or plants)])


def _row(bench: Bench, instance: Instance) -> Cells:
    """The horizon is the middle one of the reference schedules, or else the last."""
    horizons = sorted(one.horizon or one.makespan for one in bench.data.reference_schedules(instance))
    horizon = horizons[len(horizons) // 2] if horizons else instance.slot_count
    run = bench.solve_one(bench.limited(f"{EXACT} --horizon {horizon}", SECONDS), instance)
    commands = (bench.limited(f"{PEER} --model {model} --horizon {horizon}", PEER_SECONDS) for model in MODELS)
    fronts = [bench.solve_one(command, instance).front.points for command in commands]
    if any(invalid_bounds(run, points) for points in fronts):
        bench.fault(f"instance {instance.name}: a bound is above a schedule of CP-SAT")
    ours, theirs = cost_by(run.front.points, horizon), [cost_by(points, horizon) for points in fronts]
    above = [None if cost is None or not ours else 100 * (cost - ours) / abs(ours) for cost in theirs]
    return [
        *label("instance", instance.name),
        *figure("horizon", horizon, 0),
        *figure("our cost", ours),
        *figure("seconds", run.timing.seconds, 1),
        *(cell for model, excess in zip(MODELS, above, strict=True) for cell in figure(f"{model}, %", excess)),
        *target("dearer", ours is not None and all(cost is None or cost > ours for cost in theirs)),
    ]
