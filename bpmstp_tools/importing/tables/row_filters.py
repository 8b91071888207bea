"""Which rows of a table count: --where, and the advice on it where a column seems to say so."""

from dataclasses import replace
from itertools import accumulate

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, listing, shown
from ...replanning.facts import Status
from ..cells import words
from ..cells.headers import parse_header
from ..cells.statuses import status_in
from ..cells.words import Words, folded, same_name
from .table import Column, Table, quoted

_SHOP_TABLES = "jobs", "machines", "downtime", "resources", "changeovers"
_STATUS = words.STATUS | Words("*status *zustand")
_UNUSABLE = words.DOWNTIME | Words(
    "blocked locked disabled retired scrapped out_of_service out_of_order down absent sick gesperrt sperr* defekt "
    "stillgelegt ausser_betrieb krank bloque* hors_service bloccat* geblokkeerd"
)
_USABLE = Words("active enabled in_service available aktiv verfugbar actif activ? attiv? actief")
_ORDER = Words("order work_order wo mo *auftrag *auftragsn* ordre commande orden ordine")
# A column with more values than this is free text.
_MOST_STATUSES = 12


def order_columns(table: Table) -> list[Column]:
    """Where an export fills an order's cells only in its first row, their columns. The first one names the order."""
    lead = next((column for column in table.columns if not column.counts_rows), None)
    if table.kind != "jobs" or lead is None or not lead.cells[0] or all(lead.cells):
        return []
    further_rows = [row for row, cell in enumerate(lead.cells) if not cell]
    found = [it for it in table.columns if any(it.cells) and not any(it.cells[row] for row in further_rows)]
    # A total has just a label and a figure.
    has_steps = any(sum(bool(it.cells[row]) for it in table.columns) > 1 for row in further_rows)
    is_total = any(words.TOTAL.are(it.cells[further_rows[0]]) for it in table.columns)
    is_of_orders = len(found) > 1 or _ORDER.begin(lead.header)
    return found if is_of_orders and has_steps and not is_total else []


def filtered(table: Table, column: Column, values: list[str], leaves_out: bool) -> Table:
    """With only the rows that have one of the `values`, or without them. An order's further rows go with its first."""
    cells, of_orders = column.cells, order_columns(table)
    if column in of_orders:
        cells = [column.cells[first] for first in _first_rows(of_orders[0])]
        further = [row for row, cell in enumerate(of_orders[0].cells) if not cell]
        notice = f"has no {shown(of_orders[0].name)}, so --where keeps or drops it with the row above"
        table.notice_once(f"line {table.lines[further[0]]} {notice}{and_more(further)}")
    present = list(dict.fromkeys(cells))
    matching = {cell for cell in present if any(same_name(cell, value) for value in values)}
    rows = [row for row, cell in enumerate(cells) if (cell in matching) != leaves_out]
    if not matching:
        problem = f"{table.label}: no row has {shown(values[0])} in {shown(column.name)}: {listing(present)}"
        if not leaves_out:
            raise InputError(problem)
        log.warning("%s", problem)
    elif not rows and table.kind != "downtime":
        raise InputError(f"{table.label}: --where leaves no row, as {shown(column.name)} has only {listing(present)}")
    table = _with_orders_handed_on(table, of_orders, rows) if of_orders else table
    return replace(table.keep(rows), filtered=table.filtered | {column.position})


def _first_rows(order: Column) -> list[int]:
    """For each row, the first of its order."""
    return list(accumulate((row if cell else 0 for row, cell in enumerate(order.cells)), max))


def _with_orders_handed_on(table: Table, of_orders: list[Column], kept: list[int]) -> Table:
    """Where an order's first row goes, the first that is `kept` gets the order's cells. A set-up is the step's own."""
    firsts = _first_rows(of_orders[0])
    heirs = {firsts[row]: row for row in reversed(kept)}
    sources = {heir: first for first, heir in heirs.items()}
    columns = [
        replace(it, cells=[it.cells[sources.get(row, row)] for row in range(len(firsts))])
        if it in of_orders and not words.SETUP.within(it.header)
        else it
        for it in table.columns
    ]
    return replace(table, columns=columns)


def leaving_out(table: Table, column: Column, values: list[str]) -> str:
    """Advice on the --where that drops the rows with these values. It keeps those of any value that comes later."""
    kept = set(column.cells).difference(values, [""] if column in order_columns(table) else [])
    is_one_answer = len(kept) == 1 and all(map(words.is_yes_or_no, [*kept, *filter(None, values)]))
    conditions = [f"={kept.pop()}"] if is_one_answer else [f"!={value}" for value in values]
    return "add " + " ".join(f"--where {quoted(table.address(column) + it)}" for it in conditions)


def picking(table: Table, column: Column) -> str:
    """Advice on a column whose values we do not know. One may be short for "cancelled"."""
    values = column.distinct
    if short := [it for it in values if len(it) > 2 and "cancelled".startswith(folded(it) or "?")]:
        return f"if {shown(short[0])} means cancelled, {leaving_out(table, column, short)}"
    return f"to keep only some of {listing(values, 6)}, add --where for each, as in {table.keeping(column, values[0])}"


def row_advice(table: Table, column: Column) -> str | None:
    """For a column that has no role, but seems to say which rows count."""
    values, is_of_shop = column.distinct, table.kind in _SHOP_TABLES
    if is_of_shop and 0 < len(values) <= _MOST_STATUSES:
        if all(map(words.is_yes_or_no, values)):
            if advice := _on_answers(table, column, values):
                return advice
        elif out := [value for value in values if _rules_out(table, value)]:
            is_every_row = set(column.cells) == set(out)
            if not is_every_row:
                return f"to leave out those with {listing(out, 6)}, {leaving_out(table, column, out)}"
    return picking(table, column) if values and _STATUS.within(column.header) else None


def _on_answers(table: Table, column: Column, values: list[str]) -> str | None:
    """Where the header does not tell whether yes or no counts, both are offered."""
    yes = list(filter(words.is_yes, values))
    no = [cell for cell in dict.fromkeys(column.cells) if cell not in yes]
    if not (yes and no):
        return None
    header = folded(column.header).split()
    tails = [" ".join(header[at:]) for at in range(len(header))]
    is_out = any(_rules_out(table, tail) for tail in tails)
    is_in = (_UNUSABLE if table.kind == "downtime" else _USABLE).within(column.header)
    without_yes = f"to leave out those with {listing(yes)}, {leaving_out(table, column, yes)}"
    only_yes = f"to keep only those with {listing(yes)}, {leaving_out(table, column, no)}"
    if is_out != is_in and not parse_header(column.header, _UNUSABLE).is_negated:
        return without_yes if is_out else only_yes
    # Under any other header, 0 and 1 are more likely counts.
    return f"{without_yes}; {only_yes}" if is_out or is_in or not any(map(str.isdecimal, values)) else None


def _rules_out(table: Table, text: str) -> bool:
    """Downtime that is done has still closed its machine."""
    if table.kind == "downtime":
        return status_in(text) is Status.CANCELLED
    return status_in(text) in (Status.DONE, Status.CANCELLED) or _UNUSABLE.are(text)
