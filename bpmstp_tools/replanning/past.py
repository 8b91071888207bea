"""The past's part of the bill, the peak that it has reached, and the `history` that views show."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ..model.bare import slot_length
from ..model.constraints.batches import size_of, takes_batches
from ..model.constraints.meter import PeakCharge, by_slot, caps_by_slot
from ..model.constraints.modes import job_rate
from ..model.constraints.resources import campaign_needs
from ..model.costs.bill import CostEvaluator, charged_peak, slots_late
from ..model.costs.decimals import as_decimal, as_number, decimal_sum
from ..model.costs.load import peak_of, totals
from ..model.costs.shares import shared_by
from ..model.costs.stretch import Mate, Stretch
from ..model.costs.switches import switches_in
from ..model.costs.usage import power_takings, power_usage
from ..model.costs.walk import by_profile
from ..model.fields.scalars import Amount
from ..model.fields.series import entries_of, highest, shortest
from ..model.fields.spans import spans_of
from ..model.instance import Instance
from .progress import Progress
from .runs import Run, batches_of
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
        self._ended = [(batch, work_of(week, batch)) for batch in batches_of(week, progress.ended)]
        self._own = _before(self._now, between) + [stretch for _, work in self._ended for stretch in work]
        self._committed = [stretch._replace(set_up_for=None) for stretch in _before(self._now, committed)]
        # What lies between jobs is not cut at now here, as a campaign's gap may last until then.
        self._done = [*between, *(stretch for _, work in self._ended for stretch in work)]
        self.shifts = PaidShifts(week, self._now, [*self._done, *planned])
        self._loads = power_usage(week, self._own + self._committed).totals[: self._now]
        self._costs = CostEvaluator(
            week, other_rates={it.rate for batch, work in self._ended for it in work if batch[0].rate}
        )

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

        The caller adds what comes from a planner's tables: the cells, the identities and the orders.
        """
        week, earlier = self._week, self._week.history or {}
        metered = self._costs.parts(self._own + self._committed, end=self._now)
        wages = sum(self._costs.resource_costs(self._done)[0])
        cost = metered._replace(wages=wages, call_ins=[]).total - self._costs.plain_cost(self._committed)
        shifts = self.shifts.entries()
        paid = [*(shift["cost"] for shift in shifts), *(run.late_cost or 0 for it, _ in self._ended for run in it)]
        history: dict[str, Any] = {
            "now": self._now,
            "cost": decimal_sum([self._costs.money(cost), earlier.get("cost", 0), *paid]),
            "energy": decimal_sum([self._energy(self._own), earlier.get("energy", 0)]),
            "jobs": [*earlier.get("jobs", ()), *(entry for ended in self._ended for entry in self._entries(*ended))],
        }
        peaks = [peak.load] if (peak := peak_of(self._loads, earlier.get("now", 0))) else []
        if peaks := [*peaks, *filter(None, [earlier.get("peak")])]:
            history["peak"] = max(peaks)
        if wages or "wages" in earlier:
            history["wages"] = decimal_sum([self._costs.money(wages), earlier.get("wages", 0)])
        if shifts := [*earlier.get("shifts", ()), *shifts]:
            history["shifts"] = shifts
        if any(week.standby or ()):
            history["switches"] = self._switches(earlier.get("switches") or [()] * week.machine_count)
        if cancelled := [*earlier.get("cancelled", ()), *self._cancelled]:
            history["cancelled"] = cancelled
        return history

    def _entries(self, batch: list[Run], work: list[Stretch]) -> Iterator[dict[str, Any]]:
        """The jobs of a batch share its energy, and each pays for its own lateness."""
        week, costs, weights = self._week, self._costs, _weights(self._week, batch, work)
        energies = shared_by(weights, self._energy(work))
        energy_costs = shared_by(weights, costs.money(sum(map(costs.energy_cost, work))))
        late_costs = {it.job: costs.late_cost(it) + costs.late_fee(it) for last in work[-1:] for it in last.by_job()}
        for run, energy, energy_cost in zip(batch, energies, energy_costs, strict=True):
            entry: dict[str, Any] = {"name": run.name, "machine": run.machine, "start": run.start, "end": run.end}
            if run.job is not None and (due := week.entry("due", run.job)) is not None:
                entry["due"] = due
            if run.job is not None and (week.sizes or takes_batches(week, run.machine)):
                entry["size"] = size_of(week, run.job)
            if late_cost := run.late_cost or costs.money(late_costs.get(run.job, 0)):
                entry["late_cost"] = late_cost
            yield entry | {"energy": energy, "cost": decimal_sum([energy_cost, late_cost])}

    def _switches(self, earlier: Sequence[Any]) -> list[Any]:
        by_machine = zip(earlier, switches_in(self._week, self._between), strict=True)
        return [None if new is None else [list(switch) for switch in (*old, *new)] for old, new in by_machine]

    def _energy(self, stretches: Iterable[Stretch]) -> Amount:
        rate_slots = sum((as_decimal(it.rate) * (it.end - it.first) for it in stretches), Decimal(0))
        return as_number(round(rate_slots * as_decimal(slot_length(self._week.slot_minutes)) / 60, 6))


def _weights(week: Instance, batch: list[Run], work: list[Stretch]) -> list[Amount]:
    """Its jobs' sizes. One that the instance lacks has none, so it keeps the share that the plan gave it."""
    sizes = [None if run.job is None else size_of(week, run.job) for run in batch]
    if None not in sizes:
        return [size or 0 for size in sizes]
    rate = sum(it.rate * (it.end - it.first) for it in work) / max(len(batch[0].worked), 1)
    rest = max(rate - sum(run.rate or 0 for run in batch), 0) / (sum(filter(None, sizes)) or 1)
    return [run.rate or 0 if size is None else size * rest for run, size in zip(batch, sizes, strict=True)]


def work_of(week: Instance, batch: Sequence[Run]) -> list[Stretch]:
    """What a job or a batch draws from slot 0 on. One that overran went on at its last rate.

    If the instance lacks all its jobs, it drew the sum of their shares.
    """
    run, jobs = batch[0], [it.job for it in batch if it.job is not None]
    shares = [it.rate for it in batch if it.rate is not None]
    rate = decimal_sum(shares) if len(shares) == len(batch) else week.rates[run.machine]
    profile = entries_of(highest([job_rate(week, job, run.machine) for job in jobs] or [rate]))
    mates = tuple(map(Mate, jobs[1:]))
    start, worked = max(run.start, 0), max(-run.start, 0)
    work: list[Stretch] = []
    for first, end in spans_of(np.isin(np.arange(start, run.end), run.worked), start):
        work += by_profile(Stretch(run.machine, first, end, "job", run.job, 0, mates=mates), profile, worked)
        worked += end - first
    if work and run.job is not None:
        lead, *others = (Mate(job, slots_late(run.end, week.entry("due", job))) for job in jobs)
        held_from = start if campaign_needs(week, run.job) else None
        work[-1] = work[-1]._replace(late_slots=lead.late_slots, held_from=held_from, mates=tuple(others))
    return work


def _before(now: int, stretches: Iterable[Stretch]) -> list[Stretch]:
    """What they draw before now. A late cost or a move cost is not yet due."""
    begun = (stretch for stretch in stretches if stretch.first < now)
    return [
        it._replace(end=min(it.end, now), late_slots=0, is_moved=False, mates=tuple(map(Mate, it.jobs[1:])))
        for it in begun
    ]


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
