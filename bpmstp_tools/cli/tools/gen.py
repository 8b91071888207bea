"""bpm-gen: write random instances.

With no flags, one instance of 100 jobs, 10 machines and 150 slots. The suites small, mls and vls are like the public
benchmark's instances, with other numbers drawn; any other flag overrides the suite's setting. The suites weeks and
plants are weeks and months on market-like prices, the second with shifts, due times, changeovers and the like.
The suite sites adds what machines share: a cap, peak charges, solar, crews, and orders with steps. A site's base load,
solar, cap and crews grow with --machines.

The suite shops adds wages, shifts to call in, campaigns and more orders than time. Its last three members have kilns
and furnaces that take several orders in one load. In kilns and heat-treater, any order for which a plain plan has no
room gets a drop cost, so they have a schedule at every size.

The members of those four suites can be drawn alone:

  weeks   week-60, week-30-long, week-150, week-hourly, month-hourly, week-two-rate, month-600
  plants  shifts, orders, furnaces, unrelated, overloaded, big-plant, changeovers, warm-up, moulding
  sites   capped, peak, solar, heat-up, crew, setter, cold-start, moulds, routes, harden-temper, whole-site
  shops   wages, call-in, campaigns, overbooked, overbooked-routes, kilns, heat-treater, whole-shop

--steps, --due-tightness, --families and --peak-price add those features to any draw outside the suite shops, in place
of its own. Such a draw is built round a plan from list scheduling, so it always has a schedule. Where that plan needs
them, it gets more slots, and a suite's own due times and longest waits are widened.

A range is LOW:HIGH, both included, or one number. Rates and prices get as many decimals as the range is written with,
so 0.05:0.40 draws cents. An instance whose jobs cannot fit is still written, with a line on stderr and exit code 1.
"""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import fields
from typing import NamedTuple

from ...model.errors import InfeasibleError
from ...model.feasibility.horizons import horizon_range, least_makespan
from ...model.generators.extensions import Extensions
from ...model.generators.recipes import SHAPES, SUITE_NAMES, Recipe, Span, generate
from ...model.scope import THESIS
from ...model.words.phrases import shown
from ..options import add_seed_option, whole_number
from ..runner import Item, Tool

_NUMBER = r"([-+]?(?:[0-9]{1,30}\.?[0-9]*|\.[0-9]+))"


class WrittenRange(NamedTuple):
    """A range, and the most decimals that either end was written with."""

    span: Span
    decimals: int


def written_range(text: str) -> WrittenRange:
    if not (match := re.fullmatch(rf"{_NUMBER}(?::{_NUMBER})?", text)):
        raise ArgumentTypeError(f"{text!r} is not a range LOW:HIGH, such as 1:12 or -0.05:0.40")
    low, high = match[1], match[2] or match[1]
    return WrittenRange((float(low), float(high)), max(len(end.partition(".")[2]) for end in (low, high)))


def configure(parser: ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -5:10 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?[0-9]")
    add = parser.add_argument
    add(
        "--suite",
        choices=SUITE_NAMES,
        metavar="NAME",
        help="small, mls, vls, weeks, plants, sites, shops, or one member",
    )
    add("--count", type=whole_number(), metavar="N", help="instances to write (default: 1, or a whole suite)")
    add("--name", metavar="STEM", help="the instance's name, numbered if there are several")
    add_seed_option(parser)

    add = parser.add_argument_group("sizes").add_argument
    add("--jobs", type=whole_number(), metavar="N", help="(default: 100)")
    add("--machines", type=whole_number(1), metavar="N", help="(default: 10)")
    add("--slots", type=whole_number(1), metavar="N", help="(default: twice what the jobs need, and at least 150)")

    add = parser.add_argument_group("ranges and shapes").add_argument
    add("--durations", type=written_range, metavar="RANGE", help="in slots (default: 1:12)")
    add("--rates", type=written_range, metavar="RANGE", help="(default: 1:6)")
    add("--prices", type=written_range, metavar="RANGE", help="may be negative (default: 1:8)")
    add(
        "--shape",
        choices=SHAPES,
        help="of the prices: drawn slot by slot (the default); a day's tariff with a morning and an evening peak; "
        "the small suite's peak, shoulder and trough; or a line from highest to lowest",
    )
    add("--period", type=whole_number(1), metavar="N", help="slots in a day or a cycle (default: 24 or 10)")
    add("--noise", type=float, metavar="SHARE", help="mix this share, from 0 to 1, of a random draw into each price")
    add("--distinct-durations", action="store_true", default=None, help="no two jobs of one duration")
    add("--distinct-rates", action="store_true", default=None, help="no two machines of one rate")

    add = parser.add_argument_group("features for any draw outside the suite shops").add_argument
    add("--steps", type=whole_number(1), metavar="N", help="each N jobs in a row are the steps of one order")
    add(
        "--due-tightness",
        type=float,
        metavar="SHARE",
        help="each order is due by the last slot at 0, and when the plan ends it at 1",
    )
    add(
        "--families",
        type=whole_number(1),
        metavar="N",
        help="of equal size; a changeover takes from 1 slot to half the mean duration",
    )
    add("--peak-price", type=float, metavar="MONEY", help="the cost of each unit of the highest load")


def run(options: Namespace) -> Iterator[Item]:
    given = {field.name: getattr(options, field.name, None) for field in (*fields(Recipe), *fields(Extensions))}
    settings = {key: value for key, value in given.items() if value is not None}
    for key, decimals in ("durations", None), ("rates", "rate_decimals"), ("prices", "price_decimals"):
        if written := given[key]:
            settings[key] = written.span
            if decimals:
                settings[decimals] = written.decimals
    for instance in generate(options.suite, count=options.count, seed=options.seed, name=options.name, **settings):
        yield instance
        try:
            horizon_range(instance)
        except InfeasibleError as error:
            advice = "try another --seed"
            if THESIS.supports(instance):
                advice = f"it needs --slots {least_makespan(instance)} or more"
            yield InfeasibleError(f"instance {shown(instance.name)}: {error}; {advice}")


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("solve a mid-sized instance", "bpm-gen | bpm-sgs | bpm-es | bpm-metrics"),
        ("30 very large instances", "bpm-gen --suite vls --seed 7 > vls.jsonl"),
        (
            "ten times the orders and kilns of a pottery",
            "bpm-gen --suite kilns --jobs 1200 --machines 40 > kilns.jsonl",
        ),
        ("ten shops of orders with steps", "bpm-gen --jobs 24 --machines 4 --steps 3 --due-tightness 0.5 --count 10"),
        (
            "three days of quarter hours, with some negative prices at night",
            "bpm-gen --jobs 50 --machines 5 --slots 288 --shape daily --period 96 --noise 0.3 --prices -0.05:0.35",
        ),
    ),
    reads=False,
)
