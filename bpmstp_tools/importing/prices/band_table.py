"""Reads a table of bands, as suppliers write them."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from decimal import Decimal
from itertools import pairwise
from statistics import median

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.headers import Qualifier, days_in, parse_header
from ..cells.money import PriceUnit, names_money
from ..cells.numbers import BadCell, is_missing
from ..cells.stamps import clock_in, parse_span
from ..cells.weekly import WeeklyHours
from ..cells.weekly_text import closing_time, is_hours, names_days, opening_time, parse_hours
from ..cells.words import Words
from ..cells.zones import DAY, HOUR
from ..settings import ImportSettings
from ..tables.calendars import read_calendar, with_named_days
from ..tables.headings import zone_of
from ..tables.layout import is_value, sample
from ..tables.roles import Role, Roles
from ..tables.table import VALUE_ROLES, Column, Table, holds_numbers
from .alternatives import refuse_thresholds
from .bands import Band, daily
from .price_column import describes_unit, find_price_column, find_price_unit, read_price_cells
from .validity import expiry_advice, valid_days, with_joined_seasons, with_validity

# Hours by months, on working days and at weekends, make this many rows. A day of fewer is no series of hours.
MOST_BANDS, _HOURS_A_DAY = 600, 23
_REST = Words(
    "other others otherwise remaining remainder rest else sonst* ubrig* restlich* autres reste resto demas altre "
    "overig* ovrig*"
)
_FIXED_CHARGE = Words(
    "standing standing_charge fixed daily_charge monthly_charge supply_charge service_charge demand_charge capacity "
    "meter* grundpreis grundgebuhr leistungspreis abonnement vastrecht cuota /_day /_month /_year per_day per_month"
)
ALWAYS = Words("all any always all_day all_times 24_/_7 alle immer ganztagig")
_TIMES = words.TIME | Words("times hours periods zeiten heures horas ore")
_A_PERIOD = re.compile(r"(?i)^[^/]*/ ?(?:a|yr?|jahr|an|año|anno|jaar|år|mo|monat|mois|mes|mese|maand|d|tag|jour)\.?$")
_WEEKLY = Qualifier.DAYS | Qualifier.ENDING
_CALENDAR = Words("days weekday* day_type day_of_week season* months wochentag* tage saison* monate jours temporada")
_BAND_WORDS = (
    words.TIME_OF_DAY
    | words.START
    | words.CALENDAR
    | words.OPEN
    | Words("peak off_peak band period until ende valid gultig*")
)
_TIME_ROLES = (
    Role("time", words.TIME, takes_many=True, is_label=True),
    Role("label", words.NAME, takes_many=True, is_label=True),
    Role("from", _BAND_WORDS, honours=Qualifier.DAYS),
    Role("to", _BAND_WORDS, honours=_WEEKLY),
    Role("date", _BAND_WORDS, takes_many=True),
    Role("hours", _BAND_WORDS, opposite="except", honours=_WEEKLY, takes_many=True),
    Role("days", _BAND_WORDS, opposite="except", honours=Qualifier.DAYS, takes_many=True),
    Role("except", _BAND_WORDS, honours=_WEEKLY, takes_many=True),
)
PRICE_ROLES = Role("price", words.PRICE, takes_many=True, is_label=True), *_TIME_ROLES
POWER_ROLES = Role("power", words.POWER, takes_many=True, is_label=True), *_TIME_ROLES
CARBON = Role("carbon", Words("carbon* co_2 gco kgco tco emission* ghg"), takes_many=True, is_label=True)
CARBON_ROLES = CARBON, *_TIME_ROLES
SERIES_ROLES = *PRICE_ROLES, *POWER_ROLES, CARBON


@dataclass(frozen=True)
class BandTable:
    """`zone` is the one that the headers give for the bands' times. With `is_daily`, every day has the same."""

    bands: list[Band]
    unit: PriceUnit | None
    column: str
    zone: tzinfo | None
    is_daily: bool


