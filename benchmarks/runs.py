"""Runs of the solvers: one instance a process, each made once, checked, and logged."""

import hashlib
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import orjson

from bpmstp_tools import Front, Instance, non_dominated, read_records, write_records
from bpmstp_tools.cli.progress import Progress
from bpmstp_tools.records.codec import encode

from .data import CLASSES, Data, Points
from .processes import NOWHERE, PATIENCE_SECONDS, BenchmarkError, Timing, produce, quoted, timed

EXACT = "bpm-exact"
QUICK_SECONDS = 1


@dataclass(frozen=True)
class Run:
    command: str
    instance: Instance
    timing: Timing
    front: Front


@dataclass(frozen=True)
class Choices:
    """For the section on methods: which to leave out, on which sets (by default, its own choice), how long, and
    with how many seeds.

    For the tables with a row for each instance: patterns of the names to run. `limit` cuts every time limit.
    """

    methods: Sequence[str] = ()
    sets: Sequence[str] = ()
    minutes: float = 12
    rows: Sequence[str] = ("*",)
    limit: float = math.inf
    seeds: int = 3


class Bench:
    """What the sections share. `faults` gathers each wrong answer and failed process, and `log` each run's figures."""

    def __init__(self, data: Data, output: Path, scratch: Path, quick: bool, choices: Choices | None = None) -> None:
        self.data, self.output, self.scratch, self.quick = data, output, scratch, quick
        self.choices = choices or Choices()
        self.faults: list[str] = []
        self.log: list[dict[str, object]] = []
        self._runs: dict[tuple[str, str], Run] = {}

    def instances(self, size: str) -> list[Instance]:
        """Those of a class. A quick run takes the first alone."""
        return [self.data.instances[number] for number in CLASSES[size][: 1 if self.quick else None]]

    def plants(self, suite: str) -> list[Instance]:
        return self.rows(self.data.plants(suite))

    def rows(self, instances: Iterable[Instance]) -> list[Instance]:
        """Those that were asked for. A quick run takes the first alone."""
        return [instance for instance in instances if self.wants(instance.name)][: 1 if self.quick else None]

    def wants(self, row: str) -> bool:
        return any(fnmatch(row, pattern) for pattern in self.choices.rows)

    def generated(self, name: str, flags: str) -> Instance:
        (instance,) = read_records(produce(f"bpm-gen --name {name} {flags}", self.scratch / "generated.jsonl"))
        assert isinstance(instance, Instance)
        return instance

    def fault(self, text: str) -> None:
        if text not in self.faults:
            self.faults.append(text)

    def time(self, command: str, source: Path = NOWHERE, sink: Path = NOWHERE) -> Timing:
        """Time a command that must succeed."""
        timing = timed(command, source, sink)
        self.log.append({"command": command, "input": source.name} | asdict(timing))
        if timing.failure:
            raise BenchmarkError(f"{command}: {timing.failure}")
        return timing

    def solve_one(self, command: str, instance: Instance) -> Run:
        return self.solve(command, [instance])[0]

    def limited(self, tool: str, seconds: float) -> str:
        """The command with a time limit, which a quick run or the chosen limit cuts short."""
        return f"{tool} --time-limit {min(seconds, self.choices.limit, QUICK_SECONDS if self.quick else math.inf):.3g}"

    def solve(self, command: str, instances: Sequence[Instance]) -> list[Run]:
        """A run on each instance. Those that another section has made are not made again."""
        new = [instance for instance in instances if (command, instance.name) not in self._runs]
        outputs = [self.scratch / f"output-{index}.jsonl" for index in range(len(new))]
        with Progress(command, "runs") as progress:
            for done, (instance, output) in enumerate(zip(new, outputs, strict=True)):
                progress.show(done, len(new))
                self._runs[command, instance.name] = self._run(command, instance, output)
        self._check(command, outputs)
        return [self._runs[command, instance.name] for instance in instances]

    def attempt(self, command: str, instance: Instance, patience: float = PATIENCE_SECONDS, excused: int = 0) -> Run:
        """A new run, which gets SIGTERM after `patience`. The exit code `excused` is no fault."""
        output = self.scratch / "attempt.jsonl"
        run = self._run(command, instance, output, patience, excused)
        self._check(command, [output] if run.front.points else [])
        return run

    def _check(self, command: str, outputs: Sequence[Path]) -> None:
        if outputs and (failure := timed(f"bpm-check {quoted(*outputs)}").failure):
            self.fault(f"`{command}` fails bpm-check: {failure}")

    def _run(
        self, command: str, instance: Instance, output: Path, patience: float = PATIENCE_SECONDS, excused: int = 0
    ) -> Run:
        source = self.scratch / "instance.jsonl"
        source.write_bytes(encode(instance))
        timing = timed(command, source, output, patience)
        front, reached = _front_and_schedules(output)
        if timing.exit_code not in (0, excused):
            self.fault(f"`{command}` on instance {instance.name}: {timing.failure}")
        elif front.points != reached:
            self.fault(f"`{command}` on instance {instance.name}: its front is not that of its schedules")
        result = {"points": reached, "proven": front.proven, "bounds": front.bounds}
        self.log.append({"command": command, "instance": instance.name} | asdict(timing) | result)
        claims: dict[str, Any] = {key: getattr(front, key) for key in ("horizon", "proven", "bounds")}
        return Run(command, instance, timing, Front(reached, reason=None if reached else front.reason, **claims))

    def reference(self, instance: Instance) -> Points:
        """The given front, or else bpm-exact's, which is kept for later runs once it is proven."""
        if instance.name in self.data.reference:
            return self.data.reference[instance.name]
        kept = self.output / "reference" / f"{hashlib.sha256(encode(instance)).hexdigest()[:16]}.jsonl"
        if kept.exists() and (EXACT, instance.name) not in self._runs:
            return _front_and_schedules(kept)[0].points
        (run,) = self.solve(EXACT, [instance])
        if not run.front.proven:
            self.fault(f"the reference of instance {instance.name} is not proven, so its gaps may be too low")
        elif not kept.exists():
            kept.parent.mkdir(exist_ok=True)
            with kept.with_suffix(".part").open("wb") as file:
                write_records([run.front], file)
            kept.with_suffix(".part").replace(kept)
        return run.front.points

    def save_log(self, path: Path) -> None:
        path.write_text("".join(json.dumps(entry) + "\n" for entry in self.log))
        self.log.clear()


def _front_and_schedules(output: Path) -> tuple[Front, Points]:
    """The closing front, and the non-dominated points of the schedules. A killed run's last line may be cut off."""
    front, points = Front(()), []
    with output.open("rb") as file:
        for record in (orjson.loads(line) for line in file if line.endswith(b"\n")):
            if record["type"] == "front":
                front = Front.from_dict(record)
            elif record["type"] == "schedule":
                points.append((record["makespan"], record["cost"]))
    return front, non_dominated(points)


def names(instances: Iterable[Instance]) -> str:
    return ", ".join(instance.name for instance in instances)
