"""Orders and their steps: which columns give them, what such a job is called, and what an order's times bind."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import Any

from ...model.errors import InputError, log
from ..cells import words
from ..cells.headers import parse_header
from ..cells.money import rounded_cost
from ..cells.numbers import is_missing
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.table import Column
from .entries import loose_name
from .kinds import duration_evidence

_ORDER = Words(
    "order orders *order wo mo po job lot batch *auftrag *auftragsn* fa charge los ordre of commande orden pedido "
    "ordine "
    "commessa zlecenie zakazka"
)
_STEP = Words(
    "step steps op ops opn oper opno arbeitsgang* arbeitsschritt* arbeitsfolge ag avo afo schritt etape paso passo "
    "stap "
    "bewerking operation_no operation_nr operation_number operation_seq* operation_#"
)
# These give steps only where an order has several rows.
_PERHAPS_STEP = Words("operation operacion operazione operacja vorgang* seq sequence stage phase fase process prozess")
_PART = Words("part item line article product material pos position teil artikel* sachnummer piece")
ORDER = Role("order", _ORDER, is_label=True)
STEP = Role("step", _STEP | _PERHAPS_STEP | Words("routing route sequence"))
_NUMBER = re.compile(
    r"(?:(?:op|ag|step|schritt|s)[-. ]*)?([0-9]{1,9}(?:[.,][0-9]{1,4})?)(?: [^0-9].*|\.)?", re.IGNORECASE
)


def step_name(order: str, step: str) -> str:
    """A spreadsheet would take "12 / 10" for a date."""
    return f"{order} step {step}" if step[:1].isdigit() else f"{order} / {step}" if step else order


def is_step(column: Column) -> bool:
    header = parse_header(column.header, STEP.words)
    is_plain = not header.left_over and not duration_evidence(column) and bool(sample(column.cells))
    return is_plain and (_STEP | _PERHAPS_STEP).within(column.header) and not words.QUANTITY.within(column.header)


def order_column(columns: list[Column]) -> Column | None:
    """Of those that say no more than what a row belongs to, the one with the plainest header."""
    plain = [it for it in columns if sample(it.cells) and not words.TIME.within(it.header) and not is_step(it)]
    for some in Words("*order *auftrag *auftragsn* wo"), _ORDER, words.JOB, words.NAME, words.CODE:
        if headed := [it for it in plain if some.within(it.header) and not words.QUANTITY.within(it.header)]:
            return min(headed, key=lambda it: (len(parse_header(it.header, some).left_over), it.position))
    return None


def find_steps(roles: Roles) -> None:
    """Fills both roles, or neither. An order that is typed once holds for the steps below it."""
    table, order = roles.table, roles.get("order") or roles.get("name") or order_column(roles.rest)
    found = roles.all("step") or [it for it in roles.rest if is_step(it) and it is not order]
    if not found or (order is None and not roles.get("step")):
        return
    if order is None:
        roles.require("order")
        return
    step = min(found, key=lambda it: (not all(map(_NUMBER.fullmatch, sample(it.cells))), not _STEP.within(it.header)))
    cells = list(order.cells)
    for row in range(1, len(cells)):
        if not cells[row] and step.cells[row]:
            cells[row] = cells[row - 1]
    cells = _by_part(cells, step, [it for it in roles.rest if it is not order and _PART.within(it.header)])
    has_routing = len(set(zip(cells, step.cells, strict=True))) > len(set(cells))
    if not (has_routing or roles.get("step") or _STEP.within(step.header)):
        return
    if not has_routing and len(set(step.cells)) > 1:
        log.warning(
            "%s: each order has one step, so none follows another; if that is wrong, %s",
            table.label,
            table.giving("order"),
        )
    for role, column in ("order", order), ("step", step):
        roles.take(role, [column] if column in roles.rest else [])
    roles.replace(replace(order, cells=cells))


def _by_part(orders: list[str], step: Column, parts: list[Column]) -> list[str]:
    """Where an order has several parts, each with steps that are numbered afresh, each part is an order."""
    if len(set(zip(orders, step.cells, strict=True))) == len(orders):
        return orders
    for part in parts:
        named = [f"{order} {own}".strip() for order, own in zip(orders, part.cells, strict=True)]
        steps = Counter(named)
        is_apart = len(set(zip(named, step.cells, strict=True))) == len(named)
        if is_apart and all(part.cells) and 2 * sum(count > 1 for count in steps.values()) > len(steps):
            return named
    return orders


class Routings:
    """The rows of each order, as stages that run one after another. The rows of one stage run side by side."""

    def __init__(self, roles: Roles) -> None:
        self._table, order, step = roles.table, roles.get("order") or roles.get("name"), roles.get("step")
        self.orders: list[list[list[int]]] = []
        self.names: list[str] | None = None
        if order is None or step is None:
            return
        rows: dict[str, list[int]] = defaultdict(list)
        for row, cell in enumerate(order.cells):
            if is_missing(cell):
                raise self._table.fault(replace(order, cells=[""] * len(order.cells)), row, "order", "")
            rows[loose_name(cell)].append(row)
        self.orders = [self._stages(own, step) for own in rows.values()]
        self.names = list(map(step_name, order.cells, step.cells))

    def _stages(self, rows: list[int], step: Column) -> list[list[int]]:
        found = {row: _NUMBER.fullmatch(step.cells[row]) for row in rows}
        numbers = {row: Decimal(number[1].replace(",", ".")) for row, number in found.items() if number}
        if len(numbers) == len(rows):
            return [list(stage) for _, stage in groupby(sorted(rows, key=numbers.__getitem__), numbers.__getitem__)]
        if numbers:
            row = next(row for row in rows if row not in numbers)
            raise InputError(
                f"{self._table.place(row)}: the step has no number, where others of its order do; give it one"
            )
        return [[row] for row in rows]

    def filled(self, entries: list[Any]) -> list[Any]:
        """By row. What an order's first row has holds for those of its steps that have none."""
        found = list(entries)
        for stages in self.orders:
            first, *others = sorted(row for stage in stages for row in stage)
            for row in others:
                found[row] = entries[first] if entries[row] is None else entries[row]
        return found

    def bind_ends(self, found: dict[str, list[Any]]) -> None:
        """An order's release binds its first steps, and its due time and costs its last. The lists are by row."""
        for stages in self.orders:
            rows = sorted(row for stage in stages for row in stage)
            for key, bound in ("release", stages[0]), ("due", stages[-1]):
                _bind(found.get(key), rows, bound)
            for key in ("late_costs", "late_fees") if "due" in found else ():
                _bind(found.get(key), rows, [row for row in rows if found["due"][row] is not None] or stages[-1])
            if "drop_costs" in found:
                _bind_drop_cost(found["drop_costs"], rows, stages[-1])


def _bind_drop_cost(costs: list[Any], rows: list[int], last: list[int]) -> None:
    """An order's cost is paid once, so its last steps share it. A step with no cost, in an order with one, has 0."""
    if _bind(costs, rows, last):
        for row in last:
            costs[row] = rounded_cost(Fraction(costs[row]) / len(last))
    if any(costs[row] is not None for row in rows):
        for row in rows:
            costs[row] = costs[row] or 0


def _bind(entries: list[Any] | None, rows: list[int], bound: list[int]) -> bool:
    """A value is the order's if it is the only one, and stands in the order's first row. Others are a step's own.

    Return whether the order has one.
    """
    given = {entries[row] for row in rows if entries[row] is not None} if entries else set()
    if not entries or len(given) != 1 or all(entries[row] is None for row in (rows[0], *bound)):
        return False
    value = given.pop()
    for row in rows:
        entries[row] = value if row in bound else None
    return True
