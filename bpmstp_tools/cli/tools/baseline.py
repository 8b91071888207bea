"""bpm-baseline: the plan of a good planner who ignores the tariff, to count savings against.

It plans as if every slot had the mean price, with no peak charge and no solar power. It takes the cheapest such plan
that it finds, and of those the earliest. The plan keeps every constraint, and it still avoids wages, late costs and
needless warm-ups. Its cost is the true one, with the tariff.

Give the next solver --keep, so that the baseline stays in the stream. Every view then gives the saving against it, and
bpm-savings adds that up over many weeks. Give both solvers the same --horizon, or the baseline may finish later than
the plans that it is compared with.

With no time limit it ends by itself within seconds, and the same seed gives the same plan. For a figure that you will
pass on, give a large shop --time-limit 20 or so: a better baseline makes the saving smaller, and truer.
It proves nothing about the true costs. Its front record has the mean price in the key flat_price.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...exact.baseline import BaselineSearch, flat_price
from ...model.front import Front
from ...model.schedule import Schedule
from ...records.runs import BASELINE, FLAT_PRICE
from ..options import add_solver_options, seconds
from ..runner import Item, Tool
from ..solving import solve_each, written_despite_interrupt
from ..tasks import Task


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for each instance (default: none)")
    add_solver_options(parser)


def solve(task: Task, options: Namespace) -> Iterator[Schedule | Front]:
    search = BaselineSearch(task.instance, options.horizon, options.seed)
    stop: BaseException | None = None
    try:
        search.run(options.time_limit, options.threads)
    except (KeyboardInterrupt, Exception) as error:
        stop = error
    found: list[Schedule | Front] = [*filter(None, [search.plan()])]
    found.append(Front((), extra={FLAT_PRICE: flat_price(task.instance)}))
    if stop := (yield from written_despite_interrupt(found)) or stop:
        raise stop


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, BASELINE, solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("what each finish time saves", "bpm-gen --jobs 20 | bpm-baseline | bpm-exact --keep | bpm-show"),
        (
            "the saving by the bill's parts",
            "bpm-gen --jobs 20 | bpm-baseline | bpm-sgs --keep | bpm-savings | bpm-show",
        ),
    ),
    solves=True,
)