@dataclass(frozen=True)
class _Roles:
    """Times of day `start` and `end`, columns `worded` in the grammar of weekly hours, and a first and a last date."""

    start: Column | None
    end: Column | None
    worded: list[Column]
    dates: list[Column]

    @property
    def columns(self) -> list[Column]:
        return [*filter(None, (self.start, self.end)), *self.worded, *self.dates]


def read_bands(table: Table, settings: ImportSettings) -> BandTable | None:
    """None for a series of prices, or for one day of them that needs nothing of what bands can say."""
    if len(table.lines) > MOST_BANDS:
        return None
    table = _with_days_of_rows(table, settings)
    charges = [row for row in range(len(table.lines)) if is_fixed_charge(table, row)]
    notes = footnotes(table)
    kept = with_named_days(table.keep(row for row in range(len(table.lines)) if row not in charges + notes))
    roles = _find_roles(kept) if kept.lines else None
    if roles is None:
        return None
    rest = kept.without(roles.columns)
    priced = _value_columns(rest, find_price_column)
    zone = zone_of(table, roles.columns)
    texts = [cell for column in roles.worded for cell in column.cells] + [limit for _, limit in priced]
    headers = [parse_header(column.header, _BAND_WORDS) for column in roles.columns]
    is_daily = not roles.dates and not any(map(names_days, texts + [header.days for header in headers]))
    if is_daily:
        _refuse_days_in_names(rest)
    is_worded = any(cell and parse_span(cell) is None for cell in texts)
    is_worded |= (
        bool(roles.worded)
        and any(it.is_negated or Qualifier.ENDING in it.qualifiers for it in headers)
        and len(kept.lines) < _HOURS_A_DAY
    )
    is_open = roles.start and roles.end and not all(roles.start.cells + roles.end.cells)
    is_short = len(kept.lines) < _HOURS_A_DAY
    if is_daily and not (is_worded or (is_short and (charges or zone or is_open or _has_only_starts(roles)))):
        return None
    notice_footnotes(table, notes)
    for row in charges:
        log.warning("%s: a standing charge is the same for every plan, so it is skipped", table.place(row))
    unpriced = _unpriced_bands(_accounted(kept, roles, "price", priced), roles, settings, needs_times=True)
    bands, unit = [], None
    for column, limit in priced:
        prices, beside = read_price_cells(kept, column, settings)
        unit = find_price_unit(kept, column, beside, settings) or unit
        if None in prices and len(priced) == 1:
            raise kept.fault(column, prices.index(None), "price", "is missing")
        bands += _with_values(unpriced, prices, limit)
    _notice_holidays(bands, table.label)
    return BandTable(bands, unit, priced[0][0].header if len(priced) == 1 else "", zone, is_daily)


def read_other_bands(
    table: Table,
    role: str,
    find_column: Callable[[Table], Column],
    read: Callable[[Table, Column], list[Decimal | None]],
    settings: ImportSettings,
) -> BandTable | None:
    """Bands of powers or of peak charges, in which a row may lack its times or its value. None for a series."""
    if len(table.lines) > MOST_BANDS:
        return None
    table = with_named_days(_with_days_of_rows(table, settings))
    if (roles := _find_roles(table)) is None:
        return None
    rest = table.without(roles.columns)
    valued = _value_columns(rest, find_column)
    texts = [cell for column in roles.worded for cell in (column.header, *column.cells)]
    is_daily = not roles.dates and not any(limit for _, limit in valued) and not any(map(names_days, texts))
    if (is_daily or (roles.dates and not roles.worded)) and len(table.lines) >= _HOURS_A_DAY:
        return None
    if is_daily:
        _refuse_days_in_names(rest)
    empty = _unpriced_bands(_accounted(table, roles, role, valued), roles, settings, needs_times=False)
    values = [read(table, column) for column, _ in valued]
    notice_valueless(table, values)
    bands = [band for own, (_, limit) in zip(values, valued, strict=True) for band in _with_values(empty, own, limit)]
    _notice_holidays(bands, table.label)
    return BandTable(bands, None, "", zone_of(table, roles.columns), is_daily)


