"""The past's part of the bill, the peak that it has reached, and the `history` that views show."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ..model.constraints.meter import PeakCharge, by_slot, caps_by_slot
from ..model.constraints.modes import job_rate
from ..model.constraints.resources import campaign_needs
from ..model.constraints.steps import routes_of
from ..model.costs.bill import CostEvaluator, charged_peak, slots_late
from ..model.costs.decimals import as_decimal, as_number
from ..model.costs.load import peak_of, totals
from ..model.costs.stretch import Stretch
from ..model.costs.switches import switches_in
from ..model.costs.usage import power_takings, power_usage
from ..model.costs.walk import by_profile
from ..model.fields.scalars import Amount
from ..model.fields.series import entries_of, shortest
from ..model.fields.spans import spans_of
from ..model.instance import Instance
from .progress import Progress
from .runs import Run
from .shifts import PaidShifts


class Past:
    """The slots of the `week` before now.

    In them the machines ran the jobs that have ended, did what lies `between` jobs, and began what is `committed`.
    The new instance holds the committed stretches whole, and pays for them at the plain prices and wages.
    The past pays the rest. `planned` is all that the old plan has from now on, with what is committed.
    All these stretches have the week's numbers for their jobs.
    """

    def __init__(
        self,
        week: Instance,
        progress: Progress,
        between: Sequence[Stretch],
        committed: Sequence[Stretch],
        planned: Sequence[Stretch],
    ) -> None:
        self._week, self._now, self._between = week, progress.now, between
        self._cancelled = [week.entry("jobs", job) for job in sorted(progress.cancelled)]
        self._ended = [(run, work_of(week, run)) for run in progress.ended]
        self._own = _before(self._now, between) + [stretch for _, work in self._ended for stretch in work]
        self._committed = [stretch._replace(set_up_for=None) for stretch in _before(self._now, committed)]
        # What lies between jobs is not cut at now here, as a campaign's gap may last until then.
        self._done = [*between, *(stretch for _, work in self._ended for stretch in work)]
        self.shifts = PaidShifts(week, self._now, [*self._done, *planned])
        self._loads = power_usage(week, self._own + self._committed).totals[: self._now]
        self._costs = CostEvaluator(week, other_rates={run.rate for run in progress.ended if run.rate})

    def peak_charges(self) -> list[PeakCharge] | None:
        """The week's charges, with the peak that has been reached counted as paid for.

        The new instance has no solar before now, so the committed stretches may seem to reach a higher peak than they
        did. Where that would raise a charge, the charge stops counting the slots before now.
        """
        without_solar = totals(power_takings(self._committed), [Decimal(0)] * self._now, as_decimal)
        charges = []
        for charge in self._week.peak_charges or ():
            reached = as_number(charged_peak(charge, self._loads) or Decimal(0))
            seeming = as_number(charged_peak(charge, without_solar) or Decimal(0))
            charge = charge._replace(paid=max(charge.paid or 0, reached) or charge.paid)
            if seeming > (charge.paid or 0):
                is_counted = charge.counted(self._week.slot_count)
                is_counted[: self._now] = False
                charge = charge._replace(spans=tuple(spans_of(is_counted)))
            charges.append(charge)
        return charges or None

    def history(self) -> dict[str, Any]:
        """It continues any history that the week has from an earlier re-plan.

        Its `columns` are cells of a planner's table, so the caller adds those of the jobs that have just ended.
        """
        week, earlier = self._week, self._week.history or {}
        metered = self._costs.parts(self._own + self._committed, end=self._now)
        wages = sum(self._costs.resource_costs(self._done)[0])
        cost = metered._replace(wages=wages, call_ins=[]).total - self._costs.plain_cost(self._committed)
        shifts = self.shifts.entries()
        history: dict[str, Any] = {
            "now": self._now,
            "cost": _added(self._costs.money(cost), earlier.get("cost", 0), *(shift["cost"] for shift in shifts)),
            "energy": _added(self._energy(self._own), earlier.get("energy", 0)),
            "jobs": [*earlier.get("jobs", ()), *(self._entry(run, work) for run, work in self._ended)],
        }
        peaks = [peak.load] if (peak := peak_of(self._loads, earlier.get("now", 0))) else []
        if peaks := [*peaks, *filter(None, [earlier.get("peak")])]:
            history["peak"] = max(peaks)
        if wages or "wages" in earlier:
            history["wages"] = _added(self._costs.money(wages), earlier.get("wages", 0))
        if shifts := [*earlier.get("shifts", ()), *shifts]:
            history["shifts"] = shifts
        if any(week.standby or ()):
            history["switches"] = self._switches(earlier.get("switches") or [()] * week.machine_count)
        if orders := earlier.get("orders") or self._orders():
            history["orders"] = orders
        history["columns"] = earlier.get("columns", {})
        if cancelled := [*earlier.get("cancelled", ()), *self._cancelled]:
            history["cancelled"] = cancelled
        return history

    def _entry(self, run: Run, work: list[Stretch]) -> dict[str, Any]:
        entry = {"name": run.name, "machine": run.machine, "start": run.start, "end": run.end}
        if run.job is not None and (due := self._week.entry("due", run.job)) is not None:
            entry["due"] = due
        return entry | {"energy": self._energy(work), "cost": self._costs.money(self._costs.plain_cost(work))}

    def _switches(self, earlier: Sequence[Any]) -> list[Any]:
        by_machine = zip(earlier, switches_in(self._week, self._between), strict=True)
        return [None if new is None else [list(switch) for switch in (*old, *new)] for old, new in by_machine]

    def _orders(self) -> list[list[str]]:
        names = self._week.jobs
        return [[names[job] for job in jobs] for jobs in routes_of(self._week)] if names else []

    def _energy(self, stretches: Iterable[Stretch]) -> Amount:
        rate_slots = sum((as_decimal(it.rate) * (it.end - it.first) for it in stretches), Decimal(0))
        return as_number(round(rate_slots * as_decimal(self._week.slot_minutes or 60) / 60, 6))


def work_of(week: Instance, run: Run) -> list[Stretch]:
    """What a job draws from slot 0 on. One that overran went on at its last rate."""
    usual = week.rates[run.machine] if run.job is None else job_rate(week, run.job, run.machine)
    profile = entries_of(usual if run.rate is None else run.rate)
    start, worked = max(run.start, 0), max(-run.start, 0)
    work: list[Stretch] = []
    for first, end in spans_of(np.isin(np.arange(start, run.end), run.worked), start):
        work += by_profile(Stretch(run.machine, first, end, "job", run.job, 0), profile, worked)
        worked += end - first
    if work and run.job is not None:
        late_slots = slots_late(run.end, week.entry("due", run.job))
        work[-1] = work[-1]._replace(late_slots=late_slots, held_from=start if campaign_needs(week, run.job) else None)
    return work


def _before(now: int, stretches: Iterable[Stretch]) -> list[Stretch]:
    """What they draw before now. A late cost or a move cost is not yet due."""
    begun = (stretch for stretch in stretches if stretch.first < now)
    return [stretch._replace(end=min(stretch.end, now), late_slots=0, is_moved=False) for stretch in begun]


def _added(*amounts: Amount) -> Amount:
    return as_number(sum(map(as_decimal, amounts), Decimal(0)))


def meter_from_now(instance: Instance, now: int, between: Sequence[Stretch]) -> dict[str, Any]:
    """The meter's keys, with no base load, solar or cap before now. A switch that goes on past now is base load."""
    going_on = power_takings(stretch for stretch in between if stretch.end > now)
    found: dict[str, Any] = {}
    if instance.base_load is not None or going_on:
        base_load = totals(going_on, list(map(as_decimal, by_slot(instance, "base_load"))), as_decimal)
        found["base_load"] = shortest([0] * now + list(map(as_number, base_load[now:])))
    if instance.solar is not None:
        found["solar"] = shortest([0] * now + list(by_slot(instance, "solar")[now:]))
    if instance.cap is not None:
        found["cap"] = shortest([None] * now + list(caps_by_slot(instance)[now:]))
    return found
