"""The base load, the solar power, the carbon and the cap of each slot, from an amount, weekly bands or a series."""

from decimal import Decimal
from functools import partial

import numpy as np

from ...model.errors import InputError, log
from ...model.words.phrases import counted
from ..cells import words
from ..cells.moments import Calendar
from ..cells.zones import DAY
from ..faults import UncoveredError
from ..prices.band_table import POWER_ROLES, BandTable, notice_valueless, read_other_bands
from ..prices.bands import Band, laid_out, touched_slots
from ..prices.readings import Floats, Readings
from ..settings import ImportSettings
from ..shop.downtime import UNREAD_TIMES, read_spans
from ..shop.moment_columns import find_span, span_roles
from ..shop.timeline import Timeline
from ..tables.roles import Roles
from ..tables.table import Table
from .carbon_column import find_carbon_column, read_carbon_cells, typed_carbon
from .power_column import find_power_column, read_typed_powers, typed_power
from .series import has_no_year, read_series, with_dark_nights

# Powers are kept to the watt, and carbon to the mg/kWh.
_DECIMALS = 3
# The sun of days further off than this is another season's.
_SEASON_DAYS = 31
_LENGTH = words.Words("duration length dauer duree")


def read_load(source: str | Table, flag: str, timeline: Timeline, settings: ImportSettings) -> list[float]:
    """That of --base-load, --add-base-load or --solar, in kW, or that of --carbon, in g/kWh."""
    if isinstance(source, str):
        return [
            round(typed_carbon(source, settings), _DECIMALS)
            if flag == "carbon"
            else typed_power(source, flag, settings)
        ]
    own, calendar = settings.of_series(source.name), timeline.slot_calendar
    is_typical = settings.typical or has_no_year(source)
    source = source.read_once(_without_total, own)
    if bands := source.read_once(_bands, own):
        readings = _of_bands(bands, source, timeline)
    else:
        readings = read_series(source, timeline, own, is_typical)
        if source.kind == "base-load" and np.median(readings.ends - readings.starts) < calendar.slot_seconds:
            log.warning(
                "%s: each slot of %d min has the mean of its readings, so a peak within it goes unseen; "
                "see --slot-minutes",
                *(source.label, timeline.slot_minutes),
            )
        if flag == "solar":
            _refuse_negative(readings, source)
            readings = with_dark_nights(readings)
    powers = readings.of_slots(calendar)
    if np.isnan(powers).any():
        powers = _filled(powers, readings, source, calendar, is_typical)
    return [round(power, _DECIMALS) + 0 for power in powers.tolist()]


def notice_repeats(sources: list[str | Table], loads: list[list[float]]) -> None:
    """Of a table that gives the very same load as an earlier one."""
    for at, (source, load) in enumerate(zip(sources, loads, strict=True)):
        first = sources[loads.index(load)]
        if load in loads[:at] and isinstance(source, Table) and isinstance(first, Table):
            log.warning(
                "%s: gives the same load as %s, so it counts twice; if it is one meter, take it out of --add-base-load",
                *(source.label, first.label),
            )


def total_load(loads: list[list[float]]) -> list[float]:
    """Each has a power for every slot, or one for all."""
    if len(loads) == 1:
        return loads[0]
    return [round(power, _DECIMALS) for power in np.sum(np.broadcast_arrays(*loads), axis=0).tolist()]


def read_cap(source: str | Table, timeline: Timeline, settings: ImportSettings) -> list[float | None]:
    """In kW. A slot gets the lowest cap that holds in any part of it, and None if there is none."""
    if isinstance(source, str):
        return [typed_power(source, "cap", settings)]
    source = source.read_once(_without_total, settings)
    own, caps = settings.of_series("cap"), np.full(timeline.slots, np.inf)
    if bands := source.read_once(_bands, own):
        calendar = timeline.clock(source, bands.zone)
        for band, slots in zip(
            bands.bands, touched_slots(bands.bands, calendar, calendar.zone, source.label), strict=True
        ):
            caps[slots] = caps[slots].clip(max=float(band.price))
    else:
        for (first, end), cap in _capped_spans(source, timeline, own):
            caps[max(first, 0) : max(end, 0)] = caps[max(first, 0) : max(end, 0)].clip(max=cap)
    return [None if cap == np.inf else cap for cap in caps.tolist()]


def has_dated_caps(table: Table, settings: ImportSettings) -> bool:
    """Weekly bands have no dates, though they may have seasons."""
    read = table.read_once(_without_total, settings).read_once(_bands, settings.of_series("cap"))
    return read is None or any(band.days for band in read.bands)


def _without_total(table: Table, _: ImportSettings) -> Table:
    return table.without_total()