def _with_days_of_rows(table: Table, settings: ImportSettings) -> Table:
    """Only beside weekly hours, or a start and an end, is a date one of validity and not that of a series."""
    table = with_joined_seasons(table, settings)
    clocks = [it for it in table.columns if any(":" in cell and clock_in(cell) is not None for cell in it.cells[:9])]
    has_bands = len(clocks) > 1 or any(is_hours(cell) for column in table.columns for cell in column.cells[:9])
    return with_validity(table, settings)[0] if has_bands else table


def notice_valueless(table: Table, columns: list[list[Decimal | None]]) -> None:
    """Of the rows that have a value in none of the `columns`. A tariff's rows need not all charge for the peak."""
    rows = [row for row, own in enumerate(zip(*columns, strict=True)) if all(value is None for value in own)]
    if rows and table.name not in ("", "prices"):
        log.warning("%s: has no amount, so it is left out%s", table.place(rows[0]), and_more(rows))


def _with_values(bands: list[Band], values: list[Decimal | None], days: str) -> list[Band]:
    """`days` is what the header of the values says of them."""
    more = [parse_hours(days)] if days else []
    pairs = zip(bands, values, strict=True)
    return [band._replace(price=value, limits=[*band.limits, *more]) for band, value in pairs if value is not None]


def _notice_holidays(bands: list[Band], label: str) -> None:
    if any(hours.names_holidays for band in bands for hours in band.limits):
        log.warning("%s: holidays are not known, so they are priced as ordinary days", label)


def _accounted(table: Table, found: _Roles, value_role: str, valued: list[tuple[Column, str]]) -> Roles:
    roles, values = Roles(table, SERIES_ROLES), [column for column, _ in valued]
    for role, edge in ("from", found.start), ("to", found.end):
        roles.take(role, [column for column in roles.rest if column is edge])
    for role, columns in ("hours", found.worded), ("date", found.dates), (value_role, values):
        roles.take(role, [column for column in roles.rest if column in columns])
    refuse_thresholds(table, roles.rest)
    roles.take("label", [column for column in roles.rest if not holds_numbers(sample(column.cells))][:1])
    roles.take("label", [column for column in roles.rest if describes_unit(column)])
    roles.close()
    return roles


def is_fixed_charge(table: Table, row: int) -> bool:
    cells = [column.cells[row] for column in table.columns]
    is_fixed = any(_FIXED_CHARGE.within(cell) or (names_money(cell) and _A_PERIOD.search(cell)) for cell in cells)
    return is_fixed and not any(parse_span(cell) and ":" in cell for cell in cells)


def footnotes(table: Table) -> list[int]:
    """The last rows, if each has only one cell, with a sentence in it or below an empty line."""
    rows: list[int] = []
    for row in range(len(table.lines) - 1, 0, -1) if len(table.columns) > 1 else ():
        cell, *others = [column.cells[row] for column in table.columns if column.cells[row]] or [""]
        if others or is_value(cell) or is_hours(cell):
            break
        rows.insert(0, row)
    while rows and table.lines[rows[0]] == table.lines[rows[0] - 1] + 1 and _text(table, rows[0]).count(" ") < 3:
        del rows[0]
    return rows


def notice_footnotes(table: Table, rows: list[int]) -> None:
    for row in rows:
        tax = "; a tax goes to --price-factor" * ("%" in _text(table, row))
        log.warning(
            "%s: has no price, so it is skipped as a note: %s%s", table.place(row), shown(_text(table, row)), tax
        )


def _text(table: Table, row: int) -> str:
    return "".join(column.cells[row] for column in table.columns)


