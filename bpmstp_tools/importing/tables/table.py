"""One reader for every kind of table: a file becomes named columns of text."""

import os
import re
import shlex
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from itertools import islice, zip_longest
from typing import Any, TypeVar

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, listing, shown
from ..cells.numbers import BadCell, is_missing, is_number, shown_decimal_mark
from ..cells.words import TOTAL, Words, folded, same_name
from ..settings import ImportSettings, TableSource, flag_of
from .arithmetic import HEADER
from .delimited import split_text
from .grid import MAX_ROWS, Grid, check_extent
from .in_memory import grid_of
from .json_rows import is_json, read_json
from .layout import find_end, find_layout, is_value, sample
from .other_formats import refuse_other_formats
from .source import decode, file_label, read_bytes
from .workbook import is_workbook, read_sheets
from .xml_rows import is_xml, read_xml

MAX_COLUMNS = 2000
# The roles that the values of a series or of bands can have.
VALUE_ROLES = "price", "power", "carbon"
_SPARE_ROWS = 1000
_MOST_LINES_NAMED = 8
_LONGEST_ADVICE, _MOST_CHOICES, _UPPER_HEADERS = 400, 24, 3
# What a spreadsheet shows for a formula that failed, in any language.
_ERROR_VALUE = re.compile(r"#[^\s#][A-ZÄÖÜ/0 ¡¿]+[!?]|#N/A|#NV|Err:\d{3}")
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Column:
    """`header` is "" if there is none. `position` counts from 1. A derived column has the `origin` of its cells.

    One that only gives another column a unit is the `copy_of` the column at that position.
    """

    header: str
    position: int
    cells: list[str]
    origin: str = ""
    copy_of: int = 0

    @property
    def name(self) -> str:
        return self.origin or self.header or f"column {self.position}"

    @property
    def distinct(self) -> list[str]:
        """Its different cells, in their order, without those that are missing."""
        return [cell for cell in dict.fromkeys(self.cells) if not is_missing(cell)]

    @property
    def counts_rows(self) -> bool:
        return any(all(cell == str(row) for row, cell in enumerate(self.cells, low)) for low in (0, 1))


