"""CSV that a spreadsheet opens without running any of it, whichever separator its locale expects."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .text import printable

Cell = str | int | float | None
Rows = Iterator[Sequence[Cell]]

# Where the separator is a semicolon or a tab, a spreadsheet heeds no quote after a comma. So a cell can also begin
# after a semicolon or a line break within the text. Tabs are spelled out.
_BEFORE_FORMULA = re.compile(r"""(^|[;\n])(?=[\s"']*[=+\-@＝＋－＠])""")
_NEEDS_QUOTES = re.compile(r'[",;\n]')


def csv_lines(rows: Iterable[Sequence[Cell]]) -> Iterator[str]:
    """Each row as CSV, without its line ending."""
    for row in rows:
        yield ",".join(map(csv_cell, row))


def csv_cell(value: Cell) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if value.isalnum():
        return value
    # The apostrophe is a spreadsheet's own mark for text that looks like a formula.
    text = _BEFORE_FORMULA.sub(r"\1'", printable(value, keep="\n"))
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
