"""Rows that sum others up, such as "Subtotal Monday" or "Average", are no jobs and no machines."""

import re
from contextlib import suppress
from fractions import Fraction
from itertools import takewhile

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.measures import compound_seconds, is_compound_time
from ..cells.numbers import BadCell, parse_number
from ..cells.words import Words
from ..tables.roles import Roles
from ..tables.table import Column

# No job is called so. "Total" alone may begin a job's name.
_SURELY = Words("subtotal* sub_total grand_total zwischensumme gesamtsumme sous_total teilergebnis gesamtergebnis")
_PERHAPS = words.TOTAL | words.AVERAGE | words.EXTREME
# A figure in a summary may be rounded by this share.
_ROUNDING = Fraction(1, 200)
# As in "Work centre: Saw (2)".
_HEADING = re.compile(r"(?:[^:]*: *)?(?P<value>.*?)(?: *\((?P<count>[0-9]{1,6})(?: \w+)?\))?", re.DOTALL)


def drop_headings(roles: Roles) -> None:
    """In a grouped export, a row above each group names what its rows share, or counts them, and has their total."""
    table, amount = roles.table, roles.get("duration") or roles.get("pieces")
    if amount is None:
        return
    kept: list[int] = []
    for row in reversed(range(len(table.lines))):
        if not _heads_a_group(roles, amount, row, kept):
            kept.append(row)
    if skipped := sorted(set(range(len(table.lines))).difference(kept)):
        log.warning(
            "%s: %s is skipped, as it heads a group%s",
            table.place(skipped[0]),
            shown(_label(roles, skipped[0])),
            and_more(skipped),
        )
        roles.keep(reversed(kept))


def _label(roles: Roles, row: int) -> str:
    return next(filter(None, (column.cells[row] for column in roles.table.columns)), "")


def _heads_a_group(roles: Roles, amount: Column, row: int, below: list[int]) -> bool:
    """`below` has the rows under it that head no group, from the last one up."""
    columns, heading = roles.table.columns, _HEADING.fullmatch(_label(roles, row))
    if not (below and heading and heading["value"]):
        return False
    gaps = [it for it in columns if not it.cells[row] and it.cells[below[-1]]]
    if count := int(heading["count"] or 0):
        members = below[-count:] if len(below) >= count and (gaps or count > 1) else []
    elif gaps and (shared := next((it for it in columns if it.cells[below[-1]] == heading["value"]), None)):
        naming = [it for role in ("name", "step", "machines") for it in roles.all(role) if it in gaps]
        # Two rows of one name, of which only the second names its machine, are two jobs.
        is_namesake = shared is roles.get("name") and bool(amount.cells[row])
        members = (
            []
            if is_namesake
            else list(
                takewhile(
                    lambda at: shared.cells[at] == heading["value"] and any(it.cells[at] for it in naming),
                    reversed(below),
                )
            )
        )
    else:
        return False
    if not members or (amount.cells[row] and not _is_sum(amount, row, members)):
        return False
    for column in (it for it in columns if it not in roles.unused and it.cells[row] not in ("", _label(roles, row))):
        if not any(column.cells[at] for at in members):
            raise roles.table.fault(
                column, row, shown(column.name), "is in a row that heads a group; put it in the group's rows"
            )
    return True


def _is_sum(amount: Column, row: int, members: list[int]) -> bool:
    for mark in ".,":
        with suppress(BadCell):
            figure, *amounts = (_value(amount.cells[at], mark) for at in (row, *members))
            if abs(figure - sum(amounts)) <= _ROUNDING * figure:
                return True
    return False


def drop_summaries(roles: Roles, amount: Column | None) -> None:
    """A label that only may be a summary's counts if the row's figure is that of the rows above it."""
    table, name = roles.table, roles.get("order") or roles.get("name")
    labels = [it.cells for it in table.columns if it is name or it in roles.rest]
    kept: list[int] = []
    skipped: list[int] = []
    for row in range(len(table.lines)):
        label = (name.cells[row] if name else "") or next((cells[row] for cells in labels if cells[row]), "")
        is_unnamed = name is not None and not label
        if not (is_unnamed or _PERHAPS.within(label)):
            kept.append(row)
        elif words.TOTAL.are(label) or _SURELY.within(label) or _sums_up(roles, amount, row, label, kept, skipped):
            skipped.append(row)
        else:
            kept.append(row)
            if words.TOTAL.begin(label) or words.AVERAGE.are(label):
                log.warning("%s: %s does not sum up the rows above, so it is read", table.place(row), shown(label))
    if skipped:
        log.warning("%s: skipped as a total%s", table.place(skipped[0]), and_more(skipped))
    if not kept:
        raise InputError(f"{table.label}: no rows of data")
    roles.keep(kept)


def _sums_up(roles: Roles, amount: Column | None, row: int, label: str, kept: list[int], skipped: list[int]) -> bool:
    is_statistic = words.AVERAGE.begin(label) or words.EXTREME.are(label)
    if is_statistic and skipped[-1:] == [row - 1]:
        return True
    if not amount:
        return words.TOTAL.begin(label)
    block = [other for other in kept[-(row - skipped[-1] - 1) :] if other > skipped[-1]] if skipped else kept
    # Under a label of its own, a block of one row has a subtotal too.
    least = 1 if label and (skipped or not words.TOTAL.begin(label)) and not is_statistic else 2
    quantity = roles.get("quantity")
    for rows, mark in ((rows, mark) for rows in (block, kept) if len(rows) >= least for mark in ".,"):
        try:
            figure, *amounts = (_value(amount.cells[at], mark) for at in (row, *rows))
            counts = [_value(quantity.cells[at] or "1", mark) if quantity else 1 for at in rows]
        except BadCell:
            continue
        figures = [sum(amounts), sum(one * count for one, count in zip(amounts, counts, strict=True))]
        if not words.TOTAL.within(label) and label:
            figures = [Fraction(sum(amounts), len(amounts)), min(amounts), max(amounts)] if is_statistic else []
        if any(abs(figure - other) <= _ROUNDING * figure for other in figures):
            return True
    return False


def _value(cell: str, mark: str) -> Fraction:
    """Times such as 1:30 count in hours."""
    return (
        compound_seconds(cell, None, mark) / 3600
        if is_compound_time(cell)
        else Fraction(parse_number(cell, mark).value)
    )
