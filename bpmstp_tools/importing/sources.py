"""The files of an import as tables, with the flags that name their columns applied."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

from ..model.errors import InputError, log
from ..model.fields.limits import MAX_JOBS, MAX_MACHINES
from ..model.words.phrases import listing, shown
from .cells import words
from .cells.numbers import is_number
from .cells.words import Words, folded, same_name
from .faults import Faults
from .meter.exports import readings_as_rows
from .meter.peak_prices import names_peak_charge
from .meter.peak_table import PEAK_ROLES
from .prices.band_table import POWER_ROLES, PRICE_ROLES
from .prices.later import TYPICAL
from .prices.matrix import unfolded
from .settings import SERIES, ImportSettings, TableSource, role_and_unit
from .shop.changeovers import CHANGEOVER_ROLES, matrix_as_rows
from .shop.downtime import DOWNTIME_ROLES
from .shop.entries import unmarked
from .shop.job_columns import JOBS
from .shop.machines import MACHINES
from .shop.plan_columns import PLAN_ROLES
from .shop.rota import RESOURCE_ROLES
from .tables.formulas import is_formula, parsed, with_formula, with_unit
from .tables.grid import MAX_ROWS, Grid
from .tables.in_memory import typed
from .tables.roles import Role
from .tables.table import Table, as_table, read_grid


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
    "peak-charge": _Source(Words("peak* demand* leistungspreis*"), PEAK_ROLES, words.TIME | words.PRICE),
}
# These take an amount in place of a table.
_AMOUNTS = "later-prices", "sell-price", "base-load", "solar", "cap", "peak-charge"
_MAY_BE_EMPTY = "downtime", "changeovers", "resources"
# These give things their names. The others only look names up.
_NAMING = "jobs", "machines", "changeovers", "resources"
_SERIES_SETTINGS = "stamps", "unit", "timezone", "time_column"


def amount_in(source: object) -> str | None:
    """The text of a flag's value that is no table."""
    if isinstance(source, Real | Decimal):
        return typed(source)
    if not isinstance(source, str) or source == TYPICAL:
        return source if isinstance(source, str) else None
    is_amount = is_number(source) or names_peak_charge(source)
    return (
        source if is_amount and not os.path.exists(source) and not os.path.splitext(source)[1][1:].isalpha() else None
    )


def site_sources(settings: ImportSettings) -> dict[str, TableSource | None]:
    """The tables that `settings` name, by their flags."""
    tables = {name: settings.of_flag(name) for name in ("downtime", "changeovers", "resources")}
    return tables | {name: it for name in _AMOUNTS if amount_in(it := settings.of_flag(name)) is None}


def read_tables(paths: Mapping[str, TableSource | None], settings: ImportSettings) -> dict[str, Table]:
    """`paths` are by the name of the flag. With a plan alone, the flags may be meant for tables that are not here."""
    if sum(isinstance(path, str) and path == "-" for path in paths.values()) > 1:
        raise InputError("only one of the files can come from stdin")
    faults, tables = Faults(), {}
    for name, source in _SOURCES.items():
        if (path := paths.get(name)) is not None:
            with faults.gathered():
                _refuse_faulty_amount(name, path)
                sheet = settings.of_flag(f"{name}-sheet")
                grid = read_grid(path, name, settings, sheet, source.topic, f"--{name}-sheet", source.most_rows)
                grid = _without_marks(grid) if name in _NAMING else grid
                tables[name] = as_table(source.as_rows(grid), may_be_empty=name in _MAY_BE_EMPTY)
                if not tables[name].lines and name != "downtime":
                    log.warning("%s: has no rows, so it is not used", tables.pop(name).label)
    faults.check()
    headers = Counter(header for table in tables.values() for header in {folded(it.name) for it in table.columns})
    shared = frozenset(header for header, count in headers.items() if count > 1)
    tables = {name: replace(table, name=name, shared=shared) for name, table in tables.items()}
    _check_series_settings(tables, settings)
    _filter_rows(tables, settings)
    whole = dict(tables)
    _drop_columns(tables, settings)
    told = _told_roles(tables, whole, settings)
    return {name: _with_roles(table, whole[name], told[name], settings) for name, table in tables.items()}


def _without_marks(grid: Grid) -> Grid:
    """Text that we kept a spreadsheet from running comes back as it was."""
    return replace(grid, rows=[[unmarked(cell) if "'" in cell else cell for cell in row] for row in grid.rows])


def _refuse_faulty_amount(name: str, path: object) -> None:
    if name in _AMOUNTS and isinstance(path, str) and path != "-" and not os.path.exists(path):
        example = "119 EUR/kW" if name == "peak-charge" else "8 ct/kWh" if "price" in name else "80 kW"
        raise InputError(f'--{name} {shown(path)} is no file, nor an amount such as "{example}"')


