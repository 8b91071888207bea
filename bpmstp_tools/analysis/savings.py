"""What one plan saves against another, and the total over many instances, with each peak charge once a period."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.bare import slot_hours
from ..model.billing import Period, billing_of, period_of
from ..model.carbon import tonnes
from ..model.costs.bill import Bill
from ..model.costs.decimals import decimal_sum, difference, without_noise
from ..model.costs.load import peak_of
from ..model.costs.usage import power_usage
from ..model.errors import InputError, log
from ..model.fields.scalars import Amount, of_type
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.clock import Clock
from ..model.words.phrases import shown
from ..records.savings import PARTS, Outcome, PeakSaving, Saving

# A charge's full price is worked out from a share of it, so only so many of its digits tell it from another's.
_PRICE_DIGITS = 7


def saving_of(before: Schedule, after: Schedule) -> Saving:
    """What the schedule `after` saves against the schedule `before`. Both must be whole, and of one instance."""
    return _saving(before, after, _bills(before, after))


def _bills(before: Schedule, after: Schedule) -> tuple[Bill, Bill]:
    instance = of_type(before, Schedule, "before").instance
    if of_type(after, Schedule, "after").instance != instance:
        raise InputError("the two schedules are of different instances")
    if "partial" in (before.status, after.status):
        raise InputError("a partial schedule has no bill to compare")
    return before.bill(), after.bill()


def _saving(before: Schedule, after: Schedule, bills: tuple[Bill, Bill]) -> Saving:
    instance, clock = before.instance, Clock.of(before.instance)
    return Saving(
        _outcome(before, bills[0]),
        _outcome(after, bills[1]),
        peak_savings(instance, bills[0].peak_charges, bills[1].peak_charges),
        instance=instance.name,
        currency=instance.currency,
        start=clock.stamp(0) if clock else None,
    )


def peak_savings(instance: Instance, before: Sequence[Amount], after: Sequence[Amount]) -> tuple[PeakSaving, ...]:
    """From what two plans pay for each peak charge: what the second saves, for each kind of billing period."""
    saved: dict[tuple[Period | None, bool], list[Amount]] = defaultdict(list)
    for billing, paid_before, paid_after in zip(billing_of(instance), before, after, strict=True):
        saved[billing.period, billing.share != 1].append(difference(paid_before, paid_after))
    return tuple(PeakSaving(decimal_sum(amounts), *kind) for kind, amounts in saved.items())


def _outcome(schedule: Schedule, bill: Bill) -> Outcome:
    instance, clock = schedule.instance, Clock.of(schedule.instance)
    loads = power_usage(instance, schedule.stretches()).totals
    now = instance.history["now"] if instance.history else 0
    net_load = np.array(loads, np.float64)
    net_load[:now] = 0
    peak, carbon = peak_of(loads, now), tonnes(instance, net_load)
    amounts = {part: getattr(bill, part) for part in PARTS}
    return Outcome(
        cost=schedule.cost,
        bill={part: decimal_sum(amount) if isinstance(amount, tuple) else amount for part, amount in amounts.items()},
        kwh=without_noise(float(net_load.clip(0).sum()) * slot_hours(instance)),
        peak=peak.load if peak else None,
        carbon=None if carbon is None else without_noise(carbon),
        algorithm=schedule.algorithm,
        makespan=schedule.makespan,
        finish=clock.stamp(schedule.makespan) if clock else None,
    )


class _Charge(NamedTuple):
    """One charge of the tariff, in one billing period. One whose period is not known belongs to its instance alone."""

    period: Period | None
    begins: date | int
    band: Hashable


class SavingsTotal:
    """Adds up the savings of instances, one at a time."""

    def __init__(self) -> None:
        self._savings: list[Saving] = []
        self._times: list[tuple[datetime, datetime, str]] = []
        # The most that any instance's plan pays for a charge in full: before, and after.
        self._highest: dict[_Charge, tuple[Amount, Amount]] = {}

    def add(self, before: Schedule, after: Schedule) -> Saving:
        """Returns that instance's own saving."""
        bills = _bills(before, after)
        saving, instance = _saving(before, after, bills), before.instance
        charges = _charges(instance, len(self._savings))
        for (charge, share), *paid in zip(charges, bills[0].peak_charges, bills[1].peak_charges, strict=True):
            in_full = [amount if share == 1 else without_noise(amount / share, digits=11) for amount in paid]
            known = self._highest.get(charge, (0, 0))
            self._highest[charge] = max(known[0], in_full[0]), max(known[1], in_full[1])
        if clock := Clock.of(instance):
            begins, ends = (clock.at(slot).replace(tzinfo=None) for slot in (0, instance.slot_count))
            self._times.append((begins, ends, instance.name))
        self._savings.append(saving)
        return saving

    def __len__(self) -> int:
        return len(self._savings)

    def total(self, skipped: int = 0) -> Saving:
        savings = self._savings
        if len(currencies := {saving.currency for saving in savings}) != 1:
            names = " and ".join(sorted(currency or "no currency" for currency in currencies))
            raise InputError(
                f"there is no total, as the costs are in {names}" if names else "there is no saving to add"
            )
        self._warn_of_overlap()
        before, after = zip(*self._highest.values(), strict=True) if self._highest else ((), ())
        return Saving(
            _added([saving.before for saving in savings], decimal_sum(before)),
            _added([saving.after for saving in savings], decimal_sum(after)),
            tuple(self._peak_savings()),
            instances=len(savings),
            skipped=skipped or None,
            currency=currencies.pop(),
            start=min((saving.start for saving in savings if saving.start), default=None),
        )

    def _peak_savings(self) -> Iterator[PeakSaving]:
        for period in dict.fromkeys(charge.period for charge in self._highest):
            own = {charge: paid for charge, paid in self._highest.items() if charge.period == period}
            saved = decimal_sum(difference(*paid) for paid in own.values())
            beginnings = {charge.begins for charge in own}
            spanned = self._spanned(period, [day for day in beginnings if isinstance(day, date)]) if period else None
            yield PeakSaving(saved, period, periods=len(beginnings), spanned=spanned)

    def _spanned(self, period: Period, beginnings: Sequence[date]) -> Amount:
        """The share of those billing periods that lies between the start of the first instance and the last's end."""
        billed = sum((period_of(day, period)[1] - day for day in beginnings), timedelta())
        span = max(end for _, end, _ in self._times) - min(start for start, _, _ in self._times)
        return without_noise(min(span / billed, 1), digits=3)

    def _warn_of_overlap(self) -> None:
        for (_, end, first), (start, _, second) in pairwise(sorted(self._times)):
            if start < end:
                log.warning("instances %s and %s overlap in time, and the total has both", shown(first), shown(second))
                return


