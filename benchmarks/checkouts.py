"""Other commits, built under build/ and kept for the next time."""

import subprocess
import sys
import tempfile
from pathlib import Path

from .processes import ROOT, BenchmarkError

FOLDER = ROOT / "build" / "commits"


def built(commit: str) -> Path:
    """A copy of that commit whose tools are ready to run. Its name is the commit's short hash."""
    name = _output("git", "rev-parse", "--short=12", "--verify", "--end-of-options", f"{commit}^{{commit}}").strip()
    folder = FOLDER / name
    if not folder.exists():
        print(f"benchmarks: building {commit} in {folder}", file=sys.stderr)
        _unpack(name, folder)
    # The launcher installs and compiles whatever is missing.
    _output(str(folder / "bin" / "bpm-exact"), "--version")
    return folder


def _unpack(commit: str, folder: Path) -> None:
    """The folder appears whole or not at all."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER) as scratch:
        archive, files = Path(scratch, "commit.tar"), Path(scratch, "files")
        files.mkdir()
        _output("git", "archive", "--output", str(archive), commit)
        _output("tar", "-xf", str(archive), "-C", str(files))
        files.rename(folder)


def _output(*command: str) -> str:
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        last_words = done.stderr.strip().rpartition("\n")[2]
        raise BenchmarkError(f"{' '.join(command)}: {last_words}")
    return done.stdout
