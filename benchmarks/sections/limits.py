"""Whether a time limit and an interrupt hold on the largest instances, and how soon a month has a real bound."""

import signal
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from bpmstp_tools import Instance, generate
from bpmstp_tools.cli.runner import DONE, NO
from bpmstp_tools.model.fields.limits import MAX_JOBS, MAX_MACHINE_SLOTS, MAX_MACHINES, MAX_SLOTS
from bpmstp_tools.model.generators.draw import PlantRecipe, draw_plant
from bpmstp_tools.model.generators.plants import long_windows, own_power
from bpmstp_tools.records.codec import encode

from ..processes import PATIENCE_SECONDS, quoted, timed
from ..quality import per_cent
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table

LNS = "bpm-lns"
SECONDS, CONFLICT_SECONDS, MONTH_SECONDS = 2, 0.3, 3
INTERRUPTS = 0.5, 1.5, 4
MOST_OVERRUN, MOST_MONTH_GAP = 1, 10
QUARTER_HOURS_A_YEAR = 365 * 96
# A tool that is interrupted before it listens ends by the signal itself.
_USUAL_ENDS = DONE, NO, 128 + signal.SIGTERM, -signal.SIGTERM


def _plain(jobs: int, machines: int, slots: int, longest: int) -> Instance:
    return next(generate(jobs=jobs, machines=machines, slots=slots, durations=(1, longest), prices=(1, 200)))


def _with(instance: Instance, **fields: Any) -> Instance:
    return replace(instance, **fields)


def _released(jobs: int, machines: int, slots: int, longest: int) -> Instance:
    """Releases all over the first half leave few jobs alike."""
    release = Random(1).choices(range(slots // 2), k=jobs)
    return _with(_plain(jobs, machines, slots, longest), release=release)


def _families() -> Instance:
    instance, draw, families = _released(600, 20, 2880, 8), Random(2), range(300)
    matrix = [[draw.choice((1, 2)) * (before != after) for after in families] for before in families]
    return _with(instance, families=[*families, *families], changeovers=[matrix] * instance.machine_count)


def _one_job_too_many() -> Instance:
    """Each open stretch has room for a job and a half. Every job is part of the conflict, so its search is long."""
    machines, stretches = 4, 40
    jobs, closed = machines * stretches + 1, [[4 * stretch + 3, 4 * stretch + 4] for stretch in range(stretches)]
    instance = _plain(jobs, machines, 4 * stretches, 1)
    return _with(instance, durations=[2] * jobs, closed=[closed] * machines, release=[job // 5 for job in range(jobs)])


def _month() -> Instance:
    recipe = PlantRecipe("month", 600, 10, 2880, 15, (2, 32), (long_windows, own_power))
    return _with(draw_plant(recipe, "month", "month"), late_costs=[5000] * recipe.jobs)


_MANY_MACHINES = MAX_MACHINE_SLOTS // MAX_SLOTS
SHAPES: dict[str, Callable[[], Instance]] = {
    "a year of quarter hours": lambda: _released(6000, 10, QUARTER_HOURS_A_YEAR, 32),
    "a year on one machine": lambda: _released(6000, 1, QUARTER_HOURS_A_YEAR, 4),
    "300 families": _families,
    "most jobs and slots": lambda: _released(MAX_JOBS, _MANY_MACHINES, MAX_SLOTS, 8),
    "format 1, most jobs and slots": lambda: _plain(MAX_JOBS, _MANY_MACHINES, MAX_SLOTS, 12),
    "format 1, most machines": lambda: _plain(MAX_JOBS, MAX_MACHINES, MAX_MACHINE_SLOTS // MAX_MACHINES, 500),
    "format 1, long jobs": lambda: _plain(2000, 100, MAX_SLOTS, 5000),
}


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"The seconds by which a run outlasts `--time-limit {SECONDS}` ({CONFLICT_SECONDS} with no schedule), and the "
        f"most by which it outlasts an interrupt after {', '.join(map(str, INTERRUPTS))} s. Both leave out reading and "
        "writing, taken as the time that bpm-check needs for the run's output. All instances are generated."
    )
    rows: list[Cells] = []
    for name in list(SHAPES)[: 1 if bench.quick else None]:
        rows += _rows(bench, name, SHAPES[name](), [EXACT, LNS], SECONDS)
    formulations = [f"{EXACT} --formulation {formulation}" for formulation in ("f1", "f2")]
    rows += _rows(bench, "150 jobs", _plain(150, 15, 250, 12), formulations, SECONDS)
    rows += _rows(bench, "no schedule", _one_job_too_many(), [EXACT], CONFLICT_SECONDS)
    yield table(rows)
    yield f"A month of 600 jobs with due times, at its last horizon, on one thread with `--time-limit {MONTH_SECONDS}`."
    yield table([_month_row(bench)])


def _rows(bench: Bench, name: str, instance: Instance, commands: list[str], limit: float) -> Iterator[Cells]:
    source = bench.scratch / "large.jsonl"
    source.write_bytes(encode(instance))
    for command in commands:
        seconds, copying = _run(bench, f"{command} --time-limit {limit}", source, PATIENCE_SECONDS)
        delays = []
        for moment in INTERRUPTS[: 1 if bench.quick else None]:
            ended, own_copying = _run(bench, command, source, moment)
            delays.append(ended - moment - own_copying)
        yield [
            *label("instance", name),
            *label(
                "jobs / machines / slots", f"{instance.job_count} / {instance.machine_count} / {instance.slot_count}"
            ),
            *label("command", f"`{command}`"),
            *figure("seconds", seconds),
            *figure("reading and writing", copying),
            *capped("past the limit", max(seconds - limit - copying, 0), MOST_OVERRUN),
            *capped("past an interrupt", max(*delays, 0), MOST_OVERRUN),
        ]


def _run(bench: Bench, command: str, source: Path, patience: float) -> tuple[float, float]:
    """Its seconds, and those of checking its output. After `patience` it gets SIGTERM, which works as Ctrl-C does."""
    output = bench.scratch / "large-output.jsonl"
    timing = timed(command, source, output, patience)
    if timing.exit_code not in _USUAL_ENDS:
        bench.fault(f"`{command}`: {timing.failure}")
    copying = bench.time(f"bpm-check {quoted(output)}").seconds if output.stat().st_size else 0
    bench.log.append({"command": command, "patience": patience, "seconds": timing.seconds})
    return timing.seconds, copying


def _month_row(bench: Bench) -> Cells:
    month = _month()
    front = bench.solve_one(
        f"{EXACT} --threads 1 --time-limit {MONTH_SECONDS} --horizon {month.slot_count}", month
    ).front
    cost, bound = front.points[-1][1], dict(front.bounds or ())[month.slot_count]
    return [
        *figure("cost", cost),
        *figure("bound", bound),
        *capped("gap, %", per_cent((cost - bound) / abs(cost)), MOST_MONTH_GAP),
    ]
