"""The files of an import as tables, with the flags that name their columns applied."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real

from ..model.errors import InputError, log
from ..model.fields.limits import MAX_JOBS, MAX_MACHINES
from ..model.words.phrases import listing, shown
from .cells import words
from .cells.carbon import without_gas
from .cells.numbers import is_number
from .cells.words import Words, folded
from .cells.zones import parse_zone
from .faults import Faults
from .meter.exports import readings_as_rows
from .meter.peak_prices import names_peak_charge
from .meter.peak_table import PEAK_ROLES
from .prices.band_table import CARBON, CARBON_ROLES, POWER_ROLES, PRICE_ROLES
from .prices.later import TYPICAL
from .prices.matrix import unfolded
from .settings import SERIES, ImportSettings, TableSource, flag_of, is_table_name, values_of
from .shop.changeovers import CHANGEOVER_ROLES, matrix_as_rows
from .shop.downtime import DOWNTIME_ROLES
from .shop.entries import unmarked
from .shop.job_columns import JOBS
from .shop.machines import MACHINES
from .shop.plan_columns import PLAN_ROLES
from .shop.rota import RESOURCE_ROLES
from .tables.given_roles import GivenRoles
from .tables.grid import MAX_ROWS, Grid
from .tables.in_memory import typed
from .tables.roles import Role
from .tables.row_filters import filtered
from .tables.scopes import first_of_a_kind, having, reached, scoped
from .tables.table import Table, as_table, quoted, read_grid


@dataclass(frozen=True)
class _Source:
    """`topic` finds its sheet. It keeps a `vital` column when --ignore-column can mean another table's."""

    topic: Words
    roles: tuple[Role, ...]
    vital: Words | None = None
    most_rows: int = MAX_ROWS
    # Turns a matrix or the like into plain rows.
    as_rows: Callable[[Grid], Grid] = lambda grid: grid


_SPAN = words.START | words.END | words.MACHINE | words.TIME
_LOAD = Words("load base_load meter* consumption usage lastgang *last *verbrauch zahler*")
# By the name of the flag, in the order in which --where looks.
_SOURCES = {
    "prices": _Source(words.PRICE, PRICE_ROLES, words.TIME | words.PRICE, as_rows=unfolded),
    "jobs": _Source(words.JOB, JOBS.roles, None, MAX_JOBS),
    "machines": _Source(words.MACHINE, MACHINES.roles, words.POWER | words.MACHINE, MAX_MACHINES),
    "downtime": _Source(words.DOWNTIME, DOWNTIME_ROLES, _SPAN | words.DURATION),
    "changeovers": _Source(words.CHANGEOVER, CHANGEOVER_ROLES, _SPAN | words.CHANGEOVER, as_rows=matrix_as_rows),
    "plan": _Source(words.PLAN, PLAN_ROLES, _SPAN | words.JOB | words.NAME),
    "resources": _Source(words.CREW | words.TOOL, RESOURCE_ROLES, words.NAME | words.QUANTITY | words.OPEN),
    "later-prices": _Source(
        Words("later forecast* prognose*"), PRICE_ROLES, words.TIME | words.PRICE, as_rows=unfolded
    ),
    "sell-price": _Source(
        Words("sell* feed_in export* einspeis*"), PRICE_ROLES, words.TIME | words.PRICE, as_rows=unfolded
    ),
    "base-load": _Source(_LOAD, POWER_ROLES, words.TIME | words.POWER, as_rows=readings_as_rows),
    "solar": _Source(Words("solar pv"), POWER_ROLES, words.TIME | words.POWER, as_rows=readings_as_rows),
    "cap": _Source(Words("cap caps limit* *grenze"), POWER_ROLES, _SPAN | words.POWER),
    "carbon": _Source(CARBON.words, CARBON_ROLES, words.TIME | CARBON.words, as_rows=readings_as_rows),
    "peak-charge": _Source(Words("peak* demand* leistungspreis*"), PEAK_ROLES, words.TIME | words.PRICE),
}
_SOURCES |= {
    "add-downtime": _SOURCES["downtime"],
    "add-base-load": _SOURCES["base-load"],
    "add-price": replace(_SOURCES["prices"], topic=words.FEE),
}
# These take an amount in place of a table.
_AMOUNTS = *SERIES, "peak-charge"
_EXAMPLES = {"peak-charge": "119 EUR/kW", "carbon": "400 g/kWh"}
_UNUSED_IF_EMPTY = "changeovers", "resources"
# These give things their names. The others only look names up.
_NAMING = "jobs", "machines", "changeovers", "resources"
_SERIES_SETTINGS = "stamps", "unit", "timezone", "time_column"


def amount_in(source: object) -> str | None:
    """The text of a flag's value that is no table."""
    if isinstance(source, Real | Decimal):
        return typed(source)
    if not isinstance(source, str) or source == TYPICAL:
        return source if isinstance(source, str) else None
    is_amount = is_number(without_gas(source)) or names_peak_charge(source)
    return (
        source if is_amount and not os.path.exists(source) and not os.path.splitext(source)[1][1:].isalpha() else None
    )


