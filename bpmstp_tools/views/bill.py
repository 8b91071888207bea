"""A plan's bill, part by part, rounded so that the parts add up as they are shown."""

from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext
from typing import NamedTuple

from ..model.billing import Billing, billing_of
from ..model.constraints.meter import PeakCharge
from ..model.costs.bill import Bill, bill, charged_peak
from ..model.costs.decimals import EXACT, as_decimal, decimal_sum
from ..model.fields.scalars import Amount
from .plan import Plan
from .plant import Plant
from .wording import half_up, percent

_PART_TITLES = {
    "bought": "energy cost",
    "sold": "energy sold",
    "peak_charges": "peak charges",
    "wages": "wages",
    "call_ins": "called-in shifts",
    "changeover_costs": "changeover costs",
    "lateness": "late cost",
    "late_fees": "late fees",
    "moves": "move cost",
    "drop_costs": "jobs left out",
}


class BillLine(NamedTuple):
    """A part, or the sum of the lines above it."""

    label: str
    amount: Decimal
    is_sum: bool = False


def part_titles(can_sell: bool) -> dict[str, str]:
    """For each part of a Bill."""
    return _PART_TITLES | ({"bought": "energy bought"} if can_sell else {})


def bill_lines(plan: Plan) -> list[BillLine]:
    """There are none for a bill of one part."""
    instance, plant = plan.instance, plan.plant
    lines = []
    if instance.rules.site_arrays or instance.late_costs:
        labels, amounts = zip(*_parts(plan, bill(instance, plan.walk)), strict=True)
        if len(labels) > 1:
            lines = list(map(BillLine, labels, adding_up(amounts, plan.schedule.cost, plant.money.places)))
    cost = plant.money.shown(plan.schedule.cost)
    if not plant.past:
        return [*lines, BillLine("total", cost, is_sum=True)] if lines else []
    return [
        *lines,
        BillLine("to come", cost, is_sum=bool(lines)),
        BillLine("done", plant.money.shown(plant.past.cost)),
        BillLine("total", whole_cost(plant, plan.schedule.cost), is_sum=True),
    ]


def whole_cost(plant: Plant, to_come: Amount) -> Decimal:
    """What is done and what is to come, as they are shown."""
    return EXACT.add(plant.money.shown(to_come), plant.money.shown(plant.past.cost if plant.past else 0))


def adding_up(parts: Sequence[Amount], total: Amount, places: int) -> list[Decimal]:
    """The parts, rounded. Where they then miss the rounded total, those that were rounded furthest give way."""
    with localcontext(EXACT):
        shown = [half_up(part, places) for part in parts]
        missing = half_up(total, places) - sum(shown)
        step = Decimal(1).scaleb(-places).copy_sign(missing)
        errors = [(value - as_decimal(part)) / step for value, part in zip(shown, parts, strict=True)]
        for index in sorted(range(len(parts)), key=errors.__getitem__)[: int(missing / step)]:
            shown[index] += step
    return shown


def unavoidable_note(plant: Plant) -> str:
    """Empty if the site has no bill of its own."""
    if not plant.money.shown(plant.unavoidable):
        return ""
    verb = "pays" if plant.unavoidable > 0 else "earns"
    period = " from now on" if plant.past else ""
    amount = plant.money(abs(plant.unavoidable))
    return f"with no machine running the site {verb} {amount}{period}, and no plan can change that part"


def _parts(plan: Plan, parts: Bill) -> Iterator[tuple[str, Amount]]:
    instance, plant = plan.instance, plan.plant
    can_sell = bool(instance.rules.site_arrays and (plant.solar > plant.base_load).any())
    titles = part_titles(can_sell)
    yield titles["bought"], parts.bought
    if can_sell:
        yield titles["sold"], parts.sold
    if instance.peak_charges:
        loads = plan.exact_net_load()
        for charge, billing, amount in zip(
            instance.peak_charges, billing_of(instance), parts.peak_charges, strict=True
        ):
            yield _charge_label(plant, charge, billing, loads), amount
    if any(resource.prices for resource in instance.resources or ()):
        yield titles["wages"], parts.wages
    if parts.call_ins:
        yield titles["call_ins"], decimal_sum(parts.call_ins)
    if instance.changeover_costs:
        yield titles["changeover_costs"], parts.changeover_costs
    if instance.late_costs:
        yield titles["lateness"], parts.lateness
    if instance.late_fees:
        yield titles["late_fees"], parts.late_fees
    if any(planned and planned.move_cost for planned in instance.planned or ()):
        yield titles["moves"], parts.moves
    if instance.drop_costs:
        yield titles["drop_costs"], parts.drop_costs


def _charge_label(plant: Plant, charge: PeakCharge, billing: Billing, loads: Sequence[Decimal]) -> str:
    label = "peak charge" if charge.spans is None else "peak charge in its hours"
    if charge.spans and len(plant.instance.peak_charges or ()) > 1:
        # Each month has a charge of its own.
        starts, ends = zip(*charge.spans, strict=True)
        last = plant.times.moment(min(max(ends), plant.instance.slot_count), is_end=True)
        label = f"{label if len(starts) > 1 else 'peak charge'}, {plant.times.moment(min(starts))} to {last}"
    peak = charged_peak(charge, loads, plant.now)
    notes = [] if peak is None else [plant.power(float(peak))]
    if charge.paid:
        notes.append(f"{plant.power(charge.paid)} paid for")
    if billing.share != 1:
        notes.append(f"{percent(billing.share, 0)} of the {billing.period or 'period'}'s")
    return f"{label} ({'; '.join(notes)})" if notes else label
