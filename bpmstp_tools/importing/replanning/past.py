"""The past's part of the bill, the peak that it has reached, and the `history` that views show."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ...model.constraints.meter import PeakCharge, by_slot, caps_by_slot
from ...model.constraints.steps import routes_of
from ...model.costs.bill import bill
from ...model.costs.stretch import Stretch
from ...model.costs.switches import switches_in
from ...model.costs.usage import as_decimal, as_number, exact_total, net_load, peak_of, power_takings
from ...model.fields.scalars import Amount
from ...model.fields.spans import spans_of
from ...model.instance import Instance
from ..shop.timeline import shortest
from .facts import Progress, Run
from .machines import work_of
from .remainder import Keys


class Past:
    """The slots of `instance` before now. The machines did what is `over` in them, and the start of what is `kept`.

    The new instance holds the kept stretches whole, and pays for them at the plain prices. The past has the rest.
    """

    def __init__(self, instance: Instance, now: int, over: Sequence[Stretch], kept: Sequence[Stretch]) -> None:
        self._instance, self._now, self._over = instance, now, over
        self._loads = net_load(instance, [*over, *kept])[:now]
        self._kept_loads = self._drawn(kept)[:now]

    def peak_charges(self) -> list[PeakCharge] | None:
        """What has been reached is paid for. With no solar beside it, what is kept must not seem to reach more."""
        charges = []
        for charge in self._instance.peak_charges or ():
            is_counted = charge.counted(self._instance.slot_count)
            peaks = (peak_of(loads, is_counted[: self._now]) for loads in (self._loads, self._kept_loads))
            reached, seeming = (peak.load if peak else 0 for peak in peaks)
            charge = charge._replace(paid=max(charge.paid or 0, reached) or charge.paid)
            if seeming > (charge.paid or 0):
                is_counted[: self._now] = False
                charge = charge._replace(spans=tuple(spans_of(is_counted)))
            charges.append(charge)
        return charges or None

    def history(self, progress: Progress, keys: Keys, columns: dict[str, list[str]]) -> dict[str, Any]:
        """It goes on from any that the instance has. `columns` have a text for each job that has ended since."""
        instance, earlier = self._instance, self._instance.history or {}
        lateness = sum(self._late_cost(run, keys) for run in progress.ended)
        cost = self._bill(self._loads, is_whole=True) - self._bill(self._kept_loads, is_whole=False) + lateness
        energy = self._energy(sum(map(as_decimal, self._drawn(self._over)[: self._now]), Decimal(0)))
        history: dict[str, Any] = {
            "now": self._now,
            "cost": as_number(cost + as_decimal(earlier.get("cost", 0))),
            "energy": as_number(energy + as_decimal(earlier.get("energy", 0))),
            "jobs": [*earlier.get("jobs", ()), *(self._ended(run, keys) for run in progress.ended)],
        }
        if peaks := [*self._loads[earlier.get("now", 0) :], *filter(None, [earlier.get("peak")])]:
            history["peak"] = max(peaks)
        if any(instance.standby or ()):
            lists = zip(
                earlier.get("switches") or [()] * instance.machine_count, switches_in(instance, self._over), strict=True
            )
            history["switches"] = [None if new is None else [list(it) for it in (*old, *new)] for old, new in lists]
        if orders := earlier.get("orders") or self._orders():
            history["orders"] = orders
        blank = [""] * len(earlier.get("jobs", ()))
        history["columns"] = {
            name: [*earlier.get("columns", {}).get(name, blank), *own] for name, own in columns.items()
        }
        return history

    def _orders(self) -> list[list[str]]:
        names = self._instance.jobs
        return [[names[job] for job in jobs] for jobs in routes_of(self._instance)] if names else []

    def _ended(self, run: Run, keys: Keys) -> dict[str, Any]:
        work = work_of(self._instance, run)
        rates = [as_decimal(stretch.rate) for stretch in work]
        paid = sum(rate * as_decimal(self._instance.prices[it.first]) for rate, it in zip(rates, work, strict=True))
        entry = {"name": run.name, "machine": run.machine, "start": run.start, "end": run.end}
        if run.job is not None and keys["due"][run.job] is not None:
            entry["due"] = keys["due"][run.job]
        cost = paid * as_decimal(self._instance.cost_factor) + self._late_cost(run, keys)
        return entry | {"energy": as_number(self._energy(sum(rates, Decimal(0)))), "cost": as_number(cost)}

    def _late_cost(self, run: Run, keys: Keys) -> Decimal:
        if run.job is None or (due := keys["due"][run.job]) is None:
            return Decimal(0)
        each = as_decimal(keys["late_costs"][run.job] or 0) * as_decimal(self._instance.cost_factor)
        return each * int(max(run.end - due, 0))

    def _energy(self, rate_slots: Decimal) -> Decimal:
        return round(rate_slots * as_decimal(self._instance.slot_minutes or 60) / 60, 6)

    def _drawn(self, stretches: Sequence[Stretch]) -> list[Amount]:
        return list(map(as_number, exact_total(power_takings(stretches), self._instance.slot_count)))

    def _bill(self, loads: list[Amount], is_whole: bool) -> Decimal:
        """That of a site with no machines, and those loads. Unless it `is_whole`, the peak is free."""
        instance = self._instance
        if not loads:
            return Decimal(0)
        site = Instance(
            [],
            [],
            instance.prices[: self._now],
            cost_factor=instance.cost_factor,
            base_load=loads,
            sell_prices=instance.sell_prices,
            peak_charges=instance.peak_charges if is_whole else None,
        )
        return as_decimal(bill(site, ()).total)


def meter_from_now(instance: Instance, now: int, over: Sequence[Stretch]) -> dict[str, Any]:
    """No base load, solar or cap before now. A switch that goes on past now is part of the base load."""
    going_on = [it._replace(first=now) for it in over if it.end > now]
    more = exact_total(power_takings(going_on), instance.slot_count)
    base = [as_number(as_decimal(load) + own) for load, own in zip(by_slot(instance, "base_load"), more, strict=True)]
    found: dict[str, Any] = {}
    if instance.base_load is not None or any(more):
        found["base_load"] = shortest([0] * now + base[now:])
    if instance.solar is not None:
        found["solar"] = shortest([0] * now + list(by_slot(instance, "solar")[now:]))
    if instance.cap is not None:
        found["cap"] = shortest([None] * now + list(caps_by_slot(instance)[now:]))
    return found
