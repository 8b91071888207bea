"""bpm-import: turn a plant's tables, or the public benchmark's files, into records.

--jobs, --machines and --prices each take a table (CSV, TSV, xlsx, ods, JSON or XML) or a bare column of numbers, and
give one instance. A summary of it goes to stderr. What a file leaves open is an error that names the flag to settle it.
--settings keeps the flags of a weekly run in a file.

Jobs have a name and a duration: slots, a time such as 2.5 h, 90 min or 1:30, or a quantity with a cycle time and
cavities. They may have a release, due, late cost, power, energy or profile ("180 kW for 2 h, then 70 kW"), machines,
pausable, family, tool or mould, and needs ("crane; 2 loaders for 30 min"). With an order and a step, or with after, a
job follows others, within its min wait and max wait.

Machines have a name and a power, in kW where no W or MW is written. They may have a quantity, hours, staffed, speed,
idle power, warm-up, warm-up power, changeover needs and set up for.

Prices, loads and solar power are read as the market, the meter or the supplier gives them: a series, or bands by time
of day, day of the week and month. The main meter also counts the machines that are being planned, so take the base
load from a sub-meter or a quiet week.

A header is read whole: a negation or a qualifier in it is honoured or is an error, and every column is used or named.

--plan reads a plan back, to check it and to cost it. With --now, it is planned again around what has begun. An
actual start, an actual end, a later end or a status (not started, running, done, cancelled) in it is a fact. A status
that is still as an earlier re-plan wrote it is no news: for such a job that has not started, clear its start.

--benchmark reads the instances of the public benchmark, and --front its published fronts.
"""

import gc
import re
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any

from ...importing.settings import SERIES, ImportSettings
from ...model.errors import InputError, NoScheduleError, PlanError, log
from ...model.words.phrases import shown
from ..options import whole_number
from ..runner import Item, Parser, Tool

_TABLES = "jobs", "machines", "prices"
_MORE_TABLES = "downtime", "changeovers", "plan", "resources", "peak-charge", *SERIES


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
    """A value that begins with the name of another series, as in base-load:end, is for that one."""

    def __call__(self, parser: ArgumentParser, options: Namespace, value: object, flag: str | None = None) -> None:
        name, colon, rest = str(value).partition(":")
        if colon and name in SERIES:
            options.series_settings = [*(options.series_settings or ()), (self.dest, value)]
        else:
            super().__call__(parser, options, rest if name == "prices" and colon else value, flag)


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
        "%(prog)s --jobs FILE --machines FILE --prices FILE [FLAG ...]\n       %(prog)s --settings FILE [FLAG ...]"
    )
    _add_first_options(parser)(
        "--settings",
        metavar="FILE",
        help='a TOML file of these flags, as in jobs = "jobs.csv"; paths are relative to it, and flags override it',
    )
    _add_plant_options(parser)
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
    _add_reading_options(parser)


def _add_shop_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the rest of the shop").add_argument
    add("--downtime", metavar="FILE", help="machine, from and to: when machines are out of service")
    add("--changeovers", metavar="FILE", help="times from family to family: a matrix, or rows of from, to and time")
    add("--resources", metavar="FILE", help="name, count and hours of crews and tools; rows of one name add up")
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
        help='the price of the highest load, as in "119 EUR/kW", or bands of such prices',
    )
    add("--peak-so-far", metavar="POWER", help="the peak that the billing period has already reached (default: 0)")
    add(
        "--cap",
        metavar="POWER|FILE",
        help='the most to take from the grid: "400 kW", bands, or rows of from, to and kW',
    )
    add(
        "--base-load", metavar="POWER|FILE", help="what the rest of the site draws: a power, bands, or a meter's export"
    )
    add("--solar", metavar="POWER|FILE", help="what the site makes itself: a power, bands, or a forecast")
    add("--typical", action="store_const", const=True, help="let a load or solar export of other dates stand in")
    add(
        "--sell-price",
        metavar="AMOUNT|FILE",
        help='what power fed in earns: "8 ct/kWh", bands or a series (default: 0)',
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
        "--stamps, --unit, --time-column and --timezone mean the prices. For another series, "
        "put its flag's name first, as in --stamps base-load:end.",
    )
    add = group.add_argument
    add(
        "--column",
        dest="columns",
        type=role_and_header,
        action="append",
        metavar="ROLE=HEADER",
        help="gives a column a role, as in due=Truck, or downtime:from=Stop; repeatable. -v lists the roles",
    )
    add(
        "--price-column",
        metavar="COLUMN",
        help="short for --column price=COLUMN: a header, a part of one, or a position from 1",
    )
    add("--time-column", action=_ForSeries, metavar="COLUMN", help="short for --column prices:time=COLUMN")
    add("--duration-column", metavar="COLUMN", help="short for --column jobs:duration=COLUMN")
    add("--power-column", metavar="COLUMN", help="short for --column machines:power=COLUMN")
    add("--where", type=condition, action="append", metavar="COLUMN=VALUE", help="only these rows; repeatable")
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
        choices=[f"{scope}{edge}" for scope in ("", *(f"{name}:" for name in SERIES)) for edge in ("start", "end")],
        metavar="start|end",
        help="whether a row's time is the start or the end of its slot",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1.234 could be read both ways")
    add("--encoding", metavar="NAME", help="the code page of files that are not Unicode, such as cp1250")
    for table in _TABLES + _MORE_TABLES:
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


