"""bpm-import: turn a plant's tables, or the public benchmark's files, into records.

--jobs, --machines and --prices each take a table (CSV, TSV, xlsx, ods, JSON or XML) or a bare column of numbers, and
give one instance. A summary of it goes to stderr. What a file leaves open is an error that names the flag to settle it.
--settings keeps the flags of a weekly run in a file.

Jobs have a name and a duration: slots, a time such as 2.5 h, 90 min or 1:30, or a quantity with a cycle time and
cavities. They may have a release, due, late cost, late fee, drop cost,
power, energy or profile ("180 kW for 2 h, then 70 kW"),
machines, pausable, family, tool or mould, and needs ("2 loaders for 30 min; crane for last 15 min"). With an order and
a step, or with after, a job follows others, within its min wait and max wait. A lot size cuts a quantity into jobs.

Machines have a name and a power, in kW where no W or MW is written. They may have a quantity, hours, staffed, speed,
idle power, warm-up, warm-up power, stays on, changeover needs and set up for.

With --loads, a machine with a capacity takes several jobs at once. A job then has a size or a weight, in a unit of the
same kind, and may have a recipe and a max duration. The jobs of a load have one recipe, and start and end together.

Prices, loads and solar power are read as the market, the meter or the supplier gives them: a series, or bands by time
of day, day of the week and month. The main meter also counts the machines that are being planned, so take the base
load from a sub-meter or a quiet week.

--column "[TABLE:]ROLE (UNIT)=FORMULA" says what a column means, in any table. The table and the unit are optional. The
formula is a header, or has numbers, [header], + - * /, brackets, min, max and ceil. A meter's registers that are each
given as its power add up.

A header is read whole: a negation or a qualifier in it is honoured or is an error, and every column is used or named.

--understood writes all that was read into a folder, as plain tables with a file of settings, and checks that they give
the same records. --template writes such tables empty. Neither replaces a file.

--plan reads a plan back, to check it and to cost it. With --now, it is planned again around what has begun. An
actual start, an actual end, a later end, a time remaining, a quantity done or a status (not started, running, stopped,
done, cancelled) in it is a fact. A status that is still as an earlier re-plan wrote it is no news: for such a job that
has not started, clear its start. Rows find their jobs by a column "id" of the job table, or else by their other cells.
A load is the jobs that start together on one machine, whatever its number says. News of one of them holds for all.

--each-week plans the same tables in every week that the prices cover whole. --from and --to give the week that the
tables are for, which may lie outside the prices. That period and the dates in the shop's tables move by whole weeks of
the local clock. Prices, fees and peak charges keep their dates. So does any other series, unless it covers that one
week alone. Weeks with gaps are skipped and named. The peak so far holds in every billing period.

--shop reads job shops of the literature, whose durations are slots. Without --machines each rate is 1, and without
--prices each price is 0, for enough slots. With --keep-going, a file that cannot be read gives an error record.

--benchmark reads the instances of the public benchmark, and --front its published fronts.
"""

import gc
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from ...importing.settings import ImportSettings
from ...model.errors import InputError, NoScheduleError, PlanError, log
from ...model.words.phrases import shown
from ..import_flags import TABLES, configure, plant_flags
from ..runner import Item, Tool

if TYPE_CHECKING:
    from ...importing.tables.table import Table
    from ...model.instance import Instance

_FOR_ONE_PERIOD = "plan", "now", "understood", "template", "shop", "benchmark", "front"
_FOR_SEVERAL = {
    "--prices": "; for prices that follow others, use --later-prices",
    "--downtime": "; to keep to both, give one to --add-downtime",
    "--base-load": "; to add them up, give one to --add-base-load",
}


