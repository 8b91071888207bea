"""A plant's three tables as one instance."""

from fractions import Fraction
from zoneinfo import ZoneInfo

from ..model.errors import InputError, log
from ..model.instance import Instance
from ..model.phrases import counted, listing
from ..model.values import shown
from .cells import words
from .prices.matrix import unfolded
from .prices.tariff import Tariff, read_tariff
from .settings import ImportSettings
from .shop.jobs import read_jobs
from .shop.machines import read_machines
from .tables.source import FilePath
from .tables.table import Table, as_table, read_grid


def import_prices(path: FilePath, settings: ImportSettings | None = None) -> Tariff:
    """The series in a price file. Notices go to the package's logger, and faults raise InputError."""
    settings = settings or ImportSettings()
    return read_tariff(_narrowed([_price_table(path, settings)], settings)[0], settings)


def import_plant(
    jobs: FilePath, machines: FilePath, prices: FilePath, settings: ImportSettings | None = None, name: str = ""
) -> Instance:
    """The instance in three files, each a table or a bare column. What was understood is logged in one line."""
    settings = settings or ImportSettings()
    if [jobs, machines, prices].count("-") > 1:
        raise InputError("only one of the three files can come from stdin")
    job_table = as_table(read_grid(jobs, settings, settings.jobs_sheet, words.JOB, "--jobs-sheet"))
    machine_table = as_table(read_grid(machines, settings, settings.machines_sheet, words.MACHINE, "--machines-sheet"))
    tables = [_price_table(prices, settings), job_table, machine_table]
    price_table, job_table, machine_table = _narrowed(tables, settings)
    rates, machine_names = read_machines(machine_table, settings)
    tariff = read_tariff(price_table, settings, len(rates))
    durations, job_names = read_jobs(job_table, tariff.slot_minutes, settings)
    zone = tariff.start and tariff.start.tzinfo
    instance = Instance(
        durations,
        rates,
        tariff.prices,
        name,
        jobs=job_names,
        machines=machine_names,
        start=tariff.start.isoformat() if tariff.start else None,
        timezone=zone.key if isinstance(zone, ZoneInfo) else None,
        slot_minutes=tariff.slot_minutes,
        cost_factor=float(tariff.unit.per_kwh * Fraction(tariff.slot_minutes or 0, 60)) if tariff.unit else 1,
        currency=tariff.unit.currency if tariff.unit else None,
    )
    log.warning("%s", _summary(instance, tariff, [table.label for table in tables if table.label.endswith("]")]))
    return instance


def _price_table(path: FilePath, settings: ImportSettings) -> Table:
    return as_table(unfolded(read_grid(path, settings, settings.prices_sheet, words.PRICE, "--prices-sheet")))


def _narrowed(tables: list[Table], settings: ImportSettings) -> list[Table]:
    """--where filters the first table that has its column. --ignore-column drops a column from all that have it."""
    tables = list(tables)
    for flag, names in ("--where", dict(settings.where)), ("--ignore-column", settings.ignore_columns):
        for name in names:
            having = [at for at, table in enumerate(tables) if table.named(name)]
            if not having:
                choices = listing(column.name for table in tables for column in table.columns)
                raise InputError(f"{flag} {shown(name)} names no column; the columns are {choices}")
            if flag == "--where":
                table = tables[having[0]]
                values = [value for column, value in settings.where if column == name]
                tables[having[0]] = table.where(table.named(name)[0], values)
                continue
            for at in having:
                # A job's power is the usual column to drop, and the machines cannot do without theirs.
                if len(having) == 1 or not _is_vital(at, tables[at], name):
                    tables[at] = tables[at].without(tables[at].named(name))
    return tables


def _is_vital(at: int, table: Table, name: str) -> bool:
    """Is it what the prices (0) or the machines (2) are read from, though the jobs have a column of that name?"""
    header = table.named(name)[0].header
    vital = {0: (words.TIME, words.PRICE), 2: (words.POWER, words.MACHINE)}.get(at, ())
    return any(some.within(header) for some in vital)


def _summary(instance: Instance, tariff: Tariff, sheets: list[str]) -> str:
    text = counted(instance.job_count, "job")
    if tariff.slot_minutes:
        text += f" ({instance.work * tariff.slot_minutes / 60:,.10g} h)"
    low, high = min(instance.rates), max(instance.rates)
    text += f", {counted(instance.machine_count, 'machine')} ({f'{low:g} to ' * (low != high)}{high:g} kW)"
    text += f", {counted(instance.slot_count, 'slot')}"
    if tariff.slot_minutes:
        text += f" of {tariff.slot_minutes} min"
    if tariff.start and tariff.end:
        text += f" from {tariff.start:%Y-%m-%d %H:%M} to {tariff.end:%Y-%m-%d %H:%M}"
        text += f" ({tariff.start.tzinfo or 'no time zone'})"
    unit = tariff.unit.label if tariff.unit else "with no unit"
    text += f", prices {min(tariff.prices):g} to {max(tariff.prices):g} {unit}"
    return (
        text
        + (f" in {shown(tariff.column)}" if tariff.column else "")
        + (f"; from {', '.join(sheets)}" if sheets else "")
    )
