"""What a file may leave open. Each field is the flag of bpm-import with that name."""

import os
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class ImportSettings:
    """How to read a plant's tables.

    price_column, time_column, duration_column, power_column: a header, a part of one, or a position from 1.
    columns: (role, header) pairs, which give columns their roles. The four above are short for some.
    where: (column, value) pairs; only the rows that have them are read.
    ignore_columns: those to drop.
    unit: that of the prices, such as "EUR/MWh".
    timezone: that of the plan, and of times that name none.
    day_first, decimal: how to read 01/02/2025 and 1.234, where the file does not tell.
    stamps: whether a row's time is the start or the end of its slot.
    begin, end: --from and --to, the period to keep.
    slot_minutes: the slot length, or "auto" for the longest that overstates the jobs by less than 1 %.
    encoding: the code page of files that are not Unicode.
    add_prices: numbers, or files of tariffs, to add to the prices.
    price_factor: what the sum is multiplied by, for a tax.
    downtime, changeovers: the files of those tables.
    jobs_sheet, machines_sheet, prices_sheet, downtime_sheet, changeovers_sheet, plan_sheet: a workbook's sheets.
    """

    price_column: str | None = None
    time_column: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    ignore_columns: tuple[str, ...] = ()
    unit: str | None = None
    timezone: str | None = None
    day_first: bool | None = None
    stamps: Literal["start", "end"] | None = None
    begin: str | None = None
    end: str | None = None
    slot_minutes: int | Literal["auto"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    jobs_sheet: str | None = None
    machines_sheet: str | None = None
    prices_sheet: str | None = None
    duration_column: str | None = None
    power_column: str | None = None
    add_prices: tuple[str | float | os.PathLike[str], ...] = ()
    price_factor: float | None = None
    downtime: str | os.PathLike[str] | None = None
    changeovers: str | os.PathLike[str] | None = None
    downtime_sheet: str | None = None
    changeovers_sheet: str | None = None
    plan_sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()

    @property
    def slot_seconds(self) -> int:
        """0 unless a length is given."""
        return 0 if self.slot_minutes == "auto" else 60 * (self.slot_minutes or 0)
