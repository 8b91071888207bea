"""A plant's tables as one instance."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ..model.constraints.drop_costs import with_cost_for_each_order
from ..model.errors import InputError, log
from ..model.fields.series import shortest
from ..model.instance import Instance
from ..model.words.phrases import counted, shown
from .cells import words
from .cells.words import folded
from .cells.zones import notice_standard_time
from .faults import Faults
from .meter.loads import read_load
from .meter.peak import billing_key, read_peak_charges
from .meter.peak_table import PeakRow, without_peak_charges
from .meter.site_series import Move, site_series
from .prices.additions import tax_factor, with_additions
from .prices.carbon_price import read_carbon_price
from .prices.later import with_later_prices
from .prices.reading import read_tariff
from .prices.tariff import Tariff
from .settings import ImportSettings, TableSource
from .shop.batches import notice_unasked
from .shop.changeovers import Changeovers
from .shop.costs import Costs, typed_cost
from .shop.downtime import Downtime, read_downtime
from .shop.families import family_keys, recipe_numbers
from .shop.jobs import Jobs
from .shop.lots import Lot
from .shop.machines import Machines
from .shop.outages import add_downtime, start_hot_machines_on
from .shop.resources import Resources
from .shop.timeline import Timeline
from .sources import all_given, read_tables, site_sources
from .summary import summary
from .tables.layout import is_value
from .tables.table import Table


class GivenJobs(NamedTuple):
    """In place of a table of jobs: their `keys` in the instance, from the file `label` with so many `machines`."""

    label: str
    machines: int
    keys: dict[str, list[Any]]


class Shop(NamedTuple):
    """Its tables, read as far as they can be without the slots."""

    jobs: Jobs | GivenJobs
    machines: Machines
    resources: Resources


class Reading(NamedTuple):
    """An `instance`, with all that it was read from. The `tariff` is without any price of carbon."""

    instance: Instance
    tables: dict[str, Table]
    shop: Shop
    tariff: Tariff
    timeline: Timeline
    costs: Costs
    peak_rows: list[PeakRow]


def import_prices(path: TableSource, settings: ImportSettings | None = None) -> Tariff:
    """The series in the price file at `path`, or in those rows, read by `settings`.

    Notices go to the package's logger, and faults raise InputError.
    """
    settings = settings or ImportSettings()
    tables = read_tables({"prices": path} | site_sources(settings, "later-prices", "add-price", "carbon"), settings)
    tariff, peak_tables = tariff_of(tables, settings)
    for table in peak_tables:
        log.warning("%s: a charge on the peak is no price of a slot; import_plant reads it", table.place(0))
    if carbon_price := read_carbon_price(tariff, settings):
        source = all_given("carbon", tables, settings)[0]
        carbon = shortest(read_load(source, "carbon", Timeline(tariff, settings), settings))
        return replace(tariff, prices=carbon_price.added_to(tariff.prices, carbon))
    return tariff


def import_plant(
    jobs: TableSource,
    machines: TableSource,
    prices: TableSource,
    settings: ImportSettings | None = None,
    name: str = "",
) -> Instance:
    """The instance `name` in the tables of `jobs`, `machines` and `prices`.

    Each is a file, a list of rows, a mapping of columns or a data frame. `settings` settle what they leave open, and
    give the site's other tables. What was understood is logged in one line. Faults raise InputError.
    """
    settings = settings or ImportSettings()
    tables = read_tables({"jobs": jobs, "machines": machines, "prices": prices} | site_sources(settings), settings)
    return instance_of(tables, settings, name)


def instance_of(
    tables: dict[str, Table], settings: ImportSettings, name: str, given: GivenJobs | None = None
) -> Instance:
    return read_plant(tables, settings, name, given).instance


def read_plant(
    tables: dict[str, Table], settings: ImportSettings, name: str, given: GivenJobs | None = None
) -> Reading:
    faults, shop = Faults(), None
    with faults.gathered():
        shop = read_shop(tables, settings, given)
    with faults.gathered():
        tariff, peak_tables = tariff_of(tables, settings, len(shop.machines.rates) if shop else 1)
    faults.check()
    assert shop
    tariff = in_fitting_slots(tariff, shop, tables["prices"].label, settings)
    reading = assembled(tables, shop, tariff, peak_tables, settings, name)
    if not given:
        notice_unread_sheets(tables)
    log.warning("%s", summary_of(reading, settings))
    return reading


def assembled(
    tables: dict[str, Table],
    shop: Shop,
    tariff: Tariff,
    peak_tables: list[Table],
    settings: ImportSettings,
    name: str,
    move: Move | None = None,
) -> Reading:
    """The shop and the meter in the slots of the `tariff`. Only a week of --each-week has a `move`."""
    faults, zone, timeline = Faults(), tariff.start and tariff.start.tzinfo, Timeline(tariff, settings)
    cost_factor = tariff.unit.per_kwh * Fraction(tariff.slot_minutes or 0, 60) if tariff.unit else Fraction(1)
    currency = tariff.unit.currency if tariff.unit else None
    costs = Costs(cost_factor, currency, tariff.slot_minutes, settings)
    with faults.gathered():
        of_shop = _shop_keys(shop, tables, timeline.moved(move.days) if move else timeline, costs)
    with faults.gathered():
        series = site_series(tables, tariff, timeline, settings, move)
    with faults.gathered():
        charge = _given("peak-charge", tables, settings)
        peaks = read_peak_charges(charge, peak_tables, tariff, timeline, settings, is_one_of_many=move is not None)
    with faults.gathered():
        carbon_price = read_carbon_price(tariff, settings)
    faults.check()
    timeline.notice()
    extra: dict[str, Any] = {}
    if isinstance(shop.jobs, Jobs):
        of_shop["jobs"], extra["job_columns"] = shop.jobs.names, shop.jobs.own_columns() or None
    extra["billing"] = billing_key(peaks.billing)
    carbon = series.pop("carbon", None)
    extra["carbon"] = list(carbon) if isinstance(carbon, tuple) else carbon
    extra["carbon_price"] = carbon_price and carbon_price.for_a_tonne
    instance = Instance(
        rates=shop.machines.rates,
        prices=carbon_price.added_to(tariff.prices, carbon) if carbon_price else tariff.prices,
        name=name,
        machines=shop.machines.names,
        start=tariff.start.isoformat() if tariff.start else None,
        timezone=zone.key if isinstance(zone, ZoneInfo) else None,
        slot_minutes=tariff.slot_minutes,
        cost_factor=float(cost_factor),
        currency=currency,
        estimated_from=tariff.estimated_from,
        peak_charges=peaks.charges or None,
        extra={key: value for key, value in extra.items() if value is not None},
        **of_shop,
        **series,
    )
    instance = with_drop_cost(instance, settings, name, shop.jobs.lots if isinstance(shop.jobs, Jobs) else [])
    return Reading(instance, tables, shop, tariff, timeline, costs, peaks.rows)


def summary_of(reading: Reading, settings: ImportSettings) -> str:
    sheets = [table.label for table in reading.tables.values() if table.label.endswith("]")]
    additions = ["--add-price"] if all_given("add-price", reading.tables, settings) else []
    additions += ["--price-factor"] if tax_factor(settings) != 1 else []
    return summary(reading.instance, reading.tariff, sheets, additions)


def with_drop_cost(instance: Instance, settings: ImportSettings, name: str, lots: list[Lot]) -> Instance:
    """With that of --drop-cost for each order that has none, whose `lots` share it.

    With no `name`, one is made anew.
    """
    if (cost := typed_cost("drop-cost", instance, settings)) is None:
        return instance
    shares = {job: float(lot.share) for job, lot in enumerate(lots) if lot.share != 1}
    changes: dict[str, Any] = {"drop_costs": with_cost_for_each_order(instance, cost, shares), "name": name}
    return replace(instance, **changes)


def read_shop(tables: dict[str, Table], settings: ImportSettings, given: GivenJobs | None) -> Shop:
    if not settings.loads:
        notice_unasked(tables.get("jobs"), tables["machines"])
    resources = Resources(tables.get("resources"), settings)
    machines = Machines(tables["machines"], resources, settings)
    resources.refuse_naming(machines.finder)
    if given:
        _check_machines(given, machines, tables["machines"].label)
        return Shop(given, machines, resources)
    families = set()
    if changes := tables.get("changeovers"):
        families = {folded(cell) for column in changes.columns for cell in column.cells if not is_value(cell)}
        families |= set(map(folded, changes.columns[0].cells))
    return Shop(Jobs(tables["jobs"], machines, families, resources, settings), machines, resources)


def _check_machines(given: GivenJobs, machines: Machines, label: str) -> None:
    if len(machines.rates) != given.machines:
        raise InputError(
            f"{label}: has {counted(len(machines.rates), 'machine')}, and {given.label} has {given.machines}"
        )
    if any(speed != 1 for speed in machines.speeds):
        raise InputError(f"{label}: gives speeds, but {given.label} has each machine's durations; use --ignore-column")


def _given(flag: str, tables: dict[str, Table], settings: ImportSettings) -> str | Table | None:
    return next(iter(all_given(flag, tables, settings)), None)


def tariff_of(tables: dict[str, Table], settings: ImportSettings, machine_count: int = 1) -> tuple[Tariff, list[Table]]:
    """Also the parts of the tariff and the fees that are charges on the peak."""
    peak_tables: list[Table] = []

    def for_energy(source: str | Table) -> Any:
        if isinstance(source, str):
            return source
        table, peak_parts = source.read_once(without_peak_charges, settings)
        peak_tables.extend(peak_parts)
        return table

    if settings.timezone:
        notice_standard_time(settings.timezone)
    settings = replace(settings, timezone=settings.timezone or tables["prices"].grid.zone)
    prices = for_energy(tables["prices"])
    if (later := _given("later-prices", tables, settings)) is None:
        tariff = read_tariff(prices, settings, machine_count)
    else:
        tariff = with_later_prices(prices, for_energy(later), settings, machine_count)
    fees = [for_energy(fee) for fee in all_given("add-price", tables, settings)]
    return with_additions(tariff, fees, settings), peak_tables


def in_fitting_slots(tariff: Tariff, shop: Shop, label: str, settings: ImportSettings) -> Tariff:
    """Those that --slot-minutes auto asks for."""
    jobs = shop.jobs
    if settings.slot_minutes != "auto" or not isinstance(jobs, Jobs):
        return tariff
    if tariff.slot_minutes is None:
        raise InputError(f"{label}: has no times, so --slot-minutes must be a number")
    minutes = jobs.durations.fitting_slot(tariff.slot_minutes, len(tariff.prices), jobs.lots)
    parts = tariff.slot_minutes // minutes
    prices = [price for price in tariff.prices for _ in range(parts)]
    estimated_from = tariff.estimated_from and tariff.estimated_from * parts
    return replace(tariff, prices=prices, slot_minutes=minutes, estimated_from=estimated_from)


def _shop_keys(shop: Shop, tables: dict[str, Table], timeline: Timeline, costs: Costs) -> dict[str, Any]:
    """The durations, and the keys that constrain anything."""
    (jobs, machines, resources), faults = shop, Faults()
    found: dict[str, list[Any]] = {}
    with faults.gathered():
        if isinstance(jobs, Jobs):
            found |= jobs.fields(timeline, costs)
        else:
            found |= jobs.keys | machines.capacities.keys(None, [], [])
    with faults.gathered():
        found |= machines.constraints(timeline, resources)
    with faults.gathered():
        stops = [table for table in tables.values() if table.kind == "downtime"]
        downtimes = [read_downtime(table, machines.finder, timeline, costs.settings) for table in stops]
    with faults.gathered():
        firsts, tools = machines.first_families(), jobs.tools() if isinstance(jobs, Jobs) else []
        if (table := tables.get("changeovers")) and isinstance(jobs, Jobs):
            changeovers = Changeovers(table, machines.finder, timeline, costs)
            found |= family_keys(changeovers, jobs.families() or jobs.row_names(), tools, firsts)
        elif isinstance(jobs, Jobs) and costs.settings.loads:
            found["families"] = recipe_numbers(jobs.families() or [])
        elif isinstance(jobs, Jobs) and jobs.has_families:
            log.warning("the jobs' families are not used, as no --changeovers are given")
        if not table and (any(firsts) or any(found.pop("changeover_needs", ()))):
            log.warning("the machines' set-ups and changeover needs are not used, as no --changeovers are given")
    faults.check()
    if any(tools) and "family_needs" not in found:
        # With no campaigns, each job holds its own.
        found["needs"] = [[*(own or ()), *more] or None for own, more in zip(found["needs"], tools, strict=True)]
    if downtimes:
        add_downtime(found, Downtime.joined(downtimes), machines.finder.all, timeline.slots)
    start_hot_machines_on(found)
    found["resources"] = resources.all(timeline, costs)
    return {key: entries for key, entries in found.items() if any(it is not None for it in entries)}


def notice_unread_sheets(tables: dict[str, Table]) -> None:
    sheets = tables["jobs"].grid.other_sheets
    for flag, topic in ("downtime", words.DOWNTIME), ("changeovers", words.CHANGEOVER), ("resources", words.CREW):
        for sheet in () if any(it.kind == flag for it in tables.values()) else filter(topic.within, sheets):
            log.warning("the sheet %s is not read; to keep to it, give the workbook to --%s too", shown(sheet), flag)