def rows_without_times(table: Table, settings: ImportSettings) -> list[int]:
    """In a table of bands, the prices that hold at all times, and so come on top of the bands."""
    if len(table.lines) > MOST_BANDS:
        return []
    table = with_named_days(_with_days_of_rows(table, settings))
    if (roles := _find_roles(table)) is None:
        return []
    times, every = [it for it in roles.columns if it not in roles.dates], range(len(table.lines))
    timed = [row for row in every if not all(is_missing(it.cells[row]) or ALWAYS.are(it.cells[row]) for it in times)]
    dates = [tuple(it.cells[row] for it in roles.dates) for row in every]
    # A row with dates of its own goes before the bands, and one for all days stands behind those that have dates.
    shared = {dates[row] for row in timed}
    rows = [row for row in every if row not in timed and dates[row] in shared and not is_fixed_charge(table, row)]
    rest = [row for row in rows if any(_is_rest(it.cells[row]) for it in table.columns)]
    # Below a series of hours, such rows are a summary.
    if rows == rest or len(timed) >= _HOURS_A_DAY:
        return []
    # Beside other fees, "Other levies" is one more, but "Other times" is a band.
    return [row for row in rows if row not in rest or not any(_TIMES.within(it.cells[row]) for it in table.columns)]


def _find_roles(table: Table) -> _Roles | None:
    clocks, worded, dates = [], [], []
    for column in table.columns:
        cells, header = sample(column.cells), column.header
        given = table.given.get(column.position)
        if given in (*VALUE_ROLES, "label") or not cells:
            continue
        if given in ("hours", "days", "except"):
            worded.append(column)
            continue
        is_edge = words.START.within(header) or words.END.within(header) or given in ("from", "to")
        if is_edge and any(clock_in(cell) is not None for cell in cells):
            cells = [cell for cell in cells if not _is_rest(cell)]
        spans = [span for span in map(parse_span, cells) if span]
        if any(span[0].date for span in spans):
            # A series has a date on its first row, if on no other.
            is_exception = is_missing(column.cells[0]) and len(table.lines) < _HOURS_A_DAY
            if not (is_edge or is_exception) or any(span[0].clock for span in spans):
                return None
            dates += [column] if is_edge else [column, column]
        elif holds_numbers(cells) and not (is_edge and all(clock_in(cell) is not None for cell in cells)):
            if words.HOUR.are(header) and set(cells) == set(map(str, range(24))):
                clocks.append(column)
            elif words.TIME.within(header) and not words.PRICE.within(header) and not names_money(header):
                return None
        elif cells and 2 * sum(clock_in(cell) is not None for cell in cells) >= len(cells):
            clocks.append(column)
        elif cells and (_CALENDAR.within(header) or 2 * sum(is_hours(it) or _is_rest(it) for it in cells) > len(cells)):
            worded.append(column)
        elif words.TIME.within(header) and any(":" in cell and is_hours(cell) for cell in cells):
            # Its other cells are mistyped hours, and do not make it a label.
            worded.append(column)
    # One date a row makes a series.
    if (
        len(clocks) > 2
        or len(dates) not in (0, 2)
        or not (clocks or worded)
        or (dates and dates[0].cells == dates[1].cells and dates[0].cells[0])
    ):
        return None
    clocks.sort(key=lambda column: words.END.within(column.header) and not words.START.within(column.header))
    clocks.sort(key=lambda column: {"from": -1, "to": 1}.get(table.given.get(column.position, ""), 0))
    return _Roles(*[*clocks, None, None][:2], worded, dates)  # type: ignore[call-arg,arg-type]


def _is_rest(cell: str) -> bool:
    return _REST.within(cell) and not any(map(str.isdigit, cell))


def _has_only_starts(roles: _Roles) -> bool:
    """Starts that lie hours apart are those of bands, and not of slots."""
    starts = [clock_in(cell) or 0 for cell in roles.start.cells] if roles.start and not roles.end else []
    steps = [min((later - earlier) % DAY, (earlier - later) % DAY) for earlier, later in pairwise(starts)]
    return bool(steps) and median(steps) > 1.5 * HOUR


