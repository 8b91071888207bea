"""The flags of bpm-import."""

import re
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import dataclass

from ..importing.settings import PEAK_BASES, SERIES, TABLE_FLAGS, flag_of, is_table_name
from .options import whole_number
from .runner import Parser

TABLES = "jobs", "machines", "prices"


@dataclass(frozen=True)
class _Selection:
    """The numbers in some ranges."""

    spans: list[range]

    def __contains__(self, number: object) -> bool:
        return any(number in span for span in self.spans)


class _KeepLast(Action):
    """Stores a flag's value, and notes one that it replaces."""

    def __call__(self, parser: ArgumentParser, options: Namespace, value: object, flag: str | None = None) -> None:
        if getattr(options, self.dest) not in (None, value):
            options.replaced = [*options.replaced, (flag, getattr(options, self.dest))]
        setattr(options, self.dest, value)


class _ForSeries(_KeepLast):
    """A value that begins with the name of another table, as in base-load:end, is for that one."""

    def __call__(self, parser: ArgumentParser, options: Namespace, value: object, flag: str | None = None) -> None:
        name, colon, rest = str(value).partition(":")
        if colon and is_table_name(name) and name != "prices":
            options.series_settings = [*(options.series_settings or ()), (self.dest, value)]
        else:
            super().__call__(parser, options, rest if name == "prices" and colon else value, flag)


class _Edges(list[str]):
    """The choices of --stamps, in which add-price-2:end counts as add-price:end."""

    def __contains__(self, value: object) -> bool:
        name, colon, edge = str(value).rpartition(":")
        return edge in ("start", "end") and (not colon or flag_of(name) in ("prices", *SERIES))


def selection(text: str) -> _Selection:
    parts = [re.fullmatch(r"([0-9]{1,9})(?:[-:]([0-9]{1,9}))?", part.strip()) for part in text.split(",")]
    spans = [range(int(part[1]), int(part[2] or part[1]) + 1) if part else range(0) for part in parts]
    if not all(spans):
        raise ArgumentTypeError(f"{text!r} is not a list of numbers and rising ranges, such as 1,5,61-90")
    return _Selection(spans)


def condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise ArgumentTypeError(f"{text!r} is not COLUMN=VALUE")
    return column.strip(), value.strip()


def role_and_header(text: str) -> tuple[str, str]:
    role, _, header = (part.strip() for part in text.partition("="))
    if not role or not header:
        raise ArgumentTypeError(f"{text!r} is not ROLE=HEADER, such as due=Truck")
    return role, header


def slot_minutes(text: str) -> int | str:
    return "auto" if text.strip().lower() == "auto" else whole_number(1, 10_080)(text)


def factor(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,6}(?:[.,][0-9]+)?", text.strip()):
        raise ArgumentTypeError(f"{text!r} is not a factor; for a tax of 19%, write 1.19")
    return float(text.replace(",", "."))


def configure(parser: ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s --jobs FILE --machines FILE --prices FILE [FLAG ...]\n"
        "       %(prog)s --settings FILE [FLAG ...]\n"
        "       %(prog)s --shop FILE [FLAG ...]\n"
        "       %(prog)s --template DIR"
    )
    _add_first_options(parser)(
        "--settings",
        metavar="FILE",
        help='a TOML file of these flags, as in jobs = "jobs.csv"; paths are relative to it, and flags override it',
    )
    add = parser.add_argument_group("tables in our plain headers, with a settings.toml").add_argument
    add("--understood", metavar="DIR", help="also write the tables as they were understood; they give the same records")
    add("--template", metavar="DIR", help="only write empty tables, to fill in")
    _add_plant_options(parser)
    parser.add_argument_group("job shops").add_argument(
        "--shop",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="in the FJSPLIB, OR-Library or Taillard format, in place of --jobs; repeatable",
    )
    _add_benchmark_options(parser)


