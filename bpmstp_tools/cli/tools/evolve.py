"""bpm-evolve: the evolutionary baselines NSGA-III and MOEA/D.

The first population is random, with CH's schedules and any that come with the instance. The result is the front of all
the schedules met, written when the run ends or is interrupted. Needs pymoo, from the evolve extra.

The defaults are the thesis's: 100 individuals and 200 generations for up to 25 jobs, and 500 and 300 for more.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from importlib import import_module

from ...heuristics.baselines.evolve import ALGORITHMS, MAX_POPULATION, Evolution, settings_for
from ...model.schedule import Schedule
from ..options import add_solver_options, add_starts_option, seconds, whole_number
from ..progress import Progress
from ..runner import Item, Tool
from ..solving import solve_each, written_despite_interrupt
from ..tasks import Task


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--algorithm", choices=list(ALGORITHMS), default="nsga3", help="(default: nsga3)")
    add("--population", type=whole_number(2, MAX_POPULATION), metavar="N", help="individuals (default: 100 or 500)")
    add("--generations", type=whole_number(), metavar="N", help="(default: 200 or 300)")
    add("--time-limit", type=seconds, metavar="SECONDS", help="stop early after this long on an instance")
    add("--no-ch", dest="ch", action="store_false", help="leave CH's schedules out of the first population")
    add_starts_option(parser)
    add_solver_options(parser, threads=False)


def solve(task: Task, options: Namespace) -> Iterator[Schedule]:
    settings = settings_for(task.instance, options.algorithm, options.population, options.generations)
    evolution = Evolution(task.instance, options.algorithm, settings, options.horizon, options.seed)
    interrupt = None
    try:
        with Progress(task.instance.name, "generations") as progress:
            for generation in evolution.run(task.starts, options.ch, options.time_limit):
                progress.show(generation, settings.generations)
    except KeyboardInterrupt as error:
        interrupt = error
    interrupt = (yield from written_despite_interrupt(evolution.schedules())) or interrupt
    if interrupt:
        raise interrupt


def run(options: Namespace) -> Iterator[Item]:
    # A missing extra is named before any work is done, and loading it stays out of the first instance's seconds.
    import_module("pymoo.algorithms.moo.nsga3" if options.algorithm == "nsga3" else "pymoo.decomposition.tchebicheff")
    return solve_each(options, options.algorithm, solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("NSGA-III beside CH", "bpm-gen --jobs 20 | bpm-ch | bpm-evolve --keep --generations 50 | bpm-metrics"),
        ("MOEA/D from SGS's schedules", "bpm-gen --jobs 20 | bpm-sgs | bpm-evolve --algorithm moead --generations 50"),
    ),
    solves=True,
)