def _value_columns(table: Table, find_column: Callable[[Table], Column]) -> list[tuple[Column, str]]:
    """One column, or one for each kind of day or each season, with what its header says of those."""
    if chosen := table.chosen_values():
        return [(chosen, "")]
    numeric = [column for column in table.columns if holds_numbers(sample(column.cells))]
    if numeric and all(limits := [days_in(column.header) for column in numeric]):
        return list(zip(numeric, limits, strict=True))
    return [(find_column(table), "")]


def _refuse_days_in_names(table: Table) -> None:
    for column in table.columns if len(table.lines) < _HOURS_A_DAY else ():
        for row, cell in enumerate(column.cells):
            if names_days(cell):
                problem = 'names days or months; give each band its own in a column "days" or "months"'
                raise table.fault(column, row, "band", problem)


def _limits(accounted: Roles, roles: _Roles) -> list[list[WeeklyHours | None]]:
    """What must all hold, each by row. Columns for different days are one limit, which an empty row never meets."""
    timed = _times_of_day(accounted.table, roles)
    limits = [timed] if timed else []
    for column in filter(None, (roles.start, roles.end)):
        if days := accounted.header(column).days:
            limits.append([hours and parse_hours(days) for hours in timed])
    by_day = [it for it in accounted.all("hours") if accounted.header(it).days]
    others = [[it] for it in accounted.all("hours") + accounted.all("days") if it not in by_day]
    return limits + [read_calendar(accounted, list(map(_without_rest, some))) for some in [by_day, *others]]


def _without_rest(column: Column) -> Column:
    return replace(
        column, cells=["" if _is_rest(it) or it.lower() in ("all", "any", "alle") else it for it in column.cells]
    )


def _unpriced_bands(accounted: Roles, roles: _Roles, settings: ImportSettings, needs_times: bool) -> list[Band]:
    table = accounted.table
    rows = range(len(table.lines))
    limits = [list(filter(None, own)) for own in zip(*_limits(accounted, roles), strict=True)]
    exceptions = read_calendar(accounted, accounted.all("except"))
    days = valid_days(table, roles.dates, settings)
    bands, expiry = [], expiry_advice(table, roles.dates)
    for row in rows:
        is_rest = any(_is_rest(column.cells[row]) for column in roles.columns)
        if not is_rest and not limits[row] and not any(column.cells[row] for column in roles.columns):
            is_rest = any(_is_rest(column.cells[row]) for column in table.columns)
            if needs_times and not is_rest:
                raise InputError(
                    f'{table.place(row)}: has a price and no times; give them, or write "all other times"'
                    + ", or move a fee on top of every band to a list for --add-price" * (table.kind != "sell-price")
                )
        bands.append(Band(Decimal(0), limits[row], table.place(row), is_rest, days[row], exceptions[row], expiry))
    return bands


def _times_of_day(table: Table, roles: _Roles) -> list[WeeklyHours | None]:
    """A band with no end lasts until the next start among the bands of the same days."""

    def read(cell: str, _: int) -> int | None:
        if (clock := clock_in(cell)) is None and not (is_missing(cell) or _is_rest(cell) or cell.lower() == "all day"):
            raise BadCell("is not a time of day such as 06:00")
        return clock

    if roles.start is None:
        return []
    starts = table.read(roles.start, "start", read)
    if roles.end:
        ends = [end and closing_time(end) for end in table.read(roles.end, "end", read)]
    else:
        keys = [tuple(column.cells[row] for column in roles.worded + roles.dates) for row in range(len(starts))]
        groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for key, start in zip(keys, starts, strict=True):
            groups[key] += [] if start is None else [start]
        ends = [
            None if start is None else min(groups[key], key=lambda other: (other <= start, other))
            for key, start in zip(keys, starts, strict=True)
        ]
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if (start is None) != (end is None):
            raise InputError(f"{table.place(row)}: the band needs both a start and an end, or neither")
    return [
        None if start is None or end is None else daily(opening_time(start), opening_time(end))
        for start, end in zip(starts, ends, strict=True)
    ]
