"""Numbers as people write them: 1.234,5 and 1,234.5, (12), 12-, € 3 and 90 min."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ..tables.grid import Stored

LONGEST_VALUE = 80
LARGEST_VALUE = 10**15

_PLAIN = re.compile(r"-?[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,30}))?")
_SIGNS = r"(?:[A-Z]{0,2}[$€£¥₹₩]|(?:EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|AUD|CAD|kr\.?)(?= ))"
_WRITTEN = re.compile(
    rf"""(?P<sign>[-+]?)\ ?(?P<before>{_SIGNS})?\ ?(?P<inner>[-+]?)
    (?P<digits>[0-9]{{1,3}}(?:[ '][0-9]{{3}})+(?:[.,][0-9]+)?|[0-9][0-9.,]*+|[.,][0-9]+)
    (?P<exponent>[eE][-+]?[0-9]{{1,3}})?(?P<trailing>-?)
    \ ?(?P<after>(?:[^\W\d_]|[$€£¥¢₹₩]|/(?=\ ?[kKM]?W))(?:[^\W\d_]|[$€£¥¢/. ])*)?""",
    re.VERBOSE,
)
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2014\u2010\u2011\u2019", "-----'", "\u200b\u200e\u200f")
_MISSING = frozenset(["", "-", "--", "---", "n/a", "#n/a", "na", "n.a.", "n/e", "nan", "null", "none", "k.a.", "n.v."])


class Number(NamedTuple):
    """A cell's number, and the text beside it."""

    value: Decimal
    unit: str


class BadCell(ValueError):
    """Its text completes a sentence about a cell: the duration "x" ..."""


def tidy(cell: str) -> str:
    """The cell with ASCII digits, dashes and spaces."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip()


def with_plain_spaces(cell: str) -> str:
    """For a phrase, in which a no-break space is a space. Line breaks stay."""
    return re.sub(r"[^\S\n]+", " ", cell)


def is_missing(cell: str) -> bool:
    return len(cell) < 6 and tidy(cell).lower() in _MISSING


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > LONGEST_VALUE:
        return None
    cell = tidy(cell).strip()
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    return _WRITTEN.fullmatch(cell.removesuffix(",-"))


def _readings(digits: str) -> dict[str, str]:
    """For each decimal mark under which the digits make sense, their plain form."""
    digits = digits.replace(" ", "").replace("'", "")
    readings = {}
    for mark in ".,":
        whole, _, fraction = digits.partition(mark)
        if (not fraction or fraction.isdigit()) and (
            not whole or whole.isdigit() or _GROUPED[_OTHER[mark]].fullmatch(whole)
        ):
            readings[mark] = f"{whole.replace(_OTHER[mark], '')}.{fraction}"
    return readings


def is_number(cell: str) -> bool:
    """Is it a number, perhaps with a unit?"""
    if _PLAIN.fullmatch(cell):
        return True
    match = _match(cell)
    return match is not None and bool(_readings(match["digits"]))


def shown_decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the cells give away, if they agree. 1.234 gives nothing away."""
    marks: set[str] = set()
    for cell in set(cells):
        if isinstance(cell, Stored) or not ("." in cell or "," in cell):
            continue
        if _PLAIN.fullmatch(cell):
            marks.add("." if "." in cell else ",")
        elif match := _match(cell):
            readings = _readings(match["digits"])
            if len(readings) == 1:
                marks.update(readings)
    return marks.pop() if len(marks) == 1 else None


def parse_number(cell: str, decimal_mark: str | None) -> Number:
    """`decimal_mark` settles a cell that could be read in two ways."""
    if _PLAIN.fullmatch(cell):
        return Number(Decimal(cell.replace(",", ".")), "")
    match = _match(cell)
    readings = _readings(match["digits"]) if match else {}
    if not match or not readings or len(signs := match["sign"] + match["inner"] + match["trailing"]) > 1:
        raise BadCell("is not a number")
    mark = "." if isinstance(cell, Stored) or match["exponent"] else decimal_mark
    if len(set(readings.values())) > 1 and mark is None:
        small, large = sorted(map(Decimal, readings.values()))
        raise BadCell(f"could be {small} or {large}; give --decimal point or --decimal comma")
    value = Decimal(signs + (readings.get(mark or ".") or readings.popitem()[1]) + (match["exponent"] or ""))
    if abs(value) >= LARGEST_VALUE:
        raise BadCell("is too large")
    return Number(value, " ".join(filter(None, (match["before"], match["after"]))).strip())


def parse_typed(text: str, decimal: str | None) -> Number:
    """A flag's value. `decimal` is that of --decimal."""
    return parse_number(text, {"point": ".", "comma": ","}.get(decimal or ""))
