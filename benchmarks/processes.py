"""What a pipeline of real processes takes."""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOWHERE = Path(os.devnull)
# A pipeline that takes longer is stopped, so that one run cannot hold up the rest.
PATIENCE_SECONDS = 300
_ENVIRONMENT = os.environ | {"PATH": f"{ROOT / 'bin'}{os.pathsep}{os.environ.get('PATH', '')}"}


class BenchmarkError(Exception):
    """Something that a section cannot go on without has failed."""


@dataclass(frozen=True)
class Process:
    """`seconds` run from the start of the pipeline to the end of this process."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    exit_code: int


@dataclass(frozen=True)
class Timing:
    processes: tuple[Process, ...]
    stderr: str

    @property
    def seconds(self) -> float:
        return max(process.seconds for process in self.processes)

    @property
    def megabytes(self) -> float:
        """The peak of the largest process."""
        return max(process.megabytes for process in self.processes)

    @property
    def exit_code(self) -> int:
        """That of the first process that failed, or 0."""
        return next((process.exit_code for process in self.processes if process.exit_code), 0)

    @property
    def failure(self) -> str | None:
        if not self.exit_code:
            return None
        last_words = self.stderr.strip().rpartition("\n")[2]
        return f"exit code {self.exit_code} after {self.seconds:.1f} s: {last_words or 'no message'}"


def timed(command: str, source: Path = NOWHERE, sink: Path = NOWHERE, patience: float = PATIENCE_SECONDS) -> Timing:
    """Run `command`, whose stages are joined by " | ", from the file `source` to the file `sink`. No shell is used."""
    stages = [list(words) for is_pipe, words in groupby(shlex.split(command), "|".__eq__) if not is_pipe]
    stopwatch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
    arguments = [json.dumps(stages), str(source), str(sink), str(patience)]
    done = subprocess.run(stopwatch + arguments, capture_output=True, text=True, errors="replace", env=_ENVIRONMENT)
    if done.returncode:
        raise BenchmarkError(f"cannot run {command}: {done.stderr.strip().splitlines()[-1:]}")
    return Timing(tuple(Process(**fields) for fields in json.loads(done.stdout)), done.stderr)


def produce(command: str, sink: Path, source: Path = NOWHERE) -> Path:
    """Make an input file."""
    if failure := timed(command, source, sink).failure:
        raise BenchmarkError(f"{command}: {failure}")
    return sink


def quoted(*paths: Path) -> str:
    return shlex.join(map(str, paths))
