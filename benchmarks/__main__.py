"""Measure the tools, and print Markdown tables of each figure beside its target and the published one.

The exit code is 1 if an answer is wrong or a process fails. A missed target is marked in its table, and is no error.
"""

import math
import os
import platform
import sys
import textwrap
import time
import traceback
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bpmstp_tools import InputError, __version__
from bpmstp_tools.model.fields.scalars import thread_count

from . import against, start_up
from .checkouts import built
from .data import load
from .processes import ROOT, BenchmarkError
from .published import CREDIT
from .runs import Bench, Choices
from .sections import SECTIONS
from .sections.methods import METHODS
from .sets import SETS
from .tables import MISSED

# A title, and what yields the paragraphs and tables.
Section = tuple[str, Callable[[Bench], Iterator[str]]]
COMPARED = [*SETS, start_up.NAME]


def picked(text: str, known: Collection[str], what: str) -> list[str]:
    """The names in a list with commas, in the order of those known."""
    chosen = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in chosen if name not in known]:
        raise InputError(f"there is no {what} {unknown[0]!r}; choose from {', '.join(known)}")
    return [name for name in known if name in chosen]


def parse() -> Namespace:
    parser = ArgumentParser(prog="benchmarks", description=__doc__)
    add = parser.add_argument
    add(
        "--data",
        type=user_path,
        metavar="DIR",
        help="the public benchmark, or a folder that holds it, plants/ and sites/",
    )
    add("--reference", type=user_path, metavar="FILE", help="optimal fronts (default: those that bpm-exact proves)")
    add("--only", metavar="NAME,...", help=f"of {', '.join(SECTIONS)}; with --against, of {', '.join(COMPARED)}")
    add("--against", metavar="COMMIT", help="instead of the sections, run bpm-exact in turn with that commit's")
    add("--methods", metavar="NAME,...", help=f"for the section methods, of {', '.join(METHODS)}")
    add("--sets", metavar="NAME,...", help=f"for the section methods, of {', '.join(SETS)}")
    add("--minutes", type=float, default=Choices.minutes, help="about how long the section methods takes")
    add("--seeds", type=int, default=Choices.seeds, help="how many the sections methods and best run with")
    add("--rows", default="*", metavar="PATTERN,...", help="the weeks, plants, sites and shops to run, as in 'capped*'")
    add("--limit", type=float, default=math.inf, metavar="SECONDS", help="cut their time limits to this")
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
    if bench.choices.limit < math.inf:
        yield f"**Time limits are cut to {bench.choices.limit:g} s. The targets are for the limits in the text.**"


def show(block: str) -> str:
    text = block if block.startswith("|") else textwrap.fill(block, 120, break_on_hyphens=False)
    print(text, end="\n\n", flush=True)
    return text


def run_section(bench: Bench, name: str, section: Section, folder: Path) -> int:
    """Print and save a section, and return how many targets it missed."""
    title, measure = section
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


def chosen_sections(options: Namespace) -> dict[str, Section]:
    if not options.against:
        return {name: SECTIONS[name] for name in picked(options.only or ",".join(SECTIONS), SECTIONS, "section")}
    sets = picked(options.only or ",".join(COMPARED), COMPARED, "set")
    checkout = built(options.against)
    measures = {name: partial(against.measure, name=name) for name in SETS} | {start_up.NAME: start_up.measure}
    return {
        f"against-{checkout.name}-{name}": (
            f"{name}, against {options.against}",
            partial(measures[name], checkout=checkout),
        )
        for name in sets
    }


def choices(options: Namespace) -> Choices:
    if not 0 < options.minutes < math.inf:
        raise InputError("the minutes must be above 0")
    if not options.limit > 0:
        raise InputError("the limit must be above 0")
    if options.seeds < 2:
        raise InputError("the seeds must be 2 or more, to show the noise")
    methods = picked(options.methods, METHODS, "method") if options.methods else []
    sets = picked(options.sets, SETS, "set") if options.sets else []
    return Choices(methods, sets, options.minutes, options.rows.split(","), options.limit, options.seeds)


def main(options: Namespace) -> int:
    data, chosen = load(options.data, options.reference), choices(options)
    sections = chosen_sections(options)
    folder = options.output / (("public" if data.folder else "generated") + ("-quick" if options.quick else ""))
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="bpm-bench-") as scratch:
        bench = Bench(data, options.output, Path(scratch), options.quick, chosen)
        for block in preamble(bench):
            show(block)
        missed = sum(run_section(bench, name, section, folder) for name, section in sections.items())
    print(f"benchmarks: targets missed: {missed}; faults: {len(bench.faults)}; results: {folder}", file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main(parse()))
    except (BenchmarkError, InputError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