@dataclass(frozen=True)
class Table:
    """`lines` has each row's line number, and `notes` the text around the table, such as its title.

    `name` is that of its flag, and `shared` are the folded headers that other tables of the import have too. `given`
    has the roles that flags give, by the column's position.
    """

    grid: Grid
    columns: list[Column]
    lines: list[int]
    notes: list[str]
    name: str = ""
    shared: frozenset[str] = frozenset()
    given: dict[int, str] = field(default_factory=dict)
    # That of its times that name none, where --timezone gives this table one.
    zone: tzinfo | None = None
    # The positions of the columns by which --where has picked its rows.
    filtered: frozenset[int] = field(default=frozenset(), kw_only=True)
    noticed: set[str] = field(default_factory=set, kw_only=True)
    _known: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def kind(self) -> str:
        """The flag whose tables it is read like: base-load for a file of --add-base-load."""
        flag = flag_of(self.name)
        return flag if flag == "add-price" else flag.removeprefix("add-")

    @property
    def label(self) -> str:
        return self.grid.label

    @property
    def scope(self) -> str:
        """What leads the value of --stamps, --unit or --timezone, so that it means this table."""
        return "" if self.name in ("", "prices") else f"{self.name}:"

    def place(self, row: int) -> str:
        return self.grid.place(self.lines[row])

    def notice_once(self, notice: str) -> None:
        if notice not in self.noticed:
            self.noticed.add(notice)
            log.warning("%s: %s", self.label, notice)

    def read_once(self, read: Callable[["Table", ImportSettings], Value], settings: ImportSettings) -> Value:
        """What `read` makes of its cells, which is kept for other periods. It must not depend on the period."""
        key = read, settings.begin is None, settings.stamps, settings.slot_minutes
        if key not in self._known:
            self._known[key] = read(self, settings)
        known: Value = self._known[key]
        return known

    def address(self, column: Column) -> str:
        """How a flag names this column, and none of another table."""
        name = column.name if len(self.named(column.name)) == 1 else f"column {column.position}"
        return f"{self.name}:{name}" if folded(name) in self.shared or name != column.name else name

    def keeping(self, column: Column, value: str) -> str:
        """The flag that keeps the rows with this `value`."""
        return f"--where {quoted(f'{self.address(column)}={value}')}"

    def ignoring(self, column: Column) -> str:
        return f"add --ignore-column {quoted(self.address(column))}"

    def giving(self, role: str, column: Column | None = None) -> str:
        """Advice on --column, for that column or for one that the user picks."""
        is_scoped = bool(self.shared.intersection(folded(it.name) for it in ([column] if column else self.columns)))
        value = quoted(f"{f'{self.name}:' * is_scoped}{role}={column.name if column else 'HEADER'}")
        return f"{'add' if column else 'name it with'} --column {value}"

    def term(self, column: Column) -> str:
        """How a formula names this column."""
        is_plain = len(self.named(column.name)) == 1 and HEADER.fullmatch(f"[{column.name}]")
        return f"[{column.name}]" if is_plain else f"[column {column.position}]"

    def computing(self, role: str, unit: str, pattern: str, *columns: Column) -> str:
        """Advice on a formula. `pattern` has a {} for each of the `columns`, as in "{} + {} * {}". `unit` may be ""."""
        target = f"{self.name}:" * bool(self.name) + role + f" ({unit})" * bool(unit)
        return f"add --column {quoted(f'{target}={pattern.format(*map(self.term, columns))}')}"

    def adding(self, role: str, columns: list[Column], unit: str = "") -> str:
        """Advice on the formula for the sum of these columns."""
        return self.computing(role, unit, " + ".join(["{}"] * len(columns)), *columns)

    def or_adding(self, role: str, columns: list[Column], parts: list[Column]) -> str:
        """The end of a refusal for several `columns`. A sum is spelt out only for plain `parts` of one amount."""
        if parts:
            return f"; for the sum of the parts, {self.adding(role, parts)}"
        return f'; a formula can also sum columns, as in --column "{self.scope}{role}=[A] + [B]"' * (len(columns) > 1)

    def upper_headers(self, column: Column) -> list[str]:
        """For a header that several columns share, the cells above it. One that spans columns stands in the first."""
        if len(self.named(column.name)) < 2:
            return []
        rows = self.grid.rows[: bisect_left(self.grid.lines, self.lines[0])] if self.lines else []
        cells = [next(filter(None, reversed(row[1 : column.position])), "") for row in rows]
        return [cell for cell in cells if cell and cell not in column.header]

    def choices(self, columns: list[Column]) -> str:
        """For a message. Those that share a header go by their position."""

        def choice(column: Column) -> str:
            if len(self.named(column.name)) < 2:
                return shown(column.name)
            headers = [*self.upper_headers(column)[-_UPPER_HEADERS:], column.name]
            return f'"column {column.position}" (headed {shown(" / ".join(headers))})'

        more = len(columns) - _MOST_CHOICES
        return ", ".join(map(choice, columns[:_MOST_CHOICES])) + f" and {more} more" * (more > 0)

    def with_derived(self, role: str, unit: str, cells: list[str], used: list[Column], origin: str) -> "Table":
        """With a new column in that role, made from the `used` ones. Messages call it by its `origin`.

        `grid.exact` writes a number as a cell.
        """
        return self.with_column(role, Column(f"{role} ({unit})" if unit else role, 0, cells, origin), used)

    def with_column(self, role: str, column: Column, used: list[Column]) -> "Table":
        """With one more column in that role. The `used` ones go, unless they were given a role of their own."""
        position = max([MAX_COLUMNS, *self.given]) + 1
        spent = {it.position for it in used}.difference(self.given)
        columns = [*(it for it in self.columns if it.position not in spent), replace(column, position=position)]
        return replace(self, columns=columns, given=self.given | {position: role})

    def chosen(self, role: str) -> Column | None:
        return next((column for column in self.columns if self.given.get(column.position) == role), None)

    def chosen_values(self) -> Column | None:
        return next(filter(None, map(self.chosen, VALUE_ROLES)), None)

    def fault(self, column: Column, row: int, what: str, problem: object) -> InputError:
        cell = column.cells[row]
        if is_error_value(cell):
            problem = "is a formula that failed; mend it, and save the workbook from a spreadsheet"
        return InputError(f"{self.place(row)}: the {what} " + (f"{shown(cell)} {problem}" if cell else "is missing"))

    def keep(self, rows: Iterable[int]) -> "Table":
        rows = list(rows)
        if rows == list(range(len(self.lines))):
            return self
        columns = [replace(column, cells=[column.cells[row] for row in rows]) for column in self.columns]
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def without_total(self) -> "Table":
        """A last row that is labelled as a total, below other rows, is skipped with a notice."""
        if len(self.lines) < 2 or not any(TOTAL.are(column.cells[-1]) for column in self.columns):
            return self
        log.warning("%s: skipped as a total", self.place(-1))
        return self.keep(range(len(self.lines) - 1))

    def same(self, column: Column) -> Column:
        """The column that `column` became when rows were dropped."""
        return next(own for own in self.columns if own.position == column.position)

    def without(self, columns: list[Column]) -> "Table":
        return replace(self, columns=[column for column in self.columns if column not in columns])

    def named(self, name: str) -> list[Column]:
        """The columns with this header, in any letter case. The third is also called "column 3"."""
        found = [column for column in self.columns if same_name(column.name, name)]
        found = found or [column for column in self.columns if same_name(f"column {column.position}", name)]
        return found or [column for column in self.columns if folded(column.name) == folded(name) != ""]

    def matching(self, name: str) -> list[Column]:
        """The columns that a flag's value may name, by their header, a part of it, or their position."""
        found = self.named(name) or [column for column in self.columns if str(column.position) == name.strip()]
        found = found or [column for column in self.columns if f" {folded(name)} " in f" {folded(column.name)} "]
        return found or [column for column in self.columns if folded(name) in folded(column.name)]

    def pick(self, name: str, flag: str) -> Column:
        """The one column that a flag names."""
        found = self.matching(name)
        if len(found) != 1:
            problem = "fits several columns" if found else "fits none of the columns"
            raise InputError(f"{self.label}: {flag} {shown(name)} {problem}: {self.choices(found or self.columns)}")
        return found[0]

    def decimal_mark(self, column: Column, settings: ImportSettings) -> str | None:
        """The mark that settles 1.234: the column's own, else the flag's, else that of the rest of the file."""
        mark = shown_decimal_mark(column.cells) or {"point": ".", "comma": ",", None: None}[settings.decimal]
        samples = (sample(other.cells) for other in self.columns if other is not column)
        others = [] if mark else [cell for some in samples if holds_numbers(some) for cell in some]
        # A file's separator was chosen to differ from its decimal mark, but says nothing of thousands marks.
        usual = {",": ".", ";": ","}.get(self.grid.separator)
        if usual == "," and not any(cell[-1:].isalpha() for cell in column.cells):
            # A spreadsheet writes its bare numbers in its own way, and leaves a text such as "3.5 h" as it was typed.
            others = [cell for cell in others if not cell[-1].isalpha()]
        mark = mark or shown_decimal_mark(others)
        if mark is None and usual and not any({".": ",", ",": "."}[usual] in cell for cell in column.cells):
            return usual
        return mark

    def read(self, column: Column, what: str, read: Callable[[str, int], Value]) -> list[Value]:
        """`read` of each cell and its row. The error for a BadCell names the other faulty lines too."""
        values, faulty = [], []
        for row, cell in enumerate(column.cells):
            try:
                if is_error_value(cell):
                    raise BadCell
                values.append(read(cell, row))
            except BadCell as problem:
                faulty.append((row, problem))
        if faulty:
            lines = [str(self.lines[row]) for row, _ in faulty[1:]]
            named = ", ".join(lines[:_MOST_LINES_NAMED]) + " and more" * (len(lines) > _MOST_LINES_NAMED)
            others = f" (see also line{'s' * (len(lines) > 1)} {named})" if lines else ""
            raise InputError(f"{self.fault(column, faulty[0][0], what, faulty[0][1])}{others}")
        return values


