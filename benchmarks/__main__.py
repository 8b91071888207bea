"""Measure the tools, and print Markdown tables of each figure beside its target and the published one.

The exit code is 1 if an answer is wrong or a process fails. A missed target is marked in its table, and is no error.
"""

import os
import platform
import sys
import textwrap
import time
import traceback
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from bpmstp_tools import InputError, __version__
from bpmstp_tools.model.fields.scalars import thread_count

from .data import load
from .processes import ROOT, BenchmarkError
from .published import CREDIT
from .runs import Bench
from .sections import SECTIONS
from .tables import MISSED


def section_names(text: str) -> list[str]:
    chosen = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in chosen if name not in SECTIONS]:
        raise ArgumentTypeError(f"there is no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    return [name for name in SECTIONS if name in chosen]


def parse() -> Namespace:
    parser = ArgumentParser(prog="benchmarks", description=__doc__)
    add = parser.add_argument
    add("--data", type=user_path, metavar="DIR", help="the public benchmark, or a folder that holds it and plants/")
    add("--reference", type=user_path, metavar="FILE", help="optimal fronts (default: those that bpm-exact proves)")
    add("--only", type=section_names, default=list(SECTIONS), metavar="NAME,...", help=f"of {', '.join(SECTIONS)}")
    add("--quick", action="store_true", help="try each section on a few small inputs")
    add("--output", type=user_path, default=ROOT / "benchmarks/out", metavar="DIR", help="for tables and raw results")
    return parser.parse_args()


def user_path(text: str) -> Path:
    """In `make bench DATA=~/benchmark`, not every shell expands the tilde."""
    return Path(os.path.expanduser(text))


def processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


def preamble(bench: Bench) -> Iterator[str]:
    yield (
        f"bpmstp-tools {__version__} on {thread_count(None)} cores of {processor()}, {platform.system()}, Python "
        f"{platform.python_version()}. The load average was {os.getloadavg()[0]:.1f} at the start."
    )
    file = bench.data.reference_file
    yield (
        "Times are wall seconds of whole processes, one instance a run. Memory is the peak of the largest process. "
        f"Gaps are to the fronts {f'in {file.name}' if file else 'that bpm-exact proves'}. bpm-check checks each run."
    )
    yield CREDIT
    if not bench.data.folder:
        yield "**These instances are generated. The published figures and the targets are for other instances.**"
    if bench.quick:
        yield "**This quick run takes a few small inputs. The published figures and the targets are for a full run.**"


def show(block: str) -> str:
    text = block if block.startswith("|") else textwrap.fill(block, 120, break_on_hyphens=False)
    print(text, end="\n\n", flush=True)
    return text


def run_section(bench: Bench, name: str, folder: Path) -> int:
    """Print and save a section, and return how many targets it missed."""
    title, measure = SECTIONS[name]
    began, earlier_faults = time.perf_counter(), len(bench.faults)
    blocks = [show(f"## {title}")]
    try:
        blocks.extend(map(show, measure(bench)))
    except Exception as error:
        # The sections that follow are still worth their time.
        if not isinstance(error, BenchmarkError | InputError):
            traceback.print_exc()
        bench.fault(f"the section {name} stopped: {error}")
    blocks += [show(f"**Fault:** {fault}") for fault in bench.faults[earlier_faults:]]
    (folder / f"{name}.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
    bench.save_log(folder / f"{name}.jsonl")
    print(f"benchmarks: {name} took {time.perf_counter() - began:.0f} s", file=sys.stderr)
    return sum(block.count(MISSED) for block in blocks)


def main(options: Namespace) -> int:
    data = load(options.data, options.reference)
    folder = options.output / (("public" if data.folder else "generated") + ("-quick" if options.quick else ""))
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="bpm-bench-") as scratch:
        bench = Bench(data, options.output, Path(scratch), options.quick)
        for block in preamble(bench):
            show(block)
        missed = sum(run_section(bench, name, folder) for name in options.only)
    print(f"benchmarks: targets missed: {missed}; faults: {len(bench.faults)}; results: {folder}", file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main(parse()))
    except (InputError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