def site_sources(settings: ImportSettings, *flags: str) -> dict[str, TableSource | None]:
    """The tables that `settings` name for these `flags`, or for all, by the names that other flags call them."""
    return {
        name: value
        for flag in flags or ("downtime", "add-downtime", "changeovers", "resources", *_AMOUNTS)
        for name, value in values_of(flag, settings).items()
        if flag not in _AMOUNTS or amount_in(value) is None
    }


def all_given(flag: str, tables: Mapping[str, Table], settings: ImportSettings) -> list[str | Table]:
    """The amounts and the tables of a flag."""
    values = (tables.get(name) or amount_in(it) for name, it in values_of(flag, settings).items())
    return [value for value in values if value is not None]


def read_tables(paths: Mapping[str, TableSource | None], settings: ImportSettings) -> dict[str, Table]:
    """`paths` are by the tables' names. With a plan alone, the flags may be meant for tables that are not here."""
    if sum(isinstance(path, str) and path == "-" for path in paths.values()) > 1:
        raise InputError("only one of the files can come from stdin")
    faults, tables = Faults(), {}
    for name in sorted(paths, key=lambda name: list(_SOURCES).index(flag_of(name))):
        if (path := paths[name]) is not None:
            with faults.gathered():
                tables[name] = _read_table(name, path, settings)
    faults.check()
    for name in _UNUSED_IF_EMPTY:
        if name in tables and not tables[name].lines:
            log.warning("%s: has no rows, so it is not used", tables.pop(name).label)
    headers = Counter(header for table in tables.values() for header in {folded(it.name) for it in table.columns})
    shared = frozenset(header for header, count in headers.items() if count > 1)
    tables = {name: replace(table, shared=shared) for name, table in tables.items()}
    _check_series_settings(tables, settings)
    _filter_rows(tables, settings)
    whole = dict(tables)
    _drop_columns(tables, settings)
    return GivenRoles(tables, whole, {name: _SOURCES[flag_of(name)].roles for name in tables}, settings).applied()


def _read_table(name: str, path: TableSource, settings: ImportSettings) -> Table:
    flag, zone = flag_of(name), settings.of_series(name).timezone
    source, sheet = _SOURCES[flag], settings.of_flag(f"{flag}-sheet")
    _refuse_faulty_amount(flag, path)
    grid = read_grid(path, name, settings, sheet, source.topic, f"--{flag}-sheet", source.most_rows)
    grid = _without_marks(grid) if flag in _NAMING else grid
    table = as_table(source.as_rows(grid), may_be_empty=flag.endswith("downtime") or flag in _UNUSED_IF_EMPTY)
    return replace(table, name=name, zone=parse_zone(zone) if zone else None)


def _without_marks(grid: Grid) -> Grid:
    """Text that we kept a spreadsheet from running comes back as it was."""
    return replace(grid, rows=[[unmarked(cell) if "'" in cell else cell for cell in row] for row in grid.rows])


def _refuse_faulty_amount(name: str, path: object) -> None:
    if name in _AMOUNTS and isinstance(path, str) and path != "-" and not os.path.exists(path):
        example = _EXAMPLES.get(name, "8 ct/kWh" if "price" in name else "80 kW")
        raise InputError(f'--{name} {shown(path)} is no file, nor an amount such as "{example}"')


def _check_series_settings(tables: dict[str, Table], settings: ImportSettings) -> None:
    """Any table can have a zone. The other settings are those of a series."""
    for setting, value in settings.series_settings:
        name, _, rest = value.partition(":")
        what = f"--{setting.replace('_', '-')} {shown(value)}"
        if setting not in _SERIES_SETTINGS or not is_table_name(name) or name == "prices":
            raise InputError(f"{what}: only {listing(_SERIES_SETTINGS)} can be set for {listing(SERIES)}")
        if setting != "timezone" and flag_of(name) not in SERIES:
            target = f"ROLE ({rest})=HEADER" if setting == "unit" else "ROLE=HEADER"
            raise InputError(f"{what}: --{name} takes no series; write --column {quoted(f'{name}:{target}')}")
        reached(name, tables, what)


def _filter_rows(tables: dict[str, Table], settings: ImportSettings) -> None:
    """--where filters the first table that has its column, and the other files of that kind.

    Of COLUMN!=VALUE, the mark comes as the end of the column's name, unless a header really ends in it.
    """
    for text in dict(settings.where):
        names, header = scoped(text, tables, "--where")
        is_scoped = header != text
        is_header = any(words.same_name(it.name, header) for name in names for it in tables[name].columns)
        leaves_out = header.endswith("!") and not is_header
        header = header[:-1].strip() if leaves_out else header
        if "prices" in tables or is_scoped:
            for name in first_of_a_kind(tables, having(tables, names, header, "--where")):
                values = [value for column, value in settings.where if column == text]
                tables[name] = filtered(tables[name], tables[name].named(header)[0], values, leaves_out)


def _drop_columns(tables: dict[str, Table], settings: ImportSettings) -> None:
    for text in settings.ignore_columns:
        names, header = scoped(text, tables, "--ignore-column")
        found = having(tables, names, header, "--ignore-column")
        is_shared = len({tables[name].kind for name in found}) > 1
        may_be_another = is_shared or ("prices" not in tables and header == text and " " not in header)
        for name in found:
            vital = _SOURCES[flag_of(name)].vital
            if not (may_be_another and vital and vital.within(header)):
                tables[name] = tables[name].without(tables[name].named(header))