def quoted(value: str) -> str:
    """A flag's value as it is typed into a shell, and whole."""
    if len(value) > _LONGEST_ADVICE or not value.isprintable():
        return shown(value)
    return shlex.quote(value) if re.search(r'["`!\\]|\$[^/) ]', value) else f'"{value}"'


def is_error_value(cell: str) -> bool:
    return cell[:1] in "#E" and bool(_ERROR_VALUE.fullmatch(cell))


def holds_numbers(cells: list[str]) -> bool:
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def read_grid(
    path: TableSource,
    name: str,
    settings: ImportSettings,
    sheet: str | None,
    topic: Words,
    flag: str,
    most_rows: int = MAX_ROWS,
) -> Grid:
    """The cells of a file of any format, or of the rows called `name`.

    In a workbook, `sheet` or else the words of `topic` pick the sheet.
    """
    if not isinstance(path, str | os.PathLike):
        return grid_of(path, name)
    label, data = file_label(path), read_bytes(path)
    if is_workbook(data):
        return _pick_sheet(read_sheets(data, label), label, sheet, topic, flag)
    if sheet is not None:
        raise InputError(f"{label}: not a workbook, so {flag} does not apply")
    text = decode(data, label, settings.encoding)
    refuse_other_formats(text, label)
    if is_json(text) or is_xml(text):
        return read_json(text, label) if is_json(text) else read_xml(text, label)
    # Titles, totals and notes may come on top of the rows that count.
    if not settings.where and text.count("\n") > most_rows + _SPARE_ROWS:
        filled = (line for line in text.split("\n") if line.strip(",; \t"))
        if next(islice(filled, most_rows + _SPARE_ROWS, None), None):
            raise InputError(f"{label}: more rows than the limit of {most_rows:,}; pick some with --where")
    grid = split_text(text, label)
    if not grid.rows:
        raise InputError(f"{label}: the file is empty")
    return grid