def _add_first_options(parser: ArgumentParser) -> Callable[..., Action]:
    """Returns what adds one more to their group."""
    parser.register("action", None, _KeepLast)
    parser.set_defaults(replaced=[], series_settings=None)
    add = parser.add_argument_group("a first plan (- is stdin)").add_argument
    add("--jobs", metavar="FILE", help="names and durations")
    add("--machines", metavar="FILE", help="names and powers")
    add("--prices", metavar="FILE", help="times and prices")
    add("--from", dest="begin", metavar="TIME", help="the first time to keep; for prices without dates, their start")
    add("--to", dest="end", metavar="TIME", help="the end of the period; a date alone includes that day")
    add(
        "--timezone",
        action=_ForSeries,
        metavar="ZONE",
        help="the zone of the plan, and of times that name none, such as Europe/Berlin",
    )
    add(
        "--slot-minutes",
        type=slot_minutes,
        metavar="N|auto",
        help="slot length; prices are split or averaged. auto: the longest that overstates the jobs by under 1%%",
    )
    return add


def _add_plant_options(parser: ArgumentParser) -> None:
    _add_shop_options(parser)
    _add_bill_options(parser)
    _add_plan_options(parser)
    parser.add_argument_group("a year of weeks").add_argument(
        "--each-week",
        action="store_const",
        const=True,
        help="an instance for every week that the prices cover whole; "
        "--from, --to and the dates in the shop's tables move by whole weeks",
    )
    _add_reading_options(parser)


def _add_shop_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the rest of the shop").add_argument
    add("--downtime", metavar="FILE", help="machine, from and to: when machines are out of service")
    add(
        "--add-downtime",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="more tables of downtime, such as holidays beside maintenance; repeatable",
    )
    add("--changeovers", metavar="FILE", help="times from family to family: a matrix, or rows of from, to, time, cost")
    add("--resources", metavar="FILE", help="name, count, hours, wage and call-in of crews and tools")
    add("--drop-cost", metavar="MONEY", help='lets any order be left out, as in "500 EUR", unless it has its own cost')
    add(
        "--loads",
        action="store_const",
        const=True,
        help="a machine with a capacity takes several jobs of one recipe at once, by their size or weight",
    )
    add("--name", metavar="NAME", help="the instance's name (default: made from its numbers)")


def _add_bill_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the rest of the bill").add_argument
    add(
        "--add-price",
        dest="add_prices",
        action="append",
        metavar="AMOUNT|FILE",
        help='a fee on top of the prices: a number in their unit, "3.5 ct/kWh", or a tariff of bands; repeatable',
    )
    add("--price-factor", type=factor, metavar="X", help="multiplies the prices and the fees: 1.19 for a tax of 19%%")
    add(
        "--later-prices",
        metavar="FILE|typical",
        help="estimates up to --to, where the prices end before it: an amount, a series, a tariff, "
        "or the mean of the same weekday and time in their own past",
    )
    add(
        "--peak-charge",
        metavar="AMOUNT|FILE",
        help='the price of the highest load, as in "119 EUR/kW/year", or bands or tiers of such prices',
    )
    add(
        "--peak-so-far", metavar="POWER", help="the peak that the first billing period has already reached (default: 0)"
    )
    add(
        "--peak-basis",
        choices=PEAK_BASES,
        help="once (default) sets a whole peak charge against this plan. repeating takes the plan as typical, "
        "and charges its share of the billing period's days",
    )
    add(
        "--cap",
        metavar="POWER|FILE",
        help='the most to take from the grid: "400 kW", bands, or rows of from, to and kW',
    )
    add(
        "--base-load", metavar="POWER|FILE", help="what the rest of the site draws: a power, bands, or a meter's export"
    )
    add(
        "--add-base-load",
        nargs="+",
        action="extend",
        metavar="POWER|FILE",
        help="more base loads, such as other meters, which are added up; repeatable",
    )
    add("--solar", metavar="POWER|FILE", help="what the site makes itself: a power, bands, or a forecast")
    add(
        "--typical", action="store_const", const=True, help="let a load, solar or carbon export of other dates stand in"
    )
    add(
        "--sell-price",
        metavar="AMOUNT|FILE",
        help='what power fed in earns: "8 ct/kWh", bands or a series (default: 0)',
    )
    add(
        "--carbon",
        metavar="AMOUNT|FILE",
        help='the carbon of power from the grid: "400 g/kWh", bands or a series. The views then give tonnes',
    )
    add(
        "--carbon-price",
        metavar="MONEY",
        help='for each tonne, as in "100 EUR/t"; it is added to the prices, after tax',
    )


