"""Text to a grid, whichever character separates the cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ...model.errors import InputError, log
from ..cells.numbers import is_number
from .grid import MAX_CELLS, Grid, check_extent
from .layout import is_value

_SAMPLE_LINES = 300
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[ \t,;]*\n', re.IGNORECASE)
_DECORATION = re.compile(r"```\w*|[-=+:]*(?:--|==)[-=+:]*")
_LONGEST_ITEM = 300
_BULLET = re.compile(r"^(?:[-*•]|[0-9]{1,3}[.)]) +(?=[^\W\d])")
_NAMED = re.compile(r"[^\W\d]")
_BEFORE_AMOUNT = re.compile(r"(?: ?= ?| ?: |(?<![0-9]):| [-–] | )(?=[0-9])")
_COMMA_NUMBER = re.compile(r"[^\w,]{0,2}\d[\d. \xa0]*+(?:,\d[\d,.]*+)?[^\d,]{0,12}")


def split_text(text: str, label: str, pairs: bool = False) -> Grid:
    """With `pairs`, a line holds two values at least, so "8 129" and "8,129" are not one number."""
    check_extent(label, text.count("\n"), 1)
    if hint := _SEPARATOR_HINT.match(text):
        separator, text = hint[1], text[hint.end() - 1 :]
    else:
        separator = _find_separator(text, label, pairs)
    if not separator and (listed := _typed_list(text)):
        numbered = listed
    elif separator not in (" ", "  ", ""):
        if text.count(separator) > MAX_CELLS:
            raise InputError(f"{label}: over the limit of {MAX_CELLS:,} cells; keep only the columns that you need")
        numbered = _quoted_rows(text, separator, label)
    else:
        gap = re.compile(r" {2,}" if separator == "  " else r"\s+" if separator else "\n")
        numbered = [(line, gap.split(_unquoted(row), 1000)) for line, row in enumerate(text.split("\n"), 1)]
    grid = Grid(label, [], [], separator)
    for line, cells in numbered:
        row = list(map(str.strip, cells))
        first = next(filter(None, row), "")
        if first and not (first[0] in "`-=+:" and all(_DECORATION.fullmatch(cell) for cell in row if cell)):
            grid.rows.append(row)
            grid.lines.append(line)
    return grid


def _typed_list(text: str) -> list[tuple[int, list[str]]] | None:
    """Lines such as "Gear box 2.5 h" or "- Oven: 45 kW", as a name and an amount, if most lines are like that."""
    lines = [(line, row.strip()) for line, row in enumerate(text.split("\n"), 1) if row.strip()]
    if not any(_name_and_amount(row) for _, row in lines[:9]):
        return None
    pairs = [_name_and_amount(row) for _, row in lines]
    if 2 * sum(map(bool, pairs)) < len(lines) + 1:
        return None
    return [(line, pair or [row]) for (line, row), pair in zip(lines, pairs, strict=True)]


def _name_and_amount(line: str) -> list[str] | None:
    if len(line) > _LONGEST_ITEM or not _NAMED.match(line := _BULLET.sub("", line)) or is_value(line):
        return None
    for gap in _BEFORE_AMOUNT.finditer(line):
        amount = line[gap.end() :]
        # A bare number needs a mark before it: "Job 2" is only a name.
        if is_value(amount) and (gap[0].strip() or not re.fullmatch(r"[\d., ]+", amount)):
            return [line[: gap.start()], amount]
    return None


def _unquoted(line: str) -> str:
    line = line.strip()
    return line[1:-1] if len(line) > 1 and line[0] == line[-1] == '"' else line


def _quoted_rows(text: str, separator: str, label: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    numbered, line = [], 1
    try:
        for row in reader:
            # An unclosed quote swallows the rows that follow it.
            if reader.line_num > line and any(_holds_rows(cell, separator) for cell in row):
                raise InputError(f'{label}:{line}: a quote opens here and runs over other rows; close it, or type ""')
            numbered.append((line, row))
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise InputError(f"{label}:{line}: a cell starts here and does not end; check its quotes") from None
    return numbered


def _holds_rows(cell: str, separator: str) -> bool:
    lines = [line.split(separator) for line in cell.split("\n")[:-1]]
    return any(len(cells) > 1 and any(map(is_number, cells)) for cells in lines[:9])


def _find_separator(text: str, label: str, pairs: bool) -> str:
    """The separator that splits the most lines, or "" for a bare column."""
    filled = filter(None, (line.strip(" \n")[:20_000] for line in io.StringIO(text)))
    lines = [line for line in islice(filled, _SAMPLE_LINES) if not line.startswith("```")]
    lines = [line for line in lines if not line.startswith("#")] or lines
    unquoted = [re.sub(r'"[^"]*"', "q", line) for line in lines]
    shares = {mark: sum(mark in line for line in unquoted) for mark in "\t;|,"}
    # Commas are also found in numbers and names, and bars in zone codes, so they must do better than the others.
    best = max("\t;,|", key=lambda mark: shares[mark] * (1.5 if mark in "\t;" else 1))
    best = next((mark for mark in "\t;|," if _is_only_within_cells(best, mark, unquoted)), best)
    if best == "," and not pairs and _is_comma_column(lines, label):
        return ""
    if best == "," and not pairs:
        _refuse_names_with_decimals(lines, label)
    if shares[best] * 3 >= len(lines) and shares[best]:
        return best
    if sum("  " in line for line in lines) * 2 > len(lines):
        return "  "
    return " " if pairs or _is_spaced(lines) else ""


def _is_only_within_cells(mark: str, separator: str, lines: list[str]) -> bool:
    """Whether a header has the `separator` and not the `mark`, and each row below that has the mark has both."""
    header = next((at for at, line in enumerate(lines) if separator in line), None)
    if header is None or mark in lines[header]:
        return False
    rows = [line for line in lines[header:] if mark in line]
    # Above a header, there may be a title with a comma. Between digits, a comma may be a decimal mark.
    is_data = bool(rows) and bool(re.search("[0-9]", rows[0]))
    return is_data and all(separator in re.sub("(?<=[0-9]),(?=[0-9])", "", row) for row in rows)


def _is_comma_column(lines: list[str], label: str) -> bool:
    """Is this one column of numbers with decimal or thousands commas, perhaps under a title?"""
    body = [line for line in lines if _COMMA_NUMBER.fullmatch(line)]
    others = [line for line in lines if not _COMMA_NUMBER.fullmatch(line)]
    if any("," in line for line in others) or not all(map(is_number, body)) or not any("," in line for line in body):
        return False
    if not others and all("," in line for line in body):
        firsts = [line.partition(",")[0] for line in body]
        if len(body) > 3 and any(firsts == [str(n) for n in range(low, low + len(body))] for low in (0, 1)):
            raise InputError(f'{label}: is "{body[0]}" one number or two columns? Add a header line')
        log.warning('%s: "%s" is read as one number; if it is two columns, add a header line', label, body[0])
    return True


def _refuse_names_with_decimals(lines: list[str], label: str) -> None:
    """In "Gear 2,5 h" the comma may be a decimal mark. In a list of "Job 1,5 h" and "Job 2,3 h" it is not."""
    found = [re.fullmatch(r"([^,0-9]+) [0-9]{1,3},[0-9]{1,2} ?[^\W\d]+", line[:_LONGEST_ITEM]) for line in lines]
    if all(found) and len({match[1] for match in found if match}) == len(lines) > 1:
        raise InputError(f'{label}: is the comma in "{lines[0]}" a decimal mark? Put a semicolon after each name')


def _is_spaced(lines: list[str]) -> bool:
    """Single spaces also stand in names and before units, so they separate only where nothing else makes sense."""
    words = [line.split() for line in lines]
    counts = Counter(map(len, words))
    if len(counts) != 1 or 1 in counts:
        return False
    if len(words) == 1:
        return all(map(is_number, words[0])) and not is_number(lines[0])
    has_header = not re.search(r"\d", lines[0])
    is_dated = bool(re.match(r"\d+[-./:]\d+[-./:]?\d* ", lines[0]))
    return (has_header or is_dated) and all(is_number(row[-1]) for row in words[1:])
