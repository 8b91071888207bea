"""An instance for each week that the prices cover whole."""

from collections.abc import Iterator
from dataclasses import replace

from ...model.errors import InputError, log
from ...model.instance import Instance
from ...model.words.phrases import counted
from ..cells.clock import Clock
from ..faults import UncoveredError
from ..meter.peak_table import without_peak_charges
from ..meter.site_series import Move
from ..plant import Shop, assembled, in_fitting_slots, notice_unread_sheets, read_shop, summary_of, tariff_of
from ..prices.coverage import coverage_of
from ..prices.tariff import Tariff
from ..settings import ImportSettings, TableSource
from ..sources import read_tables, site_sources
from ..tables.table import Table
from .notices import Notices
from .periods import Week, named, weeks_within
from .series import series_by_week


def import_weeks(
    jobs: TableSource,
    machines: TableSource,
    prices: TableSource,
    settings: ImportSettings | None = None,
    name: str = "",
) -> Iterator[Instance]:
    """As import_plant, but an instance for every week that the `prices` cover whole, in time order.

    The `jobs` and `machines` are for the period from `settings.begin` to `settings.end`, a week at most.
    That period and the shop's dates move by whole weeks of the local clock. Each instance has the `name` and then its
    first date.
    """
    settings = settings or ImportSettings()
    tables = read_tables({"jobs": jobs, "machines": machines, "prices": prices} | site_sources(settings), settings)
    return each_week(tables, settings, name)


def each_week(tables: dict[str, Table], settings: ImportSettings, name: str) -> Iterator[Instance]:
    if settings.later_prices is not None:
        raise InputError("--each-week takes only the weeks that the prices cover; leave out --later-prices")
    notices = Notices()
    with notices.of(None):
        shop = read_shop(tables, settings, None)
        notice_unread_sheets(tables)
        priced = _priced_weeks(tables["prices"], settings)
    tariffs, peak_tables = _tariffs(priced, tables, shop, settings, notices)
    series = series_by_week(tables, tariffs, settings, notices)
    weeks = list(series)
    if not weeks:
        raise InputError("--each-week finds no week that the prices and all the other series cover")
    for week in weeks:
        with notices.of(None if week is weeks[0] else week):
            own_name, move = f"{name or 'week'} {week.first_day}", Move(week.days, series[week])
            reading = assembled(tables, shop, tariffs[week], peak_tables, week.asked_for(settings), own_name, move)
        if week is weeks[0]:
            span = " to ".join(dict.fromkeys(str(it.first_day) for it in (week, weeks[-1])))
            first = summary_of(reading, settings)
            log.warning("%s, starting %s; the first has %s", counted(len(weeks), "week"), span, first)
        yield reading.instance


def _priced_weeks(table: Table, settings: ImportSettings) -> list[Week]:
    settings = replace(settings, timezone=settings.timezone or table.grid.zone)
    coverage = coverage_of(table.read_once(without_peak_charges, settings)[0], settings)
    if coverage is None:
        raise InputError(
            f"{table.label}: has no first and last date, so --each-week cannot tell which weeks to plan; give prices "
            'with dates, or give every band of a tariff its dates in the columns "valid from" and "valid to"'
        )
    weeks = weeks_within(coverage, settings)
    broken = [week for week in weeks if not coverage.holds(week.begin, week.end)]
    if len(broken) == len(weeks):
        clock = Clock(coverage.starts, coverage.zone)
        held = f"{clock.text(int(coverage.starts[0]))} to {clock.text(int(coverage.ends[-1]))}"
        period = "the weekdays and hours of --from to --to" if settings.begin else "a Monday to a Sunday"
        raise InputError(f"{table.label}: runs from {held}, and nowhere covers {period} without a gap")
    if broken:
        log.warning("%s: has gaps in %s, which --each-week skips", table.label, named(broken))
    return [week for week in weeks if week not in broken]


def _tariffs(
    weeks: list[Week], tables: dict[str, Table], shop: Shop, settings: ImportSettings, notices: Notices
) -> tuple[dict[Week, Tariff], list[Table]]:
    """Those of the weeks that the fees cover too, and the tariff's charges on the peak, which all weeks share."""
    found: dict[Week, Tariff] = {}
    gaps: dict[Week, UncoveredError] = {}
    for week in weeks:
        try:
            with notices.of(week if found else None):
                tariff, peak_tables = tariff_of(tables, week.asked_for(settings), len(shop.machines.rates))
                found[week] = in_fitting_slots(tariff, shop, tables["prices"].label, settings)
        except UncoveredError as error:
            gaps[week] = error
    if not found:
        raise gaps[weeks[0]]
    if gaps:
        log.warning(
            "--each-week skips %s for want of a price or a fee: %s", named(list(gaps)), next(iter(gaps.values()))
        )
    return found, peak_tables
