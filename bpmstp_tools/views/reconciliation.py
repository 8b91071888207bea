"""The lines that lead from the costs of a plan's rows to its bill.

A row is costed at the plain prices, as if its machine were alone on the meter. The bill is that of the whole site.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal, localcontext
from functools import cached_property

from ..model.constraints.meter import by_slot
from ..model.costs.bill import CostEvaluator
from ..model.costs.decimals import EXACT, as_decimal
from ..model.errors import InternalError
from .bill import BillLine, part_titles, whole_cost
from .plan import Plan
from .plant import Plant
from .rows import Row

# The rows, the base load and the solar make up these parts of the bill.
_EXPLAINED_PARTS = {
    part_titles(can_sell)[part] for can_sell in (False, True) for part in ("bought", "sold", "lateness", "late_fees")
}
_FLOAT_ERROR = 1e-14
_ROW_LABELS = {
    "idling and standby": ("idle", "off"),
    "switching on and off": ("switch on", "switch off"),
    "power in changeovers": ("changeover",),
}


def bill_parts(plan: Plan, bill: Sequence[BillLine]) -> Sequence[BillLine]:
    """The parts of what is to come, among the plan's `bill_lines`. There is always at least one."""
    closing_lines = 3 if plan.plant.past else 1
    return bill[:-closing_lines] or [BillLine(part_titles(False)["bought"], plan.plant.money.shown(plan.schedule.cost))]


class Reconciler:
    """For the plans of one plant."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    def lines(self, plan: Plan, rows: Sequence[Row], bill: Sequence[BillLine]) -> list[BillLine]:
        """From the `rows` that a view lists to the total of the plan's `bill_lines`. Empty if the jobs are all.

        A line for rows is the sum of their costs as they are shown, so what their rounding loses has a line too.
        """
        to_come = self._plant.money.shown(plan.schedule.cost)
        with localcontext(EXACT):
            own_rows = [row for row in rows if not _is_ended_job(row)]
            lines = [*self._row_lines(own_rows), *self._site_lines(plan)]
            lines += [part for part in bill_parts(plan, bill) if part.label not in _EXPLAINED_PARTS]
            rounding = to_come - sum(line.amount for line in lines)
            self._check_rounding(rounding, len(own_rows) + len(lines))
            lines.append(BillLine("rounding", rounding))
            lines += self._past_lines(filter(_is_ended_job, rows))
        jobs, *others = lines
        if not (others := [line for line in others if line.amount]):
            return []
        return [jobs, *others, BillLine("total", whole_cost(self._plant, plan.schedule.cost), is_sum=True)]

    def _check_rounding(self, rest: Decimal, amounts: int) -> None:
        """Each of so many amounts may be off by one in its last shown digit, or by what a float loses."""
        plant = self._plant
        if abs(rest) > amounts * max(10.0**-plant.money.places, _FLOAT_ERROR * plant.instance.dearest):
            raise InternalError(f"{plant.money(rest)} of the bill is in no row and in no other part")

    def _row_lines(self, rows: Sequence[Row]) -> Iterator[BillLine]:
        jobs = [row for row in rows if row.kind == "job"]
        label = "jobs to come" if self._plant.past else "jobs"
        if any(row.late_cost for row in jobs):
            label += ", with their late costs"
        yield BillLine(label, self._shown_sum(jobs))
        for label, kinds in _ROW_LABELS.items():
            yield BillLine(label, self._shown_sum(row for row in rows if row.kind in kinds))

    def _site_lines(self, plan: Plan) -> Iterator[BillLine]:
        plant = self._plant
        if not (plant.base_load.any() or plant.solar.any()):
            return
        costs = CostEvaluator(plant.instance)
        parts = costs.parts(plan.walk)
        beside_machines = as_decimal(costs.money(parts.bought + parts.sold - sum(map(costs.energy_cost, plan.walk))))
        base_load = self._base_load_cost if plant.solar.any() else beside_machines
        yield BillLine(f"base {plant.load_word}", plant.money.shown(base_load))
        solar = "what solar saved and earned" if parts.sold else "what solar saved"
        yield BillLine(solar, plant.money.shown(beside_machines - base_load))

    def _past_lines(self, ended_jobs: Iterable[Row]) -> Iterator[BillLine]:
        if past := self._plant.past:
            jobs = self._shown_sum(ended_jobs)
            yield BillLine("jobs done", jobs)
            yield BillLine("other costs so far", self._plant.money.shown(past.cost) - jobs)

    def _shown_sum(self, rows: Iterable[Row]) -> Decimal:
        return sum((self._plant.money.shown(row.cost) for row in rows if row.cost), Decimal(0))

    @cached_property
    def _base_load_cost(self) -> Decimal:
        """At the plain prices."""
        instance = self._plant.instance
        slots = zip(by_slot(instance, "base_load"), instance.prices, strict=True)
        return as_decimal(instance.cost_factor) * sum(as_decimal(load) * as_decimal(price) for load, price in slots)


def _is_ended_job(row: Row) -> bool:
    return row.kind == "job" and row.status == "done"
