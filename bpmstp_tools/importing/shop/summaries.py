"""Rows that sum others up, such as "Subtotal Monday" or "Average", are no jobs and no machines."""

from fractions import Fraction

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
# A figure in a summary may be rounded by this share.
_ROUNDING = Fraction(1, 200)


def drop_summaries(roles: Roles, amount: Column | None) -> None:
    """A label that only may be a summary's counts if the row's figure is that of the rows above it."""
    table, name = roles.table, roles.get("order") or roles.get("name")
    labels = [it.cells for it in table.columns if it is name or it in roles.rest]
    kept: list[int] = []
    skipped: list[int] = []
    for row in range(len(table.lines)):
        label = (name.cells[row] if name else "") or next((cells[row] for cells in labels if cells[row]), "")
        is_unnamed = name is not None and not label
        if not (is_unnamed or any(some.within(label) for some in (words.TOTAL, words.AVERAGE, words.EXTREME))):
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