def _check_series_settings(tables: dict[str, Table], settings: ImportSettings) -> None:
    for setting, value in settings.series_settings:
        name, flag = value.partition(":")[0], f"--{setting.replace('_', '-')}"
        if setting not in _SERIES_SETTINGS or name not in SERIES:
            raise InputError(
                f"{flag} {shown(value)}: only {listing(_SERIES_SETTINGS)} can be set for {listing(SERIES)}"
            )
        if name not in tables and "machines" in tables:
            log.warning("%s %s is not used, as --%s names no table", flag, shown(value), name)


def _scoped(text: str, tables: dict[str, Table]) -> tuple[list[str], str]:
    """The tables that a flag's value is for, and the rest of it. "downtime:status" is for one."""
    name, colon, rest = text.partition(":")
    if colon and name.lower() in _SOURCES and not any(table.named(text) for table in tables.values()):
        return [name.lower()] if name.lower() in tables else [], rest.strip()
    return list(tables), text


def _having(tables: dict[str, Table], names: list[str], header: str, flag: str) -> list[str]:
    having = [name for name in names if tables[name].named(header)]
    if names and not having and "prices" in tables:
        choices = listing(column.name for name in names for column in tables[name].columns)
        raise InputError(f"{flag} {shown(header)} names no column; the columns are {choices}")
    return having


def _filter_rows(tables: dict[str, Table], settings: ImportSettings) -> None:
    """--where filters the first table that has its column."""
    for text in dict(settings.where):
        names, header = _scoped(text, tables)
        if "prices" in tables or header != text:
            for name in _having(tables, names, header, "--where")[:1]:
                values = [value for column, value in settings.where if column == text]
                tables[name] = tables[name].where(tables[name].named(header)[0], values)


def _drop_columns(tables: dict[str, Table], settings: ImportSettings) -> None:
    for text in settings.ignore_columns:
        names, header = _scoped(text, tables)
        having = _having(tables, names, header, "--ignore-column")
        may_be_another = len(having) > 1 or ("prices" not in tables and header == text and " " not in header)
        for name in having:
            vital = _SOURCES[name].vital
            if not (may_be_another and vital and vital.within(header)):
                tables[name] = tables[name].without(tables[name].named(header))


class _Told(NamedTuple):
    """What one flag says of one table: that `value`, a column or a formula, has the `role`, perhaps in a `unit`."""

    flag: str
    role: str
    unit: str
    value: str


def _told_roles(tables: dict[str, Table], whole: dict[str, Table], settings: ImportSettings) -> dict[str, list[_Told]]:
    """By table. A role that several tables have goes to those with just that header, or the formula's headers."""
    short_forms = {
        "prices:price": settings.price_column,
        "prices:time": settings.time_column,
        "jobs:duration": settings.duration_column,
        "machines:power": settings.power_column,
        **{f"{name}:time": settings.of_series(name).time_column for name in SERIES},
    }
    given = [(f"--{role.partition(':')[2]}-column", role, header) for role, header in short_forms.items() if header]
    told: dict[str, list[_Told]] = {name: [] for name in tables}
    for flag, target, value in given + [("--column", *pair) for pair in settings.columns]:
        text, unit = role_and_unit(target)
        names, wanted = _scoped(text, tables)
        choices = [(name, role.name) for name in names for role in _SOURCES[name].roles]
        roles = {name: role for name, role in choices if same_name(role.replace("-", ""), wanted.replace("-", ""))}
        if names and not roles and "machines" in tables:
            raise InputError(
                f"--column: {shown(wanted)} is none of the roles {listing(dict.fromkeys(it for _, it in choices), 60)}"
            )
        is_plain = len(roles) == 1 and ("machines" in tables or wanted != text)
        if is_plain:
            meant = list(roles)
        elif roles and all(is_formula(value, whole[name]) for name in roles):
            meant = _having_all(whole, list(roles), target, value)
        else:
            meant = _having(tables, [name for name in roles if not is_formula(value, whole[name])], value, flag)
        for name in meant:
            told[name].append(_Told(flag, roles[name], unit, value))
    return told


def _having_all(tables: dict[str, Table], names: list[str], target: str, formula: str) -> list[str]:
    """Those of the tables `names` that have all the columns of the formula."""
    headers = parsed(formula).headers
    having = [name for name in names if all(map(tables[name].named, headers))]
    if len(having) > 1 and not headers:
        raise InputError(f"--column {shown(target)} fits several tables; put one first, as in {having[0]}:{target}")
    # With none, the table that has most of them names the one that it lacks.
    nearest = max(names, key=lambda name: sum(bool(tables[name].named(header)) for header in headers))
    return having or [nearest] * ("prices" in tables)


def _with_roles(table: Table, whole: Table, told: list[_Told], settings: ImportSettings) -> Table:
    """The `whole` table has the columns that are ignored too, for a formula to use."""
    named = {it: table.pick(it.value, it.flag) for it in told if not is_formula(it.value, whole)}
    table = replace(table, given={column.position: it.role for it, column in named.items() if not it.unit})
    for it in dict.fromkeys(told):
        if it not in named:
            table = with_formula(table, it.role, it.unit, it.value, whole, settings)
        elif it.unit:
            table = with_unit(table, it.role, it.unit, named[it])
    return table