def run(options: Namespace) -> Iterator[Item]:
    if options.settings is not None:
        _add_settings(options)
    for flag, value in options.replaced:
        advice = "; for prices that follow others, use --later-prices" * (flag == "--prices")
        log.warning("%s is given more than once; the last counts, and %s is not used%s", flag, shown(value), advice)
    values = {field.name: getattr(options, field.name) for field in fields(ImportSettings)}
    given: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in values.items() if value is not None
    }
    lacking = [f"--{table}" for table in _TABLES if getattr(options, table) is None]
    is_public = options.benchmark is not None or options.front is not None
    if not options.front and (options.instance, options.algorithm, options.seed) != (None, None, None):
        raise InputError("--instance, --algorithm and --seed label a --front; --name names a plant's instance")
    if is_public and (len(lacking) < len(_TABLES) or given or options.name or options.plan or options.now):
        raise InputError("--benchmark and --front do not go with a plant's tables or their flags")
    if is_public:
        yield from _public_records(options)
    elif len(lacking) == len(_TABLES):
        raise InputError(
            "nothing to import; give --jobs, --machines and --prices, or --settings, --benchmark, or --front"
        )
    elif lacking:
        raise InputError(f"an instance needs {' and '.join(lacking)} too")
    elif options.now is None and (options.freeze, options.move_cost) != (None, None):
        raise InputError("--freeze and --move-cost are for planning again; give --plan and --now too")
    elif options.select:
        raise InputError("--select picks among the benchmark's instances; --where picks a table's rows")
    else:
        yield from _plant_records(options, ImportSettings(**given))


def _add_settings(options: Namespace) -> None:
    from ..settings_file import add_settings

    parser = Parser(prog="bpm-import", add_help=False)
    _add_first_options(parser)
    _add_plant_options(parser)
    add_settings(options, parser)


def _plant_records(options: Namespace, settings: ImportSettings) -> Iterator[Item]:
    from ...importing.plans import plan_of, replanned
    from ...importing.plant import instance_of
    from ...importing.sources import read_tables, site_sources

    # A table is millions of small objects and no cycles, so collecting only costs time.
    gc.disable()
    tables = read_tables(
        {name: getattr(options, name) for name in (*_TABLES, "plan")} | site_sources(settings), settings
    )
    instance, plan = instance_of(tables, settings, options.name or ""), tables.get("plan")
    # All is read before anything is written, so that bad input leaves no instance behind.
    try:
        if options.now is not None:
            yield from filter(None, replanned(instance, options.now, plan, settings, options.name or ""))
        else:
            schedules = [plan_of(plan, instance, settings)] if plan else []
            yield instance
            yield from schedules
    except PlanError as error:
        if options.now is None:
            yield instance
        yield from map(NoScheduleError, error.faults)


def _public_records(options: Namespace) -> Iterator[Item]:
    from ...importing.benchmark import read_benchmark, read_fronts

    if options.benchmark is not None:
        yield from read_benchmark(options.benchmark, options.select)
    if options.front:
        yield from read_fronts(
            options.front, options.select, instance=options.instance, algorithm=options.algorithm, seed=options.seed
        )


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("a plant's week", "bpm-import --jobs jobs.csv --machines machines.csv --prices day-ahead.csv > week.jsonl"),
        (
            "the same from a file of settings, under a cap",
            "bpm-import --settings week.toml --cap '400 kW' > week.jsonl",
        ),
        (
            "one zone and two days of a larger export",
            "bpm-import --jobs jobs.csv --machines machines.csv --prices spot.csv --where PriceArea=DK1 "
            "--unit EUR/MWh --from 2025-10-25 --to 2025-10-26",
        ),
        ("the 30 largest public instances", "bpm-import --benchmark benchmark --select 61-90 > vls.jsonl"),
        ("the published fronts of one method", "bpm-import --front benchmark/results/SGS-ES > published.jsonl"),
    ),
    reads=False,
)
