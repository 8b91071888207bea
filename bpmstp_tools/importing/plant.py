"""A plant's tables as one instance."""

from dataclasses import replace
from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo

from ..model.errors import InputError, log
from ..model.instance import Instance
from ..model.words.phrases import counted, shown
from ..model.words.terms import Terms
from .cells import words
from .cells.words import folded
from .cells.zones import notice_standard_time
from .faults import Faults
from .prices.additions import with_additions
from .prices.matrix import unfolded
from .prices.reading import read_fees_table, read_tariff
from .prices.tariff import Tariff
from .settings import ImportSettings
from .shop.changeovers import read_changeovers
from .shop.downtime import read_downtime
from .shop.jobs import Jobs
from .shop.machines import Machines
from .shop.timeline import Timeline
from .sources import read_tables
from .tables.layout import is_value
from .tables.source import FilePath
from .tables.table import Table, as_table, read_grid

# What the summary calls the things that each key constrains.
_CONSTRAINED = {
    "release": ("release times for", "job"),
    "due": ("due times for", "job"),
    "late_costs": ("late costs for", "job"),
    "job_rates": ("own power for", "job"),
    "modes": ("allowed machines or durations for", "job"),
    "pausable": ("pauses for", "job"),
    "closed": ("closed hours on", "machine"),
    "unattended": ("unstaffed hours on", "machine"),
    "changeovers": ("changeovers on", "machine"),
    "standby": ("idle power and warm-up on", "machine"),
}


def import_prices(path: FilePath, settings: ImportSettings | None = None) -> Tariff:
    """The series in the price file at `path`, read by `settings`.

    Notices go to the package's logger, and faults raise InputError.
    """
    settings = settings or ImportSettings()
    return _tariff(read_tables({"prices": path}, settings)["prices"], settings)


def import_plant(
    jobs: FilePath, machines: FilePath, prices: FilePath, settings: ImportSettings | None = None, name: str = ""
) -> Instance:
    """The instance `name` in the files of `jobs`, `machines` and `prices`, each a table or a bare column.

    `settings` settle what the files leave open, and name those of downtime and changeovers. What was understood is
    logged in one line. Faults raise InputError.
    """
    settings = settings or ImportSettings()
    paths = {"jobs": jobs, "machines": machines, "prices": prices}
    tables = read_tables(paths | {"downtime": settings.downtime, "changeovers": settings.changeovers}, settings)
    return instance_of(tables, settings, name)


def instance_of(tables: dict[str, Table], settings: ImportSettings, name: str) -> Instance:
    faults, park, families = Faults(), None, set()
    with faults.gathered():
        park = Machines(tables["machines"], settings)
        if changes := tables.get("changeovers"):
            families = {folded(cell) for column in changes.columns for cell in column.cells if not is_value(cell)}
            families |= set(map(folded, changes.columns[0].cells))
        orders = Jobs(tables["jobs"], park, families, settings)
    with faults.gathered():
        tariff = _tariff(tables["prices"], settings, len(park.rates) if park else 1)
    faults.check()
    assert park
    if settings.slot_minutes == "auto":
        tariff = _in_fitting_slots(tariff, orders, tables["prices"].label)
    zone = tariff.start and tariff.start.tzinfo
    cost_factor = tariff.unit.per_kwh * Fraction(tariff.slot_minutes or 0, 60) if tariff.unit else Fraction(1)
    instance = Instance(
        rates=park.rates,
        prices=tariff.prices,
        name=name,
        jobs=orders.names,
        machines=park.names,
        start=tariff.start.isoformat() if tariff.start else None,
        timezone=zone.key if isinstance(zone, ZoneInfo) else None,
        slot_minutes=tariff.slot_minutes,
        cost_factor=float(cost_factor),
        currency=tariff.unit.currency if tariff.unit else None,
        **_in_slots(orders, park, tables, tariff, cost_factor, settings),
    )
    _notice_unread_sheets(tables["jobs"], settings)
    log.warning("%s", _summary(instance, tariff, [it.label for it in tables.values() if it.label.endswith("]")]))
    return instance


def _tariff(table: Table, settings: ImportSettings, machine_count: int = 1) -> Tariff:
    def read_fees(path: FilePath, own: ImportSettings) -> Tariff:
        grid = read_grid(path, own, None, words.FEE, "a file of its own for --add-price, as it has several")
        return read_fees_table(as_table(unfolded(grid)), own)

    if settings.timezone:
        notice_standard_time(settings.timezone)
    return with_additions(read_tariff(table, settings, machine_count), settings, read_fees)


def _in_fitting_slots(tariff: Tariff, jobs: Jobs, label: str) -> Tariff:
    if tariff.slot_minutes is None:
        raise InputError(f"{label}: has no times, so --slot-minutes must be a number")
    minutes = jobs.durations.fitting_slot(tariff.slot_minutes, len(tariff.prices), jobs.rows)
    prices = [price for price in tariff.prices for _ in range(tariff.slot_minutes // minutes)]
    return replace(tariff, prices=prices, slot_minutes=minutes)


def _in_slots(
    jobs: Jobs,
    machines: Machines,
    tables: dict[str, Table],
    tariff: Tariff,
    cost_factor: Fraction,
    settings: ImportSettings,
) -> dict[str, Any]:
    """The durations, and the keys that constrain anything."""
    timeline, faults = Timeline(tariff, settings), Faults()
    found: dict[str, list[Any]] = {}
    with faults.gathered():
        found |= jobs.fields(timeline, cost_factor, tariff.unit.currency if tariff.unit else None)
    with faults.gathered():
        found |= machines.constraints(timeline)
    with faults.gathered():
        if table := tables.get("downtime"):
            down = read_downtime(table, machines.finder, timeline, settings)
            shifts = found.get("closed", [None] * len(down))
            found["closed"] = [sorted((own or []) + more) or None for own, more in zip(shifts, down, strict=True)]
    with faults.gathered():
        if table := tables.get("changeovers"):
            found |= read_changeovers(table, jobs.families(), machines.finder, timeline, settings)
        elif jobs.families():
            log.warning("the jobs' families are not used, as no --changeovers are given")
    faults.check()
    timeline.notice()
    return {key: entries for key, entries in found.items() if any(it is not None for it in entries)}


def _notice_unread_sheets(table: Table, settings: ImportSettings) -> None:
    for flag, topic in ("downtime", words.DOWNTIME), ("changeovers", words.CHANGEOVER):
        for sheet in filter(topic.within, table.grid.other_sheets) if getattr(settings, flag) is None else ():
            log.warning("the sheet %s is not read; to keep to it, give the workbook to --%s too", shown(sheet), flag)


def _summary(instance: Instance, tariff: Tariff, sheets: list[str]) -> str:
    text = counted(instance.job_count, "job")
    if tariff.slot_minutes:
        text += f" ({Terms(instance).length(instance.work)})"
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
    text += f" in {shown(tariff.column)}" if tariff.column else ""
    understood = [
        f"{what} {counted(sum(it not in (None, ()) and it is not False for it in entries), thing)}"
        for key, (what, thing) in _CONSTRAINED.items()
        if (entries := instance.constraints.get(key))
    ]
    return "; ".join(filter(None, (text, ", ".join(understood), f"from {', '.join(sheets)}" if sheets else "")))
