"""What a file may leave open. Each field is the flag of bpm-import with that name."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from numbers import Number
from typing import Any, Literal

# A file, rows, columns by their headers, or a data frame.
TableSource = str | os.PathLike[str] | Iterable[Any]
# The flags of the series beside the prices.
SERIES = "later-prices", "sell-price", "base-load", "solar", "cap", "add-price", "add-base-load", "carbon"
# All flags that read a table.
TABLE_FLAGS = (
    *("jobs", "machines", "prices", "downtime", "add-downtime", "changeovers", "plan", "resources", "peak-charge"),
    *SERIES,
)
PEAK_BASES = "once", "repeating"
# The flags that take several files, with their settings.
ADDED = {"add-price": "add_prices", "add-downtime": "add_downtime", "add-base-load": "add_base_load"}


def flag_of(name: str) -> str:
    """That of a table. The name add-price-2 is that of the second value of --add-price."""
    flag, _, number = name.rpartition("-")
    return flag if flag in ADDED and number.isdecimal() else name


def is_table_name(name: str) -> bool:
    return flag_of(name) in TABLE_FLAGS


def reaches(scope: str, name: str) -> bool:
    """Whether a value that begins with `scope` and a colon is for the table of that `name`."""
    return scope in (name, flag_of(name), f"{name}-1")


def role_and_unit(target: str) -> tuple[str, str]:
    """The parts of "jobs:duration (min)". The unit may be ""."""
    role, _, unit = target.partition("(")
    return (role.strip(), unit.strip()[:-1].strip()) if unit.strip().endswith(")") else (target, "")


@dataclass(frozen=True, kw_only=True)
class ImportSettings:
    """How to read a plant's tables.

    price_column, time_column, duration_column, power_column: a header, a part of one, or a position from 1.
    columns: (role, header) pairs, which give columns their roles. The four above are short for some.
        A role may have a unit, and the header may be a formula: ("duration (min)", "[prep] + [each] * [qty]").
    where: (column, value) pairs; only the rows that have them are read. ("status!", "done") leaves those out.
    ignore_columns: those to drop.
    unit: that of the prices, such as "EUR/MWh".
    timezone: that of the plan, and of times that name none.
    day_first, decimal: how to read 01/02/2025 and 1.234, where the file does not tell.
    stamps: whether a row's time is the start or the end of its slot.
    series_settings: (setting, value) pairs for another table than the prices, as in ("stamps", "base-load:end").
    begin, end: --from and --to, the period to keep, as text, dates or datetimes.
    slot_minutes: the slot length, or "auto" for the longest that overstates the jobs by less than 1 %.
    encoding: the code page of files that are not Unicode.
    add_prices: numbers, or files of tariffs, to add to the prices.
    price_factor: what the sum is multiplied by, for a tax.
    add_downtime, add_base_load: more tables of downtime, and more amounts or tables of base load, which add up.
    downtime, changeovers, resources: those tables, as files, rows or data frames.
    base_load, solar, cap, sell_price, peak_charge: each an amount, such as "80 kW" or "119 EUR/kW", or a table.
    typical: whether a load, solar or carbon export of other dates may stand in.
    peak_so_far: the peak that the billing period has reached.
    peak_basis: "once" sets a whole peak charge against the plan, and "repeating" the plan's share of its days.
    carbon: the g/kWh of power from the grid, as an amount or a table.
    carbon_price: money for each tonne, such as "100 EUR/t", which is added to the prices after any tax.
    later_prices: an amount, a table or "typical", for the time after the prices end.
    freeze, move_cost: for replan, how long the plan stays as it is, and the price of moving a later job.
    drop_cost: the price of leaving an order out, for each order that has none of its own.
    loads: whether machines with a capacity take several jobs at once, by their sizes and recipes.
    jobs_sheet, machines_sheet, prices_sheet, downtime_sheet, changeovers_sheet, plan_sheet: a workbook's sheets.
    resources_sheet, base_load_sheet, solar_sheet, cap_sheet: the same.
    sell_price_sheet, peak_charge_sheet, later_prices_sheet: the same.
    add_price_sheet, add_downtime_sheet, add_base_load_sheet, carbon_sheet: the same.
    """

    price_column: str | None = None
    time_column: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    ignore_columns: tuple[str, ...] = ()
    unit: str | None = None
    timezone: str | None = None
    day_first: bool | None = None
    stamps: Literal["start", "end"] | None = None
    begin: str | date | None = None
    end: str | date | None = None
    slot_minutes: int | Literal["auto"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    jobs_sheet: str | None = None
    machines_sheet: str | None = None
    prices_sheet: str | None = None
    duration_column: str | None = None
    power_column: str | None = None
    add_prices: tuple[float | TableSource, ...] = ()
    price_factor: float | None = None
    downtime: TableSource | None = None
    changeovers: TableSource | None = None
    downtime_sheet: str | None = None
    changeovers_sheet: str | None = None
    plan_sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    series_settings: tuple[tuple[str, str], ...] = ()
    resources: TableSource | None = None
    base_load: float | TableSource | None = None
    solar: float | TableSource | None = None
    typical: bool = False
    cap: float | TableSource | None = None
    sell_price: float | TableSource | None = None
    peak_charge: float | TableSource | None = None
    peak_so_far: float | str | None = None
    later_prices: float | TableSource | None = None
    freeze: str | timedelta | None = None
    move_cost: float | str | None = None
    resources_sheet: str | None = None
    base_load_sheet: str | None = None
    solar_sheet: str | None = None
    cap_sheet: str | None = None
    sell_price_sheet: str | None = None
    peak_charge_sheet: str | None = None
    later_prices_sheet: str | None = None
    drop_cost: float | str | None = None
    loads: bool = False
    add_downtime: tuple[TableSource, ...] = ()
    add_base_load: tuple[float | TableSource, ...] = ()
    add_price_sheet: str | None = None
    add_downtime_sheet: str | None = None
    add_base_load_sheet: str | None = None
    peak_basis: Literal["once", "repeating"] | None = None
    carbon: float | TableSource | None = None
    carbon_price: float | str | None = None
    carbon_sheet: str | None = None

    def __post_init__(self) -> None:
        """NumPy's numbers, as a data frame's cells are, become Python's. What is added becomes a tuple."""
        for key in ADDED.values():
            values = getattr(self, key)
            is_one = isinstance(values, str | os.PathLike | Number | Mapping) or hasattr(values, "columns")
            object.__setattr__(self, key, (values,) if is_one else tuple(values))
        for key, value in vars(self).items():
            if isinstance(value, Number) and hasattr(value, "item"):
                object.__setattr__(self, key, value.item())

    @property
    def slot_seconds(self) -> int:
        """0 unless a length is given."""
        return 0 if self.slot_minutes == "auto" else 60 * (self.slot_minutes or 0)

    def of_flag(self, flag: str) -> Any:
        """The setting for a `flag` such as base-load."""
        return getattr(self, flag.replace("-", "_"))

    def of_series(self, flag: str) -> "ImportSettings":
        """How to read the series of a `flag` other than --prices: with its own settings, and those for all files."""
        shared = ImportSettings(day_first=self.day_first, decimal=self.decimal, encoding=self.encoding)
        scoped = [(setting, *value.partition(":")) for setting, value in self.series_settings]
        # A setting for one file goes before that for all files of its flag.
        scoped.sort(key=lambda it: len(it[1]))
        own: dict[str, Any] = {setting: value.strip() for setting, name, _, value in scoped if reaches(name, flag)}
        return replace(shared, **own)


def values_of(flag: str, settings: ImportSettings) -> dict[str, Any]:
    """The amounts and tables that a flag gives, by the names that other flags call them."""
    if flag not in ADDED:
        return {} if (value := settings.of_flag(flag)) is None else {flag: value}
    values = getattr(settings, ADDED[flag])
    return {f"{flag}-{number}" if len(values) > 1 else flag: value for number, value in enumerate(values, 1)}