def run(options: Namespace) -> Iterator[Item]:
    if options.settings is not None:
        from ..settings_file import add_settings

        add_settings(options, plant_flags())
    for flag, value in options.replaced:
        advice = _FOR_SEVERAL.get(flag, "")
        log.warning("%s is given more than once; the last counts, and %s is not used%s", flag, shown(value), advice)
    values = {field.name: getattr(options, field.name) for field in fields(ImportSettings)}
    given: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in values.items() if value is not None
    }
    lacking = [f"--{table}" for table in TABLES if getattr(options, table) is None]
    is_public = options.benchmark is not None or options.front is not None
    if not options.front and (options.instance, options.algorithm, options.seed) != (None, None, None):
        raise InputError("--instance, --algorithm and --seed label a --front; --name names a plant's instance")
    has_tables = len(lacking) < len(TABLES) or options.shop or options.plan
    if is_public and (has_tables or given or options.name or options.now):
        raise InputError("--benchmark and --front do not go with a plant's tables or their flags")
    if options.understood is not None and (is_public or options.shop):
        raise InputError("--understood writes a plant's tables, and does not go with --shop, --benchmark or --front")
    for flag in _FOR_ONE_PERIOD if options.each_week else ():
        if getattr(options, flag) is not None:
            raise InputError(f"--each-week makes many weeks from a plant's tables, and does not go with --{flag}")
    if options.template is not None:
        if has_tables or given or is_public or options.name or options.now or options.understood is not None:
            raise InputError("--template goes with no other flag; for your own tables in its form, use --understood")
        from ..table_folders import write_template

        write_template(options.template)
    elif is_public:
        yield from _public_records(options)
    elif options.shop:
        yield from _shop_records(options, ImportSettings(**given))
    elif len(lacking) == len(TABLES):
        raise InputError(
            "nothing to import; give --jobs, --machines and --prices, or --settings, --shop, --benchmark or --front"
        )
    elif lacking:
        raise InputError(f"an instance needs {' and '.join(lacking)} too")
    elif options.now is None and (options.freeze, options.move_cost) != (None, None):
        raise InputError("--freeze and --move-cost are for planning again; give --plan and --now too")
    elif options.select:
        raise InputError("--select picks among the benchmark's instances; --where picks a table's rows")
    else:
        yield from _plant_records(options, ImportSettings(**given))


def _plant_records(options: Namespace, settings: ImportSettings) -> Iterator[Item]:
    from ...importing.plant import read_plant
    from ...importing.sources import read_tables, site_sources
    from ...importing.weeks.instances import each_week

    # A table is millions of small objects and no cycles, so collecting only costs time.
    gc.disable()
    tables = read_tables(
        {name: getattr(options, name) for name in (*TABLES, "plan")} | site_sources(settings), settings
    )
    if options.each_week:
        yield from each_week(tables, settings, options.name or "")
        return
    reading = read_plant(tables, settings, options.name or "")
    # All is read before anything is written, so that bad input leaves no instance behind.
    items = list(_with_plan(reading.instance, tables.get("plan"), options, settings))
    if options.understood is not None:
        from ..table_folders import write_understood

        write_understood(reading, options, items, lambda path: run(main.parse([f"--settings={path}"])))
    yield from items


def _with_plan(
    instance: "Instance", plan: "Table | None", options: Namespace, settings: ImportSettings
) -> Iterator[Item]:
    from ...importing.plans import plan_of, replanned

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


def _shop_records(options: Namespace, settings: ImportSettings) -> Iterator[Item]:
    from ...importing.job_shops.instances import shop_instances, shop_names, shop_tables

    for flag in "jobs", "plan", "now", "freeze", "move_cost", "select":
        if getattr(options, flag) is not None:
            raise InputError(f"--shop does not go with --{flag.replace('_', '-')}")
    tables = shop_tables(options.machines, options.prices, settings)
    for path, name in shop_names(options.shop, options.name).items():
        try:
            yield from shop_instances(path, tables, settings, name)
        except InputError as error:
            yield options.refusals.refuse(error, None, name)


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
        (
            "see what was understood, and go on from those tables",
            "bpm-import --settings week.toml --understood plain > week.jsonl",
        ),
        (
            "Monday to Friday in every week of the prices, each with its share of the month's peak charge",
            "bpm-import --settings week.toml --from 2025-11-03 --to 2025-11-07 --each-week "
            "--peak-charge '9 EUR/kW/month' --peak-basis repeating > weeks.jsonl",
        ),
        ("a job shop's shortest schedule", "bpm-import --shop shop.txt | bpm-exact --time-limit 10 | bpm-show"),
        ("the 30 largest public instances", "bpm-import --benchmark benchmark --select 61-90 > vls.jsonl"),
        ("the published fronts of one method", "bpm-import --front benchmark/results/SGS-ES > published.jsonl"),
    ),
    reads=False,
)
