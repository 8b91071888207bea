"""Rows of cells as a file holds them, before anything is known of their meaning."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from ...model.errors import InputError

MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000


class Stored(str):
    """A number that the file stored as a number, so that its point is surely a decimal point."""

    __slots__ = ()


def stored(value: float) -> Stored:
    # Spreadsheets keep 15 digits; the rest is the noise of their arithmetic.
    return Stored(value if isinstance(value, int) else f"{value:.15g}")


def exact(value: Fraction) -> Stored:
    """A number that was worked out, to 18 decimals."""
    return Stored(f"{Decimal(round(value * 10**18)).scaleb(-18).normalize():f}")


@dataclass
class Grid:
    """`rows` are the rows that are not empty, with trimmed cells, and `lines` their line numbers.

    `notes` is text found beside the rows. `counted` is what a line number counts, where that is not lines.
    `header` is for a format that keeps names apart from the rows. `zone` is the named one of a program's times.
    The last two are for a workbook.
    """

    label: str
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    counted: str = ""
    header: list[str] | None = None
    zone: str | None = None
    hidden_lines: list[int] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)

    def place(self, line: int) -> str:
        return f"{self.label}: {self.counted} {line}" if self.counted else f"{self.label}:{line}"


def check_extent(label: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{label}: {rows:,} rows by {columns:,} columns is over the limit of {MAX_ROWS:,} rows or "
            f"{MAX_CELLS:,} cells; keep only the rows and columns that you need"
        )