def total_saving(pairs: Iterable[tuple[Schedule, Schedule]]) -> Saving:
    """The total over several instances, such as the weeks of a year. `pairs` has each one's plans before and after.

    A peak charge counts once for each billing period, in full, on the highest peak of that period's instances.
    One whose billing period is not known counts for each instance.
    """
    total = SavingsTotal()
    for before, after in pairs:
        total.add(before, after)
    return total.total()


def _charges(instance: Instance, number: int) -> Iterator[tuple[_Charge, Amount]]:
    """Each peak charge of the instance with that `number`, and the share of it that the instance bears."""
    clock, seen = Clock.of(instance), Counter[Hashable]()
    for index, (charge, billing) in enumerate(zip(instance.peak_charges or (), billing_of(instance), strict=True)):
        slots = np.flatnonzero(charge.counted(instance.slot_count))
        if billing.period is None or clock is None or not len(slots):
            yield _Charge(None, number, index), 1
            continue
        # A slot at either end may reach into the next period.
        begins, _ = period_of(clock.at(int(slots[len(slots) // 2]) + 0.5).date(), billing.period)
        band: Hashable = billing.band
        if band is None:
            price = without_noise(charge.price * instance.cost_factor / billing.share, _PRICE_DIGITS)
            band = price, seen[billing.period, begins, price]
            seen[billing.period, begins, price] += 1
        yield _Charge(billing.period, begins, band), billing.share


def _added(outcomes: Sequence[Outcome], peak_charges: Amount) -> Outcome:
    bill = {part: decimal_sum(outcome.bill[part] for outcome in outcomes) for part in PARTS} | {
        "peak_charges": peak_charges
    }
    carbon = [outcome.carbon for outcome in outcomes if outcome.carbon is not None]
    algorithms = {outcome.algorithm for outcome in outcomes}
    return Outcome(
        cost=decimal_sum(bill.values()),
        bill=bill,
        kwh=decimal_sum(outcome.kwh for outcome in outcomes),
        peak=max((outcome.peak for outcome in outcomes if outcome.peak is not None), default=None),
        carbon=decimal_sum(carbon) if len(carbon) == len(outcomes) else None,
        algorithm=algorithms.pop() if len(algorithms) == 1 else None,
    )
