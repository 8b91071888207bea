"""bpm-ch: the constructive heuristic of Wang et al. (2018), a baseline.

For each horizon, the longest job first takes the cheapest free run of adjacent slots, and blocks of jobs then slide
to cheaper slots. Horizons that would repeat the last schedule are skipped. Nothing is random: --seed is a label.

CH can leave a job with no room. The corrected CH-J, the default, writes nothing for that horizon. --faulty is the
original CH-M, which writes the partial schedule that the metrics fm1 and fm2 measure.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...heuristics.baselines.ch import ch_sweep
from ...model.schedule import Schedule
from ..options import add_solver_options
from ..runner import Item, Tool
from ..solving import solve_each
from ..tasks import Task


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--faulty", action="store_true", help="CH-M: also write schedules with unplaced jobs")
    add_solver_options(parser, threads=False)


def solve(task: Task, options: Namespace) -> Iterator[Schedule]:
    return ch_sweep(task.instance, options.horizon, faulty=options.faulty)


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, "ch-m" if options.faulty else "ch", solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("CH beside SGS-ES", "bpm-gen | bpm-sgs | bpm-es | bpm-ch --keep | bpm-metrics | bpm-show"),
        (
            "how often the original leaves jobs out",
            "bpm-gen --suite mls --count 3 | bpm-ch --faulty | bpm-metrics | bpm-show",
        ),
    ),
    solves=True,
)
