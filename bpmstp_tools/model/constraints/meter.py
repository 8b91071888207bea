"""The site's one meter: its base load and solar, what selling earns, a cap, and charges on the peak."""

from dataclasses import dataclass
from functools import cache, partial
from operator import lt
from typing import Any, NamedTuple

import numpy as np

from ..bare import BareInstance
from ..fields.limits import MAX_PEAK_CHARGES, check_count, check_rows_by_slot
from ..fields.lists import listed
from ..fields.scalars import LARGEST_NUMBER, Amount, number
from ..fields.series import Series, checked_series, entries_of, spread
from ..fields.spans import Span, covered
from ..rules.layout import Flags, Layout
from ..rules.site_arrays import POWER
from ..scaling import MeterNumbers
from ..scaling.limits import NO_LIMIT, Limit, LimitScaler, as_shown
from ..traits import Trait
from .declaration import Constraint, key
from .entries import checked_spans, members, not_negative, optional

Cap = Amount | tuple[Amount | None, ...]


class PeakCharge(NamedTuple):
    """It costs `price` for every unit by which the highest net load in `spans`, by default all, exceeds `paid`."""

    price: Amount
    paid: Amount | None = None
    spans: tuple[Span, ...] | None = None

    def counted(self, slots: int) -> Flags:
        """For each slot, whether its load counts."""
        return np.ones(slots, np.bool_) if self.spans is None else covered(self.spans, slots)


_signed = partial(number, largest=LARGEST_NUMBER)
_checked_signed_series = partial(checked_series, check=_signed)
_checked_cap = partial(checked_series, check=partial(optional, _signed))


def checked_charges(value: Any, field: str) -> tuple[PeakCharge, ...]:
    items = listed(value, field)
    check_count(len(items), MAX_PEAK_CHARGES, f"entries in {field}")
    return tuple(_checked_charge(item, f"{field}[{index}]") for index, item in enumerate(items))


def _checked_charge(value: Any, field: str) -> PeakCharge:
    price, paid, spans = members(value, field, PeakCharge._fields, required=1)
    return PeakCharge(
        not_negative(price, f"{field}.price"),
        optional(not_negative, paid, f"{field}.paid"),
        optional(checked_spans, spans, f"{field}.spans"),
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class MeterKeys(BareInstance):
    """A slot's net load is the base load, less solar, plus all that the machines draw."""

    base_load: Series | None = key("site", _checked_signed_series, "a series of what the rest of the site draws")
    solar: Series | None = key("site", _checked_signed_series, "a series of what the site makes itself")
    sell_prices: Series | None = key("site", _checked_signed_series, "a series of what it gets for power fed in")
    cap: Cap | None = key("site", _checked_cap, "a series of the most that it may take from the grid")
    peak_charges: tuple[PeakCharge, ...] | None = key("site", checked_charges, 'a list of {"price", "paid", "spans"}')


def by_slot(instance: MeterKeys, name: str) -> tuple[Amount, ...]:
    """The base_load, the solar or the sell_prices of each slot."""
    return spread(getattr(instance, name) or 0, instance.slot_count)


def caps_by_slot(instance: MeterKeys) -> tuple[Amount | None, ...]:
    return spread(instance.cap, instance.slot_count)


def is_capped(instance: MeterKeys) -> bool:
    return any(cap is not None for cap in entries_of(instance.cap)[: instance.slot_count])


def _can_sell(instance: MeterKeys) -> bool:
    return any(map(lt, by_slot(instance, "base_load"), by_slot(instance, "solar")))


def meter_numbers(instance: MeterKeys) -> MeterNumbers:
    charges = instance.peak_charges or ()
    return MeterNumbers(
        base_load=() if instance.base_load is None else by_slot(instance, "base_load"),
        solar=() if instance.solar is None else by_slot(instance, "solar"),
        sell_prices=by_slot(instance, "sell_prices") if _can_sell(instance) else (),
        peak_prices=tuple(charge.price for charge in charges),
        paid=tuple(charge.paid or 0 for charge in charges),
        is_capped=is_capped(instance),
    )


def _traits(instance: MeterKeys) -> dict[str, Trait]:
    """Solar that the base load always uses up ties no machines."""
    selling = Trait.SHARED_METER if _can_sell(instance) else Trait.NONE
    return {
        "base_load": Trait.BASE_LOAD | selling,
        "solar": Trait.BASE_LOAD | selling,
        "sell_prices": selling,
        "cap": Trait.SHARED_METER if is_capped(instance) else Trait.NONE,
        "peak_charges": Trait.SHARED_METER if instance.peak_charges else Trait.NONE,
    }


def _check_size(instance: MeterKeys) -> None:
    check_rows_by_slot(len(instance.peak_charges or ()), instance.slot_count, "peak_charges")


def _lay_out(instance: MeterKeys, layout: Layout) -> None:
    site, units = layout.site, layout.units
    if units.base:
        site.base[POWER] = units.base
    if units.sell_prices:
        site.sell_prices[POWER] = np.where(site.base[POWER] < 0, units.sell_prices, site.prices[POWER])
    if charges := instance.peak_charges:
        masks = [charge.counted(instance.slot_count) for charge in charges]
        site.add_charges(POWER, units.peak_prices, units.paid, masks)
    if is_capped(instance):
        _lay_out_cap(instance, layout)


def _lay_out_cap(instance: MeterKeys, layout: Layout) -> None:
    """The room that the cap leaves the machines is worked out exactly, so only their own rates bring any doubt."""
    scaler = LimitScaler(layout.units.rates, layout.units.power, instance.machine_count)

    @cache
    def limit(cap: Amount | None, base_load: Amount, solar: Amount, scaled_base: int) -> Limit:
        if cap is None:
            return Limit(NO_LIMIT, NO_LIMIT)
        room = scaler.limit(as_shown(cap) - as_shown(base_load) + as_shown(solar))
        return Limit(min(room.sure + scaled_base, NO_LIMIT), min(room.loose + scaled_base, NO_LIMIT))

    series = caps_by_slot(instance), by_slot(instance, "base_load"), by_slot(instance, "solar")
    layout.site.set_limits(POWER, list(map(limit, *series, layout.site.base[POWER].tolist())))


METER = Constraint(MeterKeys, Trait.SHARED_METER, _lay_out, format=3, check_together=_check_size, traits=_traits)
