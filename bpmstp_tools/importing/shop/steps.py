"""Orders and their steps: which columns give them, what such a job is called, and what an order's times bind."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, groupby, pairwise, product
from typing import Any

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import has_other_kind
from ..cells.money import rounded_cost
from ..cells.numbers import is_missing
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.roles import Role, Roles
from ..tables.row_filters import order_columns
from ..tables.table import Column
from .binding import informs, is_telling, rows_by_cell
from .entries import loose_name
from .kinds import duration_evidence, is_text

_ORDER = Words(
    "order orders *order wo mo po job lot batch *auftrag *auftragsn* fa charge los ordre of commande orden pedido "
    "ordine "
    "commessa zlecenie zakazka"
)
_PRODUCTION_ORDER = Words(
    "manufacturing production prod work_order wo mo fertigung* fa of fabrica* produ?ion produzione"
)
_STEP = Words(
    "step steps op ops opn opr oper opno arbeitsgang* arbeitsschritt* arbeitsfolge ag avo afo schritt etape paso passo "
    "stap "
    "bewerking operation_no operation_nr operation_number operation_seq* operation_#"
)
# These give steps only where an order has several rows.
_PERHAPS_STEP = Words(
    "activity operation operacion operazione operacja vorgang* seq sequence stage phase fase process prozess"
)
_PART = Words("part item line article product material pos position teil artikel* sachnummer piece")
_NO_STEP_NAME = _PART | words.CODE | words.MACHINE | words.STATUS
# Steps that go up by tens begin with this.
_FIRST_STEP = 10
ORDER = Role("order", _ORDER, is_label=True)
STEP = Role("step", _STEP | _PERHAPS_STEP | Words("routing route sequence"))
_NUMBER = re.compile(
    r"(?:(?:op|ag|step|schritt|s)[-. ]*)?([0-9]{1,9}(?:[.,][0-9]{1,4})?)(?: [^0-9].*|\.)?", re.IGNORECASE
)


def step_name(order: str, step: str) -> str:
    """A spreadsheet would take "12 / 10" for a date."""
    return f"{order} step {step}" if step[:1].isdigit() else f"{order} / {step}" if step else order


def _number(cell: str) -> Decimal | None:
    found = _NUMBER.fullmatch(cell)
    return Decimal(found[1].replace(",", ".")) if found else None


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


def refuse_unread_steps(roles: Roles) -> None:
    """Where one column groups the rows as an order would, and another tells each group's rows apart as steps would."""
    table, order, step = roles.table, roles.get("order"), roles.get("step")
    is_linked = order and step and len(set(order.cells)) < len(order.cells)
    if is_linked or roles.get("after") or roles.get("before") or (table.chosen("order") and table.chosen("step")):
        return
    named = [column for role in ("order", "name", "id", "step") for column in roles.all(role)]
    columns = [it for it in (*named, *roles.unsettled) if sample(it.cells) and not informs(it)]
    columns = [it for it in columns if not (duration_evidence(it) or words.TIME.within(it.header))]
    if _question_further_rows(roles, columns):
        return
    groupings = [it for it in columns if len(set(it.cells)) < len(it.cells) and not is_step(it)]
    for fits in _are_step_numbers, _are_step_names:
        for grouping in sorted(groupings, key=lambda it: not _is_order(it)):
            groups = _groups(grouping)
            if found := next((it for it in columns if it is not grouping and fits(roles, grouping, groups, it)), None):
                flags = f"{table.giving('order', grouping)} and {table.giving('step', found)}"
                spare = grouping if found in named and grouping not in named else found
                said = f"looks as if it holds {'steps' if spare is found else 'orders'}"
                roles.stop_at(spare, f"{said}; to run each order's steps one after another, {flags}")
                return


def _question_further_rows(roles: Roles, columns: list[Column]) -> bool:
    """Whether an order's cells stand only in its first row. Where one of those binds, the import stops."""
    table, of_orders = roles.table, order_columns(roles.table)
    if len(of_orders) < 2 or (order := of_orders[0]) not in columns:
        return False
    groups = _groups(order)
    steps = [it for it in (*columns, *roles.all("machines")) if all(it.cells)]
    steps = [it for it in steps if all(len({it.cells[row] for row in rows}) == len(rows) for rows in groups)]
    if not steps:
        return False
    # Steps recur from order to order, where the rows' own IDs do not.
    step = min(
        steps,
        key=lambda it: (
            not _are_step_numbers(roles, order, groups, it),
            it not in columns,
            len(set(it.cells)) == len(it.cells),
        ),
    )
    flags = f"{table.giving('order', order)} and {table.giving('step', step)}"
    said = f"is filled only in the first of several rows; if those are an order's steps, which run in turn, {flags}"
    if any(column not in roles.unused for column in of_orders[1:]):
        roles.stop_at(order, said)
    else:
        log.warning("%s: the column %s %s", table.label, shown(order.name), said)
    return True


def _groups(order: Column) -> list[list[int]]:
    """The rows of each value. An empty cell has the value above it."""
    return list(rows_by_cell(accumulate(order.cells, lambda above, cell: cell or above)).values())


