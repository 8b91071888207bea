"""One rule for all of a shop's tables: a column that has no role, but looks as if it binds, stops the import.

A sign looks at a column's cells. It returns what they seem to give, and the flag that would read them.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ...model.words.phrases import shown
from ..cells import words
from ..cells.money import names_money
from ..cells.numbers import is_missing, is_number
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Roles
from ..tables.table import Column
from .entries import Names, split_names
from .kinds import is_text

Sign = Callable[[Column], str | None]
# Whatever their cells are like, these only inform.
_INFORMS = (
    words.REMARK
    | words.PRICE
    | Words(
        "customer* client* kunde* supplier* vendor* lieferant* colo?r color farbe couleur prio* rank urgency "
        "margin revenue weight *gewicht width height size scrap* ausschuss* rev revision version year baujahr"
    )
)
_PLACE = (
    words.MACHINE
    | words.WORK_CENTRE
    | words.GROUP
    | Words("department dept area section hall cell line process capability abteilung bereich halle atelier")
)


def informs(column: Column) -> bool:
    return _INFORMS.within(column.header) or names_money(column.header)


def refuse_binding(roles: Roles, *signs: Sign) -> None:
    for column in roles.unsettled:
        texts = (sign(column) for sign in signs if sample(column.cells) and not informs(column))
        if text := next(filter(None, texts), None):
            roles.stop_at(column, text)


def rows_by_cell(cells: Iterable[str]) -> dict[str, list[int]]:
    """The rows that have each value, in any letter case. Empty cells have none."""
    rows = defaultdict(list)
    for row, cell in enumerate(cells):
        if not is_missing(cell):
            rows[cell.casefold()].append(row)
    return dict(rows)


def agree(one: Column, other: Column, machines: Names) -> bool:
    """Whether in each row the machines of one column are among those of the other."""
    pairs = ([set(machines.listed(cell)) for cell in cells] for cells in set(zip(one.cells, other.cells, strict=True)))
    return all(first <= second or second <= first for first, second in pairs)


def names_machines(roles: Roles, machines: Names, role: str = "", further_role: str = "") -> Sign:
    """By their names, IDs or groups. It says nothing new if it names all, or agrees with the column of that `role`."""

    def sign(column: Column) -> str | None:
        cells, known = _filled(column), roles.get(role)
        # Any small count could be taken for machines that are numbered, but hardly 110 and 120.
        are_codes = all(len(cell) > 2 and machines.find(cell) for cell in cells)
        if not machines.are_named or not (is_text(column) or words.MACHINE.within(column.header) or are_codes):
            return None
        # Both tables may well have a material or a planner, which is no group of machines.
        may_be_labels = _PLACE.within(column.header) or all(re.search("[0-9]", cell) for cell in cells)
        named = [machines.listed(it) for it in cells if may_be_labels or any(map(machines.find, machines.split(it)))]
        named = list(filter(None, named))
        if 2 * len(named) <= len(cells) or (known and agree(column, known, machines)):
            return None
        if all(len(own) == len(machines.all) for own in named):
            return None
        if offered := further_role if known else role:
            return f"names machines; if it is the {shown(offered)}, {roles.table.giving(offered, column)}"
        return "names machines, and a limit to those is not modelled"

    return sign


def names_other_rows(labels: Sequence[Column], text: Callable[[Column], str]) -> Sign:
    """By what one of the columns of `labels` calls them. No row names itself."""
    rows_of: dict[Column, dict[str, list[int]]] = {}

    def points_to(column: Column, label: Column) -> bool:
        if label not in rows_of:
            rows_of[label] = rows_by_cell(label.cells)
        rows, links = rows_of[label], []
        for row, cell in enumerate(column.cells):
            names = [] if is_empty(cell) else split_names(cell, lambda it: it.casefold() in rows)
            named = [rows.get(name.casefold(), [row]) for name in names]
            if any(row in own for own in named):
                return False
            links += [(row, own[0]) for own in named]
        if not all(len(cell) < 4 and is_number(cell) for cell in _filled(column)):
            return bool(links) and is_telling(column)
        # Small numbers may be anything. Those of a chain differ, and all point up the table or all down.
        is_one_way = len({row < other for row, other in links}) == 1
        return is_one_way and 2 * len({other for _, other in links}) > len(links) and any(map(is_empty, column.cells))

    return lambda column: text(column) if any(points_to(column, it) for it in labels if it is not column) else None


def label_columns(roles: Roles) -> list[Column]:
    """Those by which one row may name another."""
    headers = words.CODE | words.NAME | words.JOB
    own = [column for role in ("name", "id", "order") for column in roles.all(role)]
    return own + [column for column in roles.unused if headers.within(column.header)]


def is_telling(column: Column) -> bool:
    """A letter in every row is more likely a class than a name."""
    return any(len(cell) > 1 or is_empty(cell) for cell in column.cells)


def is_empty(cell: str) -> bool:
    return is_missing(cell) or words.is_blank(cell)


def _filled(column: Column) -> list[str]:
    return [cell for cell in sample(column.cells) if not is_empty(cell)]
