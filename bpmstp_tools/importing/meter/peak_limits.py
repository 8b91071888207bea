"""The powers in a table of peak charges: where a tier begins and ends, a contract's floor, and the peak so far."""

import re
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells import words
from ..cells.measures import power_unit
from ..cells.money import names_money
from ..cells.numbers import is_missing, is_number
from ..cells.words import Words
from ..prices.alternatives import ABOVE, BELOW
from ..prices.price_column import is_label
from ..settings import ImportSettings
from ..tables.roles import Role
from ..tables.table import Column, Table, quoted
from .peak_prices import PER_POWER
from .power_column import read_typed_powers

_SO_FAR = Words("so_far paid reached to_date mtd ytd current_peak bisher* erreicht* atteint*")
_FLOOR = Words("floor minimum min_billed contract* mindest* vertrag* souscrit* contrat*")
LIMIT_ROLES = (
    Role("peak-so-far", _SO_FAR),
    Role("floor", _FLOOR),
    Role("above", ABOVE | words.START | Words("threshold lower schwelle")),
    Role("up-to", BELOW | Words("to upper")),
)
_AMOUNT = r"\d(?:[\d.,']| (?=\d{3}))*"
# As in "first 100 kW" or "100-500 kW".
_POWERS = re.compile(
    rf"(?:({_AMOUNT}) ?(?:kW|kVA|MW)? ?(?:-|–|to|bis|a|à) ?)?({_AMOUNT}) ?(kW|kVA|MW)\b", re.IGNORECASE
)
_OTHER = Words("charge % kwh mwh gwh h hours")
_NO_LIMIT = Words("unlimited inf infinity no_limit rest above over more unbegrenzt daruber")


class Limits(NamedTuple):
    """Those of one row, in kW."""

    so_far: float | None
    floor: float | None
    above: float | None
    up_to: float | None


def limit_columns(table: Table) -> dict[Column, str]:
    """The columns of powers, each with its role, or with "" if its header does not tell."""
    found = {}
    for column in table.columns:
        cells = [cell for cell in column.cells if not _is_open(cell)]
        if given := table.given.get(column.position):
            if any(given == role.name for role in LIMIT_ROLES):
                found[column] = given
        elif all(map(is_number, cells)) and not any(map(_is_price, (column.header, *cells))):
            role = next((role.name for role in LIMIT_ROLES if role.words.within(column.header)), "")
            has_unit = any(power_unit(_in_kw(text), whole=False) for text in (column.header, *cells))
            if (has_unit and (role or cells)) or role == "peak-so-far":
                found[column] = role
    return found


def read_limits(table: Table, price: Column, settings: ImportSettings) -> tuple[list[Limits], list[Column]]:
    """Each row's, and the columns that they come from."""
    found = limit_columns(table.without([price]))
    free = [it for it in table.without([price, *found]).columns if it.position not in table.given]
    found |= dict.fromkeys(filter(_may_hold_powers, free), "")
    by_role: dict[str, list[float | None]] = {}
    for column, role in found.items():
        if not role or role in by_role:
            flag = quoted(f"{table.scope}ROLE={column.name}")
            raise InputError(
                f"{table.label}: the column {shown(column.name)} may hold powers; add --column {flag}, where ROLE is "
                f'"peak so far", "floor", or for tiers "above" or "up to"; '
                f"to go on without it, {table.ignoring(column)}"
            )
        by_role[role] = _powers(table, column, settings)
    none: list[float | None] = [None] * len(table.lines)
    limits = list(map(Limits, *(by_role.get(role.name, none) for role in LIMIT_ROLES)))
    worded = next((it for it in free if any(map(_POWERS.search, it.cells))), None)
    if worded is None or by_role.keys() & {"above", "up-to"}:
        return limits, list(found)
    return _with_worded_tiers(limits, table, worded, settings), [*found, worded]


def _may_hold_powers(column: Column) -> bool:
    """Bare numbers that are too large for hours or days."""
    cells = [cell for cell in column.cells if not _is_open(cell)]
    is_bare = all(re.fullmatch(r"[\d.,]+", cell) and is_number(cell) for cell in cells)
    is_large = any(re.match(r"[1-9]\d\d|[4-9]\d", cell) for cell in cells)
    return is_bare and is_large and not (is_label(column) or _is_price(column.header) or _OTHER.within(column.header))


def _with_worded_tiers(limits: list[Limits], table: Table, column: Column, settings: ImportSettings) -> list[Limits]:
    """From cells such as "first 100 kW", "next 400 kW", "100-500 kW" and "over 500 kW"."""
    matches = list(map(_POWERS.search, column.cells))
    firsts, lasts = (
        _powers(
            table, replace(column, cells=[f"{it[at]} {it[3]}" if it and it[at] else "" for it in matches]), settings
        )
        for at in (1, 2)
    )
    tiers: list[Limits] = []
    for row, (cell, own, first, last) in enumerate(zip(column.cells, limits, firsts, lasts, strict=True)):
        if last is None or first is not None:
            tiers.append(own._replace(above=first, up_to=last))
        elif Words("next nachste* weitere* suivant*").within(cell) and tiers and (before := tiers[-1].up_to):
            tiers.append(own._replace(above=before, up_to=before + last))
        elif _FLOOR.within(cell):
            tiers.append(own._replace(floor=last))
        elif len(re.findall(rf"{_AMOUNT} ?(?:kW|kVA|MW)", cell)) == 1 and (
            BELOW.within(cell) or re.search("[<≤]", cell)
        ):
            tiers.append(own._replace(up_to=last))
        elif ABOVE.within(cell) or re.search(r"[>≥+]", cell):
            tiers.append(own._replace(above=last))
        else:
            raise table.fault(column, row, "tier", 'is unclear; write it like "up to 100 kW" or "above 100 kW"')
    return tiers


def _powers(table: Table, column: Column, settings: ImportSettings) -> list[float | None]:
    cells = ["" if _is_open(cell) else _in_kw(cell) for cell in column.cells]
    if not any(cells):
        return [None] * len(cells)
    own = Column(_in_kw(column.header), column.position, cells)
    powers = read_typed_powers(replace(table, columns=[own], notes=[]), own, replace(settings, unit=None))
    for row in (row for row, power in enumerate(powers) if power and power < 0):
        raise table.fault(column, row, "power", "is negative")
    return [None if power is None else float(power) for power in powers]


def _is_open(cell: str) -> bool:
    return is_missing(cell) or cell == "∞" or _NO_LIMIT.are(cell)


def _is_price(text: str) -> bool:
    return bool(PER_POWER.search(text)) or names_money(text)


def _in_kw(text: str) -> str:
    return re.sub(r"(?i)(?<![a-z])kva\b", "kW", text)