def _is_order(column: Column) -> bool:
    return _ORDER.within(column.header) and not parse_header(column.header, _ORDER | _PRODUCTION_ORDER).left_over


def _are_step_numbers(roles: Roles, order: Column, groups: list[list[int]], step: Column) -> bool:
    """They begin afresh in each order, and go up by ones or by tens. A few rows must be in that order, too."""
    if has_other_kind(step.header) or not all(map(_NUMBER.fullmatch, step.cells)):
        return False
    numbers = [[_number(step.cells[row]) or 0 for row in rows] for rows in groups]
    routings = [own for own in numbers if len(own) > 1]
    if not routings or any(len(set(own)) < len(own) for own in routings):
        return False
    # An order that has begun may have lost its first steps.
    begin_afresh = 2 * sum(min(own) == _FIRST_STEP for own in numbers) > len(numbers)
    is_round = begin_afresh and all(number and number % 5 == 0 for own in numbers for number in own)
    is_counted = any(all(sorted(own) == list(range(first, first + len(own))) for own in numbers) for first in (0, 1))
    moves_on = _moves_on(roles, groups)
    # The lines of a sales order are numbered like that too.
    if not (is_round or is_counted) or (_PART.within(step.header) and not moves_on):
        return False
    if len(routings) > 2:
        return True
    is_in_order = all(own == sorted(own) for own in routings) and _are_blocks(groups)
    return is_in_order and (len(routings) > 1 or (_is_order(order) and not words.CODE.are(step.header)))


def _are_step_names(roles: Roles, order: Column, groups: list[list[int]], step: Column) -> bool:
    """An order goes from machine to machine, and it is a production order, or other orders have the same steps."""
    # Some systems call each step a work order.
    is_work_order = _is_order(step) and _PRODUCTION_ORDER.within(step.header)
    if not ((_is_order(order) or is_work_order) and is_text(step)) or _NO_STEP_NAME.within(step.header):
        return False
    is_apart = all(len({step.cells[row] for row in rows}) == len(rows) for rows in groups)
    is_routing = _PRODUCTION_ORDER.within(order.header) or 4 * len(set(step.cells)) <= 3 * len(step.cells)
    return (
        is_apart
        and is_routing
        and (_is_order(order) or _are_blocks(groups))
        and is_telling(step)
        and _moves_on(roles, groups)
    )


def _are_blocks(groups: list[list[int]]) -> bool:
    return all(rows[-1] - rows[0] < len(rows) for rows in groups)


def _moves_on(roles: Roles, groups: list[list[int]]) -> bool:
    """Whether most groups of several rows are on several machines."""
    machines = roles.get("machines")
    counts = [len({machines.cells[row] for row in rows}) for rows in groups if len(rows) > 1] if machines else []
    return 2 * sum(count > 1 for count in counts) > len(counts)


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
        self._networks: set[int] = set()
        if order is None or step is None:
            return
        rows: dict[str, list[int]] = defaultdict(list)
        for row, cell in enumerate(order.cells):
            if is_missing(cell):
                raise self._table.fault(replace(order, cells=[""] * len(order.cells)), row, "order", "")
            rows[loose_name(cell)].append(row)
        self.orders = [self._stages(own, step) for own in rows.values()]
        self.names = list(map(step_name, order.cells, step.cells))

    def leave_out(self, rows: Container[int]) -> None:
        """These rows are no steps of their own."""
        kept = ([[row for row in stage if row not in rows] for stage in stages] for stages in self.orders)
        self.orders = [list(filter(None, stages)) for stages in kept]

    def chains(self) -> list[list[list[int]]]:
        """The orders whose stages run one after another."""
        return [stages for at, stages in enumerate(self.orders) if at not in self._networks]

    def networks(self, before: list[list[int]], has_jobs: Callable[[int], object]) -> dict[int, list[list[int]]]:
        """The orders in which links that are no chain lead from all steps to the last, or from the first to all.

        `before` has the rows that each row is said to follow. Each order comes with its first, middle and last steps.
        """
        found = {}
        for at, stages in enumerate(self.orders):
            rows = {row for stage in stages for row in stage}
            links = {(other, row) for row in rows for other in before[row] if other in rows}
            firsts, lasts = rows - {row for _, row in links}, rows - {other for other, _ in links}
            is_chain = all(links.issuperset(product(*pair)) for pair in pairwise(stages))
            if is_chain or not (firsts and lasts) or firsts & lasts or not all(map(has_jobs, rows - firsts)):
                continue
            if firsts <= set(stages[0]) or lasts <= set(stages[-1]):
                found[at] = [sorted(stage) for stage in (firsts, rows - firsts - lasts, lasts) if stage]
        return found

    def unchain(self, networks: dict[int, list[list[int]]]) -> None:
        """In these orders, only the links say which step follows which."""
        self._networks.update(networks)
        self.orders = [networks.get(at, stages) for at, stages in enumerate(self.orders)]

    def _stages(self, rows: list[int], step: Column) -> list[list[int]]:
        numbers = {row: number for row in rows if (number := _number(step.cells[row])) is not None}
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