def _add_plan_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("a plan that comes back").add_argument
    add("--plan", metavar="FILE", help="job, machine and start: also write that plan, as a run named plan")
    add("--now", metavar="TIME", help="plan again from then: ended jobs go to the history, and begun ones stay put")
    add("--freeze", metavar="LENGTH", help="with --now, keep the jobs that were to start within that time, as in 8h")
    add("--move-cost", metavar="MONEY", help='with --now, the price of moving any other job, as in "20 EUR"')


def _add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "what a table leaves open",
        "--stamps, --unit, --time-column and --timezone mean the prices. For another table, "
        "put its flag's name first, as in --stamps base-load:end. That works for --column, --where and "
        "--ignore-column too. The second value of --add-price is add-price-2, and so on.",
    )
    add = group.add_argument
    add(
        "--column",
        dest="columns",
        type=role_and_header,
        action="append",
        metavar="ROLE=HEADER",
        help="gives a column a role, as in due=Truck or downtime:from=Stop, and perhaps a unit or a formula, as in "
        '"duration (min)=[prep] + [each] * [qty]"; repeatable. -v lists the role of each column',
    )
    add(
        "--price-column",
        metavar="COLUMN",
        help="short for --column price=COLUMN: a header, a part of one, or a position from 1",
    )
    add("--time-column", action=_ForSeries, metavar="COLUMN", help="short for --column prices:time=COLUMN")
    add("--duration-column", metavar="COLUMN", help="short for --column jobs:duration=COLUMN")
    add("--power-column", metavar="COLUMN", help="short for --column machines:power=COLUMN")
    add(
        "--where",
        type=condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="only these rows or, with != in place of =, all others; repeatable",
    )
    add(
        "--ignore-column",
        dest="ignore_columns",
        action="append",
        metavar="COLUMN",
        help="drop it from all tables, or from one as in plan:status; repeatable",
    )
    add("--unit", action=_ForSeries, help="the unit of the prices, such as EUR/MWh or ct/kWh, or as in base-load:kWh")
    order = group.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_const", const=True, help="01/02/2025 is 1 February")
    order("--month-first", dest="day_first", action="store_const", const=False, help="01/02/2025 is 2 January")
    add(
        "--stamps",
        action=_ForSeries,
        choices=_Edges(scope + edge for scope in ("", *(f"{name}:" for name in SERIES)) for edge in ("start", "end")),
        metavar="start|end",
        help="whether a row's time is the start or the end of its slot",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1.234 could be read both ways")
    add("--encoding", metavar="NAME", help="the code page of files that are not Unicode, such as cp1250")
    for table in TABLE_FLAGS:
        add(f"--{table}-sheet", metavar="NAME", help=f"the workbook's sheet of {table}")


def _add_benchmark_options(parser: ArgumentParser) -> None:
    public = parser.add_argument_group("the public benchmark")
    public.add_argument("--benchmark", metavar="DIR", help="the benchmark's repository, or its instances folder")
    public.add_argument(
        "--front", nargs="+", action="extend", metavar="FILE", help="files of makespan and cost, or folders of them"
    )
    public.add_argument("--select", type=selection, metavar="LIST", help="only these instances, such as 1,5,61-90")
    public.add_argument("--instance", metavar="NAME", help="a front's instance (default: the number in its file name)")
    public.add_argument("--algorithm", "--label", metavar="NAME", help="a front's algorithm (default: its folder)")
    public.add_argument(
        "--seed", type=whole_number(0, 2**63 - 1), metavar="N", help="a front's seed (default: its run's folder)"
    )


def plant_flags() -> ArgumentParser:
    """A parser of the flags that a file of settings may name."""
    parser = Parser(prog="bpm-import", add_help=False)
    _add_first_options(parser)
    _add_plant_options(parser)
    return parser