def _bands(table: Table, settings: ImportSettings) -> BandTable | None:
    """A row with no times is for all those that no other row has."""
    if table.chosen("time"):
        return None
    role, find, cells = (
        ("carbon", find_carbon_column, read_carbon_cells)
        if table.kind == "carbon"
        else ("power", find_power_column, read_typed_powers)
    )
    read = read_other_bands(table, role, find, partial(cells, settings=settings), settings)
    for at, band in enumerate(read.bands) if read else ():
        if read and not band.limits and band.days is None:
            read.bands[at] = band._replace(is_rest=True)
    return read


def _of_bands(read: BandTable, table: Table, timeline: Timeline) -> Readings:
    calendar, bands = timeline.clock(table, None), read.bands
    if table.name == "solar" and not any(band.is_rest for band in bands):
        bands = [*bands, Band(Decimal(0), [], is_rest=True)]
    begin, end = calendar.edges()[[0, -1]].tolist()
    own_zone = timeline.clock(table, read.zone).zone
    steps = laid_out(bands, begin, end, calendar.zone, own_zone, int(calendar.slot_seconds), table.label)
    return Readings(steps.bounds[:-1], steps.bounds[1:], np.array(steps.prices, np.float64), calendar.zone)


def _refuse_negative(readings: Readings, table: Table) -> None:
    """An inverter draws a little at night."""
    if readings.values.sum() < 0:
        raise InputError(f"{table.label}: its readings are negative; give the power that is made as positive")


def _filled(powers: Floats, readings: Readings, table: Table, calendar: Calendar, is_typical: bool) -> Floats:
    is_lacking = np.isnan(powers)
    first = int(is_lacking.argmax())
    gap = f"from {calendar.text(first)} to {calendar.text(first + int(np.append(is_lacking[first:], False).argmin()))}"
    if not readings.dated or (readings.filling and not is_typical):
        kind = UncoveredError if readings.dated else InputError
        raise kind(f"{table.label}: has no reading {gap}; {readings.filling or 'fill it in'}")
    if readings.filling:
        log.warning("%s: %s", table.label, readings.filling)
    if table.name == "solar":
        typical, farthest = readings.typical_season(calendar)
        same = "time in the nearest days of the year"
    else:
        typical, farthest, same = readings.typical_week(calendar), 0, "weekday and time"
    powers = np.where(is_lacking, typical, powers)
    held = f"{readings.text(int(readings.starts[0]))} to {readings.text(int(readings.ends[-1]))}"
    lack = f"{table.label}: runs from {held}, and has no reading {gap}"
    for slot in np.flatnonzero(np.isnan(powers))[:1].tolist():
        raise UncoveredError(
            f"{lack}; fill it in or export more days: "
            f"--typical would find no reading of the same {same} as {calendar.text(slot)}"
        )
    if not is_typical:
        raise UncoveredError(f"{lack}; to let its other dates stand in, add --typical")
    if farthest > _SEASON_DAYS:
        log.warning("%s: its nearest day is %d days off in the year, when the sun differs", table.label, farthest)
    log.warning(
        "%s: the mean of the same %s stands in for %s", table.label, same, counted(int(is_lacking.sum()), "slot")
    )
    return powers


def _capped_spans(table: Table, timeline: Timeline, settings: ImportSettings) -> list[tuple[tuple[int, int], float]]:
    """Rows with a start and an end, as for downtime, or else a series."""
    has_starts = any(words.START.within(column.header) for column in table.columns) or table.chosen("from")
    has_ends = any((words.END | _LENGTH).within(column.header) for column in table.columns) or table.chosen("to")
    if not (has_starts and has_ends):
        readings, calendar = read_series(table, timeline, settings, False), timeline.slot_calendar
        starts, length = readings.slot_starts(calendar), int(calendar.slot_seconds)
        days = [0] if readings.dated else [DAY * day for day in calendar.days()]
        starts = starts if readings.dated else np.array(list(map(calendar.wall, range(calendar.slots))))
        return [
            (
                (int(np.searchsorted(starts + length, begin + day, "right")), int(np.searchsorted(starts, end + day))),
                cap,
            )
            for day in days
            for begin, end, cap in zip(readings.starts, readings.ends, readings.values.tolist(), strict=True)
        ]
    roles = Roles(table, (*POWER_ROLES, *span_roles("from", "to")))
    roles.take("power", [] if roles.get("power") else [find_power_column(table)])
    find_span(roles, "from", "to")
    roles.refuse(UNREAD_TIMES)
    roles.close()
    caps = read_typed_powers(table, roles.all("power")[0], settings)
    notice_valueless(table, [caps])
    spans = read_spans(roles, timeline, settings)
    roles.faults.check()
    return [(span, float(cap)) for span, cap in zip(spans, caps, strict=True) if cap is not None]
