"""bpm-import: turn a plant's tables, or the public benchmark's files, into records.

--jobs, --machines and --prices each take a table (CSV, TSV, xlsx, ods, JSON or XML) or a bare column of numbers, and
give one instance. A summary of it goes to stderr. What a file leaves open is an error that names the flag to settle it.

Jobs have a name, a duration (slots, or a time such as 2.5 h, 90 min or 1:30) and perhaps a quantity, release, due,
late cost, power or energy, machines, pausable and family. Machines have a name and a power, in kW where no W or MW is
written, and perhaps a quantity, hours, staffed, speed, idle power, warm-up and warm-up power. Prices are read as the
market or supplier gives them: a series, or bands by time of day, day of the week and month.

A header is read whole: a negation or a qualifier in it is honoured or is an error, and every column is used or named.

--plan reads a plan back, to check it and to cost it. With --now, it is planned again around what has begun.

--benchmark reads the instances of the public benchmark, and --front its published fronts.
"""

import gc
import re
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from ...importing.settings import ImportSettings
from ...model.errors import InputError, NoScheduleError, PlanError, log
from ...model.words.phrases import shown
from ..options import whole_number
from ..runner import Item, Tool

_TABLES = "jobs", "machines", "prices"
_MORE_TABLES = "downtime", "changeovers", "plan"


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
    parser.register("action", None, _KeepLast)
    parser.set_defaults(replaced=[])
    _add_table_options(parser)
    _add_benchmark_options(parser)


def _add_table_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("a plant's tables (- is stdin)").add_argument
    add("--jobs", metavar="FILE", help="names, durations and quantities")
    add("--machines", metavar="FILE", help="names, powers and quantities")
    add("--prices", metavar="FILE", help="times and prices")
    add("--downtime", metavar="FILE", help="machine, from and to: when machines are out of service")
    add("--changeovers", metavar="FILE", help="times from family to family: a matrix, or rows of from, to and time")
    add(
        "--add-price",
        dest="add_prices",
        action="append",
        metavar="AMOUNT|FILE",
        help='a fee on top of the prices: a number in their unit, "3.5 ct/kWh", or a tariff of bands; repeatable',
    )
    add("--price-factor", type=factor, metavar="X", help="multiplies the prices and the fees: 1.19 for a tax of 19%%")
    add("--name", metavar="NAME", help="the instance's name (default: made from its numbers)")

    add = parser.add_argument_group("a plan that comes back").add_argument
    add("--plan", metavar="FILE", help="job, machine and start: also write that plan, as a run named plan")
    add("--now", metavar="TIME", help="plan again from then: ended jobs are left out, and begun ones stay put")

    group = parser.add_argument_group("what a table leaves open")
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
    add("--time-column", metavar="COLUMN", help="short for --column prices:time=COLUMN")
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
    add("--unit", help="the unit of the prices, such as EUR/MWh, ct/kWh or p/kWh")
    add("--timezone", metavar="ZONE", help="the zone of the plan, and of times that name none, such as Europe/Berlin")
    order = group.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_const", const=True, help="01/02/2025 is 1 February")
    order("--month-first", dest="day_first", action="store_const", const=False, help="01/02/2025 is 2 January")
    add("--stamps", choices=("start", "end"), help="whether a row's time is the start or the end of its slot")
    add("--from", dest="begin", metavar="TIME", help="the first time to keep; for prices without dates, their start")
    add("--to", dest="end", metavar="TIME", help="the end of the period; a date alone includes that day")
    add(
        "--slot-minutes",
        type=slot_minutes,
        metavar="N|auto",
        help="slot length; prices are split or averaged. auto: the longest that overstates the jobs by under 1%%",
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
    for flag, value in options.replaced:
        log.warning("%s is given more than once; the last counts, and %s is not used", flag, shown(value))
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
        raise InputError("nothing to import; give --jobs, --machines and --prices, or --benchmark, or --front")
    elif lacking:
        raise InputError(f"an instance needs {' and '.join(lacking)} too")
    elif options.select:
        raise InputError("--select picks among the benchmark's instances; --where picks a table's rows")
    else:
        yield from _plant_records(options, ImportSettings(**given))


def _plant_records(options: Namespace, settings: ImportSettings) -> Iterator[Item]:
    from ...importing.plans import plan_of, replanned
    from ...importing.plant import instance_of
    from ...importing.sources import read_tables

    # A table is millions of small objects and no cycles, so collecting only costs time.
    gc.disable()
    tables = read_tables({name: getattr(options, name) for name in _TABLES + _MORE_TABLES}, settings)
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
            "one zone and two days of a larger export",
            "bpm-import --jobs jobs.csv --machines machines.csv --prices spot.csv --where PriceArea=DK1 "
            "--unit EUR/MWh --from 2025-10-25 --to 2025-10-26",
        ),
        ("the 30 largest public instances", "bpm-import --benchmark benchmark --select 61-90 > vls.jsonl"),
        ("the published fronts of one method", "bpm-import --front benchmark/results/SGS-ES > published.jsonl"),
    ),
    reads=False,
)
