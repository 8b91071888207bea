"""bpm-exact: the optimal front with a proof, or the best front in the time given with a lower bound.

It writes the non-dominated schedules, each with its status and bound. The front record says "proven" only when every
horizon is closed with no gap. Schedules in the input are warm starts. Ctrl-C writes the best so far. With -v, it ends
with a table of what each method did.
"""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import closing
from pathlib import PurePath
from typing import get_args

from ...dispatch.bounds import FrontBounds
from ...exact import report
from ...exact.solver import ExactRun, Formulation
from ...heuristics.advice.adviser import Adviser
from ...model.errors import InputError, log
from ...model.feasibility.horizons import horizon_range
from ...model.front import Front
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...model.words.phrases import shown
from ..advising import with_advice
from ..options import add_solver_options, add_starts_option, add_stream_option, horizons_of, seconds
from ..output import write_file
from ..progress import Progress
from ..runner import Item, Tool, records
from ..solving import Poll, solve_each, written_despite_interrupt
from ..tasks import Task


def fraction(text: str) -> float:
    try:
        value = float(text.strip().removesuffix("%")) / (100 if text.strip().endswith("%") else 1)
        if 0 <= value < 1:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a gap below 100%; write it as 0.001 or as 0.1%")


def amount(text: str) -> float:
    try:
        if 0 <= (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not an amount of 0 or more; write only the number, in the instance's money")


def model_name(text: str) -> str:
    if PurePath(text).suffix.lower() not in (".mps", ".lp"):
        raise ArgumentTypeError(f"{text!r} must end in .mps or .lp")
    return text


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--formulation",
        choices=get_args(Formulation),
        default="flow",
        help="flow (the default) is the fast one; f1 and f2 are the thesis's, for comparison, on one thread",
    )
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for each instance (default: none)")
    parser.add_argument(
        "--gap",
        type=fraction,
        default=0.0,
        metavar="GAP",
        help="stop once no cost can be more than this above the optimum: 0.001 or 0.1%% (default: 0)",
    )
    parser.add_argument(
        "--abs-gap",
        type=amount,
        default=0.0,
        metavar="MONEY",
        help="the same in the instance's money; with --gap too, a horizon needs to meet only one (default: 0)",
    )
    parser.add_argument(
        "--write-model",
        type=model_name,
        metavar="FILE",
        help="solve nothing; write the MILP of --horizon N (default: the last slot) as FILE.mps or FILE.lp",
    )
    add_stream_option(parser)
    add_starts_option(parser)
    add_solver_options(parser)


@with_advice
def solve(task: Task, options: Namespace, adviser: Adviser) -> Iterator[Schedule | Front | Poll]:
    run = ExactRun(
        task.instance,
        options.horizon,
        starts=task.starts,
        formulation=options.formulation,
        gap=options.gap,
        abs_gap=options.abs_gap,
        time_limit=options.time_limit,
        seed=options.seed,
        threads=options.threads,
        adviser=adviser,
    )
    stop: BaseException | None = None
    try:
        with Progress(task.instance.name) as progress, closing(run.polls()) as polls:
            for _ in polls:
                if options.stream:
                    news = run.news()
                    yield Poll(news, report.standing(run.known).gap if news else None)
                yield from run.take_final()
                _show(progress, run.known)
    except (KeyboardInterrupt, Exception) as error:
        stop = error
    rest: list[Schedule | Front] = [*run.take(), run.claims()]
    stop = (yield from written_despite_interrupt(rest)) or stop
    if run.known.best(run.known.last) and not run.has_failed:
        log.warning("instance %s: %s", shown(task.instance.name), _summary(run.known))
    if options.formulation == "flow":
        for line in run.statistics.table():
            log.info("%s", line)
    if stop:
        raise stop
    run.check_found()


def _show(progress: Progress, bounds: FrontBounds) -> None:
    standing = report.standing(bounds)
    progress.show(standing.closed, standing.horizons, f"gap {_gap(standing, bounds)}")


def _summary(bounds: FrontBounds) -> str:
    found, standing = report.schedules(bounds, bounds.last), report.standing(bounds)
    proven = sum(schedule.status == "optimal" for schedule in found)
    line = f"{len(found)} point{'s' * (len(found) != 1)}, {proven} proven, largest gap {_gap(standing, bounds)}"
    if standing.money and proven == len(found):
        line += ", at a horizon that may have a point of its own"
    if standing.undecided:
        line += f"; no schedule found for {standing.undecided} shorter horizon{'s' * (standing.undecided != 1)}"
    if bounds.instance.scaled.change:
        line += "; nothing counts as proven, as rates or prices had to be rounded"
    return line


def _gap(standing: report.Standing, bounds: FrontBounds) -> str:
    """The largest as a share and the largest in money need not be at one horizon."""
    currency, money = bounds.instance.currency, standing.money
    if not currency or not money:
        return _percent(standing.gap)
    return f"{_percent(standing.gap)} and {f'{money:,.2f}' if money >= 0.01 else 'under 0.01'} {currency}"


def _percent(gap: float) -> str:
    return f"{100 * gap:.3g} %" if gap == 0 or 1e-6 <= gap < 1 else "under 0.0001 %" if gap < 1 else "100 % or more"


def write_model(options: Namespace) -> Iterator[Item]:
    from ...exact.model_file import model_file

    if isinstance(options.horizon, tuple) and options.horizon[0] != options.horizon[1]:
        raise InputError("--write-model writes one horizon; give --horizon N, not a shard")
    instance: Instance | None = None
    for record in records(options):
        if isinstance(record, Instance):
            if instance not in (None, record):
                raise InputError("--write-model takes one instance, and the input has more; pick one")
            instance = record
    if instance is None:
        raise InputError("--write-model takes one instance, and the input has none")
    horizon = horizon_range(instance, horizons_of(instance, options.horizon))[-1]
    text = model_file(instance, horizon, options.formulation, PurePath(options.write_model).suffix.lower())
    write_file(options.write_model, text)
    yield from ()


def run(options: Namespace) -> Iterator[Item]:
    return write_model(options) if options.write_model else solve_each(options, "exact", solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("the optimal front, as a table", "bpm-gen | bpm-exact | bpm-show"),
        ("at most five seconds, with a certified gap", "bpm-gen | bpm-exact --time-limit 5 | bpm-metrics --bound"),
        (
            "the thesis's warm-started run",
            "bpm-gen --jobs 10 --machines 3 --slots 30 | bpm-sgs | bpm-es | bpm-exact --formulation f2",
        ),
        ("plans as they are found", "bpm-gen --suite routes | bpm-exact --stream --time-limit 1"),
        ("one horizon's model, for another solver", "bpm-gen | bpm-exact --horizon 100 --write-model model.mps"),
    ),
    solves=True,
)