def _pick_sheet(sheets: dict[str, Grid], label: str, wanted: str | None, topic: Words, flag: str) -> Grid:
    if not sheets:
        raise InputError(f"{label}: the workbook is empty")
    if wanted is not None:
        found = [name for name in sheets if same_name(name, wanted)]
    else:
        tables = [name for name, grid in sheets.items() if any(any(map(is_value, row)) for row in grid.rows[:200])]
        headed = [name for name in tables if any(any(map(topic.within, row[:99])) for row in sheets[name].rows[:9])]
        named = [name for name in sheets if topic.are(name)]
        found = named if len(named) == 1 else [name for name in tables if topic.within(name)]
        found = found or headed or tables or list(sheets)
    if len(found) != 1:
        raise InputError(f"{label}: pick a sheet with {flag}: {listing(found or sheets)}")
    return sheets[found[0]]


def as_table(grid: Grid, may_be_empty: bool = False) -> Table:
    if not grid.rows:
        if not may_be_empty:
            raise InputError(f"{grid.label}: no rows of data")
        return Table(grid, [], [], [])
    if len(grid.rows) == 1 and len(grid.rows[0]) > 1 and all(map(is_number, grid.rows[0])) and not grid.header:
        grid = replace(grid, rows=[[cell] for cell in grid.rows[0]], lines=grid.lines * len(grid.rows[0]))
    width = max(map(len, grid.rows))
    check_extent(grid.label, len(grid.rows), width)
    if width > MAX_COLUMNS:
        raise InputError(f"{grid.label}: {width:,} columns is over the limit of {MAX_COLUMNS:,}")
    header, titles, first = find_layout(grid)
    _notice_titles(grid, titles, header is not None)
    # Exports that were joined end to end repeat their header.
    own_header = grid.rows[titles] if first > titles else None
    end = find_end(grid, first, own_header)
    body = [at for at in range(first, end) if grid.rows[at] != own_header and not _is_comment(grid.rows[at])]
    if not body and not may_be_empty:
        raise InputError(f"{grid.label}: no rows of data under {_row_text(grid.rows[min(titles, len(grid.rows) - 1)])}")
    if header and any(header) and grid.separator == ",":
        _refuse_split_numbers(grid, header, body)
    if hidden := sorted({grid.lines[at] for at in body}.intersection(grid.hidden_lines)):
        log.warning(
            "%s: a hidden row is read like the others; delete it to leave it out%s",
            grid.place(hidden[0]),
            and_more(hidden),
        )
    cells = zip_longest(header or [], *(grid.rows[at] for at in body), fillvalue="")
    columns = [Column(" ".join(name.split()), at, rest) for at, (name, *rest) in enumerate(cells, 1)]
    notes = grid.notes + [" ".join(filter(None, row)) for row in grid.rows[:titles]]
    return Table(grid, columns, [grid.lines[at] for at in body], notes)


def _notice_titles(grid: Grid, count: int, has_header: bool) -> None:
    """One notice for those that could be data."""
    doubtful = []
    for line, row in zip(grid.lines, grid.rows[:count], strict=False):
        if any(map(is_value, row)) or not (has_header or row[0].startswith("#")):
            doubtful.append((grid.place(line), _row_text(row)))
        else:
            log.info("%s: skipped as a title: %s", grid.place(line), _row_text(row))
    if doubtful:
        log.warning("%s: skipped as a title: %s%s", *doubtful[0], and_more(doubtful))


def _row_text(row: list[str]) -> str:
    return shown(", ".join(filter(None, row)))


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not any(map(is_value, row[1:]))


def _refuse_split_numbers(grid: Grid, header: list[str], body: list[int]) -> None:
    last = max((at for at, name in enumerate(header) if name), default=0)
    for at in body:
        row = grid.rows[at]
        if len(row) > last + 1 and any(re.match(r"[0-9]", cell) and not is_missing(cell) for cell in row[last + 1 :]):
            raise InputError(
                f"{grid.place(grid.lines[at])}: more cells than the header has; "
                'a comma in a number or a name needs quotes, as in "2,5"'
            )
