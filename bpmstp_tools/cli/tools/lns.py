"""bpm-lns: a whole front by large neighbourhood search, for any instance.

It takes a few jobs out of a few machines, puts them back where they cost least, and times each machine's sequence by
dynamic programming. Schedules in the input are starts, and the front is nowhere worse than theirs. With neither limit
it ends by itself within seconds. It proves nothing: bpm-exact runs the same search beside its bounds.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing

from ...heuristics.advice.adviser import Adviser
from ...heuristics.lns.front import LnsRun
from ...model.errors import no_schedule
from ...model.reason import NOTHING_FOUND
from ...model.schedule import Schedule
from ..advising import with_advice
from ..options import add_solver_options, add_starts_option, add_stream_option, seconds, whole_number
from ..progress import Progress
from ..runner import Item, Tool
from ..solving import Poll, solve_each, written_despite_interrupt
from ..tasks import Task


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for each instance (default: none)")
    parser.add_argument(
        "--iterations",
        type=whole_number(0, 2**53),
        metavar="N",
        help="rounds of ruin and recreate over the whole front, of which a core makes some 50,000 a second; "
        "the same seed then gives the same schedules on any number of threads",
    )
    add_stream_option(parser)
    add_starts_option(parser)
    add_solver_options(parser)


@with_advice
def solve(task: Task, options: Namespace, adviser: Adviser) -> Iterator[Schedule | Poll]:
    run = LnsRun(
        task.instance,
        options.horizon,
        starts=task.starts,
        iterations=options.iterations,
        time_limit=options.time_limit,
        seed=options.seed,
        threads=options.threads,
        adviser=adviser,
    )
    stop: BaseException | None = None
    try:
        with Progress(task.instance.name, "%") as progress, closing(run.polls()) as polls:
            for _ in polls:
                if options.stream:
                    yield Poll(run.news())
                progress.show(int(100 * run.share_done), 100)
    except (KeyboardInterrupt, Exception) as error:
        stop = error
    found = run.schedules()
    stop = (yield from written_despite_interrupt(found)) or stop
    if stop:
        raise stop
    if not found:
        raise no_schedule(NOTHING_FOUND)


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, "lns", solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("a front in a second", "bpm-gen | bpm-lns --time-limit 1 | bpm-show"),
        (
            "what it adds to EHS, the same on every run",
            "bpm-gen | bpm-ehs | bpm-lns --keep --iterations 20000 | bpm-metrics | bpm-show",
        ),
    ),
    solves=True,
)
